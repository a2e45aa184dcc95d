//! Cutting cylinders and cones across, so that trouble at one end costs no more than that end.

use glam::DVec3;
use rustc_hash::FxHashMap;
use scadkit_mesh::edges::ends;
use scadkit_model::scene::Surface;

use crate::tagged::TaggedMesh;

/// Each ring adds triangles for the next one to cut, so a face that would need more gets none.
const MAX_RINGS: usize = 32;

/// Where faces have been cut.
#[derive(Default)]
pub(super) struct Rings {
    /// The height of each vertex of a ring, along the axis of its face.
    heights: FxHashMap<u32, f64>,
}

impl Rings {
    pub fn has_vertex(&self, vertex: u32) -> bool {
        self.heights.contains_key(&vertex)
    }

    pub fn has_edge(&self, [from, to]: [u32; 2]) -> bool {
        self.heights.get(&from).is_some_and(|height| self.heights.get(&to) == Some(height))
    }

    /// Cuts those of `faces` that are ruled, on both sides of each stretch that has an edge across it.
    pub fn cut(&mut self, tagged: &mut TaggedMesh, faces: &[u32]) {
        let mut triangles: FxHashMap<_, _> = faces.iter().map(|&it| (it, Vec::new())).collect();
        let mut listed = 0;
        for face in faces {
            let mut list_new = |tagged: &TaggedMesh| {
                for at in std::mem::replace(&mut listed, tagged.len())..tagged.len() {
                    if let Some(list) = tagged.face(at).and_then(|it| triangles.get_mut(&it)) {
                        list.push(at);
                    }
                }
                triangles[face].clone()
            };
            let surface = tagged.mesh.surfaces.table[*face as usize];
            let Some(axis) = Axis::of(&surface) else { continue };
            for height in ring_heights(tagged, &list_new(tagged), &surface, axis) {
                let mut pending = list_new(tagged);
                while let Some(at) = pending.pop() {
                    if self.cut_triangle(tagged, at, axis, height) {
                        let added = tagged.len() - 2..tagged.len();
                        pending
                            .extend(added.chain([at]).filter(|&it| tagged.face(it) == Some(*face)));
                    }
                }
            }
        }
    }

    /// Splits an edge of a triangle where it passes `height`. Returns whether there was one.
    fn cut_triangle(
        &mut self,
        tagged: &mut TaggedMesh,
        at: usize,
        axis: Axis,
        height: f64,
    ) -> bool {
        for half_edge in 3 * at as u32..3 * at as u32 + 3 {
            let points @ [from, to] = tagged.points(half_edge);
            let [start, end] = points.map(|point| axis.height(point) - height);
            let is_cut = |vertex| self.heights.get(vertex) == Some(&height);
            if start * end < 0.0 && !ends(&tagged.mesh, half_edge).iter().any(is_cut) {
                self.heights.insert(tagged.mesh.vertices.len() as u32, height);
                tagged.split_edge(half_edge, from.lerp(to, start / (start - end)));
                return true;
            }
        }
        false
    }
}

#[derive(Clone, Copy)]
struct Axis {
    origin: DVec3,
    direction: DVec3,
}

impl Axis {
    /// `None` unless `surface` is made of straight lines.
    fn of(surface: &Surface) -> Option<Self> {
        let (Surface::Cylinder { origin, axis, .. } | Surface::Cone { apex: origin, axis, .. }) =
            *surface
        else {
            return None;
        };
        Some(Self { origin: origin.into(), direction: axis.into() })
    }

    fn height(self, point: DVec3) -> f64 {
        (point - self.origin).dot(self.direction)
    }

    fn distance(self, point: DVec3) -> f64 {
        (point - self.origin).cross(self.direction).length()
    }
}

/// The ends of the stretches in which a face is a plain tube, or a straight strip of one.
fn ring_heights(
    tagged: &TaggedMesh,
    triangles: &[usize],
    surface: &Surface,
    axis: Axis,
) -> Vec<f64> {
    let (mut taken, mut margin) = (Vec::new(), 0.0_f64);
    for half_edge in triangles.iter().flat_map(|&at| 3 * at as u32..3 * at as u32 + 3) {
        let points @ [from, to] = tagged.points(half_edge);
        let ([start, end], middle) = (points.map(|it| axis.height(it)), from.midpoint(to));
        let is_across = tagged.is_seam(half_edge) && !tagged.is_ruling(half_edge);
        taken.push(if is_across { [start.min(end), start.max(end)] } else { [start; 2] });
        // Two thirds of a facet's width: more than an edge moves when it is put on the true surface.
        let depth = surface.distance_and_normal(middle.into()).0.abs();
        margin = margin.max(2.0 * (depth * axis.distance(middle)).sqrt());
    }
    taken.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let (mut heights, mut reach) = (Vec::new(), f64::NEG_INFINITY);
    for [low, high] in taken {
        if reach.is_finite() && low - reach > 3.0 * margin {
            heights.extend([reach + margin, low - margin]);
        }
        reach = reach.max(high);
    }
    if heights.len() <= MAX_RINGS && margin > 0.0 { heights } else { Vec::new() }
}
