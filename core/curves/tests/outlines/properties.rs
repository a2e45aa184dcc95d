//! Random models, whose sizes lie on a lattice so that shapes often touch and coincide. The oracle
//! is the same operation on fine polygons of its operands.

use fastrand::Rng;
use scadkit_model::node::Corners;
use scadkit_model::scene::{Contour, Ring};
use scadkit_model::{Facets, Job, Sandbox};
use scadkit_shapes::CrossSection;

use crate::{area, outline};

/// How far the oracle's polygons stray from their curves.
const FINENESS: f64 = 1e-3;

fn polygons(contours: &[Contour], job: &Job) -> CrossSection {
    let rings: Vec<Ring> = contours.iter().map(|contour| contour.to_ring(FINENESS)).collect();
    CrossSection::from_oriented_rings(&rings, job).unwrap()
}

fn primitive(random: &mut Rng) -> String {
    let [a, b, x, y] = [1..6, 1..9, -4..5, -4..5].map(|range| random.i32(range));
    let shape = match random.u8(..8) {
        0..4 => format!("circle({a});"),
        4 => format!("circle({a}, $fn = 6);"),
        5 => format!("scale([1, 0.{b}]) circle({a});"),
        _ => format!("square([{}, {b}], center = {});", 2 * a, random.bool()),
    };
    let angle = [0, 0, 0, 90, 30, 45, 17][random.usize(..7)];
    format!("translate([{x}, {y}]) rotate({angle}) {shape}")
}

/// A random model, each of whose operations is checked. Returns its source and its polygons.
fn checked(depth: u32, random: &mut Rng, job: &Job) -> (String, CrossSection) {
    if depth == 0 {
        let model = primitive(random);
        return (model.clone(), polygons(&outline(&model), job));
    }
    let (first, a) = checked(depth - 1, random, job);
    let (second, b) = checked(random.u32(..depth), random, job);
    let (both, delta) = (format!("{{ {first} {second} }}"), f64::from(random.i32(-4..6)) / 2.0);
    let round = Corners::Round(Facets { count: 200.0, ..Facets::default() });
    let (model, wanted) = match random.u8(..10) {
        0 | 1 => (format!("union() {both}"), CrossSection::union([&a, &b], job)),
        2..5 => (format!("difference() {both}"), a.difference([&b], job)),
        5 => (format!("intersection() {both}"), CrossSection::intersection([&a, &b], job)),
        6 => (format!("hull() {both}"), Ok(CrossSection::hull_of(a.points().chain(b.points())))),
        7 if b.is_convex() => (format!("minkowski() {both}"), a.minkowski(&b, job)),
        _ => (format!("offset(r = {delta}) {first}"), a.offset(delta, round, job)),
    };
    let (wanted, contours) = (wanted.unwrap(), outline(&model));
    let got = polygons(&contours, job);
    let sides = |ring: &Ring| Contour::around(ring).edges().collect::<Vec<_>>();
    let length = |([x, y], side): ([f64; 2], scadkit_model::scene::Segment)| {
        (side.end()[0] - x).hypot(side.end()[1] - y)
    };
    let perimeter: f64 = got.rings().iter().chain(wanted.rings()).flat_map(sides).map(length).sum();
    let apart =
        [(&got, &wanted), (&wanted, &got)].map(|(a, b)| a.difference([b], job).unwrap().area());
    let allowed = 2.0 * FINENESS * (perimeter + 1.0);
    assert!(apart[0] + apart[1] <= allowed, "{apart:?} differs in {model}");
    assert!((area(&contours) - wanted.area()).abs() <= allowed, "loops overlap in {model}");
    (model, got)
}

#[test]
fn operations_agree_with_fine_polygons() {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().expect(name));
    let first = setting("SCADKIT_SEED").unwrap_or(0);
    for seed in first..first + setting("SCADKIT_CASES").unwrap_or(100) {
        checked(4, &mut Rng::with_seed(seed), &Sandbox::default().job());
    }
}
