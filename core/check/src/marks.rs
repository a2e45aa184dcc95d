//! A scene that shows findings, for a picture or a viewer.

use glam::DVec3;
use scadkit_model::scene::{Color, Mesh, Part, Scene};

use crate::Finding;

/// The part is translucent, because most faults are under it or inside it.
const GHOST: Color = Color { r: 0xC8, g: 0xCE, b: 0xD6, a: 0x48 };

/// The radius of the ball on each finding, and how far marks float above the surface, as shares of
/// the part's diagonal.
const BALL_RADIUS: f64 = 0.012;
const LIFT: f64 = 0.0005;

/// How many findings of each kind get a ball. More would hide the part.
const MAX_BALLS: usize = 200;

/// `scene` in translucent grey, with one more part that has the marks in the colours of their kinds.
pub fn marked(mut scene: Scene, findings: &[Finding]) -> Scene {
    let diagonal = scene.bounds().map_or(0.0, |bounds| DVec3::from(bounds.size()).length());
    scene.edit_meshes(|mesh| mesh.colors = vec![Some(GHOST); mesh.triangles.len()]);
    let mut marks = Mesh::default();
    let ranked =
        findings.chunk_by(|a, b| a.kind == b.kind).flat_map(|kind| kind.iter().enumerate());
    for (rank, finding) in ranked {
        let mut mark = lifted(&finding.surface, LIFT * diagonal);
        if rank < MAX_BALLS {
            mark.append(&ball(finding.position.into(), BALL_RADIUS * diagonal));
        }
        mark.colors = vec![Some(finding.kind.color()); mark.triangles.len()];
        marks.append(&mark);
    }
    scene.parts.extend((!findings.is_empty()).then(|| Part::new("findings", marks)));
    scene
}

/// The surface moved outward, and given a back, so that it is also seen through the part.
fn lifted(surface: &Mesh, distance: f64) -> Mesh {
    // A viewer outlines each triangle that has no neighbours.
    let mut front = scadkit_mesh::weld(surface.clone());
    let mut normals = vec![DVec3::ZERO; front.vertices.len()];
    for &triangle in &front.triangles {
        let normal = DVec3::from(front.area_normal(triangle)).normalize_or_zero();
        triangle.iter().for_each(|&vertex| normals[vertex as usize] += normal);
    }
    for (vertex, normal) in front.vertices.iter_mut().zip(normals) {
        *vertex = (DVec3::from(*vertex) + normal.normalize_or_zero() * distance).into();
    }
    let mut back = front.clone();
    back.triangles.iter_mut().for_each(|triangle| triangle.reverse());
    front.append(&back);
    front
}

/// A sphere of few faces.
fn ball(center: DVec3, radius: f64) -> Mesh {
    const SEGMENTS: u32 = 12;
    const RINGS: u32 = SEGMENTS / 2;
    let angle =
        |step: u32| (std::f64::consts::TAU * f64::from(step) / f64::from(SEGMENTS)).sin_cos();
    let mut mesh = Mesh::default();
    for ring in 0..=RINGS {
        for segment in 0..SEGMENTS {
            let ((width, height), (y, x)) = (angle(ring), angle(segment));
            mesh.vertices.push((center + DVec3::new(x * width, y * width, height) * radius).into());
            let [a, b] = [segment, (segment + 1) % SEGMENTS].map(|at| ring * SEGMENTS + at);
            if ring < RINGS {
                mesh.triangles.extend([[a, a + SEGMENTS, b], [b, a + SEGMENTS, b + SEGMENTS]]);
            }
        }
    }
    mesh
}
