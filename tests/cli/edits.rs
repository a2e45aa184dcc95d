//! Building again after an edit gives what a first build would, whichever file was edited.

use scadkit::{Severity, Toolkit};

use crate::customize::Server;
use crate::harness::{Project, checkout};

/// In these, `N` stands for a small number.
const STATEMENTS: &[&str] = &[
    "translate([N, 0, 0]) plate(N);",
    "difference() { plate(size); for (x = [1:N]) translate([2 * x, 1, -1]) cylinder(9, r = 0.N); }",
    "for (i = [0:5]) rotate([20 * i, 0, N]) translate([i, 0, 0]) cube(size);",
    "color(\"red\") translate([0, N, 0]) import(\"wedge.off\");",
    "hull() { import(\"wedge.off\"); translate([9, N, 0]) cube(1); }",
    "linear_extrude(N) offset(0.N) import(\"outline.svg\");",
    "linear_extrude(1, twist = N0) text(\"a\", N, font = \"Liberation Sans:style=Bold\");",
    "translate([0, 0, N]) { cube(N); square(N); }",
    "echo(size, heavy(N));",
    "// a comment, N",
];

const FILES: &[(&str, &str)] = &[
    (
        "library.scad",
        "function heavy(x) = x + N + min([for (i = [0:2000]) i]);
        module plate(width) cube([heavy(width), 4, N]);",
    ),
    ("wedge.off", "OFF 4 4 0\n0 0 0\nN 0 0\n0 N 0\n0 0 N\n3 0 2 1\n3 0 1 3\n3 1 2 3\n3 0 3 2\n"),
    (
        "outline.svg",
        "<svg xmlns='http://www.w3.org/2000/svg' width='9mm' height='9mm' viewBox='0 0 9 9'>\
        <rect width='N' height='N'/></svg>",
    ),
];

fn fill(template: &str, random: &mut fastrand::Rng) -> String {
    template.chars().map(|it| if it == 'N' { random.char('1'..='4') } else { it }).collect()
}

/// The messages, the files read and the bytes, or the failure.
fn observe(toolkit: &Toolkit, project: &Project, size: u8) -> (String, Vec<u8>) {
    let model = toolkit.open(project.path("part.scad")).unwrap();
    match model.set("size", f64::from(size)).fail_at(Severity::Error).build() {
        Ok(built) => {
            let files: Vec<_> = built.files_read().collect();
            let mut bytes = Vec::new();
            built.write("off", &[], &mut bytes).unwrap();
            (format!("{:?} {files:?}", built.messages()), bytes)
        }
        Err(failure) => (format!("{failure:?}"), Vec::new()),
    }
}

#[test]
fn a_warm_toolkit_equals_a_cold_one_after_random_edits() {
    let fonts = ["Bold", "Italic"].map(|style| {
        std::fs::read(checkout(&format!("core/text/fonts/LiberationSans-{style}.ttf"))).unwrap()
    });
    // This one passes for the bold style, and draws other letters.
    let patch = |font: &[u8]| {
        let table = font.windows(4).position(|tag| tag == b"head").unwrap();
        let head = u32::from_be_bytes(font[table + 8..table + 12].try_into().unwrap()) as usize;
        [&font[..head + 18], &1000_u16.to_be_bytes(), &font[head + 20..], &[0]].concat()
    };
    let fonts = [patch(&fonts[0]), fonts[1].clone()];
    let (mut builds, mut parts) = (0, 0);
    for seed in 0..4 {
        let (mut random, project) = (fastrand::Rng::with_seed(seed), Project::new());
        let warm = if seed == 0 { Toolkit::new() } else { Toolkit::new().expecting_edits() };
        let mut lines: Vec<String> = STATEMENTS.iter().map(|it| fill(it, &mut random)).collect();
        FILES.iter().for_each(|(name, text)| project.write(name, fill(text, &mut random)));
        project.write("font.ttf", &fonts[0]);
        let mut size = 2;
        for edit in 0..16 {
            let head = "include <library.scad>\nuse <font.ttf>\nsize = 2;\ncube(1);\n";
            project.write("part.scad", head.to_owned() + &lines.join("\n"));
            let (seen, cold) =
                (observe(&warm, &project, size), observe(&Toolkit::new(), &project, size));
            assert_eq!(seen.0, cold.0, "seed {seed}, edit {edit}");
            assert!(seen.1 == cold.1, "seed {seed}, edit {edit}: the parts differ");
            (builds, parts) = (builds + 1, parts + usize::from(!seen.1.is_empty()));

            let (at, (name, text)) =
                (random.usize(..lines.len()), FILES[random.usize(..FILES.len())]);
            match random.u8(..7) {
                0 => size = random.u8(1..=4),
                1 => lines[at] = fill(STATEMENTS[random.usize(..STATEMENTS.len())], &mut random),
                2 => lines.swap(at, 0),
                3 => project.write("font.ttf", &fonts[random.usize(..2)]),
                4 => drop(std::fs::remove_file(project.path(name))),
                _ => project.write(name, fill(text, &mut random)),
            }
        }
    }
    assert!(4 * parts > 3 * builds, "only {parts} of {builds} builds made a part");
}

#[test]
fn the_page_notices_a_save_that_keeps_the_length_and_the_time() {
    let project = Project::with_model("width = 4; cube(width);");
    let file = std::fs::File::options().write(true).open(project.path("part.scad")).unwrap();
    let saved = file.metadata().unwrap().modified().unwrap();
    let server = Server::start(&project, "part.scad");
    server.answers("revisions", r#"{"model": 7}"#, r#""model":0"#);
    server.answers("parameters", "", r#""default":4"#);
    std::io::Write::write_all(&mut &file, b"width = 5").unwrap();
    file.set_modified(saved).unwrap();
    crate::harness::eventually("the save is noticed", || {
        let answer = server.ask("POST", "revisions", r#"{"model": 0}"#);
        !String::from_utf8_lossy(&answer).contains(r#""model":0"#)
    });
    server.answers("parameters", "", r#""default":5"#);
}
