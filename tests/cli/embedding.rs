//! The library inside a service: files in memory, threads, batches and cancellation.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use scadkit::{Cancel, DefectKind, Feature, Limit, Message, Reshape, Severity, Toolkit, World};

use crate::harness::{Project, assert_close, checkout};

#[test]
fn a_toolkit_in_memory_cannot_read_the_disk() {
    let project = Project::with_model("cube(2);");
    let source = format!("include <{}>", project.path("part.scad").display());
    assert!(Toolkit::new().open_source("a.scad", &source).build().is_ok());
    let failure = Toolkit::in_memory().open_source("a.scad", &source).build().unwrap_err();
    assert_eq!(failure.errors()[0].severity(), Severity::Omission);
}

#[test]
fn files_in_memory_hide_those_on_disk() {
    let project = Project::with_model("include <size.scad>\nuse <box.scad>\nbox(size);");
    project.write("size.scad", "size = 2;");
    project.write("shelf/box.scad", "module box(size) cube(size);");
    let folder = project.path("").canonicalize().unwrap();
    let toolkit = Toolkit::new().with_library_dir(folder.join("shelf"));
    let volume = |toolkit: &Toolkit| {
        toolkit.open(folder.join("part.scad")).unwrap().build().unwrap().measurements().volume
    };
    assert_close(volume(&toolkit).unwrap(), 8.0);
    assert_close(
        volume(&toolkit.with_files([(folder.join("size.scad"), "size = 3;")])).unwrap(),
        27.0,
    );
}

#[test]
fn sources_with_one_name_do_not_share_results() {
    let toolkit = Toolkit::in_memory();
    for (source, volume) in [("cube(1);", 1.0), ("cube(2);", 8.0)] {
        let built = toolkit.open_source("a.scad", source).build().unwrap();
        assert_close(built.measurements().volume.unwrap(), volume);
    }
}

#[test]
fn a_lower_limit_holds_for_what_a_clone_has_cached() {
    let (toolkit, source) = (Toolkit::in_memory(), "sphere($fn = 20);");
    assert!(toolkit.open_source("a.scad", source).build().is_ok());
    let strict = toolkit.clone().with_limit(Limit::Triangles, 50);
    let failure = strict.open_source("a.scad", source).build().unwrap_err();
    assert!(failure.to_string().contains("more than 50 triangles"), "{failure}");
}

#[test]
fn a_model_outlives_its_toolkit_and_is_cancelled_from_another_thread() {
    let endless = "echo(\"go\");\n\
        function f(n) = n < 2 ? 1 : f(n - 1) + f(n - 1) + rands(0, 0, 1)[0];\ncube(f(90));";
    let (cancel, (started, has_started)) = (Cancel::default(), std::sync::mpsc::channel());
    let model = Toolkit::in_memory().open_source("a.scad", endless).cancel_with(&cancel);
    let model = model.on_message(move |_| started.send(()).unwrap());
    let worker = std::thread::spawn(move || model.build());
    has_started.recv().unwrap();
    cancel.cancel();
    assert_eq!(worker.join().unwrap().unwrap_err().to_string(), "cancelled");
}

#[test]
fn a_failed_variant_stops_no_other() {
    let source = "n = 1;\necho(n);\ncube(n);\nif (n == 2) missing();";
    let (cancel, echoes) = (Cancel::default(), Arc::new(Mutex::new(Vec::new())));
    let log = Arc::clone(&echoes);
    let model = Toolkit::in_memory().open_source("a.scad", source).sweep("n=1:3");
    let model = model.cancel_with(&cancel).on_message(move |message| {
        if let Message::Echo(text) = message {
            log.lock().unwrap().push(text.clone());
        }
    });
    assert_eq!(model.variants().unwrap(), ["n=1", "n=2", "n=3"]);
    assert!(model.build().unwrap_err().to_string().contains("sweep of 3"));

    let (mut volumes, mut steps) = ([None; 3], Vec::new());
    let run = model.build_all(|progress, built| {
        volumes[progress.index] =
            built.ok().and_then(|it| it.measurements().volume).map(f64::round);
        steps.push((progress.done, progress.total));
    });
    run.unwrap();
    assert_eq!(volumes, [Some(1.0), None, Some(27.0)]);
    assert_eq!(steps, [(1, 3), (2, 3), (3, 3)]);
    assert_eq!(echoes.lock().unwrap().len(), 3);
    assert!(!cancel.is_cancelled());
    assert!(model.set("n", 2).fail_at(Severity::Error).build().is_ok());
}

#[test]
fn tables_frames_and_code_reach_the_model() {
    let source = "a = 1;\nb = 1;\ncube([a, b, 1 + $t]);";
    let model = Toolkit::in_memory().open_source("a.scad", source);
    let mut volumes = [0.0; 4];
    let batch = model.table("a\n2\n4\n").define("b=a/2").animate(2);
    let run = batch
        .build_all(|at, built| volumes[at.index] = built.unwrap().measurements().volume.unwrap());
    run.unwrap();
    volumes.into_iter().zip([2.0, 3.0, 8.0, 12.0]).for_each(|(found, it)| assert_close(found, it));
}

#[test]
fn parameters_and_presets_need_no_disk() {
    let source = "// Outer\nwidth = 4; // [1:9]\nhalf = width / 2;\ncube(width);";
    let model = Toolkit::in_memory().open_source("a.scad", source);
    let mut parameters = model.parameters().unwrap();
    let width = parameters.iter().next().unwrap();
    assert_eq!(
        (&*width.name, &*width.description, width.widget.range().max),
        ("width", "Outer", Some(9.0))
    );
    model.derive(&mut parameters).unwrap();
    assert_eq!(parameters.derived().next().unwrap().value, Some(2.into()));

    let saved = model.clone().set("width", 3).presets_with("small").unwrap();
    let model = model.presets_from(saved);
    assert_eq!(model.preset_names().unwrap(), ["small"]);
    assert_close(model.preset("small").build().unwrap().measurements().volume.unwrap(), 27.0);
}

