//! A whole file: a product for each body, and an assembly of them if there are several.

mod entities;
mod geometry;
mod styles;
mod topology;

use std::io::Write;

use meshbrep::Frame;
use scadkit_brep::Shell;
use scadkit_format_support::Result;
use scadkit_plugin_api::Host;

use crate::body::Body;
use entities::{Complex, Entities, Id, Raw, Typed, UNNAMED, UNSET};
use styles::Styles;

const NO_PARAMETERS: Raw = Raw("()");

pub(crate) fn file(title: &str, bodies: &[Body], out: &mut dyn Write, host: &dyn Host) -> Result {
    let title = if title.is_empty() { "part" } else { title };
    let mut out = Entities::new(out, host);
    header(title, &mut out);
    let (contexts, mut styles) = (Contexts::new(&mut out), Styles::default());
    let mut products = Vec::with_capacity(bodies.len());
    for body in bodies {
        let name = if body.name.is_empty() { title } else { body.name };
        let mut items = vec![contexts.origin];
        for shells in &body.solids {
            items.push(solid(name, shells, &contexts, &mut styles, &mut out)?);
        }
        let shape = out.add("ADVANCED_BREP_SHAPE_REPRESENTATION", (name, items, contexts.space));
        products.push(Product::new(name, shape, &contexts, &mut out));
    }
    if products.len() > 1 {
        let shape = out.add("SHAPE_REPRESENTATION", (title, [contexts.origin], contexts.space));
        let assembly = Product::new(title, shape, &contexts, &mut out);
        for (number, part) in (1..).zip(&products) {
            assembly.add_component(number, part, &contexts, &mut out);
        }
    }
    styles.finish(contexts.space, &mut out);
    out.record("ENDSEC;\nEND-ISO-10303-21", Raw(""));
    out.flush()
}

fn header(title: &str, out: &mut Entities) {
    out.record("ISO-10303-21;\nHEADER", Raw(""));
    out.record("FILE_DESCRIPTION", ([title], "2;1"));
    // The date is fixed, so that the same model gives the same bytes.
    out.record("FILE_NAME", (title, "1970-01-01T00:00:00", [""], [""], "scadkit", "scadkit", ""));
    out.record("FILE_SCHEMA", [["AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }"]]);
    out.record("ENDSEC;\nDATA", Raw(""));
}

/// A solid of one colour is painted as a whole, and any other face by face.
fn solid(
    name: &str,
    shells: &[Shell],
    contexts: &Contexts,
    styles: &mut Styles,
    out: &mut Entities,
) -> Result<Id> {
    let faces = |(at, shell): (usize, &Shell)| out.faces(&shell.brep, at > 0, contexts.plane);
    let faces: Vec<Vec<Id>> = shells.iter().enumerate().map(faces).collect::<Result<_>>()?;
    let solid = out.solid(name, &faces);
    let colors: Vec<_> = shells.iter().flat_map(|shell| shell.colors.iter().copied()).collect();
    if let [first, rest @ ..] = &colors[..]
        && rest.iter().all(|color| color == first)
    {
        styles.paint(solid, *first, out);
    } else {
        faces
            .iter()
            .flatten()
            .zip(colors)
            .for_each(|(&face, color)| styles.paint(face, color, out));
    }
    Ok(solid)
}

/// The entities that all products share.
struct Contexts {
    product: Id,
    definition: Id,
    /// Three dimensions, in millimetres and radians.
    space: Id,
    /// The two parameters of a surface.
    plane: Id,
    origin: Id,
}

impl Contexts {
    fn new(out: &mut Entities) -> Self {
        let application = out.add("APPLICATION_CONTEXT", ["automotive design"]);
        let protocol = ("international standard", "automotive_design", 2000, application);
        out.add("APPLICATION_PROTOCOL_DEFINITION", protocol);
        let units @ [millimetre, ..] = [
            "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))",
            "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))",
            "(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())",
        ]
        .map(|unit| out.add("", Raw(unit)));
        let accuracy = (Typed("LENGTH_MEASURE", [1e-7]), millimetre, "distance_accuracy_value", "");
        let accuracy = out.add("UNCERTAINTY_MEASURE_WITH_UNIT", accuracy);
        let space = Complex(&[
            &Typed("GEOMETRIC_REPRESENTATION_CONTEXT", [3]),
            &Typed("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT", [[accuracy]]),
            &Typed("GLOBAL_UNIT_ASSIGNED_CONTEXT", [units]),
            &Typed("REPRESENTATION_CONTEXT", ("", "3D")),
        ]);
        let plane = Complex(&[
            &Typed("GEOMETRIC_REPRESENTATION_CONTEXT", [2]),
            &Typed("PARAMETRIC_REPRESENTATION_CONTEXT", NO_PARAMETERS),
            &Typed("REPRESENTATION_CONTEXT", ("", "2D")),
        ]);
        let definition = ("part definition", application, "design");
        Self {
            product: out.add("PRODUCT_CONTEXT", (UNNAMED, application, "mechanical")),
            definition: out.add("PRODUCT_DEFINITION_CONTEXT", definition),
            space: out.add("", space),
            plane: out.add("", plane),
            origin: out.placement(Frame {
                origin: [0.0; 3],
                z: [0.0, 0.0, 1.0],
                x: [1.0, 0.0, 0.0],
            }),
        }
    }
}

/// What a CAD program lists under a name.
struct Product<'a> {
    name: &'a str,
    definition: Id,
    shape: Id,
}

impl<'a> Product<'a> {
    fn new(name: &'a str, shape: Id, contexts: &Contexts, out: &mut Entities) -> Self {
        let product = out.add("PRODUCT", (name, name, "", [contexts.product]));
        out.add("PRODUCT_RELATED_PRODUCT_CATEGORY", ("part", UNSET, [product]));
        let version = out.add("PRODUCT_DEFINITION_FORMATION", ("", "", product));
        let definition =
            out.add("PRODUCT_DEFINITION", ("design", "", version, contexts.definition));
        let property = out.add("PRODUCT_DEFINITION_SHAPE", ("", "", definition));
        out.add("SHAPE_DEFINITION_REPRESENTATION", (property, shape));
        Self { name, definition, shape }
    }

    /// Puts `part` into this assembly, where it already is.
    fn add_component(
        &self,
        number: usize,
        part: &Product,
        contexts: &Contexts,
        out: &mut Entities,
    ) {
        let number = number.to_string();
        let usage = (&*number, part.name, "", self.definition, part.definition, UNSET);
        let usage = out.add("NEXT_ASSEMBLY_USAGE_OCCURRENCE", usage);
        let property = out.add("PRODUCT_DEFINITION_SHAPE", ("", "", usage));
        let identity = ("", "", contexts.origin, contexts.origin);
        let identity = out.add("ITEM_DEFINED_TRANSFORMATION", identity);
        let relation = Complex(&[
            &Typed("REPRESENTATION_RELATIONSHIP", ("", "", part.shape, self.shape)),
            &Typed("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION", [identity]),
            &Typed("SHAPE_REPRESENTATION_RELATIONSHIP", NO_PARAMETERS),
        ]);
        let relation = out.add("", relation);
        out.add("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION", (relation, property));
    }
}
