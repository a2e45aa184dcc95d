//! The built-in modules that decide when and how often their children run.

use std::rc::Rc;

use scadkit_model::Diagnostic;
use scadkit_model::node::Op;
use scadkit_syntax::{Argument, ModuleCall};

use super::Compiler;
use super::frame::{FrameKind, INVOCATION};
use super::loops::Items;
use crate::budget::{stack, work};
use crate::builtins::Control;
use crate::context::{EvalResult, Site, Symbol};
use crate::machine::{Bindings, Block, Code, Machine, Target, Variable};
use crate::operators::indexing::position;
use crate::value::{Kind, Value};

pub(super) fn compile<'a>(
    c: &mut Compiler<'_, 'a>,
    control: Control,
    call: &'a ModuleCall,
    site: Site,
) -> Code {
    let compile = match control {
        Control::For => for_each,
        Control::IntersectionFor => intersection_for,
        Control::Let => let_in,
        Control::Children => children,
        Control::Echo => echo,
        Control::Assign => assign,
        Control::Child => child,
        Control::Assert => assert,
    };
    compile(c, call, site)
}

fn for_each<'a>(c: &mut Compiler<'_, 'a>, call: &'a ModuleCall, site: Site) -> Code {
    grouped(c.repeated(&call.arguments, call), site)
}

fn intersection_for<'a>(c: &mut Compiler<'_, 'a>, call: &'a ModuleCall, site: Site) -> Code {
    let rounds = c.repeated(&call.arguments, call);
    Code::statement(move |m| {
        let first = m.tree.nodes.len();
        rounds.run(m)?;
        m.add_node(site, Op::Intersection, first)
    })
}

fn let_in<'a>(c: &mut Compiler<'_, 'a>, call: &'a ModuleCall, site: Site) -> Code {
    let block = c.scoped(|c| {
        let names = c.distinct_names(&call.arguments);
        let (slots, targets) = c.declare_variables(&names);
        let mut assignments = Bindings::default();
        for (order, (argument, target)) in call.arguments.iter().zip(targets).enumerate() {
            let value = match target {
                Target::Nowhere => c.ignored_assignment(argument),
                _ => c.expression(&argument.value),
            };
            assignments.push(target, value);
            c.scope.assigned.set(order + 1);
        }
        Block { slots, assignments, statements: vec![c.block(&call.children).into_code()] }
    });
    grouped(block.into_code(), site)
}

/// Unlike those of `let`, its values do not see each other.
fn assign<'a>(c: &mut Compiler<'_, 'a>, call: &'a ModuleCall, site: Site) -> Code {
    let arguments = c.arguments(&call.arguments, site);
    let (targets, children) = c.scoped(|c| {
        let (_, targets) = c.declare_variables(&arguments.names);
        c.scope.assigned.set(targets.len());
        (targets, c.block(&call.children).into_code())
    });
    let body = Code::statement(move |m| {
        m.cx.deprecate(site, "`assign` is deprecated", "write `let`, or assign inside the braces");
        let (values, height) = (arguments.run(m)?, m.cx.specials.height());
        targets.iter().zip(values).for_each(|(target, value)| target.assign(m, value));
        children.run(m)?;
        m.cx.specials.unbind(height);
        Ok(())
    });
    grouped(body, site)
}

fn echo<'a>(c: &mut Compiler<'_, 'a>, call: &'a ModuleCall, site: Site) -> Code {
    let echo = c.echo(&call.arguments, call.head);
    c.before_children(echo, call, site)
}

fn assert<'a>(c: &mut Compiler<'_, 'a>, call: &'a ModuleCall, site: Site) -> Code {
    let assertion = c.assertion(&call.arguments, call.head);
    c.before_children(assertion, call, site)
}

fn children<'a>(c: &mut Compiler<'_, 'a>, call: &'a ModuleCall, site: Site) -> Code {
    c.chosen_children(call, site, Value::UNDEF)
}

fn child<'a>(c: &mut Compiler<'_, 'a>, call: &'a ModuleCall, site: Site) -> Code {
    let children = c.chosen_children(call, site, 0.0.into());
    Code::new(move |m| {
        m.cx.deprecate(site, "`child` is deprecated", "write `children(0)`");
        children.run(m)
    })
}

fn grouped(code: Code, site: Site) -> Code {
    Code::statement(move |m| {
        let first = m.tree.nodes.len();
        code.run(m)?;
        m.add_implicit_union(site, first)
    })
}

