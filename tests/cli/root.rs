//! `--root`: a model reaches nothing outside its folder.

use crate::harness::Project;

#[test]
fn the_root_confines_every_kind_of_reading() {
    let project = Project::new();
    project.write("secret.scad", "cube(1);");
    project.write("secret.dat", "1 2\n3 4\n");
    project.write(
        "secret.off",
        "OFF\n4 4 0\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n3 0 2 1\n3 0 1 3\n3 1 2 3\n3 2 0 3\n",
    );
    project.write("jail/inside.scad", "cube(1);");
    #[cfg_attr(not(unix), expect(unused_mut))]
    let mut ways = vec![
        "include <../secret.scad>".to_owned(),
        format!("include <{}>", project.path("secret.scad").display()),
        "surface(\"../secret.dat\");".to_owned(),
        "import(\"../secret.off\");".to_owned(),
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(project.path("secret.scad"), project.path("jail/link.scad"))
            .unwrap();
        ways.push("include <link.scad>".to_owned());
    }
    for way in ways {
        project.write("jail/part.scad", way);
        project.run("convert jail/part.scad").succeeds();
        project.run("convert jail/part.scad --root jail").fails().says("--root");
    }
    project.write("jail/part.scad", "include <../jail/inside.scad>");
    project.run("convert jail/part.scad --root jail").succeeds();
}

#[test]
fn a_depfile_does_not_reveal_what_exists_outside() {
    let project = Project::new();
    project.write("secret.scad", "");
    project.write("jail/part.scad", "include <../secret.scad>\ncube(1);");
    project.run("jail/part.scad -o part.stl -d part.d --root jail").succeeds();
    assert!(!project.text("part.d").contains("secret"));
}

#[test]
#[cfg(unix)]
fn links_that_came_with_a_model_are_neither_read_nor_written() {
    let project = Project::new();
    project.write("secret.toml", "format = 1\n[presets.hidden]\n");
    project.write("jail/part.scad", "size = 1;\ncube(size);");
    for link in ["part.presets.toml", "part.stl", "part-gallery.html"] {
        std::os::unix::fs::symlink("../secret.toml", project.path("jail").join(link)).unwrap();
    }
    project.run("preset list jail/part.scad").succeeds().prints("hidden");
    for command in
        ["preset list", "preset init", "convert -P hidden", "convert --to stl", "convert --gallery"]
    {
        project.run(&format!("{command} jail/part.scad --root jail")).fails().says("--root");
    }
    assert_eq!(project.text("secret.toml"), "format = 1\n[presets.hidden]\n");
}
