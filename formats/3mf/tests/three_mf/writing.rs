use std::io::Cursor;

use scadkit_format_support::{HOSTILE_TEXT, TestHarness, tetrahedron};
use scadkit_plugin_api::{Color, Literal, Mesh, Part, Scene};

use crate::packages::file_in;
use crate::{BLUE, RED, three_mf};

const HOSTILE: &str = "\"/><build/>&amp;\n]]>é";
/// A name is an attribute, where a line break counts as a space.
const HOSTILE_AS_NAME: &str = "\"/><build/>&amp; ]]>é";

fn assembly() -> Scene {
    let part = |name, x, color| Part::new(name, tetrahedron([x, 0.0, 0.0], color));
    let mut scene =
        Scene::new([part("base", 0.0, RED), part(HOSTILE, 2.0, BLUE), part("rim", 4.0, RED)]);
    scene.metadata.title = HOSTILE.into();
    scene.metadata.assembly = true;
    scene
}

/// The text between each `start` and the next quotation mark.
fn values_after<'a>(text: &'a str, start: &str) -> Vec<&'a str> {
    text.split(start).skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

fn mesh_of(object: &threemf::model::Object) -> Mesh {
    let mesh = object.mesh.as_ref().unwrap();
    let triangles =
        mesh.triangles.triangle.iter().map(|it| [it.v1, it.v2, it.v3].map(|at| at as u32));
    Mesh::new(
        mesh.vertices.vertex.iter().map(|it| [it.x, it.y, it.z]).collect(),
        triangles.collect(),
    )
}

#[test]
fn an_independent_reader_finds_closed_named_coloured_bodies_in_one_object() {
    let package = three_mf().with("slicer", "bambu").export(&assembly()).unwrap();
    let model = &threemf::read(Cursor::new(&package)).unwrap()[0];
    let text = file_in(&package, "3D/3dmodel.model");
    let palette = values_after(&text, "<m:color color=\"");
    let expected = [("base", "#FF0000"), (HOSTILE_AS_NAME, "#0000FF"), ("rim", "#FF0000")];
    for (object, (name, color)) in model.resources.object.iter().zip(expected) {
        assert_eq!((object.name.as_deref(), palette[object.pindex.unwrap()]), (Some(name), color));
        assert_eq!((mesh_of(object).volume(), mesh_of(object).is_closed()), (1.0, true));
    }
    let whole = &model.resources.object[3];
    assert_eq!(whole.components.as_ref().unwrap().component.len(), 3);
    assert_eq!(model.build.item.iter().map(|item| item.objectid).collect::<Vec<_>>(), [whole.id]);
    assert!(matches!(model.unit, threemf::model::Unit::Millimeter));
}

#[test]
fn a_mesh_of_many_pieces_of_output_is_whole() {
    let mut mesh = Mesh::default();
    (0..3000).for_each(|x| mesh.append(&tetrahedron([f64::from(x) * 1.5, 0.25, -7.0], None)));
    let package = three_mf().export(&Scene::new([Part::new("", mesh.clone())])).unwrap();
    assert!(mesh_of(&threemf::read(Cursor::new(package)).unwrap()[0].resources.object[0]) == mesh);
}

#[test]
fn bodies_of_one_colour_share_a_filament() {
    let filaments = |package: &[u8], file| {
        values_after(&file_in(package, file), "extruder\" value=\"").concat()
    };
    let package = three_mf().with("slicer", "bambu").export(&assembly()).unwrap();
    assert_eq!(filaments(&package, "Metadata/model_settings.config"), "1121");
    assert_eq!(filaments(&package, "Metadata/Slic3r_PE_model.config"), "121");
    // As after `--parts color` on a project.
    let mut scene = assembly();
    scene.metadata.slicer = "bambu".into();
    assert!(package == three_mf().export(&scene).unwrap());

    let package = three_mf().export(&assembly()).unwrap();
    assert!(package == three_mf().with("slicer", "prusa").export(&assembly()).unwrap());
    assert_eq!(filaments(&package, "Metadata/Slic3r_PE_model.config"), "121");
    assert_eq!(
        values_after(&file_in(&package, "Metadata/Slic3r_PE_model.config"), "lastid=\""),
        ["3", "7", "11"]
    );
}

#[test]
fn ranges_are_announced_to_bambu_studio_even_without_metadata() {
    let application = |harness: TestHarness, scene: &Scene| {
        let text = file_in(&harness.export(scene).unwrap(), "3D/3dmodel.model");
        text.split_once("\"Application\">").unwrap().1.split('<').next().unwrap().to_owned()
    };
    assert!(application(three_mf().with("metadata", false), &assembly()).contains("PrusaSlicer"));
    assert_eq!(application(three_mf().with("slicer", "bambu"), &assembly()), "scadkit");
    assert_eq!(application(three_mf(), &Scene::new(assembly().parts)), "scadkit");
}

