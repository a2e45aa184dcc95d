//! What each operation of the language does with its children.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use scadkit_model::node::{LinearExtrude, Op};
use scadkit_model::scene::Color;
use scadkit_model::{Diagnostic, Severity};
use scadkit_shapes::{CrossSection, span};

use super::gather::{Operand, Repeats, is_union};
use super::{Step, chain, dimension_of};
use crate::limits::{is_in_range, out_of_range};
use crate::operations::minkowski;
use crate::values::{
    ColorLayer, Dimension, Instance, Key, LayerStack, Placement, Shape, TRIANGLE_BYTES,
};

impl Step<'_> {
    pub(super) fn run(&mut self) -> Result<Shape, Diagnostic> {
        let job = self.job;
        match *self.node.op() {
            ref op if is_union(op) => self.union(None),
            Op::Background => Ok(Shape::Nothing),
            Op::Transform(_) => {
                self.diagnose(Diagnostic::warning(
                    "this transform is not finite, so its children are left out",
                ));
                Ok(Shape::Nothing)
            }
            Op::Difference => self.difference(),
            Op::Intersection => self.intersection(),
            Op::Hull => self.hull(),
            Op::Minkowski => self.minkowski(),
            Op::Resize { .. } => {
                let (shape, placement) = self.resizing()?;
                self.place_one(&shape, &placement)
            }
            Op::Fill => {
                let stack = self.stack()?;
                Ok(stack.reshaped(stack.outline(job)?.filled(job)?, job)?.into())
            }
            Op::Offset { delta, .. } if delta > 0.0 && !is_in_range([&delta]) => {
                Ok(self.leave_out("this offset"))
            }
            Op::Offset { delta, corners } => {
                let stack = self.stack()?;
                Ok(stack.reshaped(stack.outline(job)?.offset(delta, corners, job)?, job)?.into())
            }
            Op::Projection { cut } => self.projection(cut),
            Op::LinearExtrude(_) | Op::RotateExtrude { .. } | Op::Roof { .. } => {
                let pieces = self.extrusions()?;
                Ok(if pieces.is_empty() {
                    Shape::Nothing
                } else {
                    self.combiner.unite(pieces)?.into()
                })
            }
            _ => self.leaf(),
        }
    }

    fn union(&mut self, wanted: Option<Dimension>) -> Result<Shape, Diagnostic> {
        let pieces = self.pieces(&self.children(), Repeats::Share, wanted)?;
        Ok(match dimension_of(&pieces) {
            None => Shape::Nothing,
            Some(Dimension::Flat) => LayerStack::of_layers(layers(pieces), self.job)?.into(),
            Some(Dimension::Solid) => self.combiner.unite(solids(pieces))?.into(),
        })
    }

    fn stack(&mut self) -> Result<LayerStack, Diagnostic> {
        Ok(self.union(Some(Dimension::Flat))?.into_stack())
    }

    /// The children, each on its own and all of one dimension.
    pub(super) fn operands(&mut self) -> Result<Vec<Shape>, Diagnostic> {
        let mut shapes = self.build(&self.children())?;
        self.leave_out_strays(&mut shapes, None);
        Ok(shapes)
    }

    /// The first of `children`, and pieces that make up the others.
    pub(super) fn base_and_cutters(
        &mut self,
        children: &[Operand],
    ) -> Result<(Shape, Vec<Shape>), Diagnostic> {
        let Some((first, others)) = children.split_first() else { return Ok(Default::default()) };
        let mut operands = vec![*first];
        operands.extend(super::gather(others, Repeats::Share));
        let mut shapes = self.build(&operands)?;
        let dimension = dimension_of(&shapes);
        if shapes.iter().any(|shape| shape.dimension().is_some() && shape.dimension() != dimension)
        {
            shapes = self.operands()?;
        }
        Ok((shapes.remove(0), shapes))
    }

    fn difference(&mut self) -> Result<Shape, Diagnostic> {
        let (base, cutters) = self.base_and_cutters(&chain::flattened(self.children()))?;
        Ok(match base {
            Shape::Nothing => Shape::Nothing,
            Shape::Flat(stack) => {
                let cutters = layers(cutters);
                let cut = |cross_section: &CrossSection| {
                    cross_section
                        .difference(cutters.iter().map(|layer| &layer.cross_section), self.job)
                };
                stack.map(self.job, cut)?.into()
            }
            Shape::Solid(base) => self.combiner.subtract(base, solids(cutters))?.into(),
        })
    }

    fn intersection(&mut self) -> Result<Shape, Diagnostic> {
        let (shapes, job) = (self.operands()?, self.job);
        Ok(match dimension_of(&shapes) {
            None => Shape::Nothing,
            Some(Dimension::Flat) => {
                let stacks: Vec<LayerStack> = shapes.into_iter().map(Shape::into_stack).collect();
                let painted =
                    stacks.iter().position(|stack| stack.first_color().is_some()).unwrap_or(0);
                let others = stacks.iter().enumerate().filter(|&(at, _)| at != painted);
                let others: Vec<CrossSection> =
                    others.map(|(_, stack)| stack.outline(job)).collect::<Result<_, _>>()?;
                stacks[painted]
                    .map(job, |cross_section| {
                        CrossSection::intersection([cross_section].into_iter().chain(&others), job)
                    })?
                    .into()
            }
            Some(Dimension::Solid) => self.combiner.intersect(solids(shapes))?.into(),
        })
    }

    fn hull(&mut self) -> Result<Shape, Diagnostic> {
        let pieces = self.hull_pieces()?;
        Ok(match dimension_of(&pieces) {
            None => Shape::Nothing,
            Some(Dimension::Flat) => {
                let layers = layers(pieces);
                let points = layers.iter().flat_map(|layer| layer.cross_section.points());
                let hull = CrossSection::try_hull_of(points, self.job.cancel)?;
                LayerStack::new(hull, layers.iter().find_map(|layer| layer.color)).into()
            }
            Some(Dimension::Solid) => self.combiner.hull(solids(pieces))?.into(),
        })
    }

    /// Libraries hand a hull bare points as a polyhedron with arbitrary faces, so a polyhedron is
    /// not made solid here.
    fn hull_pieces(&mut self) -> Result<Vec<Shape>, Diagnostic> {
        let operands = super::gather(&self.children(), Repeats::Flatten);
        let is_polyhedron = |operand: &&Operand| matches!(operand.node.op(), Op::Polyhedron { .. });
        if !operands.iter().any(|operand| is_polyhedron(&operand)) {
            return self.pieces(&self.children(), Repeats::Flatten, None);
        }
        let others: Vec<_> = operands.iter().filter(|it| !is_polyhedron(it)).copied().collect();
        let (mut built, mut known) = (self.build(&others)?.into_iter(), FxHashMap::default());
        let mut pieces = Vec::with_capacity(operands.len());
        for Operand { node, placement } in &operands {
            let Op::Polyhedron { points, faces } = node.op() else {
                pieces.extend(built.next());
                continue;
            };
            let corners = match known.entry(node.digest()) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let mesh = scadkit_shapes::polyhedron(points, faces, self.job)?;
                    let key = Key::of(("corners", node.digest()));
                    new.insert(Shape::from(Instance::of_mesh(key, scadkit_mesh::weld(mesh))))
                }
            };
            pieces.push(self.place_one(corners, placement)?);
        }
        self.leave_out_strays(&mut pieces, None);
        Ok(pieces)
    }

    /// An empty child empties a flat sum, but is passed over in a solid one.
    fn minkowski(&mut self) -> Result<Shape, Diagnostic> {
        let (shapes, job) = (self.operands()?, self.job);
        Ok(match dimension_of(&shapes) {
            None => Shape::Nothing,
            Some(Dimension::Flat) => {
                let stacks: Vec<LayerStack> = shapes.into_iter().map(Shape::into_stack).collect();
                let add = |sum: CrossSection, stack: &LayerStack| {
                    sum.minkowski(&stack.outline(job)?, job)
                };
                let sum = stacks[1..].iter().try_fold(stacks[0].outline(job)?, add)?;
                LayerStack::new(sum, stacks.iter().find_map(LayerStack::first_color)).into()
            }
            Some(Dimension::Solid) => {
                let mut terms = solids(shapes);
                terms.retain(|term| !term.is_empty());
                let color = terms.iter().find_map(Instance::first_color);
                // The sum of terms that were scaled flat may be flat too, and would be lost.
                terms.sort_by_key(|term| !term.has_volume());
                let add = |sum: Result<Instance, _>, term: Result<Instance, _>| {
                    let (sum, term) = (sum?, term?);
                    let mesh = minkowski::sum(&sum.mesh(), &term.mesh(), job)?;
                    Ok::<_, Diagnostic>(
                        Instance::of_mesh(Key::of(("minkowski", sum, term)), mesh).painted(color),
                    )
                };
                terms.into_iter().map(Ok).reduce(add).transpose()?.unwrap_or_default().into()
            }
        })
    }

    /// The children of a `resize()`, and the scaling that it gives them.
    pub(super) fn resizing(&mut self) -> Result<(Shape, Placement), Diagnostic> {
        let shape = self.union(None)?;
        let (bounds, axes) = match &shape {
            Shape::Flat(stack) => (stack.bounds(), 2),
            Shape::Solid(solid) if !solid.is_empty() => (Some(solid.bounds()), 3),
            _ => (None, 0),
        };
        let (Some(bounds), Op::Resize { size, auto }) = (bounds, self.node.op()) else {
            return Ok((shape, Placement::default()));
        };
        Ok((shape, Placement::resizing(bounds, &size[..axes], *auto)))
    }

    /// The extrusion of each layer of the children.
    pub(super) fn extrusions(&mut self) -> Result<Vec<Instance>, Diagnostic> {
        let stack = self.stack()?;
        let op = with_resolved_facets(self.node.op(), &stack);
        // The height of a roof depends on the whole outline, so it is not built colour by colour.
        let layers = match op {
            Op::Roof { .. } => {
                vec![ColorLayer {
                    color: stack.first_color(),
                    cross_section: stack.outline(self.job)?,
                }]
            }
            _ => stack.into_layers(),
        };
        let extrude =
            |(at, ColorLayer { color, cross_section })| self.extrude(&op, at, cross_section, color);
        layers.into_iter().enumerate().map(extrude).collect()
    }

    fn extrude(
        &mut self,
        op: &Op,
        layer: usize,
        cross_section: CrossSection,
        color: Option<Color>,
    ) -> Result<Instance, Diagnostic> {
        let key = Key::of((self.content_key(), layer));
        let mesh = match op {
            Op::LinearExtrude(how) if !is_in_range(how.vector.iter().chain(&how.scale)) => {
                Err(out_of_range("this extrusion"))
            }
            Op::LinearExtrude(how) => match straight_heights(how) {
                Some(heights) => {
                    return Instance::of_prism(key, cross_section, heights)
                        .painted(color)
                        .prepared(self.job);
                }
                None => scadkit_shapes::linear_extrude(&cross_section, how, self.job),
            },
            &Op::RotateExtrude { angle, start, facets, .. } => {
                scadkit_shapes::rotate_extrude(&cross_section, angle, start, facets, self.job)
            }
            &Op::Roof { method, facets, .. } => {
                scadkit_shapes::roof(&cross_section, method, facets, self.job)
            }
            _ => Ok(Default::default()),
        };
        match mesh {
            Err(omission) if omission.severity() == Severity::Omission => {
                self.diagnose(omission);
                Ok(Instance::default())
            }
            mesh => {
                let solid = Instance::of_mesh(key, mesh?).painted(color);
                self.hold(TRIANGLE_BYTES * solid.solid.triangle_count())?;
                Ok(self.place_one(&solid.into(), &Placement::default())?.into_solid())
            }
        }
    }
}

