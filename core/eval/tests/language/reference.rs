//! Holds the tables of `docs/language.md` to the declarations of the built-ins.

use std::path::Path;

#[test]
fn the_reference_page_lists_the_declarations() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/language.md");
    let page = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let (prose, _) = page.split_once("## Built-in functions\n").unwrap();
    let expected = prose.to_owned() + &scadkit_eval::builtin_reference();
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(&path, expected).unwrap();
    } else {
        assert!(page == expected, "run `UPDATE_DOCS=1 cargo test -p scadkit-eval reference`");
    }
}
