//! The evaluator of the OpenSCAD language: source text to a tree of [`Node`]s.
//!
//! Each module uses only those before it:
//!
//! | Module | Its job |
//! |---|---|
//! | `makerworld` | the modules that MakerWorld calls by name |
//! | `results` | the results that are kept from one run to the next |
//! | `settings` | what the caller chooses |
//! | `budget` | counts steps, memory and stack |
//! | `parts` | regroups the tree by the calls at the top level |
//! | `value` | the NaN-boxed values of the language |
//! | `load` | finds and parses the files |
//! | `context` | limits, messages and `$` variables: all that operators and built-ins can see |
//! | `operators` | arithmetic, comparison and indexing |
//! | `builtins` | the functions and modules that every model has |
//! | `machine` | compiled code, its frames, memoization, incremental evaluation and the growing node tree |
//! | `compile` | turns each body into closures at its first call, with names resolved to slots |
//! | `second_thread` | runs the model backward on another core, for the first to replay |
//! | `evaluate` | runs a model |
//! | `csg` | writes the tree as a `.csg` file |
//!
//! [`Node`]: scadkit_model::node::Node

mod budget;
mod builtins;
mod compile;
mod context;
mod csg;
mod evaluate;
mod load;
mod machine;
mod makerworld;
mod operators;
mod parts;
mod results;
mod second_thread;
mod settings;
mod value;

#[cfg(target_family = "wasm")]
pub use budget::stack::grow_stack_with;
pub use builtins::builtin_reference;
pub use csg::to_csg;
pub use evaluate::{Evaluation, evaluate, inactive_parameters, top_level_values};
pub use makerworld::{RunPlates, has_shapes};
pub use results::ResultCache;
pub use scadkit_syntax::ParseCache;
pub use settings::{Feature, Features, Override, Settings};
