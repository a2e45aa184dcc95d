//! Joining a true surface to a facet that continues it.
//!
//! The facet ends at a chord, and the surface at the arc above it. A *riser* is the narrow flat face
//! between the two, at right angles to the surface.

use glam::DVec3;
use rustc_hash::FxHashMap;
use scadkit_mesh::edges::{ends, tail};
use scadkit_model::scene::{Mesh, Surface};

use crate::CURVED_TOLERANCE;
use crate::tagged::TaggedMesh;

/// A lower riser is too narrow to be a face.
const MIN_HEIGHT: f64 = 5.0 * CURVED_TOLERANCE;

pub(super) struct Riser {
    /// The half-edges of the chord, on the side of the surface.
    chord: Vec<u32>,
    /// The middle of the arc.
    apex: DVec3,
    normal: DVec3,
}

impl Riser {
    pub fn new(chord: &[u32], [from, to]: [DVec3; 2], surface: &Surface) -> Option<Self> {
        let middle = from.midpoint(to);
        let (distance, normal) = surface.distance_and_normal(middle.into());
        let rise = DVec3::from(normal) * -distance;
        let (apex, normal) = (middle + rise, (to - from).cross(rise).normalize_or_zero());
        (distance.abs() >= MIN_HEIGHT).then(|| Self { chord: chord.to_vec(), apex, normal })
    }
}

/// A mesh with its risers, and without the surfaces that were given up.
pub(super) struct Stitched {
    pub mesh: Mesh,
    /// For each triangle, the one in the tagged mesh that it is, is part of, or rises from.
    pub sources: Vec<usize>,
    /// The plane of each riser. Its triangles are too narrow to tell it.
    pub planes: Vec<meshbrep::Surface>,
    /// For the first triangles, which make up the risers, the index of their plane.
    pub plane_indices: Vec<u32>,
}

pub(super) fn stitch(tagged: &TaggedMesh, risers: &[Riser]) -> Stitched {
    let mut mesh = Mesh::new(tagged.mesh.vertices.clone(), Vec::new());
    mesh.surfaces.table.clone_from(&tagged.mesh.surfaces.table);
    let (mut sources, mut planes, mut plane_indices) = (Vec::new(), Vec::new(), Vec::new());
    mesh.vertices.extend(risers.iter().map(|riser| riser.apex.to_array()));
    let mut add = |triangle: [u32; 3], source: usize| {
        mesh.push_triangle(triangle, tagged.mesh.color(source));
        mesh.surfaces.tags.push(tagged.face(source));
        sources.push(source);
    };
    // On the side of the surface, an apex replaces the inner vertices of its chord, or else divides it.
    let (mut replaced, mut divided) = (FxHashMap::default(), FxHashMap::default());
    for (apex, riser) in (tagged.mesh.vertices.len() as u32..).zip(risers) {
        for &half_edge in &riser.chord {
            let [from, to] = ends(&tagged.mesh, half_edge);
            add([from, to, apex], tagged.triangles_at(half_edge)[1]);
            plane_indices.push(planes.len() as u32);
        }
        let (origin, normal) = (riser.apex.into(), riser.normal.into());
        planes.push(meshbrep::Surface::Plane { origin, normal });
        match riser.chord[..] {
            [only] => divided.extend([(only, apex)]),
            _ => replaced.extend(riser.chord[1..].iter().map(|&it| (tail(&tagged.mesh, it), apex))),
        }
    }
    let mut polygon = Vec::new();
    for (at, &triangle) in tagged.mesh.triangles.iter().enumerate() {
        if tagged.face(at).is_none() || risers.is_empty() {
            add(triangle, at);
            continue;
        }
        polygon.clear();
        let mut hub = 0;
        for (half_edge, vertex) in (3 * at as u32..).zip(triangle) {
            polygon.push(*replaced.get(&vertex).unwrap_or(&vertex));
            if let Some(&apex) = divided.get(&half_edge) {
                hub = polygon.len();
                polygon.push(apex);
            }
        }
        polygon.rotate_left(hub);
        for &[b, c] in polygon[1..].array_windows() {
            if polygon[0] != b && b != c && c != polygon[0] {
                add([polygon[0], b, c], at);
            }
        }
    }
    Stitched { mesh, sources, planes, plane_indices }
}
