//! Preparing and changing scenes that were read from files.

use std::path::Path;

use scadkit_model::scene::{
    Bounds, Drawing, Layer, Mesh, Part, Polyline, Region, Ring, Scene, Shape, ShapeKind,
};
use scadkit_model::{Diagnostic, Dialect, Job};
use scadkit_shapes::{CrossSection, CuttingPlane, Side};

use super::{objects, parts};
use crate::limits::{is_in_range, out_of_range};
use crate::operations::colors::by_face_color;
use crate::operations::combine::combining;
use crate::operations::repair::{self, Subject};
use crate::values::{ColorLayer, Instance, Key, LayerStack, uncovered};

/// Repairs the scene that an importer read from `file`, so that it can be exported: meshes are welded and
/// repaired, negative bodies are cut out, height maps become solids, and regions lose what later
/// ones cover.
pub fn repair(mut scene: Scene, file: &Path, job: &Job) -> Result<Scene, Diagnostic> {
    for part in &mut scene.parts {
        job.cancel.check()?;
        match part.shape.kind_mut() {
            ShapeKind::Mesh(mesh) => {
                *mesh = repair::solid(std::mem::take(mesh), Subject::File(file), job)?
            }
            ShapeKind::Drawing(drawing) if !drawing.points().all(|point| is_in_range(&point)) => {
                job.diagnose(out_of_range(format_args!("the drawing in `{}`", file.display())));
                drawing.layers.clear();
            }
            ShapeKind::Drawing(drawing) => repair_drawing(drawing, job)?,
            ShapeKind::HeightMap(map) => part.shape = repair::relief(map, file, job)?.into(),
        }
    }
    scene.parts.retain(|part| match part.shape.kind() {
        ShapeKind::Mesh(mesh) => !mesh.triangles.is_empty(),
        ShapeKind::Drawing(drawing) => drawing.points().next().is_some(),
        ShapeKind::HeightMap(_) => true,
    });
    objects::repair(&mut scene.objects, file, job)?;
    Ok(scene)
}

fn repair_drawing(drawing: &mut Drawing, job: &Job) -> Result<(), Diagnostic> {
    let visible = |layer: &Layer| LayerStack::of_regions(&layer.regions, job)?.visible(job);
    let by_layer: Vec<Vec<ColorLayer>> =
        drawing.layers.iter().map(visible).collect::<Result<_, _>>()?;
    let all = by_layer.concat();
    let mut uncovered = if by_layer.len() > 1 { uncovered(&all, job)? } else { all }.into_iter();
    for (layer, layers) in drawing.layers.iter_mut().zip(by_layer) {
        let layers = uncovered.by_ref().take(layers.len());
        layer.regions =
            layers.filter(|layer| !layer.cross_section.is_empty()).map(Region::from).collect();
    }
    Ok(())
}

/// Makes each drawing a solid of `height` that stands on the XY plane, in the drawing's colours.
/// Closed paths cut holes; open ones are dropped with a warning.
pub fn extrude(scene: Scene, height: f64, job: &Job) -> Result<Scene, Diagnostic> {
    extrude_with(scene, height, job, |_| Ok(None))
}

/// Like [`extrude`], but a drawing becomes the mesh that `preferred` makes of it, if any.
pub fn extrude_with(
    mut scene: Scene,
    height: f64,
    job: &Job,
    preferred: impl Fn(&Drawing) -> Result<Option<Mesh>, Diagnostic>,
) -> Result<Scene, Diagnostic> {
    if !(height > 0.0 && height.is_finite()) {
        return Err(Diagnostic::error(format!(
            "cannot extrude by {height}: the height must be above 0"
        )));
    } else if !is_in_range([&height]) {
        return Err(Diagnostic::error(format!("cannot extrude by {height:e}: that is too high")));
    }
    let mut parts = Vec::new();
    for part in std::mem::take(&mut scene.parts) {
        let Shape::Drawing(drawing) = &part.shape else {
            parts.push(part);
            continue;
        };
        let open = drawing.paths().filter(|path| !is_closed(path)).count();
        if open > 0 {
            let paths = if open == 1 {
                "open path encloses nothing and is"
            } else {
                "open paths enclose nothing and are"
            };
            job.diagnose(Diagnostic::warning(format!("{open} {paths} not extruded")));
        }
        if let Some(mesh) = preferred(drawing)? {
            parts.push(Part::new(part.name, mesh));
            continue;
        }
        let stack = without_cracks(cut_out(drawing, job)?, job)?;
        let prism = |(at, ColorLayer { color, cross_section })| {
            Instance::of_prism(Key::of(at), cross_section, [0.0, height]).painted(color)
        };
        let prisms = stack.into_layers().into_iter().enumerate().map(prism).collect();
        let solid = combining(job, |combiner| combiner.unite(prisms))?;
        parts.extend(parts::part(part.name, solid.into(), job)?);
    }
    scene.parts = parts;
    Ok(scene)
}

/// The regions that [`extrude`] gives a height, the later on top.
pub fn material(drawing: &Drawing, job: &Job) -> Result<Vec<Region>, Diagnostic> {
    let stack = without_cracks(cut_out(drawing, job)?, job)?;
    Ok(stack.into_layers().into_iter().map(Into::into).collect())
}

fn is_closed(path: &Polyline) -> bool {
    path.points.len() > 3 && path.points.first() == path.points.last()
}

