//! Compiling calls of built-in functions, with fast paths for the most frequent.

use std::rc::Rc;

use scadkit_syntax::{Argument, Expr, ExprKind};
use smallvec::SmallVec;

use super::Compiler;
use super::arguments::{Arguments, Matching, Role};
use super::operation::tested;
use super::variable::Place;
use crate::builtins::{Builtin, Call, Function, NamedArgs};
use crate::context::{EvalResult, Site};
use crate::machine::{Code, Machine};
use crate::value::Value;

/// The arguments of a built-in that takes them by name.
pub(super) struct NamedArguments {
    arguments: Rc<Arguments>,
    matching: Matching,
    parameter_count: usize,
}

impl NamedArguments {
    /// Evaluates them, and binds the `$` variables among them. The caller unbinds them.
    pub fn run(&self, m: &mut Machine) -> EvalResult<NamedArgs> {
        self.matching.warn(m, self.arguments.site);
        let values = self.arguments.run(m)?;
        let mut given = NamedArgs {
            parameters: SmallVec::from_elem(Value::UNDEF, self.parameter_count),
            others: Vec::new(),
        };
        for (role, value) in self.matching.roles.iter().zip(values) {
            match *role {
                Role::Parameter(index) => given.parameters[index] = value,
                Role::Special(special) => m.cx.specials.bind(special, value),
                Role::Undeclared(name) => given.others.push((Some(name), value)),
                Role::Surplus => given.others.push((None, value)),
            }
        }
        Ok(given)
    }
}

