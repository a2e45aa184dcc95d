//! Listing the presets for the page, and saving one without undoing an edit made by hand.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use scadkit_customizer::{OnConflict, Presets, PresetsEditor, literal_to_json};
use scadkit_model::{Diagnostic, Failure, Literal, Source};
use serde_json::{Value, json};

use crate::{Backend, messages};

/// A text that changes when the presets do.
pub(crate) fn revision(backend: &dyn Backend) -> String {
    let mut hasher = DefaultHasher::new();
    backend.read_presets().ok().flatten().as_deref().map(Source::text).hash(&mut hasher);
    hasher.finish().to_string()
}

/// Each preset with its values, or with the errors that keep it from being used.
pub(crate) fn list(backend: &dyn Backend) -> Result<Value, Failure> {
    let Some(file) = backend.read_presets()? else { return Ok(json!({ "presets": [] })) };
    let (presets, parameters) = (Presets::parse(&file)?, backend.parameters()?);
    let describe = |name| match presets.resolve(name, &parameters) {
        Ok(resolved) => {
            let values = resolved.values.iter().map(|(name, it)| (name, literal_to_json(it)));
            json!({ "name": name, "values": values.collect::<Value>(), "errors": [] })
        }
        Err(failure) => json!({ "name": name, "values": {}, "errors": messages::errors(&failure) }),
    };
    Ok(json!({ "presets": presets.names().map(describe).collect::<Value>() }))
}

/// Makes the preset `name` give `values`. `seen` is what the page knows it to give, or `None` if
/// the page takes it to be new; nothing is written unless the file still agrees.
pub(crate) fn save(
    backend: &dyn Backend,
    name: &str,
    values: &[(String, Literal)],
    seen: Option<&[(String, Literal)]>,
) -> Result<(), Failure> {
    let parameters = backend.parameters()?;
    let file = backend.read_presets()?;
    let presets = file.as_ref().map(Presets::parse).transpose()?.unwrap_or_default();
    let exists = presets.names().any(|known| known == name);
    let current = exists.then(|| presets.resolve(name, &parameters)).transpose()?;
    let unchanged = match (current, seen) {
        (Some(current), Some(seen)) => {
            current.values.len() == seen.len() && current.values.iter().all(|it| seen.contains(it))
        }
        (current, seen) => current.is_none() && seen.is_none(),
    };
    if !unchanged {
        return Err(Diagnostic::error(format!(
            "the preset `{name}` has just been changed in the file"
        ))
        .hint("nothing was written; look at its new values and save again")
        .into());
    }

    let is_toml = |file: &&Arc<Source>| file.path() == backend.setup().presets_file;
    let toml = file.as_ref().filter(is_toml);
    let mut editor = PresetsEditor::open(toml)?;
    if toml.is_none() {
        // The new file will hide OpenSCAD's, so it takes over that one's presets.
        editor.import(&presets, OnConflict::Update, &parameters)?;
    }
    editor.save(name, values, &parameters)?;
    Ok(backend.write_presets(&editor.to_string())?)
}
