//! Compiling the use of a module, `if`, and the modifiers in front of them.

use std::rc::Rc;

use scadkit_model::Diagnostic;
use scadkit_model::node::Op;
use scadkit_syntax::{If, Modifiers, ModuleCall, Statement, StatementKind};

use super::Compiler;
use super::arguments::Arguments;
use super::call::NamedCall;
use super::frame::{CHILD_COUNT, INVOCATION};
use super::variable::Callee;
use crate::builtins::{self, Builtin, Call, Module};
use crate::context::{Site, Special};
use crate::machine::{Block, Code, Invocation, Namespace};

impl<'a> Compiler<'_, 'a> {
    /// Code that adds at most one node to the tree, unless unions are lazy.
    pub(super) fn statement(&mut self, statement: &'a Statement) -> Code {
        match self.m.cx.taint.is_on() {
            true => self.tracked_statement(statement),
            false => self.ordinary_statement(statement),
        }
    }

    pub(super) fn ordinary_statement(&mut self, statement: &'a Statement) -> Code {
        self.nested(|c| match &statement.kind {
            StatementKind::Call(call) => {
                let site = c.site(call.head);
                if let Some(calls) = c.m.tree.calls.as_mut().filter(|_| c.is_top_level) {
                    calls.insert(&c.m.cx.map.location(site));
                }
                modified(c.module_call(call, site), call.modifiers, site)
            }
            StatementKind::If(branch) => {
                let site = c.site(branch.condition.span);
                modified(c.branch(branch, site), branch.modifiers, site)
            }
            _ => Code::NOTHING,
        })
    }

    fn branch(&mut self, branch: &'a If, site: Site) -> Code {
        let condition = self.expression(&branch.condition);
        let then = self.block_branch(&branch.then);
        let otherwise = branch.otherwise.as_ref().map(|block| self.block_branch(block));
        Code::statement(move |m| {
            let chosen = if condition.run(m)?.is_true() { Some(&then) } else { otherwise.as_ref() };
            let Some(chosen) = chosen else { return Ok(()) };
            let first = m.tree.nodes.len();
            chosen.run(m)?;
            m.add_implicit_union(site, first)
        })
    }

    fn module_call(&mut self, call: &'a ModuleCall, site: Site) -> Code {
        let symbol = self.symbol(call.name);
        if let (_, Some(callee)) = self.look_up(symbol, Some(Namespace::Modules)) {
            let arguments = self.arguments(&call.arguments, site);
            let children = self.block(&call.children);
            return self.user_module(callee, arguments, children);
        }
        if let Some(builtin) = builtins::module(self.text(call.name)) {
            return self.builtin_module(builtin, call, site);
        }
        self.unknown(symbol, Namespace::Modules, call.name).into_code()
    }

    pub(super) fn user_module(
        &self,
        callee: Callee,
        arguments: Arguments,
        children: Block,
    ) -> Code {
        let (site, children) = (arguments.site, Rc::new(children));
        let named = NamedCall::new(callee, Rc::new(arguments));
        let keeps_group = self.is_top_level && self.m.tree.calls.is_some();
        Code::statement(move |m| {
            let plan = named.plan(m)?;
            let (first, height) = (m.tree.nodes.len(), m.cx.specials.height());
            let index = m.tree.invocations.len();
            m.cx.modules.push(site);
            m.tree.invocations.push(Invocation { children: Rc::clone(&children), frame: m.base });
            let frame = plan.pass_arguments(m, &named.arguments)?;
            m.set_in(frame, INVOCATION, index.into());
            m.set_in(frame, CHILD_COUNT, children.statements.len().into());
            m.cx.specials.bind(Special::PARENT_MODULES, (index + 1).into());
            plan.finish(m, frame, callee.home, &named.arguments)?;
            m.cx.specials.unbind(height);
            m.tree.invocations.pop();
            m.cx.modules.pop();
            if keeps_group { m.add_node(site, Op::Group, first) } else { m.add_group(site, first) }
        })
    }

    fn builtin_module(
        &mut self,
        builtin: &'static Builtin<Module>,
        call: &'a ModuleCall,
        site: Site,
    ) -> Code {
        let (make, takes_children) = match builtin.body {
            Module::Control(control) => return super::control::compile(self, control, call, site),
            Module::Shape(make) => (make, false),
            Module::Operator(make) => (make, true),
        };
        let arguments = Rc::new(self.arguments(&call.arguments, site));
        let arguments = self.named_arguments(builtin, arguments);
        let children = self.block(&call.children);
        let children = if takes_children {
            children.into_code()
        } else if children.statements.is_empty() {
            Code::NOTHING
        } else {
            let message =
                format!("`{}` takes no children: is a `;` missing after it?", builtin.name);
            let omission = Diagnostic::omission(message);
            Code::statement(move |m| {
                m.cx.diagnose(site, omission.clone());
                Ok(())
            })
        };
        Code::statement(move |m| {
            let (first, height) = (m.tree.nodes.len(), m.cx.specials.height());
            let given = arguments.run(m)?;
            let op = make(&mut Call::new(&mut m.cx, site, builtin.name), given)?;
            children.run(m)?;
            m.cx.specials.unbind(height);
            m.add_node(site, op, first)
        })
    }
}

fn modified(mut code: Code, modifiers: Modifiers, site: Site) -> Code {
    // What is marked `!` is the model, so a `%` beside it does not take it away again.
    if modifiers.highlight {
        code = wrapped(code, Op::Highlight, site);
    }
    if modifiers.root {
        code = as_root(code, site);
    }
    if modifiers.background {
        code = wrapped(code, Op::Background, site);
    }
    code
}

fn wrapped(code: Code, op: Op, site: Site) -> Code {
    Code::statement(move |m| {
        let first = m.tree.nodes.len();
        code.run(m)?;
        for node in m.tree.nodes.split_off(first) {
            m.tree.nodes.push(node);
            m.add_node(site, op.clone(), m.tree.nodes.len() - 1)?;
        }
        Ok(())
    })
}

fn as_root(code: Code, site: Site) -> Code {
    Code::statement(move |m| {
        let first = m.tree.nodes.len();
        m.cx.mark_volatile(site);
        if let Some((chosen, _)) = m.tree.root {
            if chosen != site {
                m.cx.warn(site, "more than one statement is marked `!`; the first one is used");
            }
            return code.run(m).map(drop);
        }
        m.tree.root = Some((site, Vec::new()));
        code.run(m)?;
        m.tree.root = (m.tree.nodes.len() > first).then(|| (site, m.tree.nodes[first..].to_vec()));
        Ok(())
    })
}
