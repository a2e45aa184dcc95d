//! Name resolution.
//!
//! A variable that has not been assigned yet does not hide one further out, and a variable that
//! holds no function does not hide a function. So a name may have several places to try.

use std::f64::consts::PI;
use std::rc::Rc;

use scadkit_model::{Diagnostic, Span};
use smallvec::SmallVec;

use super::frame::{Frame, LINK, State};
use super::{Compiler, unit};
use crate::context::{Site, Special, Symbol};
use crate::load::FileId;
use crate::machine::{Code, DefinitionId, Machine, Namespace, Scope};
use crate::results::Lookup;
use crate::value::{Closure, Value};

/// Where a variable's value may be, seen from the running frame.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    Slot(usize),
    Captured(usize),
    /// The captured value is an index into the machine's late variables.
    CapturedEarly(usize),
    Outer {
        hops: u32,
        slot: usize,
    },
    Global(usize),
    Special(Special),
    Pi,
}

pub(super) type Places = SmallVec<[Place; 2]>;

impl Place {
    /// The value there, which may be [`Value::UNSET`].
    #[inline(always)]
    pub fn read(self, m: &mut Machine) -> Value {
        let value = match self {
            Place::Slot(slot) => return m.slot(slot).clone(),
            Place::Captured(index) => return captured(m, index).clone(),
            Place::Special(special) => return m.cx.specials.read(special),
            Place::Pi => return PI.into(),
            Place::CapturedEarly(index) => {
                m.late[captured(m, index).as_number().unwrap_or_default() as usize].clone()
            }
            Place::Outer { hops, slot } => m.slot_in(m.outer_frame(hops), slot).clone(),
            Place::Global(index) => m.globals[index].clone(),
        };
        m.memo.impurities += u64::from(value.is(Value::UNSET));
        value
    }
}

#[inline(always)]
fn captured<'m>(m: &'m Machine, index: usize) -> &'m Value {
    m.slot(LINK).get::<Closure>().expect("only a closure's code has captures").captured(index)
}

/// A user's function or module, seen from a call.
#[derive(Clone, Copy)]
pub(super) struct Callee {
    pub definition: DefinitionId,
    pub home: Home,
}

/// Where a function or module is defined.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Home {
    /// At the top level of the caller's own file.
    TopLevel,
    /// In the frame that lies this many hops outside the caller's.
    Frame(u32),
    Used(FileId),
}

/// A variable that was not found, and what a hint needs.
struct Missing {
    symbol: Symbol,
    site: Site,
    scope: Rc<Scope>,
    similar_local: Option<Symbol>,
}

impl Missing {
    #[cold]
    fn warn(&self, m: &mut Machine) -> Value {
        m.cx.report(self.site, |cx| {
            let name = cx.map.name(self.symbol);
            let warning = Diagnostic::warning(format!("unknown variable `{name}`"));
            if self.scope.outward().any(|scope| scope.variables.contains_key(&self.symbol)) {
                return warning.note(
                    "it is not assigned yet: a variable gets its last value at the place of its \
                     first assignment",
                );
            }
            let known = self.scope.outward().flat_map(|scope| scope.variables.keys());
            let known = known.chain(&self.similar_local).map(|&known| cx.map.name(known));
            warning.suggest(name, known.chain(cx.specials.names()).chain(["PI"]))
        });
        Value::UNDEF
    }
}

impl Compiler<'_, '_> {
    pub(super) fn variable(&mut self, span: Span) -> Code {
        let symbol = self.symbol(span);
        self.read(symbol, Some(span))
    }

    /// Reads a variable, with a warning at `span` if it has no value.
    pub(super) fn read(&mut self, symbol: Symbol, span: Option<Span>) -> Code {
        let (places, _) = self.look_up(symbol, None);
        match places.first() {
            Some(&Place::Slot(slot)) => return Code::Slot(slot),
            Some(&Place::Captured(index)) => {
                return Code::new(move |m| Ok(captured(m, index).clone()));
            }
            Some(Place::Pi) => return Code::Constant(PI.into()),
            Some(&Place::Global(index)) if self.has_constant_globals() => {
                if let Some(value) = self.m.globals[index].assigned() {
                    return Code::Constant(value.clone());
                }
            }
            _ => {}
        }
        let missing = span.map(|span| Missing {
            symbol,
            site: self.site(span),
            scope: Rc::clone(&self.scope),
            similar_local: if places.is_empty() { self.similar_local(symbol) } else { None },
        });
        Code::new(move |m| {
            for place in &places {
                let value = place.read(m);
                if !value.is(Value::UNSET) {
                    return Ok(value);
                }
            }
            Ok(missing.as_ref().map_or(Value::UNDEF, |missing| missing.warn(m)))
        })
    }

    /// The model's variables never change. Those of a used file may.
    fn has_constant_globals(&self) -> bool {
        self.scope.unit == FileId::MODEL || self.m.program.units[self.scope.unit].is_constant
    }

