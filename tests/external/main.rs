//! Our output in programs that we did not write. `.ci/run` installs them and runs this.

#[path = "../harness/mod.rs"]
mod harness;

mod depfiles;
mod drawings;
mod engines;
mod libraries;
mod meshes;
mod openscad;
mod release;
mod step;
mod system;
