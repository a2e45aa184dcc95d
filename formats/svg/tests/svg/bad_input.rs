//! Damaged and hostile files get a quick error with its place and cause.

use scadkit_plugin_api::{Facets, Input, Options, RecordingHost};

use crate::{PAGE, import, read, svg};

#[track_caller]
fn assert_refused(file: &str, reason: &str) {
    for in_model in [None, Some(Facets::default())] {
        let mut input = Input::new(file.as_bytes(), Options::default());
        input.in_model = in_model;
        let error = import(&input, &RecordingHost::default()).unwrap_err();
        assert!(error.contains(reason), "{error}");
    }
}

/// Thirty definitions, each made by `define` from its number.
fn chain(define: impl Fn(u32) -> String) -> String {
    (1..=30).map(define).collect()
}

#[test]
fn faulty_xml_is_located() {
    assert_refused("<svg>\n<g>", "line 2: the file ends before `</svg>`");
    assert_refused("<svg>\n<g></svg>", "line 2, column 4: the XML is faulty");
    assert_refused("<html/>", "line 1: expected `svg`, found `html`");
    assert_refused("", "there is no `svg` element");
}

#[test]
fn entities_cannot_blow_up() {
    let laughs = chain(|n| format!(r#"<!ENTITY e{n} "&e{0};&e{0};">"#, n - 1));
    assert_refused(
        &format!(r#"<!DOCTYPE svg [<!ENTITY e0 "ha">{laughs}]><svg>&e30;</svg>"#),
        "entity",
    );
    let (long, many) = ("x".repeat(100_000), "&e;".repeat(100_000));
    assert_refused(
        &format!(r#"<!DOCTYPE svg [<!ENTITY e "{long}">]><svg>{many}</svg>"#),
        "entities",
    );
}

#[test]
fn references_cannot_cycle_or_multiply_without_end() {
    let cycle = r##"<g id="a"><use href="#b"/></g><g id="b"><use href="#c"/></g><g id="c"><use href="#a"/></g>"##;
    assert_refused(&svg(PAGE, cycle), "a `use` of itself");
    let uses =
        chain(|n| format!(r##"<g id="n{n}"><use href="#n{0}"/><use href="#n{0}"/></g>"##, n - 1));
    assert_refused(&svg(PAGE, &uses), "--limit nodes");
    let markers = chain(|n| {
        let style = format!("<style>.m{n}{{marker:url(#n{})}}</style>", n - 1);
        format!(r#"{style}<marker id="n{n}"><path class="m{n}" d="M0 0 1 1 2 0 3 1"/></marker>"#)
    });
    assert_refused(&svg(PAGE, &markers), "--limit");
}

#[test]
fn nesting_is_allowed_up_to_its_limit() {
    let nested = |depth| {
        let rect = r#"<rect width="1" height="1"/>"#;
        svg(PAGE, &format!("{}{rect}{}", "<g>".repeat(depth), "</g>".repeat(depth)))
    };
    assert_eq!(read(nested(990), Options::default(), None).0.regions().count(), 1);
    assert_refused(&nested(100_000), "--limit nesting");
}

#[test]
fn absurd_numbers_are_refused() {
    assert_refused(&svg(PAGE, r#"<path d="M0 0H1e20V1" stroke="red"/>"#), "out of range");
    for (body, reason) in [
        (r#"<path d="M0 0H99" stroke="red" stroke-dasharray="1e-6"/>"#, "--limit fragments"),
        (r#"<path d="M0 0a1e38 50 0 1 0 100 50"/>"#, "line 1: an arc is out of range"),
        (r#"<path d="M1e38 0A100 50 0 1 1 0 0"/>"#, "line 1: an arc is out of range"),
    ] {
        let file = svg(PAGE, body);
        let error =
            import(&Input::new(file.as_bytes(), Options::default()), &RecordingHost::default());
        assert!(error.unwrap_err().contains(reason), "{body}");
    }
}
