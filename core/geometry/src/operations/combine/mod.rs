//! Operations on any number of solids, reduced to as little work for the kernel as will do.

mod difference;
mod plates;
mod prisms;
mod repeats;
mod union;

use glam::{DAffine3, DVec3};
use scadkit_model::scene::Mesh;
use scadkit_model::{Diagnostic, Job, Limit};

use crate::bvh::Aabb;
use crate::cache::Cache;
use crate::kernel::{self, MAX_CONTRAST, Operation};
use crate::limits::{epsilon, with_stack};
use crate::values::{Instance, Key};

#[derive(Clone, Copy)]
pub(crate) struct Combiner<'a> {
    pub cache: &'a Cache,
    pub job: &'a Job<'a>,
}

impl Combiner<'_> {
    /// What all `operands` have in common.
    pub fn intersect(self, mut operands: Vec<Instance>) -> Result<Instance, Diagnostic> {
        if !operands.iter().all(Instance::has_volume) {
            return Ok(Instance::default());
        }
        inherit_color(&mut operands);
        self.once("intersection", operands, |mut operands, _| {
            // Only a boolean with a small operand keeps the digits of that operand.
            let max_size = max_ordinary_size(&operands);
            let vast: Vec<Instance> = operands.extract_if(.., |it| size(it) > max_size).collect();
            if operands.len() > 1
                && let Some(common) = prisms::intersect(&operands, self.job)?
            {
                operands = vec![common];
            }
            let first = operands.remove(0);
            operands.iter().chain(&vast).try_fold(first, |common, next| {
                if common.has_volume() && aabb(&common).meets(aabb(next)) {
                    self.boolean(&common, next, Operation::Intersection)
                } else {
                    Ok(Instance::default())
                }
            })
        })
    }

    /// The convex hull of `pieces`, in the first colour that they have.
    pub fn hull(self, mut pieces: Vec<Instance>) -> Result<Instance, Diagnostic> {
        pieces.retain(|piece| !piece.is_empty());
        let color = pieces.iter().find_map(Instance::first_color);
        pieces.iter_mut().for_each(|piece| piece.color = None);
        let hull = self.once("hull", pieces, |pieces, key| {
            check_size(&pieces, self.job)?;
            if let Some(hull) = prisms::hull(&pieces, key, self.job.cancel) {
                return Ok(hull);
            }
            let points = pieces.iter().flat_map(Instance::points);
            Ok(Instance::of_mesh(key, kernel::hull(points, self.job.cancel)?))
        })?;
        Ok(hull.painted(color))
    }

    /// Does `work` unless it was done before on the same arrangement of `operands`, anywhere and
    /// in any one colour.
    fn once(
        self,
        name: &str,
        mut operands: Vec<Instance>,
        work: impl FnOnce(Vec<Instance>, Key) -> Result<Instance, Diagnostic>,
    ) -> Result<Instance, Diagnostic> {
        let Some(first) = operands.first() else { return Ok(Instance::default()) };
        // A shift would round the faces of a vast operand, or the small ones' coordinates.
        let max_size = max_ordinary_size(&operands);
        let is_any_vast = operands.iter().any(|operand| size(operand) > max_size);
        let origin = if is_any_vast { DVec3::ZERO } else { first.place.translation };
        let color = first.color.filter(|_| operands.iter().all(|other| other.color == first.color));
        for operand in &mut operands {
            *operand = Instance {
                color: operand.color.filter(|_| color.is_none()),
                ..operand.relative_to(origin)
            };
        }
        let key = Key::of((name, &operands));
        let result = match self.cache.get(key) {
            Some(entry) => entry.shape.into_solid(),
            None => {
                let result = work(operands, key)?;
                self.cache.insert(key, result.clone().into());
                result
            }
        };
        Ok(result.moved(DAffine3::from_translation(origin)).painted(color))
    }

    fn boolean(
        self,
        first: &Instance,
        second: &Instance,
        operation: Operation,
    ) -> Result<Instance, Diagnostic> {
        self.job.cancel.check()?;
        let key = Key::of((operation, first, second));
        if let Some(entry) = self.cache.keeps_booleans().then(|| self.cache.get(key)).flatten() {
            return Ok(entry.shape.into_solid());
        }
        let mesh: Mesh = kernel::boolean(&first.mesh(), &second.mesh(), operation, self.job)?;
        self.job.limits.check(Limit::Triangles, mesh.triangles.len() as u64)?;
        let result = Instance::of_mesh(key, mesh);
        if self.cache.keeps_booleans() {
            self.cache.insert(key, result.clone().into());
        }
        Ok(result)
    }
}

/// Runs `work` on solids whose keys mean nothing outside it, so that none may be cached.
pub(crate) fn combining<T>(job: &Job, work: impl FnOnce(Combiner) -> T) -> T {
    with_stack(|| work(Combiner { cache: &Cache::with_capacity(0), job }))
}

/// Fails if `pieces` together are too large for one shape, or if the job is cancelled.
pub(crate) fn check_size<'p>(
    pieces: impl IntoIterator<Item = &'p Instance>,
    job: &Job,
) -> Result<(), Diagnostic> {
    job.cancel.check()?;
    let triangles = pieces.into_iter().map(|piece| piece.solid.triangle_count() as u64).sum();
    Ok(job.limits.check(Limit::Triangles, triangles)?)
}

/// A bounding box of `piece` that meets that of whatever touches it but for rounding.
fn aabb(piece: &Instance) -> Aabb {
    let bounds = piece.bounds();
    Aabb::around(bounds, epsilon(bounds))
}

/// About the longest side of `piece`.
fn size(piece: &Instance) -> f64 {
    let size = piece.solid.bounds.map_or(DVec3::ZERO, |bounds| bounds.size().into());
    (piece.place.matrix3.abs() * size).max_element()
}

/// The size above which a solid is vast beside the smallest of `pieces`.
fn max_ordinary_size(pieces: &[Instance]) -> f64 {
    MAX_CONTRAST * pieces.iter().map(size).fold(f64::INFINITY, f64::min)
}

/// Gives the colour of the first operand to those that have none.
fn inherit_color(operands: &mut [Instance]) {
    let color = operands.first().and_then(|first| first.color);
    for operand in operands.iter_mut().filter(|operand| operand.first_color().is_none()) {
        operand.color = color;
    }
}
