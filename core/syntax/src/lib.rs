//! The parser of the OpenSCAD language: text to syntax tree, with spans and comments.
//!
//! Names in the tree are [`Span`](scadkit_model::Span)s of the source, so parsing allocates
//! nothing for them. A tree may be deeper than a thread's stack: dropping it is safe, and whoever
//! walks it must grow the stack or stop.

mod cache;
mod diagnosis;
mod lexer;
mod parse;
mod parser;
mod search;
mod skim;
mod splice;
mod token;
mod tree;
mod unescape;

pub use cache::{Bodies, ParseCache};
pub use parse::{parse, parse_expression, parse_library};
pub use search::{beside, find_file};
pub use splice::parse_spliced;
pub use tree::*;
