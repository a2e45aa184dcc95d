//! Whatever is added to a type that crosses the boundary must be carried over it.
//!
//! The types are non-exhaustive, so the compiler cannot tell. This reads their declarations, and
//! demands that each variant has crossed, and each field with two different values.

use std::any::type_name;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use scadkit_plugin_api::wire::{
    Arrays, Description, Fields, FormatData, Import, Recognised, SceneData, Task,
};
use scadkit_plugin_api::*;

use crate::scenes;

/// The starts of the paths of the files that declare those types.
const FILES: [&str; 6] =
    ["facets", "literal", "format/description", "format/mod", "format/options", "scene/"];
const NEVER_CROSS: [&str; 4] = ["Bounds", "Plugin", "ShapeKind", "SharedEdits"];

fn first_word(text: &str) -> &str {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap()
}

/// Each field as `Type::field`, with 2, and each variant as `Type::Variant`, with 1.
fn declared() -> Vec<(String, usize)> {
    let sources = scadkit_model::sources::SOURCES.iter();
    let sources = sources.filter(|(path, _)| FILES.iter().any(|start| path.starts_with(start)));
    let (mut members, mut open) = (Vec::new(), None);
    for line in sources.flat_map(|(_, text)| text.lines()) {
        if let Some(body) = line.strip_prefix("    ") {
            let member = first_word(body.trim_start_matches("pub "));
            if let Some((owner, values)) = open.filter(|_| !member.is_empty()) {
                members.push((format!("{owner}::{member}"), values));
            }
        } else if !line.is_empty() {
            let of_kind = |start, values| Some((first_word(line.strip_prefix(start)?), values));
            open = of_kind("pub struct ", 2).or(of_kind("pub enum ", 1));
            open.take_if(|(owner, _)| NEVER_CROSS.contains(owner));
        }
    }
    members
}

/// The values with which each member has crossed.
#[derive(Default)]
struct Crossed(BTreeMap<String, BTreeSet<String>>);

impl Crossed {
    fn note<T: Debug>(&mut self, value: &T) {
        let owner = first_word(type_name::<T>().rsplit("::").next().unwrap());
        // Only what lies deeper than a field is still indented after this.
        let text = format!("{value:#?}").replace("\n     ", " ");
        for member in text.split("\n    ") {
            let name = format!("{owner}::{}", first_word(member));
            self.0.entry(name).or_default().insert(member.to_owned());
        }
    }

    fn note_all<'a, T: Debug + 'a>(&mut self, values: impl IntoIterator<Item = &'a T>) {
        values.into_iter().for_each(|value| self.note(value));
    }

    fn missing(&self) -> Vec<String> {
        let count = |member: &String| self.0.get(member).map_or(0, BTreeSet::len);
        declared().into_iter().filter(|(it, least)| count(it) < *least).map(|it| it.0).collect()
    }

    fn scene(&mut self, scene: &Scene) {
        let mut arrays = Arrays::default();
        let data = SceneData::new(scene, &mut arrays);
        let arrived = arrays.with_message(&data, |it| SceneData::read(it)?.decode(it));
        assert_eq!(arrived.as_ref(), Ok(scene));

        self.note(scene);
        self.note(&scene.metadata);
        self.note(&scene.metadata.camera);
        for (_, value) in &scene.metadata.parameters {
            self.note(value);
            self.note_all(value.as_list().unwrap_or_default());
        }
        for part in &scene.parts {
            self.note(part);
            self.note(&part.role);
            self.note(&part.shape);
            match part.shape.kind() {
                ShapeKind::Mesh(mesh) => {
                    self.note(mesh);
                    self.note(&mesh.surfaces);
                    self.note_all(&mesh.surfaces.table);
                }
                ShapeKind::HeightMap(map) => self.note(map),
                ShapeKind::Drawing(drawing) => self.drawing(drawing),
            }
        }
        self.note_all(&scene.objects);
        self.note_all(scene.bodies());
        self.note_all(scene.objects.iter().flat_map(|object| &object.placements));
    }

    fn drawing(&mut self, drawing: &Drawing) {
        self.note(drawing);
        self.note_all(&drawing.layers);
        self.note_all(drawing.layers.iter().flat_map(|layer| &layer.dimensions));
        self.note_all(drawing.paths());
        self.note_all(drawing.contours());
        self.note_all(drawing.contours().flat_map(|contour| &contour.segments));
        for region in drawing.regions() {
            self.note(region);
            self.note(&region.fill_rule);
            self.note_all(&region.color);
        }
    }

    fn format(&mut self, format: &Format) {
        let mut sent = Description::default();
        sent.exporters.push(FormatData::new(format));
        let mut arrived = Arrays::default().with_message(&sent, Description::read).unwrap();
        assert_eq!(&arrived.exporters.remove(0).decode(), format);

        self.note(format);
        self.note_all(&format.abilities);
        self.note_all(&format.options);
        self.note_all(format.options.iter().map(|option| &option.kind));
    }

