//! Hulls of round shapes, and Minkowski sums of convex ones.
//!
//! Both are the hull of some toroids. Its surface consists of patches of the toroids, of strips
//! that touch two of them, and of planes that touch three. A first, rough hull shows which toroids
//! are neighbours. The second has vertices exactly where the patches, strips and planes meet.

mod convex;
mod toroid;

pub(super) use convex::{Convex, Member};

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3;
use rustc_hash::FxHashMap;
use scadkit_geometry::convex_hull;
use scadkit_model::scene::{Bounds, Mesh, Surface};
use scadkit_model::{Cancel, Diagnostic};

use super::segments::{MAX_DOUBLY_CURVED, aligned};
use super::{Piece, joints};
use toroid::{Contact, Strip, Toroid, step_angle};

/// Beyond so many evaluations of a support function, about a second, a hull stays faceted.
const MAX_WORK: usize = 200_000_000;
const MAX_POINTS: usize = 500_000;

/// A vertex of a toroid's grid is left out within this many steps of a seam. Closer than √½, it
/// could stick out of the facets beyond the seam.
const CLEARANCE: f64 = 0.75;

/// The members of the Minkowski sum of two hulls; `None` if they are no toroids, or too many.
pub(super) fn sum(first: &[Member], second: &[Member]) -> Option<Vec<Member>> {
    let pairs = first.iter().flat_map(|a| second.iter().map(move |b| (a.toroid, b.toroid)));
    let member = |(a, b): (Toroid, Toroid)| Some(Member { toroid: a.plus(&b)?, remnant: None });
    (first.len() * second.len() <= MAX_POINTS).then(|| pairs.map(member).collect())?
}

/// The hull of `members`; `None` if nothing of it is curved, or it would take too long.
pub(super) fn build(
    members: &[Member],
    segments: u32,
    cancel: &Cancel,
) -> Result<Option<Piece>, Diagnostic> {
    let has_tubes = members.iter().any(|member| member.toroid.minor > 0.0);
    let segments =
        aligned(segments.into()).min(if has_tubes { MAX_DOUBLY_CURVED } else { u32::MAX });
    let Some(mut hull) = Hull::new(members, segments) else { return Ok(None) };
    let (rough, owners) = hull.mesh(cancel)?;
    let (mut pairs, mut triples) = (BTreeSet::new(), BTreeMap::new());
    for &triangle in &rough.triangles {
        let mut trio @ [a, b, c] = triangle.map(|vertex| owners[vertex as usize]);
        pairs.extend(pairs_among(trio));
        if a != b && b != c && c != a && trio.iter().any(|&at| hull.toroid(at).radius() > 0.0) {
            trio.sort_unstable();
            let normal = DVec3::from(rough.area_normal(triangle)).normalize_or_zero();
            let sides = trio.map(|at| hull.toroid(at).center);
            let side = normal.dot((sides[1] - sides[0]).cross(sides[2] - sides[0])) > 0.0;
            triples.entry((trio, side, normal.round().as_ivec3().to_array())).or_insert(normal);
        }
    }
    hull.keep_only(&owners);
    let queries = pairs.len() * segments as usize + hull.point_count();
    if queries * hull.present.len() > MAX_WORK {
        return Ok(None);
    }
    triples.into_iter().for_each(|((trio, ..), normal)| hull.add_plane(trio, normal));
    pairs.into_iter().for_each(|pair| hull.add_strips(pair));
    hull.clear_seams();
    let (mut mesh, owners) = hull.mesh(cancel)?;
    hull.tag(&mut mesh, &owners);
    let member = match members[..] {
        [Member { toroid: Toroid { center, major: 0.0, minor, .. }, .. }] => {
            Some(joints::Member::ball(center, minor))
        }
        _ => None,
    };
    Ok((!mesh.surfaces.is_empty()).then(|| Piece { member, ..Piece::of_mesh(mesh, segments) }))
}

/// Tells points apart that differ by more than rounding.
#[derive(Clone, Copy)]
struct Grid {
    tolerance: f64,
}

impl Grid {
    fn around(Bounds { min, max }: Bounds) -> Self {
        let reach = DVec3::from(min).abs().max(DVec3::from(max).abs()).max_element();
        Self { tolerance: 10_f64.powf(reach.log10().ceil() - 10.0) }
    }

    fn cell(self, point: DVec3) -> [i64; 3] {
        (point / self.tolerance).round().as_i64vec3().into()
    }

