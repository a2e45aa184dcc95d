//! The model space of a file, as a CAD program plots it.

use scadkit_format_support::{Result, quoted};
use scadkit_linework::{Pen, Sketch, Tolerance};
use scadkit_plugin_api::{Color, FillRule, Host, Input, Part, Scene};

use super::curves::Plotter;
use super::document::{Document, Entity, copies};
use super::layers::{Layers, Visibility, color_of};
use super::record::Record;
use super::surfaces::{Face, Surface, faces_of};
use super::units::Unit;
use super::{Framing, Tally, clip, placement};

/// Many programs declare metres whatever they mean; a drawing over this many millimetres is suspect.
const IMPLAUSIBLE_SIZE: f64 = 5000.0;

pub fn draw(
    document: &Document,
    framing: &Framing,
    input: &Input,
    host: &dyn Host,
) -> Result<Scene> {
    let options = &input.options;
    let (unit, tolerance) = (Unit::of(document, options), Tolerance::of(input)?);
    let mut walk = Walk {
        document,
        host,
        flattens: options.flag("flatten"),
        layers: Layers::new(document, framing.layer),
        sketch: Sketch::new(tolerance, host),
        surface: Surface::default(),
        left_out: Tally::default(),
        flat_entities: 0,
        has_depth: false,
        has_clipped_faces: false,
    };
    let mut placement = framing.transform().to_3d().then_scale(1.0, 1.0, framing.scale);
    placement = placement.then_scale(unit.millimetres, unit.millimetres, unit.millimetres);
    let plotter = Plotter { placement, tolerance, host };
    let root = Context { plotter, layer: "0", color: None, is_wanted: false, is_clipped: false };
    walk.entities(&document.entities, &root)?;
    if let Some(list) = walk.left_out.list() {
        host.warn(&format!("left out: {list}"));
    }
    walk.layers.check_wanted()?;

    let scene = Scene::new([walk.finish()?]);
    let size = scene.bounds().map_or(0.0, |bounds| bounds.size().into_iter().fold(0.0, f64::max));
    if let Some(name) =
        unit.declared.filter(|_| unit.millimetres > 100.0 && size > IMPLAUSIBLE_SIZE)
    {
        host.warn(&format!(
            "the file says it is in {name}, which makes it {:.1} m long; try `-I unit=mm`",
            size / 1000.0
        ));
    }
    Ok(scene)
}

/// What the entities of a block take from its `INSERT`.
#[derive(Clone, Copy)]
struct Context<'a> {
    plotter: Plotter<'a>,
    /// For those on layer 0.
    layer: &'a str,
    /// For those whose colour is "by block".
    color: Option<Color>,
    /// Whether an enclosing `INSERT` is on a layer that was asked for.
    is_wanted: bool,
    is_clipped: bool,
}

struct Walk<'a> {
    document: &'a Document<'a>,
    host: &'a dyn Host,
    /// Whether 3D faces are part of the drawing however they lie.
    flattens: bool,
    layers: Layers<'a>,
    sketch: Sketch<'a>,
    surface: Surface,
    left_out: Tally,
    flat_entities: usize,
    has_depth: bool,
    has_clipped_faces: bool,
}

impl<'a> Walk<'a> {
    fn finish(self) -> Result<Part> {
        const HINT: &str = "`-I flatten=true` reads all as a drawing, seen from above";
        let sloping = self.surface.sloping_faces;
        let Some(solid) = self.surface.into_solid(self.flat_entities) else {
            if sloping > 0 {
                self.host
                    .warn(&format!("left out: 3D faces that are not level ({sloping}); {HINT}"));
            }
            if self.has_depth {
                self.host.warn("the drawing is not flat; it is read as seen from above");
            }
            return Ok(Part::new("", self.sketch.finish()?));
        };
        if self.flat_entities > 0 {
            let what = "lines and fills beside the 3D faces";
            self.host.warn(&format!("left out: {what} ({}); {HINT}", self.flat_entities));
        }
        if self.has_clipped_faces {
            self.host.warn("the 3D faces of clipped blocks are kept whole");
        }
        Ok(Part::new("", solid))
    }

