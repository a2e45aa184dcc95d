//! Height maps, as PNG pictures and tables of numbers, for scadkit.
