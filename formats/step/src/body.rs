//! A part of the scene as solids, with one colour for each face.

use rustc_hash::FxHashMap;
use scadkit_brep::Shell;
use scadkit_format_support::Result;
use scadkit_mesh::edges::area;
use scadkit_plugin_api::{Color, FormatError, Host, Mesh};

pub(crate) struct Body<'a> {
    pub name: &'a str,
    /// Each is an outer shell, followed by those of its cavities.
    pub solids: Vec<Vec<Shell>>,
}

impl<'a> Body<'a> {
    pub fn new(name: &'a str, mesh: &Mesh, host: &dyn Host) -> Result<Self> {
        let solids = scadkit_brep::solids(mesh, &|| host.is_cancelled());
        Ok(Self { name, solids: solids.map_err(|error| FormatError::new(error.message()))? })
    }
}

/// For each face, the colour that covers most of it.
pub(crate) fn face_colors(Shell { brep, mesh, .. }: &Shell) -> impl Iterator<Item = Option<Color>> {
    brep.report.face_triangles.iter().map(|triangles| {
        let mut areas = FxHashMap::<Option<Color>, f64>::default();
        for &at in triangles.iter().filter(|_| !mesh.colors.is_empty()) {
            *areas.entry(mesh.color(at as usize)).or_default() += area(mesh, at as usize);
        }
        areas.into_iter().max_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)))?.0
    })
}
