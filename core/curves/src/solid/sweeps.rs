//! Cylinders, cones, spheres, and the extrusions of lines and arcs.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};
use scadkit_model::node::{LinearExtrude, Node, Op};
use scadkit_model::scene::{Contour, Mesh, Segment, Surface};
use scadkit_model::{Diagnostic, Job, degrees};
use scadkit_shapes::span;

use super::Piece;
use super::joints::Member;
use super::profile::{Profile, Side};
use super::segments::facets;

const UP: [f64; 3] = [0.0, 0.0, 1.0];

/// A slope below this is rounding.
const LEVEL: f64 = 1e-9;

/// The 2D clipper may move a vertex this far.
const GRID: f64 = 1e-8;

pub(super) fn cylinder(height: f64, radii: [f64; 2], center: bool, segments: u32) -> Piece {
    let [bottom, top] = span(height, center);
    let points = vec![DVec2::new(radii[0], bottom), DVec2::new(radii[1], top)];
    let wall = Profile { rings: vec![vec![Side { points, center: None }]] };
    let op = Op::Cylinder { height, radii, center, facets: facets(segments) };
    let ends = [bottom, top].map(|z| DVec3::Z * z);
    let member = (radii[0] == radii[1]).then_some(Member { ends, radius: radii[0] });
    Piece { node: Node::new(op, Vec::new(), None), member, ..revolved(&wall, 360.0, 0.0, segments) }
}

/// Unlike OpenSCAD's, it has vertices at its poles and on its equator.
pub(super) fn sphere(radius: f64, segments: u32) -> Piece {
    let (south, north) = ([0.0, -radius], [0.0, radius]);
    let meridian = Segment::Arc { to: north, center: [0.0; 2], sweep: PI };
    let half = Contour::new(south, vec![meridian, Segment::Line { to: south }]);
    let member = Some(Member::ball(DVec3::ZERO, radius));
    Piece { member, ..revolved(&Profile::new(&[half], |_| segments), 360.0, 0.0, segments) }
}

/// OpenSCAD's sphere, whose flat ends count as facets.
pub(super) fn own_sphere(radius: f64, segments: u32, job: &Job) -> Result<Piece, Diagnostic> {
    let mut curved = scadkit_shapes::sphere(radius, facets(segments), job)?;
    let tag = curved.surfaces.add(Surface::Sphere { center: [0.0; 3], radius });
    curved.surfaces.tags = vec![Some(tag); curved.triangles.len()];
    let node = Node::new(Op::Sphere { radius, facets: facets(segments) }, Vec::new(), None);
    Ok(Piece::new(node, curved, segments))
}

/// `rotate_extrude()` of a profile on one side of the axis.
pub(super) fn revolved(profile: &Profile, angle: f64, start: f64, segments: u32) -> Piece {
    let op = Op::RotateExtrude { angle, start, facets: facets(segments), max_error: None };
    let angle = angle.clamp(-360.0, 360.0);
    let steps = (f64::from(segments) * angle.abs() / 360.0).ceil().max(1.0);
    let direction = |step: u32| degrees::sin_cos(start + angle * f64::from(step) / steps);
    let directions: Vec<_> = (0..=steps as u32).map(direction).collect();
    let track = |point: DVec2| {
        directions.iter().map(move |(sin, cos)| DVec3::new(point.x * cos, point.x * sin, point.y))
    };
    let mut curved = Mesh::default();
    for side in profile.sides() {
        let doubly_curved = side.center.and_then(|center| torus(center, &side.points));
        let shared = doubly_curved.map(|surface| curved.surfaces.add(surface));
        for pair in side.points.windows(2) {
            let Some(tag) = shared.or_else(|| Some(curved.surfaces.add(cone(pair[0], pair[1])?)))
            else {
                continue;
            };
            let is_reversed = (angle < 0.0) != (pair[0].x + pair[1].x < 0.0);
            let [low, high] = if is_reversed { [pair[1], pair[0]] } else { [pair[0], pair[1]] };
            add_strip(&mut curved, track(low).zip(track(high)), tag);
        }
    }
    Piece::new(Node::new(op, vec![profile.to_node()], None), curved, segments)
}

