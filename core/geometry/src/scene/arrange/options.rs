//! The bed or sheet that parts are arranged on.

use std::fmt;
use std::str::FromStr;

use scadkit_model::Diagnostic;

use crate::limits::is_in_range;

/// The size of a printer's bed or of a sheet of material, and the space to leave between parts,
/// in millimetres. It can be parsed from `256x256`, or with a height from `256x256x256`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Arrangement {
    /// The width and depth.
    pub size: [f64; 2],
    /// The greatest height that can be printed, if it is to be checked.
    pub height: Option<f64>,
    /// The least distance between two parts.
    pub gap: f64,
}

impl Arrangement {
    /// A bed of any height, with a gap of 3 mm.
    pub fn new(width: f64, depth: f64) -> Self {
        Self { size: [width, depth], height: None, gap: 3.0 }
    }

    /// Makes a part that is taller than `height` an error.
    #[must_use]
    pub fn with_height(self, height: f64) -> Self {
        Self { height: Some(height), ..self }
    }

    /// Leaves `gap` between parts.
    #[must_use]
    pub fn with_gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    pub(super) fn check(&self) -> Result<(), Diagnostic> {
        if !self.sides().all(|side| side > 0.0 && is_in_range([&side])) {
            Err(Diagnostic::error(format!("cannot arrange parts on a bed of {self}")))
        } else if !(self.gap >= 0.0 && is_in_range([&self.gap])) {
            Err(Diagnostic::error(format!("cannot leave a gap of {} mm between parts", self.gap)))
        } else {
            Ok(())
        }
    }

    fn sides(&self) -> impl Iterator<Item = f64> {
        self.size.into_iter().chain(self.height)
    }
}

impl FromStr for Arrangement {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let sides = text.trim().trim_end_matches("mm").split(['x', 'X', '×']);
        let sides: Result<Vec<f64>, _> = sides.map(|side| side.trim().parse()).collect();
        let arrangement = match sides.as_deref() {
            Ok(&[width, depth]) => Some(Self::new(width, depth)),
            Ok(&[width, depth, height]) => Some(Self::new(width, depth).with_height(height)),
            _ => None,
        };
        let expected = "expected a width and a depth in millimetres, such as 256x256";
        arrangement.filter(|it| it.check().is_ok()).ok_or_else(|| expected.to_owned())
    }
}

/// Such as `256 × 256 mm`.
impl fmt::Display for Arrangement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sides: Vec<_> = self.sides().map(|side| side.to_string()).collect();
        write!(f, "{} mm", sides.join(" × "))
    }
}