/// `op` with the facets that depend on the size of the whole profile, which all layers must share.
fn with_resolved_facets(op: &Op, stack: &LayerStack) -> Op {
    let reach = |distance: fn([f64; 2]) -> f64| {
        stack
            .layers()
            .iter()
            .flat_map(|layer| layer.cross_section.points())
            .map(distance)
            .fold(0.0, f64::max)
    };
    let mut op = op.clone();
    match &mut op {
        Op::RotateExtrude { facets, max_error, .. } => {
            let radius = reach(|[x, _]| x.abs());
            facets.count = facets.within(*max_error, radius).in_circle(radius) as f64;
        }
        Op::LinearExtrude(how) if how.twist != 0.0 => {
            let growth = how.scale[0].max(how.scale[1]).max(1.0);
            how.facets = how.facets.within(how.max_error, growth * reach(|[x, y]| x.hypot(y)));
        }
        Op::Roof { facets, max_error, .. } => {
            // No cone is wider than half the shorter side. Its triangles span two facets each.
            let [width, depth, _] = stack.bounds().map_or([0.0; 3], |bounds| bounds.size());
            *facets = facets.within(*max_error, 2.0 * width.min(depth));
        }
        _ => {}
    }
    op
}

/// The bottom and top of an extrusion that is a plain prism.
pub(crate) fn straight_heights(how: &LinearExtrude) -> Option<[f64; 2]> {
    let LinearExtrude { vector: [x, y, height], center, twist, scale, .. } = *how;
    (x == 0.0 && y == 0.0 && twist == 0.0 && scale == [1.0; 2]).then(|| span(height, center))
}

pub(super) fn solids(shapes: Vec<Shape>) -> Vec<Instance> {
    shapes.into_iter().map(Shape::into_solid).collect()
}

fn layers(shapes: Vec<Shape>) -> Vec<ColorLayer> {
    shapes.into_iter().flat_map(|shape| shape.into_stack().into_layers()).collect()
}
