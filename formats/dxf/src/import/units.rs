//! The length of a file's unit.

use scadkit_format_support::millimetres_in;
use scadkit_plugin_api::{OptionSpec, Options};

use super::document::Document;

/// The name and the millimetres of each value of `$INSUNITS` from 1.
const UNITS: [(&str, f64); 24] = [
    ("inches", 25.4),
    ("feet", 304.8),
    ("miles", 1_609_344.0),
    ("millimetres", 1.0),
    ("centimetres", 10.0),
    ("metres", 1e3),
    ("kilometres", 1e6),
    ("microinches", 25.4e-6),
    ("mils", 25.4e-3),
    ("yards", 914.4),
    ("ångströms", 1e-7),
    ("nanometres", 1e-6),
    ("micrometres", 1e-3),
    ("decimetres", 1e2),
    ("decametres", 1e4),
    ("hectometres", 1e5),
    ("gigametres", 1e12),
    ("astronomical units", 1.495_978_707e14),
    ("light years", 9.460_730_472_580_8e18),
    ("parsecs", 3.085_677_581_491_367e19),
    ("US survey feet", 1_200_000.0 / 3937.0),
    ("US survey inches", 100_000.0 / 3937.0),
    ("US survey yards", 3_600_000.0 / 3937.0),
    ("US survey miles", 6_336_000_000.0 / 3937.0),
];

pub fn option() -> OptionSpec {
    let help = "What the file's numbers measure; auto goes by its header, or else takes mm";
    OptionSpec::choice("unit", &["auto", "mm", "cm", "m", "um", "inch", "foot"], help)
}

pub struct Unit {
    pub millimetres: f64,
    /// Its name, if the file's header chose it.
    pub declared: Option<&'static str>,
}

impl Unit {
    pub fn of(document: &Document, options: &Options) -> Self {
        let given = options.text("unit").and_then(|unit| millimetres_in(unit).ok());
        let code = document.variable("$INSUNITS").map_or(0, |group| group.number() as usize);
        match (given, UNITS.get(code.wrapping_sub(1))) {
            (None, Some(&(name, millimetres))) => Self { millimetres, declared: Some(name) },
            _ => Self { millimetres: given.unwrap_or(1.0), declared: None },
        }
    }
}
