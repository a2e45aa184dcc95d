//! The convex hull of meshes, described as the hull of a few toroids.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};
use scadkit_geometry::convex_hull;
use scadkit_model::scene::{Mesh, Surface};
use scadkit_model::{Cancel, Diagnostic};

use super::toroid::Toroid;
use super::{Grid, MAX_WORK};
use crate::solid::segments::gap;

/// One of the shapes whose hull is taken.
#[derive(Clone, Copy)]
pub struct Member {
    pub toroid: Toroid,
    /// For a point, the surface that it came from, of which too little is there for a toroid.
    pub remnant: Option<Surface>,
}

pub struct Convex {
    pub members: Vec<Member>,
    /// The volume of the hull of the mesh's own vertices.
    pub mesh_volume: f64,
}

impl Convex {
    /// A sphere, torus or circle takes the place of its vertices if all of it is inside the hull.
    /// `None` if the hull is flat, or has too many of them.
    pub fn of(mesh: &Mesh, segments: u32, cancel: &Cancel) -> Result<Option<Self>, Diagnostic> {
        let hull = convex_hull(mesh.vertices.iter().map(|&point| point.into()), cancel)?;
        let Some(grid) = hull.bounds().map(Grid::around) else { return Ok(None) };
        let mut surfaces_at: FxHashMap<_, Vec<u32>> =
            hull.vertices.iter().map(|&point| (grid.cell(point.into()), Vec::new())).collect();
        for (&triangle, tag) in mesh.triangles.iter().zip(&mesh.surfaces.tags) {
            for point in tag.iter().flat_map(|_| mesh.corners(triangle)) {
                if let Some(tags) = surfaces_at.get_mut(&grid.cell(point.into())) {
                    tags.extend(tag.filter(|tag| !tags.contains(tag)));
                }
            }
        }
        let plane = |&triangle: &[u32; 3]| {
            let normal = DVec3::from(hull.area_normal(triangle)).try_normalize()?;
            Some((normal, normal.dot(hull.corners(triangle)[0].into())))
        };
        let planes: Vec<_> = hull.triangles.iter().filter_map(plane).collect();
        let (mut verdicts, mut seen) = (FxHashMap::default(), FxHashSet::default());
        let mut members = Vec::new();
        for point in hull.vertices.iter().map(|&point| DVec3::from(point)) {
            let tags = &surfaces_at[&grid.cell(point)];
            let surfaces = || tags.iter().map(|&tag| mesh.surfaces.table[tag as usize]);
            let mut candidates: Vec<Toroid> = surfaces()
                .filter_map(|surface| toroid_at(point, surface, grid.tolerance))
                .collect();
            candidates.sort_by_key(|toroid| toroid.minor == 0.0);
            let is_inside = |toroid: &Toroid| {
                let slack = 1.05 * gap(toroid.radius(), segments) + grid.tolerance;
                let fits =
                    |&(normal, offset): &(DVec3, f64)| toroid.reach(normal) <= offset + slack;
                *verdicts.entry(grid.key(toroid)).or_insert_with(|| planes.iter().all(fits))
            };
            let member = match candidates.into_iter().find(is_inside) {
                Some(toroid) => Member { toroid, remnant: None },
                None => Member { toroid: Toroid::point(point), remnant: surfaces().next() },
            };
            members.extend(seen.insert(grid.key(&member.toroid)).then_some(member));
            if verdicts.len() * planes.len() > MAX_WORK {
                return Ok(None);
            }
        }
        Ok(Some(Self { members, mesh_volume: hull.volume() }))
    }
}

/// `surface` itself, or for a cylinder or a cone its circle through `point`.
fn toroid_at(point: DVec3, surface: Surface, tolerance: f64) -> Option<Toroid> {
    let circle = |origin: [f64; 3], axis: [f64; 3], radius: f64, slope: f64| {
        let (origin, axis) = (DVec3::from(origin), DVec3::from(axis));
        let height = (point - origin).dot(axis);
        let (center, major) = (origin + axis * height, radius + slope * height);
        (major > tolerance).then_some(Toroid { center, axis, major, minor: 0.0 })
    };
    match surface {
        Surface::Cylinder { origin, axis, radius } => circle(origin, axis, radius, 0.0),
        Surface::Cone { apex, axis, slope } => circle(apex, axis, 0.0, slope),
        Surface::Sphere { center, radius } => {
            Some(Toroid { minor: radius, ..Toroid::point(center.into()) })
        }
        Surface::Torus { center, axis, major, minor } => {
            Some(Toroid { center: center.into(), axis: axis.into(), major, minor })
        }
        _ => None,
    }
}
