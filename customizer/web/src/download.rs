//! What a download asks for besides the values, and the one file that it becomes.

use std::io::{Cursor, Write};

use scadkit_model::format::Format;
use scadkit_model::{Diagnostic, Literal};
use serde::Deserialize;
use zip::ZipWriter;
use zip::result::ZipResult;
use zip::write::SimpleFileOptions;

/// A request for the part in one format.
pub struct Download<'a> {
    /// The name of the file. Where there are several, theirs are made from it.
    pub name: &'a str,
    /// One of [`Setup::formats`](crate::Setup::formats).
    pub format: &'a Format,
    /// The options of the format, which are not checked yet.
    pub options: &'a [(String, Literal)],
    /// How the part is divided, laid out and cut.
    pub shaping: &'a Shaping,
}

/// The flags of `scadkit convert` that the page offers, which are not checked yet.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Shaping {
    /// `--parts`.
    pub parts: Option<Parts>,
    /// `--arrange`.
    pub arrange: Option<String>,
    /// `--gap`.
    pub gap: Option<f64>,
    /// `--curves`.
    pub curves: bool,
    /// `--kerf`.
    pub kerf: Option<f64>,
}

/// The values of `--parts`.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[allow(missing_docs)]
pub enum Parts {
    Color,
    Module,
    Separate,
    TopLevel,
}

impl Shaping {
    /// Whether the result may be a file for each part or plate.
    pub fn may_divide(&self) -> bool {
        self.parts.is_some() || self.arrange.is_some()
    }
}

/// A ZIP archive of files, each with its name.
pub(crate) fn archive(files: &[(String, Vec<u8>)]) -> Result<Vec<u8>, Diagnostic> {
    let write = || -> ZipResult<_> {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, contents) in files {
            archive.start_file(name, SimpleFileOptions::default().compression_level(Some(2)))?;
            archive.write_all(contents)?;
        }
        Ok(archive.finish()?.into_inner())
    };
    write().map_err(|error| Diagnostic::error(format!("cannot make a ZIP archive: {error}")))
}
