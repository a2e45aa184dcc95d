//! The names that a block of statements declares.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{DefinitionId, Item};
use crate::budget::stack;
use crate::context::Symbol;
use crate::load::FileId;

/// It outlives its compiler, because the definitions in it are compiled at their first call.
pub(crate) struct Scope {
    /// `None` for the top level of a file, whose variables are globals.
    pub parent: Option<Rc<Scope>>,
    /// The model, or the used file, that it belongs to.
    pub unit: FileId,
    /// The item that it lies in, if results are being recorded.
    pub item: Option<Item>,
    /// How many module definitions lie around it.
    pub level: u32,
    pub variables: FxHashMap<Symbol, Variable>,
    pub functions: FxHashMap<Symbol, DefinitionId>,
    pub modules: FxHashMap<Symbol, DefinitionId>,
    /// How many of its assignments have been compiled. The others are not in force yet.
    pub assigned: Cell<usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct Variable {
    /// A slot, or the index of a global.
    pub index: usize,
    /// How many assignments come before its own.
    pub order: usize,
}

impl Scope {
    pub fn new(parent: Option<Rc<Scope>>, unit: FileId, level: u32) -> Self {
        Self {
            parent,
            unit,
            item: None,
            level,
            variables: FxHashMap::default(),
            functions: FxHashMap::default(),
            modules: FxHashMap::default(),
            assigned: Cell::new(0),
        }
    }

    /// This scope and those around it, from the inside out.
    pub fn outward(&self) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(self), |scope| scope.parent.as_deref())
    }

    pub fn definitions(&self, namespace: Namespace) -> &FxHashMap<Symbol, DefinitionId> {
        match namespace {
            Namespace::Functions => &self.functions,
            Namespace::Modules => &self.modules,
        }
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        stack::deeper(|| self.parent = None);
    }
}

/// Functions and modules may have the same names.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Namespace {
    Functions,
    Modules,
}