    fn input(&mut self, input: &Input) {
        let (format, mut arrays) = (Format::new("a", ""), Arrays::default());
        let task = Task::new(&format, &input.options, &Limits::default());
        let sent = Import::new(task, input, &mut arrays);
        arrays.with_message(&sent, |message| {
            let arrived = Import::read(message).unwrap().input(&format, message).unwrap();
            assert_eq!(format!("{arrived:?}"), format!("{input:?}"));
        });
        self.note(input);
        self.note_all(&input.in_model);
    }
}

/// Differs from the scene of the first release in every field. Later additions go here.
fn other_scene() -> Scene {
    let mut layer = Layer::new("");
    layer.regions.push(Region::new(Vec::new(), FillRule::NonZero, Some(Color::rgb(1, 2, 3))));
    layer.paths.push(Polyline::default());
    layer.dimensions.push(Dimension::default());
    let segments = vec![
        Segment::Line { to: [1.0, 2.0] },
        Segment::Bezier { to: [0.1, 0.0], controls: [[3.0, 4.0], [5.0, 6.0]] },
    ];
    layer.paths.push(Polyline::of_contour(Contour::new([0.0; 2], segments), None));
    layer.regions[0].contours.push(Contour::circle([1.0, 2.0], 3.0));
    let (mut mesh, point, axis) = (Mesh::default(), [1.0, 2.0, 3.0], [0.0, 0.6, 0.8]);
    mesh.surfaces.tags = vec![Some(3), None];
    mesh.surfaces.table = vec![
        Surface::Cylinder { origin: point, axis, radius: 4.0 },
        Surface::Cone { apex: point, axis, slope: 5.0 },
        Surface::Sphere { center: point, radius: 6.0 },
        Surface::Torus { center: point, axis, major: 8.0, minor: 7.0 },
    ];
    let mut scene = Scene::new([
        Part::new("", mesh),
        Part::new("", Drawing::new([layer])),
        Part::new("", HeightMap::new(1, vec![9.0])),
    ]);
    let mut body = Body::new("body", Mesh::new(vec![[1.0; 3]], Vec::new()));
    (body.filament, body.negative) = (Some(3), true);
    let mut object = Object::new("object", [body.clone(), Body::default(), body]);
    object.placements.push(Placement::new(Transform::translation([1.0, 2.0, 0.1])));
    object.placements[1].plate = Some(2);
    scene.objects = vec![Object::default(), object];
    scene.metadata.slicer = "prusa".to_owned();
    (scene.parts[1].plate, scene.metadata.bed) = (Some(2), Some([250.0, 210.0]));
    scene
}

#[test]
fn shared_meshes_cross_once_and_an_earlier_reader_refuses_objects() {
    let (scene, mut arrays) = (other_scene(), Arrays::default());
    let data = SceneData::new(&scene, &mut arrays);
    arrays.with_message(&data, |message| {
        assert!(String::from_utf8_lossy(&message.fields).contains(r#""needs":["objects"]"#));
        let arrived = SceneData::read(message).unwrap().decode(message).unwrap();
        let bodies = &arrived.objects[1].bodies;
        assert!(std::sync::Arc::ptr_eq(&bodies[0].mesh, &bodies[2].mesh));
    });
}

fn rich_format() -> Format {
    use Ability::*;
    Format::new("rich", "Has everything")
        .media_type("text/plain")
        .abilities(&[Solids, Drawings, HeightMaps, Colors, Parts, SinglePrecision, Thumbnail])
        .abilities(&[Preview, Parameters, Objects, Curves, Surfaces])
        .option(OptionSpec::flag("a", "A"))
        .option(OptionSpec::new("b", OptionKind::Number, "B"))
        .option(OptionSpec::new("c", OptionKind::Numbers, "C"))
        .option(OptionSpec::new("d", OptionKind::Text, "D"))
        .option(OptionSpec::choice("e", &["x"], "E"))
}

#[test]
fn every_field_and_variant_crosses() {
    let mut crossed = Crossed::default();
    crossed.scene(&scenes::everything());
    crossed.format(&Format::new("plain", ""));
    let mut input = Input::new(b"", Options::default());
    input.in_model = Some(Facets::default());
    crossed.input(&input);
    for member in ["Metadata::assembly", "Mesh::colors", "Input::bytes", "OptionKind::Text"] {
        assert!(crossed.missing().contains(&member.to_owned()), "{member} cannot be missed");
    }

    crossed.scene(&other_scene());
    crossed.format(&rich_format());
    let mut input = Input::new(b"file", Options::default().with("a", 1));
    input.in_model = Some(Facets { count: 3.0, angle: 4.0, size: 5.0 });
    input.chord_tolerance = Some(0.001);
    crossed.input(&input);
    for confidence in [Confidence::No, Confidence::Maybe, Confidence::Yes] {
        assert_eq!(Recognised::new(confidence).confidence(), confidence);
        crossed.note(&confidence);
    }
    assert_eq!(crossed.missing(), [""; 0], "add these to `wire`, and to this test's samples");
}
