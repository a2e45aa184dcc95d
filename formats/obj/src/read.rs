//! Reading OBJ.

use std::mem::take;

use scadkit_format_support::{
    Omissions, Result, Words, check_size, closed_parts, color_of, for_each_line, mean_color, quoted,
};
use scadkit_plugin_api::{Color, FormatError, Host, Limit, Mesh, Scene};

use crate::materials::{Lookup, Materials};

/// OpenSCAD reads only the shape, and says nothing of the rest.
pub fn read(text: &str, shape_only: bool, host: &dyn Host) -> Result<Scene> {
    let mut reader = Reader { objects: vec![(String::new(), 0)], ..Reader::default() };
    let mut continued = String::new();
    for_each_line(text, host, |line| {
        match line.strip_suffix('\\').filter(|_| !line.contains('#')) {
            Some(start) => continued.extend([start, " "]),
            None if continued.is_empty() => reader.statement(line, shape_only, host)?,
            None => reader.statement(&(take(&mut continued) + line), shape_only, host)?,
        }
        host.limits().check(Limit::Nodes, reader.objects.len() as u64)?;
        check_size(&reader.mesh, host)
    })?;
    reader.statement(&continued, shape_only, host)?;
    if shape_only {
        reader.mesh.colors.clear();
    } else {
        reader.omissions.report(host);
    }
    if reader.mesh.triangles.is_empty() && !shape_only {
        return Err(FormatError::new("it has no faces"));
    }
    let Reader { mesh, objects, .. } = reader;
    let ends = objects.iter().skip(1).map(|&(_, start)| start).chain([mesh.triangles.len()]);
    let piece =
        |((name, start), end): (&(String, usize), usize)| (name.clone(), mesh.extract(*start..end));
    Ok(closed_parts(objects.iter().zip(ends).map(piece).collect()))
}

#[derive(Default)]
struct Reader {
    mesh: Mesh,
    /// Each object's name and first triangle.
    objects: Vec<(String, usize)>,
    /// Once a file names objects, its groups are only selections within them.
    has_objects: bool,
    /// As long as the last vertex with a colour needs.
    vertex_colors: Vec<Option<Color>>,
    materials: Materials,
    material_color: Option<Color>,
    corners: Vec<u32>,
    omissions: Omissions,
}

impl Reader {
    fn statement(&mut self, line: &str, shape_only: bool, host: &dyn Host) -> Result {
        let mut words = Words::of(line);
        let Some(keyword) = words.next() else { return Ok(()) };
        match keyword {
            "v" => {
                self.mesh.vertices.push(words.point()?);
                if let Some(color) = words.numbers().ok().and_then(|extras| color_of(&extras)) {
                    self.vertex_colors.resize(self.mesh.vertices.len() - 1, None);
                    self.vertex_colors.push(Some(color));
                }
            }
            "f" | "fo" => self.face(words, host)?,
            "g" if self.has_objects => {}
            "o" | "g" => {
                self.has_objects = keyword == "o";
                let name = words.collect::<Vec<_>>().join(" ");
                self.objects.push((name, self.mesh.triangles.len()));
            }
            "mtllib" | "usemtl" => {
                // Names may have a `#` in them, as in 3ds Max's `Material #1`.
                let name = line.trim_start()[keyword.len()..].trim();
                match keyword {
                    _ if shape_only => {}
                    "mtllib" => self.materials.load(name, host),
                    _ => self.material_color = self.color_of_material(name),
                }
            }
            "vt" => self.omissions.add("texture coordinates"),
            "p" | "l" => self.omissions.add("points and lines"),
            "curv" | "curv2" | "surf" => self.omissions.add("free-form curves and surfaces"),
            "call" | "csh" => self.omissions.add("other files and commands that it calls"),
            // The rest only affect shading, or belong to free-form surfaces.
            _ if keyword.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_') => {}
            _ => {
                let cause = format!("expected a statement such as `v`, found {}", quoted(keyword));
                return Err(FormatError::new(cause));
            }
        }
        Ok(())
    }

    fn color_of_material(&mut self, name: &str) -> Option<Color> {
        match self.materials.find(name) {
            Lookup::Plain(color) => color,
            Lookup::Textured(color) => {
                self.omissions.add("textures");
                color
            }
            Lookup::Undefined => {
                self.omissions
                    .add("the colours of materials that no `.mtl` file beside it defines");
                None
            }
        }
    }

    fn face(&mut self, words: Words, host: &dyn Host) -> Result {
        let count = self.mesh.vertices.len() as i64;
        self.corners.clear();
        for word in words {
            let number = word.split_once('/').map_or(word, |(vertex, _)| vertex).parse::<i64>();
            // Vertices are numbered from 1, or backward from -1.
            let index = number.map(|number| if number < 0 { count + number } else { number - 1 });
            let index = index.ok().filter(|index| (0..count).contains(index)).ok_or_else(|| {
                FormatError::new(format!("{} is not one of the {count} vertices", quoted(word)))
            })?;
            self.corners.push(index as u32);
        }
        if self.corners.len() < 3 {
            self.omissions.add("points and lines");
        }
        let at_corner = |&vertex: &u32| self.vertex_colors.get(vertex as usize).copied().flatten();
        // A scan has its colours on its vertices, under one plain material.
        let color = match (mean_color(self.corners.iter().map(at_corner)), self.material_color) {
            (Some(own), Some(material)) => Some(Color { a: own.a.min(material.a), ..own }),
            (own, material) => own.or(material),
        };
        Ok(self.mesh.try_push_polygon(&self.corners, color, &|| host.is_cancelled())?)
    }
}
