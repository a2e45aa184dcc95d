//! Giving up as little of a true surface as a fault allows.
//!
//! The facets at the fault stay flat, and so do their neighbours up to edges whose ends lie on the
//! surface. Along those the rest of it ends cleanly, with [risers](crate::risers) where needed.

use rustc_hash::FxHashSet;
use scadkit_mesh::edges::{DisjointSets, area, ends, position, triangle_of};
use scadkit_model::{Diagnostic, Interrupted};

use crate::rings::Rings;
use crate::risers::Riser;
use crate::seams::{Survey, survey};
use crate::tagged::{Place, Places, TaggedMesh, is_on};

/// A face that has failed this often loses its facets at every edge that a boolean made.
const MAX_LOCAL_FAILURES: u8 = 3;

/// A face that has failed more often than this is given up.
const MAX_FAILURES: u8 = 8;

/// A piece that is a smaller share of its face is not worth its risers.
const MIN_SHARE: f64 = 0.03;

pub(super) struct Flattener {
    rings: Rings,
    /// For each face.
    failures: Vec<u8>,
    is_patient: bool,
}

impl Flattener {
    pub fn new(tagged: &TaggedMesh) -> Self {
        let failures = vec![0; tagged.mesh.surfaces.table.len()];
        Self { rings: Rings::default(), failures, is_patient: true }
    }

    /// From now on, curved edges that are connected fail together. A fault that keeps coming back
    /// moves from one face of a corner to the next, and takes an attempt for each.
    pub fn lose_patience(&mut self) {
        self.is_patient = false;
    }

    /// Flattens until a [`survey`] finds no fault, and returns the risers that are needed then.
    pub fn settle(
        &mut self,
        tagged: &mut TaggedMesh,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<Vec<Riser>, Diagnostic> {
        while !is_cancelled() {
            let Survey { faults, risers } = survey(tagged);
            if faults.is_empty() {
                return Ok(risers);
            }
            self.flatten(tagged, faults, &FxHashSet::default());
        }
        Err(Interrupted.into())
    }

    /// Gives up the faces that have failed before. Returns whether any were left.
    pub fn give_up_failed(&mut self, tagged: &mut TaggedMesh) -> bool {
        let has_failed = |at| tagged.face(at).is_some_and(|face| self.failures[face as usize] > 0);
        let failed: Vec<usize> = (0..tagged.len()).filter(|&at| has_failed(at)).collect();
        failed.iter().for_each(|&at| tagged.is_flattened[at] = true);
        !failed.is_empty()
    }

    /// Flattens at `places`, and all around the `unlocated` faces, whose fault has no known place.
    pub fn flatten(
        &mut self,
        tagged: &mut TaggedMesh,
        mut places: Places,
        unlocated: &FxHashSet<u32>,
    ) {
        let seams: Vec<u32> = tagged.seams().filter(|&seam| !tagged.is_ruling(seam)).collect();
        let mut hopeless = self.add_suspects(tagged, &seams, &mut places, unlocated);
        if !self.is_patient {
            add_connected(tagged, &seams, &mut places);
        }
        let mut faces: Vec<u32> = places.iter().map(|place| place.face).collect();
        faces.sort_unstable();
        faces.dedup();
        let is_new = |&face: &u32| self.failures[face as usize] == 0;
        self.rings.cut(tagged, &Vec::from_iter(faces.iter().copied().filter(is_new)));
        for face in faces {
            self.failures[face as usize] += 1;
            hopeless.extend((self.failures[face as usize] > MAX_FAILURES).then_some(face));
        }
        let is_at_fault = |&at: &usize| {
            let has_place = |face| {
                tagged.mesh.triangles[at]
                    .iter()
                    .any(|&vertex| places.contains(&Place { face, vertex }))
            };
            tagged.face(at).is_some_and(|face| hopeless.contains(&face) || has_place(face))
        };
        let seeds = (0..tagged.len()).filter(is_at_fault).collect();
        self.spread(tagged, seeds);
        self.drop_scraps(tagged);
    }

    /// Adds the loose vertices of the faces that are `unlocated` or keep failing. Returns the
    /// unlocated ones that have none.
    fn add_suspects(
        &self,
        tagged: &TaggedMesh,
        seams: &[u32],
        places: &mut Places,
        unlocated: &FxHashSet<u32>,
    ) -> FxHashSet<u32> {
        let keeps_failing = |&face: &u32| self.failures[face as usize] >= MAX_LOCAL_FAILURES;
        let mut suspects = unlocated.clone();
        suspects.extend(places.iter().map(|place| place.face).filter(keeps_failing));
        let boundary = seams.iter().flat_map(|&seam| tagged.places(seam).map(move |it| (seam, it)));
        let mut unexplained = unlocated.clone();
        for (seam, place) in boundary.filter(|(_, place)| suspects.contains(&place.face)) {
            if self.is_loose(tagged, triangle_of(seam), place.vertex) {
                unexplained.remove(&place.face);
                places.insert(place);
            }
        }
        unexplained
    }

    /// Whether a corner of a curved triangle is off its surface, where no clean edge can end.
    fn is_loose(&self, tagged: &TaggedMesh, triangle: usize, vertex: u32) -> bool {
        let is_off = |surface| !is_on(surface, position(&tagged.mesh, vertex));
        tagged.surface(triangle).is_some_and(is_off) && !self.rings.has_vertex(vertex)
    }

    /// Flattens the `pending` triangles, and all that no clean edge separates from them.
    fn spread(&self, tagged: &mut TaggedMesh, mut pending: Vec<usize>) {
        while let Some(at) = pending.pop() {
            let Some(face) = tagged.face(at) else { continue };
            for half_edge in 3 * at as u32..3 * at as u32 + 3 {
                let other = triangle_of(tagged.twins[half_edge as usize]);
                let ends = ends(&tagged.mesh, half_edge);
                if tagged.face(other) == Some(face)
                    && !self.rings.has_edge(ends)
                    && (tagged.is_level(half_edge)
                        || ends.iter().any(|&it| self.is_loose(tagged, at, it)))
                {
                    pending.push(other);
                }
            }
            tagged.is_flattened[at] = true;
        }
    }

    fn drop_scraps(&self, tagged: &mut TaggedMesh) {
        let regions = tagged.regions();
        let (mut of_face, mut of_region) =
            (vec![0.0; self.failures.len()], vec![0.0; tagged.len()]);
        let faces = || {
            (0..)
                .zip(&tagged.mesh.surfaces.tags)
                .filter_map(|(at, tag)| Some((at, (*tag)? as usize)))
        };
        for (at, face) in faces().filter(|&(_, face)| self.failures[face] > 0) {
            let area = area(&tagged.mesh, at);
            of_face[face] += area;
            of_region[regions[at] as usize] += area;
        }
        for (at, face) in faces() {
            tagged.is_flattened[at] |= of_region[regions[at] as usize] < MIN_SHARE * of_face[face];
        }
    }
}

/// Adds all that `seams` connect to one of `places`.
fn add_connected(tagged: &TaggedMesh, seams: &[u32], places: &mut Places) {
    let mut networks = DisjointSets::new(tagged.mesh.vertices.len());
    for [from, to] in seams.iter().map(|&seam| ends(&tagged.mesh, seam)) {
        networks.join(from, to);
    }
    let networks = networks.roots();
    let faulty: FxHashSet<u32> = places.iter().map(|it| networks[it.vertex as usize]).collect();
    let all = seams.iter().flat_map(|&seam| tagged.places(seam));
    places.extend(all.filter(|it| faulty.contains(&networks[it.vertex as usize])));
}