#[test]
fn an_upload_is_inspected_unrepaired_and_built_repaired() {
    let open_tetrahedron = "OFF\n4 3 0\n0 0 0\n6 0 0\n0 6 0\n0 0 6\n3 0 2 1\n3 0 1 3\n3 0 3 2\n";
    let upload = Toolkit::in_memory().load_bytes("scan.off", open_tetrahedron).unwrap();
    let found = upload.inspect().unwrap().whole;
    assert!(!found.closed);
    assert_eq!(found.defects.iter().map(|it| it.kind).collect::<Vec<_>>(), [DefectKind::Hole]);
    assert_close(upload.build().unwrap().measurements().volume.unwrap(), 36.0);
    assert_close(
        upload.clone().reshape(Reshape::Slice(3.0)).build().unwrap().measurements().area,
        4.5,
    );
    assert!(upload.set("a", 1).build().unwrap_err().to_string().contains("is not a model"));
}

#[test]
fn values_are_validated_on_request() {
    let toolkit = Toolkit::in_memory().with_files([("size.scad", "depth = 1;")]);
    let source = "include <size.scad>\nwidth = 2; // [1:9]\ncube([width, depth, 1]);";
    let model = toolkit.open_source("part.scad", source).validate_values();
    let built = model.clone().set("width", "20").set("depth", 3).build().unwrap();
    assert_eq!(built.measurements().size(), [20.0, 3.0, 1.0]);
    assert_eq!(built.messages().len(), 1, "20 is out of range");
    assert!(model.clone().set("width", "wide").build().is_err());
    assert!(model.set("widht", 3).build().is_err());
}

#[test]
fn a_model_is_saved_and_a_result_takes_another_token() {
    let (project, cancel) = (Project::new(), Cancel::default());
    let model = Toolkit::new().open_source("part.scad", "cube(2);").cancel_with(&cancel);
    model.save_with(project.path("first.3mf"), &[]).unwrap();
    project.assert_solid("first.3mf", 8.0);

    let built = model.build().unwrap();
    cancel.cancel();
    assert!(built.save(project.path("cancelled.3mf")).is_err());
    built.cancel_with(&Cancel::default()).save(project.path("second.3mf")).unwrap();
    assert_eq!(project.files("."), ["first.3mf", "second.3mf"]);
}

#[test]
fn a_result_knows_its_files() {
    let project = Project::with_model("include <size.scad>\ncube(size);");
    project.write("size.scad", "size = 2;");
    let built = Toolkit::new().open(project.path("part.scad")).unwrap().build().unwrap();
    let names: Vec<_> = built.files_read().filter_map(Path::file_name).collect();
    assert_eq!(names, ["part.scad", "size.scad"]);
    assert!(!built.is_outdated());
    project.write("size.scad", "size = 20;");
    assert!(built.is_outdated());
}

#[test]
fn a_font_in_memory_is_used() {
    let mut font = std::fs::read(checkout("core/text/fonts/LiberationSans-Regular.ttf")).unwrap();
    // Renames the family, in both encodings of the name table.
    for old in [&b"Liberation"[..], b"L\0i\0b\0e\0r\0a"] {
        while let Some(at) = font.windows(old.len()).position(|bytes| bytes == old) {
            font[at] = b'V';
        }
    }
    let source = r#"text("a", font = "Viberation Sans");"#;
    let build =
        |toolkit: Toolkit| toolkit.open_source("a.scad", source).fail_at(Severity::Warning).build();
    assert!(build(Toolkit::in_memory()).is_err());
    let toolkit = Toolkit::in_memory().with_font(font);
    assert!(toolkit.fonts().unwrap().iter().any(|(family, _)| family == "Viberation Sans"));
    build(toolkit).unwrap();
}

/// Has a file `N.scad` for every number N.
struct Cubes;

impl World for Cubes {
    fn locate(&self, path: &Path) -> io::Result<PathBuf> {
        self.read(path).map(|_| path.to_owned())
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let size = path.file_stem().and_then(|stem| stem.to_str()?.parse::<u32>().ok());
        Ok(format!("cube({});", size.ok_or(io::ErrorKind::NotFound)?).into())
    }
}

#[test]
fn a_program_supplies_its_own_storage() {
    let toolkit = Toolkit::in_world(Cubes);
    let built = toolkit.open_source("a.scad", "include <3.scad>").build().unwrap();
    assert_close(built.measurements().volume.unwrap(), 27.0);
    assert_eq!(built.files_read().collect::<Vec<_>>(), [Path::new("3.scad")]);
    let failure = toolkit.with_limit(Limit::Bytes, 4).open("2.scad").unwrap_err();
    assert!(failure.to_string().contains("more than 4 bytes"), "{failure}");
}

#[test]
fn derived_values_use_the_enabled_features() {
    let toolkit = Toolkit::in_memory().with_feature(Feature::VectorSwizzle);
    let model = toolkit.open_source("a.scad", "size = [1, 2];\nturned = size.yx;");
    let mut parameters = model.parameters().unwrap();
    model.derive(&mut parameters).unwrap();
    assert_eq!(parameters.derived().next().unwrap().value, Some([2, 1].into()));
}
