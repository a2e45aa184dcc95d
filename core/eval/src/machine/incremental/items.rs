//! Which code and which top-level variables a result depends on.
//!
//! The compiler notes each name that an item looks up at the top level of its file. A result
//! depends on its own item and, through those names, on each item that has been compiled: that
//! includes all that ran, and costs nothing while it runs.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use scadkit_model::{Location, Span};
use scadkit_syntax::{Expr, ExprKind};

use crate::context::{Context, Symbol};
use crate::load::FileId;
use crate::machine::program::Program;
use crate::machine::{Assigned, DefinitionId, DefinitionSyntax, Namespace};
use crate::results::{CodeName, Digest, Fingerprint, Lookup, Reference};
use crate::value::{Closure, Encoder, Value};

/// Code that reads a top-level variable of more bytes than this is always run.
const MAX_GLOBAL_COST: usize = 64 << 20;

/// A piece of code that changes or stays the same as a whole.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Item {
    /// A function or module at the top level of a file, with all that it defines.
    Definition(DefinitionId),
    /// All top-level assignments of a used file.
    Assignments(FileId),
    /// A statement, or the value of an assignment, at the top level of the model.
    TopLevel(FileId, Span),
    /// A function literal that is assigned to this variable at the top level of the model.
    FunctionValue(Symbol),
}

/// What is needed of the machine.
#[derive(Clone, Copy)]
pub(super) struct View<'m, 'a> {
    pub cx: &'m Context<'a>,
    pub program: &'m Program<'a>,
    pub globals: &'m [Value],
}

/// An item that stands elsewhere now: its old location and its new one.
pub(super) type Move = (Location, Location);

/// The items that this run has compiled, or whose results it has replayed.
pub(super) struct Items {
    states: FxHashMap<Item, State>,
    units: FxHashMap<FileId, Digest>,
    globals: FxHashMap<usize, Option<Digest>>,
    /// For fingerprints of earlier runs, by address, the item that still matches. Each is kept
    /// alive, so that its address stays its own.
    checked: FxHashMap<usize, (Arc<Fingerprint>, Option<Item>)>,
}

struct State {
    unit: FileId,
    spans: Vec<(FileId, Span)>,
    /// `None` if it has an `include`, and so more code than its text.
    text: Option<Digest>,
    noted: FxHashSet<(Lookup, Symbol)>,
    references: BTreeSet<Reference>,
    fingerprint: Option<(Arc<Fingerprint>, Vec<Item>)>,
    /// The code of its last result, which the next is likely to share.
    last_code: Arc<[Arc<Fingerprint>]>,
}

/// What the references of an item resolve to.
struct Resolution {
    digest: Digest,
    callees: Vec<Item>,
    /// Whether it holds for the rest of the run, because all variables in it are assigned.
    is_final: bool,
}

impl Items {
    pub fn new(view: View) -> Self {
        let sources = view.cx.map.sources;
        let files = view.program.units.iter().map(|unit| unit.scope.unit);
        let digest =
            |file| Digest::of((file != FileId::MODEL).then(|| sources[file].syntax.source.path()));
        Self {
            states: FxHashMap::default(),
            units: files.map(|file| (file, digest(file))).collect(),
            globals: FxHashMap::default(),
            checked: FxHashMap::default(),
        }
    }

    /// Notes that `item` is being compiled.
    pub fn reach(&mut self, view: View, item: Item) {
        self.state(view, item);
    }

    pub fn note(&mut self, view: View, item: Item, lookup: Lookup, symbol: Symbol) {
        let state = self.state(view, item);
        if state.noted.insert((lookup, symbol)) {
            state.add((lookup, view.cx.map.name(symbol).into()));
        }
    }

    /// The model or used file that `item` belongs to, and a digest of both.
    pub fn identify(&mut self, view: View, item: Item) -> Option<(FileId, Digest)> {
        let &mut State { unit, text, .. } = self.state(view, item);
        Some((unit, Digest::of((self.units[&unit], text?))))
    }

    /// The fingerprints of all that may have run under `root`, unless some of it cannot be
    /// replayed.
    pub fn code_under(&mut self, view: View, root: Item) -> Option<Arc<[Arc<Fingerprint>]>> {
        let (mut pending, mut seen) = (vec![root], FxHashSet::from_iter([root]));
        let mut code = Vec::new();
        while let Some(item) = pending.pop() {
            let spans = &self.state(view, item).spans;
            if spans.iter().any(|&(file, span)| view.cx.has_volatile_site(file, span)) {
                return None;
            }
            let (fingerprint, callees) = self.fingerprint(view, item)?;
            code.push(fingerprint);
            let has_run = |callee: &Item| self.states.contains_key(callee);
            pending.extend(callees.into_iter().filter(has_run).filter(|&it| seen.insert(it)));
        }
        let last = &mut self.state(view, root).last_code;
        if !last.iter().map(Arc::as_ptr).eq(code.iter().map(Arc::as_ptr)) {
            *last = code.into();
        }
        Some(Arc::clone(last))
    }

