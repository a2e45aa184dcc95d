//! Which statements let the taint of their arguments reach the node tree.

use scadkit_model::Diagnostic;
use scadkit_model::node::{Node, Op};
use scadkit_syntax::{Modifiers, ModuleCall, Statement, StatementKind};

use super::{Usage, observing};
use crate::budget::stack;
use crate::builtins::{self, Control, Module};
use crate::compile::Compiler;
use crate::machine::{Code, Namespace};

/// When what a statement looks at affects the part.
#[derive(Clone, Copy, PartialEq)]
enum Effect {
    /// It looks at nothing.
    Passes,
    Never,
    /// Moving, colouring or extruding nothing gives nothing.
    WithShapes,
    Always,
}

impl<'a> Compiler<'_, 'a> {
    pub(in crate::compile) fn tracked_statement(&mut self, statement: &'a Statement) -> Code {
        let body = match &statement.kind {
            StatementKind::Call(call) => self.builtin_called_by(call),
            _ => None,
        };
        let effect = self.mark_arguments(statement, body);
        let is_union = matches!(body, None | Some(Module::Control(Control::For | Control::Let)));
        let outer = std::mem::replace(&mut self.marks.counts_empty_children, !is_union);
        let code = self.ordinary_statement(statement);
        self.marks.counts_empty_children = outer;
        if effect == Effect::Passes {
            return code;
        }
        let site = self.site(statement.span);
        Code::statement(move |m| {
            let first = m.tree.nodes.len();
            let (_, taint) = observing(m, &code)?;
            let tracker = &mut m.cx.taint;
            if effect == Effect::Never {
                tracker.random |= taint;
                return Ok(());
            } else if tracker.active.contains(taint)
                || effect == Effect::WithShapes && !has_shapes(&m.tree.nodes[first..])
            {
                return Ok(());
            }
            tracker.active |= taint;
            match tracker.active.contains(tracker.all) {
                true => Err(m.cx.fail(site, Diagnostic::error("nothing is left to track"))),
                false => Ok(()),
            }
        })
    }

    fn mark_arguments(&mut self, statement: &'a Statement, body: Option<Module>) -> Effect {
        let (arguments, body) = match (&statement.kind, body) {
            (StatementKind::Call(call), Some(body)) => (&call.arguments, body),
            (StatementKind::If(branch), _) => {
                self.marks.add(Usage::Outer, [&branch.condition]);
                return self.effect_of_control(statement);
            }
            _ => return Effect::Passes,
        };
        let mut names = arguments.iter().filter_map(|argument| argument.name);
        let binds_specials = names.any(|name| self.text(name).starts_with('$'));
        match body {
            Module::Control(Control::Let | Control::Assign) => Effect::Passes,
            Module::Control(Control::Echo | Control::Assert) => {
                self.marks.add_arguments(Usage::Ignored, arguments);
                Effect::Passes
            }
            Module::Control(Control::For | Control::IntersectionFor) => {
                self.marks.add_sequences(arguments);
                self.effect_of_control(statement)
            }
            // A `$` variable may be the reason that there are no shapes.
            Module::Operator(_) if !binds_specials => {
                self.marks.add_arguments(Usage::Whole, arguments);
                Effect::WithShapes
            }
            _ => {
                self.marks.add_arguments(Usage::Whole, arguments);
                Effect::Always
            }
        }
    }

    /// Other values could lead an `if` or `for` to shapes, unless there are none in it.
    fn effect_of_control(&mut self, statement: &'a Statement) -> Effect {
        match !self.marks.counts_empty_children && self.only_reports(statement) {
            true => Effect::Never,
            false => Effect::Always,
        }
    }

    /// Whether it can do nothing but `echo` and `assert`.
    fn only_reports(&mut self, statement: &'a Statement) -> bool {
        use Control::{Assert, Echo, For, Let};
        stack::deeper(|| match &statement.kind {
            StatementKind::Assignment { .. } | StatementKind::Function(_) => true,
            StatementKind::Directive(_) | StatementKind::Module(_) => false,
            StatementKind::Block(inner) => inner.iter().all(|it| self.only_reports(it)),
            StatementKind::If(branch) => {
                let mut blocks = std::iter::once(&branch.then).chain(&branch.otherwise);
                branch.modifiers == Modifiers::default() && blocks.all(|it| self.only_reports(it))
            }
            StatementKind::Call(call) => {
                let body = self.builtin_called_by(call);
                matches!(body, Some(Module::Control(Assert | Echo | For | Let)))
                    && call.modifiers == Modifiers::default()
                    && self.only_reports(&call.children)
            }
        })
    }

    fn builtin_called_by(&mut self, call: &ModuleCall) -> Option<Module> {
        let symbol = self.symbol(call.name);
        let (_, defined) = self.look_up(symbol, Some(Namespace::Modules));
        builtins::module(self.text(call.name)).filter(|_| defined.is_none()).map(|it| it.body)
    }
}

fn has_shapes(nodes: &[Node]) -> bool {
    nodes.iter().any(|node| match node.op() {
        Op::Cube { .. } | Op::Sphere { .. } | Op::Cylinder { .. } | Op::Polyhedron { .. } => true,
        Op::Square { .. } | Op::Circle { .. } | Op::Polygon { .. } | Op::Text(_) => true,
        Op::Import(_) | Op::Surface(_) => true,
        _ => stack::deeper(|| has_shapes(node.children())),
    })
}
