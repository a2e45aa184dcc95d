//! Interruptions, full disks and odd paths.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;

use crate::harness::{BINARY, Project, Run, eventually};

#[test]
fn an_interruption_leaves_no_trace() {
    for signal in ["-INT", "-TERM"] {
        // The parameters are staged at once, and the geometry would take hours.
        let endless =
            "function f(n) = n < 1 ? rands(0, 1, 1)[0] : f(n - 1) + f(n - 1); cube(f(90));";
        let project = Project::with_model(endless);
        project.write("part.param", "precious");
        let mut command = project.command(BINARY);
        let mut child =
            command.args(["part.scad", "-o", "part.param", "-o", "part.stl"]).spawn().unwrap();
        eventually("a file is staged", || project.files("").len() == 3);
        Run::of(project.command("kill").args([signal, &child.id().to_string()])).succeeds();
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert_eq!(project.files(""), ["part.param", "part.scad"]);
        assert_eq!(project.text("part.param"), "precious");
    }
}

#[test]
fn a_full_disk_keeps_the_old_output() {
    let project = Project::with_model("sphere(9, $fn = 60);");
    project.write("part.stl", "precious");
    let script = "trap '' XFSZ; ulimit -f 8; exec \"$0\" convert part.scad --to stl";
    Run::of(project.command("sh").args(["-c", script, BINARY])).fails().says("cannot write");
    assert_eq!(project.text("part.stl"), "precious");
    assert_eq!(project.files(""), ["part.scad", "part.stl"]);
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let project = Project::with_model("sphere(9, $fn = 90);");
    let mut command = project.command(BINARY);
    command.args(["convert", "part.scad", "--to", "stl", "-o", "-"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    Run::from(child.wait_with_output().unwrap()).exits(141).quietly();
}

#[test]
fn an_output_keeps_its_link_and_its_permissions() {
    let project = Project::with_model("cube(2);");
    project.write("real.stl", "old");
    fs::set_permissions(project.path("real.stl"), fs::Permissions::from_mode(0o640)).unwrap();
    std::os::unix::fs::symlink("real.stl", project.path("part.stl")).unwrap();
    project.run("convert part.scad --to stl").succeeds();
    project.assert_solid("real.stl", 8.0);
    assert_eq!(project.path("real.stl").metadata().unwrap().permissions().mode() & 0o777, 0o640);

    fs::set_permissions(project.path("real.stl"), fs::Permissions::from_mode(0o440)).unwrap();
    project.run("convert part.scad --to stl").fails().says("read-only");
    project.run("convert part.scad -o gone/part.stl").fails().says("cannot write `gone/part.stl`");
}

#[test]
fn a_device_is_not_read() {
    let project = Project::with_model("import(\"/dev/zero\");");
    project.run("convert part.scad").fails().says("not a regular file");
}

#[test]
#[cfg(target_os = "linux")]
fn a_name_need_not_be_unicode() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let project = Project::new();
    let model = OsStr::from_bytes(b"caf\xE9 & th\xC3\xA9.scad");
    project.write(model, "cube(2);");
    project.run_args([OsStr::new("convert"), model]).succeeds();
    project.write("copy.3mf", project.read(OsStr::from_bytes(b"caf\xE9 & th\xC3\xA9.3mf")));
    project.assert_solid("copy.3mf", 8.0);
}
