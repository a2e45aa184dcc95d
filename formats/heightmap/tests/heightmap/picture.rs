//! PNG pictures as heights.

use png::{BitDepth, ColorType};
use scadkit_plugin_api::{HeightMap, Input, Options, RecordingHost};

use crate::{assert_near, direct, in_model, read};

/// Two pixels by two, with a palette of black, white and a transparent white.
fn png(color: ColorType, depth: BitDepth, samples: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 2, 2);
    encoder.set_color(color);
    encoder.set_depth(depth);
    if color == ColorType::Indexed {
        encoder.set_palette(vec![0, 0, 0, 255, 255, 255, 255, 255, 255]);
        encoder.set_trns(vec![255, 255, 0]);
    }
    encoder.write_header().unwrap().write_image_data(samples).unwrap();
    bytes
}

fn map(input: &Input) -> HeightMap {
    read("png", input, &RecordingHost::default()).unwrap()
}

fn error(bytes: &[u8]) -> String {
    read("png", &direct(bytes, Options::default()), &RecordingHost::default())
        .unwrap_err()
        .to_string()
}

#[test]
fn every_colour_type_is_read_with_the_last_row_at_the_front() {
    use {BitDepth::*, ColorType::*};
    let cases: [(_, _, &[u8], _); 6] = [
        (Grayscale, One, &[0x80, 0x40], [0., 100., 100., 0.]),
        (Grayscale, Sixteen, &[0, 0, 255, 255, 1, 0, 1, 128], [0.3906, 0.5859, 0., 100.]),
        (GrayscaleAlpha, Eight, &[255, 0, 255, 51, 51, 255, 0, 255], [20., 0., 0., 20.]),
        (Rgb, Eight, &[255, 0, 0, 0, 255, 0, 0, 0, 255, 255, 255, 255], [7.22, 100., 21.26, 71.52]),
        (Rgba, Sixteen, &[255; 32], [100.; 4]),
        (Indexed, Two, &[0b0001_0000, 0b1001_0000], [0., 100., 0., 100.]),
    ];
    for (color, depth, samples, heights) in cases {
        assert_near(
            &map(&direct(&png(color, depth, samples), Options::default())).heights,
            &heights,
        );
    }
}

#[test]
fn a_lithophane_takes_one_set_of_options() {
    let bytes = png(ColorType::Grayscale, BitDepth::Eight, &[0, 255, 255, 0]);
    let options = Options::default().with("height", 3).with("size", [80]).with("base", 0.8);
    let map = map(&direct(&bytes, options.with("invert", true).with("tolerance", 0.05)));
    assert_eq!((map.heights, map.spacing, map.tolerance), (vec![0., 3., 3., 0.], [80.; 2], 0.05));
    assert_near(&[map.floor], &[-0.8]);
}

#[test]
fn a_model_ignores_alpha_and_inverts_downward_as_openscad_does() {
    let bytes = png(ColorType::GrayscaleAlpha, BitDepth::Eight, &[255, 0, 255, 9, 0, 0, 51, 0]);
    assert_near(&map(&in_model(&bytes, Options::default())).heights, &[0., 20., 100., 100.]);
    let inverted = map(&in_model(&bytes, Options::default().with("invert", true)));
    assert_near(&inverted.heights, &[0.3922, -19.6078, -99.6078, -99.6078]);
}

#[test]
fn damage_is_named_with_its_place() {
    let bytes = png(ColorType::Grayscale, BitDepth::Eight, &[1, 2, 3, 4]);
    assert_eq!(error(&bytes[..45]), "byte 45: the file ends before the picture does");
    assert!(error(b"\xFF\xD8\xFF\xE0").contains("JPEG"));
}

#[test]
fn a_claim_to_be_huge_is_refused_before_any_memory_is_taken() {
    for (side, reason) in [(9_000, "cannot hold"), (2_000_000_000, "--limit pixels")] {
        let mut bytes = Vec::new();
        drop(png::Encoder::new(&mut bytes, side, side).write_header().unwrap());
        assert!(error(&bytes).contains(reason), "{}", error(&bytes));
    }
}
