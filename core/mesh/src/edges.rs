//! Half-edge connectivity of a triangle mesh.
//!
//! A *half-edge* is one directed edge of one triangle, numbered `3 * triangle + corner`. It runs
//! from that corner to the next. Its *twin* is the half-edge of the neighbour that runs back along
//! it.

use glam::DVec3;
use scadkit_model::scene::Mesh;

/// No half-edge, vertex or triangle.
pub const NONE: u32 = u32::MAX;

/// The triangle that a half-edge belongs to.
#[inline]
pub fn triangle_of(half_edge: u32) -> usize {
    half_edge as usize / 3
}

/// The following half-edge of the same triangle.
#[inline]
pub fn next(half_edge: u32) -> u32 {
    if half_edge % 3 == 2 { half_edge - 2 } else { half_edge + 1 }
}

/// The preceding half-edge of the same triangle.
#[inline]
pub fn previous(half_edge: u32) -> u32 {
    if half_edge.is_multiple_of(3) { half_edge + 2 } else { half_edge - 1 }
}

/// The vertex that a half-edge starts at.
#[inline]
pub fn tail(mesh: &Mesh, half_edge: u32) -> u32 {
    mesh.triangles.as_flattened()[half_edge as usize]
}

/// The vertices that a half-edge runs from and to.
#[inline]
pub fn ends(mesh: &Mesh, half_edge: u32) -> [u32; 2] {
    [tail(mesh, half_edge), tail(mesh, next(half_edge))]
}

/// Where a vertex is.
#[inline]
pub fn position(mesh: &Mesh, vertex: u32) -> DVec3 {
    mesh.vertices[vertex as usize].into()
}

/// The middle of the triangle at `index`.
pub fn centroid(mesh: &Mesh, index: usize) -> DVec3 {
    mesh.corners(mesh.triangles[index]).map(DVec3::from).iter().sum::<DVec3>() / 3.0
}

/// The area of the triangle at `index`.
pub fn area(mesh: &Mesh, index: usize) -> f64 {
    DVec3::from(mesh.area_normal(mesh.triangles[index])).length() / 2.0
}

/// One triangle's use of an edge.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct EdgeUse {
    higher_vertex: u32,
    /// The half-edge that runs along the edge.
    pub half_edge: u32,
}

impl EdgeUse {
    /// Whether it runs from the edge's lower vertex to the higher.
    #[inline]
    pub fn rises(self, mesh: &Mesh) -> bool {
        tail(mesh, self.half_edge) != self.higher_vertex
    }
}

/// All half-edges, grouped by edge: a counting sort on the lower vertex, which needs no hashing.
pub struct Edges {
    bucket_starts: Vec<u32>,
    uses: Vec<EdgeUse>,
}

impl Edges {
    /// Groups the half-edges of `mesh`.
    pub fn of(mesh: &Mesh) -> Self {
        let mut cursors = vec![0u32; mesh.vertices.len() + 1];
        for &[a, b, c] in &mesh.triangles {
            cursors[a.min(b) as usize] += 1;
            cursors[b.min(c) as usize] += 1;
            cursors[c.min(a) as usize] += 1;
        }
        let mut total = 0;
        for cursor in &mut cursors {
            total += *cursor;
            *cursor = total;
        }
        let mut uses = vec![EdgeUse { higher_vertex: 0, half_edge: 0 }; total as usize];
        for (index, &[a, b, c]) in mesh.triangles.iter().enumerate() {
            let mut file = |corner: u32, from: u32, to: u32| {
                let cursor = &mut cursors[from.min(to) as usize];
                *cursor -= 1;
                uses[*cursor as usize] =
                    EdgeUse { higher_vertex: from.max(to), half_edge: 3 * index as u32 + corner };
            };
            file(0, a, b);
            file(1, b, c);
            file(2, c, a);
        }
        for bucket in cursors.windows(2) {
            uses[bucket[0] as usize..bucket[1] as usize].sort_unstable();
        }
        Self { bucket_starts: cursors, uses }
    }

    /// The uses of each edge.
    pub fn iter(&self) -> impl Iterator<Item = &[EdgeUse]> {
        self.bucket_starts.windows(2).flat_map(|bucket| {
            let uses = &self.uses[bucket[0] as usize..bucket[1] as usize];
            uses.chunk_by(|a, b| a.higher_vertex == b.higher_vertex)
        })
    }

    /// For each half-edge, the other half-edge of its edge if there is exactly one and `fits`
    /// accepts them.
    pub fn partners(&self, fits: impl Fn(EdgeUse, EdgeUse) -> bool) -> Vec<u32> {
        let mut partners = vec![NONE; self.uses.len()];
        self.iter().for_each(|uses| {
            if let &[a, b] = uses
                && fits(a, b)
            {
                link(&mut partners, a.half_edge, b.half_edge);
            }
        });
        partners
    }

    /// The twins of the half-edges whose edges have two triangles that agree in their winding.
    pub fn plain_twins(&self, mesh: &Mesh) -> Vec<u32> {
        self.partners(|a, b| a.rises(mesh) != b.rises(mesh))
    }
}

/// The half-edges of a mesh in pairs.
pub struct Twins {
    /// The twin of each half-edge, or `NONE`. Of several on one edge, each takes the nearest before it.
    pub twins: Vec<u32>,
    /// Whether two half-edges run the same way along any edge.
    pub has_shared_edges: bool,
}

