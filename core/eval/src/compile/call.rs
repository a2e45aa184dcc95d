//! Compiling calls of functions.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use scadkit_model::{Diagnostic, Severity, Span};
use scadkit_syntax::{Argument, Expr, ExprKind};

use super::arguments::Arguments;
use super::call_plan::CallPlan;
use super::frame::LINK;
use super::variable::{Callee, Home};
use super::{Compiler, Position, unit};
use crate::builtins::{self, Function};
use crate::context::{EvalResult, Site, Symbol};
use crate::machine::{Code, Machine, Namespace, Scope};
use crate::value::{Closure, RoutineId, Value};

/// A call of a named function or module, which is planned when it is first reached.
pub(super) struct NamedCall {
    pub callee: Callee,
    pub arguments: Rc<Arguments>,
    plan: OnceCell<CallPlan>,
}

impl NamedCall {
    pub fn new(callee: Callee, arguments: Rc<Arguments>) -> Self {
        Self { callee, arguments, plan: OnceCell::new() }
    }

    #[inline(always)]
    pub fn plan(&self, m: &mut Machine) -> EvalResult<&CallPlan> {
        match self.plan.get() {
            Some(plan) => Ok(plan),
            None => {
                let plan = CallPlan::for_definition(m, self.callee, &self.arguments)?;
                Ok(self.plan.get_or_init(|| plan))
            }
        }
    }

    fn into_code(self, position: Position) -> Code {
        match (self.callee.home, position) {
            (Home::TopLevel, Position::Inner) => Code::new(move |m| {
                let (plan, height) = (self.plan(m)?, m.cx.specials.height());
                let frame = plan.pass_arguments(m, &self.arguments)?;
                let activation = plan.activate(m, frame, &self.arguments)?;
                m.call_memoized(activation, height)
            }),
            (home @ (Home::TopLevel | Home::Frame(_)), Position::Tail) => Code::new(move |m| {
                let plan = self.plan(m)?;
                let frame = plan.pass_arguments(m, &self.arguments)?;
                if let Home::Frame(hops) = home {
                    m.set_in(frame, LINK, m.outer_frame(hops).into());
                }
                let activation = plan.activate(m, frame, &self.arguments)?;
                m.tail_call(activation)
            }),
            (home @ Home::Used(file), _) => Code::new(move |m| {
                let (plan, height) = (self.plan(m)?, m.cx.specials.height());
                let frame = plan.pass_arguments(m, &self.arguments)?;
                if !m.program.units[file].is_constant {
                    return plan.finish(m, frame, home, &self.arguments);
                }
                let activation = plan.activate(m, frame, &self.arguments)?;
                m.call_memoized(activation, height)
            }),
            (home, _) => Code::new(move |m| {
                let plan = self.plan(m)?;
                let frame = plan.pass_arguments(m, &self.arguments)?;
                plan.finish(m, frame, home, &self.arguments)
            }),
        }
    }
}

/// A call of a function value, with a plan for each function literal that it has met.
struct ValueCall {
    arguments: Rc<Arguments>,
    position: Position,
    plans: RefCell<Vec<Rc<CallPlan>>>,
}

impl ValueCall {
    fn new(arguments: Rc<Arguments>, position: Position) -> Self {
        Self { arguments, position, plans: RefCell::default() }
    }

    fn run(&self, m: &mut Machine, function: Value, routine: RoutineId) -> EvalResult {
        let known = self.plans.borrow().iter().find(|plan| plan.routine == routine).cloned();
        let plan = known.unwrap_or_else(|| {
            let plan = Rc::new(CallPlan::for_literal(m, routine, &self.arguments));
            self.plans.borrow_mut().push(Rc::clone(&plan));
            plan
        });
        let height = m.cx.specials.height();
        let frame = plan.pass_arguments(m, &self.arguments)?;
        let receiver = function.get::<Closure>().and_then(|it| it.receiver.defined()).cloned();
        m.set_in(frame, LINK, function);
        let activation = plan.activate(m, frame, &self.arguments)?;
        if let Some(receiver) = receiver
            && let Some(slot) = activation.routine.receiver_slot
        {
            m.set_in(frame, slot, receiver);
        }
        match self.position {
            Position::Inner => m.call(activation, height),
            Position::Tail => m.tail_call(activation),
        }
    }
}

