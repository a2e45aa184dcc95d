//! The vertices and indices of a scene, and the ranges of them that are drawn alike.

use std::collections::{BTreeMap, HashMap};

use scadkit_model::scene::{Color, Drawing, Mesh, Role, Scene};
use serde::Serialize;

use super::creases::creases;

const PLAIN: Color = Color::rgb(255, 194, 71);
const HIGHLIGHT: Color = Color { r: 255, g: 70, b: 70, a: 96 };
const BACKGROUND: Color = Color { r: 150, g: 155, b: 165, a: 64 };

/// How a range of indices is drawn, in the order of drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Style {
    /// Opaque triangles.
    Solid,
    /// Triangle fans of one colour, filled by the even-odd rule. The stencil buffer
    /// does that, so a drawing needs no triangulation.
    Region,
    /// Line segments.
    Lines,
    /// Translucent triangles.
    Glass,
}

#[derive(Debug, PartialEq, Serialize)]
pub(super) struct Draw {
    style: Style,
    /// Whether it is marked `#` or `%`, and so is no part of what is made.
    ghost: bool,
    start: usize,
    count: usize,
}

#[derive(Default)]
pub(super) struct Buffers {
    pub positions: Vec<[f32; 3]>,
    pub colors: Vec<[u8; 4]>,
    pub indices: Vec<u32>,
    pub draws: Vec<Draw>,
}

/// The indices of each draw. Faces are kept apart by whether they are ghosts, and regions by colour.
type Lists = BTreeMap<(Style, bool, Option<Color>), Vec<u32>>;

impl Buffers {
    pub fn of(scene: &Scene) -> Self {
        let (mut buffers, mut lists) = (Self::default(), Lists::new());
        for (part, mesh) in scene.meshes() {
            buffers.add_mesh(mesh, part.role, &mut lists);
        }
        for (part, drawing) in scene.drawings() {
            buffers.add_drawing(drawing, part.role, &mut lists);
        }
        for ((style, ghost, _), list) in lists.into_iter().filter(|(_, list)| !list.is_empty()) {
            buffers.draws.push(Draw {
                style,
                ghost,
                start: buffers.indices.len(),
                count: list.len(),
            });
            buffers.indices.extend(list);
        }
        buffers
    }

    fn add_vertex(&mut self, position: [f64; 3], color: Color) -> u32 {
        self.positions.push(position.map(|coordinate| coordinate as f32));
        self.colors.push(color.channels());
        self.positions.len() as u32 - 1
    }

    /// A vertex is shared by the triangles of one colour, and copied for any other.
    fn add_mesh(&mut self, mesh: &Mesh, role: Role, lists: &mut Lists) {
        let mut first = vec![None; mesh.vertices.len()];
        let mut copies = HashMap::new();
        let mut place = |vertex: u32, color| {
            let mut add = || self.add_vertex(mesh.vertices[vertex as usize], color);
            match *first[vertex as usize].get_or_insert_with(|| (color, add())) {
                (known, index) if known == color => index,
                _ => *copies.entry((vertex, color)).or_insert_with(add),
            }
        };
        let (mut solid, mut glass) = (Vec::new(), Vec::new());
        for (index, &[a, b, c]) in mesh.triangles.iter().enumerate() {
            let color = shown(role, mesh.color(index));
            let list = if color.a == 255 { &mut solid } else { &mut glass };
            list.extend([place(a, color), place(b, color), place(c, color)]);
        }
        for (style, list) in [(Style::Solid, solid), (Style::Glass, glass)] {
            lists.entry((style, role != Role::Body, None)).or_default().extend(list);
        }
        let lines = lists.entry((Style::Lines, false, None)).or_default();
        for (ends, triangle) in creases(mesh) {
            lines.extend(ends.map(|end| place(end, shown(role, mesh.color(triangle)))));
        }
    }

    fn add_drawing(&mut self, drawing: &Drawing, role: Role, lists: &mut Lists) {
        let mut add_points = |points: &[[f64; 2]], color| -> Vec<u32> {
            points.iter().map(|&[x, y]| self.add_vertex([x, y, 0.0], color)).collect()
        };
        let mut lines = Vec::new();
        for region in drawing.regions() {
            let color = shown(role, region.color);
            let fans = lists.entry((Style::Region, role != Role::Body, Some(color))).or_default();
            for ring in region.rings.iter().filter(|ring| !ring.is_empty()) {
                let mut ring = add_points(ring, color);
                fans.extend(ring[1..].windows(2).flat_map(|edge| [ring[0], edge[0], edge[1]]));
                ring.push(ring[0]);
                lines.extend(ring.windows(2).flatten());
            }
        }
        for path in drawing.paths() {
            lines.extend(add_points(&path.points, shown(role, path.color)).windows(2).flatten());
        }
        lists.entry((Style::Lines, false, None)).or_default().append(&mut lines);
    }
}

fn shown(role: Role, own: Option<Color>) -> Color {
    match role {
        Role::Highlight => HIGHLIGHT,
        Role::Background => BACKGROUND,
        _ => own.unwrap_or(PLAIN),
    }
}

#[cfg(test)]
mod tests {
    use scadkit_model::scene::{FillRule, Part, Region};

    use super::*;

    fn styles(buffers: &Buffers) -> Vec<(Style, usize)> {
        buffers.draws.iter().map(|draw| (draw.style, draw.count)).collect()
    }

    #[test]
    fn a_flat_square_of_two_colours_has_no_line_across_it() {
        let corners = vec![[0., 0., 0.], [1., 0., 0.], [1., 1., 0.], [0., 1., 0.]];
        let mut mesh = Mesh::new(corners, vec![[0, 1, 2]]);
        mesh.push_triangle([0, 2, 3], Some(HIGHLIGHT));
        let buffers = Buffers::of(&Scene::new([Part::new("", mesh)]));
        assert_eq!(styles(&buffers), [(Style::Solid, 3), (Style::Lines, 8), (Style::Glass, 3)]);
        assert_eq!(buffers.colors, [[PLAIN.channels(); 3], [HIGHLIGHT.channels(); 3]].concat());
    }

    #[test]
    fn a_ring_becomes_a_fan_and_a_loop() {
        let ring = vec![[0., 0.], [1., 0.], [1., 1.], [0., 1.]];
        let drawing = Drawing::of_regions([Region::new(vec![ring], FillRule::NonZero, None)]);
        let buffers = Buffers::of(&Scene::new([Part::new("", drawing)]));
        assert_eq!(styles(&buffers), [(Style::Region, 6), (Style::Lines, 8)]);
        assert_eq!(buffers.indices, [0, 1, 2, 0, 2, 3, 0, 1, 1, 2, 2, 3, 3, 0]);
    }
}
