//! `scadkit._native`: the library as Python sees it. The classes in `python/scadkit` wrap it, and hold
//! the public names, types and documentation.
//!
//! | Module | Its job |
//! |---|---|
//! | `toolkit`, `model`, `built` | the library's types of the same names |
//! | `worker` | running work without the GIL, so that Ctrl-C can stop it |
//! | `value` | values and options in both directions |
//! | `records` | diagnostics and other results as Python's data classes |

#![cfg(feature = "extension")]

mod built;
mod model;
mod records;
mod toolkit;
mod value;
mod worker;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{built::Built, model::Model, toolkit::Toolkit};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
