//! The files of a new plugin's crate.
//!
//! The crate gets its own copy of the API, from sources that each of our crates embeds. So it
//! builds however scadkit was installed, and whether or not those crates are published.

use std::path::PathBuf;

use scadkit_model::Diagnostic;

use crate::validation;

/// One of our crates, as it is copied.
struct Copied {
    folder: &'static str,
    package: &'static str,
    version: &'static str,
    /// The manifest after its `[package]` table.
    tables: &'static str,
    sources: &'static [(&'static str, &'static str)],
}

const COPIED: [Copied; 3] = [
    Copied {
        folder: "api",
        package: "scadkit-plugin-api",
        version: env!("CARGO_PKG_VERSION"),
        tables: include_str!("../template/api.toml"),
        sources: scadkit_plugin_api::sources::SOURCES,
    },
    Copied {
        folder: "boundary",
        package: "scadkit-plugin-boundary",
        version: "1.0.0",
        tables: include_str!("../template/boundary.toml"),
        sources: scadkit_plugin_boundary::SOURCES,
    },
    Copied {
        folder: "model",
        package: "scadkit-model",
        version: env!("CARGO_PKG_VERSION"),
        tables: include_str!("../template/model.toml"),
        sources: scadkit_model::sources::SOURCES,
    },
];

/// The path and text of each file of a crate that reads and writes the format `name`.
pub fn scaffold(name: &str) -> Result<Vec<(PathBuf, String)>, Diagnostic> {
    let package = format!("scadkit-format-{name}");
    let plain = |letter| matches!(letter, 'a'..='z' | '0'..='9' | '-' | '_');
    if !name.chars().all(plain)
        || !name.starts_with(char::is_alphanumeric)
        || validation::check_package(&package, "").is_err()
    {
        return Err(Diagnostic::error(format!("{name:?} cannot be the name of a format"))
            .hint("use a short word of lower-case letters, digits, `-` and `_`, such as `x3d`"));
    }
    let fill = |template: &str| {
        template.replace("{{name}}", name).replace("{{rust}}", env!("CARGO_PKG_RUST_VERSION"))
    };
    let mut files = vec![
        (".gitignore".into(), "/target\n".to_owned()),
        ("Cargo.toml".into(), fill(include_str!("../template/plugin.toml"))),
        ("src/lib.rs".into(), fill(include_str!("../template/plugin.rs"))),
    ];
    files.extend(COPIED.iter().flat_map(Copied::files));
    Ok(files)
}

impl Copied {
    fn files(&self) -> impl Iterator<Item = (PathBuf, String)> {
        let Self { folder, package, version, tables, sources } = self;
        let root = PathBuf::from("scadkit").join(folder);
        let manifest = format!(
            "[package]\nname = \"{package}\"\nversion = \"{version}\"\nedition = \"2024\"\n\
             license = \"{}\"\npublish = false\n\n{tables}",
            env!("CARGO_PKG_LICENSE"),
        );
        let manifest = (root.join("Cargo.toml"), manifest);
        let source = move |&(path, text): &(&str, &str)| (root.join("src").join(path), text.into());
        sources.iter().map(source).chain([manifest])
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use super::*;

    fn files_under(folder: &Path) -> Vec<PathBuf> {
        let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        entries
            .flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] })
            .collect()
    }

    #[test]
    fn every_source_file_is_embedded() {
        for (copied, folder) in COPIED.iter().zip(["../api", "../boundary", "../../core/model"]) {
            let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join("src");
            for file in files_under(&root) {
                let listed = copied.sources.iter().any(|(path, _)| root.join(path) == file);
                let is_source = file.extension().is_some_and(|it| it == "rs");
                assert!(listed || !is_source, "add {file:?} to `SOURCES` of {}", copied.package);
            }
        }
    }

    #[test]
    fn a_name_must_suit_a_format_a_package_and_a_folder() {
        assert!(scaffold("3d-x").is_ok());
        for name in ["", "Ply", "a.b", "../up", "-x", "a\"b", "é", &"long".repeat(20)] {
            assert!(scaffold(name).is_err(), "{name}");
        }
    }
}
