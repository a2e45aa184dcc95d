//! Each kind of job in folders with spaces and non-ASCII letters, with files as Notepad saves them.
//! Paths are written with the system's own separator.

use std::env;
use std::fs::{self, File};
use std::path::MAIN_SEPARATOR_STR;
use std::process::{Command, Stdio};

use crate::customize::Server;
use crate::harness::{BINARY, Project, Run, assert_close, checkout, eventually};
use crate::plugins::place;

const MODEL: &str = "Meine Würfel/größe 箱.scad";

fn native(path: &str) -> String {
    path.replace('/', MAIN_SEPARATOR_STR)
}

fn notepad(text: &str) -> String {
    format!("\u{feff}{}\r\n", text.replace('\n', "\r\n"))
}

/// A model whose volume is `width` × 2 × 3, from three files in three folders.
fn project() -> Project {
    let project = Project::new();
    let model = "include <Teile & Maße\\tiefe.scad>\nuse <Брус/bar.scad>\n\
                 // How wide\nwidth = 1; // [1:9]\nbar(width, depth);";
    project.write(MODEL, notepad(model));
    project.write("Meine Würfel/Teile & Maße/tiefe.scad", notepad("depth = 2;"));
    project.write("Mes bibliothèques/Брус/bar.scad", notepad("module bar(w, d) cube([w, d, 3]);"));
    project
}

fn scadkit(project: &Project, arguments: &[&str]) -> Command {
    let folders = ["no such folder", "Mes bibliothèques"].map(|name| project.path(name));
    let mut command = project.command(BINARY);
    command.args(arguments.iter().map(|it| native(it)));
    command.env("OPENSCADPATH", env::join_paths(folders).unwrap());
    command
}

fn run(project: &Project, arguments: &[&str]) -> Run {
    Run::of(&mut scadkit(project, arguments))
}

#[test]
fn a_model_converts_by_a_relative_or_an_absolute_path() {
    let project = project();
    run(&project, &["convert", MODEL]).succeeds().quietly().prints("größe 箱.3mf");
    project.assert_solid("Meine Würfel/größe 箱.3mf", 6.0);

    let [model, output] = [MODEL, "ä ö.stl"].map(|it| project.path(it).display().to_string());
    for width in [2, 3] {
        run(&project, &["-o", &output, "-D", &format!("width={width}"), &model]).succeeds();
        project.assert_solid("ä ö.stl", 6.0 * f64::from(width));
    }
}

#[test]
fn a_library_is_found_in_the_users_folder() {
    let project = project();
    let mut command = project.command(BINARY);
    command.args(["convert", MODEL, "-o", "part.stl"]);
    Run::of(&mut command).fails().says("cannot find `Брус/bar.scad`").says("größe 箱.scad:2:");
    Run::of(command.env("SCADKIT_LIBRARY_FOLDER", project.path("Mes bibliothèques"))).succeeds();
    project.assert_solid("part.stl", 6.0);
}

#[test]
fn presets_are_edited_with_their_line_endings() {
    let (project, presets) = (project(), "Meine Würfel/größe 箱.presets.toml");
    project.write(presets, notepad("format = 1\n\n[presets.klein]\nwidth = 2"));
    run(&project, &["preset", "add", MODEL, "sehr groß", "-D", "width=9"]).succeeds();
    assert!(!project.text(presets).replace("\r\n", "").contains('\n'));

    run(&project, &["convert", MODEL, "--all-presets", "--out-dir", "für Zoë/neu"]).succeeds();
    project.assert_solid("für Zoë/neu/größe 箱-klein.3mf", 12.0);
    project.assert_solid("für Zoë/neu/größe 箱-sehr groß.3mf", 54.0);
}

#[test]
fn a_batch_names_its_files_and_links_to_them() {
    let project = project();
    project.write("Aufträge 1.csv", notepad("Name;width\nZoë?;2\nAUX;3"));
    let table = ["--table", "Aufträge 1.csv", "--name", "é è/{name}", "--out-dir", "für Zoë"];
    let gallery = ["--gallery", "-O", "size=20", "-j", "2"];
    run(&project, &[&["convert", MODEL][..], &table, &gallery].concat()).succeeds();
    project.assert_solid("für Zoë/é è/Zoë_.3mf", 12.0);
    project.assert_solid("für Zoë/é è/_AUX.3mf", 18.0);
    let page = project.text("für Zoë/größe 箱-gallery.html");
    assert!(page.contains("\"%C3%A9%20%C3%A8/Zo%C3%AB_.3mf\""), "{page}");
}

/// Liberation Sans Bold as the family `Liberation Test`, which no system has.
pub fn test_font() -> Vec<u8> {
    let mut font = fs::read(checkout("core/text/fonts/LiberationSans-Bold.ttf")).unwrap();
    for (old, new) in [(&b"n Sans"[..], &b"n Test"[..]), (b"n\0 \0S\0a\0n\0s", b"n\0 \0T\0e\0s\0t")]
    {
        while let Some(at) = font.windows(old.len()).position(|bytes| bytes == old) {
            font[at..at + old.len()].copy_from_slice(new);
        }
    }
    font
}

