//! Writing STL. All parts go into one solid, because many readers stop after the first.

use std::io::Write;

use glam::DVec3;
use scadkit_format_support::{Buffer, Result, Stream, single_word};
use scadkit_plugin_api::{FormatError, Host, Mesh, Scene};

/// It must not start with `solid`, or some readers would take the file for text.
const HEADER: &str = "Binary STL from scadkit, in millimetres";

pub fn write(scene: &Scene, ascii: bool, out: &mut dyn Write, host: &dyn Host) -> Result {
    let count = u32::try_from(scene.triangle_count())
        .map_err(|_| FormatError::new("there are more triangles than STL can count"))?;
    // Readers detect binary STL by its non-ASCII bytes.
    let name = single_word(&scene.metadata.title).replace(|it: char| !it.is_ascii(), "_");
    let name = if name.is_empty() { "model" } else { &name[..name.len().min(60)] };
    Stream::plain(out, count as usize, host, |stream| {
        if ascii {
            writeln!(stream, "solid {name}");
        } else {
            write!(stream, "{HEADER:80}");
            stream.put(count.to_le_bytes());
        }
        for (_, mesh) in scene.meshes() {
            stream.rows(mesh.triangles.len(), |row, index| {
                let facet = facet(mesh, index);
                if ascii { text_facet(row, facet) } else { binary_facet(row, facet) }
            })?;
        }
        if ascii {
            writeln!(stream, "endsolid {name}");
        }
        Ok(())
    })
}

/// The unit normal, then the corners.
#[inline]
fn facet(mesh: &Mesh, index: usize) -> [[f64; 3]; 4] {
    let corner = |at: usize| DVec3::from(mesh.vertices[mesh.triangles[index][at] as usize]);
    let (a, b, c) = (corner(0), corner(1), corner(2));
    [(b - a).cross(c - a).normalize_or_zero().into(), a.into(), b.into(), c.into()]
}

#[inline]
fn binary_facet(row: &mut Buffer, facet: [[f64; 3]; 4]) {
    let fields = row.record::<50>().as_chunks_mut().0;
    for (field, &value) in fields.iter_mut().zip(facet.as_flattened()) {
        *field = (value as f32 + 0.0).to_le_bytes();
    }
}

fn text_facet(row: &mut Buffer, facet: [[f64; 3]; 4]) {
    let leads =
        ["  facet normal ", "    outer loop\n      vertex ", "      vertex ", "      vertex "];
    for (lead, [x, y, z]) in leads.into_iter().zip(facet) {
        row.put(lead).single(x).put(" ").single(y).put(" ").single(z).put("\n");
    }
    row.put("    endloop\n  endfacet\n");
}
