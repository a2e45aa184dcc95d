//! Picking positions, corners and colours out of the rows of a table.

use scadkit_plugin_api::{Color, FormatError};

use super::header::{Element, Property, Scalar};
use super::values::Values;

/// What a column is used for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Axis(usize),
    Channel(usize),
    Corners,
    Nothing,
}

impl Use {
    fn of(property: &Property) -> Self {
        let name = property.name.strip_prefix("diffuse_").unwrap_or(&property.name);
        match (name, property.length) {
            ("vertex_indices" | "vertex_index", Some(_)) => Self::Corners,
            (_, Some(_)) => Self::Nothing,
            ("x", _) => Self::Axis(0),
            ("y", _) => Self::Axis(1),
            ("z", _) => Self::Axis(2),
            ("red" | "r", _) => Self::Channel(0),
            ("green" | "g", _) => Self::Channel(1),
            ("blue" | "b", _) => Self::Channel(2),
            ("alpha" | "a", _) => Self::Channel(3),
            _ => Self::Nothing,
        }
    }
}

/// The row of one table that was read last.
pub(super) struct Row<'a> {
    columns: Vec<(&'a Property, Use)>,
    painted: bool,
    channels: [f64; 4],
    pub position: [f64; 3],
    pub corners: Vec<f64>,
}

impl<'a> Row<'a> {
    pub fn of(element: &'a Element) -> Self {
        let columns = element.properties.iter().map(|it| (it, Use::of(it))).collect();
        let mut row = Self {
            columns,
            painted: false,
            channels: [1.0; 4],
            position: [0.0; 3],
            corners: vec![],
        };
        row.painted = (0..3).all(|channel| row.has(Use::Channel(channel)));
        row
    }

    pub fn has(&self, wanted: Use) -> bool {
        self.columns.iter().any(|&(_, used)| used == wanted)
    }

    pub fn color(&self) -> Option<Color> {
        self.painted.then(|| Color::from_fractions(self.channels))
    }

    pub fn read(&mut self, values: &mut Values) -> Result<(), FormatError> {
        self.corners.clear();
        for &(property, used) in &self.columns {
            let length = property.length.map_or(Ok(1.0), |scalar| values.next(scalar))?;
            if length < 0.0 || length.fract() != 0.0 {
                return Err(FormatError::new(format!("a list cannot have {length} items")));
            }
            for _ in 0..length as u64 {
                let value = values.next(property.scalar)?;
                match used {
                    Use::Axis(axis) => self.position[axis] = value,
                    Use::Channel(channel) => {
                        self.channels[channel] = value / brightest(property.scalar);
                    }
                    Use::Corners => self.corners.push(value),
                    Use::Nothing => {}
                }
            }
        }
        Ok(())
    }
}

fn brightest(scalar: Scalar) -> f64 {
    match scalar {
        Scalar::F32 | Scalar::F64 => 1.0,
        Scalar::U16 => u16::MAX.into(),
        _ => u8::MAX.into(),
    }
}
