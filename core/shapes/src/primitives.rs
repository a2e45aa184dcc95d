//! The built-in shapes. A size that is zero, negative or not finite makes an empty one.

use scadkit_model::scene::{FillRule, Mesh, Ring};
use scadkit_model::triangulate::{convex, warped_face};
use scadkit_model::{Diagnostic, Facets, Job, Limit, degrees};

use crate::{CrossSection, Point, prism};

/// `square()`.
pub fn square(size: [f64; 2], center: bool) -> CrossSection {
    if !size.into_iter().all(is_size) {
        return CrossSection::default();
    }
    let [[left, right], [bottom, top]] = size.map(|length| span(length, center));
    CrossSection::of_ring(vec![[left, bottom], [right, bottom], [right, top], [left, top]])
}

/// `circle()`.
pub fn circle(radius: f64, facets: Facets, job: &Job) -> Result<CrossSection, Diagnostic> {
    if !is_size(radius) {
        return Ok(CrossSection::default());
    }
    let unit = unit_circle(radius, facets, job)?;
    Ok(CrossSection::of_ring(unit.into_iter().map(|[x, y]| [radius * x, radius * y]).collect()))
}

/// `polygon()`: what lies inside an odd number of `paths`, or inside `points` if there are none.
///
/// # Panics
///
/// If an index is not that of a point.
pub fn polygon(
    points: &[Point],
    paths: &[Vec<u32>],
    job: &Job,
) -> Result<CrossSection, Diagnostic> {
    let ring = |path: &Vec<u32>| path.iter().map(|&at| points[at as usize]).collect();
    let rings: Vec<Ring> =
        if paths.is_empty() { vec![points.to_vec()] } else { paths.iter().map(ring).collect() };
    CrossSection::from_rings(&rings, FillRule::EvenOdd, job)
}

/// `cube()`.
pub fn cube([width, depth, height]: [f64; 3], center: bool) -> Mesh {
    let [bottom, top] = span(height, center);
    prism(&square([width, depth], center), bottom, top)
}

/// `sphere()`: rings of latitude, half a step away from the poles.
pub fn sphere(radius: f64, facets: Facets, job: &Job) -> Result<Mesh, Diagnostic> {
    if !is_size(radius) {
        return Ok(Mesh::default());
    }
    let unit = unit_circle(radius, facets, job)?;
    let count = unit.len().div_ceil(2);
    job.limits.check(Limit::Triangles, (2 * unit.len() as u64).saturating_mul(count as u64))?;
    let latitude = |ring: usize| {
        let (sin, cos) = degrees::sin_cos(180.0 * (ring as f64 + 0.5) / count as f64);
        Level { radius: radius * sin, z: radius * cos }
    };
    Ok(stack(&unit, &(0..count).rev().map(latitude).collect::<Vec<_>>()))
}

/// `cylinder()`, with the radii of its bottom and top, of which one may be zero.
pub fn cylinder(
    height: f64,
    radii: [f64; 2],
    center: bool,
    facets: Facets,
    job: &Job,
) -> Result<Mesh, Diagnostic> {
    let widest = radii[0].max(radii[1]);
    if !(is_size(height) && is_size(widest) && radii.iter().all(|&radius| radius >= 0.0)) {
        return Ok(Mesh::default());
    }
    let heights = span(height, center);
    let levels = [0, 1].map(|end| Level { radius: radii[end], z: heights[end] });
    Ok(stack(&unit_circle(widest, facets, job)?, &levels))
}

/// `polyhedron()`, whose faces run clockwise. The result is as sound as they are.
///
/// # Panics
///
/// If an index is not that of a point.
pub fn polyhedron(points: &[[f64; 3]], faces: &[Vec<u32>], job: &Job) -> Result<Mesh, Diagnostic> {
    let mut mesh = Mesh::new(points.to_vec(), Vec::with_capacity(2 * points.len()));
    let mut corners: Vec<u32> = Vec::new();
    let same_place = |a: u32, b: u32| points[a as usize] == points[b as usize];
    let is_cancelled = &|| job.cancel.is_cancelled();
    for face in faces {
        corners.clear();
        corners.extend(face.iter().rev());
        corners.dedup_by(|a, b| same_place(*a, *b));
        if matches!(corners[..], [first, .., last] if same_place(first, last)) {
            corners.pop();
        }
        let places = || corners.iter().map(|&at| points[at as usize]).collect::<Vec<_>>();
        match (corners.len() > 4).then(|| warped_face(&places(), is_cancelled)).flatten() {
            Some(triangles) => {
                mesh.triangles
                    .extend(triangles.iter().map(|own| own.map(|at| corners[at as usize])));
            }
            None => mesh.try_push_polygon(&corners, None, is_cancelled)?,
        }
        job.cancel.check()?;
    }
    Ok(mesh)
}

/// Whether a shape of `length` exists.
pub fn is_size(length: f64) -> bool {
    length > 0.0 && length.is_finite()
}

/// Where something of `length` begins and ends.
pub fn span(length: f64, center: bool) -> [f64; 2] {
    if center { [-length / 2.0, length / 2.0] } else { [0.0, length] }
}

/// The directions to the corners of a circle of `radius`.
fn unit_circle(radius: f64, facets: Facets, job: &Job) -> Result<Ring, Diagnostic> {
    let count = facets.in_circle(radius);
    job.limits.check(Limit::Fragments, count)?;
    let direction = |at: u64| degrees::sin_cos(360.0 * at as f64 / count as f64);
    Ok((0..count).map(direction).map(|(sin, cos)| [cos, sin]).collect())
}

#[derive(Clone, Copy)]
struct Level {
    radius: f64,
    z: f64,
}

/// The solid through circles at rising `levels`. One without a radius is a single vertex.
fn stack(unit: &[Point], levels: &[Level]) -> Mesh {
    let count = unit.len() as u32;
    let capacity = unit.len() * levels.len();
    let mut mesh = Mesh::new(Vec::with_capacity(capacity), Vec::with_capacity(2 * capacity));
    let mut rings = Vec::with_capacity(levels.len());
    for &Level { radius, z } in levels {
        let first = mesh.vertices.len() as u32;
        let directions = if radius > 0.0 { unit } else { &unit[..1] };
        mesh.vertices.extend(directions.iter().map(|[x, y]| [radius * x, radius * y, z]));
        rings.push(first..mesh.vertices.len() as u32);
    }
    for pair in rings.windows(2) {
        for at in 0..count {
            let [[a, b], [d, c]] = [&pair[0], &pair[1]]
                .map(|ring| [at, at + 1].map(|at| ring.start + at % ring.len() as u32));
            mesh.triangles.extend((a != b).then_some([a, b, d]));
            mesh.triangles.extend((c != d).then_some([b, c, d]));
        }
    }
    if let [bottom, .., top] = &rings[..] {
        mesh.triangles.extend(convex(bottom.clone()).map(|[a, b, c]| [a, c, b]));
        mesh.triangles.extend(convex(top.clone()));
    }
    mesh
}
