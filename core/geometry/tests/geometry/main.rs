//! Geometry, built from trees and checked against figures worked out by hand.

mod booleans;
mod colors;
mod conversion;
mod effort;
mod extremes;
mod idioms;
mod meshes;
mod objects;
mod planning;
mod properties;
mod provenance;
mod sampling;
mod seeds;
mod tree;
