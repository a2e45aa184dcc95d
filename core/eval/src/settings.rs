//! What a caller can set for one run of a model.

use scadkit_model::scene::Camera;
use scadkit_model::{Diagnostic, Literal};

use crate::makerworld::RunPlates;
use crate::results::ResultCache;

/// The inputs of a model, other than its files.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Assignments that count as if they stood at the end of the model. Later ones win.
    pub overrides: Vec<Override>,
    /// `$t`.
    pub time: f64,
    /// `$preview`.
    pub preview: bool,
    /// `$vpr`, `$vpt`, `$vpd` and `$vpf`, where they are not to be OpenSCAD's defaults.
    pub camera: Camera,
    /// The experimental features that are enabled.
    pub features: Features,
    /// When to run `mw_plate_1()`, `mw_plate_2()`... as well as the top level.
    pub plates: RunPlates,
    /// Whether to run `mw_assembly_view()` as well.
    pub assembly_view: bool,
    /// Whether a root's children are the calls at its top level, wherever loops and transforms put
    /// them, instead of its statements.
    pub group_by_call: bool,
    /// Whether each call from the model into another file is a node, so that a shape in a library
    /// can be traced to its caller.
    pub keep_library_calls: bool,
    /// Where results are replayed from and added to. Worth its cost only if the model runs again.
    pub results: Option<ResultCache>,
    /// After how many steps a second thread starts to run the statements from the last to the
    /// first, for this one to replay. It never changes the outcome, and is worth it if a core is idle.
    pub speculate_after: Option<u64>,
}

/// An experimental feature of OpenSCAD that changes what existing models mean, and so is off until
/// it is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Feature {
    /// `for`, `if`, `let` and `children` pass their shapes on one by one, without a union.
    LazyUnion,
    /// `v.w`, `v.rgb` and `v.zyx` select elements of a vector.
    VectorSwizzle,
    /// `$fe` sets how far the segments of a curve may deviate from it.
    DiscretizationByError,
}

impl Feature {
    /// Every feature.
    pub const ALL: &[Feature] =
        &[Feature::LazyUnion, Feature::VectorSwizzle, Feature::DiscretizationByError];

    /// Its name in `--enable`.
    pub fn name(self) -> &'static str {
        match self {
            Feature::LazyUnion => "lazy-union",
            Feature::VectorSwizzle => "vector-swizzle",
            Feature::DiscretizationByError => "discretization-by-error",
        }
    }
}

/// A set of [`Feature`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Features(u8);

impl Features {
    /// OpenSCAD's names for features that are always on here, or concern only its editor.
    const NEED_NO_FLAG: &[&str] = &[
        "roof",
        "textmetrics",
        "import-function",
        "object-function",
        "predictible-output",
        "input-driver-dbus",
        "vertex-object-renderers-indexing",
        "manifold",
        "fast-csg",
    ];

    /// What `--enable name` turns on, or an error if OpenSCAD has no such feature.
    pub fn named(name: &str) -> Result<Self, Diagnostic> {
        let matching =
            Feature::ALL.iter().filter(|feature| name == "all" || feature.name() == name);
        let features: Self = matching.copied().collect();
        if features == Self::default() && !Self::NEED_NO_FLAG.contains(&name) {
            let known = Feature::ALL.iter().map(|feature| feature.name());
            let known = known.chain(Self::NEED_NO_FLAG.iter().copied());
            return Err(Diagnostic::error(format!("unknown feature `{name}`")).suggest(name, known));
        }
        Ok(features)
    }

    /// Whether `feature` is in the set.
    #[inline]
    pub fn contains(self, feature: Feature) -> bool {
        self.0 & 1 << feature as u8 != 0
    }

    /// The features in the set.
    pub fn iter(self) -> impl Iterator<Item = Feature> {
        Feature::ALL.iter().copied().filter(move |&feature| self.contains(feature))
    }
}

impl FromIterator<Feature> for Features {
    fn from_iter<I: IntoIterator<Item = Feature>>(features: I) -> Self {
        Self(features.into_iter().fold(0, |bits, feature| bits | 1 << feature as u8))
    }
}

/// A value for a top-level variable, in place of the model's own.
#[derive(Clone, Debug, PartialEq)]
pub enum Override {
    /// A parameter's name and value. It is set in the model and the files that it includes.
    Value(String, Literal),
    /// The text of a `-D`: `name=expression`. As in OpenSCAD, it is also set in each used file.
    Code(String),
}
