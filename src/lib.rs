#![doc = include_str!("../docs/library.md")]

mod batch;
mod disk;
mod files;
mod libraries;
mod model;
mod time;
mod toolkit;

#[cfg(feature = "cli")]
mod app;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "publish")]
mod page;
#[cfg(feature = "publish")]
mod publish;

pub use libraries::{Installation, Libraries, LibrarySource, Pin};
pub use model::{Built, Bundle, Checked, Exported, Model, Parameters, Progress};
#[cfg(feature = "publish")]
#[doc(hidden)]
pub use publish::worker;
#[cfg(feature = "publish")]
pub use publish::{Published, PublishedFile, Site};
pub use scadkit_customizer::{Choice, Derived, Kind, Parameter, Range, Widget};
pub use scadkit_engine::{
    Arrangement, Feature, File, Finding, FindingKind, Inspection, Measurements, Origin,
    PartInspection, Printer, Reshape, Split, Timings,
};
pub use scadkit_libraries::{Library, index::KnownLibrary};
pub use scadkit_mesh::{Defect, DefectKind};
pub use scadkit_model::{
    Call, Cancel, Diagnostic, Dialect, Failure, FileStamp, Limit, Literal, Location, Message,
    Severity, Source, Span, World, scene,
};
pub use scadkit_plugin_api as plugin;
pub use toolkit::Toolkit;