/// Whether each level of an extrusion is its profile, scaled evenly.
pub(super) fn keeps_circles(how: &LinearExtrude) -> bool {
    let LinearExtrude { vector: [x, y, _], twist, scale: [across, along], .. } = *how;
    [x, y, twist] == [0.0; 3] && across == along && across >= 0.0
}

/// A `linear_extrude()` that [keeps circles](keeps_circles); `None` if it makes an oblique cone.
pub(super) fn extruded(profile: &Profile, how: &LinearExtrude, segments: u32) -> Option<Piece> {
    let LinearExtrude { vector: [.., height], center, scale: [scale, _], .. } = *how;
    let ([bottom, top], mut curved) = (span(height, center), Mesh::default());
    for Side { points, center } in profile.sides() {
        let Some(center) = *center else { continue };
        let radius = points[0].distance(center);
        let surface = if scale == 1.0 {
            Surface::Cylinder { origin: center.extend(0.0).into(), axis: UP, radius }
        } else {
            let wall = cone(DVec2::new(radius, bottom), DVec2::new(radius * scale, top));
            wall.filter(|_| center.length() <= GRID)?
        };
        let tag = curved.surfaces.add(surface);
        let rungs = points.iter().map(|point| (point.extend(bottom), (point * scale).extend(top)));
        add_strip(&mut curved, rungs, tag);
    }
    let how = LinearExtrude { slices: None, segments: None, facets: facets(segments), ..*how };
    let node = Node::new(Op::LinearExtrude(Box::new(how)), vec![profile.to_node()], None);
    let member = profile
        .as_circle()
        .filter(|_| scale == 1.0)
        .map(|(center, radius)| Member { ends: [bottom, top].map(|z| center.extend(z)), radius });
    Some(Piece { member, ..Piece::new(node, curved, segments) })
}

/// What the line through two points sweeps about the axis; `None` if that is flat or nothing.
pub(super) fn cone(from: DVec2, to: DVec2) -> Option<Surface> {
    let (radius, run, rise) = (from.x.abs(), to.x.abs() - from.x.abs(), to.y - from.y);
    if rise.abs() <= LEVEL * run.abs() || radius.max(to.x.abs()) <= GRID {
        None
    } else if run.abs() <= LEVEL * rise.abs() {
        Some(Surface::Cylinder { origin: [0.0; 3], axis: UP, radius })
    } else {
        let (slope, apex) = (run / rise, [0.0, 0.0, from.y - radius * rise / run]);
        Some(Surface::Cone { apex, axis: [0.0, 0.0, slope.signum()], slope: slope.abs() })
    }
}

/// What an arc sweeps about the axis; `None` if its centre is on the other side.
fn torus(center: DVec2, points: &[DVec2]) -> Option<Surface> {
    let (middle, minor) = ([0.0, 0.0, center.y], points[0].distance(center));
    if center.x.abs() <= GRID {
        return Some(Surface::Sphere { center: middle, radius: minor });
    }
    let torus = Surface::Torus { center: middle, axis: UP, major: center.x.abs(), minor };
    (center.x * points[1].x > 0.0).then_some(torus)
}

/// Adds the quadrilaterals between `rungs`, which run upward as seen from outside.
fn add_strip(mesh: &mut Mesh, rungs: impl Iterator<Item = (DVec3, DVec3)>, tag: u32) {
    let first = mesh.vertices.len() as u32;
    mesh.vertices.extend(rungs.flat_map(|(low, high)| [low.to_array(), high.to_array()]));
    for low in (first..mesh.vertices.len() as u32 - 2).step_by(2) {
        mesh.triangles.extend([[low, low + 2, low + 1], [low + 2, low + 3, low + 1]]);
    }
    mesh.surfaces.tags.resize(mesh.triangles.len(), Some(tag));
}