    fn key(self, toroid: &Toroid) -> [[i64; 3]; 3] {
        let Toroid { center, axis, major, minor } = *toroid;
        let axis = axis * axis.dot(DVec3::new(1.0, 2.1, 4.3)).signum();
        [center, axis * major, DVec3::new(major, minor, 0.0)].map(|part| self.cell(part))
    }
}

struct Hull<'a> {
    members: &'a [Member],
    segments: u32,
    grid: Grid,
    /// The members that reach the surface.
    present: Vec<usize>,
    /// For each member, the vertices that lie on seams, and the others.
    seams: Vec<Vec<Contact>>,
    inner: Vec<Vec<Contact>>,
    strips: FxHashMap<[usize; 2], Vec<Surface>>,
}

impl<'a> Hull<'a> {
    fn new(members: &'a [Member], segments: u32) -> Option<Self> {
        let toroids = || members.iter().map(|member| member.toroid);
        let corners = |it: Toroid| [it.center - it.radius(), it.center + it.radius()];
        let grid = Grid::around(Bounds::of(toroids().flat_map(corners).map(Into::into))?);
        let (mut inner, mut count) = (Vec::with_capacity(members.len()), 0);
        for toroid in toroids() {
            let own = toroid.grid(segments);
            count = Some(count + own.len()).filter(|&count| count <= MAX_POINTS)?;
            inner.push(own);
        }
        let (present, seams) = ((0..members.len()).collect(), vec![Vec::new(); members.len()]);
        Some(Self { members, segments, grid, present, seams, inner, strips: FxHashMap::default() })
    }

