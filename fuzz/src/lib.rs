//! What the fuzz targets do with their input. Each function takes any bytes, and panics only on a
//! fault of scadkit's: a panic of its own, or a result that breaks one of its promises.

mod customizer;
mod models;
mod readers;
mod surroundings;

#[cfg(test)]
mod tests;

pub use customizer::{presets, table};
pub use models::{check, curves, evaluator, geometry, step, syntax};
pub use readers::{amf, dat, dxf, obj, off, ply, png, stl, svg, three_mf};

/// The entry point of a target. Built without `cargo fuzz`, it runs the files named as arguments.
#[macro_export]
macro_rules! target {
    ($name:ident) => {
        #[cfg(fuzzing)]
        libfuzzer_sys::fuzz_target!(|bytes: &[u8]| $crate::$name(bytes));

        #[cfg(not(fuzzing))]
        fn main() -> std::io::Result<()> {
            for file in std::env::args_os().skip(1) {
                $crate::$name(&std::fs::read(file)?);
            }
            Ok(())
        }
    };
}
