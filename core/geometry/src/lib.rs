//! Plans and builds the geometry of a node tree.
//!
//! [`build`] turns a model into a scene. The other functions prepare and change scenes that were
//! read from files. Every mesh that they return is closed, and the same on any number of threads.
//!
//! Each folder uses only those before it: `bvh`, `limits` and `parallel`, `values`, `cache`,
//! `kernel`, `operations`, `planner`, `provenance` and `scene`.

mod bvh;
mod cache;
mod kernel;
mod limits;
mod operations;
mod parallel;
mod planner;
mod provenance;
mod scene;
mod values;

pub use cache::Cache;
pub use kernel::hull as convex_hull;
pub use limits::with_stack;
pub use planner::{is_union, present};
pub use provenance::{Origin, Provenance};
pub use scene::arrange::{Arrangement, arrange, by_plate, on_plates};
pub use scene::convert::{
    extrude, extrude_with, material, merge, project, repair, slice, split_by_color,
};
pub use scene::objects::flatten;
pub use scene::pieces::{objects_by_name, separate, separate_distant};
pub use values::Placement;

use std::time::Duration;

use scadkit_model::node::Node;
use scadkit_model::scene::Scene;
use scadkit_model::{Diagnostic, Job, Location};

/// How a model is divided into parts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Split {
    /// One part.
    #[default]
    Whole,
    /// A body for each colour. Where they overlap, the later one keeps the space.
    ByColor,
    /// A body for each top-level statement.
    TopLevel,
    /// An object for each module that the top level calls, with a copy for each call that gives the
    /// same shape.
    ByModule,
    /// An object for each connected piece.
    Separate,
}

/// What [`build`] is to make.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    /// How the model is divided.
    pub split: Split,
    /// Whether to add the shapes marked `#` and `%` as parts with those roles.
    pub preview: bool,
    /// Whether to measure the time of each statement.
    pub timings: bool,
}

/// The geometry of a model.
#[derive(Clone, Debug)]
pub struct Built {
    /// Meshes, or drawings for a flat model. An empty model has no parts.
    pub scene: Scene,
    /// For each part that is a body, the subtree that it is, or is a piece of.
    pub sources: Vec<Node>,
    /// The statements of the model's own file that took longest, the slowest first, if asked for.
    pub slowest: Vec<(Location, Duration)>,
}

/// Builds the model `root`. Warnings and omissions are reported in the order of the model, also
/// those of subtrees that come from `cache`.
pub fn build(
    root: &Node,
    settings: &Settings,
    cache: &Cache,
    job: &Job,
) -> Result<Built, Diagnostic> {
    cache.start_build();
    build_more(root, settings, cache, job)
}

/// Like [`build`], for a further shape of the same job, which does not age what is in `cache`.
pub fn build_more(
    root: &Node,
    settings: &Settings,
    cache: &Cache,
    job: &Job,
) -> Result<Built, Diagnostic> {
    let planner = planner::Planner::new(cache, job, settings.timings);
    let mut step = planner.step(root);
    let scene = scene::parts::scene(root, settings, &mut step);
    planner::replay(&step.effects, root, job);
    drop(step);
    let (scene, sources) = scene?;
    Ok(Built { scene, sources, slowest: planner.slowest(root) })
}
