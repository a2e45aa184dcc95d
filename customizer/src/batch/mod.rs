//! From the choices on a command line to the variants of a model that are to be built.

mod define;
mod expand;
mod naming;
mod safe_name;
mod shard;
mod table;

use std::collections::HashSet;
use std::io;
use std::path::Path;
use std::sync::Arc;

use scadkit_model::{Diagnostic, Failure, Job, Limit, Literal, Severity, Source};
use scadkit_syntax::ParseCache;

use crate::value::{InputValue, Values};
use crate::{MAX_ERRORS, Parameters, Presets, Sweep, sweep};
use define::Defines;
pub use define::defined_values;
use expand::Base;
pub use expand::Variant;
pub(crate) use expand::{Overrides, expand};
pub use naming::{Naming, check_collisions};
pub use shard::Shard;
use table::Table;

/// The presets, sweeps, table and `-D` options of a batch, unparsed.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    /// Each `-D name=value`.
    pub defines: Vec<String>,
    /// Values that override all others.
    pub values: Vec<(String, Literal)>,
    /// Whether `values` are checked against the parameters, as a preset's are.
    pub validate_values: bool,
    /// The presets to build.
    pub presets: Vec<String>,
    /// Whether to build every preset.
    pub all_presets: bool,
    /// Where the presets are, if not beside the model.
    pub presets_file: Option<Arc<Source>>,
    /// Each `--sweep name=values`.
    pub sweeps: Vec<String>,
    /// A table with a row for each part.
    pub table: Option<Arc<Source>>,
    /// The template for file names. A column that it uses need not be a parameter.
    pub name_template: Option<String>,
    /// Whether each `-D` is code and OpenSCAD's parameter sets are applied unchecked, as it does.
    pub like_openscad: bool,
}

/// The variants of one model. The default has one, which changes nothing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// The parameters of the model.
    pub parameters: Parameters,
    /// At least one variant: by preset, then by row, then by sweep with the last changing fastest.
    pub variants: Vec<Variant>,
}

impl Default for Plan {
    fn default() -> Self {
        Self { parameters: Parameters::default(), variants: vec![Variant::default()] }
    }
}

impl Plan {
    /// The value of every parameter in `variant`, except those that code sets.
    pub fn values_of(&self, variant: &Variant) -> Vec<(String, Literal)> {
        let mut values = self.parameters.values_with(&variant.values());
        values.retain(|(name, _)| !variant.code().iter().any(|code| define::assigns(code, name)));
        values
    }
}

/// Checks `choices` against the model and lists the variants that they ask for.
///
/// Later wins: the model's defaults, a preset's base, the preset, a sweep or row, `-D`. Warnings go
/// to the job's report.
pub fn plan(
    model: &Arc<Source>,
    choices: &Choices,
    cache: &ParseCache,
    job: &Job,
) -> Result<Plan, Failure> {
    let mut warnings = Warnings::new(job);
    let presets = load_presets(model.path(), choices, job)?;
    let parameters = read_parameters(model, choices, presets.as_ref(), cache, job)?;

    let mut defines = if choices.like_openscad {
        Defines::all_code(&choices.defines)
    } else {
        Defines::read(&choices.defines, &parameters, &mut warnings)?
    };
    if choices.validate_values {
        defines.override_with(&validated(&choices.values, &parameters, &mut warnings)?);
    } else {
        defines.override_with(&choices.values);
    }
    let table = choices.table.as_ref().map(|file| {
        let naming = Naming::new(choices.name_template.as_deref())?;
        Table::read(file, &parameters, &naming, &mut warnings)
    });
    let table = table.transpose()?;
    let sweeps = read_sweeps(choices, table.as_ref(), &defines, &parameters, &mut warnings)?;
    let bases = match &presets {
        Some(presets) => choose_bases(presets, choices, &parameters, &mut warnings)?,
        None => vec![Base::default()],
    };
    let variants = expand(&bases, &Overrides { table, sweeps, defines }, job)?;
    Ok(Plan { parameters, variants })
}

/// Each value as its parameter takes it.
fn validated(
    values: &[(String, Literal)],
    parameters: &Parameters,
    warnings: &mut Warnings,
) -> Result<Values, Diagnostic> {
    let validate = |(name, value): &(String, Literal)| {
        let value = parameters.interpret(name, &InputValue::Typed(value.clone()));
        warnings.extend(parameters.check(name, &value)?);
        Ok((name.clone(), value))
    };
    values.iter().map(validate).collect()
}

/// Reads included files only if the choices name something that the model itself does not assign.
fn read_parameters(
    model: &Arc<Source>,
    choices: &Choices,
    presets: Option<&Presets>,
    cache: &ParseCache,
    job: &Job,
) -> Result<Parameters, Failure> {
    let defines = if choices.like_openscad { &[] } else { &choices.defines[..] };
    let mut names: Vec<&str> = presets.into_iter().flat_map(Presets::variables).collect();
    names.extend(choices.sweeps.iter().map(|text| sweep::name_in(text)));
    if choices.validate_values {
        names.extend(choices.values.iter().map(|(name, _)| name.as_str()));
    }
    if names.is_empty() && defines.is_empty() && choices.table.is_none() {
        // With nothing to check, bad syntax is left to the evaluator to report.
        return Ok(Parameters::read_in_job(model, cache, job).unwrap_or_default());
    }
    let own = Parameters::read_in_job(model, cache, job)?;
    names.extend(defines.iter().flat_map(|text| define::names_in(text, &own)));
    if choices.table.is_none() && names.iter().all(|name| own.accepts(name)) {
        return Ok(own);
    }
    Parameters::read_with_hidden_includes(model, cache, job)
}

