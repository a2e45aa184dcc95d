//! The archive that `scripts/release` makes, unpacked as `docs/install.md` says.

use crate::harness::{BINARY, Project, Run, checkout};

#[test]
fn the_archive_does_the_main_job_and_holds_its_licences() {
    let project = Project::with_model("cube(2);");
    let engine = project.write_engine();
    let mut release = project.command(checkout("scripts/release"));
    let made = Run::of(release.args(["dist", BINARY, "engine.wasm"]));
    let unpack = ["-xzf", made.stdout.trim(), "--strip-components=1"].map(String::from);
    made.succeeds();
    Run::of(project.command("tar").args(unpack)).succeeds();

    let mut installed = project.command(project.path("bin/scadkit"));
    Run::of(installed.args(["convert", "part.scad", "--to", "3mf"])).succeeds();
    project.assert_solid("part.3mf", 8.0);
    let mut installed = project.command(project.path("bin/scadkit"));
    Run::of(installed.args(["publish", "part.scad", "--out-dir", "site"])).succeeds();
    let list = project.text("site/scadkit-files.txt");
    let published =
        list.lines().find(|name| name.ends_with(".wasm") && !name.contains("rest")).unwrap();
    assert_eq!(project.read(format!("site/{published}")), engine);
    for (file, text) in [
        ("doc/scadkit/LICENSE-MIT", "Permission is hereby granted"),
        ("doc/scadkit/LICENSE-APACHE", "Apache License"),
        ("doc/scadkit/LICENSE-FONT", "OPEN FONT LICENSE"),
        ("doc/scadkit/LICENSE-THIRD-PARTY", "manifold-rust"),
        ("doc/scadkit/LICENSE-THIRD-PARTY", "Boost Software License"),
        ("doc/scadkit/examples/keychain.scad", "text("),
        ("man/man1/scadkit.1", ".TH scadkit"),
        ("bash-completion/completions/scadkit", "--all-presets"),
        ("zsh/site-functions/_scadkit", "#compdef scadkit"),
        ("fish/vendor_completions.d/scadkit.fish", "complete -c scadkit"),
    ] {
        let contents = project.read(format!("share/{file}"));
        assert!(String::from_utf8_lossy(&contents).contains(text), "{file}");
    }
}
