//! Packing the parts of a scene on build plates, or its drawings on sheets.

mod footprint;
mod options;
mod packing;
mod plates;

pub use options::Arrangement;
pub use plates::{by_plate, on_plates};

use std::collections::hash_map::Entry;
use std::mem::take;
use std::sync::Arc;

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;
use scadkit_model::scene::{Bounds, Drawing, Object, Part, Role, Scene, Shape, Transform};
use scadkit_model::{Diagnostic, Job};

use super::copies::share_copies;
use super::drawings;
use crate::values::Key;
use footprint::Footprint;
use plates::Grid;

/// A drawing, or one copy of an object.
#[derive(Clone, Copy)]
struct Item {
    footprint: Footprint,
    /// Its lowest Z.
    bottom: f64,
}

/// Drops each part and each copy of an object onto the bed, and packs them on as few plates as it
/// can. Parts may be turned about Z. The drawings of one sheet become one part.
pub fn arrange(scene: Scene, bed: &Arrangement, job: &Job) -> Result<Scene, Diagnostic> {
    bed.check()?;
    let mut scene = share_copies(scene, job)?;
    scene.parts.retain(|part| part.role == Role::Body);
    drawings::follow_contours(&mut scene);
    let is_flat = scene.objects.is_empty();
    if !is_flat && !scene.parts.is_empty() {
        return Err(Diagnostic::error("solids and drawings cannot be arranged together")
            .hint("give the drawings a height with `--extrude MM`"));
    }
    let mut items = Vec::new();
    for (part, drawing) in scene.drawings() {
        let points = drawing.points().map(|[x, y]| [x, y, 0.0]);
        items.push(Item::new(&part.name, points, bed, job)?);
    }
    for object in &mut scene.objects {
        recenter(object);
        items.extend(copies_of(object, bed, job)?);
    }

    let mut places = places(&items, bed, is_flat, job)?.into_iter();
    let mut sheets = Vec::<Vec<Drawing>>::new();
    for (part, (plate, transform)) in take(&mut scene.parts).into_iter().zip(&mut places) {
        if let Shape::Drawing(mut drawing) = part.shape {
            drawings::place(&mut drawing, transform);
            sheets.resize_with(sheets.len().max(plate + 1), Vec::new);
            sheets[plate].push(drawing);
        }
    }
    for (number, sheet) in (1..).zip(sheets) {
        let mut part = Part::new(format!("sheet {number}"), drawings::joined(sheet));
        part.plate = Some(number);
        scene.parts.push(part);
    }
    let placements = scene.objects.iter_mut().flat_map(|object| &mut object.placements);
    for (placement, (plate, transform)) in placements.zip(places) {
        placement.transform = placement.transform.then(transform);
        placement.plate = Some(plate as u32 + 1);
    }
    scene.metadata.bed = Some(bed.size);
    Ok(scene)
}

/// Moves the bodies to the origin. Formats with 32-bit floats would otherwise keep fewer digits of
/// a part that was drawn far away than it has on the bed.
fn recenter(object: &mut Object) {
    let bounds = object.bodies.iter().filter_map(|body| body.mesh.bounds()).reduce(Bounds::union);
    let Some(bounds) = bounds else { return };
    let base = DVec3::from(bounds.center()).with_z(bounds.min[2]);
    for body in &mut object.bodies {
        Transform::translation((-base).into()).apply(Arc::make_mut(&mut body.mesh));
    }
}

/// An item for each copy. It moves them all to the origin, so that those which are turned the same
/// way are measured once.
fn copies_of(object: &mut Object, bed: &Arrangement, job: &Job) -> Result<Vec<Item>, Diagnostic> {
    let (mut known, mut items) = (FxHashMap::default(), Vec::new());
    for placement in &mut object.placements {
        placement.transform.0[3] = [0.0; 3];
        let transform = placement.transform;
        items.push(match known.entry(Key::of(transform.0.map(|it| it.map(f64::to_bits)))) {
            Entry::Occupied(item) => *item.get(),
            Entry::Vacant(slot) => {
                let vertices = object.bodies.iter().flat_map(|body| &body.mesh.vertices);
                let points = vertices.map(|&point| transform.point(point));
                *slot.insert(Item::new(&object.name, points, bed, job)?)
            }
        });
    }
    Ok(items)
}

impl Item {
    /// Fails if it cannot fit on the bed.
    fn new(
        name: &str,
        points: impl Iterator<Item = [f64; 3]>,
        bed: &Arrangement,
        job: &Job,
    ) -> Result<Self, Diagnostic> {
        let (mut bottom, mut top) = (f64::INFINITY, f64::NEG_INFINITY);
        let shadow = points.map(|[x, y, z]| {
            (bottom, top) = (bottom.min(z), top.max(z));
            [x, y]
        });
        let footprint = Footprint::of(shadow.collect(), bed.size.into(), job.cancel)?;
        let size = (footprint.size.extend(top - bottom) * 1000.0).round() / 1000.0;
        let is_too_tall = bed.height.is_some_and(|height| size.z > height);
        if packing::fits(footprint.size, bed.size.into()) && !is_too_tall {
            return Ok(Self { footprint, bottom });
        }
        let part = if name.is_empty() { "a part".to_owned() } else { format!("`{name}`") };
        let DVec3 { x, y, z } = size;
        let size = if z > 0.0 { format!("{x} × {y} × {z}") } else { format!("{x} × {y}") };
        Err(Diagnostic::error(format!("{part} is {size} mm, and does not fit on {bed}"))
            .hint("if it has several pieces, `--parts separate` arranges each on its own"))
    }
}

/// The plate of each item, counted from 0, and the transform that puts it there. Solids stand in
/// the middle of their plate; drawings keep to a corner of their sheet, which leaves one offcut.
fn places(
    items: &[Item],
    &Arrangement { size, gap, .. }: &Arrangement,
    is_flat: bool,
    job: &Job,
) -> Result<Vec<(usize, Transform)>, Diagnostic> {
    // Each has a gap on two of its sides, which may hang over the edge.
    let (bed, sizes) = (DVec2::from(size), items.iter().map(|item| item.footprint.size + gap));
    let slots = packing::pack(&sizes.collect::<Vec<_>>(), bed + gap, job.cancel)?;
    let placed = || {
        slots.iter().zip(items).map(|(slot, &Item { footprint, bottom })| {
            (slot, if slot.is_sideways { footprint.sideways() } else { footprint }, bottom)
        })
    };
    let mut used = vec![DVec2::ZERO; slots.iter().map(|slot| slot.bin + 1).max().unwrap_or(0)];
    for (slot, footprint, _) in placed() {
        used[slot.bin] = used[slot.bin].max(slot.min + footprint.size);
    }
    let (grid, max_margin) = (Grid::new(bed, used.len()), if is_flat { gap } else { f64::MAX });
    let places = placed().map(|(slot, Footprint { turn, min, .. }, bottom)| {
        let margin = ((bed - used[slot.bin]) / 2.0).min(DVec2::splat(max_margin));
        let offset = (grid.origin(slot.bin) + margin + slot.min - min).extend(-bottom);
        let columns = [turn.extend(0.0), turn.perp().extend(0.0), DVec3::Z, offset];
        (slot.bin, Transform(columns.map(Into::into)))
    });
    Ok(places.collect())
}
