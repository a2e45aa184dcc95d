//! The children of hulls, Minkowski sums and `resize()`, as meshes with true surfaces.

use std::sync::Arc;

use glam::{DMat3, DVec3};
use scadkit_geometry::{Placement, Settings, is_union, present};
use scadkit_model::Diagnostic;
use scadkit_model::node::{LinearExtrude, Node, Op};
use scadkit_model::scene::{Bounds, Color, Mesh, Transform};

use super::hull::{self, Convex};
use super::pieces::descendants;
use super::{Builder, Piece};

/// A hull of more shapes or triangles than this stays faceted.
const MAX_OPERANDS: usize = 100_000;
const MAX_TRIANGLES: usize = 2_000_000;

impl Builder<'_> {
    pub(super) fn hull(&self, node: &Node) -> Result<Option<(Option<Color>, Piece)>, Diagnostic> {
        let Some(mut operands) = operands(node, |op| is_union(op) || *op == Op::Hull) else {
            return Ok(None);
        };
        for (node, placement) in &mut operands {
            *node = self.rewrite(node, placement.space.matrix3)?;
        }
        let Some(segments) = self.most_segments(operands.iter().map(|it| &it.0)) else {
            return Ok(None);
        };
        let (mut all, mut hull_color) = (Mesh::default(), None);
        for (node, Placement { space: place, color, .. }) in operands {
            let Some(mesh) = self.operand(&node)? else { return Ok(None) };
            if all.triangles.len() > MAX_TRIANGLES || !place.is_finite() {
                return Ok(None);
            }
            hull_color = hull_color.or(color).or(first_color(&mesh));
            let mut mesh = Mesh::clone(&mesh);
            Transform(place.to_cols_array_2d()).apply(&mut mesh);
            all.append(&mesh);
        }
        let cancel = self.outliner.job.cancel;
        let Some(convex) = Convex::of(&all, segments, cancel)? else { return Ok(None) };
        Ok(hull::build(&convex.members, segments, cancel)?.map(|piece| (hull_color, piece)))
    }

    /// `None` unless all children are convex.
    pub(super) fn minkowski(
        &self,
        node: &Node,
    ) -> Result<Option<(Option<Color>, Piece)>, Diagnostic> {
        let terms = self.terms(node)?;
        let Some(segments) = self.most_segments(&terms) else { return Ok(None) };
        let (cancel, mut sum, mut color) = (self.outliner.job.cancel, None::<Vec<_>>, None);
        for term in &terms {
            let Some(mesh) = self.operand(term)? else { return Ok(None) };
            let Some(convex) = Convex::of(&mesh, segments, cancel)? else { return Ok(None) };
            if convex.mesh_volume > mesh.volume() * (1.0 + 1e-7) {
                return Ok(None);
            }
            color = color.or(first_color(&mesh));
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

    /// A Minkowski sum of upright prisms, convex or not, as the extrusion of a 2D sum.
    pub(super) fn sum_of_prisms(&self, node: &Node) -> Result<Option<Node>, Diagnostic> {
        let terms = if *node.op() == Op::Minkowski { self.terms(node)? } else { Vec::new() };
        if self.most_segments(&terms).is_none() {
            return Ok(None);
        }
        let (mut bottom, mut top, mut color) = (0.0, 0.0, None);
        for term in &terms {
            let mesh = self.operand(term)?.unwrap_or_default();
            let Some([low, high]) = heights_of_prism(&mesh) else { return Ok(None) };
            (bottom, top, color) = (bottom + low, top + high, color.or(first_color(&mesh)));
        }
        let how = LinearExtrude::of_height(top - bottom);
        let wrap = |child: Node, op: Op| Node::new(op, vec![child], None);
        let shadows =
            present(node.children()).map(|term| wrap(term.clone(), Op::Projection { cut: false }));
        let raised = Op::Transform([[1., 0., 0., 0.], [0., 1., 0., 0.], [0., 0., 1., bottom]]);
        let around = [Op::LinearExtrude(Box::new(how)), raised, Op::Color(color)];
        Ok(Some(around.into_iter().fold(Node::new(Op::Minkowski, shadows.collect(), None), wrap)))
    }

    /// A `resize()` as the scaling that it gives the true shapes of its children.
    pub(super) fn scaling(&self, node: &Node) -> Result<Option<Node>, Diagnostic> {
        let children = self.terms(node)?;
        if self.most_segments(&children).is_none() {
            return Ok(None);
        }
        let size = |op: Op| {
            let mesh = self.operand(&Node::new(op, children.clone(), None))?;
            Ok::<_, Diagnostic>(mesh.and_then(|mesh| Some(DVec3::from(mesh.bounds()?.size()))))
        };
        Ok(size(node.op().clone())?.zip(size(Op::Group)?).map(|(after, before)| {
            let [x, y, z] = (after / before).to_array();
            let scaling = Op::Transform([[x, 0., 0., 0.], [0., y, 0., 0.], [0., 0., z, 0.]]);
            Node::new(scaling, node.children().to_vec(), None)
        }))
    }

    fn terms(&self, node: &Node) -> Result<Vec<Node>, Diagnostic> {
        present(node.children()).map(|child| self.rewrite(child, DMat3::IDENTITY)).collect()
    }

    /// The most segments of any piece in rewritten `nodes`; `None` if they have no piece.
    fn most_segments<'n>(&self, nodes: impl IntoIterator<Item = &'n Node>) -> Option<u32> {
        let all = Node::new(Op::Group, nodes.into_iter().cloned().collect(), None);
        let known = self.known();
        descendants(&all).filter_map(|node| Some(known.pieces.get(&node.digest())?.segments)).max()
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

/// The first nodes below `root` that `is_passed` stops at, in order; `None` if there are too many.
pub(super) fn operands(root: &Node, is_passed: fn(&Op) -> bool) -> Option<Vec<(Node, Placement)>> {
    let (mut pending, mut operands) = (vec![(root, Placement::default())], Vec::new());
    for _ in 0..MAX_OPERANDS {
        let Some((node, placement)) = pending.pop() else { return Some(operands) };
        if is_passed(node.op()) {
            let inside = placement.inside(node.op());
            pending.extend(present(node.children()).rev().map(|child| (child, inside)));
        } else {
            operands.push((node.clone(), placement));
        }
    }
    None
}

fn first_color(mesh: &Mesh) -> Option<Color> {
    mesh.colors.iter().find_map(|&color| color)
}

/// The bottom and top of `mesh`, if all its faces are there or upright.
fn heights_of_prism(mesh: &Mesh) -> Option<[f64; 2]> {
    let Bounds { min: [.., bottom], max: [.., top] } = mesh.bounds()?;
    let fits = |&triangle: &[u32; 3]| {
        let normal = DVec3::from(mesh.area_normal(triangle));
        let is_at = |z: f64| mesh.corners(triangle).iter().all(|it| (it[2] - z).abs() <= 1e-9);
        normal.z.abs() <= 1e-9 * normal.length() || is_at(bottom) || is_at(top)
    };
    mesh.triangles.iter().all(fits).then_some([bottom, top])
}