impl<'a> Compiler<'_, 'a> {
    pub(super) fn named_arguments<T>(
        &mut self,
        builtin: &Builtin<T>,
        arguments: Rc<Arguments>,
    ) -> NamedArguments {
        let parameters: Vec<_> =
            builtin.parameter_names().map(|it| self.m.cx.map.symbol(it)).collect();
        let mut matching = arguments.match_to(self.m, &parameters, builtin.positional_count());
        if !builtin.is_open_ended() {
            matching.warn_of_undeclared(self.m, arguments.site, &parameters);
        }
        NamedArguments { arguments, matching, parameter_count: parameters.len() }
    }

    pub(super) fn builtin_function(
        &mut self,
        builtin: &'static Builtin<Function>,
        arguments: Rc<Arguments>,
    ) -> Code {
        let site = arguments.site;
        match builtin.body {
            Function::Named(run) => {
                let arguments = self.named_arguments(builtin, arguments);
                Code::new(move |m| {
                    let height = m.cx.specials.height();
                    let given = arguments.run(m)?;
                    let result = run(&mut Call::new(&mut m.cx, site, builtin.name), given)?;
                    m.cx.specials.unbind(height);
                    Ok(result)
                })
            }
            Function::Labelled(run) => Code::new(move |m| {
                let labelled = arguments.names.iter().copied().zip(arguments.run(m)?).collect();
                arguments.release_variables(m);
                run(&mut Call::new(&mut m.cx, site, builtin.name), labelled)
            }),
            _ if !builtin.takes(arguments.values.len()) => Code::statement(move |m| {
                arguments.run(m)?;
                let count = arguments.values.len();
                let (name, parameters) = (builtin.name, builtin.parameters);
                m.cx.warn(
                    site,
                    format_args!("`{name}({parameters})` cannot take {count} arguments"),
                );
                Ok(())
            }),
            _ => Code::new(move |m| {
                let mut values = arguments.run(m)?;
                builtin.apply(&mut m.cx, site, &mut values)
            }),
        }
    }

    /// Faster code for a call of `builtin`, if there is any.
    pub(super) fn fast_path(
        &mut self,
        builtin: &'static Builtin<Function>,
        arguments: &'a [Argument],
        site: Site,
    ) -> Option<Code> {
        let general = move |m: &mut Machine, value| builtin.apply(&mut m.cx, site, &mut [value]);
        Some(match (builtin.name, builtin.body, arguments) {
            ("concat" | "str", _, [_, _, ..]) => self.accumulation(builtin, arguments, site),
            (_, Function::Test(test), [only]) => {
                let operand = match only.value.kind {
                    // Asking whether a variable is undefined does not warn.
                    ExprKind::Variable(name) if builtin.name == "is_undef" => {
                        let symbol = self.symbol(name);
                        self.read(symbol, None)
                    }
                    _ => self.expression(&only.value),
                };
                match builtin.name {
                    "is_undef" => tested(operand, Value::is_undef),
                    "is_num" => tested(operand, Value::is_non_nan_number),
                    "is_list" => tested(operand, |value| value.as_list().is_some()),
                    _ => tested(operand, test),
                }
            }
            ("len", _, [only]) => match self.expression(&only.value) {
                Code::Slot(slot) => Code::new(move |m| match m.slot(slot).as_list() {
                    Some(items) => Ok(items.len().into()),
                    None => general(m, m.slot(slot).clone()),
                }),
                operand => Code::new(move |m| {
                    let operand = operand.run(m)?;
                    let length = operand.as_list().map(<[Value]>::len);
                    length.map_or_else(|| general(m, operand), |length| Ok(length.into()))
                }),
            },
            (_, Function::Math(compute), [only]) => {
                let operand = self.expression(&only.value);
                Code::new(move |m| {
                    let operand = operand.run(m)?;
                    match operand.as_number() {
                        Some(number) => Ok(compute(number).into()),
                        None => general(m, operand),
                    }
                })
            }
            (_, Function::Plain(run), [only]) if builtin.takes(1) => {
                let only = self.expression(&only.value);
                Code::new(move |m| {
                    let mut values = [only.run(m)?];
                    run(&mut Call::new(&mut m.cx, site, builtin.name), &mut values)
                })
            }
            (_, Function::Plain(run), [first, second]) if builtin.takes(2) => {
                let (first, second) =
                    (self.expression(&first.value), self.expression(&second.value));
                Code::new(move |m| {
                    let mut values = [first.run(m)?, second.run(m)?];
                    run(&mut Call::new(&mut m.cx, site, builtin.name), &mut values)
                })
            }
            _ => return None,
        })
    }

    /// `concat` and `str` add to an operand in place if nothing else holds it. So the operands
    /// that are variables are read after the others, and given up if that is their last use.
    fn accumulation(
        &mut self,
        builtin: &'static Builtin<Function>,
        arguments: &'a [Argument],
        site: Site,
    ) -> Code {
        let operands = arguments.iter().map(|argument| &argument.value).enumerate();
        let (variables, others): (Vec<_>, Vec<_>) =
            operands.partition(|(_, operand)| self.local_slot(operand).is_some());
        let mut operands: Vec<_> =
            others.into_iter().map(|(at, it)| (at, self.expression(it))).collect();
        operands.extend(variables.into_iter().map(|(at, variable)| (at, self.consumed(variable))));
        let operands = match (<[_; 2]>::try_from(operands), builtin.body) {
            (Ok([(index, first), (_, second)]), Function::Plain(run)) => {
                return Code::new(move |m| {
                    let (first, second) = (first.run(m)?, second.run(m)?);
                    let mut values = if index == 0 { [first, second] } else { [second, first] };
                    run(&mut Call::new(&mut m.cx, site, builtin.name), &mut values)
                });
            }
            (operands, _) => operands.map_or_else(|operands| operands, Vec::from),
        };
        Code::new(move |m| {
            let mut values = SmallVec::<[Value; 4]>::from_elem(Value::UNDEF, operands.len());
            for (index, operand) in &operands {
                values[*index] = operand.run(m)?;
            }
            builtin.apply(&mut m.cx, site, &mut values)
        })
    }

    /// The slot of `expr`, if it is a variable of the running frame.
    pub(super) fn local_slot(&mut self, expr: &Expr) -> Option<usize> {
        let ExprKind::Variable(name) = expr.kind else { return None };
        let symbol = self.symbol(name);
        match self.look_up(symbol, None).0.first() {
            Some(&Place::Slot(slot)) => Some(slot),
            _ => None,
        }
    }

    /// Evaluates `expr`, and empties its slot if it is a variable that is not read again.
    pub(super) fn consumed(&mut self, expr: &'a Expr) -> Code {
        let code = self.expression(expr);
        let Code::Slot(slot) = code else { return code };
        let Some(is_last) = self.frame().claim_last_use(slot) else { return code };
        Code::new(move |m| Ok(if is_last.get() { m.take(slot) } else { m.slot(slot).clone() }))
    }
}
