//! Fuzzes [`scadkit_fuzz::check`].
#![cfg_attr(fuzzing, no_main)]

scadkit_fuzz::target!(check);
