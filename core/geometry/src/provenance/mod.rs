//! Tracing the surface of a result back to the shapes that made it.
//!
//! A boolean only trims faces, so each face of its result lies in a face of one of its operands.
//! That face is looked up on request, and a build that asks nothing carries nothing along.

mod leaves;

use std::collections::hash_map::Entry;
use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use scadkit_model::node::Node;
use scadkit_model::scene::{Mesh, Transform};
use scadkit_model::{Diagnostic, Job};

use crate::Cache;
use crate::bvh::tree::{Bvh, aabb};
use crate::planner::Planner;
use leaves::{Leaf, Tree};

/// A point this close to a face is on it, as a fraction of the largest coordinate. It leaves room
/// for the grid of the 2D clipper.
const TOLERANCE: f64 = 1e-8;

/// The cosine of the largest angle between a surface and the face that it lies in.
const MIN_ALIGNMENT: f64 = 0.9999;

/// The faces of all the shapes that a model combines, each in its final place.
pub struct Provenance {
    tree: Tree,
    /// One for each of the tree's leaves.
    faces: Vec<Arc<Faces>>,
    index: Bvh,
}

/// The triangles of a shape, which all its copies share.
struct Faces {
    mesh: Arc<Mesh>,
    index: OnceLock<Bvh>,
}

/// Where a piece of surface comes from.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    tree: &'a Tree,
    /// Tells apart the copies of a shape.
    pub instance: usize,
    /// The shape, before it is placed.
    pub mesh: &'a Mesh,
    /// The triangle of that mesh.
    pub triangle: usize,
}

impl Provenance {
    /// Indexes the primitives, hulls, imports and other shapes that the booleans of `root` combine.
    /// It looks into straight extrusions, so a wall is traced to the 2D shape that drew it.
    pub fn of_model(root: &Node, cache: &Cache, job: &Job) -> Result<Self, Diagnostic> {
        let planner = Planner::new(cache, job, false);
        let mesh_of = |node: &Node| {
            let solid = planner.step(node).shape(node)?.into_solid();
            Ok(Arc::new(solid.mesh().into_owned()))
        };
        Self::new(Tree::through_extrusions(root, job)?, mesh_of)
    }

    /// Indexes only the triangles that `mesh_of` gives for the operands of the booleans of `root`.
    pub fn of_meshes(
        root: &Node,
        mesh_of: impl Fn(&Node) -> Option<Arc<Mesh>> + Sync,
        job: &Job,
    ) -> Result<Self, Diagnostic> {
        Self::new(Tree::of(root, job)?, |node| Ok(mesh_of(node).unwrap_or_default()))
    }

    fn new(
        tree: Tree,
        mesh_of: impl Fn(&Node) -> Result<Arc<Mesh>, Diagnostic> + Sync,
    ) -> Result<Self, Diagnostic> {
        let (mut distinct, mut slots) = (Vec::new(), FxHashMap::default());
        for Leaf { shape, .. } in &tree.leaves {
            if let Entry::Vacant(slot) = slots.entry(shape.digest()) {
                slot.insert(distinct.len());
                distinct.push(shape);
            }
        }
        let faces_of = |shape: &&Node| {
            let mesh = mesh_of(shape)?;
            Ok((mesh.bounds(), Arc::new(Faces { mesh, index: OnceLock::new() })))
        };
        let shared: Vec<_> =
            distinct.par_iter().map(faces_of).collect::<Result<_, Diagnostic>>()?;
        let own = |leaf: &Leaf| &shared[slots[&leaf.shape.digest()]];
        let index = Bvh::new(tree.leaves.iter().map(|leaf| leaf.aabb(own(leaf).0)));
        let faces = tree.leaves.iter().map(|leaf| Arc::clone(&own(leaf).1)).collect();
        Ok(Self { tree, faces, index })
    }

    /// The origin of the surface at `point`, whose outward `normal` may have any length. Of shapes
    /// that are flush there, it is the last in the model.
    pub fn trace(&self, point: [f64; 3], normal: [f64; 3]) -> Option<Origin<'_>> {
        let (point, normal) = (DVec3::from(point), DVec3::from(normal).try_normalize()?);
        let tolerance = TOLERANCE * point.abs().max_element().max(1.0);
        let mut instances: Vec<usize> = self.index.meeting(aabb(&[point], tolerance)).collect();
        instances.sort_unstable();
        instances.into_iter().rev().find_map(|instance| {
            let leaf = &self.tree.leaves[instance];
            let normal = if leaf.is_inside_out() { -normal } else { normal };
            let faces = &self.faces[instance];
            let triangle = faces.find(leaf.place, point, normal, tolerance)?;
            Some(Origin { tree: &self.tree, instance, mesh: &faces.mesh, triangle })
        })
    }
}

impl Faces {
    /// The triangle that has `point` and `normal` when it is moved to `place`.
    fn find(&self, place: DAffine3, point: DVec3, normal: DVec3, tolerance: f64) -> Option<usize> {
        let corners = |at: usize| self.mesh.corners(self.mesh.triangles[at]).map(DVec3::from);
        let index = self.index.get_or_init(|| {
            Bvh::new((0..self.mesh.triangles.len()).map(|at| aabb(&corners(at), 0.0)))
        });
        let inverse = place.inverse();
        let margin = (inverse.matrix3.abs() * DVec3::splat(tolerance)).max_element();
        index.meeting(aabb(&[inverse.transform_point3(point)], margin)).find(|&at| {
            let [a, b, c] = corners(at).map(|corner| place.transform_point3(corner));
            let own = (b - a).cross(c - a).normalize_or_zero();
            let is_inside = |(from, to): (DVec3, DVec3)| {
                own.cross(to - from).dot(point - from) >= -tolerance * from.distance(to)
            };
            own.dot(normal) > MIN_ALIGNMENT
                && own.dot(point - a).abs() <= tolerance
                && [(a, b), (b, c), (c, a)].into_iter().all(is_inside)
        })
    }
}

impl<'a> Origin<'a> {
    /// The shape's own node, and then those around it, up to the root.
    pub fn nodes(self) -> impl Iterator<Item = &'a Node> {
        self.tree.ancestry(self.instance)
    }

    /// From the shape's coordinates to the model's.
    pub fn transform(self) -> Transform {
        Transform(self.tree.leaves[self.instance].place.to_cols_array_2d())
    }
}
