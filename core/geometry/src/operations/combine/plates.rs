//! Pockets, engravings and shaped holes in the flat faces of a plate.
//!
//! A cutter that stays clear of the plate's outline leaves the same imprint wherever it stands. So
//! each kind is cut once, from a scrap of plate, and the two faces are triangulated around all the
//! openings in one go.

use glam::{DAffine3, DVec2, DVec3};
use rustc_hash::FxHashMap;
use scadkit_mesh::edges::NONE;
use scadkit_model::scene::{Bounds, Mesh, signed_area};
use scadkit_model::{Cancel, Diagnostic};
use scadkit_shapes::{CrossSection, Point};

use super::Combiner;
use super::prisms::{AXES, frame, heights, is_prism_along, section};
use crate::bvh::{self, Aabb, Item};
use crate::kernel::Operation;
use crate::limits::epsilon;
use crate::parallel::in_parallel;
use crate::values::{Instance, Key};

/// Vertices in order, with the face on their left as seen from above.
type Rim = Vec<u32>;

/// The surface that a cutter leaves in a plate that lies across Z.
struct Imprint {
    /// Open where it meets the faces.
    surface: Instance,
    /// The openings in the bottom and in the top.
    rims: [Vec<Rim>; 2],
}

impl Combiner<'_> {
    /// Cuts out of `base`, if that is a prism, those of `cutters` that are clear of its outline.
    /// The others stay in the list. No two cutters may touch.
    pub(super) fn stamp(
        self,
        base: Instance,
        cutters: &mut Vec<Instance>,
        key: Key,
    ) -> Result<Instance, Diagnostic> {
        if cutters.is_empty() {
            return Ok(base);
        }
        let axes = AXES.into_iter().rev().filter(|&axis| is_prism_along(&base, axis));
        let choices = axes.map(|axis| (axis, section(&base, axis)));
        let choices = choices.map(|(axis, cross_section)| {
            (axis, clear_of_outline(&cross_section, cutters, axis, self.job.cancel), cross_section)
        });
        let Some((axis, clear, cross_section)) = choices.max_by_key(|(_, clear, _)| clear.len())
        else {
            return Ok(base);
        };
        self.job.cancel.check()?;
        let (faces, upright) = (heights(&base)[axis], frame(axis).inverse());

        let (mut kinds, mut slots, mut uses) = (Vec::new(), FxHashMap::default(), Vec::new());
        for at in clear {
            let cutter = cutters[at].clone().moved(upright);
            let shift = cutter.place.translation.with_z(0.0);
            let kind = cutter.moved(DAffine3::from_translation(-shift));
            let slot = *slots.entry(Key::of(&kind)).or_insert(kinds.len());
            kinds.extend((slot == kinds.len()).then_some(kind));
            uses.push((at, slot, shift));
        }
        let imprints = in_parallel(&kinds, |kind| self.imprint(kind, faces))?;

        let (walls, outline) = walls(&cross_section, faces);
        let (mut rims, mut count) = (outline, walls.vertices.len() as u32);
        let mut surfaces = vec![Instance::of_mesh(key, walls).painted(base.color)];
        let mut is_stamped = vec![false; cutters.len()];
        for (at, slot, shift) in uses {
            let Some(imprint) = &imprints[slot] else { continue };
            for (all, own) in rims.iter_mut().zip(&imprint.rims) {
                all.extend(own.iter().map(|rim| rim.iter().map(|vertex| count + vertex).collect()));
            }
            count += imprint.surface.solid.mesh().vertices.len() as u32;
            surfaces.push(imprint.surface.clone().moved(DAffine3::from_translation(shift)));
            is_stamped[at] = true;
        }
        if surfaces.len() == 1 {
            return Ok(base);
        }
        let mut mesh = Instance::concatenate(&surfaces);
        drop((surfaces, imprints));
        let (Some(bottom), Some(top)) = rayon::join(
            || fill(&rims[0], &mesh, self.job.cancel),
            || fill(&rims[1], &mesh, self.job.cancel),
        ) else {
            self.job.cancel.check()?;
            return Ok(base);
        };
        for triangle in bottom.into_iter().map(|[a, b, c]| [a, c, b]).chain(top) {
            mesh.push_triangle(triangle, base.color);
        }
        let mut is_stamped = is_stamped.into_iter();
        cutters.retain(|_| is_stamped.next() == Some(false));
        Ok(Instance::of_mesh(key, mesh).moved(frame(axis)))
    }

    /// `None` if `cutter` only touches a face somewhere, instead of passing through it.
    fn imprint(
        self,
        cutter: &Instance,
        faces @ [bottom, top]: [f64; 2],
    ) -> Result<Option<Imprint>, Diagnostic> {
        let bounds @ Bounds { min, max } = cutter.bounds();
        let slack = epsilon(Bounds { min: [0.0, 0.0, bottom], max: [0.0, 0.0, top] }.union(bounds));
        let key = Key::of(("imprint", cutter, faces.map(f64::to_bits)));
        let inside = if is_prism_along(cutter, 2) {
            let low = if min[2] <= bottom + slack { bottom } else { min[2] };
            let high = if max[2] >= top - slack { top } else { max[2] };
            if high - low <= slack {
                return Ok(None);
            }
            Instance::of_prism(key, section(cutter, 2), [low, high]).painted(cutter.color)
        } else {
            let margin = DVec3::from(bounds.size()).truncate();
            let (low, high) =
                (DVec3::from(min).truncate() - margin, DVec3::from(max).truncate() + margin);
            let scrap = CrossSection::hull_of(
                [low, low.with_x(high.x), high, high.with_x(low.x)].map(Point::from),
            );
            self.boolean(
                cutter,
                &Instance::of_prism(key, scrap, faces).painted(cutter.color),
                Operation::Intersection,
            )?
        };
        let whole = inside.solid.mesh();
        let face_of = |vertex: u32| {
            faces.iter().position(|z| (whole.vertices[vertex as usize][2] - z).abs() <= slack)
        };
        let mut surface =
            Mesh::new(whole.vertices.clone(), Vec::with_capacity(whole.triangles.len()));
        let mut onward = vec![NONE; whole.vertices.len()];
        for (at, &[a, b, c]) in whole.triangles.iter().enumerate() {
            let [on_a, on_b, on_c] = [face_of(a), face_of(b), face_of(c)];
            if on_a.is_some() && on_a == on_b && on_a == on_c {
                continue;
            }
            surface.push_triangle([a, c, b], whole.color(at));
            for (from, to, on, also_on) in
                [(a, b, on_a, on_b), (b, c, on_b, on_c), (c, a, on_c, on_a)]
            {
                if on.is_some()
                    && on == also_on
                    && std::mem::replace(&mut onward[from as usize], to) != NONE
                {
                    return Ok(None);
                }
            }
        }
        let (mut rims, mut is_seen) = ([Vec::new(), Vec::new()], vec![false; onward.len()]);
        for first in 0..onward.len() as u32 {
            let Some(face) = face_of(first).filter(|_| !is_seen[first as usize]) else { continue };
            let (mut rim, mut at) = (Vec::new(), first);
            while at != NONE && !std::mem::replace(&mut is_seen[at as usize], true) {
                rim.push(at);
                at = onward[at as usize];
            }
            if at != first || rim.len() < 3 {
                return Ok(None);
            } else if face == 0 {
                rim.reverse();
            }
            rims[face].push(rim);
        }
        Ok(Some(Imprint { surface: Instance::of_mesh(key, surface).painted(inside.color), rims }))
    }
}

