//! File names for the outputs of a batch.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use scadkit_model::{Diagnostic, Failure};

use super::expand::spell;
use super::safe_name::safe_name;
use super::table::same_heading;
use super::{Plan, Variant, define};
use crate::value::look_up;

const BUILT_IN: [&str; 6] = ["model", "variant", "preset", "index", "row", "format"];

/// Names outputs by a template such as `{model}-{width}`, or else by model and label.
#[derive(Clone, Debug, Default)]
pub struct Naming {
    /// The pieces of each folder and of the file name; none without a template.
    levels: Vec<Vec<Piece>>,
}

#[derive(Clone, Debug)]
enum Piece {
    Text(String),
    Placeholder(String),
}

impl Naming {
    /// Reads a template. A `/` in it makes folders.
    pub fn new(template: Option<&str>) -> Result<Self, Diagnostic> {
        let Some(template) = template else { return Ok(Self::default()) };
        let bad = |why: &str| Diagnostic::error(format!("the name template `{template}` {why}"));
        let levels = template.trim_start_matches("./").split(['/', '\\']);
        let level = |level: &str| match level.trim() {
            "" | "." | ".." => Err(bad("does not name a file inside the output folder")
                .hint("choose the folder with `--out-dir`")),
            _ => pieces(level).ok_or_else(|| bad("has a brace without its partner")),
        };
        Ok(Self { levels: levels.map(level).collect::<Result<_, _>>()? })
    }

    /// The output of `variant`, relative to the output folder and always inside it.
    pub fn path(
        &self,
        model_stem: &str,
        plan: &Plan,
        variant: &Variant,
        extension: &str,
    ) -> Result<PathBuf, Diagnostic> {
        let output = Output { model_stem, plan, variant, extension };
        let ending = format!(".{extension}");
        let Some((file, folders)) = self.levels.split_last() else {
            return Ok(match variant.label() {
                // The model's own name is good enough for the file system that it is on.
                "" => format!("{model_stem}{ending}").into(),
                label => (safe_name(&format!("{model_stem}-{label}")) + &ending).into(),
            });
        };
        let folders = folders.iter().map(|folder| Ok(safe_name(&output.fill(folder)?)));
        let folder = folders.collect::<Result<PathBuf, Diagnostic>>()?;
        let file = output.fill(file)?;
        Ok(folder.join(safe_name(file.strip_suffix(&ending).unwrap_or(&file)) + &ending))
    }

    /// Whether the template has a placeholder for the column with this heading.
    pub(super) fn uses(&self, heading: &str) -> bool {
        let mut pieces = self.levels.iter().flatten();
        pieces.any(|piece| matches!(piece, Piece::Placeholder(name) if same_heading(name, heading)))
    }
}

fn pieces(mut text: &str) -> Option<Vec<Piece>> {
    let mut pieces = Vec::new();
    while let Some(brace) = text.find(['{', '}']) {
        let (name, rest) = text[brace..].strip_prefix('{')?.split_once('}')?;
        pieces.push(Piece::Text(text[..brace].to_owned()));
        pieces.push(Piece::Placeholder(name.trim().to_owned()));
        text = rest;
    }
    pieces.push(Piece::Text(text.to_owned()));
    Some(pieces)
}

/// The values of the placeholders for one output.
struct Output<'a> {
    model_stem: &'a str,
    plan: &'a Plan,
    variant: &'a Variant,
    extension: &'a str,
}

impl Output<'_> {
    fn fill(&self, pieces: &[Piece]) -> Result<String, Diagnostic> {
        let text = |piece: &Piece| match piece {
            Piece::Text(text) => Ok(text.clone()),
            Piece::Placeholder(name) => self.placeholder(name),
        };
        pieces.iter().map(text).collect()
    }

    /// What the user can see in the model or the table takes precedence over a built-in placeholder.
    fn placeholder(&self, name: &str) -> Result<String, Diagnostic> {
        let Self { plan, variant, .. } = *self;
        if variant.code().iter().any(|code| define::assigns(code, name)) {
            let message = format!("`{{{name}}}` cannot be in a file name: `-D` sets it to code");
            return Err(Diagnostic::error(message));
        }
        let values = plan.values_of(variant);
        let row = variant.row.as_deref();
        let hidden = || plan.parameters.get(name).map(|parameter| spell(&parameter.default));
        let found = look_up(&values, name)
            .map(spell)
            .or_else(|| Some(row?.cell(name)?.to_owned()))
            .or_else(|| self.built_in(name))
            .or_else(hidden);
        found.ok_or_else(|| {
            let known = values.iter().map(|(name, _)| name.as_str()).chain(BUILT_IN);
            Diagnostic::error(format!("the name template has an unknown `{{{name}}}`"))
                .note("it can have parameters, a table's columns and its {row}, {model}, {variant}, {preset}, {index} and {format}")
                .suggest(name, known.chain(row.into_iter().flat_map(|row| row.headings())))
        })
    }

    fn built_in(&self, name: &str) -> Option<String> {
        Some(match name {
            "model" => self.model_stem.to_owned(),
            "variant" => self.variant.label().to_owned(),
            "preset" => self.variant.preset().unwrap_or("default").to_owned(),
            "index" => (self.variant.index + 1).to_string(),
            "row" => self.variant.row.as_ref()?.number.to_string(),
            "format" => self.extension.to_owned(),
            _ => return None,
        })
    }
}

/// Fails if two of `outputs`, each given with the job that makes it, are one file.
///
/// Case is ignored, as macOS and Windows ignore it, so that a batch works the same everywhere.
pub fn check_collisions<'a>(
    outputs: impl IntoIterator<Item = (&'a Path, String)>,
) -> Result<(), Failure> {
    const MAX_REPORTED: usize = 5;
    let mut makers: HashMap<Vec<String>, (&Path, String)> = HashMap::new();
    let mut errors = Vec::new();
    for (path, maker) in outputs {
        let parts = path.components().filter(|part| *part != Component::CurDir);
        let key = parts.map(|part| format!("{:?}", part.as_os_str()).to_lowercase()).collect();
        let Some((first_path, first)) = makers.insert(key, (path, maker.clone())) else { continue };
        let mut error = Diagnostic::error(format!("two jobs would write {}", path.display()))
            .note(format!("they are {first} and {maker}"));
        if first_path != path {
            error =
                error.note(format!("{} is the same file on some systems", first_path.display()));
        }
        errors.push(
            error.hint(r#"tell them apart with `--name`, such as `--name "{model}-{index}"`"#),
        );
        if errors.len() == MAX_REPORTED {
            break;
        }
    }
    Failure::check(errors)
}