/// The material that remains when `drawing` is cut along its closed paths. One that runs clockwise is a hole;
/// one that runs the other way is a plate below all regions.
pub(super) fn cut_out(drawing: &Drawing, job: &Job) -> Result<LayerStack, Diagnostic> {
    let regions = LayerStack::of_regions(drawing.regions(), job)?;
    let closed = || drawing.paths().filter(|path| is_closed(path));
    let (Some(first), Some(Bounds { min, max })) = (closed().next(), drawing.bounds()) else {
        return Ok(regions);
    };
    let mut rings: Vec<Ring> = closed().map(|path| path.points[1..].to_vec()).collect();
    let plate = ColorLayer {
        color: first.color,
        cross_section: CrossSection::from_oriented_rings(&rings, job)?,
    };
    // Within one more ring around everything, only the holes have no positive winding number.
    let ([left, bottom, _], [right, top, _]) = (min.map(|at| at - 1.0), max.map(|at| at + 1.0));
    rings.push(vec![[left, bottom], [right, bottom], [right, top], [left, top]]);
    let material = CrossSection::from_oriented_rings(&rings, job)?;
    LayerStack::of_layers([plate].into_iter().chain(regions.into_layers()), job)?
        .map(job, |cross_section| CrossSection::intersection([cross_section, &material], job))
}

/// Regions that were cut to fit each other do so only within rounding. With the whole outline
/// below them, no crack is left between them.
fn without_cracks(stack: LayerStack, job: &Job) -> Result<LayerStack, Diagnostic> {
    let [lowest, _, ..] = stack.layers() else { return Ok(stack) };
    let below = ColorLayer { color: lowest.color, cross_section: stack.outline(job)? };
    LayerStack::of_layers([below].into_iter().chain(stack.into_layers().into_iter().skip(1)), job)
}

/// The projection of all solids on the XY plane, as one drawing.
pub fn project(scene: Scene, job: &Job) -> Result<Scene, Diagnostic> {
    to_drawing(scene, job, |mesh| scadkit_shapes::project(mesh, job))
}

/// The cross-section of all solids at the height `z`, as one drawing. Where a face lies at that
/// height it is the cross-section just above, or just below if nothing is above.
pub fn slice(mut scene: Scene, z: f64, job: &Job) -> Result<Scene, Diagnostic> {
    objects::explode(&mut scene);
    // Most mesh files hold 32-bit numbers.
    let error = z.abs() * f64::from(f32::EPSILON);
    let plane = |mesh: &Mesh| CuttingPlane::new(mesh, z, error);
    let is_top = !scene.meshes().any(|(_, mesh)| plane(mesh).is_under(mesh));
    let side = match job.dialect {
        Dialect::Release2021 => Side::Both,
        _ if is_top => Side::Below,
        _ => Side::Above,
    };
    to_drawing(scene, job, |mesh| scadkit_shapes::slice(mesh, plane(mesh), side, job))
}

fn to_drawing(
    mut scene: Scene,
    job: &Job,
    flatten_mesh: impl Fn(&Mesh) -> Result<CrossSection, Diagnostic>,
) -> Result<Scene, Diagnostic> {
    objects::explode(&mut scene);
    let mut layers = Vec::new();
    for (_, mesh) in scene.meshes() {
        job.cancel.check()?;
        let color =
            mesh.color(0).filter(|&first| mesh.colors.iter().all(|&color| color == Some(first)));
        layers.push(ColorLayer { color, cross_section: flatten_mesh(mesh)? });
    }
    scene.parts.retain(|part| !matches!(part.shape, Shape::Mesh(_)));
    scene.parts.extend(parts::part(
        String::new(),
        LayerStack::of_layers(layers, job)?.into(),
        job,
    )?);
    scene.metadata.assembly = false;
    Ok(scene)
}

/// Makes a part of each colour, without overlaps: the later colour keeps the space.
pub fn split_by_color(mut scene: Scene, job: &Job) -> Result<Scene, Diagnostic> {
    let (mut layers, mut bodies) = (Vec::new(), Vec::new());
    for (_, drawing) in scene.drawings() {
        layers.extend(cut_out(drawing, job)?.into_layers());
    }
    let drawings = parts::drawings_by_color(&LayerStack::of_layers(layers, job)?, job)?;
    for solid in take_solids(&mut scene, job)? {
        bodies.extend(by_face_color(solid, job)?);
    }
    scene.parts = combining(job, |combiner| parts::bodies_by_color(bodies, combiner))?;
    scene.parts.extend(drawings);
    scene.metadata.assembly = true;
    Ok(scene)
}

/// Unites all solids into one part, and all drawings into one.
pub fn merge(mut scene: Scene, job: &Job) -> Result<Scene, Diagnostic> {
    objects::explode(&mut scene);
    scene.metadata.assembly = false;
    if scene.parts.len() <= 1 {
        return Ok(scene);
    }
    let mut drawing =
        Drawing::new(scene.drawings().flat_map(|(_, drawing)| drawing.layers.clone()));
    repair_drawing(&mut drawing, job)?;
    let solids = take_solids(&mut scene, job)?;
    let solid = combining(job, |combiner| combiner.unite(solids))?;
    scene.parts.extend(parts::part(String::new(), solid.into(), job)?);
    scene.parts.extend((!drawing.layers.is_empty()).then(|| Part::new("", drawing)));
    Ok(scene)
}

/// Removes all parts and objects, and returns the solids among them. Drawings are the caller's job.
fn take_solids(scene: &mut Scene, job: &Job) -> Result<Vec<Instance>, Diagnostic> {
    objects::explode(scene);
    let mut solids = Vec::new();
    for (at, part) in std::mem::take(&mut scene.parts).into_iter().enumerate() {
        let mesh = match part.shape.into_kind() {
            ShapeKind::Mesh(mesh) => mesh,
            ShapeKind::HeightMap(map) => {
                scadkit_mesh::height_map_solid(&map, job.limits, job.cancel)?
            }
            ShapeKind::Drawing(_) => continue,
        };
        solids.push(Instance::of_mesh(Key::of(at), mesh));
    }
    Ok(solids)
}
