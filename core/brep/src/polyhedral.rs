//! The B-rep of a mesh as it is, with a plane for each flat face. It cannot fail.

use glam::DVec3;
use meshbrep::{Brep, Coedge, Curve, Edge, Face, Frame, Loop, Shell, Surface};
use scadkit_mesh::edges::{NONE, area, ends, next, position, previous, tail, triangle_of};
use scadkit_model::scene::Mesh;

use super::TOLERANCE;

/// How far a corner may lie from the plane of its face.
const FLATNESS: f64 = TOLERANCE / 20.0;

/// Neighbours in one plane become one face, unless its boundary would touch itself.
pub(super) fn reconstruct(mesh: &Mesh, twins: &[u32]) -> Brep {
    let faces = flat_faces(mesh, twins);
    let brep = assemble(mesh, twins, faces);
    // Three or four edges around a flat face without slivers cannot touch.
    if brep.report.face_triangles.iter().all(|triangles| triangles.len() <= 2) {
        return brep;
    }
    let mut is_faulty = faces_that_touch_themselves(&brep);
    for face in meshbrep::validate(&brep, TOLERANCE).error_faces {
        is_faulty[face as usize] = true;
    }
    if !is_faulty.contains(&true) {
        return brep;
    }
    let mut faces = Vec::new();
    for (triangles, is_faulty) in brep.report.face_triangles.into_iter().zip(is_faulty) {
        if is_faulty {
            faces.extend(triangles.into_iter().map(|triangle| vec![triangle]));
        } else {
            faces.push(triangles);
        }
    }
    assemble(mesh, twins, faces)
}

/// The triangles of each face. A face spreads from its largest, whose plane is the most exact.
fn flat_faces(mesh: &Mesh, twins: &[u32]) -> Vec<Vec<u32>> {
    let mut order: Vec<(f64, usize)> =
        (0..mesh.triangles.len()).map(|at| (area(mesh, at), at)).collect();
    order.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut faces, mut is_taken) = (Vec::new(), vec![false; order.len()]);
    for (_, seed) in order {
        if std::mem::replace(&mut is_taken[seed], true) {
            continue;
        }
        let (origin, up) = (position(mesh, mesh.triangles[seed][0]), normal(mesh, seed));
        let (mut face, mut visited) = (vec![seed as u32], 0);
        while let Some(&triangle) = face.get(visited) {
            visited += 1;
            for &twin in &twins[3 * triangle as usize..][..3] {
                let (other, apex) = (triangle_of(twin), position(mesh, tail(mesh, previous(twin))));
                if !is_taken[other]
                    && (apex - origin).dot(up).abs() <= FLATNESS
                    && normal(mesh, other).dot(up) > 0.0
                    && mesh.color(other) == mesh.color(seed)
                {
                    is_taken[other] = true;
                    face.push(other as u32);
                }
            }
        }
        faces.push(face);
    }
    faces
}

fn normal(mesh: &Mesh, triangle: usize) -> DVec3 {
    DVec3::from(mesh.area_normal(mesh.triangles[triangle])).normalize_or(DVec3::Z)
}

/// Whether each face passes one place twice.
fn faces_that_touch_themselves(brep: &Brep) -> Vec<bool> {
    let touches = |face: &Face| {
        let corner = |coedge: &Coedge| {
            let edge = &brep.edges[coedge.edge as usize];
            let vertex = if coedge.forward { edge.start } else { edge.end };
            brep.vertices[vertex as usize].map(|value| (value / TOLERANCE).round() as i64)
        };
        let mut corners: Vec<_> =
            face.loops.iter().flat_map(|it| &it.coedges).map(corner).collect();
        corners.sort_unstable();
        corners.windows(2).any(|pair| pair[0] == pair[1])
    };
    brep.faces.iter().map(touches).collect()
}

fn assemble(mesh: &Mesh, twins: &[u32], faces: Vec<Vec<u32>>) -> Brep {
    let mut face_of = vec![0; mesh.triangles.len()];
    for (face, triangles) in faces.iter().enumerate() {
        triangles.iter().for_each(|&triangle| face_of[triangle as usize] = face);
    }
    let is_boundary = |half_edge: u32| {
        face_of[triangle_of(half_edge)] != face_of[triangle_of(twins[half_edge as usize])]
    };
    let mut brep = Brep::default();
    let (mut vertices, mut edges) = (vec![NONE; mesh.vertices.len()], vec![NONE; twins.len()]);
    for (half_edge, &twin) in (0..).zip(twins).filter(|&(it, &twin)| it < twin && is_boundary(it)) {
        let [start, end] = ends(mesh, half_edge).map(|vertex| {
            if vertices[vertex as usize] == NONE {
                vertices[vertex as usize] = brep.vertices.len() as u32;
                brep.vertices.push(mesh.vertices[vertex as usize]);
            }
            vertices[vertex as usize]
        });
        let [from, to] = [start, end].map(|vertex| DVec3::from(brep.vertices[vertex as usize]));
        let direction = (to - from).normalize_or(DVec3::X).into();
        let (curve, range) =
            (Curve::Line { origin: from.into(), direction }, [0.0, from.distance(to)]);
        edges[half_edge as usize] = brep.edges.len() as u32;
        edges[twin as usize] = brep.edges.len() as u32;
        brep.edges.push(Edge { start, end, curve, range, seam: false });
    }
    for triangles in &faces {
        let seed = triangles[0] as usize;
        let (origin, up) = (position(mesh, mesh.triangles[seed][0]), normal(mesh, seed));
        let mut loops = Vec::new();
        for mut half_edge in triangles.iter().flat_map(|&at| 3 * at..3 * at + 3) {
            let (mut coedges, mut twice_area) = (Vec::new(), 0.0);
            while edges[half_edge as usize] != NONE {
                let edge = std::mem::replace(&mut edges[half_edge as usize], NONE);
                let forward = half_edge < twins[half_edge as usize];
                coedges.push(Coedge { edge, forward, pcurve: None });
                let [from, to] = ends(mesh, half_edge).map(|it| position(mesh, it) - origin);
                twice_area += from.cross(to).dot(up);
                half_edge = next(half_edge);
                while !is_boundary(half_edge) {
                    half_edge = next(twins[half_edge as usize]);
                }
            }
            if !coedges.is_empty() {
                loops.push(Loop { coedges, outer: twice_area >= 0.0 });
            }
        }
        let (origin, z, x) = (origin.into(), up.into(), up.any_orthonormal_vector().into());
        brep.faces.push(Face {
            surface: Surface::Plane { origin, normal: z },
            frame: Frame { origin, z, x },
            ref_radius: 0.0,
            same_sense: true,
            loops,
            faceted: true,
        });
    }
    brep.shells.push(Shell { faces: (0..faces.len() as u32).collect(), void: mesh.volume() < 0.0 });
    brep.report.face_triangles = faces;
    brep
}
