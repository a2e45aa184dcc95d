//! Ending the process quickly, and without leaving temporary files.

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::disk::staged::{UNFINISHED, unfinished};

/// Ends a run whose output is complete. On exit mimalloc would hand its memory back piece by piece,
/// which takes a tenth of the time of a small model.
pub(crate) fn succeed() -> ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code, reason = "the standard library cannot skip exit handlers")]
    if std::io::Write::flush(&mut std::io::stdout()).is_ok() {
        // SAFETY: a null stream stands for all, such as those of plugins. Nothing runs afterwards.
        unsafe {
            libc::fflush(std::ptr::null_mut());
            libc::_exit(0)
        }
    }
    ExitCode::SUCCESS
}

/// Exits at once.
pub(crate) fn exit(status: i32) -> ! {
    // The lock is held to the end, so that no other thread starts a new file.
    remove_and_exit(&unfinished(), status)
}

/// The same for the allocator, whose own thread may be holding the list of files.
pub(crate) fn exit_without_locking(status: i32) -> ! {
    remove_and_exit(UNFINISHED.try_lock().as_deref().map_or(&[], Vec::as_slice), status)
}

fn remove_and_exit(files: &[PathBuf], status: i32) -> ! {
    for file in files {
        if file.is_dir() { fs::remove_dir_all(file) } else { fs::remove_file(file) }.ok();
    }
    std::process::exit(status)
}
