//! Checking that true curves make the same part as the polygons that they replace.

use glam::DVec2;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use scadkit_model::node::Corners;
use scadkit_model::scene::{FillRule, Ring};
use scadkit_model::{Diagnostic, Facets, Job};
use scadkit_shapes::CrossSection;

use super::edge::{Edge, contour};
use super::outline::Outline;
use super::tolerance::Tolerance;

/// A place where just one of `rings` and `outline` covers a patch with a radius of `error`.
pub(super) fn first_difference(
    rings: &[Ring],
    outline: &Outline,
    error: f64,
    job: &Job,
) -> Result<Option<[f64; 2]>, Diagnostic> {
    let chord = Tolerance(10.0 * Tolerance::DEFAULT.0).chord();
    let entries = outline.loops.iter().enumerate().flat_map(|(number, edges)| {
        let parts = edges.iter().enumerate().flat_map(|(at, edge)| {
            edge.monotone_parts(chord)
                .into_iter()
                .map(move |part| (at, part.envelope(error + chord)))
        });
        parts.map(move |(at, envelope)| {
            GeomWithData::new(Rectangle::from_aabb(envelope), (number, at))
        })
    });
    // Most rings just follow a loop. Only the others need the clipper, which takes far longer.
    let index = RTree::bulk_load(entries.collect());
    let (mut unpaired, mut is_paired) = (Vec::new(), vec![false; outline.loops.len()]);
    for ring in rings {
        job.cancel.check()?;
        let mut near =
            ring.first().into_iter().flat_map(|it| index.locate_all_at_point(it)).map(|it| it.data);
        match near.find(|&(it, at)| {
            !is_paired[it] && follows(ring, &outline.loops[it], at, error + chord)
        }) {
            Some((number, _)) => is_paired[number] = true,
            None => unpaired.push(ring.clone()),
        }
    }
    let loops = outline.loops.iter().zip(is_paired).filter(|(_, is_paired)| !is_paired);
    unpaired.extend(loops.map(|(edges, _)| contour(edges).to_ring(chord)));
    let either = CrossSection::from_rings(&unpaired, FillRule::EvenOdd, job)?;
    let corners = Corners::Round(Facets { count: 12.0, ..Facets::default() });
    Ok(either.offset(-error - chord, corners, job)?.points().next())
}

/// Whether `ring` goes once around `edges` from the one at `first`, and stays within `margin`.
fn follows(ring: &Ring, edges: &[Edge], first: usize, margin: f64) -> bool {
    let mut passed = 0;
    let current = |passed: usize| &edges[(first + passed) % edges.len()];
    for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        let side = Edge::line(from.into(), to.into());
        for point in [side.from, DVec2::midpoint(side.from, side.to), side.to] {
            while current(passed).distance_to(point) > margin {
                if passed == edges.len() || side.distance_to(current(passed).to) > margin {
                    return false;
                }
                passed += 1;
            }
        }
    }
    // A ring that turns back halfway also stays near.
    let length: f64 = edges.iter().map(Edge::length).sum();
    let is_rest_near = (passed + 1..edges.len()).all(|it| current(it).length() <= margin);
    let excess = scadkit_model::scene::signed_area(ring) - contour(edges).signed_area();
    is_rest_near && excess.abs() <= margin * length
}
