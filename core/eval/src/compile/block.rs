//! Compiling blocks of statements.

use std::ops::Range;
use std::rc::Rc;

use scadkit_syntax::{Expr, ExprKind, Statement, StatementKind};

use super::Compiler;
use crate::context::Symbol;
use crate::machine::{Assigned, Bindings, Block, Code, Item, Members, Scope, Target};

impl<'a> Compiler<'_, 'a> {
    pub(super) fn block(&mut self, body: &'a Statement) -> Block {
        let mut members = Members::default();
        members.add(self.m, self.inclusion, std::slice::from_ref(body));
        self.scoped(|c| {
            let slots = c.new_slots(members.assignments.len());
            if !members.declares_nothing() {
                c.scope = members.declare(c.m, c.inner_scope(), slots.start);
            }
            let assignments = c.assignments(&members, |order| Target::Slot(slots.start + order));
            Block { slots, assignments, statements: c.instantiations(&members) }
        })
    }

    pub(super) fn inner_scope(&self) -> Scope {
        let mut scope = Scope::new(Some(Rc::clone(&self.scope)), self.scope.unit, self.level);
        scope.item = self.item;
        scope
    }

    pub(super) fn new_slots(&mut self, count: usize) -> Range<usize> {
        let first = self.frame().next_slot;
        (0..count).for_each(|_| _ = self.frame().new_slot());
        first..first + count
    }

    /// Compiles the assignments of the innermost scope.
    pub(super) fn assignments(
        &mut self,
        members: &Members<'a>,
        target: impl Fn(usize) -> Target,
    ) -> Bindings {
        let (outer, mut bindings) = (self.inclusion, Bindings::default());
        for (order, &(symbol, assigned)) in members.assignments.iter().enumerate() {
            let value = match assigned {
                Assigned::Written { inclusion, value, .. } => {
                    self.inclusion = inclusion;
                    self.assigned_value(symbol, value)
                }
                Assigned::Given(literal) => Code::Constant(literal.into()),
            };
            let value = self.tracked_assignment(symbol, value);
            bindings.push(self.special(symbol).map_or(target(order), Target::Special), value);
            self.scope.assigned.set(order + 1);
        }
        self.inclusion = outer;
        bindings
    }

    /// A function value is never replayed, but the results that depend on it need its code.
    fn assigned_value(&mut self, variable: Symbol, value: &'a Expr) -> Code {
        if self.item.is_some()
            || !self.m.is_recording()
            || !matches!(value.kind, ExprKind::Function(_))
        {
            return self.replayable(value.span, |c| c.expression(value));
        }
        self.start_item(Item::FunctionValue(variable));
        let code = self.expression(value);
        self.item = None;
        code
    }

    pub(super) fn instantiations(&mut self, members: &Members<'a>) -> Vec<Code> {
        let outer = self.inclusion;
        let compile = |&(inclusion, statement): &(_, &'a Statement)| {
            self.inclusion = inclusion;
            self.replayable(statement.span, |c| c.statement(statement))
        };
        let statements = members.instantiations.iter().map(compile).collect();
        self.inclusion = outer;
        statements
    }

    /// A parameter that the module's body sets to a literal can have no effect.
    pub(super) fn warn_of_overwritten(&mut self, body: &'a Statement, parameters: &[Symbol]) {
        let StatementKind::Block(statements) = &body.kind else { return };
        for statement in statements {
            if let StatementKind::Assignment { name, value } = &statement.kind
                && parameters.contains(&self.symbol(*name))
                && value.literal().is_some()
            {
                let (site, name) = (self.site(*name), self.text(*name));
                self.m.cx.warn(site, format_args!("the parameter `{name}` is overwritten"));
            }
        }
    }
}
