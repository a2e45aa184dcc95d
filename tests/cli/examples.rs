use serde_json::json;

use crate::harness::Project;

#[test]
fn every_example_converts_without_a_warning() {
    let project = Project::with_examples();
    let files = project.files("examples");
    let models: Vec<&str> = files.iter().filter_map(|file| file.strip_suffix(".scad")).collect();
    assert_eq!(models, ["coaster", "keychain", "snap-box", "vase"]);
    for model in models {
        let flags = if model == "coaster" { "--extrude 3" } else { "" };
        project
            .run(&format!("convert examples/{model}.scad --strict {flags}"))
            .succeeds()
            .quietly();
        let mesh = project.mesh(&format!("examples/{model}.3mf"));
        assert!(mesh.is_closed() && mesh.volume() > 1000.0, "{model}");
    }
}

#[test]
fn the_keychain_keeps_its_three_colours() {
    let project = Project::with_examples();
    project.run("convert examples/keychain.scad -o tag.3mf").succeeds();
    let mut colors = project.inspect("tag.3mf")["colors"].take();
    colors.as_array_mut().unwrap().sort_by_key(ToString::to_string);
    assert_eq!(colors, json!(["#264653", "#F4A261", "#FEFAE0"]));
}

#[test]
fn the_boxs_presets_have_their_widths() {
    let run = Project::with_examples().run("convert examples/snap-box.scad --all-presets --json");
    let jobs = run.succeeds().json_lines();
    assert_eq!(jobs.len(), 6);
    for job in jobs {
        assert_eq!(job["size"][0].as_f64(), job["parameters"]["width"].as_f64());
    }
}
