//! The tables that compiled code refers to by number: files, definitions and routines.
//!
//! Numbers keep the code free of lifetimes, and recursive functions free of reference cycles.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use scadkit_syntax::{self as syntax, Expr, Statement};

use super::unit::Units;
use super::{Code, MemoStats, Scope};
use crate::context::{Symbol, push};
use crate::load::FileId;
use crate::value::RoutineId;

/// A file as it was reached through a chain of includes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Inclusion(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct DefinitionId(u32);

/// A named function or module, which is compiled at its first call.
pub(crate) struct Definition<'a> {
    pub syntax: DefinitionSyntax<'a>,
    pub inclusion: Inclusion,
    pub scope: Rc<Scope>,
    /// A named argument that is not a parameter still becomes a variable of the body, so the body
    /// is compiled once for each set of such names.
    pub compiled: Vec<(Vec<Symbol>, RoutineId)>,
}

#[derive(Clone, Copy)]
pub(crate) enum DefinitionSyntax<'a> {
    Function(&'a syntax::Definition<Expr>),
    Module(&'a syntax::Definition<Statement>),
}

#[derive(Clone, Copy)]
pub(crate) struct BranchId(u32);

/// One side of a condition, which is compiled when it is first taken.
#[derive(Clone, Copy)]
pub(crate) enum Branch<'a> {
    /// The result of a function.
    Result(&'a Expr),
    Block(&'a Statement),
}

/// The compiled form of a function, function literal or module.
pub(crate) struct Routine {
    pub parameters: Box<[Symbol]>,
    /// The slot of the first parameter. The others follow it.
    pub first_parameter: usize,
    /// For each parameter, its value when no argument is given.
    pub defaults: Box<[Code]>,
    pub frame_size: usize,
    pub body: Code,
    /// The slot of its parameter `this`, if it has one.
    pub receiver_slot: Option<usize>,
    pub memo_stats: MemoStats,
    /// What it was compiled from, if that stands at the top level of a file.
    pub definition: Option<DefinitionId>,
}

impl Routine {
    /// Whether its frame is tied to another, as that of all but a top-level function is.
    pub fn has_link(&self) -> bool {
        self.first_parameter > 0
    }
}

#[derive(Default)]
pub(crate) struct Program<'a> {
    pub units: Units<'a>,
    /// The names of the top-level and `$` variables that compiled code reads.
    pub reads: FxHashSet<Symbol>,
    inclusions: Vec<(FileId, Option<Inclusion>)>,
    definitions: Vec<Definition<'a>>,
    branches: Vec<Branch<'a>>,
    routines: Vec<Rc<Routine>>,
}

impl<'a> Program<'a> {
    pub fn include(&mut self, file: FileId, from: Option<Inclusion>) -> Inclusion {
        Inclusion(push(&mut self.inclusions, (file, from)))
    }

    pub fn file(&self, inclusion: Inclusion) -> FileId {
        self.inclusions[inclusion.0 as usize].0
    }

    /// Whether it is a model, a used file or an override, and not something that they include.
    pub fn is_outermost(&self, inclusion: Inclusion) -> bool {
        self.inclusions[inclusion.0 as usize].1.is_none()
    }

    /// Whether `file` is on the chain of includes that ends in `inclusion`.
    pub fn is_open(&self, file: FileId, inclusion: Inclusion) -> bool {
        let outer = |inner: &Inclusion| self.inclusions[inner.0 as usize].1;
        std::iter::successors(Some(inclusion), outer).any(|open| self.file(open) == file)
    }

    /// The numbers that the next calls of [`define`](Self::define) will give.
    pub fn upcoming_definitions(&self) -> impl Iterator<Item = DefinitionId> + use<> {
        (self.definitions.len() as u32..).map(DefinitionId)
    }

    pub fn define(&mut self, definition: Definition<'a>) {
        push(&mut self.definitions, definition);
    }

    pub fn defined(&self, id: DefinitionId) -> &Definition<'a> {
        &self.definitions[id.0 as usize]
    }

    pub fn definition(&mut self, id: DefinitionId) -> &mut Definition<'a> {
        &mut self.definitions[id.0 as usize]
    }

    pub fn add_branch(&mut self, branch: Branch<'a>) -> BranchId {
        BranchId(push(&mut self.branches, branch))
    }

    pub fn branch(&self, id: BranchId) -> Branch<'a> {
        self.branches[id.0 as usize]
    }

    pub fn add_routine(&mut self, routine: Routine) -> RoutineId {
        RoutineId(push(&mut self.routines, Rc::new(routine)))
    }

    #[inline(always)]
    pub fn routine(&self, id: RoutineId) -> &Rc<Routine> {
        &self.routines[id.0 as usize]
    }
}
