//! The tables that compiled code refers to by number: names, places, definitions and routines.
//!
//! Numbers keep the code free of lifetimes, and recursive functions free of reference cycles.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use scadkit_model::{Location, Span};
use scadkit_syntax::{self as syntax, Callable, Expr, File, Statement};

use crate::compile::unit::{Reads, Unit};
use crate::compile::{Code, Scope};
use crate::load::{FileId, Sources};
use crate::machine::Ledger;

/// An interned name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

/// A place in the source that a diagnostic may point to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Site(u32);

/// A file as it was reached through a chain of includes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Inclusion(u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct DefinitionId(u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct RoutineId(u32);

/// A named function or module, which is compiled at its first call.
pub(crate) struct Definition<'a> {
    pub syntax: DefinitionSyntax<'a>,
    pub inclusion: Inclusion,
    pub scope: Rc<Scope>,
    /// A named argument that is no parameter still becomes a variable of the body, so the body is
    /// compiled once for each set of such names.
    pub compiled: Vec<(Vec<Symbol>, RoutineId)>,
}

#[derive(Clone, Copy)]
pub(crate) enum DefinitionSyntax<'a> {
    Function(&'a syntax::Definition<Expr>),
    Module(&'a syntax::Definition<Statement>),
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
    pub ledger: Ledger,
}

impl Routine {
    /// Whether its frame is tied to another, as that of all but a top-level function is.
    pub fn has_link(&self) -> bool {
        self.first_parameter > 0
    }
}

pub(crate) struct Program<'a> {
    pub sources: &'a Sources,
    pub units: FxHashMap<FileId, Unit<'a>>,
    pub reads: Reads,
    symbols: FxHashMap<&'a str, Symbol>,
    names: Vec<&'a str>,
    sites: Vec<(FileId, Span)>,
    inclusions: Vec<(FileId, Option<Inclusion>)>,
    definitions: Vec<Definition<'a>>,
    routines: Vec<Rc<Routine>>,
    /// The source of each routine that is a function literal, for printing it.
    literals: FxHashMap<u32, (&'a File, &'a Callable<Expr>)>,
}

fn push<T>(table: &mut Vec<T>, entry: T) -> u32 {
    table.push(entry);
    u32::try_from(table.len() - 1).expect("the memory ends before the numbers do")
}

impl<'a> Program<'a> {
    pub fn new(sources: &'a Sources) -> Self {
        Self {
            sources,
            units: FxHashMap::default(),
            reads: Reads::default(),
            symbols: FxHashMap::default(),
            names: Vec::new(),
            sites: Vec::new(),
            inclusions: Vec::new(),
            definitions: Vec::new(),
            routines: Vec::new(),
            literals: FxHashMap::default(),
        }
    }

    pub fn symbol(&mut self, name: &'a str) -> Symbol {
        *self.symbols.entry(name).or_insert_with(|| Symbol(push(&mut self.names, name)))
    }

    pub fn name(&self, symbol: Symbol) -> &'a str {
        self.names[symbol.0 as usize]
    }

    pub fn site(&mut self, file: FileId, span: Span) -> Site {
        Site(push(&mut self.sites, (file, span)))
    }

    pub fn location(&self, site: Site) -> Location {
        let (file, span) = self.sites[site.0 as usize];
        Location::new(&self.sources[file].syntax.source, span)
    }

    pub fn text(&self, site: Site) -> &'a str {
        let (file, span) = self.sites[site.0 as usize];
        self.sources[file].syntax.text(span)
    }

    /// What the call at `site` calls.
    pub fn callee(&self, site: Site) -> &'a str {
        let name = self.text(site).split('(').next().unwrap_or_default().trim_end();
        if name.is_empty() { "function" } else { name }
    }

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

    pub fn definition(&mut self, id: DefinitionId) -> &mut Definition<'a> {
        &mut self.definitions[id.0 as usize]
    }

    pub fn add_routine(&mut self, routine: Routine) -> RoutineId {
        RoutineId(push(&mut self.routines, Rc::new(routine)))
    }

    #[inline(always)]
    pub fn routine(&self, id: RoutineId) -> &Rc<Routine> {
        &self.routines[id.0 as usize]
    }

    /// The slot of the routine's parameter `this`, if it has one.
    pub fn receiver_slot(&self, id: RoutineId) -> Option<usize> {
        let routine = self.routine(id);
        let index = routine.parameters.iter().position(|&name| self.name(name) == "this")?;
        Some(routine.first_parameter + index)
    }

    pub fn note_literal(&mut self, id: RoutineId, file: &'a File, syntax: &'a Callable<Expr>) {
        self.literals.insert(id.0, (file, syntax));
    }

    pub fn literal(&self, id: RoutineId) -> (&'a File, &'a Callable<Expr>) {
        self.literals[&id.0]
    }
}
