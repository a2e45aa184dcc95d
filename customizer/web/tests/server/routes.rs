//! The routes as they were released. What these tests expect may grow, and must never change.

use serde_json::{Value, json};

use crate::*;

fn body_of(answer: &[u8]) -> &[u8] {
    &answer[answer.windows(4).position(|it| it == b"\r\n\r\n").unwrap() + 4..]
}

/// A GET without `body`, else a POST.
fn request(site: &Site, route: &str, body: &str) -> Vec<u8> {
    let method = if body.is_empty() { "GET" } else { "POST" };
    let head = format!("{method} /TOKEN/{route} HTTP/1.1\nHost: HOST");
    body_of(&received(site.send(&head, body))).to_vec()
}

fn holds(given: &Value, expected: &Value) -> bool {
    match (given, expected) {
        (Value::Object(given), Value::Object(expected)) => {
            expected.iter().all(|(key, field)| given.get(key).is_some_and(|it| holds(it, field)))
        }
        (Value::Array(given), Value::Array(expected)) => {
            given.len() == expected.len() && given.iter().zip(expected).all(|(a, b)| holds(a, b))
        }
        _ => given == expected,
    }
}

/// Asserts that `json` has all of `expected`. It may have more fields.
#[track_caller]
fn assert_holds(json: &[u8], expected: Value) {
    let given = serde_json::from_slice(json).unwrap();
    assert!(holds(&given, &expected), "{given:#}");
}

#[test]
fn the_model_is_described() {
    let site = Site::start();
    let get = |route| request(&site, route, "");
    assert_holds(
        &get("setup"),
        json!({
            "model": "é\"\r\n.scad", "presets_file": "a.toml", "command": ["scadkit", "convert"],
            "formats": [{"name": "stl", "summary": "Plain", "solids": true, "drawings": false}],
            "shell": if cfg!(windows) { "powershell" } else { "posix" },
        }),
    );
    assert_holds(
        &get("parameters"),
        json!({"parameters": [{
            "name": "width", "default": 4, "group": "Size", "description": "Outer",
            "widget": "slider", "min": 1, "step": 2, "max": 9,
        }]}),
    );
    assert_holds(&get("fonts"), json!({"families": {"Sans": ["Bold", "Regular"]}}));
}

#[test]
fn presets_are_saved_listed_and_followed() {
    let site = Site::start();
    let revisions = || serde_json::from_slice::<Value>(&request(&site, "revisions", "")).unwrap();
    let before = revisions();
    assert_holds(&request(&site, "presets", ""), json!({"presets": []}));

    let listed =
        |width| json!({"presets": [{"name": "a", "values": {"width": width}, "errors": []}]});
    let save = |rest: &str| request(&site, "presets", &format!(r#"{{"name": "a", {rest}}}"#));
    assert_holds(&save(r#""values": {"width": 5}, "later": 1"#), listed(5));
    assert_holds(&save(r#""values": {"width": 7}, "seen": {"width": 5}"#), listed(7));
    let stale = json!({"errors": [{
        "kind": "error", "text": "the preset `a` has just been changed in the file",
        "place": null, "excerpt": null,
    }]});
    assert_holds(&save(r#""values": {"width": 3}, "seen": {"width": 5}"#), stale);
    assert_holds(&request(&site, "presets", ""), listed(7));

    let after = revisions();
    assert!(after["model"] == 0 && after["presets"].is_string());
    assert_ne!(after["presets"], before["presets"]);
}

/// The header of a build, and the buffers after it.
fn build(values: &str) -> (Vec<u8>, Vec<u8>) {
    let answer =
        request(&Site::start(), "build", &format!(r#"{{"values": {values}, "later": 1}}"#));
    let (length, rest) = answer.split_first_chunk().unwrap();
    let (header, buffers) = rest.split_at(u32::from_le_bytes(*length) as usize);
    assert_eq!(header.len() % 4, 0);
    (header.to_vec(), buffers.to_vec())
}

#[test]
fn a_build_is_a_header_and_buffers() {
    let (header, buffers) = build("{}");
    assert_holds(
        &header,
        json!({
            "messages": [{"kind": "warning", "text": "thin", "details": ["help: thicken it"]}],
            "shape": {
                "flat": false, "size": [2.0, 3.0, 0.0], "volume": 0.0, "area": 0.0, "triangles": 1,
                "min": [0.0, 0.0, 0.0], "max": [2.0, 3.0, 0.0], "rotation": null,
                "vertices": 3, "indices": 9,
                "draws": [
                    {"style": "solid", "ghost": false, "start": 0, "count": 3},
                    {"style": "lines", "ghost": false, "start": 3, "count": 6},
                ],
            },
        }),
    );
    let positions = [0., 0., 0., 2., 0., 0., 0., 3., 0.].map(f32::to_le_bytes).concat();
    let indices = [0, 1, 2, 0, 1, 1, 2, 2, 0].map(u32::to_le_bytes).concat();
    assert!(buffers.starts_with(&[positions, [1, 2, 3, 255].repeat(3), indices].concat()));

    let failed = json!({"messages": [{"kind": "error", "text": "as asked"}], "shape": null});
    assert_holds(&build(r#"{"fail": true}"#).0, failed);
}

#[test]
fn any_name_stays_inside_the_download_header() {
    let answer =
        Site::start().post("export", r#"{"values": {}, "format": "stl", "preset": "../a;b"}"#);
    assert!(answer.contains("attachment; filename*=UTF-8''%C3%A9___-.._a%3Bb.stl\r\n"), "{answer}");
    assert!(answer.contains("scadkit-warnings: one%20colour\r\n"), "{answer}");
    assert!(answer.ends_with("\r\n\r\ncontents"));
}

#[test]
fn faults_are_explained_and_the_server_goes_on() {
    let site = Site::start();
    assert!(site.post("build", r#"{"values": {"panic": true}}"#).starts_with("HTTP/1.1 500"));
    for (route, body, cause) in [
        ("build", "{", "cannot read the request"),
        ("build", r#"{"values": {"a": {}}}"#, "`a` holds an object"),
        ("export", r#"{"values": {}, "format": "doc"}"#, "no format can write `doc`"),
        ("presets", r#"{"values": {}, "name": "unwritable"}"#, "the disk is full"),
    ] {
        let answer = site.post(route, body);
        assert!(answer.starts_with("HTTP/1.1 422") && answer.contains(cause), "{answer}");
    }
}
