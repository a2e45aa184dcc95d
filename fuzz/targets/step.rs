//! Fuzzes [`scadkit_fuzz::step`].
#![cfg_attr(fuzzing, no_main)]

scadkit_fuzz::target!(step);
