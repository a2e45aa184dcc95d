//! Reading DXF: bytes become groups, groups a document of records, and records a drawing, either
//! as CAD programs draw them or as OpenSCAD does.

mod cad;
mod clip;
mod curves;
mod dimension;
mod document;
mod expansion;
mod groups;
mod hatch;
mod layers;
mod openscad;
mod placement;
mod record;
mod spline;
mod surfaces;
mod units;

use std::collections::BTreeMap;

use lyon_geom::{Transform, vector};
use scadkit_format_support::{Result, quoted};
use scadkit_linework::{Tolerance, openscad_facets, quirks_option, shortened, with_deep_stack};
use scadkit_plugin_api::{
    Ability, Confidence, Format, FormatError, Host, Importer, Input, OptionKind, OptionSpec,
    Options, Part, Scene,
};

use document::Document;

pub struct DxfImporter;

impl Importer for DxfImporter {
    fn format(&self) -> Format {
        let layer = "Read only this layer, or several with commas between them";
        let origin = "The point of the file, as X,Y, that becomes the origin";
        let format = crate::format("CAD drawings, R12 to 2018, ASCII and binary")
            .abilities(&[Ability::Solids])
            .option(OptionSpec::new("layer", OptionKind::Text, layer))
            .option(units::option())
            .option(OptionSpec::new("origin", OptionKind::Numbers, origin))
            .option(
                OptionSpec::new("scale", OptionKind::Number, "A factor on all lengths").default(1),
            )
            .option(OptionSpec::flag(
                "flatten",
                "Read 3D faces as seen from above, not as a solid",
            ));
        Tolerance::declare(format).option(quirks_option())
    }

    fn recognise(&self, bytes: &[u8]) -> Confidence {
        if groups::starts_with_section(bytes) { Confidence::Yes } else { Confidence::No }
    }

    fn import(&self, input: &Input, host: &dyn Host) -> Result<Scene> {
        with_deep_stack(host, || read(input, host))
    }
}

fn read(input: &Input, host: &dyn Host) -> Result<Scene> {
    let bytes = groups::with_plain_line_ends(input.bytes);
    let groups = groups::read(&bytes, host)?;
    let document = Document::of(&groups, host)?;
    let framing = Framing::of(&input.options)?;
    expansion::check(&document, host)?;
    match openscad_facets(input) {
        Some(facets) => {
            let exact = input.chord_tolerance.map(Tolerance::of_chords);
            Ok(Scene::new([Part::new(
                "",
                openscad::draw(&document, &framing, facets, exact, host)?,
            )]))
        }
        None => cad::draw(&document, &framing, input, host),
    }
}

/// Which part of the file is wanted, and where.
struct Framing<'a> {
    layer: Option<&'a str>,
    origin: [f64; 2],
    scale: f64,
}

impl<'a> Framing<'a> {
    fn of(options: &'a Options) -> Result<Self> {
        let origin = match options.numbers("origin").as_deref() {
            None => [0.0; 2],
            Some(&[x, y, ..]) => [x, y],
            Some(_) => return Err(FormatError::new("`origin` must be two numbers")),
        };
        let layer = options.text("layer").filter(|name| !name.is_empty());
        Ok(Self { layer, origin, scale: options.number("scale").unwrap_or(1.0) })
    }

    fn transform(&self) -> Transform<f64> {
        let shift = -vector(self.origin[0], self.origin[1]);
        Transform::identity().then_translate(shift).then_scale(self.scale, self.scale)
    }
}

/// How often each kind of thing was left out.
#[derive(Default)]
struct Tally(BTreeMap<String, usize>);

impl Tally {
    fn add(&mut self, what: &str) {
        *self.0.entry(what.to_owned()).or_default() += 1;
    }

    fn add_entity(&mut self, kind: &str) {
        self.add(&format!("{} entities", quoted(kind)));
    }

    /// The kinds with their counts; `None` if nothing was left out.
    fn list(&self) -> Option<String> {
        let items = self.0.iter().map(|(what, count)| format!("{what} ({count})"));
        (!self.0.is_empty()).then(|| shortened(items))
    }
}
