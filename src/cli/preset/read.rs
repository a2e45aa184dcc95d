//! The preset commands that leave the file as it is: `list`, `check` and `export`.

use std::path::Path;

use scadkit_customizer::{Presets, Resolved, Sweep, literal_to_json};
use scadkit_model::{Diagnostic, Limit, Severity, Source};
use serde_json::{Map, Value, json};

use super::Context;
use crate::cli::Stop;
use crate::cli::render::{count, table};
use crate::disk::write_whole;

impl Context<'_> {
    pub fn list(&self, json: bool) -> Result<(), Stop> {
        let presets = self.presets()?;
        if json {
            let entries = presets.names().map(|name| self.entry(&presets, name));
            self.console.print(format_args!("{:#}", entries.collect::<Result<Value, _>>()?));
        } else {
            let row = |name: &str| match presets.resolve(name, &self.parameters) {
                Ok(resolved) => [name.to_owned(), self.summary(&resolved)],
                Err(_) => [name.to_owned(), "has errors: see `scadkit preset check`".to_owned()],
            };
            self.console.print(table(&presets.names().map(row).collect::<Vec<_>>()));
        }
        Ok(())
    }

    pub fn check(&self, strict: bool) -> Result<(), Stop> {
        let presets = self.presets()?;
        let found = presets.check(&self.parameters);
        let is_fatal = |diagnostic: &Diagnostic| strict || diagnostic.severity() == Severity::Error;
        for diagnostic in &found {
            match is_fatal(diagnostic) {
                true => self.console.error(diagnostic),
                false => self.console.warning(diagnostic),
            }
        }
        let errors = found.iter().filter(|diagnostic| is_fatal(diagnostic)).count();
        self.console.print(format_args!(
            "{}: {}, {}, {}",
            self.path.display(),
            count(presets.names().count(), "preset", "presets"),
            count(errors, "error", "errors"),
            count(found.len() - errors, "warning", "warnings"),
        ));
        if errors > 0 { Err(Stop::Reported) } else { Ok(()) }
    }

    pub fn export(&self, output: Option<&Path>) -> Result<(), Stop> {
        let presets = self.presets()?;
        let text = self.task.stage(|job| presets.to_openscad_json(&self.parameters, job))?;
        let Some(output) = output.filter(|output| *output != Path::new("-")) else {
            self.console.print_bytes(text.as_bytes());
            return Ok(());
        };
        let sets = Presets::parse(&Source::new(output, text.as_str()))?;
        check_nothing_is_lost(output, &sets)?;
        write_whole(output, text.as_bytes())?;
        let written = count(sets.names().count(), "parameter set", "parameter sets");
        self.console.print(format_args!("{}: wrote {written}", output.display()));
        Ok(())
    }

    /// What sets a preset apart from the model's defaults.
    fn summary(&self, Resolved { values, sweeps, .. }: &Resolved) -> String {
        let differences = values.iter().filter(|(name, value)| {
            self.parameters.get(name).is_none_or(|parameter| parameter.default != *value)
                && sweeps.iter().all(|sweep| sweep.name() != name)
        });
        let mut parts: Vec<_> =
            differences.map(|(name, value)| format!("{name}={value}")).collect();
        parts.extend(sweeps.iter().map(|it| format!("{} values of {}", it.count(), it.name())));
        if parts.is_empty() { "the model's defaults".to_owned() } else { parts.join(", ") }
    }

    fn entry(&self, presets: &Presets, name: &str) -> Result<Value, Stop> {
        let (base, resolved) = (presets.base_of(name), presets.resolve(name, &self.parameters)?);
        let parts = resolved.sweeps.iter().map(Sweep::count).fold(1, u64::saturating_mul);
        self.task.toolkit.limits.check(Limit::Jobs, parts).map_err(Diagnostic::from)?;
        let values = resolved.values.iter().map(|(name, it)| (name.clone(), literal_to_json(it)));
        let sweeps = resolved.sweeps.iter().map(|sweep| {
            (sweep.name().to_owned(), sweep.values().map(|it| literal_to_json(&it)).collect())
        });
        let (values, sweeps): (Map<_, _>, Map<_, _>) = (values.collect(), sweeps.collect());
        Ok(json!({ "name": name, "based_on": base, "values": values, "sweeps": sweeps }))
    }
}

/// OpenSCAD saves into the same file, so it may hold sets that exist nowhere else.
fn check_nothing_is_lost(output: &Path, new: &Presets) -> Result<(), Diagnostic> {
    let old = output.is_file().then(|| std::fs::read(output).ok()).flatten().unwrap_or_default();
    let old = Source::decode(output, &old);
    if old.text().trim().is_empty() {
        return Ok(());
    }
    let refusal = |why: &str| Diagnostic::error(format!("`{}` {why}", output.display()));
    let old = Presets::parse(&old).ok().filter(Presets::is_from_openscad);
    let old =
        old.ok_or_else(|| refusal("exists, and holds something other than parameter sets"))?;
    match old.names().find(|name| !new.names().any(|kept| kept == *name)) {
        Some(lost) => Err(refusal(&format!("has a set `{lost}`, which would be lost"))
            .hint("take it over with `scadkit preset import`, or delete the file")),
        None => Ok(()),
    }
}
