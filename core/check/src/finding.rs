//! One fault, with its place and size.

use std::cmp::Ordering;
use std::fmt;

use glam::DVec3;
use rustc_hash::FxHashMap;
use scadkit_model::scene::{Bounds, Color, Mesh};

use crate::{Origin, SurfacePoint, origin};

/// What is wrong. Each kind says what a finding's [`size`](Finding::size) measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum FindingKind {
    /// The part does not fit the bed, by this much.
    TooLarge,
    /// Something starts in mid-air, this far above the bed or the material below it.
    Island,
    /// Two bodies touch only along an edge of this length, or at a point.
    EdgeContact,
    /// A wall of this thickness is thinner than the nozzle, or a floor is thinner than a layer.
    ThinWall,
    /// A gap of this width is narrower than the nozzle, or lower than a layer.
    NarrowGap,
    /// A surface that is too steep reaches this far from its support, and is no bridge.
    Overhang,
}

/// A place where a part will not print. Lengths are in millimetres. `Display` says what is wrong.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// What is wrong.
    pub kind: FindingKind,
    /// The name of the part; may be empty.
    pub part: String,
    /// The point where it is worst.
    pub position: [f64; 3],
    /// The box around all of it.
    pub bounds: Bounds,
    /// The length that its kind names.
    pub size: f64,
    /// The area of a wall, gap or overhang, or of an island's first layer.
    pub area: Option<f64>,
    /// The angle of an overhang, in degrees from the vertical.
    pub angle: Option<f64>,
    /// The statements that made the surface there. A wall, a gap or a contact has two sides, and so
    /// may have two. A file that is not a model has none.
    pub origins: Vec<Origin>,
    /// The pieces of the surface that are at fault.
    pub surface: Mesh,
    /// The points from which `origins` are traced.
    #[doc(hidden)]
    pub sides: Vec<SurfacePoint>,
}

impl FindingKind {
    /// Its name in JSON, such as `thin-wall`.
    pub fn name(self) -> &'static str {
        match self {
            Self::TooLarge => "too-large",
            Self::Island => "island",
            Self::EdgeContact => "edge-contact",
            Self::ThinWall => "thin-wall",
            Self::NarrowGap => "narrow-gap",
            Self::Overhang => "overhang",
        }
    }

    /// The colour of its marks.
    pub fn color(self) -> Color {
        match self {
            Self::TooLarge => Color::rgb(0x8D, 0x55, 0x24),
            Self::Island => Color::rgb(0xC0, 0x26, 0xD3),
            Self::EdgeContact => Color::rgb(0x00, 0xA8, 0x6B),
            Self::ThinWall => Color::rgb(0xE5, 0x1C, 0x23),
            Self::NarrowGap => Color::rgb(0x1E, 0x6F, 0xFF),
            Self::Overhang => Color::rgb(0xFF, 0x98, 0x00),
        }
    }

    /// What a designer can do about it.
    pub fn advice(self) -> &'static str {
        match self {
            Self::TooLarge => "make the part smaller, or print it in pieces",
            Self::Island => "join it to something below, turn the part, or print with supports",
            Self::EdgeContact => "let the bodies overlap, or move them apart",
            Self::ThinWall => "a slicer may leave it out; make it thicker",
            Self::NarrowGap => "it may fuse shut; make it wider, or close it",
            Self::Overhang => "add a chamfer under it, turn the part, or print with supports",
        }
    }
}

impl Finding {
    pub(crate) fn new(kind: FindingKind, position: DVec3, size: f64, surface: Mesh) -> Self {
        let position = position.into();
        let bounds = surface.bounds().unwrap_or(Bounds { min: position, max: position });
        let (part, origins, sides) = Default::default();
        Self {
            kind,
            part,
            position,
            bounds,
            size,
            area: None,
            angle: None,
            origins,
            surface,
            sides,
        }
    }

    /// Orders findings by kind, and those of one kind from the worst to the least.
    #[doc(hidden)]
    pub fn worst_first(&self, other: &Self) -> Ordering {
        // Rounded, so that equal faults stay in the order of their positions.
        let key = |it: &Self| {
            let is_width = matches!(it.kind, FindingKind::ThinWall | FindingKind::NarrowGap);
            let [x, y, z] = it.position;
            let numbers = [if is_width { it.size } else { -it.size }, z, y, x];
            (it.kind, numbers.map(|number| (number * 1e4).round() as i64))
        };
        key(self).cmp(&key(other))
    }

    /// Gathers the findings of one kind that the same shapes made, as a loop does. Without a model,
    /// it gathers those of the same size. Each group keeps the order of `findings`.
    #[doc(hidden)]
    pub fn groups(findings: &[Self]) -> Vec<Vec<&Self>> {
        let (mut groups, mut numbers) = (Vec::<Vec<&Self>>::new(), FxHashMap::default());
        for finding in findings {
            let places =
                finding.origins.iter().map(|it| [&it.statement, &it.shape].map(origin::key));
            let mut places: Vec<_> = places.collect();
            places.sort_unstable();
            let size = places.is_empty().then(|| rounded(finding.size).to_bits());
            let number = *numbers.entry((finding.kind, places, size)).or_insert(groups.len());
            groups.resize_with(groups.len().max(number + 1), Vec::new);
            groups[number].push(finding);
        }
        groups
    }

    /// Its position as text, such as `(10, 0.15, 5)`.
    #[doc(hidden)]
    pub fn position_text(&self) -> String {
        let [x, y, z] = self.position.map(rounded);
        format!("({x}, {y}, {z})")
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = rounded(self.size);
        match self.kind {
            FindingKind::TooLarge => {
                let [x, y, z] = self.bounds.size().map(rounded);
                write!(
                    f,
                    "the part is {x} × {y} × {z} mm, which is {size} mm too large for the bed"
                )
            }
            FindingKind::Island => write!(f, "an island starts in mid-air, {size} mm up"),
            FindingKind::EdgeContact if size == 0.0 => write!(f, "two bodies meet only at a point"),
            FindingKind::EdgeContact => {
                write!(f, "two bodies are joined only by an edge, {size} mm long")
            }
            FindingKind::ThinWall => write!(f, "a wall is only {size} mm thick"),
            FindingKind::NarrowGap => write!(f, "a gap is only {size} mm wide"),
            FindingKind::Overhang => {
                let angle = self.angle.unwrap_or(90.0);
                write!(f, "an overhang of {angle:.0}° reaches {size} mm from its support")
            }
        }
    }
}

/// Rounds to a thousandth, and turns -0 into 0.
fn rounded(number: f64) -> f64 {
    (number * 1000.0).round() / 1000.0 + 0.0
}
