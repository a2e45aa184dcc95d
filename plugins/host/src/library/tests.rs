//! Plugins that no library of today is: later ones, and ones that break the protocol.

use std::cell::Cell;

use scadkit_model::format::{Ability, Importer, Input, OptionKind, OptionSpec, Options};
use scadkit_model::scene::{Mesh, Part, Scene};
use scadkit_plugin_api::guest::Guest;
use scadkit_plugin_boundary::{Message, RSlice, Replies, Services};

use super::*;

type Script = &'static [(&'static str, &'static str)];

thread_local! {
    static SCRIPT: Cell<Script> = const { Cell::new(&[]) };
}

/// Asks for a service of the future, then sends the script's replies.
extern "C" fn scripted(_: &Message<'_>, services: &Services<'_>, replies: &mut Replies<'_>) {
    let arrays = [&[0; 24][..], &[0; 12], &[0; 5]].map(RSlice::from_slice);
    let message = |name: &'static str, fields: &'static str| Message {
        name: name.into(),
        fields: fields.as_bytes().into(),
        arrays: RSlice::from_slice(&arrays),
    };
    let mut answered = false;
    let note = |_: &Message| {
        answered = true;
        true
    };
    Replies::lend(note, |replies| services.ask(&message("teleport", "{}"), replies));
    for &(name, fields) in SCRIPT.get().iter().filter(|_| !answered) {
        replies.send(&message(name, fields));
    }
}

fn connect(script: Script) -> Result<Library, String> {
    SCRIPT.set(script);
    Library::connect(Server { serve: scripted }, Path::new("later")).map_err(|it| it.to_string())
}

fn import(script: Script) -> Result<Scene, String> {
    let library = connect(&[("description", r#"{"name": "a", "importers": [{"name": "b"}]}"#)])?;
    SCRIPT.set(script);
    let input = Input::new(b"", Options::default());
    library.importers[0].import(&input, &RecordingHost::default()).map_err(|it| it.to_string())
}

#[test]
fn unknown_parts_of_a_description_are_passed_over() {
    let library = connect(&[
        ("greeting", "not even JSON"),
        (
            "description",
            r#"{"name": "scadkit-format-step", "version": "9.0.0", "icon": {"png": 7},
                "simplifiers": [{"name": "fewer"}],
                "exporters": [{"name": "step", "summary": "Exact", "extensions": ["stp"],
                    "abilities": ["nurbs", "solids"], "maturity": ["beta"],
                    "options": [{"name": "tint", "kind": "color", "default": {"rgb": [1, 0, 0]},
                        "help": "Paint", "widget": "wheel"}]}]}"#,
        ),
    ])
    .unwrap();
    let expected = Format::new("step", "Exact")
        .extensions(&["stp"])
        .abilities(&[Ability::Solids])
        .option(OptionSpec::new("tint", OptionKind::Text, "Paint"));
    assert_eq!((library.name(), library.version()), ("step", "9.0.0"));
    assert_eq!(library.exporters().collect::<Vec<_>>(), [&expected]);
}

#[test]
fn unknown_parts_of_a_scene_are_passed_over() {
    let scene = import(&[(
        "scene",
        r#"{"lights": [], "metadata": {"licence": "CC0"},
            "parts": [{"material": "PETG", "mesh": {"vertices": 0, "triangles": 1, "normals": 2}}]}"#,
    )]);
    let mesh = Mesh::new(vec![[0.0; 3]], vec![[0; 3]]);
    assert_eq!(scene, Ok(Scene::new([Part::new("", mesh)])));
}

#[test]
fn what_cannot_be_passed_over_asks_for_a_newer_scadkit() {
    let refusals = [
        connect(&[("description", r#"{"name": "a", "needs": ["gpu"]}"#)]).err(),
        import(&[("scene", r#"{"needs": ["instances"]}"#)]).err(),
        import(&[("scene", r#"{"parts": [{"name": "lid", "voxels": {}}]}"#)]).err(),
        import(&[("scene", r#"{"parts": [{"role": "support", "drawing": {"layers": []}}]}"#)])
            .err(),
    ];
    for (refusal, cause) in refusals.into_iter().zip(["`gpu`", "`instances`", "`lid`", "`support`"])
    {
        let refusal = refusal.unwrap();
        assert!(refusal.contains(&format!("{cause} needs a newer version")), "{refusal}");
    }
}

#[test]
fn a_broken_protocol_is_blamed_on_the_plugin() {
    let scripts: [(Script, &str); 4] = [
        (&[], "gave no answer"),
        (&[("scene", "{")], "malformed `scene`"),
        (&[("scene", r#"{"parts": [{"mesh": {"vertices": 0, "triangles": 9}}]}"#)], "is missing"),
        (&[("scene", r#"{"parts": [{"mesh": {"vertices": 2, "triangles": 1}}]}"#)], "the middle"),
    ];
    for (script, cause) in scripts {
        let message = import(script).unwrap_err();
        assert!(message.starts_with("the plugin `later` ") && message.contains(cause), "{message}");
    }
}

#[test]
fn a_description_is_checked() {
    let refusal = connect(&[("description", r#"{"name": "a", "exporters": [{"name": "../b"}]}"#)]);
    assert!(refusal.err().unwrap().contains("format name \"../b\""));
}

#[test]
fn a_panic_while_loading_is_an_error() {
    extern "C" fn serve(request: &Message<'_>, services: &Services<'_>, replies: &mut Replies<'_>) {
        static GUEST: Guest = Guest::new("a", "1.0.0", || panic!("no licence file"));
        GUEST.serve(request, services, replies);
    }
    let refusal = Library::connect(Server { serve }, Path::new("a")).err().unwrap().to_string();
    assert!(refusal.starts_with("it panicked: no licence file (at "), "{refusal}");
}
