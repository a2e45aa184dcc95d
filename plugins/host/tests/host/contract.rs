//! The contract passes good formats and finds the defects of bad ones.

use scadkit_plugin_host::Library;
use scadkit_plugin_host::contract::{self, SampleFile};

use crate::libraries::built;

#[test]
fn the_examples_keep_the_contract() {
    for (library, count) in [("scadkit_format_ply", 15), ("scadkit_format_gcode", 6)] {
        let library = Library::open(&built(library)).unwrap();
        let checks = contract::checks(&library, &[]);
        assert_eq!(checks.len(), count);
        for check in checks {
            assert_eq!(check.run(), Ok(()), "{}", check.title());
        }
    }
}

#[test]
fn each_defect_is_found() {
    let library = Library::open(&built("scadkit_probe")).unwrap();
    let files = [SampleFile { path: "a.on-demand".into(), bytes: b"index".to_vec() }];
    let checks = contract::checks(&library, &files);
    let expected = [
        ("panicking writes a bracket", "it panicked: out of ideas"),
        ("panicking survives an empty scene", "it panicked"),
        ("sloppy writes a bracket", "different bytes"),
        ("sloppy reads back a bracket", "came back as [1.000, 1.000, 0.000]"),
        ("sloppy survives truncated files", "cut off at byte 0, it panicked"),
        ("sloppy survives foreign files", "given one line feed, it panicked"),
        ("on-demand finds nothing in an empty file", "it returned geometry"),
        ("on-demand reads `a.on-demand`", "uses vertex 3"),
    ];
    for (title, cause) in expected {
        let failure = checks.iter().find(|check| check.title() == title).expect(title).run();
        assert!(failure.as_ref().is_err_and(|it| it.contains(cause)), "{title}: {failure:?}");
    }
    let untried = contract::without_samples(&library, &files);
    let untried: Vec<_> = untried.iter().map(|format| &format.name).collect();
    assert_eq!(untried, ["give-back", "tell", "crashing", "hanging"]);
}
