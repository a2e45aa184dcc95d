//! The {{name}} format for scadkit. To begin with: a header, a line for each triangle, and `end`.

use std::io::Write;

use scadkit_plugin_api::{
    Ability, Confidence, Exporter, Format, FormatError, Host, Importer, Input, Limit, Mesh,
    OptionSpec, Options, Part, Plugin, Scene, decode_text, export_plugin,
};

export_plugin!(Plugin::new().importer(Reader).exporter(Writer));

/// The format's name in `--to`, its extension, and the first line of its files.
const NAME: &str = "{{name}}";

fn description() -> Format {
    Format::new(NAME, "Triangles as lines of nine numbers").abilities(&[Ability::Solids])
}

struct Writer;

impl Exporter for Writer {
    fn format(&self) -> Format {
        description().option(OptionSpec::flag("commas", "Put commas between the numbers"))
    }

    fn export(
        &self,
        scene: &Scene,
        options: &Options,
        out: &mut dyn Write,
        host: &dyn Host,
    ) -> Result<(), FormatError> {
        let separator = if options.flag("commas") { ", " } else { " " };
        writeln!(out, "{NAME}")?;
        for (_, mesh) in scene.meshes() {
            for (index, &triangle) in mesh.triangles.iter().enumerate() {
                if index % 10_000 == 0 {
                    host.checkpoint(index as f64 / mesh.triangles.len() as f64)?;
                }
                let corners = mesh.corners(triangle);
                let numbers: Vec<_> = corners.as_flattened().iter().map(f64::to_string).collect();
                writeln!(out, "{}", numbers.join(separator))?;
            }
        }
        writeln!(out, "end")?;
        Ok(())
    }
}

struct Reader;

impl Importer for Reader {
    fn format(&self) -> Format {
        description()
    }

    fn recognise(&self, bytes: &[u8]) -> Confidence {
        let start = decode_text(&bytes[..bytes.len().min(256)]);
        if start.lines().next() == Some(NAME) {
            Confidence::Yes
        } else {
            Confidence::No
        }
    }

    fn import(&self, input: &Input, host: &dyn Host) -> Result<Scene, FormatError> {
        let text = decode_text(input.bytes);
        let mut lines = text.lines().map(str::trim).zip(1..);
        if lines.next() != Some((NAME, 1)) {
            return Err(FormatError::new(format!("expected `{NAME}`")).at_line(1));
        }
        // scadkit joins loose triangles afterwards.
        let mut mesh = Mesh::default();
        for (line, number) in lines.filter(|(line, _)| !line.is_empty()) {
            if line == "end" {
                return Ok(Scene::new([Part::new("", mesh)]));
            }
            let count = mesh.triangles.len() as u64 + 1;
            host.limits().check(Limit::Triangles, count)?;
            let first = mesh.vertices.len() as u32;
            let corners = corners(line).map_err(|error| error.at_line(number))?;
            mesh.vertices.extend(corners);
            mesh.push_triangle([first, first + 1, first + 2], None);
        }
        Err(FormatError::new("the file stops before `end`"))
    }
}

fn corners(line: &str) -> Result<[[f64; 3]; 3], FormatError> {
    let numbers: Option<Vec<f64>> = line
        .split([' ', '\t', ','])
        .filter(|word| !word.is_empty())
        .map(|word| word.parse().ok().filter(|number: &f64| number.is_finite()))
        .collect();
    match numbers.unwrap_or_default().as_chunks() {
        (&[a, b, c], []) => Ok([a, b, c]),
        _ => Err(FormatError::new("expected nine numbers")),
    }
}

#[cfg(test)]
mod tests {
    use scadkit_plugin_api::RecordingHost;

    use super::*;

    #[test]
    fn what_is_written_is_read_back() -> Result<(), FormatError> {
        let vertices = vec![[0.0, 0.0, 0.0], [1.5, 0.0, 0.0], [0.0, -2.0, 0.1]];
        let scene = Scene::new([Part::new("", Mesh::new(vertices, vec![[0, 1, 2]]))]);
        let host = RecordingHost::default();

        let mut file = Vec::new();
        Writer.export(&scene, &Options::default(), &mut file, &host)?;
        let read = Reader.import(&Input::new(&file, Options::default()), &host)?;

        assert_eq!(read, scene);
        Ok(())
    }
}