/// The indices of the `cutters` whose shadow along `axis` lies well within `cross_section`.
fn clear_of_outline(
    cross_section: &CrossSection,
    cutters: &[Instance],
    axis: usize,
    cancel: &Cancel,
) -> Vec<usize> {
    let flat = |low: DVec2, high: DVec2| Aabb::new(low.extend(0.0), high.extend(0.0));
    let sides =
        cross_section.rings().iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    let sides: Vec<(DVec2, DVec2)> = sides.map(|(&from, &to)| (from.into(), to.into())).collect();
    let side_item = |(id, &(from, to)): (usize, &(DVec2, DVec2))| {
        Item::new(flat(from.min(to), from.max(to)), id)
    };
    let mut side_items: Vec<Item> = sides.iter().enumerate().map(side_item).collect();
    let shadow = |cutter: &Instance| {
        let bounds = cutter.bounds();
        let across = |corner: [f64; 3]| DVec2::new(corner[(axis + 1) % 3], corner[(axis + 2) % 3]);
        (across(bounds.min) - epsilon(bounds), across(bounds.max) + epsilon(bounds))
    };
    let shadows: Vec<(DVec2, DVec2)> = cutters.iter().map(shadow).collect();
    let mut search = |aabb: &dyn Fn(DVec2, DVec2) -> Aabb, visit: &mut dyn FnMut(usize, usize)| {
        let item = |(id, &(low, high)): (usize, &(DVec2, DVec2))| Item::new(aabb(low, high), id);
        let mut items: Vec<Item> = shadows.iter().enumerate().map(item).collect();
        bvh::between(&mut items, &mut side_items, cancel, |cutter, side| {
            visit(cutter as usize, side as usize)
        });
    };
    let (mut is_clear, mut is_inside) = (vec![true; cutters.len()], vec![false; cutters.len()]);
    search(&flat, &mut |cutter, _| is_clear[cutter] = false);
    // A ray to the right from a point inside passes an odd number of sides.
    search(&|low, _| flat(low, low.with_x(1e30)), &mut |cutter, side| {
        let (point, (from, to)) = (shadows[cutter].0, sides[side]);
        let (lower, upper) = if from.y < to.y { (from, to) } else { (to, from) };
        is_inside[cutter] ^=
            (lower.y..upper.y).contains(&point.y) && (upper - lower).perp_dot(point - lower) > 0.0;
    });
    (0..cutters.len()).filter(|&at| is_clear[at] && is_inside[at]).collect()
}

