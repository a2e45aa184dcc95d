//! Flags of `scadkit convert` that do not suit its inputs.

use std::sync::Arc;

use scadkit_engine::{Content, Input, JobOptions};
use scadkit_model::Diagnostic;
use scadkit_model::format::Registry;

use super::{Args, ValueArgs};
use crate::cli::options::is_stdout;

/// A flag that would have no effect is probably a mistake.
pub(in crate::cli) fn flags_apply(
    values: &ValueArgs,
    options: &JobOptions,
    inputs: &[Arc<Input>],
    formats: &Registry,
) -> Result<(), Diagnostic> {
    let is_file = |input: &Arc<Input>| matches!(input.content, Content::File | Content::Bytes(_));
    let is_model = |input: &Arc<Input>| matches!(input.content, Content::Model(_));
    if values.any() && inputs.iter().all(is_file) {
        return Err(Diagnostic::error("values were given, but no input is a model")
            .hint("a format's options are set with `-I` and `-O`"));
    }
    if !options.import_options.is_empty() && inputs.iter().all(is_model) {
        return Err(Diagnostic::error(
            "`-I` sets options of an input format, and a model has none",
        )
        .hint("a model's variables are set with `-D`"));
    }
    if let Some(from) = options.input_format.as_deref().filter(|_| inputs.iter().any(is_file)) {
        formats.importer(from)?.options(&options.import_options)?;
    }
    Ok(())
}

/// `-o` can name only one output.
pub(super) fn single_output(args: &Args, inputs: &[Arc<Input>]) -> Result<(), Diagnostic> {
    let Some(file) = &args.output.file else { return Ok(()) };
    let variants: usize = inputs.iter().map(|input| input.plan.variants.len()).sum();
    let variants = if args.shape.arrange.is_some() { 1 } else { variants };
    let outputs = variants * args.output.to.len().max(1);
    if outputs > 1 || (is_stdout(file) && args.values.animate.is_some()) {
        Err(Diagnostic::error("`-o` names one file, and there are several outputs")
            .hint("name a folder with `--out-dir`, and the files with `--name`"))
    } else if is_stdout(file) && args.output.json {
        Err(Diagnostic::error("`-o -` and `--json` cannot both have standard output"))
    } else {
        Ok(())
    }
}