fn routine_of(value: &Value) -> Option<RoutineId> {
    value.get::<Closure>().map(|closure| closure.routine)
}

impl<'a> Compiler<'_, 'a> {
    pub(super) fn call(
        &mut self,
        callee: &'a Expr,
        arguments: &'a [Argument],
        span: Span,
        position: Position,
    ) -> Code {
        let site = self.site(span);
        if let ExprKind::Variable(name) = callee.kind {
            return self.call_by_name(name, arguments, site, position);
        }
        self.side_effects += 1;
        let callee = self.expression(callee);
        let call = ValueCall::new(Rc::new(self.moved_arguments(arguments, site)), position);
        Code::new(move |m| {
            let function = callee.run(m)?;
            match routine_of(&function) {
                Some(routine) => call.run(m, function, routine),
                None => {
                    m.cx.warn(
                        site,
                        format_args!("cannot call a value of type {}", function.type_name()),
                    );
                    Ok(Value::UNDEF)
                }
            }
        })
    }

    /// A variable of the name takes precedence, if it holds a function.
    fn call_by_name(
        &mut self,
        name: Span,
        arguments: &'a [Argument],
        site: Site,
        position: Position,
    ) -> Code {
        let symbol = self.symbol(name);
        let (variables, callee) = self.look_up(symbol, Some(Namespace::Functions));
        let builtin = callee.is_none().then(|| builtins::function(self.text(name))).flatten();
        if builtin.is_none_or(|builtin| builtin.has_side_effects()) || !variables.is_empty() {
            self.side_effects += 1;
        }
        if let Some(builtin) = builtin.filter(|_| variables.is_empty())
            && let Some(fast_path) = self.fast_path(builtin, arguments, site)
        {
            return fast_path;
        }
        // A tail call gives up all of the caller's variables anyway.
        let is_moving = match builtin {
            Some(builtin) => matches!(builtin.body, Function::Labelled(_)),
            None => {
                position == Position::Inner || callee.is_some_and(|it| it.home != Home::TopLevel)
            }
        };
        let arguments = Rc::new(match is_moving {
            true => self.moved_arguments(arguments, site),
            false => self.arguments(arguments, site),
        });
        let named = match (callee, builtin) {
            (Some(callee), _) => NamedCall::new(callee, Rc::clone(&arguments)).into_code(position),
            (_, Some(builtin)) => self.builtin_function(builtin, Rc::clone(&arguments)),
            _ => self.unknown(symbol, Namespace::Functions, name).into_code(),
        };
        if variables.is_empty() {
            return named;
        }
        let call = ValueCall::new(arguments, position);
        Code::new(move |m| {
            for variable in &variables {
                let value = variable.read(m);
                let value = m.cx.taint.observe_outer(value);
                if let Some(routine) = routine_of(&value) {
                    return call.run(m, value, routine);
                }
            }
            named.run(m)
        })
    }

    pub(super) fn unknown(&mut self, symbol: Symbol, namespace: Namespace, span: Span) -> Unknown {
        Unknown { symbol, namespace, site: self.site(span), scope: Rc::clone(&self.scope) }
    }
}

/// A function or module that does not exist.
pub(super) struct Unknown {
    symbol: Symbol,
    namespace: Namespace,
    site: Site,
    scope: Rc<Scope>,
}

impl Unknown {
    pub fn into_code(self) -> Code {
        Code::statement(move |m| {
            self.report(m);
            Ok(())
        })
    }

    fn report(&self, m: &mut Machine) {
        let used = unit::used_scopes(m, self.scope.unit);
        let (severity, kind) = match self.namespace {
            Namespace::Functions => (Severity::Warning, "function"),
            Namespace::Modules => (Severity::Omission, "module"),
        };
        m.cx.report_as(severity, self.site, |cx| {
            let name = cx.map.name(self.symbol);
            let scopes = self.scope.outward().chain(used.iter().map(Rc::as_ref));
            let defined = scopes.flat_map(|scope| scope.definitions(self.namespace).keys());
            let mut known: Vec<&str> = defined.map(|&known| cx.map.name(known)).collect();
            match self.namespace {
                Namespace::Functions => known.extend(builtins::functions().map(|it| it.name)),
                Namespace::Modules => known.extend(builtins::modules().map(|it| it.name)),
            }
            Diagnostic::new(severity, format!("unknown {kind} `{name}`")).suggest(name, known)
        });
    }
}
