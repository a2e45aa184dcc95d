//! STL as programs write it, and ours as an independent reader sees it.

use std::io::Cursor;

use scadkit_format_support::{HOSTILE_TEXT, TestHarness, tetrahedron};
use scadkit_plugin_api::{Color, Confidence, Limit, Part, Scene};

fn stl() -> TestHarness {
    TestHarness::of(scadkit_stl::plugin())
}

fn sample(x: f64) -> Scene {
    Scene::new([Part::new("", tetrahedron([x, 0.0, 0.0], None))])
}

fn text(x: f64) -> String {
    String::from_utf8(stl().with("ascii", true).export(&sample(x)).unwrap()).unwrap()
}

/// A binary file with `patch` written over it at `offset`.
fn binary(offset: usize, patch: &[u8]) -> Vec<u8> {
    let mut bytes = stl().export(&sample(0.0)).unwrap();
    bytes.splice(offset..bytes.len().min(offset + patch.len()), patch.iter().copied());
    bytes
}

#[track_caller]
fn assert_reads_as_the_sample(bytes: &[u8]) {
    let mesh = stl().import_mesh(bytes).unwrap();
    assert_eq!((mesh.vertices.len(), mesh.volume(), mesh.is_closed()), (4, 1.0, true));
}

#[test]
fn an_independent_reader_gets_all_parts_closed_and_with_normals() {
    let mut scene = Scene::new([sample(0.0).parts, sample(5.1).parts].concat());
    scene.metadata.title = "é\nendsolid\nvertex 1 2 3".into();
    for ascii in [false, true] {
        let bytes = stl().with("ascii", ascii).export(&scene).unwrap();
        let mesh = stl_io::read_stl(&mut Cursor::new(&bytes)).unwrap();
        mesh.validate().unwrap();
        assert_eq!((mesh.faces.len(), mesh.faces[0].normal.0), (8, [0.0, 0.0, -1.0]));
        assert_eq!(mesh.vertices[4].0, [5.1, 0.0, 0.0]);
        assert_eq!(stl().recognise(bytes), Confidence::Yes);
    }
}