/// The sides of the prism over `cross_section`, and the rims of its two faces.
fn walls(cross_section: &CrossSection, faces: [f64; 2]) -> (Mesh, [Vec<Rim>; 2]) {
    let count = cross_section.point_count() as u32;
    let vertices = faces.iter().flat_map(|&z| cross_section.points().map(move |[x, y]| [x, y, z]));
    let (mut mesh, mut rims, mut first) =
        (Mesh::new(vertices.collect(), Vec::new()), [Vec::new(), Vec::new()], 0);
    for ring in cross_section.rings() {
        let end = first + ring.len() as u32;
        for (a, b) in (first..end).zip((first + 1..end).chain([first])) {
            mesh.triangles.extend([[a, b, a + count], [b, b + count, a + count]]);
        }
        rims[0].push((first..end).collect());
        rims[1].push((first + count..end + count).collect());
        first = end;
    }
    (mesh, rims)
}

/// The triangles between `rims`, facing up; `None` if rounding has made the rims cross, or
/// once cancelled.
fn fill(rims: &[Rim], mesh: &Mesh, cancel: &Cancel) -> Option<Vec<[u32; 3]>> {
    let corners = rims.concat();
    let points: Vec<Point> = corners
        .iter()
        .map(|&at| DVec3::from(mesh.vertices[at as usize]).truncate().into())
        .collect();
    let ends = rims.iter().scan(0, |end, rim| {
        *end += rim.len() as u32;
        Some(*end)
    });
    let mut triangles =
        scadkit_shapes::triangulate_rings(&points, &ends.collect::<Vec<_>>(), cancel)?;
    let areas = triangles.iter().map(|corners| signed_area(&corners.map(|at| points[at as usize])));
    let (signed, unsigned) =
        areas.fold((0.0, 0.0), |(signed, unsigned), area| (signed + area, unsigned + area.abs()));
    triangles.as_flattened_mut().iter_mut().for_each(|at| *at = corners[*at as usize]);
    (unsigned - signed <= 1e-12 * unsigned).then_some(triangles)
}