    fn entities(&mut self, entities: &'a [Entity<'a>], outer: &Context<'a>) -> Result {
        for entity in entities {
            self.host.checkpoint(0.5)?;
            let record = entity.record;
            let name = if entity.layer == "0" { outer.layer } else { &entity.layer };
            let layer = self.layers.get(name, &mut self.sketch);
            let color = color_of(record, layer.pen.color, outer.color);
            let is_wanted = outer.is_wanted || layer.is_wanted;
            let is_insert = record.kind() == "INSERT";
            if record.number(60) == 1.0 || !(self.layers.are_all_wanted() || is_wanted || is_insert)
            {
                continue;
            }
            if record.number(67) == 1.0 {
                if record.kind() != "VIEWPORT" {
                    self.left_out.add("entities in paper space");
                }
            } else if layer.visibility == Visibility::NotPlotted {
                self.left_out.add(&format!("entities on the non-plotting layer {}", quoted(name)));
            } else if layer.visibility == Visibility::Frozen
                || layer.visibility == Visibility::Off && !is_insert
            {
                self.left_out.add(&format!("entities on the hidden layer {}", quoted(name)));
            } else if is_insert {
                self.insert(entity, &Context { layer: name, color, is_wanted, ..*outer })?;
            } else {
                record.check()?;
                entity.followers.iter().try_for_each(|follower| follower.check())?;
                let pen = Pen { color, ..layer.pen };
                let drawn = match faces_of(entity) {
                    Some(faces) => faces.and_then(|faces| self.faces(record, &faces, pen, outer)),
                    None => self.shape(entity, pen, &outer.plotter),
                };
                drawn.map_err(|error| record.locate(error))?;
            }
        }
        Ok(())
    }

    fn insert(&mut self, entity: &Entity<'a>, context: &Context<'a>) -> Result {
        let insert = entity.record;
        insert.check()?;
        let Some(block) = self.document.block(insert).filter(|block| !block.record.has_flag(4))
        else {
            let name = quoted(&self.document.decode(insert.text(2)));
            self.left_out.add(&format!("the block {name}, which is not in this file"));
            return Ok(());
        };
        block.record.check()?;
        for _ in entity.followers.iter().filter(|follower| follower.kind() == "ATTRIB") {
            self.left_out.add_entity("ATTRIB");
        }
        let ([columns, rows], filter) = (copies(insert), clip::filter_of(insert, self.document));
        let is_clipped = context.is_clipped || filter.is_some();
        for (column, row) in (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row)))
        {
            let plotter =
                context.plotter.within(placement::of_copy(insert, block.record, column, row));
            let window = filter.map(|it| plotter.window(it).map_err(|error| it.locate(error)));
            let window = window.transpose()?;
            if window.is_some() {
                self.sketch.begin_clip();
            }
            self.entities(&block.entities, &Context { plotter, is_clipped, ..*context })?;
            if let Some(window) = window {
                self.sketch.end_clip(&window)?;
            }
        }
        Ok(())
    }

    fn faces(&mut self, record: Record, faces: &[Face], pen: Pen, context: &Context) -> Result {
        if record.kind() == "MESH" && record.number(91) > 0.0 {
            self.left_out.add("the smoothing of meshes");
        }
        self.has_clipped_faces |= context.is_clipped;
        for (corners, face) in faces {
            let color = face.map_or(pen.color, |face| color_of(face, pen.color, context.color));
            let pen = Pen { color, ..pen };
            self.surface.add(corners, pen, &context.plotter, self.flattens, &mut self.sketch)?;
        }
        Ok(())
    }

    fn shape(&mut self, entity: &Entity, pen: Pen, plotter: &Plotter) -> Result {
        let record = entity.record;
        match (record.kind(), plotter.line(entity)) {
            (kind, Some(points)) => {
                let rises = kind == "LINE" && (record.number(30) - record.number(31)).abs() > 1e-3;
                self.has_depth |= rises || placement::normal(record).z.abs() < 0.9999;
                let is_wide = |part: &Record| {
                    [40, 41, 43].into_iter().any(|code| part.all(code).any(|it| it.number() > 0.0))
                };
                if kind.ends_with("POLYLINE")
                    && entity.followers.iter().chain([&record]).any(is_wide)
                {
                    self.left_out.add("the widths of polylines");
                }
                self.sketch.line(pen, points?)?;
            }
            ("HATCH", _) => self.sketch.hatch(pen, &plotter.hatch(record)?)?,
            ("SOLID" | "TRACE", _) => {
                self.sketch.fill(pen, &[plotter.face(record)], FillRule::NonZero)?;
            }
            ("ATTDEF" | "VIEWPORT", _) => return Ok(()),
            (kind, _) => {
                self.left_out.add_entity(kind);
                return Ok(());
            }
        }
        self.flat_entities += 1;
        Ok(())
    }
}
