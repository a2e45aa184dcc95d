//! Cutting one face of a mesh into triangles.

use std::array::from_fn;
use std::collections::HashSet;

use super::mesh::{cross, difference};

/// Triangles, as indices into `points`, that have the face's edges and its winding.
pub(super) fn triangulate(points: &[[f64; 3]]) -> Vec<[usize; 3]> {
    if points.len() < 3 {
        return Vec::new();
    }
    let mut indices = Vec::<u32>::new();
    earcut::Earcut::new().earcut(flatten(points), &[], &mut indices);
    let mut triangles: Vec<[usize; 3]> = indices
        .as_chunks::<3>()
        .0
        .iter()
        .map(|corners| {
            // Corners in the order of the outline wind as the outline does.
            let mut corners = corners.map(|corner| corner as usize);
            corners.sort_unstable();
            corners
        })
        .collect();
    if triangles.len() != points.len() - 2 {
        restore_dropped_corners(&mut triangles, points.len());
    }
    triangles
}

/// The points as seen along the axis that the face is most nearly square to.
fn flatten(points: &[[f64; 3]]) -> impl Iterator<Item = [f64; 2]> {
    let normal = points.windows(2).fold([0.0; 3], |sum, edge| {
        let term = cross(difference(edge[0], points[0]), difference(edge[1], points[0]));
        from_fn(|axis| sum[axis] + term[axis])
    });
    let axis = (0..3).max_by(|&a, &b| normal[a].abs().total_cmp(&normal[b].abs())).unwrap_or(2);
    points.iter().map(move |point| [point[(axis + 1) % 3], point[(axis + 2) % 3]])
}

/// Earcut leaves out corners that are straight or repeated, which would open the mesh. The gaps
/// lie between an edge that skips corners and the outline; they are filled with flat triangles.
fn restore_dropped_corners(triangles: &mut Vec<[usize; 3]>, count: usize) {
    let chords = triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (a, c)]);
    let mut chords: Vec<_> =
        chords.chain([(0, count - 1)]).collect::<HashSet<_>>().into_iter().collect();
    chords.sort_unstable();
    let filled: HashSet<_> = triangles.iter().map(|&[a, _, c]| (a, c)).collect();
    for &(from, to) in chords.iter().filter(|chord| !filled.contains(chord)) {
        // Walks from one end to the other along the longest chords that lie within this one.
        let mut corner = from;
        while corner < to {
            let reach = if corner == from { to - 1 } else { to };
            let within = &chords[..chords.partition_point(|&chord| chord <= (corner, reach))];
            let next = match within.last() {
                Some(&(start, end)) if start == corner => end,
                _ => corner + 1,
            };
            if corner != from {
                triangles.push([from, corner, next]);
            }
            corner = next;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::triangulate;

    #[test]
    fn degenerate_faces_keep_every_corner() {
        let line = [[0., 0.], [1., 0.], [2., 0.], [3., 0.], [4., 0.]].as_slice();
        let repeats = &[[0., 0.], [0., 0.], [1., 0.], [1., 0.], [1., 1.], [0., 1.], [0., 0.]];
        for outline in [line, repeats] {
            let points: Vec<_> = outline.iter().map(|&[x, y]| [x, y, 0.0]).collect();
            let triangles = triangulate(&points);
            assert_eq!(triangles.len(), points.len() - 2);
            assert!((0..points.len()).all(|corner| triangles.concat().contains(&corner)));
        }
    }
}
