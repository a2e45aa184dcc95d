//! Converting the projects of slicers, and OBJ with its material library.

use std::io::{Cursor, Write};

use serde_json::json;

use crate::harness::{Project, assert_close};

/// A cube of 10 mm, as object 1.
fn cube() -> String {
    let vertex = |at: u32| {
        let [x, y, z] = [0, 1, 2].map(|axis| 10 * (at >> axis & 1));
        format!("<vertex x='{x}' y='{y}' z='{z}'/>")
    };
    let face = |[a, b, c, d]: [u32; 4]| {
        format!("<triangle v1='{a}' v2='{b}' v3='{c}'/><triangle v1='{a}' v2='{c}' v3='{d}'/>")
    };
    let faces =
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let (vertices, faces): (String, _) = ((0..8).map(vertex).collect(), faces.map(face).concat());
    format!(
        "<object id='1'><mesh><vertices>{vertices}</vertices>\
         <triangles>{faces}</triangles></mesh></object>"
    )
}

fn at(tag: &str, id: u32, [x, y, z]: [u32; 3]) -> String {
    format!("<{tag} objectid='{id}' transform='1 0 0 0 1 0 0 0 1 {x} {y} {z}'/>")
}

/// `in.3mf`: a tower of two cubes in filaments 3 and 1, from whose top a negative cube takes an
/// eighth of one. It has a copy on each of two plates.
fn towers() -> Project {
    let components = [[0, 0, 0], [0, 0, 10], [5, 5, 15]].map(|it| at("component", 1, it)).concat();
    let items = at("item", 2, [0; 3]) + &at("item", 2, [300, 0, 0]);
    let model = format!(
        "<model><resources>{}<object id='2' name='tower'><components>{components}</components>\
         </object></resources><build>{items}</build></model>",
        cube()
    );
    let entry = |key: &str, value: &str| format!("<metadata key='{key}' value='{value}'/>");
    let part = |kind: &str, name: &str, filament: &str| {
        let entries = entry("name", name) + &entry("extruder", filament);
        format!("<part id='1' subtype='{kind}_part'>{entries}</part>")
    };
    let plate = |number: &str, copy: &str| {
        let copy = entry("object_id", "2") + &entry("instance_id", copy);
        format!(
            "<plate>{}<model_instance>{copy}</model_instance></plate>",
            entry("plater_id", number)
        )
    };
    let parts =
        part("normal", "foot", "3") + &part("normal", "top", "1") + &part("negative", "", "");
    let plates = plate("1", "0") + &plate("2", "1");
    let settings = format!("<config><object id='2'>{parts}</object>{plates}</config>");
    with_package(&[("3D/3dmodel.model", model), ("Metadata/model_settings.config", settings)])
}

fn with_package(files: &[(&str, String)]) -> Project {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    let project = Project::new();
    project.write("in.3mf", archive.finish().unwrap().into_inner());
    project
}

#[test]
fn a_project_keeps_its_objects_through_the_command_and_the_library() {
    let project = towers();
    let run = project.run("convert in.3mf -o out.3mf --json").succeeds().quietly();
    assert_close(run.json()["volume"].as_f64().unwrap(), 3750.0);
    let objects = json!([{
        "name": "tower",
        "bodies": [{"name": "foot", "filament": 3}, {"name": "top", "filament": 1}],
        "copies": [{"plate": 1}, {"plate": 2}],
    }]);
    for file in ["in.3mf", "out.3mf"] {
        let report = project.inspect(file);
        assert_eq!((&report["objects"], &report["volume"]), (&objects, &json!(3750.0)), "{file}");
    }
    project.run("inspect out.3mf").succeeds().prints("tower  × 2  plate 1  plate 2");

    let built = scadkit::Toolkit::new().import(project.path("in.3mf")).unwrap();
    assert_eq!((built.scene().parts.len(), built.objects()[0].placements.len()), (2, 2));
    assert!(built.export("3mf", &[]).unwrap().files[0].contents == project.read("out.3mf"));
}