#[test]
fn text_in_every_variant() {
    let plain = text(0.0);
    for variant in [
        plain.to_uppercase(),
        format!("\u{feff}\n  {}\u{1a}", plain.replace('\n', "\r\n")),
        plain.replace('\n', "\r"),
        plain.replace('\n', " "),
        plain.replace(' ', "\t"),
        plain.replace("endsolid model", "").replace(" model", ""),
        plain.replace("model", "facet of a solid vertex"),
        plain.replace("end", "end "),
        plain.replace("normal 0 0 -1", "normal nan -1.#IND inf").replace("normal 0 -1 0", ""),
        plain.replace("vertex 1 ", "vertex +1,000e+000\n").replacen("vertex 0", "vertex -0", 1),
        format!("{plain}\0\0\0"),
    ] {
        assert_reads_as_the_sample(variant.as_bytes());
    }
    assert_reads_as_the_sample(
        &plain.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
}

#[test]
fn binary_in_every_variant() {
    let mut big_endian = binary(80, &[0, 0, 0, 4]);
    for record in big_endian[84..].chunks_mut(50) {
        record[..48].chunks_mut(4).for_each(<[u8]>::reverse);
    }
    let padded = [binary(0, b"solid part"), vec![0; 100]].concat();
    let (no_count, low_count) = (binary(80, &[0]), binary(80, &[2]));
    for variant in [binary(0, b"solid facet\n"), no_count, low_count, padded, big_endian] {
        assert_reads_as_the_sample(&variant);
    }
}

#[test]
fn closed_solids_are_parts_and_open_ones_are_patches_of_one() {
    let scene = stl().import(text(0.0) + &text(5.0).replace("model", "the lid")).unwrap();
    assert_eq!(scene.parts.iter().map(|part| &part.name).collect::<Vec<_>>(), ["model", "the lid"]);
    let scene = stl().import(text(0.0).replace("endfacet", "endfacet\nendsolid\nsolid")).unwrap();
    assert_eq!((scene.parts.len(), scene.triangle_count()), (1, 4));
}

#[test]
fn both_conventions_for_colours() {
    let mut bytes = binary(132, &[0x1f, 0x80]);
    assert_eq!(stl().import_mesh(&bytes).unwrap().colors[..2], [Some(Color::rgb(0, 0, 255)), None]);
    assert_eq!(stl().in_model().import_mesh(&bytes).unwrap().colors, []);
    bytes[..10].copy_from_slice(b"COLOR=\x01\x02\x03\xff");
    bytes[182] = 0x1f;
    let colors = stl().import_mesh(&bytes).unwrap().colors;
    assert_eq!(colors[..2], [Some(Color::rgb(1, 2, 3)), Some(Color::rgb(255, 0, 0))]);
}

#[test]
fn many_corners_are_welded() {
    let parts = (0..500).map(|x| Part::new("", tetrahedron([x.into(), 0.0, 0.0], None)));
    let scene = Scene::new(parts);
    for ascii in [false, true] {
        let mesh = stl().import_mesh(stl().with("ascii", ascii).export(&scene).unwrap()).unwrap();
        assert_eq!((mesh.vertices.len(), mesh.volume(), mesh.is_closed()), (1501, 500.0, true));
    }
}

#[test]
fn a_large_file_is_welded_in_any_order_and_its_faults_are_found() {
    let parts = (0..12_000).map(|x| Part::new("", tetrahedron([x.into(), 0.0, 0.0], None)));
    let mut bytes = stl().export(&Scene::new(parts)).unwrap();
    let records = bytes[84..].as_chunks::<50>().0;
    let scattered = (0..records.len()).flat_map(|at| records[at * 7919 % records.len()]);
    for file in [bytes.clone(), bytes[..84].iter().copied().chain(scattered).collect()] {
        let mesh = stl().import_mesh(&file).unwrap();
        assert_eq!(
            (mesh.vertices.len(), mesh.volume(), mesh.is_closed()),
            (36_001, 12_000.0, true)
        );
    }
    bytes[84 + 50 * 41_000 + 12..][..4].copy_from_slice(&f32::NAN.to_le_bytes());
    assert!(stl().refusal(&bytes).starts_with("byte 2050084: triangle 41001 has a corner"));
}

#[test]
fn the_unit_scales_it() {
    let mesh = stl().with("unit", "cm").import_mesh(text(0.0)).unwrap();
    assert_eq!(mesh.volume(), 1000.0);
    let far = text(0.0).replace("vertex 1 ", "vertex 1e308 ");
    assert_eq!(stl().with("unit", "m").refusal(far), "the coordinate inf is out of range");
}

#[test]
fn faults_are_named_with_their_place() {
    let plain = text(0.0);
    for (bytes, message) in [
        (binary(80, &[0xff; 4]), "byte 284: the header announces 4294967295 triangles"),
        (binary(0, b"solid")[..200].to_vec(), "byte 200: the header announces 4 triangles"),
        (binary(146, &f32::NAN.to_le_bytes()), "byte 134: triangle 2 has a corner"),
        (plain.replace("vertex 1 0", "vertex 1 x").into(), "line 6: expected a number, found `x`"),
        (plain.replace("vertex 1 0", "vertex 1 inf").into(), "line 6: `inf` is not a finite"),
        (plain.replace("vertex 1 0 0", "").into(), "line 8: a facet has only 2"),
        (plain[..70].into(), "line 4: the file ends within a facet"),
        (b"<html>Not found</html>".into(), "line 1: expected `solid`"),
        (Vec::new(), "the file is empty"),
    ] {
        assert!(stl().refusal(&bytes).starts_with(message), "{}", stl().refusal(&bytes));
    }
    for bytes in [plain.into(), binary(0, b"")] {
        assert!(stl().limited(Limit::Triangles, 3).refusal(bytes).contains("--limit triangles"));
    }
    assert!(stl().export(&Scene::default()).unwrap_err().to_string().contains("nothing is left"));
    assert!(stl().export(&sample(1e39)).unwrap_err().to_string().contains("out of range"));
}

#[test]
fn a_title_stays_one_word_of_ascii() {
    let mut scene = sample(0.0);
    scene.metadata.title = HOSTILE_TEXT.into();
    let back = stl().import(stl().with("ascii", true).export(&scene).unwrap()).unwrap();
    assert_eq!(back.parts[0].name, "a\"'___0_EOF___]]><!--&amp;___^J_U+0041%%c__");
    assert_eq!(stl().export(&scene), stl().export(&sample(0.0)));
}
