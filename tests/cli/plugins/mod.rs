//! Plugins, as their authors and users meet them.

mod authoring;
mod built_ins;
mod checking;
mod managing;
mod using;

use std::env::consts::{DLL_EXTENSION, DLL_PREFIX};
use std::fs;
use std::path::PathBuf;

use crate::harness::Project;

/// A library that Cargo built as a dependency of these tests.
fn built(library: &str) -> PathBuf {
    std::env::current_exe().unwrap().with_file_name(file_name(&format!("{DLL_PREFIX}{library}")))
}

fn file_name(stem: &str) -> String {
    format!("{stem}.{DLL_EXTENSION}")
}

/// Copies a built library to `stem` in the project, and gives the copy's path there.
pub fn place(project: &Project, library: &str, stem: &str) -> String {
    let name = file_name(stem);
    project.write(&name, fs::read(built(library)).unwrap());
    name
}