#[test]
fn a_font_is_found_beside_the_model_and_on_the_font_path() {
    let project = project();
    project.write("Meine Würfel/Schrift ü/fett ß.ttf", test_font());
    let volume = |head: &str, family: &str, font_path: &str| {
        let text = format!("linear_extrude(1) text(\"Zoë\", font = \"{family}:style=Bold\");");
        project.write(MODEL, notepad(&format!("{head}\n{text}")));
        let mut command = scadkit(&project, &["convert", MODEL, "-o", "part.stl", "--strict"]);
        Run::of(command.env("OPENSCAD_FONT_PATH", project.path(font_path))).succeeds();
        project.mesh("part.stl").volume()
    };
    let built_in = volume("", "Liberation Sans", "none");
    assert_close(volume("use <Schrift ü/fett ß.ttf>", "Liberation Test", "none"), built_in);
    assert_close(volume("", "Liberation Test", "Meine Würfel"), built_in);
}

#[test]
fn a_plugin_is_installed_used_and_removed() {
    let project = project();
    let library = place(&project, "scadkit_format_ply", "Téléchargements/mon ply");
    let run = |arguments: &[&str]| {
        let folder = project.path("Données d'appli");
        Run::of(scadkit(&project, arguments).env("SCADKIT_PLUGIN_FOLDER", folder))
    };
    run(&["plugin", "install", &library]).succeeds();
    run(&["convert", MODEL, "-o", "ä ö.ply"]).succeeds();
    run(&["plugin", "remove", "ply"]).succeeds();
    run(&["convert", "ä ö.ply", "--to", "stl"]).fails();
    run(&["convert", "ä ö.ply", "--to", "stl", "--plugin", &library]).succeeds();
    project.assert_solid("ä ö.stl", 6.0);
}

#[test]
fn the_page_builds_and_saves_a_preset() {
    let project = project();
    let server = Server::of(&mut scadkit(&project, &["customize", "--no-open", MODEL]));
    server.answers("parameters", "", "\"How wide\"");
    project.write("part.stl", server.download(r#"{"values": {"width": 4}, "format": "stl"}"#));
    project.assert_solid("part.stl", 24.0);

    server.answers("presets", r#"{"name": "groß", "values": {"width": 5}}"#, "groß");
    run(&project, &["convert", MODEL, "-P", "groß", "-o", "part.stl"]).succeeds();
    project.assert_solid("part.stl", 30.0);
}

#[test]
fn watching_follows_a_file_that_is_saved_by_renaming() {
    let project = project();
    let mut command = scadkit(&project, &["convert", MODEL, "-o", "ä ö.stl", "--watch"]);
    let log = File::create(project.path("log")).unwrap();
    let mut child = command.stdout(Stdio::null()).stderr(log).spawn().unwrap();
    let steps = std::panic::catch_unwind(|| {
        let wait_for_run = |number| {
            eventually("a run ends", || project.text("log").matches("watching").count() >= number);
        };
        wait_for_run(1);
        project.write("new", notepad("depth = 20;"));
        let included = project.path("Meine Würfel/Teile & Maße/tiefe.scad");
        eventually("it is saved", || fs::rename(project.path("new"), &included).is_ok());
        wait_for_run(2);
        project.assert_solid("ä ö.stl", 60.0);
    });
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(steps.is_ok(), "{}", project.text("log"));
}

#[test]
fn a_bundle_needs_no_other_file() {
    let project = project();
    run(&project, &["bundle", MODEL, "-o", "ein Stück.scad"]).succeeds();
    project.run_args(["convert", "ein Stück.scad", "-D", "width=2"]).succeeds().quietly();
    project.assert_solid("ein Stück.3mf", 12.0);
}

#[test]
fn a_site_has_every_file_and_no_path_of_this_system() {
    let project = project();
    project.write_engine();
    let publish = ["publish", MODEL, "--out-dir", "für Zoë", "--engine", "engine.wasm"];
    run(&project, &publish).succeeds().prints("tiefe.scad").prints("bar.scad");

    let folder = project.path("").file_name().unwrap().display().to_string();
    let mut texts = String::new();
    for name in project.text("für Zoë/scadkit-files.txt").lines() {
        assert!(name.is_ascii() && !name.contains(['\\', ' ']), "{name}");
        texts += &String::from_utf8_lossy(&project.read(format!("für Zoë/{name}")));
    }
    assert!(texts.contains("\"Teile & Maße/tiefe.scad\"") && texts.contains("\"Брус/bar.scad\""));
    assert!(!texts.contains(&folder) && !texts.contains("bibliothèques"));
}

#[test]
fn a_path_may_be_longer_than_260_characters() {
    let project = Project::new();
    let folder = ["a long näme for a folder"; 12].join("/");
    project.write(format!("{folder}/part.scad"), "include <../size.scad>\ncube(size);");
    project.write(format!("{folder}/../size.scad"), "size = 2;");
    run(&project, &["convert", &format!("{folder}/part.scad")]).succeeds();
    let part = format!("{folder}/part.3mf");
    project.assert_solid(&part, 8.0);
    run(&project, &["convert", &part, "-o", &part]).fails().says("would replace an input");
}