impl Twins {
    /// Pairs the half-edges of `mesh`.
    pub fn of(mesh: &Mesh) -> Self {
        Self::of_plain(mesh).unwrap_or_else(|| Self::by_sorting(mesh))
    }

    /// Looks each edge up in a list of those at its lower vertex. Gives up at a shared edge, and
    /// where the lists are long.
    fn of_plain(mesh: &Mesh) -> Option<Self> {
        #[derive(Clone, Copy)]
        struct Entry {
            higher_vertex: u32,
            half_edge: u32,
            earlier: u32,
        }
        let mut twins = vec![NONE; 3 * mesh.triangles.len()];
        let mut latest = vec![NONE; mesh.vertices.len()];
        let mut entries: Vec<Entry> = Vec::with_capacity(2 * mesh.triangles.len());
        let mut steps_left = 16 * twins.len();
        for (first, &[a, b, c]) in (0..).step_by(3).zip(&mesh.triangles) {
            for (half_edge, from, to) in [(first, a, b), (first + 1, b, c), (first + 2, c, a)] {
                let (list, higher_vertex) = (&mut latest[from.min(to) as usize], from.max(to));
                let mut found = entries.get(*list as usize);
                while let Some(other) = found.filter(|it| it.higher_vertex != higher_vertex) {
                    found = entries.get(other.earlier as usize);
                    steps_left = steps_left.checked_sub(1)?;
                }
                match found.map(|entry| entry.half_edge) {
                    Some(twin) if twins[twin as usize] != NONE || tail(mesh, twin) == from => {
                        return None;
                    }
                    Some(twin) => link(&mut twins, half_edge, twin),
                    None => {
                        let earlier = std::mem::replace(list, entries.len() as u32);
                        entries.push(Entry { higher_vertex, half_edge, earlier });
                    }
                }
            }
        }
        Some(Self { twins, has_shared_edges: false })
    }

    fn by_sorting(mesh: &Mesh) -> Self {
        let (mut twins, mut has_shared_edges) = (vec![NONE; 3 * mesh.triangles.len()], false);
        let mut waiting: Vec<EdgeUse> = Vec::new();
        Edges::of(mesh).iter().for_each(|uses| {
            waiting.clear();
            for &next in uses {
                match waiting.pop_if(|earlier| earlier.rises(mesh) != next.rises(mesh)) {
                    Some(earlier) => link(&mut twins, earlier.half_edge, next.half_edge),
                    None => waiting.push(next),
                }
            }
            has_shared_edges |= uses.len() > 2 || waiting.len() > 1;
        });
        Self { twins, has_shared_edges }
    }
}

/// Makes two half-edges each other's twins. The second may be `NONE`.
#[inline]
pub fn link(twins: &mut [u32], half_edge: u32, twin: u32) {
    twins[half_edge as usize] = twin;
    if twin != NONE {
        twins[twin as usize] = half_edge;
    }
}

/// Replaces the edge of `half_edge` by the other diagonal of its two triangles. `tails` holds what
/// each half-edge starts at.
#[inline]
pub fn flip<T: Copy>(tails: &mut [T], twins: &mut [u32], half_edge: u32) {
    let twin = twins[half_edge as usize];
    let (back, twin_back) = (previous(half_edge), previous(twin));
    tails[half_edge as usize] = tails[twin_back as usize];
    tails[twin as usize] = tails[back as usize];
    link(twins, half_edge, twins[twin_back as usize]);
    link(twins, twin, twins[back as usize]);
    link(twins, back, twin_back);
}

/// The twin of each half-edge, if the mesh is closed, consistently wound and manifold at every
/// edge.
pub fn manifold_twins(mesh: &Mesh) -> Option<Vec<u32>> {
    let Twins { twins, has_shared_edges } = Twins::of(mesh);
    (!has_shared_edges && !twins.contains(&NONE)).then_some(twins)
}

/// A union-find structure, whose sets are each represented by their lowest member.
#[derive(Clone)]
pub struct DisjointSets(Vec<u32>);

impl DisjointSets {
    /// A set for each member.
    pub fn new(members: usize) -> Self {
        Self((0..members as u32).collect())
    }

    /// One set of the rising members `joined`, and a set for each other member.
    pub fn with_one_set(members: usize, mut joined: impl Iterator<Item = u32>) -> Self {
        let mut sets = Self::new(members);
        if let Some(root) = joined.next() {
            joined.for_each(|member| sets.0[member as usize] = root);
        }
        sets
    }

    /// The triangles, grouped where `partners` joins their half-edges.
    pub fn of_triangles(partners: &[u32]) -> Self {
        let mut groups = Self::new(partners.len() / 3);
        for (half_edge, &partner) in (0..).zip(partners) {
            if partner < half_edge {
                groups.join(half_edge / 3, partner / 3);
            }
        }
        groups
    }

    /// Merges the sets of two members.
    #[inline]
    pub fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b) as usize] = a.min(b);
    }

    /// The lowest member of a member's set.
    #[inline]
    pub fn root(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            let grandparent = self.0[self.0[member as usize] as usize];
            self.0[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    /// The lowest member of each member's set.
    pub fn roots(mut self) -> Vec<u32> {
        for member in 0..self.0.len() {
            self.0[member] = self.0[self.0[member] as usize];
        }
        self.0
    }
}
