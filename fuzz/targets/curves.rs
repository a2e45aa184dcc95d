//! Fuzzes [`scadkit_fuzz::curves`].
#![cfg_attr(fuzzing, no_main)]

scadkit_fuzz::target!(curves);
