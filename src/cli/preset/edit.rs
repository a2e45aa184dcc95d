//! The preset commands that change the file: `init`, `add` and `import`.

use std::path::Path;

use scadkit_customizer::{NewPreset, OnConflict, Presets, PresetsEditor, Sweep, defined_values};
use scadkit_model::{Diagnostic, Source};

use super::Context;
use crate::cli::Stop;
use crate::cli::render::count;
use crate::disk::{cannot, write_whole};

#[derive(clap::Args)]
#[command(next_help_heading = None)]
pub(super) struct AddArgs {
    /// What to call the preset
    name: String,
    /// Set a parameter
    #[arg(short = 'D', value_name = "NAME=VALUE")]
    defines: Vec<String>,
    /// Inherit the values of another preset
    #[arg(long, value_name = "PRESET")]
    based_on: Option<String>,
    /// Make a part for each value, as in width=10:5:30 or lid=snap,screw
    #[arg(long, value_name = "NAME=VALUES")]
    sweep: Vec<String>,
}

impl Context<'_> {
    pub fn init(&self) -> Result<(), Stop> {
        let mut editor = PresetsEditor::open(self.file.as_ref())?;
        let changes = editor.init(&self.parameters)?;
        let done = match &self.file {
            Some(_) if !changes.added.is_empty() => format!("added {}", changes.added.join(", ")),
            _ => format!("wrote {}", count(changes.added.len(), "parameter", "parameters")),
        };
        self.write(&editor, &changes.warnings, &done)
    }

    pub fn add(&self, args: &AddArgs, on_conflict: OnConflict) -> Result<(), Stop> {
        let values = self.task.stage(|job| defined_values(&args.defines, &self.parameters, job))?;
        let sweeps = args.sweep.iter().map(|text| Sweep::parse(text, &self.parameters));
        let (sweeps, warnings): (_, Vec<_>) = sweeps.collect::<Result<_, _>>()?;
        let (name, based_on) = (args.name.clone(), args.based_on.clone());
        let mut editor = PresetsEditor::open(self.file.as_ref())?;
        editor.add(&NewPreset { name, based_on, values, sweeps }, on_conflict, &self.parameters)?;
        let warnings: Vec<Diagnostic> = warnings.into_iter().flatten().collect();
        self.write(&editor, &warnings, &format!("wrote the preset `{}`", args.name))
    }

    pub fn import(
        &self,
        file: &Path,
        name: Option<&str>,
        on_conflict: OnConflict,
    ) -> Result<(), Stop> {
        const ZIP_ARCHIVE: &[u8] = b"PK\x03\x04";
        let bytes = std::fs::read(file).map_err(|error| cannot("read", file, &error))?;
        let presets = match name {
            _ if bytes.starts_with(ZIP_ARCHIVE) => self.recorded_in(file, &bytes, name)?,
            None => Presets::parse(&Source::decode(file, &bytes))?,
            Some(_) => return Err(Stop::usage("`--name` is for a 3MF; sets have their own names")),
        };
        let mut editor = PresetsEditor::open(self.file.as_ref())?;
        let changes = editor.import(&presets, on_conflict, &self.parameters)?;
        if changes.added.is_empty() {
            return Err(Diagnostic::error(format!("`{}` has no presets", file.display())).into());
        }
        self.write(&editor, &changes.warnings, &format!("imported {}", changes.added.join(", ")))
    }

    /// The values that made a 3MF, as one preset.
    fn recorded_in(&self, file: &Path, bytes: &[u8], name: Option<&str>) -> Result<Presets, Stop> {
        let recorded = self.task.import(file, bytes, None, &[])?.metadata;
        if recorded.parameters.is_empty() {
            return Err(Diagnostic::error(format!("`{}` records no parameters", file.display()))
                .note("only a 3MF that scadkit made from a model has them, and a slicer may drop them")
                .into());
        }
        let model = self.model.path().file_name().unwrap_or_default().to_string_lossy();
        if recorded.source != model {
            let message = format!("`{}` was made from `{}`", file.display(), recorded.source);
            self.console.warning(&Diagnostic::warning(message));
        }
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        Ok(Presets::single(name.unwrap_or(&stem), recorded.parameters))
    }

    /// A file that would not change is left alone, so that Make sees no reason to rebuild.
    fn write(
        &self,
        editor: &PresetsEditor,
        warnings: &[Diagnostic],
        done: &str,
    ) -> Result<(), Stop> {
        let text = editor.to_string();
        let changed = self.file.as_ref().is_none_or(|old| old.text() != text);
        if changed {
            write_whole(&self.path, text.as_bytes())?;
        }
        warnings.iter().for_each(|warning| self.console.warning(warning));
        let done = if changed { done } else { "up to date" };
        self.console.print(format_args!("{}: {done}", self.path.display()));
        Ok(())
    }
}