impl<'a> Compiler<'_, 'a> {
    /// Opens a scope with these variables, none of them assigned yet.
    fn declare_variables(
        &mut self,
        names: &[Option<Symbol>],
    ) -> (std::ops::Range<usize>, Vec<Target>) {
        let (slots, mut scope) =
            (self.new_slots(names.iter().flatten().count()), self.inner_scope());
        let mut unused = slots.clone();
        let declare = |(order, name): (usize, &Option<Symbol>)| {
            let Some(symbol) = *name else { return Target::Nowhere };
            let index = unused.next().expect("there is one for each name");
            scope.variables.insert(symbol, Variable { index, order });
            self.special(symbol).map_or(Target::Slot(index), Target::Special)
        };
        let targets = names.iter().enumerate().map(declare).collect();
        self.scope = Rc::new(scope);
        (slots, targets)
    }

    /// Runs the children of `call` for each combination of the variables' values.
    fn repeated(&mut self, variables: &'a [Argument], call: &'a ModuleCall) -> Code {
        let [variable, inner @ ..] = variables else {
            let has_variables = !call.arguments.is_empty();
            return if has_variables {
                self.block(&call.children).into_code()
            } else {
                Code::NOTHING
            };
        };
        let sequence = self.sequence(&variable.value);
        let (target, body) = self.scoped(|c| {
            let name = variable.name.map(|name| c.symbol(name));
            let (_, targets) = c.declare_variables(&[name]);
            c.scope.assigned.set(1);
            (targets[0], c.nested(|c| c.repeated(inner, call)))
        });
        Code::statement(move |m| {
            let (items, height) = (sequence.items(m)?, m.cx.specials.height());
            m.memo.steps += items.len() as u64;
            m.run_each(items.values(), |m, value| {
                target.assign(m, value);
                body.run(m)?;
                m.cx.specials.unbind(height);
                m.cx.poll()
            })
        })
    }

    /// Without a node among its children, `check` leaves no trace in the tree.
    fn before_children(&mut self, check: Code, call: &'a ModuleCall, site: Site) -> Code {
        let children = self.block(&call.children).into_code();
        if children.constant().is_some() {
            return check;
        }
        Code::statement(move |m| {
            check.run(m)?;
            let first = m.tree.nodes.len();
            children.run(m)?;
            if m.tree.nodes.len() > first { m.add_implicit_union(site, first) } else { Ok(()) }
        })
    }

    fn chosen_children(&mut self, call: &'a ModuleCall, site: Site, default: Value) -> Code {
        let builtin = crate::builtins::module(self.text(call.name)).expect("it led here");
        let arguments = Rc::new(self.arguments(&call.arguments, site));
        let arguments = self.named_arguments(builtin, arguments);
        let is_in_module = self.frame().kind == FrameKind::Module;
        let code = Code::statement(move |m| {
            let height = m.cx.specials.height();
            let [index] = arguments.run(m)?.take();
            if is_in_module {
                run_children(m, site, index.defined().unwrap_or(&default))?;
            }
            m.cx.specials.unbind(height);
            Ok(())
        });
        if self.block(&call.children).statements.is_empty() {
            return code;
        }
        let message = format!("`{}` takes no children: is a `;` missing after it?", builtin.name);
        self.warning_before(call.head, message, code)
    }
}

fn run_children(m: &mut Machine, site: Site, index: &Value) -> EvalResult<()> {
    let invocation = m.slot(INVOCATION).as_number().unwrap_or_default() as usize;
    let invocation = &m.tree.invocations[invocation];
    let (block, frame) = (Rc::clone(&invocation.children), invocation.frame);
    let count = block.statements.len();
    let chosen: Option<Vec<usize>> = match index.kind() {
        Kind::Undef => None,
        Kind::List(_) | Kind::Range(_) => {
            let items = Items::of(m, site, index.clone())?;
            m.cx.check_length(site, items.len())?;
            work::steps(items.len());
            Some(items.values().filter_map(|index| child_index(m, site, &index, count)).collect())
        }
        _ => match child_index(m, site, index, count) {
            Some(index) => Some(vec![index]),
            None => return Ok(()),
        },
    };
    m.cx.poll()?;
    let (first, own_frame) = (m.tree.nodes.len(), std::mem::replace(&mut m.base, frame));
    stack::deeper(|| match chosen {
        Some(chosen) => block.run_some(m, chosen.into_iter()),
        None => block.run(m),
    })?;
    m.base = own_frame;
    m.add_implicit_union(site, first)
}

fn child_index(m: &mut Machine, site: Site, index: &Value, count: usize) -> Option<usize> {
    let valid = index.as_number().map(position).filter(|&index| index < count);
    if valid.is_none() {
        m.cx.report(site, |cx| {
            let message = format!("there is no child {} among {count}", cx.quote(index));
            Diagnostic::warning(message)
        });
    }
    valid
}
