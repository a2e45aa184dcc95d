//! The nodes without children: primitives, text and files.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use glam::{DAffine2, DAffine3, DVec2, DVec3};
use rustc_hash::FxHashMap;
use scadkit_model::format::Ability;
use scadkit_model::node::{Import, Op};
use scadkit_model::scene::{self, FillRule, Mesh, Region};
use scadkit_model::text::Text;
use scadkit_model::{Diagnostic, Job, Limit, Severity};
use scadkit_shapes::{CrossSection, span};

use super::Step;
use super::gather::identity;
use crate::limits::{is_in_range, out_of_range};
use crate::operations::repair::{self, Subject};
use crate::values::{Instance, Key, LayerStack, Shape, TRIANGLE_BYTES};

impl Step<'_> {
    pub(super) fn leaf(&mut self) -> Result<Shape, Diagnostic> {
        let (key, job) = (self.key, self.job);
        let solid = |mesh| Shape::from(Instance::of_mesh(key, mesh));
        let prism =
            |cross_section, heights| Shape::from(Instance::of_prism(key, cross_section, heights));
        let flat = |cross_section| Shape::from(LayerStack::new(cross_section, None));
        Ok(match *self.node.op() {
            Op::Cube { size: [x, y, z], center } => {
                prism(scadkit_shapes::square([x, y], center), span(z, center))
            }
            Op::Cylinder { height, radii: [lower, upper], center, facets } if lower == upper => {
                prism(scadkit_shapes::circle(lower, facets, job)?, span(height, center))
            }
            Op::Cylinder { height, radii, center, facets } => {
                solid(scadkit_shapes::cylinder(height, radii, center, facets, job)?)
            }
            Op::Sphere { radius, facets } => solid(scadkit_shapes::sphere(radius, facets, job)?),
            Op::Polyhedron { ref points, ref faces } => {
                let mesh = scadkit_shapes::polyhedron(points, faces, job)?;
                solid(self.watched(|job| repair::solid(mesh, Subject::Polyhedron, job))?)
            }
            Op::Square { size, center } => flat(scadkit_shapes::square(size, center)),
            Op::Circle { radius, facets } => flat(scadkit_shapes::circle(radius, facets, job)?),
            Op::Polygon { ref points, ref paths } => {
                if !is_in_range(points.as_flattened()) {
                    return Ok(self.leave_out("this polygon"));
                }
                flat(scadkit_shapes::polygon(points, paths, job)?)
            }
            Op::Text(ref text) => flat(self.watched(|job| lettering(text, job))?),
            Op::Import(ref import) => self.file(import, None)?,
            Op::Surface(ref import) => self.file(import, Some(Ability::HeightMaps))?,
            _ => Shape::Nothing,
        })
    }

    /// Nothing, in place of a `subject` that is out of range.
    pub(super) fn leave_out(&mut self, subject: &str) -> Shape {
        self.diagnose(out_of_range(subject));
        Shape::Nothing
    }

    /// Runs `work` with a job whose messages and files become effects of this node.
    fn watched<T>(&mut self, work: impl FnOnce(&Job) -> T) -> T {
        let (result, effects) = self.planner.inputs.watch(self.job, work);
        effects.into_iter().for_each(|effect| self.effects.add(identity(self.node), effect));
        result
    }

    fn file(&mut self, import: &Import, needed: Option<Ability>) -> Result<Shape, Diagnostic> {
        let scene = match self.watched(|job| job.formats.import_for_model(import, needed, job)) {
            Ok(scene) => scene,
            Err(error) => {
                self.job.cancel.check()?;
                self.diagnose(error.with_severity(Severity::Omission));
                return Ok(Shape::Nothing);
            }
        };
        let (mut solids, mut regions) = (Vec::new(), Vec::new());
        for (at, part) in scene.parts.into_iter().enumerate() {
            let mesh: Mesh = match part.shape.into_kind() {
                scene::ShapeKind::Mesh(mesh) => {
                    self.watched(|job| repair::solid(mesh, Subject::File(&import.path), job))?
                }
                scene::ShapeKind::HeightMap(map) => {
                    self.watched(|job| repair::relief(&map, &import.path, job))?
                }
                scene::ShapeKind::Drawing(drawing) => {
                    if !drawing.points().all(|point| is_in_range(&point)) {
                        return Ok(self.leave_out("this drawing"));
                    }
                    regions.extend(drawing.layers.into_iter().flat_map(|layer| layer.regions));
                    continue;
                }
            };
            solids.push(Instance::of_mesh(Key::of((self.content_key(), at)), mesh));
        }
        if solids.is_empty() {
            return Ok(imported_stack(regions, import.center, self.job)?.into());
        }
        let solid = self.combiner.unite(solids)?;
        let mut center = if import.center { solid.bounds().center().into() } else { DVec3::ZERO };
        if needed.is_some() {
            center.z = 0.0;
        }
        Ok(solid.moved(DAffine3::from_translation(-center)).into())
    }
}

/// What a round primitive will take, so that many large ones are refused before any is built. Zero
/// for other nodes, and for one that is refused on its own.
pub(super) fn expected_bytes(op: &Op, job: &Job) -> u64 {
    let (segments, triangles_each) = match *op {
        Op::Circle { radius, facets } => (facets.in_circle(radius), 1),
        Op::Cylinder { radii: [low, high], facets, .. } => (facets.in_circle(low.max(high)), 2),
        Op::Sphere { radius, facets } => (facets.in_circle(radius), facets.in_circle(radius)),
        _ => return 0,
    };
    let triangles = segments.saturating_mul(triangles_each);
    let is_allowed = segments <= job.limits.get(Limit::Fragments)
        && triangles <= job.limits.get(Limit::Triangles);
    if is_allowed { triangles.min(u32::MAX.into()) * TRIANGLE_BYTES as u64 } else { 0 }
}

/// A drawing in a model has no colours of its own: it takes those of the model.
fn imported_stack(
    mut regions: Vec<Region>,
    center: bool,
    job: &Job,
) -> Result<LayerStack, Diagnostic> {
    regions.iter_mut().for_each(|region| region.color = None);
    let stack = LayerStack::of_regions(&regions, job)?;
    match stack.bounds() {
        Some(bounds) if center => {
            let [x, y, _] = bounds.center();
            stack.placed(DAffine2::from_translation(-DVec2::new(x, y)), None, job)
        }
        _ => Ok(stack),
    }
}

fn lettering(text: &Text, job: &Job) -> Result<CrossSection, Diagnostic> {
    let glyphs = job.fonts.glyphs(text, job)?;
    let points = glyphs.iter().flat_map(|glyph| glyph.outline.iter()).map(|ring| ring.len() as u64);
    job.limits.check(Limit::Triangles, points.sum())?;
    let (mut filled, mut letters) = (FxHashMap::default(), Vec::with_capacity(glyphs.len()));
    for glyph in &glyphs {
        let letter = match filled.entry(Arc::as_ptr(&glyph.outline)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                if !is_in_range(glyph.outline.iter().flat_map(|ring| ring.as_flattened())) {
                    job.diagnose(out_of_range("this text"));
                    return Ok(CrossSection::default());
                }
                new.insert(CrossSection::from_rings(&glyph.outline, FillRule::NonZero, job)?)
            }
        };
        letters.push(letter.translated(glyph.position));
    }
    CrossSection::union(&letters, job)
}
