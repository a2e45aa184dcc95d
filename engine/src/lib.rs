//! The one pipeline behind every front end: a [`Job`] goes in, and an [`Outcome`] comes out.
//!
//! The engine has no access to the system. Its caller supplies files and fonts as a
//! [`World`](scadkit_model::World), the time as a [`Clock`](scadkit_model::Clock), a cancellation
//! token, and a [`Sink`] for the outputs. A job runs on the calling thread, and its parallel steps
//! on the caller's rayon pool.

mod caches;
mod dependencies;
mod engine;
mod form;
mod gather;
mod input;
mod inspection;
mod job;
mod measurements;
mod outcome;
mod output;
mod pipeline;
mod session;
mod sink;
mod upload;
mod watcher;

pub use dependencies::Dependencies;
pub use engine::{Controls, Engine};
pub use input::{Content, Input};
pub use inspection::{Inspection, PartInspection};
pub use job::{Frame, Job, JobOptions, Reshape, Returns};
pub use measurements::{Measurements, rounded};
pub use outcome::{Outcome, Timings, Written};
pub use output::{Output, OutputKind, Target};
pub use pipeline::openscad_heading;
pub use scadkit_bundle::{Needs, Pattern, Request, Setting};
pub use scadkit_check::{Finding, FindingKind, Origin, Printer};
pub use scadkit_curves::Roundness;
pub use scadkit_eval::{Feature, Features};
pub use scadkit_geometry::{Arrangement, Split};
pub use scadkit_text::BUILT_IN_FONT_LICENCE;
pub use session::{Includes, Session, io_error};
pub use sink::{File, MemorySink, Sink};
pub use upload::Upload;
pub use watcher::Watcher;
