//! The syntax of the files, and meshes that no model would give.

use scadkit_format_support::{HOSTILE_TEXT, TestHarness, tetrahedron};
use scadkit_plugin_api::{Color, Mesh, Part, Scene};

fn written(name: &str, mesh: Mesh) -> Result<String, String> {
    let bytes =
        TestHarness::of(scadkit_step::plugin()).export(&Scene::new([Part::new(name, mesh)]));
    bytes.map(|bytes| String::from_utf8(bytes).unwrap()).map_err(|error| error.to_string())
}

#[test]
fn a_name_stays_inside_its_string() {
    let [plain, hostile] =
        ["a", HOSTILE_TEXT].map(|it| written(it, tetrahedron([0.0; 3], None)).unwrap());
    let outside_strings = |text: &str| text.split('\'').step_by(2).collect::<String>();
    assert_eq!(outside_strings(&hostile), outside_strings(&plain));
    assert!(hostile.bytes().all(|byte| byte == b'\n' || (b' '..=b'~').contains(&byte)));
    assert!(hostile.contains(r#"'a"''\\\X2\000D\X0\"#));
}

#[test]
fn real_numbers_have_a_point_and_a_capital_exponent() {
    let text = written("a", tetrahedron([1e-7, 0.0, -2.0], Some(Color::rgb(255, 0, 0)))).unwrap();
    assert!(text.contains("CARTESIAN_POINT('',(1.E-7,0.0,-2.0))"));
    assert!(text.contains("COLOUR_RGB('',1.0,0.0,0.0)"));
}

#[test]
fn an_open_mesh_is_refused() {
    let mut mesh = tetrahedron([0.0; 3], None);
    mesh.triangles.remove(0);
    assert_eq!(written("a", mesh).unwrap_err(), "a mesh is not closed, and so is no solid");
}