#[test]
fn everything_comes_back_in_every_layout() {
    let mut scene = assembly();
    let mut mottled = tetrahedron([9.0; 3], Some([1, 2, 3, 4].into()));
    mottled.colors[..3].copy_from_slice(&[None, RED, None]);
    scene
        .parts
        .extend([Part::new("mottled", mottled), Part::new("bare", tetrahedron([20.0; 3], None))]);
    scene.metadata.source = "a & b.scad".into();
    scene.metadata.thumbnail = Some(b"\x89PNG and so on".into());
    let nested = Literal::from([
        Literal::List(Vec::new()),
        Literal::Undef,
        true.into(),
        [-1e300, 0.1].into(),
    ]);
    let text = Literal::from("\"; x = \\\n\u{1b}</metadata>");
    let values =
        [("$fn", 64.into()), ("list", nested), ("text", text), ("far", f64::INFINITY.into())];
    scene.metadata.parameters = values.map(|(name, value)| (name.to_owned(), value)).into();
    for (assembly, slicer, colors) in
        [(true, "any", "group"), (true, "bambu", "group"), (false, "any", "materials")]
    {
        scene.metadata.assembly = assembly;
        let harness = three_mf().with("slicer", slicer).with("colors", colors);
        let back = harness.import(harness.export(&scene).unwrap()).unwrap();
        let facts = |(part, mesh): (&Part, &Mesh)| {
            (part.name.clone(), mesh.colors.clone(), mesh.bounds(), mesh.volume())
        };
        let mut expected: Vec<_> = scene.meshes().map(facts).collect();
        expected[1].0 = HOSTILE_AS_NAME.into();
        assert_eq!(back.meshes().map(facts).collect::<Vec<_>>(), expected);
        let mut metadata = scene.metadata.clone();
        metadata.slicer = if assembly { slicer.replace("any", "prusa") } else { String::new() };
        assert_eq!((back.metadata, harness.warnings()), (metadata, Vec::new()));
    }
}

#[test]
fn text_stays_text() {
    let mut scene = assembly();
    scene.parts[1].name = HOSTILE_TEXT.into();
    (scene.metadata.title, scene.metadata.source) = (HOSTILE_TEXT.into(), HOSTILE_TEXT.into());
    scene.metadata.parameters = vec![("label".into(), HOSTILE_TEXT.into())];
    let text = HOSTILE_TEXT.replace("\r\n", "\n").replace(['\0', '\u{1b}', '\u{fffe}'], "\u{fffd}");
    for slicer in ["any", "bambu"] {
        let back =
            three_mf().import(three_mf().with("slicer", slicer).export(&scene).unwrap()).unwrap();
        assert_eq!([&back.metadata.title, &back.metadata.source], [&text; 2]);
        assert_eq!(back.parts[1].name, text.replace(['\n', '\t'], " "));
        assert_eq!(back.metadata.parameters, scene.metadata.parameters);
    }
}

#[test]
fn a_long_title_is_not_repeated_whole_for_each_part() {
    let mut scene = Scene::new([0.0, 5.0].map(|at| Part::new("", tetrahedron([at; 3], None))));
    scene.metadata.title = "é".repeat(1000);
    let back = three_mf().import(three_mf().export(&scene).unwrap()).unwrap();
    assert_eq!(back.parts[1].name, "é".repeat(255) + " 2");
}

#[test]
fn options_choose_the_colours() {
    let mut scene = assembly();
    scene.parts[2] = Part::new("bare", tetrahedron([4.0, 0.0, 0.0], None));
    let (lime, yellow) = (Color::from_hex("#00FF00"), Color::from_hex("#F9D72C"));
    for (options, expected) in [
        (&[("default-color", "lime")][..], [RED, BLUE, lime]),
        (&[("color-mode", "none")], [None; 3]),
        (&[("color-mode", "single")], [yellow; 3]),
        (&[("color-mode", "single"), ("default-color", "00ff00")], [lime; 3]),
    ] {
        let harness =
            options.iter().fold(three_mf(), |harness, &(name, text)| harness.with(name, text));
        let back = three_mf().import(harness.export(&scene).unwrap()).unwrap();
        assert!(back.meshes().map(|(_, mesh)| mesh.color(3)).eq(expected), "{options:?}");
    }
    let error = three_mf().with("default-color", "reddish").export(&scene).unwrap_err();
    assert!(error.to_string().contains("not `reddish`"));
}

#[test]
fn options_choose_the_unit_precision_and_metadata() {
    let mut scene = Scene::new([Part::new("", tetrahedron([1.0 / 3.0; 3], None))]);
    scene.metadata.title = "own".into();
    let model =
        |harness: TestHarness| file_in(&harness.export(&scene).unwrap(), "3D/3dmodel.model");
    let text = model(three_mf().with("unit", "inch").with("decimals", 2));
    assert!(text.contains("unit=\"inch\"") && text.contains("x=\"1.33\" y=\"0.33\""), "{text}");
    let text = model(three_mf().with("title", "<given>").with("license", "CC0"));
    assert_eq!(values_after(&text, "<metadata name=\""), ["Title", "LicenseTerms", "Application"]);
    assert!(text.contains("\"Title\">&lt;given&gt;<") && text.contains("\"LicenseTerms\">CC0<"));
    assert!(!model(three_mf().with("metadata", false).with("designer", "A")).contains("<metadata"));
    assert!(three_mf().with("decimals", 17).export(&scene).is_err());
}
