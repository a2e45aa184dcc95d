//! From what the page's Download asks for to a job's options and output.

use std::sync::Arc;

use scadkit_engine::{Arrangement, Job, Output, OutputKind, Split};
use scadkit_model::Diagnostic;
use scadkit_model::format::Registry;
use scadkit_web::{Download, Parts};

/// Makes `job` write `download`.
pub(super) fn ask(
    job: &mut Job,
    download: &Download,
    formats: &Registry,
) -> Result<(), Diagnostic> {
    let &Download { name, format, options, shaping } = download;
    let kind = OutputKind::named(&format.name, options, formats)?;
    let output = if shaping.may_divide() { Output::file } else { Output::stream };
    job.outputs = vec![output(name, &kind)];

    let options = Arc::make_mut(&mut job.options);
    options.split = match shaping.parts {
        None => Split::Whole,
        Some(Parts::Color) => Split::ByColor,
        Some(Parts::Module) => Split::ByModule,
        Some(Parts::Separate) => Split::Separate,
        Some(Parts::TopLevel) => Split::TopLevel,
    };
    let bed = shaping.arrange.as_deref().map(str::parse::<Arrangement>).transpose();
    let bed = bed.map_err(Diagnostic::error)?;
    options.arrange = bed.map(|bed| bed.with_gap(shaping.gap.unwrap_or(bed.gap)));
    (options.curves, options.kerf) = (shaping.curves, shaping.kerf);
    Ok(())
}
