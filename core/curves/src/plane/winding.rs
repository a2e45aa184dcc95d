//! The boundary of what closed paths of lines and arcs wind around.

use std::f64::consts::TAU;

use glam::DVec2;
use rstar::AABB;
use rustc_hash::FxHashMap;
use scadkit_model::{Diagnostic, Job};

use super::arrangement::{Arrangement, Link, LinkIndex, index};
use super::edge::{Edge, angle_between, chord_of, contour, merged, reach_from_corner};

/// Features of about the size of the tolerance can be snapped inconsistently, which shows as a
/// boundary that does not close. A wider tolerance then swallows them whole.
const WIDENINGS: [f64; 4] = [1.0, 7.0, 50.0, 400.0];

/// Simple loops around the points where the winding number of `paths` is positive; `None` if no
/// tolerance gives a closed boundary.
pub fn positive(paths: &[Vec<Edge>], job: &Job) -> Result<Option<Vec<Vec<Edge>>>, Diagnostic> {
    let finest = epsilon(paths.iter().flatten());
    for epsilon in WIDENINGS.map(|factor| factor * finest) {
        let Arrangement { links, vertex_count } = Arrangement::of(paths, epsilon, job)?;
        let boundary = boundary(links, vertex_count, job)?;
        if let Some(loops) = loops(&boundary, vertex_count) {
            let is_sliver = |edges: &Vec<Edge>| {
                let length: f64 = edges.iter().map(Edge::length).sum();
                contour(edges).signed_area().abs() <= epsilon * length
            };
            let loops = loops.iter().map(|edges| merged(edges, 2.0 * epsilon));
            return Ok(Some(loops.filter(|edges| !is_sliver(edges)).collect()));
        }
    }
    Ok(None)
}

/// The distance that counts as none among `edges`.
pub fn epsilon<'a>(edges: impl IntoIterator<Item = &'a Edge>) -> f64 {
    let reach = |edge: &Edge| edge.from.abs().max_element() + edge.length();
    let reach = edges.into_iter().map(reach).fold(1e-100, f64::max);
    (1e-8 * reach).min(1e-7).max(1e-13 * reach)
}

/// The links that have a positive winding number on just one side, turned to have it on their left.
fn boundary(links: Vec<Link>, vertex_count: usize, job: &Job) -> Result<Vec<Link>, Diagnostic> {
    let mut incident = vec![Vec::new(); vertex_count];
    for (at, link) in links.iter().enumerate() {
        link.ends.iter().for_each(|&end| incident[end].push(at));
    }
    // The middle of a long link is the safest place to count at.
    let mut order: Vec<usize> = (0..links.len()).collect();
    order.sort_by_cached_key(|&at| std::cmp::Reverse(links[at].edge.length().to_bits()));
    let (index, mut on_left) = (index(&links, 0.0), vec![None; links.len()]);
    for first in order {
        if on_left[first].is_some() {
            continue;
        }
        job.cancel.check()?;
        // The winding numbers stay the same along a path until it meets another.
        let mut pending = vec![(first, winding_on_left(first, &links, &index))];
        while let Some((at, winding)) = pending.pop() {
            if on_left[at].replace(winding).is_some() {
                continue;
            }
            for (side, end) in links[at].ends.into_iter().enumerate() {
                let [one, other] = incident[end][..] else { continue };
                let next = one + other - at;
                let is_opposed = links[next].ends[side] == end;
                pending.push((next, if is_opposed { winding - links[at].weight } else { winding }));
            }
        }
    }
    let turned = |(link, left): (Link, Option<i32>)| match (left? > 0, left? - link.weight > 0) {
        (true, false) => Some(link),
        (false, true) => Some(link.reversed()),
        _ => None,
    };
    Ok(links.into_iter().zip(on_left).filter_map(turned).collect())
}

/// Counts the links that cross a ray to the right, which runs just above the middle of `own`.
fn winding_on_left(own: usize, links: &[Link], index: &LinkIndex) -> i32 {
    let Link { edge, weight, .. } = links[own];
    let point = edge.at(0.5);
    let spans = |edge: &Edge| (edge.from.y <= point.y) != (edge.to.y <= point.y);
    let rises = |edge: &Edge| edge.to.y > edge.from.y;
    let ray = AABB::from_corners(point.into(), [f64::MAX, point.y]);
    let near = index.locate_in_envelope_intersecting(&ray).filter(|entry| entry.data != own);
    let crossing = near.map(|entry| &links[entry.data]).filter(|Link { edge, .. }| {
        spans(edge)
            && (point.x < edge.from.x.min(edge.to.x) || is_on_left(point, edge) == rises(edge))
    });
    let winding: i32 =
        crossing.map(|it| if rises(&it.edge) { it.weight } else { -it.weight }).sum();
    let counted_on_left = if spans(&edge) {
        !rises(&edge)
    } else {
        (point.y >= edge.from.y) == (edge.to.x > edge.from.x)
    };
    if counted_on_left { winding } else { winding + weight }
}

/// For a point within the box of a monotone edge.
fn is_on_left(point: DVec2, edge: &Edge) -> bool {
    let of_chord = (edge.to - edge.from).perp_dot(point - edge.from) > 0.0;
    let is_inside = edge.circle.is_some_and(|it| point.distance(it.center) < it.radius);
    if edge.sweep > 0.0 { of_chord || is_inside } else { of_chord && !is_inside }
}

/// Follows `links` by the sharpest turn to the left, and closes a loop whenever a vertex is met
/// again. `None` if they do not form loops.
fn loops(links: &[Link], vertex_count: usize) -> Option<Vec<Vec<Edge>>> {
    let mut leaving = vec![Vec::new(); vertex_count];
    links.iter().enumerate().for_each(|(at, link)| leaving[link.ends[0]].push(at));
    let successor = |link: &Link| match &leaving[link.ends[1]][..] {
        &[only] => Some(only),
        choices => {
            let reach =
                reach_from_corner(choices.iter().map(|&at| &links[at].edge).chain([&link.edge]));
            let back = chord_of(&link.edge.reversed(), reach);
            let wedge =
                |at: usize| angle_between(chord_of(&links[at].edge, reach), back).rem_euclid(TAU);
            choices.iter().copied().min_by(|&a, &b| wedge(a).total_cmp(&wedge(b)))
        }
    };
    let (mut loops, mut is_used) = (Vec::new(), vec![false; links.len()]);
    let (mut path, mut position) = (Vec::<Link>::new(), FxHashMap::default());
    for first in 0..links.len() {
        let mut at = first;
        while !std::mem::replace(&mut is_used[at], true) {
            position.insert(links[at].ends[0], path.len());
            path.push(links[at]);
            if let Some(&start) = position.get(&links[at].ends[1]) {
                path[start..].iter().for_each(|link| _ = position.remove(&link.ends[0]));
                loops.push(path.drain(start..).map(|link| link.edge).collect());
            }
            at = successor(&links[at])?;
        }
        if !path.is_empty() {
            return None;
        }
    }
    Some(loops)
}
