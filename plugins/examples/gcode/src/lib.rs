//! G-code for a laser cutter that runs Grbl. With `--curves`, arcs are `G2` and `G3` moves.

use std::f64::consts::PI;
use std::io::{self, Write};

use scadkit_plugin_api::{
    Ability, Contour, Drawing, Exporter, Format, FormatError, Host, OptionKind, OptionSpec,
    Options, Plugin, Scene, Segment, export_plugin,
};

export_plugin!(Plugin::new().exporter(Gcode));

struct Gcode;

impl Exporter for Gcode {
    fn format(&self) -> Format {
        let number = |name, help| OptionSpec::new(name, OptionKind::Number, help);
        let mode = "`dynamic` lowers the power as the head slows down";
        Format::new("gcode", "Cuts for a laser that runs Grbl")
            .media_type("text/x-gcode")
            .abilities(&[Ability::Drawings, Ability::Curves])
            .option(number("feed", "The speed of a cut, in mm per minute").default(600))
            .option(number("power", "The power of the laser, as Grbl's S value").default(1000))
            .option(OptionSpec::choice("mode", &["dynamic", "constant"], mode))
    }

    fn export(
        &self,
        scene: &Scene,
        options: &Options,
        out: &mut dyn Write,
        host: &dyn Host,
    ) -> Result<(), FormatError> {
        let [feed, power] = ["feed", "power"].map(|name| options.number(name).unwrap_or(0.0));
        if feed <= 0.0 || power < 0.0 {
            return Err(FormatError::new("`feed` must be above 0, and `power` at least 0"));
        }
        let on = if options.text("mode") == Some("constant") { "M3" } else { "M4" };
        let mut cuts: Vec<Contour> = scene.drawings().flat_map(|(_, it)| contours(it)).collect();
        // A part must still be held by the sheet while its holes are cut.
        let size = |cut: &Contour| if cut.is_closed() { cut.signed_area().abs() } else { 0.0 };
        cuts.sort_by(|a, b| size(a).total_cmp(&size(b)));

        writeln!(out, "G17 G21 G90 F{feed}")?;
        for (index, cut) in cuts.iter().enumerate() {
            host.checkpoint(index as f64 / cuts.len() as f64)?;
            writeln!(out, "G0 X{:.4} Y{:.4}\n{on} S{power}", cut.start[0], cut.start[1])?;
            cut.edges().try_for_each(|(from, segment)| write_segment(from, segment, out))?;
            writeln!(out, "M5")?;
        }
        Ok(writeln!(out, "M2")?)
    }
}

/// There are true curves only if the user asked for them, and polygons in any case.
fn contours(drawing: &Drawing) -> Vec<Contour> {
    let mut contours: Vec<Contour> = drawing.contours().cloned().collect();
    if contours.is_empty() {
        contours.extend(drawing.regions().flat_map(|it| &it.rings).map(|it| Contour::around(it)));
        contours.extend(drawing.paths().map(|it| Contour::through(it.points.iter().copied())));
    }
    contours
}

fn write_segment(mut from: [f64; 2], segment: Segment, out: &mut dyn Write) -> io::Result<()> {
    for part in segment.split(from, PI) {
        let [x, y] = part.end();
        match part {
            // An arc whose ends round to the same point would be cut as a whole circle.
            Segment::Arc { center, sweep, .. } if (x - from[0]).hypot(y - from[1]) > 1e-3 => {
                let (code, [i, j]) =
                    (if sweep < 0.0 { 2 } else { 3 }, [0, 1].map(|it| center[it] - from[it]));
                writeln!(out, "G{code} X{x:.4} Y{y:.4} I{i:.4} J{j:.4}")?;
            }
            _ => writeln!(out, "G1 X{x:.4} Y{y:.4}")?,
        }
        from = [x, y];
    }
    Ok(())
}
