//! The files that a request brings for file parameters, which never name a file of the server.
//!
//! Such a request is its JSON, a zero byte, and then the contents of each file that it lists.

use std::path::Path;

use scadkit_customizer::{Parameters, Presets};
use scadkit_model::{Diagnostic, Failure, Literal};
use serde::Deserialize;

use crate::Backend;

/// A file that the user chose for a parameter.
pub struct ChosenFile<'a> {
    /// The name of the parameter.
    pub parameter: &'a str,
    /// What the file is called on the user's machine.
    pub name: &'a str,
    /// Its contents.
    pub contents: &'a [u8],
}

#[derive(Deserialize)]
pub(crate) struct Listed {
    parameter: String,
    name: String,
    length: usize,
}

/// The JSON of a request, and what follows it.
pub(crate) fn split(body: &[u8]) -> (&[u8], &[u8]) {
    let mut parts = body.splitn(2, |&byte| byte == 0);
    (parts.next().unwrap_or_default(), parts.next().unwrap_or_default())
}

/// Cuts `rest` into the listed files, each of which must suit its parameter.
pub(crate) fn unpack<'a>(
    listed: &'a [Listed],
    mut rest: &'a [u8],
    parameters: &Parameters,
) -> Result<Vec<ChosenFile<'a>>, Diagnostic> {
    let file = |Listed { parameter, name, length }: &'a Listed| {
        let types = parameters.get(parameter).map_or(&[][..], |it| &it.file_types);
        let extension = Path::new(name).extension().unwrap_or_default();
        if types.is_empty() {
            return Err(Diagnostic::error(format!("`{parameter}` does not take a file")));
        } else if !types.iter().any(|known| extension.eq_ignore_ascii_case(known)) {
            let error = Diagnostic::error(format!("`{parameter}` cannot take `{name}`"));
            return Err(error.note(format!("it takes .{}", types.join(", ."))));
        }
        let contents = rest.split_off(..*length);
        let contents =
            contents.ok_or_else(|| Diagnostic::error(format!("`{name}` is cut short")))?;
        Ok(ChosenFile { parameter, name, contents })
    };
    listed.iter().map(file).collect()
}

/// Fails if a file parameter is given a name that neither the model nor a preset gives it.
pub(crate) fn check_names(
    backend: &dyn Backend,
    parameters: &Parameters,
    values: &[(String, Literal)],
) -> Result<(), Failure> {
    for given @ (name, value) in values {
        if parameters.get(name).is_none_or(|it| it.file_types.is_empty() || it.default == *value) {
            continue;
        }
        let presets = backend.read_presets()?.as_ref().map(Presets::parse).transpose()?;
        let presets = presets.unwrap_or_default();
        let mut resolved = presets.names().filter_map(|it| presets.resolve(it, parameters).ok());
        if !resolved.any(|preset| preset.values.contains(given)) {
            let error = Diagnostic::error(format!("`{name}` takes a file, not the name {value}"));
            return Err(error.hint("choose a file in the form, or drop one on it").into());
        }
    }
    Ok(())
}
