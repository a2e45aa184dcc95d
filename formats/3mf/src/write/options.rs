//! The exporter's options: their declarations, and their checked values.

use std::ops::RangeInclusive;

use scadkit_format_support::{Result, UNPAINTED, quoted};
use scadkit_plugin_api::{Color, FormatError, OptionKind, OptionSpec, Options};

use crate::{BAMBU, PRUSA};

/// This level has an encoder for rows of numbers. zlib's are slower, and often no smaller.
const COMPRESSION: u32 = 1;

const UNITS: [&str; 6] = ["millimeter", "micron", "centimeter", "meter", "inch", "foot"];

/// The options that set an entry of the metadata: each with the entry's name, and its help.
const METADATA: [(&str, &str, &str); 6] = [
    ("title", "Title", "The title, instead of the model's name"),
    ("designer", "Designer", "Who designed it"),
    ("description", "Description", "What it is"),
    ("copyright", "Copyright", "A copyright notice"),
    ("license", "LicenseTerms", "The terms of its licence"),
    ("rating", "Rating", "An industry rating"),
];

pub fn declarations() -> Vec<OptionSpec> {
    use OptionKind::{Number, Text};
    let mut specs = vec![
        OptionSpec::choice(
            "slicer",
            &["any", PRUSA, BAMBU],
            "Whose way of storing an object's parts to use; `any` suits both, or keeps a project's",
        ),
        OptionSpec::choice(
            "colors",
            &["group", "materials"],
            "Whether colours are stored as a colour group or as base materials",
        ),
        OptionSpec::new("compression", Number, "0 for none, 1 for meshes, or a zlib level up to 9")
            .default(f64::from(COMPRESSION)),
        OptionSpec::choice(
            "color-mode",
            &["model", "none", "single"],
            "Store the model's colours, no colours, or `default-color` on every face",
        ),
        OptionSpec::new(
            "default-color",
            Text,
            "The colour of faces that have none, by name or hex",
        ),
        OptionSpec::choice("unit", &UNITS, "What the model's numbers measure; they are not scaled"),
        OptionSpec::new("decimals", Number, "Round coordinates to this many places, from 1 to 16"),
        OptionSpec::flag("metadata", "Store the title, source, parameters and the entries below")
            .default(true),
    ];
    specs.extend(METADATA.map(|(option, _, help)| OptionSpec::new(option, Text, help)));
    specs
}

/// What becomes of the colours of faces.
#[derive(Clone, Copy, PartialEq)]
pub enum Coloring {
    Keep,
    /// Faces without a colour get this one.
    Fill(Color),
    /// Every face gets this colour, or none.
    Replace(Option<Color>),
}

pub struct Settings<'a> {
    pub compression: u32,
    pub as_materials: bool,
    pub coloring: Coloring,
    pub unit: &'static str,
    /// Ten to the power of the number of decimal places.
    pub rounding: Option<f64>,
    /// The entries that were given, by their names in the file; `None` to write no metadata.
    pub metadata: Option<Vec<(&'static str, &'a str)>>,
}

impl<'a> Settings<'a> {
    pub fn read(options: &'a Options) -> Result<Self> {
        let color = options.text("default-color").map(color).transpose()?;
        let coloring = match options.text("color-mode") {
            Some("none") => Coloring::Replace(None),
            Some("single") => Coloring::Replace(color.or(Some(UNPAINTED))),
            _ => color.map_or(Coloring::Keep, Coloring::Fill),
        };
        let unit = UNITS.into_iter().find(|&unit| options.text("unit") == Some(unit));
        let entries = METADATA.iter().filter_map(|&(option, name, _)| {
            Some((name, options.text(option).filter(|text| !text.is_empty())?))
        });
        let has_metadata = options.get("metadata").is_none() || options.flag("metadata");
        Ok(Self {
            compression: number_in(options, "compression", 0..=9)?.unwrap_or(COMPRESSION),
            as_materials: options.text("colors") == Some("materials"),
            coloring,
            unit: unit.unwrap_or(UNITS[0]),
            rounding: number_in(options, "decimals", 1..=16)?.map(|it| 10_u64.pow(it) as f64),
            metadata: has_metadata.then(|| entries.collect()),
        })
    }

    /// A coordinate as it is written.
    #[inline]
    pub fn rounded(&self, coordinate: f64) -> f64 {
        self.rounding.map_or(coordinate, |scale| (coordinate * scale).round() / scale)
    }
}

fn number_in(options: &Options, name: &str, range: RangeInclusive<u32>) -> Result<Option<u32>> {
    let (min, max) = range.into_inner();
    match options.number(name) {
        Some(number) if !(f64::from(min)..=f64::from(max)).contains(&number) => {
            Err(FormatError::new(format!("`{name}` must be from {min} to {max}, not {number}")))
        }
        number => Ok(number.map(|number| number as u32)),
    }
}

fn color(text: &str) -> Result<Color> {
    // A shell takes `#` for a comment, so it may be left out.
    let parsed = text.parse::<svgtypes::Color>().or_else(|_| format!("#{text}").parse());
    parsed.map(|it| [it.red, it.green, it.blue, it.alpha].into()).map_err(|_| {
        let text = quoted(text);
        FormatError::new(format!("`default-color` must be a name or a hex colour, not {text}"))
    })
}
