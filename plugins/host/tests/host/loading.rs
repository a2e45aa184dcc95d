//! Finding libraries, and refusing those that are of no use.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use scadkit_model::Severity;
use scadkit_model::format::Origin;
use scadkit_plugin_host::{load, load_all};

use crate::libraries::{built, file_name};

fn refusal(file: &Path) -> String {
    let message = load(file).err().expect("it loaded").to_string();
    let start = format!("cannot load the plugin `{}`: ", file.display());
    message.strip_prefix(&start).expect(&message).to_owned()
}

fn compile(folder: &Path, source: &str) -> PathBuf {
    let (code, library) = (folder.join("other.rs"), folder.join(file_name("other")));
    fs::write(&code, source).unwrap();
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["--crate-type=cdylib", "--edition=2024"]).arg(code).arg("-o").arg(&library);
    assert!(rustc.status().unwrap().success());
    library
}

#[test]
fn a_library_that_is_no_plugin() {
    let folder = tempfile::tempdir().unwrap();
    let library = compile(folder.path(), "#[unsafe(no_mangle)] static ANSWER: u32 = 42;");
    assert_eq!(refusal(&library), "it is a library, but not a scadkit plugin");
}

#[test]
fn a_plugin_for_another_boundary() {
    let folder = tempfile::tempdir().unwrap();
    let library = compile(folder.path(), "#[unsafe(no_mangle)] static SCADKIT_BOUNDARY: u32 = 2;");
    assert_eq!(
        refusal(&library),
        "it was built for version 2 of the plugin boundary, and this scadkit has version 1"
    );
}

#[test]
fn a_library_cut_off_anywhere() {
    let (folder, whole) = (tempfile::tempdir().unwrap(), fs::read(built("scadkit_probe")).unwrap());
    let file = folder.path().join(file_name("cut"));
    for length in [0, 3, 40, 64, 700, 4096, 100_000, whole.len() / 8, whole.len() / 4] {
        fs::write(&file, &whole[..length]).unwrap();
        let reason = refusal(&file);
        assert!(reason.contains("cut short") || reason.contains("the system cannot"), "{reason}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn elf_files_that_would_crash_or_puzzle_the_loader() {
    let (folder, whole) = (tempfile::tempdir().unwrap(), fs::read(built("scadkit_probe")).unwrap());
    let spoiled = |corrupt: fn(&mut Vec<u8>)| {
        let (file, mut bytes) = (folder.path().join("spoiled.so"), whole.clone());
        corrupt(&mut bytes);
        fs::write(&file, bytes).unwrap();
        refusal(&file)
    };
    assert_eq!(spoiled(|bytes| bytes[100_000..].fill(0)), "the file is cut short or damaged");
    let cut_without_sections = |bytes: &mut Vec<u8>| {
        bytes[40..48].fill(0);
        bytes.truncate(100_000);
    };
    assert_eq!(spoiled(cut_without_sections), "the file is cut short or damaged");
    assert_eq!(spoiled(|bytes| bytes[18] = 2), "it was built for another kind of processor");
    assert_eq!(spoiled(|bytes| bytes[0] = b'M'), "it is not a dynamic library for this system");
}

#[test]
fn a_bad_library_does_not_stop_the_others() {
    let folder = tempfile::tempdir().unwrap();
    let [bad, ply] = ["a", "b"].map(|name| folder.path().join(file_name(name)));
    fs::write(&bad, "<html>404</html>").unwrap();
    fs::copy(built("scadkit_format_ply"), &ply).unwrap();
    fs::write(folder.path().join("README.txt"), "not looked at").unwrap();
    let gcode = built("scadkit_format_gcode");
    let places = [gcode.clone(), folder.path().join("missing"), folder.path().into(), ply.clone()];

    let mut warnings = Vec::new();
    let plugins = load_all(&places, |warning| warnings.push(warning));

    let origins: Vec<_> = plugins.into_iter().map(|(_, origin)| origin).collect();
    assert_eq!(origins, [gcode, ply].map(Origin::Library));
    let [warning] = &warnings[..] else { panic!("{warnings:?}") };
    assert_eq!(warning.severity(), Severity::Warning);
    assert!(warning.message().contains(&*bad.to_string_lossy()), "{warning}");
}
