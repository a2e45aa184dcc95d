//! The JSON forms that several commands share. Keys may be added, but never changed.

use scadkit_customizer::literal_to_json;
use scadkit_model::{Call, Diagnostic, Literal, Location, Severity};
use serde_json::{Value, json};

pub(super) fn values(values: &[(String, Literal)]) -> Value {
    values.iter().map(|(name, value)| (name.clone(), literal_to_json(value))).collect()
}

/// `fatal` says that the diagnostic ended the job, whatever its severity.
pub(super) fn diagnostic(diagnostic: &Diagnostic, fatal: bool) -> Value {
    let call = |call: &Call| placed(json!({ "name": call.name }), Some(&call.location));
    let is_error = fatal || diagnostic.severity() == Severity::Error;
    let fields = json!({
        "severity": if is_error { "error" } else { "warning" },
        "message": diagnostic.message(),
        "notes": diagnostic.notes(),
        "hints": diagnostic.hints(),
        "calls": diagnostic.calls().iter().map(call).collect::<Value>(),
    });
    placed(fields, diagnostic.location())
}

/// Adds `file`, `line` and `column`, which are null without a location.
pub(super) fn placed(mut object: Value, location: Option<&Location>) -> Value {
    let (line, column) = location.map(Location::line_and_column).unzip();
    object["file"] = json!(location.map(|it| it.source.path().to_string_lossy()));
    object["line"] = json!(line);
    object["column"] = json!(column);
    object
}
