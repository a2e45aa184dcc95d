//! Where the plates of a scene lie, and moving parts onto and off them.

use std::mem::take;

use glam::DVec2;
use rustc_hash::FxHashMap;
use scadkit_model::scene::{Bounds, Object, Part, Role, Scene, Shape, Transform};
use scadkit_model::{Diagnostic, Job};

use crate::scene::copies::share_copies;
use crate::scene::{drawings, objects};

/// The distance from one plate to the next, as a share of their size.
const PITCH: f64 = 1.2;

/// The bed of most Bambu Lab printers, which MakerWorld's models are made for.
const DEFAULT_BED: f64 = 256.0;

/// The square grid in which Bambu Studio and Orca show plates: from left to right, and then towards
/// the front. They find an object's plate by its place.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    bed: DVec2,
    columns: usize,
}

impl Grid {
    pub fn new(bed: DVec2, plates: usize) -> Self {
        Self { bed, columns: (plates as f64).sqrt().ceil().max(1.0) as usize }
    }

    /// The front left corner of a plate, counted from 0.
    pub fn origin(self, plate: usize) -> DVec2 {
        let (column, row) = (plate % self.columns, plate / self.columns);
        DVec2::new(column as f64, -(row as f64)) * self.bed * PITCH
    }
}

/// One scene in which each of `scenes` stands, as it is, in the middle of a plate of its own.
pub fn on_plates(mut scenes: Vec<Scene>, job: &Job) -> Result<Scene, Diagnostic> {
    for scene in &mut scenes {
        scene.parts.retain(|part| part.role == Role::Body);
        objects::from_parts(scene);
    }
    let plates: Vec<(Bounds, Scene)> =
        scenes.into_iter().filter_map(|scene| Some((scene.bounds()?, scene))).collect();
    let sizes = plates.iter().map(|(bounds, _)| DVec2::from_slice(&bounds.size()));
    let bed = sizes.fold(DVec2::splat(DEFAULT_BED), DVec2::max).ceil();
    let (grid, mut all) = (Grid::new(bed, plates.len()), Scene::default());
    for (at, (bounds, mut scene)) in plates.into_iter().enumerate() {
        let offset = grid.origin(at) + bed / 2.0 - DVec2::from_slice(&bounds.center());
        shift(&mut scene, offset.extend(-bounds.min[2]).into(), Some(at as u32 + 1));
        all.parts.append(&mut scene.parts);
        all.objects.append(&mut scene.objects);
        all.metadata = scene.metadata;
    }
    all.metadata.bed = Some(bed.into());
    share_copies(all, job)
}

/// A scene for each plate of one that was laid out on a bed, with its corner at the origin.
pub fn by_plate(mut scene: Scene) -> Vec<Scene> {
    let Some(bed) = scene.metadata.bed.take() else { return vec![scene] };
    let (parts, objects) = (take(&mut scene.parts), take(&mut scene.objects));
    let index = |plate: Option<u32>| plate.unwrap_or(1) as usize - 1;
    let mut plates = vec![scene; plate_count(&parts, &objects)];
    for part in parts {
        plates[index(part.plate)].parts.push(part);
    }
    for mut object in objects {
        let mut copies = FxHashMap::<_, Vec<_>>::default();
        for placement in take(&mut object.placements) {
            copies.entry(index(placement.plate)).or_default().push(placement);
        }
        for (plate, placements) in copies {
            object.placements = placements;
            plates[plate].objects.push(object.clone());
        }
    }
    let grid = Grid::new(bed.into(), plates.len());
    for (at, plate) in plates.iter_mut().enumerate() {
        shift(plate, (-grid.origin(at)).extend(0.0).into(), None);
    }
    plates
}

fn plate_count(parts: &[Part], objects: &[Object]) -> usize {
    let of_objects = objects.iter().flat_map(|it| &it.placements).map(|it| it.plate);
    parts.iter().map(|part| part.plate).chain(of_objects).flatten().max().unwrap_or(1) as usize
}

/// Moves a scene whose solids are all objects.
fn shift(scene: &mut Scene, offset: [f64; 3], plate: Option<u32>) {
    let transform = Transform::translation(offset);
    for part in &mut scene.parts {
        if let Shape::Drawing(drawing) = &mut part.shape {
            drawings::place(drawing, transform);
        }
        part.plate = plate;
    }
    for placement in scene.objects.iter_mut().flat_map(|object| &mut object.placements) {
        (placement.transform, placement.plate) = (placement.transform.then(transform), plate);
    }
}
