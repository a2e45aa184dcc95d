//! True surfaces in 3D: cylinders, cones, spheres and tori.
//!
//! Each round shape of the tree is replaced by a piece whose vertices lie on its true surfaces.
//! The ordinary kernel does the booleans, and each triangle of the result is then traced back to
//! the facet, and so the surface, that it lies in.

mod hull;
mod joints;
mod operands;
mod pieces;
mod profile;
mod segments;
mod sound;
mod sweeps;
mod tags;

pub use sound::{build_sound, extrude};

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use glam::DMat3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use scadkit_geometry::{Placement, Provenance, Settings, Split, is_union, with_stack};
use scadkit_model::Diagnostic;
use scadkit_model::node::{Digest, Node, Op};
use scadkit_model::scene::{Mesh, Scene, Transform};

use crate::plane::Outliner;
use joints::Member;
use pieces::Layers;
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
    let builder = Builder::new(outliner, tessellation);
    let mut rewritten = builder.rewrite(root, DMat3::IDENTITY)?;
    if rewritten.digest() == root.digest() {
        return Ok(None);
    }
    // Shapes that may go to different parts must stay whole.
    let is_one_union =
        matches!(settings.split, Split::Whole | Split::Separate) && !settings.preview;
    if is_one_union && tessellation != Tessellation::Own {
        rewritten = builder.mitre_joints(&rewritten)?;
    }
    builder.scene(&rewritten, settings).map(Some)
}

/// A solid that no boolean has cut.
#[derive(Clone)]
struct Piece {
    node: Node,
    /// At least the triangles of it that are curved, with their surfaces.
    curved: Arc<Mesh>,
    /// How many a whole circle of it has.
    segments: u32,
    /// If it is a whole cylinder or sphere.
    member: Option<Member>,
}

impl Piece {
    fn new(node: Node, curved: Mesh, segments: u32) -> Self {
        Self { node, curved: Arc::new(curved), segments, member: None }
    }

    fn of_mesh(mesh: Mesh, segments: u32) -> Self {
        let faces = mesh.triangles.iter().map(|&[a, b, c]| vec![a, c, b]).collect();
        let polyhedron = Op::Polyhedron { points: mesh.vertices.clone(), faces };
        Self::new(Node::new(polyhedron, Vec::new(), None), mesh, segments)
    }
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
    /// Each piece, by its node.
    pieces: FxHashMap<Digest, Piece>,
    /// What each rewritten node becomes when its joints are mitred.
    mitred: FxHashMap<Digest, Node>,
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

impl<'a> Builder<'a> {
    fn new(outliner: &'a Outliner<'a>, tessellation: Tessellation) -> Self {
        Self { outliner, tessellation, known: Mutex::default() }
    }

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
        if !is_union(node.op()) && !matches!(node.op(), Op::Difference | Op::Intersection) {
            return self.replace(node, outer);
        }
        let inner = outer * Placement::default().inside(node.op()).space.matrix3;
        let children = node.children().par_iter().map(|child| self.rewrite(child, inner));
        Ok(Node::new(node.op().clone(), children.collect::<Result<_, _>>()?, None))
    }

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
        Ok(self.group(pieces, outer).unwrap_or_else(|| node.clone()))
    }

    /// The node for `pieces`. `None` if they are not round, or `outer` makes them into ellipsoids or
    /// the like, which keep the model's own facets.
    fn group(&self, pieces: Layers<Piece>, outer: DMat3) -> Option<Node> {
        let [x, y, z] = outer.to_cols_array_2d();
        let outer = Transform([x, y, z, [0.0; 3]]);
        let mut surfaces = pieces.iter().flat_map(|(_, piece)| &piece.curved.surfaces.table);
        surfaces.find_map(|surface| surface.transformed(&outer))?;
        let painted =
            |(color, piece)| Node::new(Op::Color(color), vec![self.register(piece)], None);
        Some(Node::new(Op::Group, pieces.into_iter().map(painted).collect(), None))
    }

    /// The node of `piece`, by which its surfaces are found again.
    fn register(&self, piece: Piece) -> Node {
        let node = piece.node.clone();
        self.known().pieces.insert(node.digest(), piece);
        node
    }

    /// Builds a tree that has been rewritten.
    fn scene(&self, root: &Node, settings: &Settings) -> Result<Scene, Diagnostic> {
        let Outliner { cache, ref job, .. } = *self.outliner;
        let mut scene = scadkit_geometry::build_more(root, settings, cache, job)?.scene;
        let curved =
            |node: &Node| Some(Arc::clone(&self.known().pieces.get(&node.digest())?.curved));
        let provenance = Provenance::of_meshes(root, curved, job)?;
        scene.edit_meshes(|mesh| mesh.surfaces = tags::surfaces_of(mesh, &provenance));
        Ok(scene)
    }
}
