//! What each shape and operation of the language is with true surfaces.

use std::sync::Arc;

use glam::{DAffine3, DMat3};
use rustc_hash::FxHashSet;
use scadkit_geometry::Settings;
use scadkit_model::node::{Corners, Matrix, Node, Op};
use scadkit_model::scene::{Color, Contour, Mesh, Transform};
use scadkit_model::{Diagnostic, Facets};

use super::hull::{self, Convex};
use super::profile::Profile;
use super::{Builder, Piece, segments, sweeps};

/// A hull of more shapes or triangles than this stays faceted.
const MAX_OPERANDS: usize = 100_000;
const MAX_TRIANGLES: usize = 2_000_000;

/// Pieces with their colours, the later on top.
type Layers = Vec<(Option<Color>, Piece)>;

impl Builder<'_> {
    /// Empty if `node` has no true surfaces.
    pub(super) fn pieces(&self, node: &Node) -> Result<Layers, Diagnostic> {
        let is_round = |facets| self.outliner.roundness.is_round(facets);
        let is_size = |length: f64| length > 0.0 && length.is_finite();
        let own = |facets: Facets, radius| segments::at_least(facets.in_circle(radius), radius);
        Ok(match *node.op() {
            Op::Sphere { radius, facets } if is_round(facets) && is_size(radius) => {
                vec![(None, sweeps::sphere(radius, own(facets, radius)))]
            }
            Op::Cylinder { height, radii: radii @ [low, high], center, facets }
                if is_round(facets) && is_size(height) && is_size(low + high) =>
            {
                vec![(None, sweeps::cylinder(height, radii, center, own(facets, low.max(high))))]
            }
            Op::LinearExtrude(ref how) if sweeps::keeps_circles(how) => {
                let (layers, segments) = self.profiles(node)?;
                let extrude = |(color, profile): &(_, Profile)| {
                    Some((*color, sweeps::extruded(profile, how, segments)?))
                };
                layers.iter().map(extrude).collect::<Option<_>>().unwrap_or_default()
            }
            Op::RotateExtrude { angle, start, facets, max_error }
                if is_round(facets) && (angle + start).is_finite() =>
            {
                let (layers, _) = self.profiles(node)?;
                let points = layers.iter().flat_map(|it| it.1.sides()).flat_map(|it| &it.points);
                let radius = points.fold(0.0, |radius: f64, point| radius.max(point.x.abs()));
                let segments = own(facets.within(max_error, radius), radius);
                let revolve = |(color, profile): &(_, Profile)| {
                    (*color, sweeps::revolved(profile, angle, start, segments))
                };
                layers.iter().map(revolve).collect()
            }
            Op::Hull => Vec::from_iter(self.hull(node)?),
            Op::Minkowski => Vec::from_iter(self.minkowski(node)?),
            _ => Vec::new(),
        })
    }

    /// The 2D children of `node`, and the most segments that a circle of them has.
    fn profiles(&self, node: &Node) -> Result<(Vec<(Option<Color>, Profile)>, u32), Diagnostic> {
        let mut all_facets = Vec::new();
        for node in descendants(node).filter(|it| it.digest() != node.digest()) {
            let facets = match *node.op() {
                Op::Circle { facets, .. } | Op::Offset { corners: Corners::Round(facets), .. } => {
                    facets
                }
                _ => continue,
            };
            all_facets.extend(Some(facets).filter(|it| !all_facets.contains(it)));
        }
        let mut most = segments::at_least(0, 0.0);
        let mut count = |radius: f64| {
            let own = all_facets.iter().map(|facets| facets.in_circle(radius)).max();
            let count = segments::at_least(own.unwrap_or(0), radius);
            most = most.max(count);
            count
        };
        let profile =
            |(color, contours): (_, Vec<Contour>)| (color, Profile::new(&contours, &mut count));
        let layers = self.outliner.layers(node.children())?.into_iter().map(profile).collect();
        Ok((layers, most))
    }

    fn hull(&self, node: &Node) -> Result<Option<(Option<Color>, Piece)>, Diagnostic> {
        let (mut pending, mut operands) = (vec![(node, DAffine3::IDENTITY, None)], Vec::new());
        for _ in 0..MAX_OPERANDS {
            let Some((node, mut place, mut color)) = pending.pop() else { break };
            match *node.op() {
                Op::Transform(ref matrix) => place *= affine(matrix),
                Op::Color(own) => color = color.or(own),
                Op::Group | Op::Union | Op::Render | Op::Highlight | Op::Hull => {}
                Op::Background => continue,
                _ => {
                    operands.push((self.rewrite(node, place.matrix3)?, place, color));
                    continue;
                }
            }
            pending.extend(node.children().iter().rev().map(|child| (child, place, color)));
        }
        let segments = self.most_segments(operands.iter().map(|(node, ..)| node));
        let Some(segments) = segments.filter(|_| pending.is_empty()) else { return Ok(None) };
        let (mut all, mut first_color) = (Mesh::default(), None);
        for (node, place, color) in operands {
            let Some(mesh) = self.operand(&node)? else { return Ok(None) };
            if all.triangles.len() > MAX_TRIANGLES || !place.is_finite() {
                return Ok(None);
            }
            let mut mesh = Mesh::clone(&mesh);
            let own = std::mem::take(&mut mesh.colors).into_iter().flatten().next();
            first_color = first_color.or(color).or(own);
            Transform(place.to_cols_array_2d()).apply(&mut mesh);
            all.append(&mesh);
        }
        let cancel = self.outliner.job.cancel;
        let Some(convex) = Convex::of(&all, segments, cancel)? else { return Ok(None) };
        Ok(hull::build(&convex.members, segments, cancel)?.map(|piece| (first_color, piece)))
    }

    fn minkowski(&self, node: &Node) -> Result<Option<(Option<Color>, Piece)>, Diagnostic> {
        let children = node.children().iter().filter(|child| *child.op() != Op::Background);
        let terms = children.map(|child| self.rewrite(child, DMat3::IDENTITY));
        let terms: Vec<Node> = terms.collect::<Result<_, _>>()?;
        let Some(segments) = self.most_segments(&terms) else { return Ok(None) };
        let (cancel, mut sum, mut color) = (self.outliner.job.cancel, None::<Vec<_>>, None);
        for term in &terms {
            let Some(mesh) = self.operand(term)? else { return Ok(None) };
            let Some(convex) = Convex::of(&mesh, segments, cancel)? else { return Ok(None) };
            if convex.mesh_volume > mesh.volume() * (1.0 + 1e-7) {
                return Ok(None);
            }
            color = color.or(mesh.colors.iter().flatten().next().copied());
            sum = match sum {
                None => Some(convex.members),
                Some(sum) => match hull::sum(&sum, &convex.members) {
                    None => return Ok(None),
                    sum => sum,
                },
            };
        }
        Ok(hull::build(&sum.unwrap_or_default(), segments, cancel)?.map(|piece| (color, piece)))
    }

    /// The most segments of any piece in rewritten `nodes`; `None` if they have no piece.
    fn most_segments<'n>(&self, nodes: impl IntoIterator<Item = &'n Node>) -> Option<u32> {
        let all = Node::new(Op::Group, nodes.into_iter().cloned().collect(), None);
        let known = self.known();
        descendants(&all).filter_map(|node| Some(known.pieces.get(&node.digest())?.1)).max()
    }

    /// The mesh of a rewritten child of a hull or a Minkowski sum; `None` if it is 2D.
    fn operand(&self, node: &Node) -> Result<Option<Arc<Mesh>>, Diagnostic> {
        if let Some(known) = self.known().operands.get(&node.digest()) {
            return Ok(known.clone());
        }
        // Libraries hand a hull bare points as a polyhedron with arbitrary faces.
        let mesh = if let Op::Polyhedron { points, faces } = node.op() {
            Some(scadkit_mesh::weld(scadkit_shapes::polyhedron(points, faces, &self.outliner.job)?))
        } else {
            let scene = self.scene(node, &Settings::default())?;
            let mesh = scene.meshes().next().map(|(_, mesh)| mesh.clone()).unwrap_or_default();
            scene.drawings().next().is_none().then_some(mesh)
        };
        let mesh = mesh.map(Arc::new);
        self.known().operands.insert(node.digest(), mesh.clone());
        Ok(mesh)
    }
}

pub(super) fn affine(matrix: &Matrix) -> DAffine3 {
    DAffine3::from_cols_array_2d(&[0, 1, 2, 3].map(|column| matrix.map(|row| row[column])))
}

/// `root` and each distinct node below it.
fn descendants(root: &Node) -> impl Iterator<Item = &Node> {
    let (mut pending, mut seen) = (vec![root], FxHashSet::default());
    std::iter::from_fn(move || {
        let node = pending.pop()?;
        pending.extend(node.children().iter().filter(|child| seen.insert(child.digest())));
        Some(node)
    })
}
