//! The three formats, through the traits that the registry calls.

mod depth_map;
mod picture;
mod table;

use scadkit_plugin_api::{Facets, FormatError, HeightMap, Input, Options, RecordingHost, Shape};

fn direct(bytes: &[u8], options: Options) -> Input<'_> {
    Input::new(bytes, options)
}

fn in_model(bytes: &[u8], options: Options) -> Input<'_> {
    let mut input = Input::new(bytes, options);
    input.in_model = Some(Facets::default());
    input
}

fn read(format: &str, input: &Input, host: &RecordingHost) -> Result<HeightMap, FormatError> {
    let importers = scadkit_heightmap::plugin().importers;
    let importer = importers.iter().find(|it| it.format().name == format).unwrap();
    match importer.import(input, host)?.parts.remove(0).shape {
        Shape::HeightMap(map) => Ok(map),
        other => panic!("not a height map: {other:?}"),
    }
}

#[track_caller]
fn assert_near(actual: &[f64], expected: &[f64]) {
    let near = actual.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3);
    assert!(near && actual.len() == expected.len(), "{actual:?} is not {expected:?}");
}
