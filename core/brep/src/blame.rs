//! From the faces that meshbrep refuses to the places where their surfaces are at fault.

use rustc_hash::FxHashSet;
use scadkit_mesh::edges::triangle_of;

use crate::tagged::{Places, TaggedMesh};

/// Where the faulty `triangles` meet each other, or a flat one meets a curved face, or else the
/// nearest such places. Also returns the faulty curved faces that have none.
pub(super) fn blame(tagged: &TaggedMesh, mut triangles: Vec<usize>) -> (Places, FxHashSet<u32>) {
    let mut is_faulty = vec![false; tagged.len()];
    loop {
        triangles.retain(|&at| !std::mem::replace(&mut is_faulty[at], true));
        let is_to_blame = |&seam: &u32| {
            let [own, other] = tagged.triangles_at(seam);
            is_faulty[other] && (is_faulty[own] || tagged.face(other).is_none())
        };
        let places: Places =
            tagged.seams().filter(is_to_blame).flat_map(|it| tagged.places(it)).collect();
        let mut unlocated: FxHashSet<u32> =
            triangles.iter().filter_map(|&at| tagged.face(at)).collect();
        places.iter().for_each(|place| _ = unlocated.remove(&place.face));
        if !places.is_empty() || !unlocated.is_empty() || triangles.is_empty() {
            return (places, unlocated);
        }
        let around = triangles.iter().flat_map(|&at| &tagged.twins[3 * at..][..3]);
        triangles = around.map(|&twin| triangle_of(twin)).collect();
    }
}
