//! True surfaces in 3D: cylinders, cones, spheres and tori.
//!
//! Each round shape of the tree is replaced by a piece whose vertices lie on its true surfaces.
//! The ordinary kernel does the booleans, and each triangle of the result is then traced back to
//! the facet, and so the surface, that it lies in.

mod hull;
mod operands;
mod pieces;
mod profile;
mod segments;
mod sound;
mod sweeps;
mod tags;

pub use sound::build_sound;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use glam::DMat3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use scadkit_geometry::{Provenance, Settings, with_stack};
use scadkit_model::Diagnostic;
use scadkit_model::node::{Digest, Node, Op};
use scadkit_model::scene::{Mesh, Scene, Transform};

use crate::plane::Outliner;
use segments::Tessellation;

/// Builds `root` with true surfaces, which its meshes name. `None` if nothing in it is round.
pub fn build(
    root: &Node,
    settings: &Settings,
    outliner: &Outliner,
) -> Result<Option<Scene>, Diagnostic> {
    build_with(root, settings, outliner, Tessellation::Aligned)
}

fn build_with(
    root: &Node,
    settings: &Settings,
    outliner: &Outliner,
    tessellation: Tessellation,
) -> Result<Option<Scene>, Diagnostic> {
    let builder = Builder { outliner, tessellation, known: Mutex::default() };
    let rewritten = builder.rewrite(root, DMat3::IDENTITY)?;
    let is_round = rewritten.digest() != root.digest();
    is_round.then(|| builder.scene(&rewritten, settings)).transpose()
}

/// A solid that no boolean has cut.
struct Piece {
    node: Node,
    /// At least the triangles of it that are curved, with their surfaces.
    curved: Mesh,
    /// How many a whole circle of it has.
    segments: u32,
}

struct Builder<'a> {
    outliner: &'a Outliner<'a>,
    tessellation: Tessellation,
    known: Mutex<Known>,
}

#[derive(Default)]
struct Known {
    /// What each node of the model becomes, by how it is distorted.
    rewritten: FxHashMap<(Digest, Distortion), Node>,
    /// The curved triangles and the segments of each piece, by its node.
    pieces: FxHashMap<Digest, (Arc<Mesh>, u32)>,
    /// The children of hulls and Minkowski sums, by their rewritten node.
    operands: FxHashMap<Digest, Option<Arc<Mesh>>>,
}

/// What a matrix does besides turning, mirroring and scaling evenly.
#[derive(PartialEq, Eq, Hash)]
struct Distortion([i64; 9]);

impl Distortion {
    fn of(matrix: DMat3) -> Self {
        let gram = matrix.transpose() * matrix;
        let trace = gram.diagonal().element_sum();
        Self(gram.to_cols_array().map(|entry| (entry / trace * 3e10).round() as i64))
    }
}

impl Builder<'_> {
    fn known(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `node` with pieces in place of the shapes that `outer` leaves round.
    fn rewrite(&self, node: &Node, outer: DMat3) -> Result<Node, Diagnostic> {
        let key = (node.digest(), Distortion::of(outer));
        let known = self.known().rewritten.get(&key).cloned();
        let rewritten = match known {
            Some(known) => known,
            None => {
                self.outliner.job.cancel.check()?;
                let rewritten = with_stack(|| self.rewrite_anew(node, outer))?;
                self.known().rewritten.insert(key, rewritten.clone());
                rewritten
            }
        };
        // Parts are named after the statements that make them.
        Ok(match rewritten.op() {
            _ if rewritten.digest() == node.digest() => node.clone(),
            op => Node::new(op.clone(), rewritten.children().to_vec(), node.location().cloned()),
        })
    }

    fn rewrite_anew(&self, node: &Node, outer: DMat3) -> Result<Node, Diagnostic> {
        let inner = match node.op() {
            Op::Transform(matrix) => outer * pieces::affine(matrix).matrix3,
            Op::Group | Op::Union | Op::Render | Op::Highlight | Op::Color(_) => outer,
            Op::Difference | Op::Intersection => outer,
            _ => return self.replace(node, outer),
        };
        let children = node.children().par_iter().map(|child| self.rewrite(child, inner));
        Ok(Node::new(node.op().clone(), children.collect::<Result<_, _>>()?, None))
    }

    /// A shape that `outer` makes into an ellipsoid or the like keeps the model's own facets.
    fn replace(&self, node: &Node, outer: DMat3) -> Result<Node, Diagnostic> {
        let pieces = self.pieces(node)?;
        let equivalent = match node.op() {
            Op::Minkowski if pieces.is_empty() => self.sum_of_prisms(node)?,
            Op::Resize { .. } => self.scaling(node)?,
            _ => None,
        };
        if let Some(equivalent) = equivalent {
            let rewritten = self.rewrite(&equivalent, outer)?;
            let is_round = rewritten.digest() != equivalent.digest();
            return Ok(if is_round { rewritten } else { node.clone() });
        }
        let [x, y, z] = outer.to_cols_array_2d();
        let outer = Transform([x, y, z, [0.0; 3]]);
        let mut surfaces = pieces.iter().flat_map(|(_, piece)| &piece.curved.surfaces.table);
        if !surfaces.any(|surface| surface.transformed(&outer).is_some()) {
            return Ok(node.clone());
        }
        let painted = |(color, Piece { node, curved, segments })| {
            self.known().pieces.insert(node.digest(), (Arc::new(curved), segments));
            Node::new(Op::Color(color), vec![node], None)
        };
        Ok(Node::new(Op::Group, pieces.into_iter().map(painted).collect(), None))
    }

    /// Builds a tree that has been rewritten.
    fn scene(&self, root: &Node, settings: &Settings) -> Result<Scene, Diagnostic> {
        let Outliner { cache, ref job, .. } = *self.outliner;
        let mut scene = scadkit_geometry::build(root, settings, cache, job)?.scene;
        let curved = |node: &Node| Some(Arc::clone(&self.known().pieces.get(&node.digest())?.0));
        let provenance = Provenance::of_meshes(root, curved, job)?;
        scene.edit_meshes(|mesh| mesh.surfaces = tags::surfaces_of(mesh, &provenance));
        Ok(scene)
    }
}
