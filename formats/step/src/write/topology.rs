//! Vertices, edges, faces and shells (ISO 10303-42).

use meshbrep::{Brep, Coedge, Loop};
use scadkit_format_support::Result;

use super::entities::{Entities, Id, Raw, UNNAMED};

const DERIVED: Raw = Raw("*");

impl Entities<'_> {
    /// Writes the faces of `brep`, inside out if it is a cavity. `plane` is the context of curves in
    /// the parameters of a surface.
    pub(super) fn faces(&mut self, brep: &Brep, is_cavity: bool, plane: Id) -> Result<Vec<Id>> {
        let mut surfaces = Vec::with_capacity(brep.faces.len());
        let mut pcurves = vec![Vec::new(); brep.edges.len()];
        for face in &brep.faces {
            let surface = self.surface(face);
            for coedge in face.loops.iter().flat_map(|it| &it.coedges) {
                let Some(pcurve) = &coedge.pcurve else { continue };
                let curve = self.spline(pcurve);
                let curve = self.add("DEFINITIONAL_REPRESENTATION", (UNNAMED, [curve], plane));
                pcurves[coedge.edge as usize].push(self.add("PCURVE", (UNNAMED, surface, curve)));
            }
            surfaces.push(surface);
            self.checkpoint(0.6)?;
        }
        let edges = self.edges(brep, pcurves)?;
        let mut faces = Vec::with_capacity(surfaces.len());
        for (face, surface) in brep.faces.iter().zip(surfaces) {
            let bounds: Vec<Id> =
                face.loops.iter().map(|it| self.bound(it, &edges, is_cavity)).collect();
            let sense = face.same_sense != is_cavity;
            faces.push(self.add("ADVANCED_FACE", (UNNAMED, bounds, surface, sense)));
            self.checkpoint(0.9)?;
        }
        Ok(faces)
    }

    fn edges(&mut self, brep: &Brep, pcurves: Vec<Vec<Id>>) -> Result<Vec<Id>> {
        let points: Vec<Id> = brep.vertices.iter().map(|point| self.point(point)).collect();
        let vertices: Vec<Id> =
            points.iter().map(|&point| self.add("VERTEX_POINT", (UNNAMED, point))).collect();
        let mut edges = Vec::with_capacity(brep.edges.len());
        for (edge, pcurves) in brep.edges.iter().zip(pcurves) {
            let (start, end) = (edge.start as usize, edge.end as usize);
            let mut curve = self.curve(&edge.curve, (brep.vertices[start], points[start]));
            if !pcurves.is_empty() {
                let kind = if edge.seam { "SEAM_CURVE" } else { "SURFACE_CURVE" };
                curve = self.add(kind, (UNNAMED, curve, pcurves, Raw(".PCURVE_S1.")));
            }
            edges.push(
                self.add("EDGE_CURVE", (UNNAMED, vertices[start], vertices[end], curve, true)),
            );
            self.checkpoint(0.7)?;
        }
        Ok(edges)
    }

    fn bound(&mut self, boundary: &Loop, edges: &[Id], is_reversed: bool) -> Id {
        let oriented = |&Coedge { edge, forward, .. }: &Coedge| {
            self.add("ORIENTED_EDGE", (UNNAMED, DERIVED, DERIVED, edges[edge as usize], forward))
        };
        let oriented: Vec<Id> = boundary.coedges.iter().map(oriented).collect();
        let edge_loop = self.add("EDGE_LOOP", (UNNAMED, oriented));
        let kind = if boundary.outer { "FACE_OUTER_BOUND" } else { "FACE_BOUND" };
        self.add(kind, (UNNAMED, edge_loop, !is_reversed))
    }

    /// The solid inside the first of `shells`, which are lists of faces, and outside the others.
    pub(super) fn solid(&mut self, name: &str, shells: &[Vec<Id>]) -> Id {
        let shells: Vec<Id> =
            shells.iter().map(|faces| self.add("CLOSED_SHELL", (UNNAMED, &faces[..]))).collect();
        let cavity = |&it| self.add("ORIENTED_CLOSED_SHELL", (UNNAMED, DERIVED, it, false));
        let cavities: Vec<Id> = shells[1..].iter().map(cavity).collect();
        if cavities.is_empty() {
            self.add("MANIFOLD_SOLID_BREP", (name, shells[0]))
        } else {
            self.add("BREP_WITH_VOIDS", (name, shells[0], cavities))
        }
    }
}
