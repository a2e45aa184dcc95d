//! The colour of a piece of a mesh.

use std::collections::BTreeMap;

use scadkit_model::scene::{Color, Mesh};

use crate::edges::area;

/// The colour that covers most of `triangles`.
pub fn main_color(mesh: &Mesh, triangles: impl Iterator<Item = usize>) -> Option<Color> {
    let mut areas = BTreeMap::<Option<Color>, f64>::new();
    for at in triangles.take_while(|_| !mesh.colors.is_empty()) {
        *areas.entry(mesh.color(at)).or_default() += area(mesh, at);
    }
    areas.into_iter().max_by(|a, b| a.1.total_cmp(&b.1))?.0
}