    /// How the `code` of an earlier result of `root` has moved, if it is otherwise unchanged.
    pub fn check(
        &mut self,
        view: View,
        root: Item,
        code: &[Arc<Fingerprint>],
    ) -> Option<Vec<Move>> {
        let mut moves = Vec::new();
        for old in code {
            let item = match self.checked.get(&Arc::as_ptr(old).addr()) {
                Some(&(_, item)) => item?,
                None => self.find_unchanged(view, root, old)?,
            };
            if let Some(from) = &old.location
                && let [(file, span)] = self.states[&item].spans[..]
                && let source = &view.cx.map.sources[file].syntax.source
                && !(Arc::ptr_eq(&from.source, source) && from.span == span)
            {
                moves.push((from.clone(), Location::new(source, span)));
            }
        }
        Some(moves)
    }

    fn find_unchanged(&mut self, view: View, root: Item, old: &Arc<Fingerprint>) -> Option<Item> {
        let unit = |digest| self.units.iter().find(|&(_, it)| it == digest).map(|(&file, _)| file);
        let item = match &old.name {
            CodeName::TopLevel => root,
            CodeName::FunctionValue(name) => view.function_value(view.cx.map.find(name)?)?,
            CodeName::Assignments(file) => Item::Assignments(unit(file)?),
            CodeName::Definition(file, (lookup, name)) => {
                let symbol = view.cx.map.find(name)?;
                Item::Definition(view.definition(unit(file)?, *lookup, symbol)?)
            }
        };
        let now = self.resolve(view, item, old.references.iter())?;
        let unchanged = (now.digest == old.digest).then_some(item);
        if unchanged.is_some() {
            // It may be skipped and never compiled, but its callers depend on the same names.
            let state = self.state(view, item);
            old.references.iter().for_each(|reference| state.add(reference.clone()));
        }
        if now.is_final && !matches!(item, Item::TopLevel(..)) {
            self.checked.insert(Arc::as_ptr(old).addr(), (Arc::clone(old), unchanged));
        }
        unchanged
    }

    fn fingerprint(&mut self, view: View, item: Item) -> Option<(Arc<Fingerprint>, Vec<Item>)> {
        let state = self.state(view, item);
        if let Some(known) = &state.fingerprint {
            return Some(known.clone());
        }
        let references: Box<[Reference]> = state.references.iter().cloned().collect();
        let (unit, first_span) = (state.unit, state.spans.first().copied());
        let Resolution { digest, callees, is_final } =
            self.resolve(view, item, references.iter())?;
        let (sources, unit) = (view.cx.map.sources, self.units[&unit]);
        let location = first_span.map(|(file, at)| Location::new(&sources[file].syntax.source, at));
        let (name, location) = match item {
            Item::TopLevel(..) => (CodeName::TopLevel, location),
            Item::FunctionValue(name) => {
                (CodeName::FunctionValue(view.cx.map.name(name).into()), None)
            }
            Item::Assignments(_) => (CodeName::Assignments(unit), None),
            Item::Definition(id) => {
                let definition = view.program.defined(id);
                let (lookup, name, location) = match definition.syntax {
                    DefinitionSyntax::Function(it) => (Lookup::Function, it.name, None),
                    DefinitionSyntax::Module(it) => (Lookup::Module, it.name, location),
                };
                let name = sources[view.program.file(definition.inclusion)].syntax.text(name);
                (CodeName::Definition(unit, (lookup, name.into())), location)
            }
        };
        let made = (Arc::new(Fingerprint { name, location, references, digest }), callees);
        self.state(view, item).fingerprint = is_final.then(|| made.clone());
        Some(made)
    }

