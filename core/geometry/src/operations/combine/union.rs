//! The union of many solids.

use rustc_hash::FxHashSet;
use scadkit_model::Diagnostic;

use super::{Combiner, aabb, check_size, prisms};
use crate::bvh::{self, Item};
use crate::kernel::Operation;
use crate::limits::with_stack;
use crate::parallel::in_parallel;
use crate::values::{Instance, Key};

impl Combiner<'_> {
    /// All that `pieces` fill. Where their faces coincide, the later colour shows.
    pub fn unite(self, mut pieces: Vec<Instance>) -> Result<Instance, Diagnostic> {
        if pieces.len() > 1 {
            pieces.retain(Instance::has_volume);
        }
        if pieces.len() <= 1 {
            return Ok(pieces.pop().unwrap_or_default());
        }
        self.once("union", pieces, |pieces, key| {
            let apart =
                in_parallel(&self.clusters(pieces)?, |cluster| self.unite_cluster(cluster))?;
            Ok(Instance::of_disjoint(key, apart))
        })
    }

    /// Unites each run of `pieces` that has one colour.
    pub fn unite_runs(self, mut pieces: Vec<Instance>) -> Result<Vec<Instance>, Diagnostic> {
        pieces.retain(Instance::has_volume);
        let runs: Vec<&[Instance]> = pieces.chunk_by(|a, b| a.color == b.color).collect();
        in_parallel(&runs, |run| self.unite(run.to_vec()))
    }

    /// Sets of pieces that have the same union as `pieces`. No set touches another.
    pub(super) fn clusters(
        self,
        mut pieces: Vec<Instance>,
    ) -> Result<Vec<Vec<Instance>>, Diagnostic> {
        drop_doubles(&mut pieces);
        check_size(&pieces, self.job)?;
        let runs: Vec<&[Instance]> = pieces.chunk_by(is_alike).collect();
        let pieces =
            in_parallel(&runs, |run| self.join_repeats(prisms::unite(run.to_vec(), self.job)?))?
                .concat();
        let members =
            |cluster: Vec<usize>| cluster.into_iter().map(|at| pieces[at].clone()).collect();
        Ok(bvh::clusters(&mut items(&pieces)).into_iter().map(members).collect())
    }

    /// Unites halves that lie apart as far as can be, so that each crossing is found at a low
    /// level, and few are made only to be buried later.
    pub(super) fn unite_cluster(self, pieces: &[Instance]) -> Result<Instance, Diagnostic> {
        match pieces {
            [only] => Ok(only.clone()),
            _ => self.unite_some(pieces, &mut items(pieces)),
        }
    }

    /// Unites those of `pieces` that `items` stand for.
    fn unite_some(self, pieces: &[Instance], items: &mut [Item]) -> Result<Instance, Diagnostic> {
        let (piece, count) = (|at: usize| &pieces[items[at].id as usize], items.len());
        if count == 1 {
            return Ok(piece(0).clone());
        }
        let changes = (1..count).filter(|&at| !is_alike(piece(at - 1), piece(at)));
        let (first, second) = match changes.min_by_key(|at| at.abs_diff(count / 2)) {
            Some(split) => items.split_at_mut(split),
            None => bvh::halve(items),
        };
        let unite = |half: &mut [Item]| with_stack(|| self.unite_some(pieces, half));
        let (first, second) = if count > 3 {
            rayon::join(|| unite(first), || unite(second))
        } else {
            (unite(first), unite(second))
        };
        self.boolean(&first?, &second?, Operation::Union)
    }
}

/// Whether the order of two pieces has no say in the colours of their union.
fn is_alike(a: &Instance, b: &Instance) -> bool {
    a.color == b.color && !a.is_multicolored() && !b.is_multicolored()
}

/// Keeps the last of equal pieces.
fn drop_doubles(pieces: &mut Vec<Instance>) {
    let mut seen = FxHashSet::default();
    pieces.reverse();
    pieces.retain(|piece| seen.insert(Key::of(piece)));
    pieces.reverse();
}

pub(super) fn items(pieces: &[Instance]) -> Vec<Item> {
    pieces.iter().enumerate().map(|(id, piece)| Item::new(aabb(piece), id)).collect()
}
