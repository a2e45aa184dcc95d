//! `scadkit params`: a model's parameters.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use scadkit_customizer::{Choices, Derived, Parameter, Parameters};
use scadkit_engine::{Content, Controls};
use scadkit_model::{Failure, Literal, Severity};

use super::options::{ToolkitArgs, seconds, shown_if};
use super::{CommandError, Console};

/// Values and expressions are cut to this many characters in the table.
const MAX_VALUE_WIDTH: usize = 32;

/// Show the parameters of a model
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  scadkit params part.scad\n  scadkit params part.scad --json -D lid=false"
)]
pub(super) struct Args {
    /// The model
    model: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print a JSON Schema, for editors and web forms
    #[arg(long, conflicts_with = "json")]
    schema: bool,
    /// Also show the parameters of included files
    #[arg(long)]
    includes: bool,
    /// Set a variable, for the derived values and to see which parameters then have no effect
    #[arg(short = 'D', value_name = "NAME=VALUE", conflicts_with = "schema")]
    defines: Vec<String>,
    /// Start from the values of a preset
    #[arg(short = 'P', long, value_name = "NAME", conflicts_with = "schema")]
    preset: Option<String>,
    /// Stop running the model after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    toolkit: ToolkitArgs,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<(), CommandError> {
    let toolkit = args.toolkit.toolkit(args.timeout, console)?;
    let session = toolkit.session(&console.controls());
    let model = session.source(&args.model)?;
    let mut parameters = session.parameters(&model, shown_if(args.includes))?;
    let presets = Vec::from_iter(args.preset.clone());
    let choices = Choices { defines: args.defines.clone(), presets, ..Choices::default() };
    let input = session.open(&args.model, Ok(Content::Model(Arc::clone(&model))), &choices);
    input.failure().cloned().map_or(Ok(()), Err)?;
    input.check_single()?;
    let variant = &input.plan.variants[0];
    let names = args.defines.iter().filter_map(|it| Some(it.split_once('=')?.0.trim()));
    for unknown in names.filter_map(|name| parameters.check_name(name).err()) {
        console.warning(&unknown.with_severity(Severity::Warning));
    }
    let mut consequence = "so derived values are not computed";
    let run = |controls: &Controls| {
        let session = toolkit.session(controls);
        session.derive(&model, &mut parameters, variant)?;
        if args.json || args.preset.is_some() || !args.defines.is_empty() {
            consequence = "so no parameter is marked as inactive";
            parameters.set_inactive(&session.inactive_parameters(&model, &parameters, variant)?);
        }
        Ok::<_, Failure>(())
    };
    // The parameters are what the user needs to get a failing model to work.
    if !args.schema
        && let Err(failure) = toolkit.in_time(&console.controls(), run)
    {
        for error in failure.errors() {
            console.warning(&error.clone().with_severity(Severity::Warning).note(consequence));
        }
    }
    match (args.json, args.schema) {
        (true, _) => console.print(format_args!("{:#}", parameters.to_json())),
        (_, true) => console.print(format_args!("{:#}", parameters.to_json_schema())),
        _ if parameters.groups().is_empty() => console.status("the model has no parameters"),
        _ => console.print(by_group(&parameters)),
    }
    Ok(())
}

fn by_group(parameters: &Parameters) -> String {
    let groups = parameters.groups();
    let rows_of = |group: &&str| -> Vec<_> {
        let own = parameters.iter().filter(|it| it.group == *group).map(parameter_row);
        own.chain(parameters.derived().filter(|it| it.group == *group).map(derived_row)).collect()
    };
    let rows: Vec<_> = groups.iter().map(rows_of).collect();
    // One table, so that the columns of all groups line up.
    let table = super::render::table(&rows.concat());
    let mut lines = table.lines();
    let section = |(group, rows): (&&str, &Vec<_>)| {
        format!("{group}\n{}", lines.by_ref().take(rows.len()).collect::<Vec<_>>().join("\n"))
    };
    groups.iter().zip(&rows).map(section).collect::<Vec<_>>().join("\n\n")
}

fn parameter_row(parameter: &Parameter) -> [String; 3] {
    let (name, default) = (format!("  {}", parameter.name), parameter.default.to_string());
    let state = if parameter.inactive { "(inactive) " } else { "" };
    [name, shortened(&default), format!("{state}{}", parameter.summary()).trim_end().to_owned()]
}

fn derived_row(derived: &Derived) -> [String; 3] {
    let value = derived.value.as_ref().map_or("?".to_owned(), Literal::to_string);
    let expression = derived.expression.split_whitespace().collect::<Vec<_>>().join(" ");
    let about = format!("Derived: {}", shortened(&expression));
    [format!("  {}", derived.name), shortened(&value), about]
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(MAX_VALUE_WIDTH) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