    /// Looks each name up as the compiler does. Fails if one is a value that has no digest.
    fn resolve<'r>(
        &mut self,
        view: View,
        item: Item,
        references: impl Iterator<Item = &'r Reference>,
    ) -> Option<Resolution> {
        let &mut State { unit: file, text, .. } = self.state(view, item);
        let (unit, is_model) = (&view.program.units[file], file == FileId::MODEL);
        let mut callees = Vec::from_iter((!is_model).then_some(Item::Assignments(file)));
        let (mut meanings, mut is_final) = (Vec::new(), true);
        for (lookup, name) in references {
            let symbol = view.cx.map.find(name);
            let mut files = std::iter::once(&file).chain(unit.uses.iter());
            let defined = files.find_map(|&it| Some((it, view.definition(it, *lookup, symbol?)?)));
            callees.extend(defined.map(|(_, id)| Item::Definition(id)));
            let is_hidden = *lookup == Lookup::Module || defined.is_some_and(|(it, _)| it == file);
            let variable =
                symbol.filter(|_| !is_hidden).and_then(|it| unit.scope.variables.get(&it));
            let value = match variable.map(|variable| variable.index) {
                // The variables of a used file follow from its assignments.
                Some(index) if is_model => {
                    let value = &view.globals[index];
                    is_final &= value.assigned().is_some();
                    let function =
                        value.get::<Closure>().and_then(|_| view.function_value(symbol?));
                    callees.extend(function);
                    Some(match lookup {
                        _ if function.is_some() => Digest::of("function"),
                        Lookup::Variable => self.global(index, value)?,
                        _ => value.get::<Closure>().is_none().then(Digest::default)?,
                    })
                }
                other => other.map(|_| Digest::default()),
            };
            meanings.push((defined.map(|(it, _)| self.units[&it]), value));
        }
        Some(Resolution { digest: Digest::of((text?, meanings)), callees, is_final })
    }

    fn global(&mut self, index: usize, value: &Value) -> Option<Digest> {
        let digest = || Encoder::new(MAX_GLOBAL_COST).encode([value]).map(Digest::of_bytes);
        match value.assigned() {
            Some(_) => *self.globals.entry(index).or_insert_with(digest),
            None => digest(),
        }
    }

    fn state(&mut self, view: View, item: Item) -> &mut State {
        self.states.entry(item).or_insert_with(|| State::of(view, item))
    }
}

impl State {
    fn of(view @ View { cx, program, .. }: View, item: Item) -> Self {
        let (unit, spans) = match item {
            Item::TopLevel(file, span) => (FileId::MODEL, vec![(file, span)]),
            Item::FunctionValue(name) => {
                (FileId::MODEL, Vec::from_iter(view.function_literal(name)))
            }
            Item::Definition(id) => {
                let definition = program.defined(id);
                let span = match definition.syntax {
                    DefinitionSyntax::Function(it) => it.span,
                    DefinitionSyntax::Module(it) => it.span,
                };
                (definition.scope.unit, vec![(program.file(definition.inclusion), span)])
            }
            Item::Assignments(file) => {
                let span = |&(_, assigned): &(Symbol, Assigned)| match assigned {
                    Assigned::Written { inclusion, name, value } => {
                        Some([name, value.span].map(|span| (program.file(inclusion), span)))
                    }
                    Assigned::Given(_) => None,
                };
                let assignments = &program.units[file].members.assignments;
                (file, assignments.iter().filter_map(span).flatten().collect())
            }
        };
        let texts = spans.iter().map(|&(file, span)| cx.map.sources.self_contained(file, span));
        Self {
            unit,
            text: texts.collect::<Option<Vec<_>>>().map(Digest::of),
            spans,
            noted: FxHashSet::default(),
            references: BTreeSet::new(),
            fingerprint: None,
            last_code: Arc::default(),
        }
    }

    fn add(&mut self, reference: Reference) {
        if self.references.insert(reference) {
            self.fingerprint = None;
        }
    }
}

impl View<'_, '_> {
    fn function_value(self, variable: Symbol) -> Option<Item> {
        self.function_literal(variable).map(|_| Item::FunctionValue(variable))
    }

    /// Where the value of a variable of the model stands, if that is a function literal.
    fn function_literal(self, variable: Symbol) -> Option<(FileId, Span)> {
        let model = &self.program.units[FileId::MODEL];
        match model.members.assignments[model.scope.variables.get(&variable)?.order].1 {
            Assigned::Written {
                inclusion,
                value: Expr { kind: ExprKind::Function(_), span },
                ..
            } => Some((self.program.file(inclusion), *span)),
            _ => None,
        }
    }

    fn definition(self, unit: FileId, lookup: Lookup, name: Symbol) -> Option<DefinitionId> {
        let namespace = match lookup {
            Lookup::Variable => return None,
            Lookup::Function => Namespace::Functions,
            Lookup::Module => Namespace::Modules,
        };
        self.program.units[unit].scope.definitions(namespace).get(&name).copied()
    }
}