    fn similar_local(&mut self, symbol: Symbol) -> Option<Symbol> {
        let map = &self.m.cx.map;
        let locals = self.frames.iter().flat_map(|frame| &frame.locals);
        let names = locals.map(|local| map.name(local.symbol));
        let closest = scadkit_model::closest_name(map.name(symbol), names)?;
        Some(self.m.cx.map.symbol(closest))
    }

    /// The places of the variables of this name, from the inside out, and the function or module
    /// of this name in `namespace`. Variables outside that definition are left out.
    pub(super) fn look_up(
        &mut self,
        symbol: Symbol,
        namespace: Option<Namespace>,
    ) -> (Places, Option<Callee>) {
        let mut places = Places::new();
        let wants_variables = namespace != Some(Namespace::Modules);
        if let Some(special) = self.special(symbol).filter(|_| wants_variables) {
            unit::note_read(self.m, symbol);
            return (Places::from_elem(Place::Special(special), 1), None);
        }
        if wants_variables && self.find_locals(symbol, namespace.is_none(), &mut places) {
            return (places, None);
        }
        let innermost = Rc::clone(&self.scope);
        for scope in innermost.outward() {
            if let (Some(item), None) = (self.item, &scope.parent) {
                let lookup = match namespace {
                    None => Lookup::Variable,
                    Some(Namespace::Functions) => Lookup::Function,
                    Some(Namespace::Modules) => Lookup::Module,
                };
                self.m.note_reference(item, lookup, symbol);
            }
            if let Some(&definition) = namespace.and_then(|it| scope.definitions(it).get(&symbol)) {
                let home =
                    scope.parent.as_ref().map_or(Home::TopLevel, |_| Home::Frame(self.hops(scope)));
                return (places, Some(Callee { definition, home }));
            }
            let Some(variable) = scope.variables.get(&symbol).filter(|_| wants_variables) else {
                continue;
            };
            let hops = self.hops(scope);
            if scope.parent.is_none() {
                unit::note_read(self.m, symbol);
                places.push(Place::Global(variable.index));
            } else if hops > 0 {
                places.push(Place::Outer { hops, slot: variable.index });
            } else if variable.order < scope.assigned.get() {
                places.push(Place::Slot(variable.index));
                if namespace.is_none() {
                    return (places, None);
                }
            }
        }
        if namespace.is_none() && self.m.cx.map.name(symbol) == "PI" {
            places.push(Place::Pi);
        }
        (places, namespace.and_then(|it| unit::find_used(self.m, innermost.unit, symbol, it)))
    }

    /// How many links lead from the running frame to that of `scope`.
    fn hops(&self, scope: &Scope) -> u32 {
        u32::from(!self.runs_statements()) + self.level - scope.level
    }

    pub(super) fn runs_statements(&self) -> bool {
        self.frames.last().is_some_and(|frame| frame.runs_statements())
    }

    /// Adds the places of the locals of this name. If `stop_at_assigned` is set, it stops at the
    /// first that is sure to have a value, and returns whether there is one.
    fn find_locals(&mut self, symbol: Symbol, stop_at_assigned: bool, places: &mut Places) -> bool {
        let innermost = self.frames.len() - 1;
        for owner in (0..=innermost).rev() {
            let mut end = self.frames[owner].locals.len();
            while let Some(index) =
                self.frames[owner].locals[..end].iter().rposition(|local| local.symbol == symbol)
            {
                end = index;
                let Some(place) = self.reach(owner, index) else { continue };
                // Each function literal on the way may have one more capture.
                self.m.cx.hold((1 + innermost - owner) * size_of::<Place>());
                places.push(place);
                if stop_at_assigned && !matches!(place, Place::CapturedEarly(_)) {
                    return true;
                }
            }
        }
        false
    }

    /// The place of a local of the frame `owner`, captured through the function literals between.
    fn reach(&mut self, owner: usize, index: usize) -> Option<Place> {
        let (outer, literals) = self.frames.split_at_mut(owner + 1);
        let local = &mut outer[owner].locals[index];
        let slot = local.slot;
        if local.state == State::Assigned {
            outer[owner].note_read(slot);
            return Some(capture(Place::Slot(slot), literals));
        }
        if literals.first()?.own_slot == Some(slot) {
            return Some(capture(Place::Slot(LINK), &mut literals[1..]));
        }
        local.state = State::CapturedEarly;
        match capture(Place::Slot(slot), literals) {
            Place::Captured(index) => Some(Place::CapturedEarly(index)),
            _ => None,
        }
    }
}

fn capture(place: Place, literals: &mut [Frame]) -> Place {
    literals.iter_mut().fold(place, |source, literal| {
        let known = literal.captures.iter().position(|&captured| captured == source);
        Place::Captured(known.unwrap_or_else(|| {
            literal.captures.push(source);
            literal.captures.len() - 1
        }))
    })
}
