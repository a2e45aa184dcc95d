//! The meshes of trimmed rods and balls.

use std::f64::consts::TAU;

use glam::DVec3;
use scadkit_geometry::convex_hull;
use scadkit_model::scene::Mesh;
use scadkit_model::{Cancel, Diagnostic};

use super::Member;
use super::mitre::Mitre;
use crate::solid::Piece;

/// A rod between its joints, each with the rod's number in it. `None` if it is too short for them.
pub(super) fn rod(rod: &Member, joints: [Option<(&Mitre, usize)>; 2]) -> Option<Piece> {
    let (ends @ [start, end], (joint, _)) = (rod.ends, joints[0].or(joints[1])?);
    let (axis, length) = (end - start).normalize_and_length();
    // What is cut off the others must lie in this rod, or in the ball at its other end.
    let min_length = if joints.iter().all(Option::is_some) { 0.0 } else { rod.radius };
    if joints.iter().flatten().any(|&(joint, number)| joint.reach(number).max(min_length) > length)
    {
        return None;
    }
    let height = |point: &DVec3| (*point - start).dot(axis);
    let levelled = |rim: &[DVec3], level: f64| {
        Vec::from_iter(rim.iter().map(|point| point + axis * (level - height(point))))
    };
    let low = joints[0].map(|(joint, number)| joint.rims[number].clone());
    let high =
        joints[1].map(|(joint, number)| Vec::from_iter(joint.rims[number].iter().rev().copied()));
    let loops = match (low, high) {
        (Some(low), Some(high)) => {
            let bottom = low.iter().map(height).fold(0.0, f64::max);
            let top = high.iter().map(height).fold(length, f64::min);
            // The facets run straight from each rim, so that a part of them can stay flat. They
            // change over in a short band.
            let [below, above] = [-0.5, 0.5].map(|side| bottom.midpoint(top) + side * rod.radius);
            let band = [levelled(&low, below), levelled(&high, above)];
            let band = band.into_iter().filter(|_| top - bottom > 2.0 * rod.radius);
            [low].into_iter().chain(band).chain([high]).collect()
        }
        (Some(low), None) => vec![low.clone(), levelled(&low, length)],
        (None, high) => vec![levelled(high.as_ref()?, 0.0), high?],
    };
    let points = loops.iter().flatten().chain(&ends).map(|point| point.to_array());
    let (mut mesh, mut first) = (Mesh::new(points.collect(), Vec::new()), 0);
    for [low, high] in loops.array_windows() {
        mesh.triangles
            .extend(wall(low, high, rod)?.into_iter().map(|it| it.map(|at| first + at as u32)));
        first += low.len() as u32;
    }
    let tag = mesh.surfaces.add(rod.surface());
    mesh.surfaces.tags = vec![Some(tag); mesh.triangles.len()];
    let (count, hub) = (loops[0].len() as u32, mesh.vertices.len() as u32 - 2);
    mesh.triangles.extend((0..count).map(|at| [hub, (at + 1) % count, at]));
    mesh.triangles
        .extend((first..hub).map(|at| [hub + 1, at, if at + 1 < hub { at + 1 } else { first }]));
    Some(Piece::of_mesh(mesh, joint.segments))
}

/// The triangles between two loops that run counterclockwise about `rod`, whose points are numbered
/// in a row. `None` if the loops cross.
fn wall(low: &[DVec3], high: &[DVec3], rod: &Member) -> Option<Vec<[usize; 3]>> {
    let axis = (rod.ends[1] - rod.ends[0]).normalize();
    let spoke = |point: DVec3| (point - rod.ends[0]).reject_from_normalized(axis);
    let turn = |from: DVec3, to: DVec3| {
        let (from, to) = (spoke(from), spoke(to));
        from.cross(to).dot(axis).atan2(from.dot(to))
    };
    let nearest = |&a: &usize, &b: &usize| {
        turn(low[0], high[a]).abs().total_cmp(&turn(low[0], high[b]).abs())
    };
    let first = (0..high.len()).min_by(nearest)?;
    let (mut triangles, mut below, mut above) = (Vec::new(), 0, 0);
    while below < low.len() || above < high.len() {
        let [a, b] = [below, below + 1].map(|at| at % low.len());
        let [c, d] = [above, above + 1].map(|at| (first + at) % high.len());
        // Of the two diagonals, the one that turns less about the axis stays closer to the wall.
        let goes_below = above == high.len()
            || below < low.len() && turn(high[c], low[b]) <= turn(low[a], high[d]);
        let (middle, number) = if goes_below { (low[b], b) } else { (high[d], low.len() + d) };
        let normal = (middle - low[a]).cross(high[c] - low[a]).normalize_or_zero();
        if normal.dot(spoke(low[a])) < rod.radius / 2.0 {
            return None;
        }
        triangles.push([a, number, low.len() + c]);
        (below, above) = if goes_below { (below + 1, above) } else { (below, above + 1) };
    }
    Some(triangles)
}

/// What the rods leave of their ball; `None` if they hide it.
pub(super) fn ball(joint: &Mitre, cancel: &Cancel) -> Result<Option<Piece>, Diagnostic> {
    let (Member { ends: [center, _], radius }, segments) = (joint.ball, joint.segments);
    if joint.outline.len() < 3 {
        return Ok(None);
    }
    let (pole, step) = (-joint.axes[0], TAU / f64::from(segments));
    let (x, y) = pole.any_orthonormal_pair();
    let parallel = |ring: u32| {
        let (sin, cos) = (f64::from(ring) * step).sin_cos();
        let longitudes =
            (0..if ring == 0 { 1 } else { segments }).map(move |it| f64::from(it) * step);
        longitudes.map(move |angle| (x * angle.cos() + y * angle.sin()) * sin + pole * cos)
    };
    // A vertex nearer to the outline could stick out of the facets of a rod.
    let is_clear = |it: &DVec3| joint.axes.iter().all(|axis| axis.dot(*it) < -0.75 * step);
    let grid = (0..segments / 4).flat_map(parallel).filter(is_clear).map(|it| center + it * radius);
    let mut mesh = convex_hull(joint.outline.iter().copied().chain(grid).chain([center]), cancel)?;
    let tag = mesh.surfaces.add(joint.ball.surface());
    let is_outside = |&triangle: &[u32; 3]| {
        let normal = DVec3::from(mesh.area_normal(triangle)).normalize_or_zero();
        normal.dot(DVec3::from(mesh.corners(triangle)[0]) - center) > radius / 2.0
    };
    let tags = mesh.triangles.iter().map(|triangle| is_outside(triangle).then_some(tag)).collect();
    mesh.surfaces.tags = tags;
    Ok((!mesh.triangles.is_empty()).then(|| Piece::of_mesh(mesh, segments)))
}