#[test]
fn objects_that_are_copies_of_each_other_are_united_in_their_own_places() {
    let pair = |id: u32, shift: u32| {
        let components = at("component", 1, [0; 3]) + &at("component", 1, [shift, 0, 0]);
        format!("<object id='{id}'><components>{components}</components></object>")
    };
    let turned = "<item objectid='3' transform='0 1 0 -1 0 0 0 0 1 0 50 0'/>";
    let items = [at("item", 2, [0; 3]), turned.into(), at("item", 4, [0, 0, 20])].concat();
    let objects = [cube(), pair(2, 5), pair(3, 5), pair(4, 6)].concat();
    let model = format!("<model><resources>{objects}</resources><build>{items}</build></model>");
    let project = with_package(&[("3D/3dmodel.model", model)]);
    project.run("convert in.3mf -o out.stl").succeeds();
    project.assert_solid("out.stl", 1500.0 + 1500.0 + 1600.0);
    let bounds = project.mesh("out.stl").bounds().unwrap();
    assert_eq!((bounds.min, bounds.max), ([-10.0, 0.0, 0.0], [16.0, 65.0, 30.0]));
}

#[test]
fn other_formats_get_closed_solids_and_a_warning_of_what_they_lose() {
    let project = towers();
    let run = project.run("convert in.3mf -o all.stl").succeeds();
    run.says("2 plates are side by side").says("stl holds no filament numbers");
    project.assert_solid("all.stl", 3750.0);
    project.run("convert in.3mf -o one.stl -I plate=2").succeeds();
    project.assert_solid("one.stl", 1875.0);
    assert_eq!(project.inspect("one.stl")["min"][0], 300.0);
    project.run("convert in.3mf -o cut.svg --slice 17 --json").succeeds().prints("\"area\":150.0");
}

#[test]
fn json_describes_the_file_that_was_written() {
    let items = at("item", 1, [0; 3]) + &at("item", 1, [5, 0, 0]);
    let model = format!("<model><resources>{}</resources><build>{items}</build></model>", cube());
    let project = with_package(&[("3D/3dmodel.model", model)]);
    for (file, volume) in [("united.stl", 1500.0), ("apart.3mf", 2000.0)] {
        let said = project.run(&format!("convert in.3mf -o {file} --json")).succeeds().json();
        assert_close(said["volume"].as_f64().unwrap(), volume);
        assert_eq!(said["triangles"], project.inspect(file)["triangles"]);
    }
}

#[test]
fn a_coloured_obj_has_a_material_library_beside_it() {
    let project = Project::with_model("color(\"red\") cube(2); translate([3, 0, 0]) cube(1);");
    let run = project.run_args(["convert", "part.scad", "-o", "my part.obj", "--json"]).succeeds();
    assert_eq!(run.json()["outputs"], json!(["my part.obj", "my_part.mtl"]));
    assert!(project.text("my part.obj").contains("\nmtllib my_part.mtl\n"));
    assert!(!project.run("convert part.scad --to obj -o -").succeeds().stdout.contains("mtllib"));

    // The library counts, not the names in it; and it is an input, which no output may replace.
    let library = project.text("my_part.mtl").replace("Kd 1 0 0", "Kd 0 0 1");
    project.write("sub/my_part.mtl", library);
    project.write("sub/a.obj", project.read("my part.obj"));
    assert_eq!(project.inspect("sub/a.obj")["colors"], json!(["#0000FF"]));
    project.run("convert sub/a.obj -o sub/my_part.obj").fails().says("would replace an input");
    // A path of the author's machine stands for the file beside the model.
    for folder in ["C:\\models\\", "../", "/"] {
        let text = project.text("my part.obj").replace("mtllib ", &format!("mtllib {folder}"));
        project.write("sub/b.obj", text);
        assert_eq!(project.inspect("sub/b.obj")["colors"], json!(["#0000FF"]), "{folder}");
    }
}
