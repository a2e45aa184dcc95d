use scadkit_plugin_api::Literal;

use crate::*;

#[test]
fn nothing_gives_the_background() {
    let options = Options::default().with("size", [3, 2]).with("background", "369");
    assert_eq!(render(&Scene::default(), &options).pixels, [[0x33, 0x66, 0x99, 255]; 6]);
}

#[test]
fn degenerate_shapes_and_sizes_give_a_picture() {
    for max in [[0.0; 3], [1e300; 3], [f64::INFINITY, 1.0, f64::NAN], [1.0; 3]] {
        for size in [[1, 1], [1, 70], [70, 1]] {
            let picture =
                render(&Scene::new([block([0.0; 3], max, None)]), &plain().with("size", size));
            assert_eq!(picture.pixels.len(), (size[0] * size[1]) as usize);
        }
    }
}

#[test]
fn bad_values_are_explained() {
    let cases: [(&str, Literal, &str); 6] = [
        ("size", [0, 10].into(), "whole numbers from 1"),
        ("size", [10.5].into(), "whole numbers from 1"),
        ("size", [1, 2, 3].into(), "a width and a height"),
        ("size", [30_000].into(), "--limit pixels=N"),
        ("background", "plaid".into(), "not \"plaid\""),
        ("camera", [1, 2, 3].into(), "7 numbers"),
    ];
    for (name, value, expected) in cases {
        let result =
            export(&Scene::default(), &plain().with(name, value), &RecordingHost::default());
        let message = result.unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
