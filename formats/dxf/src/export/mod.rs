//! Writing a drawing as polylines and circles on named layers, in millimetres.

mod fixups;

use std::collections::{HashMap, HashSet};
use std::f64::consts::PI;
use std::io::Write;

use dxf::entities::{Circle, Entity, EntityType, LwPolyline, Polyline, Vertex};
use dxf::enums::{AcadVersion, DrawingUnits, Units};
use dxf::{LwPolylineVertex, Point, tables};
use scadkit_format_support::{Result, quoted};
use scadkit_linework::{cuts_of, is_for_cutter};
use scadkit_plugin_api::{
    Color, Contour, Exporter, Format, FormatError, Host, OptionSpec, Options, Scene, Segment,
};

use crate::palette;

pub struct DxfExporter;

impl Exporter for DxfExporter {
    fn format(&self) -> Format {
        let help = "The release of AutoCAD; r12 suits old CAM programs, but has no units";
        crate::format("polylines in layers, for CAD programs and cutters")
            .option(OptionSpec::choice("version", &["2004", "r12"], help))
    }

    fn export(
        &self,
        scene: &Scene,
        options: &Options,
        out: &mut dyn Write,
        host: &dyn Host,
    ) -> Result {
        let is_old = options.text("version") == Some("r12");
        let mut writer = Writer::new(scene, is_old);
        let mut cuts = Vec::new();
        for layer in scene.drawings().flat_map(|(_, drawing)| &drawing.layers) {
            host.checkpoint(0.0)?;
            let name = writer.layer(&layer.name, host);
            cuts.extend(cuts_of(layer).map(|cut| (cut, name.clone())));
        }
        if is_for_cutter(scene) {
            cuts.sort_by_cached_key(|(cut, _)| cut.rank());
        }
        for (cut, layer) in cuts {
            writer.add(&cut.contour, layer, cut.color);
        }
        writer.put_on_layers();
        let next_handle = writer.file.header.next_available_handle.0;
        writer.file.header.next_available_handle.0 += fixups::HANDLES_ADDED;
        let mut bytes = Vec::new();
        writer.file.save(&mut bytes).map_err(|error| FormatError::new(error.to_string()))?;
        Ok(fixups::write(&bytes, is_old, next_handle, out)?)
    }
}

struct Writer {
    file: dxf::Drawing,
    is_old: bool,
    /// The name in the file of each layer so far.
    layers: HashMap<String, String>,
    /// Those names in upper case, which is how DXF compares them.
    taken: HashSet<String>,
    indices: HashMap<Color, u8>,
    /// The layer of each entity.
    entity_layers: Vec<String>,
}

impl Writer {
    fn new(scene: &Scene, is_old: bool) -> Self {
        let mut file = dxf::Drawing::new();
        let header = &mut file.header;
        header.version = if is_old { AcadVersion::R12 } else { AcadVersion::R2004 };
        header.default_drawing_units = Units::Millimeters;
        header.drawing_units = DrawingUnits::Metric;
        if let Some(bounds) = scene.bounds() {
            let point = |[x, y, _]: [f64; 3]| Point::new(x, y, 0.0);
            header.minimum_drawing_extents = point(bounds.min);
            header.maximum_drawing_extents = point(bounds.max);
        }
        let (layers, taken, indices, entity_layers) = Default::default();
        Self { file, is_old, layers, taken, indices, entity_layers }
    }

    /// The name in the file of the layer `name`, which is added if it is new.
    fn layer(&mut self, name: &str, host: &dyn Host) -> String {
        if name.is_empty() || name == "0" {
            return "0".to_owned();
        }
        if let Some(known) = self.layers.get(name) {
            return known.clone();
        }

        let mut legal = self.legal_name(name);
        while legal == "0" || !self.taken.insert(legal.to_uppercase()) {
            legal = format!("{legal}_{}", self.layers.len());
        }
        if legal != name {
            host.warn(&format!("the layer {} is written as {}", quoted(name), quoted(&legal)));
        }
        self.file.add_layer(tables::Layer { name: legal.clone(), ..tables::Layer::default() });
        self.layers.insert(name.to_owned(), legal.clone());
        legal
    }

    fn legal_name(&self, name: &str) -> String {
        let is_legal = |letter: char| match letter {
            _ if self.is_old => letter.is_ascii_alphanumeric() || "$-_".contains(letter),
            // Letters outside ASCII are escaped with four hexadecimal digits.
            _ => {
                !letter.is_control() && letter <= '\u{FFFF}' && !"<>/\\\":;?*|,=`^".contains(letter)
            }
        };
        let letters = name.trim().chars().map(|letter| if is_legal(letter) { letter } else { '_' });
        let legal: String = letters.take(if self.is_old { 26 } else { 240 }).collect();
        if legal.is_empty() { "_".to_owned() } else { legal.trim_end().to_owned() }
    }

    fn add(&mut self, contour: &Contour, layer: String, color: Option<Color>) {
        let mut entity = Entity::new(if let Some(([x, y], radius)) = contour.as_circle() {
            let radius = (radius * 1e9).round() / 1e9;
            EntityType::Circle(Circle::new(Point::new(x, y, 0.0), radius))
        } else if self.is_old {
            let mut polyline = Polyline::default();
            polyline.set_is_closed(contour.is_closed());
            for ([x, y], bulge) in vertices(contour) {
                let vertex = Vertex { bulge, ..Vertex::new(Point::new(x, y, 0.0)) };
                polyline.add_vertex(&mut self.file, vertex);
            }
            EntityType::Polyline(polyline)
        } else {
            let vertex = |([x, y], bulge): ([f64; 2], f64)| LwPolylineVertex {
                x,
                y,
                bulge,
                ..Default::default()
            };
            let vertices = vertices(contour).into_iter().map(vertex).collect();
            let mut polyline = LwPolyline { vertices, ..LwPolyline::default() };
            polyline.set_is_closed(contour.is_closed());
            EntityType::LwPolyline(polyline)
        });
        self.entity_layers.push(layer);
        if let Some(color) = color {
            let index = *self.indices.entry(color).or_insert_with(|| palette::nearest(color));
            entity.common.color = dxf::Color::from_index(index);
            entity.common.color_24_bit = i32::from_be_bytes([0, color.r, color.g, color.b]);
        }
        self.file.add_entity(entity);
    }

    /// Done last, because adding an entity searches all layers for its own.
    fn put_on_layers(&mut self) {
        for (entity, layer) in self.file.entities_mut().zip(self.entity_layers.drain(..)) {
            entity.common.layer = layer;
        }
    }
}

/// Each vertex of a polyline, with the bulge of the segment that leaves it: the tangent of a quarter
/// of its angle.
fn vertices(contour: &Contour) -> Vec<([f64; 2], f64)> {
    let mut vertices = vec![(contour.start, 0.0)];
    // The bulge of a nearly whole circle is too large to be accurate.
    for part in contour.edges().flat_map(|(from, segment)| segment.split(from, 1.75 * PI)) {
        if let (Segment::Arc { sweep, .. }, Some((_, bulge))) = (part, vertices.last_mut()) {
            *bulge = (sweep / 4.0).tan();
        }
        vertices.push((part.end(), 0.0));
    }
    vertices.truncate(vertices.len() - usize::from(contour.is_closed()));
    vertices
}
