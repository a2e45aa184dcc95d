//! Cutting closed paths wherever they meet, so that the pieces meet only at their ends.
//!
//! Points within `epsilon` of each other become one vertex, curves that come as near touch, and
//! pieces that coincide become one link. That is what makes tangent and flush shapes come out clean.

use std::collections::hash_map::Entry;

use glam::DVec2;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use rustc_hash::FxHashMap;
use scadkit_model::{Diagnostic, Job, Limit};

use super::edge::Edge;

/// A monotone edge between two vertices.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub edge: Edge,
    pub ends: [usize; 2],
    /// How much greater the winding number is on its left than on its right.
    pub weight: i32,
}

impl Link {
    pub fn reversed(&self) -> Self {
        let [from, to] = self.ends;
        Self { edge: self.edge.reversed(), ends: [to, from], weight: -self.weight }
    }
}

pub struct Arrangement {
    pub links: Vec<Link>,
    pub vertex_count: usize,
}

/// Finds links by their boxes.
pub type LinkIndex = RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>;

pub fn index(links: &[Link], margin: f64) -> LinkIndex {
    let entry = |(at, link): (usize, &Link)| {
        GeomWithData::new(Rectangle::from_aabb(link.edge.envelope(margin)), at)
    };
    RTree::bulk_load(links.iter().enumerate().map(entry).collect())
}

impl Arrangement {
    pub fn of(paths: &[Vec<Edge>], epsilon: f64, job: &Job) -> Result<Self, Diagnostic> {
        let mut vertices = Vertices { epsilon, points: Vec::new(), cells: FxHashMap::default() };
        // The corners of the input are the most exact points, so they are the ones that stay.
        paths.iter().flatten().for_each(|edge| _ = vertices.at(edge.from));
        let mut whole = Vec::new();
        for edge in paths.iter().flatten().flat_map(|edge| edge.monotone_parts(epsilon)) {
            let ends = [edge.from, edge.to].map(|end| vertices.at(end));
            whole.extend(vertices.link(&edge, ends, edge.sweep, 1));
        }
        let whole = without_doubles(whole, epsilon);

        let (index, mut cuts) = (index(&whole, epsilon), Vec::new());
        for (at, link) in whole.iter().enumerate() {
            job.cancel.check()?;
            let near = index.locate_in_envelope_intersecting(&link.edge.envelope(epsilon));
            for other in near.map(|entry| entry.data).filter(|&other| other > at) {
                vertices.cut([(at, link), (other, &whole[other])], &mut cuts);
            }
            job.limits.check(Limit::Triangles, cuts.len() as u64)?;
        }
        cuts.sort_by(|a, b| a.link.cmp(&b.link).then(a.share.total_cmp(&b.share)));

        let (mut links, mut cuts) = (Vec::new(), cuts.into_iter().peekable());
        for (at, Link { edge, ends: [first, last], weight }) in whole.into_iter().enumerate() {
            let own = std::iter::from_fn(|| cuts.next_if(|cut| cut.link == at));
            let (mut from, mut done) = (first, 0.0);
            for (to, share) in own.map(|cut| (cut.vertex, cut.share)).chain([(last, 1.0)]) {
                links.extend(vertices.link(&edge, [from, to], edge.sweep * (share - done), weight));
                (from, done) = (to, share);
            }
        }
        Ok(Self { links: without_doubles(links, epsilon), vertex_count: vertices.points.len() })
    }
}

/// A vertex in the course of a link.
struct Cut {
    link: usize,
    share: f64,
    vertex: usize,
}

struct Vertices {
    epsilon: f64,
    points: Vec<DVec2>,
    cells: FxHashMap<[i64; 2], Vec<usize>>,
}

impl Vertices {
    /// The vertex at `point`, which is added unless there is one nearby.
    fn at(&mut self, point: DVec2) -> usize {
        let cell = |point: DVec2| (point / (64.0 * self.epsilon)).round().as_i64vec2().to_array();
        let ([left, bottom], [right, top]) =
            (cell(point - self.epsilon), cell(point + self.epsilon));
        let cells = (left..=right).flat_map(|x| (bottom..=top).map(move |y| [x, y]));
        let mut near = cells.filter_map(|cell| self.cells.get(&cell)).flatten();
        if let Some(&known) = near.find(|&&at| self.points[at].distance(point) <= self.epsilon) {
            return known;
        }
        self.cells.entry(cell(point)).or_default().push(self.points.len());
        self.points.push(point);
        self.points.len() - 1
    }

    /// The part of `edge` between two vertices; `None` if they are the same.
    fn link(&self, edge: &Edge, ends: [usize; 2], sweep: f64, weight: i32) -> Option<Link> {
        let [from, to] = ends.map(|end| self.points[end]);
        let circle = edge.circle.filter(|_| sweep != 0.0);
        (from != to).then_some(Link { edge: Edge { from, to, circle, sweep }, ends, weight })
    }

    /// Adds the cuts that two links, given with their indices, make in each other.
    fn cut(&mut self, pair: [(usize, &Link); 2], cuts: &mut Vec<Cut>) {
        let [(_, one), (_, other)] = pair;
        let mut add = |(at, link): (usize, &Link), vertex: usize, point: DVec2| {
            let share = link.edge.share_at(point).clamp(0.0, 1.0);
            cuts.extend((!link.ends.contains(&vertex)).then_some(Cut { link: at, share, vertex }));
        };
        let mut contacts = Vec::new();
        for [target, (_, source)] in [pair, [pair[1], pair[0]]] {
            for (vertex, point) in source.ends.map(|end| (end, self.points[end])) {
                if target.1.ends.contains(&vertex)
                    || target.1.edge.distance_to(point) <= self.epsilon
                {
                    add(target, vertex, point);
                    contacts.push(point);
                }
            }
        }
        for point in one.edge.crossings(&other.edge, self.epsilon) {
            // Curves that have not parted since a contact do not meet anew.
            let is_same_contact = |&contact: &DVec2| {
                let halfway = (one.edge.share_at(contact) + one.edge.share_at(point)) / 2.0;
                other.edge.distance_to_carrier(one.edge.at(halfway)) <= self.epsilon
            };
            let is_on = |link: &Link| (0.0..=1.0).contains(&link.edge.share_at(point));
            if is_on(one) && is_on(other) && !contacts.iter().any(is_same_contact) {
                let vertex = self.at(point);
                pair.into_iter().for_each(|link| add(link, vertex, point));
            }
        }
    }
}

/// Makes links that coincide one, and drops those that cancel out.
fn without_doubles(links: Vec<Link>, epsilon: f64) -> Vec<Link> {
    let mut kept: Vec<Link> = Vec::with_capacity(links.len());
    let mut by_ends = FxHashMap::<[usize; 2], Vec<usize>>::default();
    for link in links {
        let link = if link.ends[0] < link.ends[1] { link } else { link.reversed() };
        let bulge = |edge: &Edge| (edge.sweep / 4.0).tan() * edge.from.distance(edge.to) / 2.0;
        let is_same =
            |at: &usize| (bulge(&kept[*at].edge) - bulge(&link.edge)).abs() <= 2.0 * epsilon;
        match by_ends.entry(link.ends) {
            Entry::Occupied(known) if let Some(at) = known.get().iter().copied().find(is_same) => {
                kept[at].weight += link.weight;
            }
            entry => {
                entry.or_default().push(kept.len());
                kept.push(link);
            }
        }
    }
    kept.retain(|link| link.weight != 0);
    kept
}
