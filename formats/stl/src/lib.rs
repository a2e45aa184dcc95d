//! STL: binary and ASCII, read in all the variants that programs write.

mod ascii;
mod binary;
mod recent;
mod welder;
mod write;

use std::io::Write;

use scadkit_format_support::{
    Result, apply_unit, check_single_precision, leading_text, unit_option,
};
use scadkit_plugin_api::{
    Ability, Confidence, Exporter, Format, FormatError, Host, Importer, Input, OptionSpec, Options,
    Plugin, Scene, decode_text,
};

/// The STL importer and exporter.
pub fn plugin() -> Plugin {
    Plugin::new().importer(Stl).exporter(Stl)
}

struct Stl;

fn format(summary: &str) -> Format {
    Format::new("stl", summary).media_type("model/stl").abilities(&[Ability::Solids])
}

/// Many binary files start with `solid` too, but none goes on for long without control characters.
fn is_text(bytes: &[u8]) -> bool {
    let start = leading_text(bytes);
    let is_code = |letter: char| letter < ' ' && !letter.is_whitespace();
    !binary::has_exact_size(bytes)
        && !start.trim_end_matches(['\u{1a}', '\0']).contains(is_code)
        && (bytes.len() < binary::HEADER || !start.ends_with('\0') || start.contains("endsolid"))
}

impl Importer for Stl {
    fn format(&self) -> Format {
        format("Triangles, binary or ASCII").abilities(&[Ability::Colors]).option(unit_option())
    }

    fn recognise(&self, bytes: &[u8]) -> Confidence {
        if binary::has_exact_size(bytes) && bytes.len() > binary::HEADER {
            Confidence::Yes
        } else if is_text(bytes) {
            ascii::recognise(&leading_text(bytes))
        } else {
            binary::recognise(bytes)
        }
    }

    fn import(&self, input: &Input, host: &dyn Host) -> Result<Scene> {
        let scene = match input.bytes {
            // OpenSCAD takes an empty file as an empty shape.
            [] if input.in_model.is_some() => Scene::default(),
            [] => return Err(FormatError::new("the file is empty")),
            bytes if is_text(bytes) => ascii::read(&decode_text(bytes), host)?,
            _ => binary::read(input, host)?,
        };
        apply_unit(scene, &input.options)
    }
}

impl Exporter for Stl {
    fn format(&self) -> Format {
        format("Triangles without colours, which every slicer reads")
            .abilities(&[Ability::SinglePrecision])
            .option(OptionSpec::flag("ascii", "Write text, which is about four times as large"))
    }

    fn export(
        &self,
        scene: &Scene,
        options: &Options,
        out: &mut dyn Write,
        host: &dyn Host,
    ) -> Result {
        check_single_precision(scene)?;
        write::write(scene, options.flag("ascii"), out, host)
    }
}
