//! Matching the arguments of a call to parameters, which is done once for each call site.

use std::cell::Cell;
use std::rc::Rc;

use scadkit_model::Diagnostic;
use scadkit_syntax::Argument;
use smallvec::SmallVec;

use super::Compiler;
use crate::budget::work;
use crate::context::{EvalResult, MAX_WARNINGS_PER_SITE, Site, Special, Symbol};
use crate::machine::{Code, Machine};
use crate::value::Value;

/// Each possible last use makes the rest of its function slower to compile.
const MAX_LAST_USES: usize = 12;

/// The compiled arguments of a call.
pub(super) struct Arguments {
    pub values: Box<[Code]>,
    pub names: Box<[Option<Symbol>]>,
    pub site: Site,
    /// The slots of the variables among them, each with whether this is its last use.
    variables: Vec<(usize, Rc<Cell<bool>>)>,
}

/// What an argument is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Parameter(usize),
    /// A `$` variable that is not a parameter.
    Special(Special),
    /// Another name that is not a parameter.
    Undeclared(Symbol),
    Surplus,
}

/// The roles of a call's arguments, and the warnings about them.
pub(super) struct Matching {
    pub roles: Vec<Role>,
    pub warnings: Vec<Diagnostic>,
}

impl Arguments {
    /// Only the first `positional` of the `parameters` can be given without a name.
    pub fn match_to(&self, m: &mut Machine, parameters: &[Symbol], positional: usize) -> Matching {
        let mut matching =
            Matching { roles: Vec::with_capacity(self.names.len()), warnings: Vec::new() };
        work::values(self.names.len().saturating_mul(self.names.len() + parameters.len()));
        let mut unnamed = 0..positional;
        // Of several parameters with one name, the body sees the last.
        let parameter = |name| parameters.iter().rposition(|&it| it == name).map(Role::Parameter);
        for (index, &name) in self.names.iter().enumerate() {
            let Some(name) = name else {
                let is_free = |&at: &usize| !self.names[..index].contains(&Some(parameters[at]));
                let role = unnamed.find(is_free).and_then(|at| parameter(parameters[at]));
                let role = role.unwrap_or(Role::Surplus);
                if role == Role::Surplus && !matching.roles.contains(&role) {
                    let callee = m.cx.map.callee(self.site);
                    let message = format!("`{callee}` is given more arguments than it takes");
                    matching.warnings.push(Diagnostic::warning(message));
                }
                matching.roles.push(role);
                continue;
            };
            let role = parameter(name)
                .or_else(|| m.cx.special(name).map(Role::Special))
                .unwrap_or(Role::Undeclared(name));
            if matching.may_warn() && matching.roles.contains(&role) {
                let message = format!("`{}` is given more than once", m.cx.map.name(name));
                matching.warnings.push(Diagnostic::warning(message));
            }
            matching.roles.push(role);
        }
        matching
    }

    /// Once the values are passed, empties the variables that are not read again. The callee may
    /// then be the only one to hold a list, and can change it in place.
    #[inline(always)]
    pub fn release_variables(&self, m: &mut Machine) {
        for (slot, is_last_use) in &self.variables {
            if is_last_use.get() {
                m.take(*slot);
            }
        }
    }

    /// The values in order, for a built-in that does not look at names.
    pub fn run(&self, m: &mut Machine) -> EvalResult<SmallVec<[Value; 4]>> {
        let mut values = SmallVec::with_capacity(self.values.len());
        for value in &self.values {
            values.push(value.run(m)?);
        }
        Ok(values)
    }
}

impl Matching {
    fn may_warn(&self) -> bool {
        self.warnings.len() < MAX_WARNINGS_PER_SITE
    }

    /// Adds a warning for each name that is not a parameter.
    pub fn warn_of_undeclared(&mut self, m: &Machine, site: Site, parameters: &[Symbol]) {
        for role in &self.roles {
            let &Role::Undeclared(name) = role else { continue };
            let (callee, name) = (m.cx.map.callee(site), m.cx.map.name(name));
            if self.may_warn() && !name.starts_with('$') {
                let known = parameters.iter().map(|&known| m.cx.map.name(known));
                let message = format!("`{callee}` has no parameter `{name}`");
                self.warnings.push(Diagnostic::warning(message).suggest(name, known));
            }
        }
    }

    pub fn warn(&self, m: &mut Machine, site: Site) {
        self.warnings.iter().for_each(|warning| m.cx.report(site, |_| warning.clone()));
    }
}

impl<'a> Compiler<'_, 'a> {
    pub(super) fn arguments(&mut self, arguments: &'a [Argument], site: Site) -> Arguments {
        Arguments {
            values: arguments.iter().map(|argument| self.expression(&argument.value)).collect(),
            names: arguments.iter().map(|it| it.name.map(|name| self.symbol(name))).collect(),
            site,
            variables: Vec::new(),
        }
    }

    /// As [`arguments`](Self::arguments), for a call that does
    /// [`release_variables`](Arguments::release_variables).
    pub(super) fn moved_arguments(&mut self, arguments: &'a [Argument], site: Site) -> Arguments {
        let (mut arguments, frame) = (self.arguments(arguments, site), self.frame());
        for value in &arguments.values {
            if let &Code::Slot(slot) = value
                && frame.last_uses.len() < MAX_LAST_USES
            {
                frame.note_read(slot);
                arguments.variables.extend(frame.claim_last_use(slot).map(|holds| (slot, holds)));
            }
        }
        arguments
    }
}
