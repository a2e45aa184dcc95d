//! The binary, run as a user runs it.

#[path = "../harness/mod.rs"]
mod harness;

mod batches;
mod bundle;
mod convert;
mod curves;
mod customize;
mod diagnostics;
mod docs;
mod drop_in;
mod edits;
mod embedding;
mod examples;
mod faults;
mod features;
mod form;
mod front_ends;
mod hostile_files;
mod inspect;
mod library;
mod limits;
mod paths;
mod pins;
mod plates;
mod plugins;
mod presets;
mod projects;
mod promises;
mod publish;
mod root;
mod round_trips;
mod step;
mod tutorial;
mod windows;
