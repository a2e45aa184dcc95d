//! Which face a font name gives, and what is said when it is not there.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use scadkit_model::text::{Text, Typesetter};
use scadkit_model::{Job, Sandbox, World};
use scadkit_text::Fonts;

use crate::text;

/// The built-in regular face under the family name `Xiberation Sans`.
fn renamed_font() -> Vec<u8> {
    let mut font = include_bytes!("../../fonts/LiberationSans-Regular.ttf").to_vec();
    for (name, initial) in [(b"Liberation".as_slice(), 0), (b"\0L\0i\0b\0e\0r", 1)] {
        for start in 0..font.len() {
            if font[start..].starts_with(name) {
                font[start + initial] = b'X';
            }
        }
    }
    font
}

/// The family and style that are chosen, and the warnings.
fn choose(text: &Text, sandbox: &Sandbox) -> (String, Vec<String>) {
    let metrics = Fonts::default().font_metrics(text, &sandbox.job()).unwrap();
    let warnings = sandbox.transcript.diagnostics();
    let warnings = warnings.iter().map(|warning| format!("{warning} {:?}", warning.hints()));
    (format!("{}/{}", metrics.family, metrics.style), warnings.collect())
}

fn in_font(font: &str) -> Text {
    Text { font: font.to_owned(), ..text("a") }
}

#[test]
fn names_of_the_built_in_family() {
    for (font, style) in [
        ("", "Regular"),
        ("liberationsans-12", "Regular"),
        (":style=Bold", "Bold"),
        ("Liberation Sans:style=bold italic", "Bold Italic"),
        ("Arial:italic", "Italic"),
        ("sans-serif:weight=200", "Bold"),
        ("Unheard Of,Helvetica", "Regular"),
    ] {
        let expected = (format!("Liberation Sans/{style}"), Vec::new());
        assert_eq!(choose(&in_font(font), &Sandbox::default()), expected, "{font}");
    }
}

#[test]
fn what_is_missing_is_named() {
    for (font, said) in [
        ("Liberation Sanz", "did you mean `Liberation Sans`"),
        ("Liberation Sans Bold", "write `Liberation Sans:style=Bold`"),
        ("Liberation Sans:style=Wide", "has no style `Wide`"),
    ] {
        let (face, warnings) = choose(&in_font(font), &Sandbox::default());
        assert_eq!(face, "Liberation Sans/Regular");
        assert!(warnings[0].contains(said), "{warnings:?}");
    }
}

#[test]
fn a_charset_counts_before_the_family() {
    let mut sandbox = Sandbox::default();
    let mut without_letters = renamed_font();
    let table = without_letters.windows(4).position(|tag| tag == b"cmap").unwrap();
    without_letters[table + 3] = b'q';
    sandbox.files.insert("own.ttf", without_letters);
    let own = |font| Text { font_files: ["own.ttf".into()].into(), ..in_font(font) };
    assert_eq!(choose(&own("Xiberation Sans"), &sandbox).0, "Xiberation Sans/Regular");
    assert_eq!(
        choose(&own("Xiberation Sans:charset=41-5a 76"), &sandbox).0,
        "Liberation Sans/Regular"
    );
    assert!(Fonts::default().glyphs(&in_font(":charset=xyz"), &sandbox.job()).unwrap().is_empty());
    assert!(sandbox.transcript.diagnostics()[0].message().contains("malformed"));
}

#[test]
fn a_missing_glyph_is_named() {
    let sandbox = Sandbox::default();
    Fonts::default().glyphs(&text("a中"), &sandbox.job()).unwrap();
    assert!(sandbox.transcript.diagnostics()[0].message().ends_with("'中' (U+4E2D)"));
}

#[test]
fn used_files_add_families() {
    let mut sandbox = Sandbox::default();
    sandbox.files.insert("own.ttf", renamed_font());
    sandbox.files.insert("cut.ttf", &renamed_font()[..200]);
    let font_files = ["cut.ttf".into(), "own.ttf".into()].into();
    let (face, warnings) = choose(&Text { font_files, ..in_font("Xiberation Sans") }, &sandbox);
    assert_eq!(face, "Xiberation Sans/Regular");
    assert!(matches!(&warnings[..], [only] if only.contains("`cut.ttf` is not")), "{warnings:?}");
}

#[derive(Default)]
struct System {
    was_listed: AtomicBool,
}

impl World for System {
    fn locate(&self, path: &Path) -> io::Result<PathBuf> {
        Ok(path.to_owned())
    }

    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Ok(renamed_font())
    }

    fn system_fonts(&self) -> Vec<PathBuf> {
        self.was_listed.store(true, Ordering::Relaxed);
        vec!["installed.ttf".into()]
    }
}

#[test]
fn the_system_is_searched_only_as_a_last_resort() {
    let (sandbox, system, fonts) = (Sandbox::default(), System::default(), Fonts::default());
    let job = Job { world: &system, ..sandbox.job() };
    assert!(fonts.font_file("Liberation Sans:style=Bold", &job).is_some());
    assert!(!system.was_listed.load(Ordering::Relaxed));
    assert_eq!(fonts.font_file("Xiberation Sans", &job), Some(renamed_font()));
    assert_eq!(fonts.font_file("Unheard Of", &job), None);
    assert_eq!(fonts.list(&job).unwrap()[4..], [("Xiberation Sans".into(), "Regular".into())]);
}
