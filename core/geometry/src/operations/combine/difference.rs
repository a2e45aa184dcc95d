//! Difference of one solid and many cutters.

use scadkit_model::Diagnostic;

use super::{Combiner, aabb, inherit_color, prisms, size};
use crate::kernel::{MAX_CONTRAST, Operation};
use crate::parallel::in_parallel;
use crate::values::{Instance, Key};

/// Up to this many cutters that overlap are taken away in turn. Uniting them would also work out
/// where they cross outside the base, but it pays for more.
const MAX_IN_TURN: usize = 3;

impl Combiner<'_> {
    /// `base` without `cutters`. A cut that has no colour takes that of the base.
    pub fn subtract(
        self,
        base: Instance,
        mut cutters: Vec<Instance>,
    ) -> Result<Instance, Diagnostic> {
        let reach = aabb(&base);
        // The box of a rotated cutter takes a pass over its vertices.
        let cancel = self.job.cancel;
        cutters.retain(|it| !cancel.is_cancelled() && it.has_volume() && aabb(it).meets(reach));
        cancel.check()?;
        if cutters.is_empty() || !base.has_volume() {
            return Ok(base);
        }
        cutters.insert(0, base);
        inherit_color(&mut cutters);
        self.once("difference", cutters, |mut cutters, key| {
            let base = cutters.remove(0);
            // Only a boolean with the base itself keeps the digits of the base.
            let max_size = MAX_CONTRAST * size(&base);
            let vast: Vec<Instance> = cutters.extract_if(.., |it| size(it) > max_size).collect();
            let base = prisms::subtract(base, &mut cutters, self.job)?;
            vast.iter().try_fold(self.subtract_anew(base, cutters, key)?, |rest, cutter| {
                if rest.is_empty() {
                    return Ok(rest);
                }
                self.boolean(&rest, cutter, Operation::Difference)
            })
        })
    }

    fn subtract_anew(
        self,
        base: Instance,
        cutters: Vec<Instance>,
        key: Key,
    ) -> Result<Instance, Diagnostic> {
        let (mut few, whole): (Vec<_>, Vec<_>) = (self.clusters(cutters)?.into_iter())
            .partition(|cluster| (2..=MAX_IN_TURN).contains(&cluster.len()));
        let mut round = in_parallel(&whole, |cluster| self.unite_cluster(cluster))?;
        let mut rest = self.stamp(base, &mut round, Key::of((key, "stamped")))?;
        // Simple cutters go first, which leaves less for the intricate ones to cross.
        for cluster in &mut few {
            cluster.sort_by_key(|cutter| std::cmp::Reverse(cutter.solid.triangle_count()));
        }
        for turn in 0..MAX_IN_TURN {
            round.extend(few.iter_mut().filter_map(Vec::pop));
            if !round.is_empty() && !rest.is_empty() {
                let cutter =
                    Instance::of_disjoint(Key::of((key, turn)), std::mem::take(&mut round));
                rest = self.boolean(&rest, &cutter, Operation::Difference)?;
            }
        }
        Ok(rest)
    }
}
