//! `import()`, `dxf_dim()` and `dxf_cross()` in a model. Expected values are OpenSCAD's.

use scadkit_plugin_api::{Drawing, Facets, Options};

use crate::{SQUARE, assert_shape, dxf, entities, read};

fn import(file: &str, options: Options) -> (Drawing, String) {
    read(file, options, Some(Facets::default())).unwrap()
}

#[test]
fn curves_follow_the_facets_and_open_lines_are_closed() {
    let (arc, _) = import(&entities("0 ARC 40 10 50 0 51 100"), Options::default());
    assert_shape(&arc, 37.482, [-1.7363, 0., 10., 9.998], 2e-5);
    let options = Options::default().with("scale", 10).with("origin", [1, 2]);
    let (circle, _) = import(&entities("0 CIRCLE 10 5 40 1"), options);
    assert_shape(&circle, 311.8665, [30., -29.9453, 50., -10.0547], 2e-5);
}

#[test]
fn a_trail_through_junctions_loses_an_end() {
    // A square with a diagonal: the walk ends at the far corner, and the diagonal is lost.
    let lines = ["11 10", "10 10 11 10 21 10", "10 10 20 10 21 10", "20 10", "11 10 21 10"];
    let (drawing, _) =
        import(&entities(&lines.map(|it| format!("0 LINE {it} ")).concat()), Options::default());
    assert_shape(&drawing, 100., [0., 0., 10., 10.], 1e-9);
}

#[test]
fn what_openscad_overlooks_is_named_and_can_be_had() {
    let blocks = format!("0 BLOCK 2 b 10 5 {SQUARE} 0 ENDBLK");
    let drawn = "0 INSERT 2 b 70 2 44 20";
    let file = dxf(&[("HEADER", "9 $INSUNITS 70 5"), ("BLOCKS", &blocks), ("ENTITIES", drawn)]);
    let (drawing, warnings) = import(&file, Options::default());
    assert_shape(&drawing, 100., [0., 0., 10., 10.], 1e-9);
    assert!(warnings.contains("base points") && warnings.contains("arrays"), "{warnings}");
    let (drawing, _) = import(&file, Options::default().with("quirks", false));
    assert_shape(&drawing, 2e4, [-50., 0., 250., 100.], 1e-9);
}

#[test]
fn dimensions_are_measured_from_their_points() {
    let points = "10 1 20 2 13 13 23 17 14 19 24 37 15 -29 25 31 50 30";
    let options = Options::default().with("scale", 2).with("origin", [1, 3]);
    for (kind, value) in
        [(32, 30.3923), (1, 41.7612), (2, 117.3296), (4, 83.4506), (6, 28.), (70, 24.)]
    {
        let (drawing, _) =
            import(&entities(&format!("0 DIMENSION 1 n 70 {kind} {points}")), options.clone());
        let dimension = &drawing.layers[0].dimensions[0];
        assert!(dimension.name == "n" && (dimension.value - value).abs() < 1e-3, "{dimension:?}");
    }
}

#[test]
fn the_lines_of_a_cross_stay_paths() {
    let file = entities(&format!("{SQUARE} 0 LINE 8 x 11 2 21 2 0 LINE 8 x 10 2 21 2"));
    let (drawing, _) = import(&file, Options::default().with("layer", "x"));
    let paths: Vec<_> = drawing.paths().map(|path| path.points.as_slice()).collect();
    assert_eq!(paths, [[[0., 0.], [2., 2.]], [[2., 0.], [0., 2.]]]);
}
