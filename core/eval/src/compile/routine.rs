//! Compiling functions, function literals and modules.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use scadkit_model::{Dialect, Job};
use scadkit_syntax::{Callable, Expr, Parameter, Statement};

use super::frame::{CHILD_COUNT, Frame, FrameKind, Local, State};
use super::{Compiler, Position};
use crate::context::{EvalResult, Symbol};
use crate::machine::{
    Code, DefinitionId, DefinitionSyntax, Item, Machine, MemoStats, Routine, Variable,
};
use crate::makerworld::EntryPoint;
use crate::value::{Closure, RoutineId, Value};

/// The routine of a definition, with `undeclared` as further parameters.
pub(super) fn compile(
    m: &mut Machine,
    id: DefinitionId,
    undeclared: Vec<Symbol>,
) -> EvalResult<RoutineId> {
    let definition = m.program.definition(id);
    if let Some(&(_, routine)) = definition.compiled.iter().find(|(names, _)| *names == undeclared)
    {
        return Ok(routine);
    }
    let (syntax, inclusion) = (definition.syntax, definition.inclusion);
    let (scope, Job { limits, cancel, .. }) = (Rc::clone(&definition.scope), m.cx.job);
    let kind = match (syntax, &scope.parent) {
        (DefinitionSyntax::Module(_), _) => FrameKind::Module,
        (DefinitionSyntax::Function(_), Some(_)) => FrameKind::NestedFunction,
        (DefinitionSyntax::Function(_), None) => FrameKind::Function,
    };
    let definition = scope.parent.is_none().then_some(id);
    let mut compiler = Compiler::new(m, inclusion, scope, Frame::new(kind));
    if definition.is_some() {
        compiler.start_item(Item::Definition(id));
    }
    let file = compiler.file();
    let routine = match syntax {
        DefinitionSyntax::Function(it) => {
            compiler.function(it.function(file, limits, cancel)?, &undeclared)
        }
        DefinitionSyntax::Module(it) => {
            compiler.is_top_level = EntryPoint::named(file.text(it.name)).is_some();
            compiler.module(it.module(file, limits, cancel)?, &undeclared)
        }
    };
    m.cx.poll()?;
    let routine = m.program.add_routine(Routine { definition, ..routine });
    m.program.definition(id).compiled.push((undeclared, routine));
    Ok(routine)
}

impl<'a> Compiler<'_, 'a> {
    /// `own_slot` is that of the `let` variable that it is assigned to, through which it may recur.
    pub(super) fn function_literal(
        &mut self,
        literal: &'a Callable<Expr>,
        own_slot: Option<usize>,
    ) -> Code {
        let hops = match self.frame().kind {
            FrameKind::File | FrameKind::Module | FrameKind::Function => 0,
            FrameKind::NestedFunction | FrameKind::Literal => 1,
        };
        self.frames.push(Frame { own_slot, ..Frame::new(FrameKind::Literal) });
        let routine = self.function(literal, &[]);
        let captures = self.frames.pop().map(|frame| frame.captures).unwrap_or_default();
        let is_method = routine.receiver_slot.is_some();
        let (file, routine) = (self.file(), self.m.program.add_routine(routine));
        self.m.cx.map.add_literal(routine, file, literal);
        Code::new(move |m| {
            m.memo.impurities += 1;
            let captured = captures.iter().map(|place| place.read(m)).collect();
            Ok(Value::share(Closure::new(routine, is_method, m.outer_frame(hops), captured)))
        })
    }

    fn function(&mut self, function: &'a Callable<Expr>, undeclared: &[Symbol]) -> Routine {
        let routine = self.signature(&function.parameters, undeclared);
        for (&symbol, slot) in routine.parameters.iter().zip(routine.first_parameter..) {
            self.frame().locals.push(Local { symbol, slot, state: State::Assigned });
        }
        let body = self.expression_at(&function.body, Position::Tail);
        let body = self.tracked_body(body);
        self.with_body(routine, body)
    }

    fn module(&mut self, module: &'a Callable<Statement>, undeclared: &[Symbol]) -> Routine {
        self.level += 1;
        let routine = self.signature(&module.parameters, undeclared);
        let mut scope = self.inner_scope();
        let child_count = (self.m.cx.map.symbol("$children"), CHILD_COUNT);
        let parameters = routine.parameters.iter().copied().zip(routine.first_parameter..);
        let variables = std::iter::once(child_count).chain(parameters);
        scope.variables.extend(variables.map(|(name, index)| (name, Variable { index, order: 0 })));
        scope.assigned.set(1);
        self.scope = Rc::new(scope);
        self.warn_of_overwritten(&module.body, &routine.parameters);
        let body = self.block(&module.body).into_code();
        self.with_body(routine, body)
    }

    /// A routine without a body. Its defaults do not see its parameters.
    fn signature(&mut self, declared: &'a [Parameter], undeclared: &[Symbol]) -> Routine {
        let first_parameter = self.frame().next_slot;
        let mut parameters: Vec<Symbol> = declared.iter().map(|it| self.symbol(it.name)).collect();
        parameters.extend(undeclared);
        self.m.cx.hold(size_of::<Routine>() + parameters.len() * size_of::<(Symbol, Code)>());
        for _ in &parameters {
            self.frame().new_slot();
        }
        let mut defaults: Vec<Code> = parameters.iter().map(|_| Code::NOTHING).collect();
        for (declaration, index) in self.deciding_declarations(&parameters) {
            if let Some(default) = declared.get(declaration).and_then(|it| it.default.as_ref()) {
                defaults[index] = self.expression(default);
            }
        }
        let receiver = parameters.iter().rposition(|&name| self.m.cx.map.name(name) == "this");
        Routine {
            parameters: parameters.into(),
            first_parameter,
            defaults: defaults.into(),
            frame_size: 0,
            body: Code::NOTHING,
            receiver_slot: receiver.map(|index| first_parameter + index),
            memo_stats: MemoStats::default(),
            definition: None,
        }
    }

    /// For each name, the declaration whose default counts and the parameter that the body sees.
    /// They differ for a name that is declared twice: the first default wins, in 2021 the last.
    fn deciding_declarations(&self, parameters: &[Symbol]) -> Vec<(usize, usize)> {
        let last_counts = self.m.cx.job.dialect == Dialect::Release2021;
        let mut by_name = FxHashMap::default();
        for (index, &name) in parameters.iter().enumerate() {
            let (declaration, seen) = by_name.entry(name).or_insert((index, index));
            *seen = index;
            if last_counts {
                *declaration = index;
            }
        }
        let mut pairs: Vec<_> = by_name.into_values().collect();
        pairs.sort_unstable();
        pairs
    }

    /// Completes a routine. Parameters that are `$` variables are bound before its body runs.
    fn with_body(&mut self, routine: Routine, body: Code) -> Routine {
        let slots = routine.parameters.iter().zip(routine.first_parameter..);
        let specials: Vec<_> =
            slots.filter_map(|(&name, slot)| Some((self.special(name)?, slot))).collect();
        let body = if specials.is_empty() {
            body
        } else {
            Code::new(move |m| {
                for &(special, slot) in &specials {
                    m.cx.specials.bind(special, m.slot(slot).clone());
                }
                body.run(m)
            })
        };
        Routine { frame_size: self.frame().size, body, ..routine }
    }
}
