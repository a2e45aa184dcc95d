//! Writing all meshes of a scene as one PLY mesh.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{self, Write};

use scadkit_plugin_api::{
    Ability, Color, Exporter, Format, FormatError, Host, Mesh, OptionSpec, Options, Scene,
};

use crate::CHECKPOINT_EVERY;

/// Where any face has a colour, all must have one.
const UNPAINTED: Color = Color::rgb(200, 200, 200);

const COLOR_PROPERTIES: &str =
    "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha\n";

pub(crate) struct Writer;

impl Exporter for Writer {
    fn format(&self) -> Format {
        crate::description()
            .abilities(&[Ability::SinglePrecision])
            .option(OptionSpec::flag("ascii", "Write text instead of binary"))
            .option(OptionSpec::choice(
                "colors",
                &["face", "vertex", "none"],
                "What carries the colours; `vertex` splits the mesh where they meet",
            ))
    }

    fn export(
        &self,
        scene: &Scene,
        options: &Options,
        out: &mut dyn Write,
        host: &dyn Host,
    ) -> Result<(), FormatError> {
        let mesh = joined(scene);
        if mesh.vertices.as_flattened().iter().any(|&value| !(value as f32).is_finite()) {
            return Err(FormatError::new("a coordinate is too large for a 32-bit float"));
        }
        let painted = mesh.colors.iter().any(Option::is_some);
        let tables = match options.text("colors").filter(|_| painted) {
            Some("face") => Tables { face_colors: true, mesh, vertex_colors: Vec::new() },
            Some("vertex") => Tables::with_vertex_colors(&mesh),
            _ => Tables { face_colors: false, mesh, vertex_colors: Vec::new() },
        };
        tables.write(&mut Rows { out, ascii: options.flag("ascii") }, host)
    }
}

fn joined(scene: &Scene) -> Cow<'_, Mesh> {
    let mut meshes = scene.meshes().map(|(_, mesh)| mesh);
    let mut whole = meshes.next().map(Cow::Borrowed).unwrap_or_default();
    meshes.for_each(|mesh| whole.to_mut().append(mesh));
    whole
}

/// The two elements of the file.
struct Tables<'a> {
    mesh: Cow<'a, Mesh>,
    /// Empty, or one for each vertex.
    vertex_colors: Vec<Color>,
    face_colors: bool,
}

impl Tables<'_> {
    /// Gives a vertex a copy for each colour around it, so that no colour bleeds into the next.
    fn with_vertex_colors(mesh: &Mesh) -> Self {
        let (mut split, mut vertex_colors) = (Mesh::default(), Vec::new());
        let mut copies = HashMap::new();
        for (index, triangle) in mesh.triangles.iter().enumerate() {
            let color = mesh.color(index).unwrap_or(UNPAINTED);
            let corners = triangle.map(|vertex| {
                *copies.entry((vertex, color)).or_insert_with(|| {
                    split.vertices.push(mesh.vertices[vertex as usize]);
                    vertex_colors.push(color);
                    split.vertices.len() as u32 - 1
                })
            });
            split.triangles.push(corners);
        }
        Self { mesh: Cow::Owned(split), vertex_colors, face_colors: false }
    }

    fn write(&self, rows: &mut Rows, host: &dyn Host) -> Result<(), FormatError> {
        let Mesh { vertices, triangles, .. } = &*self.mesh;
        let encoding = if rows.ascii { "ascii" } else { "binary_little_endian" };
        let colors_if = |present| if present { COLOR_PROPERTIES } else { "" };
        write!(
            rows.out,
            "ply\nformat {encoding} 1.0\ncomment Made by scadkit, in millimetres\n\
             element vertex {}\nproperty float x\nproperty float y\nproperty float z\n{}\
             element face {}\nproperty list uchar int vertex_indices\n{}end_header\n",
            vertices.len(),
            colors_if(!self.vertex_colors.is_empty()),
            triangles.len(),
            colors_if(self.face_colors),
        )?;
        let total = (vertices.len() + triangles.len()) as f64;
        for (index, position) in vertices.iter().enumerate() {
            if index % CHECKPOINT_EVERY == 0 {
                host.checkpoint(index as f64 / total)?;
            }
            rows.position(position.map(|value| value as f32))?;
            rows.end(self.vertex_colors.get(index).copied())?;
        }
        for (index, &triangle) in triangles.iter().enumerate() {
            if index % CHECKPOINT_EVERY == 0 {
                host.checkpoint((vertices.len() + index) as f64 / total)?;
            }
            rows.corners(triangle)?;
            rows.end(self.face_colors.then(|| self.mesh.color(index).unwrap_or(UNPAINTED)))?;
        }
        Ok(())
    }
}

struct Rows<'a> {
    out: &'a mut dyn Write,
    ascii: bool,
}

impl Rows<'_> {
    fn position(&mut self, position @ [x, y, z]: [f32; 3]) -> io::Result<()> {
        if self.ascii {
            write!(self.out, "{x} {y} {z}")
        } else {
            self.out.write_all(position.map(f32::to_le_bytes).as_flattened())
        }
    }

    fn corners(&mut self, corners @ [a, b, c]: [u32; 3]) -> io::Result<()> {
        if self.ascii {
            write!(self.out, "3 {a} {b} {c}")
        } else {
            self.out.write_all(&[3])?;
            self.out.write_all(corners.map(u32::to_le_bytes).as_flattened())
        }
    }

    fn end(&mut self, color: Option<Color>) -> io::Result<()> {
        match (self.ascii, color) {
            (true, Some(Color { r, g, b, a })) => writeln!(self.out, " {r} {g} {b} {a}"),
            (true, None) => writeln!(self.out),
            (false, Some(color)) => self.out.write_all(&color.channels()),
            (false, None) => Ok(()),
        }
    }
}