    fn toroid(&self, member: usize) -> &'a Toroid {
        &self.members[member].toroid
    }

    fn point_count(&self) -> usize {
        self.present.iter().map(|&member| self.inner[member].len()).sum()
    }

    fn keep_only(&mut self, members: &[usize]) {
        self.present = BTreeSet::from_iter(members.iter().copied()).into_iter().collect();
    }

    /// The hull of the vertices so far, and the member that each of its own comes from. Of members
    /// that share a vertex, that is the largest.
    fn mesh(&self, cancel: &Cancel) -> Result<(Mesh, Vec<usize>), Diagnostic> {
        let mut order = self.present.clone();
        order.sort_by(|&a, &b| self.toroid(b).radius().total_cmp(&self.toroid(a).radius()));
        let (mut owners, mut points) = (FxHashMap::default(), Vec::new());
        for member in order {
            for &contact in self.seams[member].iter().chain(&self.inner[member]) {
                let point = self.toroid(member).touched_at(contact);
                owners.entry(self.grid.cell(point)).or_insert_with(|| {
                    points.push(point);
                    member
                });
            }
        }
        let mesh = convex_hull(points.into_iter(), cancel)?;
        let owners = mesh.vertices.iter().map(|&it| owners[&self.grid.cell(it.into())]).collect();
        Ok((mesh, owners))
    }

    /// Whether no member reaches further along `normal` than this one.
    fn is_outermost(&self, member: usize, normal: DVec3) -> bool {
        let limit = self.toroid(member).reach(normal) + self.grid.tolerance;
        self.present.iter().all(|&other| self.toroid(other).reach(normal) <= limit)
    }

    /// Finds the plane that touches three members by Newton's method, and adds its corners.
    fn add_plane(&mut self, trio: [usize; 3], mut normal: DVec3) {
        for _ in 0..12 {
            if trio.iter().any(|&member| self.toroid(member).lies_flat_on(normal)) {
                return;
            }
            let [a, b, c] = trio.map(|it| self.toroid(it).touched_at(Contact::along(normal)));
            let Some(next) = (b - a).cross(c - a).try_normalize() else { return };
            normal = next * next.dot(normal).signum();
        }
        if trio.iter().all(|&member| self.is_outermost(member, normal)) {
            let limit = self.toroid(trio[0]).reach(normal) - self.grid.tolerance;
            for &member in &self.present {
                let toroid = self.toroid(member);
                if toroid.reach(normal) >= limit && !toroid.lies_flat_on(normal) {
                    self.seams[member].push(Contact::along(normal));
                }
            }
        }
    }

    fn add_strips(&mut self, pair @ [a, b]: [usize; 2]) {
        let step = step_angle(self.segments);
        let strips = self.toroid(a).strips_to(self.toroid(b), self.segments, self.grid.tolerance);
        for Strip { surface, mut contacts } in strips {
            let is_flat = |normal| pair.iter().any(|&it| self.toroid(it).lies_flat_on(normal));
            contacts.retain(|&Contact { normal, toward }| {
                // Every tangent lies in a flat face, but only those on its rim count.
                let tilted = (normal + toward * step / 4.0).normalize();
                self.is_outermost(a, if is_flat(normal) { tilted } else { normal })
            });
            self.strips.entry(pair).or_default().extend(surface);
            // A vertex next to a corner would only make a sliver.
            contacts.retain(|&contact| {
                let is_near = |&other: &Contact| {
                    let distance = separation(self.toroid(a), contact, other).max(separation(
                        self.toroid(b),
                        contact,
                        other,
                    ));
                    distance < step / 8.0
                };
                !pair.iter().all(|&it| {
                    self.toroid(it).radius() == 0.0 || self.seams[it].iter().any(is_near)
                })
            });
            pair.iter().for_each(|&member| self.seams[member].extend(&contacts));
        }
    }

    /// Drops the vertices that are hidden, or too close to a seam.
    fn clear_seams(&mut self) {
        let step = step_angle(self.segments);
        for member in self.present.clone() {
            let (toroid, mut inner) =
                (self.toroid(member), std::mem::take(&mut self.inner[member]));
            let clearance = if toroid.minor > 0.0 { CLEARANCE * step } else { step / 8.0 };
            inner.retain(|&contact| {
                let is_near = |&seam: &Contact| separation(toroid, contact, seam) < clearance;
                (toroid.minor == 0.0 || self.is_outermost(member, contact.normal))
                    && !self.seams[member].iter().any(is_near)
            });
            self.inner[member] = inner;
        }
    }

    /// Gives each triangle the surface, of its members or between them, that its corners lie on.
    fn tag(&self, mesh: &mut Mesh, owners: &[usize]) {
        let min_alignment = (1.5 * step_angle(self.segments)).cos();
        let mut tags = FxHashMap::default();
        for (index, triangle) in mesh.triangles.clone().into_iter().enumerate() {
            let (corners, trio) = (mesh.corners(triangle), triangle.map(|it| owners[it as usize]));
            let normal = DVec3::from(mesh.area_normal(triangle)).normalize_or_zero();
            let center = corners.map(DVec3::from).iter().sum::<DVec3>() / 3.0;
            let own = trio.into_iter().filter_map(|at| {
                Some((([at; 2], 0), self.toroid(at).surface().or(self.members[at].remnant)?))
            });
            let strips = pairs_among(trio).flat_map(|pair| {
                let surfaces = self.strips.get(&pair).into_iter().flatten().enumerate();
                surfaces.map(move |(at, &surface)| ((pair, at), surface))
            });
            let fits = |(_, surface): &(_, Surface)| {
                let is_on =
                    |&it: &_| surface.distance_and_normal(it).0.abs() <= 10.0 * self.grid.tolerance;
                corners.iter().all(is_on)
                    && normal.dot(surface.distance_and_normal(center.into()).1.into())
                        > min_alignment
                    && !is_cap(surface, normal)
            };
            if let Some((key, surface)) = own.chain(strips).find(fits) {
                let tag = *tags.entry(key).or_insert_with(|| mesh.surfaces.add(surface));
                mesh.surfaces.set(index, tag);
            }
        }
    }
}

/// The distinct pairs, each in rising order.
fn pairs_among([a, b, c]: [usize; 3]) -> impl Iterator<Item = [usize; 2]> {
    [[a, b], [b, c], [c, a]].into_iter().filter(|[a, b]| a != b).map(|[a, b]| [a.min(b), a.max(b)])
}

/// About the angle between two points of `toroid`, around its axis or its tube.
fn separation(toroid: &Toroid, a: Contact, b: Contact) -> f64 {
    let around_tube = if toroid.minor > 0.0 { a.normal.distance(b.normal) } else { 0.0 };
    toroid.spoke(a).distance(toroid.spoke(b)).max(around_tube)
}

/// Whether a triangle with `normal` only spans one of the circles of `surface`.
fn is_cap(surface: &Surface, normal: DVec3) -> bool {
    let (Surface::Cone { axis, .. } | Surface::Torus { axis, .. }) = *surface else { return false };
    normal.cross(axis.into()).length() <= 1e-7
}
