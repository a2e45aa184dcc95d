//! Interned names and source locations, which compiled code refers to by number.

use rustc_hash::{FxBuildHasher, FxHashMap};
use scadkit_model::{Location, Span};
use scadkit_syntax::{Callable, Expr, File};

use crate::load::{FileId, Sources};
use crate::value::RoutineId;

const MAX_RESERVED_NAMES: usize = 1 << 13;

/// An interned name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

/// A place in the source that a diagnostic may point to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Site(u32);

pub(crate) struct SourceMap<'a> {
    pub sources: &'a Sources,
    symbols: FxHashMap<&'a str, Symbol>,
    names: Vec<&'a str>,
    sites: Vec<(FileId, Span)>,
    /// The source of each routine that is a function literal, for printing it.
    literals: FxHashMap<RoutineId, (&'a File, &'a Callable<Expr>)>,
}

/// Appends to a table, and returns the index.
pub(crate) fn push<T>(table: &mut Vec<T>, entry: T) -> u32 {
    table.push(entry);
    u32::try_from(table.len() - 1).expect("the memory ends before the numbers do")
}

impl<'a> SourceMap<'a> {
    pub fn new(sources: &'a Sources) -> Self {
        // Most statements of a library define a name, and its code has about as many again.
        let names = 2 * sources.files().map(|file| file.statements.len()).sum::<usize>();
        let names = names.min(MAX_RESERVED_NAMES);
        Self {
            sources,
            symbols: FxHashMap::with_capacity_and_hasher(names, FxBuildHasher),
            names: Vec::with_capacity(names),
            sites: Vec::new(),
            literals: FxHashMap::default(),
        }
    }

    pub fn symbol(&mut self, name: &'a str) -> Symbol {
        *self.symbols.entry(name).or_insert_with(|| Symbol(push(&mut self.names, name)))
    }

    /// The symbol of `name`, if any code so far has it.
    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.symbols.get(name).copied()
    }

    pub fn name(&self, symbol: Symbol) -> &'a str {
        self.names[symbol.0 as usize]
    }

    pub fn site(&mut self, file: FileId, span: Span) -> Site {
        Site(push(&mut self.sites, (file, span)))
    }

    pub fn span(&self, site: Site) -> (FileId, Span) {
        self.sites[site.0 as usize]
    }

    pub fn location(&self, site: Site) -> Location {
        let (file, span) = self.span(site);
        Location::new(&self.sources[file].syntax.source, span)
    }

    pub fn text(&self, site: Site) -> &'a str {
        let (file, span) = self.span(site);
        self.sources[file].syntax.text(span)
    }

    /// What the call at `site` calls.
    pub fn callee(&self, site: Site) -> &'a str {
        let name = self.text(site).split('(').next().unwrap_or_default().trim_end();
        if name.is_empty() { "function" } else { name }
    }

    pub fn add_literal(&mut self, id: RoutineId, file: &'a File, syntax: &'a Callable<Expr>) {
        self.literals.insert(id, (file, syntax));
    }

    pub fn literal(&self, id: RoutineId) -> (&'a File, &'a Callable<Expr>) {
        self.literals[&id]
    }
}
