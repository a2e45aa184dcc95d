//! The crate through its public interface, with files in memory.

mod bad_input;
mod batches;
mod editing;
mod frozen;
mod parameter_sets;
mod parameters;
mod presets;
mod tables;

use scadkit_customizer::{Choices, Parameters, Plan, Variant};
use scadkit_model::{Diagnostic, Failure, Literal, Sandbox, Source};

const BOX: &str = r#"
/* [Size] */
// Outer width
width = 40; // [10:5:200]
wall = 1.6;
size = [1, 2, 3];
inner = width - 2 * wall;

/* [Lid] */
lid = "snap"; // [none, snap, screw]
tab = 1; // [0:Full, 1:Auto]
name = "Box"; // 12
vents = false;

/* [Hidden] */
slack = 0.2;
"#;

fn parameters_of(model: &str) -> Parameters {
    Parameters::read(&Source::new("box.scad", model)).unwrap()
}

/// Plans [`BOX`] with `presets` beside it, and returns the warnings too.
fn plan_box(presets: &str, choices: &Choices) -> Result<(Plan, Vec<String>), Failure> {
    let mut sandbox = Sandbox::default();
    sandbox.files.insert("box.presets.toml", presets);
    let plan = scadkit_customizer::plan(
        &Source::new("box.scad", BOX),
        choices,
        &Default::default(),
        &sandbox.job(),
    )?;
    Ok((plan, messages(&sandbox.transcript.diagnostics())))
}

/// Each diagnostic on one line, with its place and hints.
fn messages(diagnostics: &[Diagnostic]) -> Vec<String> {
    let line = |it: &Diagnostic| [&[it.to_string()], it.hints()].concat().join(" | ");
    diagnostics.iter().map(line).collect()
}

fn as_source(values: &[(String, Literal)]) -> String {
    values.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(" ")
}

fn values_in(plan: &Plan) -> Vec<String> {
    plan.variants.iter().map(Variant::values).map(|values| as_source(&values)).collect()
}

fn strings(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|&text| text.to_owned()).collect()
}