/// The presets, if any are asked for: from the given file, or ours or OpenSCAD's beside the model.
fn load_presets(model: &Path, choices: &Choices, job: &Job) -> Result<Option<Presets>, Failure> {
    if choices.presets.is_empty() && !choices.all_presets {
        if let Some(file) = choices.presets_file.as_ref().filter(|_| !choices.like_openscad) {
            let message = format!("no preset of {} is chosen", file.path().display());
            let hint = "add `--preset NAME` or `--all-presets`";
            return Err(Diagnostic::error(message).hint(hint).into());
        }
        return Ok(None);
    }
    if let Some(file) = &choices.presets_file {
        return Presets::parse(file).map(Some);
    }
    if let Some(file) = presets_beside(model, job)? {
        return Presets::parse(&file).map(Some);
    }
    let ours = Presets::path_beside(model);
    let wanted = choices
        .presets
        .first()
        .map_or("are no presets".to_owned(), |name| format!("is no preset `{name}`"));
    Err(Diagnostic::error(format!("there {wanted}: {} does not exist", ours.display()))
        .hint(format!("start it with `scadkit preset init {}`", model.display()))
        .into())
}

/// The presets file beside `model`, or else OpenSCAD's parameter sets, if there is either.
pub fn presets_beside(model: &Path, job: &Job) -> Result<Option<Arc<Source>>, Diagnostic> {
    let read = |path: &Path| match job.world.locate(path).and_then(|it| job.world.read(&it)) {
        Ok(bytes) => Ok(Some(Source::decode(path, &bytes))),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(Diagnostic::error(format!("cannot read {}: {error}", path.display()))),
    };
    if let Some(ours) = read(&Presets::path_beside(model))? {
        return Ok(Some(ours));
    }
    // JSON beside a model may as well be data that it imports.
    let json = read(&model.with_extension("json"))?;
    Ok(json.filter(|file| file.text().contains("\"parameterSets\"")))
}

fn choose_bases(
    presets: &Presets,
    choices: &Choices,
    parameters: &Parameters,
    warnings: &mut Warnings,
) -> Result<Vec<Base>, Failure> {
    if let ([name], true) = (&choices.presets[..], choices.like_openscad)
        && let Some(values) = presets.resolve_like_openscad(name, parameters)
    {
        let values = values.unwrap_or_else(|unknown| {
            warnings.add(unknown.with_severity(Severity::Warning));
            Vec::new()
        });
        return Ok(vec![Base { preset: Some(name.clone()), values, sweeps: Vec::new() }]);
    }
    let mut names: Vec<&str> = choices.presets.iter().map(String::as_str).collect();
    if choices.all_presets {
        names.extend(presets.names());
    }
    let mut seen = HashSet::new();
    names.retain(|name| seen.insert(*name));
    if names.is_empty() {
        return Err(Diagnostic::error("the presets file has no presets").into());
    }
    resolve_bases(presets, &names, parameters, warnings)
}

/// Resolves each of `names`, and fails with the errors of them all.
pub(crate) fn resolve_bases(
    presets: &Presets,
    names: &[&str],
    parameters: &Parameters,
    warnings: &mut Warnings,
) -> Result<Vec<Base>, Failure> {
    let (mut bases, mut errors, mut bytes) = (Vec::new(), Vec::new(), 0);
    for &name in names {
        warnings.job.cancel.check()?;
        match presets.resolve(name, parameters) {
            Ok(resolved) => {
                warnings.extend(resolved.warnings);
                let preset = Some(name.to_owned());
                let base = Base { preset, values: resolved.values, sweeps: resolved.sweeps };
                bytes += base.bytes();
                warnings.job.limits.check(Limit::Memory, bytes)?;
                bases.push(base);
            }
            Err(failure) => errors.extend_from_slice(failure.errors()),
        }
        if errors.len() >= MAX_ERRORS {
            break;
        }
    }
    let mut seen = HashSet::new();
    errors.retain(|error| seen.insert(error.to_string()));
    Failure::check(errors).map(|()| bases)
}

fn read_sweeps(
    choices: &Choices,
    table: Option<&Table>,
    defines: &Defines,
    parameters: &Parameters,
    warnings: &mut Warnings,
) -> Result<Vec<Sweep>, Diagnostic> {
    let mut sweeps: Vec<Sweep> = Vec::new();
    for text in &choices.sweeps {
        let (sweep, warning) = Sweep::parse(text, parameters)?;
        let name = sweep.name();
        if sweeps.iter().any(|earlier| earlier.name() == name) {
            return Err(Diagnostic::error(format!("`{name}` is swept twice"))
                .hint(format!("list all its values in one sweep: `--sweep {name}=A,B,C`")));
        }
        if table.is_some_and(|table| table.sets(name)) {
            let message = format!("`{name}` is both swept and a column of the table");
            return Err(Diagnostic::error(message));
        }
        if defines.set(name) {
            let message = format!("`{name}` is not swept, because `-D` sets it");
            warnings.add(Diagnostic::warning(message));
        }
        warnings.extend(warning);
        sweeps.push(sweep);
    }
    Ok(sweeps)
}

/// Passes each warning to the job once, however many presets share its cause.
pub(crate) struct Warnings<'a> {
    job: &'a Job<'a>,
    seen: HashSet<String>,
}

impl<'a> Warnings<'a> {
    pub fn new(job: &'a Job<'a>) -> Self {
        Self { job, seen: HashSet::new() }
    }

    pub fn add(&mut self, warning: Diagnostic) {
        if self.seen.insert(warning.to_string()) {
            self.job.diagnose(warning);
        }
    }

    pub fn extend(&mut self, warnings: impl IntoIterator<Item = Diagnostic>) {
        warnings.into_iter().for_each(|warning| self.add(warning));
    }
}
