//! Which of a MakerWorld model's trees each use gets: its plates, its assembly view, or its top
//! level. Any other model has only the last.

use scadkit_eval::{Evaluation, RunPlates, has_shapes};
use scadkit_model::format::{Ability, Format};

use crate::{Job, OutputKind, Returns};

/// What a scene is for. A job's main scene is that of its first use, in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    /// A file that has objects, or anything that is arranged or checked.
    Project,
    /// Any other file, which gets what OpenSCAD would write.
    Shape,
    Picture,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tree {
    TopLevel,
    Plates,
    AssemblyView,
}

impl Use {
    pub fn of(format: &Format, job: &Job) -> Self {
        let is_printed = job.options.arrange.is_some() || job.returns == Returns::Findings;
        if is_printed || format.has(Ability::Objects) {
            Self::Project
        } else if format.has(Ability::Preview) {
            Self::Picture
        } else {
            Self::Shape
        }
    }

    /// The uses of a job, in order.
    pub fn all(job: &Job) -> Vec<Self> {
        let returned = match job.returns {
            Returns::Nothing => None,
            Returns::Preview if job.options.arrange.is_none() => Some(Self::Picture),
            _ => Some(Self::Project),
        };
        let targets = job.kinds().filter_map(OutputKind::target);
        let mut uses: Vec<_> =
            targets.map(|it| Self::of(&it.format, job)).chain(returned).collect();
        uses.sort_unstable();
        uses.dedup();
        uses
    }

    /// The tree that suits it best, of those that have a shape.
    pub fn tree(self, evaluation: &Evaluation) -> Tree {
        let has_plates = !evaluation.plates.is_empty();
        match self {
            Self::Project if has_plates => Tree::Plates,
            Self::Picture if evaluation.assembly_view.is_some() => Tree::AssemblyView,
            _ if has_plates && !has_shapes(&evaluation.root) => Tree::Plates,
            _ => Tree::TopLevel,
        }
    }
}

/// When the plates are to be run, and whether the assembly view is.
pub(super) fn entry_points(job: &Job) -> (RunPlates, bool) {
    if job.options.like_openscad || !job.options.plates {
        return (RunPlates::Never, false);
    }
    let uses = Use::all(job);
    let plates = match uses.first() {
        Some(Use::Project) => RunPlates::Always,
        Some(Use::Shape) => RunPlates::IfEmpty,
        Some(Use::Picture) => RunPlates::LastResort,
        None => RunPlates::Never,
    };
    let has_thumbnail = job.kinds().any(|kind| kind.has(Ability::Thumbnail));
    (plates, uses.contains(&Use::Picture) || (has_thumbnail && job.options.arrange.is_none()))
}
