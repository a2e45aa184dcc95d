//! Where files on Windows differ: an open file cannot be replaced, some names are devices, and some
//! paths cannot be resolved.

use std::io;
use std::path::{Component, Path, PathBuf, Prefix};
use std::time::Duration;

const ERROR_ACCESS_DENIED: i32 = 5;
const ERROR_SHARING_VIOLATION: i32 = 32;

/// Virus scanners and cloud folders open each new file for a moment.
const RETRIES: u32 = 20;
const PAUSE: Duration = Duration::from_millis(100);

/// Renames or removes something, waiting briefly while another program has it open.
pub(crate) fn retry_while_open(change: impl Fn() -> io::Result<()>) -> io::Result<()> {
    let is_open = |error: &io::Error| {
        cfg!(windows)
            && matches!(error.raw_os_error(), Some(ERROR_ACCESS_DENIED | ERROR_SHARING_VIOLATION))
    };
    for _ in 0..RETRIES {
        match change() {
            Err(error) if is_open(&error) => std::thread::sleep(PAUSE),
            result => return result,
        }
    }
    let cause = "access is denied; close any program that has it open";
    Err(io::Error::new(io::ErrorKind::PermissionDenied, cause))
}

/// The one name of an existing file. Windows cannot give it on some RAM disks and virtual drives,
/// where the absolute path has to do.
pub(crate) fn canonical(path: &Path) -> io::Result<PathBuf> {
    dunce::canonicalize(path).or_else(|error| {
        if cfg!(windows) && path.exists() { std::path::absolute(path) } else { Err(error) }
    })
}

/// Whether `path` is a device such as `NUL`, which exists in every folder but has no metadata.
pub(crate) fn is_device(path: &Path) -> bool {
    let has_device_prefix = |path: &Path| match path.components().next() {
        Some(Component::Prefix(prefix)) => matches!(prefix.kind(), Prefix::DeviceNS(_)),
        _ => false,
    };
    cfg!(windows) && std::path::absolute(path).is_ok_and(|path| has_device_prefix(&path))
}
