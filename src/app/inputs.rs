//! Reading what a command line names: inputs, standard input, presets and tables.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use scadkit_customizer::Choices;
use scadkit_engine::{Controls, Dependencies, Input, JobOptions, io_error};
use scadkit_model::{Diagnostic, Limit, Source};

use crate::Toolkit;
use crate::disk::Disk;
use crate::disk::windows::canonical;

/// What messages call standard input. It has no folder, so includes start from the current one.
const STDIN: &str = "stdin";

/// Whether the name stands for standard input.
pub(crate) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-") || path == Path::new("/dev/stdin")
}

/// Opens `path`, or standard input. `choices` were read from the files in `read`.
pub(crate) fn open(
    path: &Path,
    (choices, read): (&Choices, &Dependencies),
    options: &JobOptions,
    toolkit: &Toolkit,
    controls: &Controls,
) -> Arc<Input> {
    let session = toolkit.engine.session(options, controls);
    let mut input = if is_stdin(path) {
        let name = Path::new(STDIN);
        let bytes = read_stdin(options.limits.get(Limit::Bytes)).map_err(Into::into);
        session.open(name, bytes.and_then(|bytes| session.identify_bytes(name, bytes)), choices)
    } else {
        session.open(path, session.identify(path), choices)
    };
    input.dependencies.merge(read);
    Arc::new(input)
}

/// Reads one byte more than `max`, so that the engine notices the excess.
fn read_stdin(max: u64) -> Result<Vec<u8>, Diagnostic> {
    let (mut stdin, mut bytes) = (std::io::stdin().take(max.saturating_add(1)), Vec::new());
    stdin.read_to_end(&mut bytes).map_err(|error| io_error("read", Path::new(STDIN), &error))?;
    Ok(bytes)
}

/// Reads a text file that the user named with a flag, which `--root` therefore does not hide.
pub(crate) fn read_named(path: &Path, read: &mut Dependencies) -> Result<Arc<Source>, Diagnostic> {
    let found = canonical(path).ok().filter(|found| found.is_file());
    read.record(found.as_deref().unwrap_or(path), found.is_some(), &Disk::default());
    let bytes = std::fs::read(path).map_err(|error| io_error("read", path, &error))?;
    Ok(Source::decode(path, &bytes))
}
