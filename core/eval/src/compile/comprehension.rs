//! Lists, and the comprehensions in them.

use scadkit_model::{Limit, Span};
use scadkit_syntax::{Argument, Expr, ExprKind, SteppedFor};

use super::Compiler;
use super::frame::State;
use super::loops::Items;
use crate::context::{EvalResult, Site};
use crate::machine::{Bindings, Code, Element, Machine, Target};
use crate::value::{List, Object, Value};

impl<'a> Compiler<'_, 'a> {
    pub(super) fn list(&mut self, elements: &'a [Expr], span: Span) -> Code {
        if let Some(extended) = self.extended_list(elements, span) {
            return extended;
        }
        let elements: Vec<Element> = elements.iter().map(|element| self.element(element)).collect();
        let singles = elements.iter().filter(|element| matches!(element, Element::One(_))).count();
        if singles < elements.len() {
            return Code::new(move |m| {
                let mut list = List::with_capacity(singles.max(4));
                for element in &elements {
                    element.add_to(m, &mut list)?;
                }
                Ok(list.into())
            });
        }
        let single = |element| if let Element::One(code) = element { Some(code) } else { None };
        let items: Vec<Code> = elements.into_iter().filter_map(single).collect();
        if let Some(constants) = items.iter().map(Code::constant).collect::<Option<Vec<_>>>() {
            return Code::Constant(Value::list(constants.into_iter().cloned()));
        }
        Code::new(move |m| {
            let mut list = List::with_capacity(items.len());
            for item in &items {
                list.push(item.run(m)?);
            }
            Ok(list.into())
        })
    }

    /// `[each variable, ...]`, which adds to the variable's list in place if that is its last use.
    fn extended_list(&mut self, elements: &'a [Expr], span: Span) -> Option<Code> {
        let [Expr { kind: ExprKind::Each(first), .. }, rest @ ..] = elements else { return None };
        self.local_slot(first).filter(|_| !rest.is_empty())?;
        let rest: Vec<Element> = rest.iter().map(|element| self.element(element)).collect();
        let (first, site) = (self.consumed(first), self.site(span));
        Some(Code::new(move |m| {
            let mut added = List::with_capacity(4);
            rest.iter().try_for_each(|element| element.add_to(m, &mut added))?;
            let (first, mut list) = (first.run(m)?, List::with_capacity(0));
            if let Some(shared) = first.as_list().filter(|_| !first.is_unique()) {
                list.reserve(shared.len() + added.len());
            }
            spread(m, site, first, &mut list)?;
            spread(m, site, added.into(), &mut list)?;
            Ok(list.into())
        }))
    }

    fn element(&mut self, expr: &'a Expr) -> Element {
        if !expr.is_comprehension() {
            return Element::One(self.expression(expr));
        }
        self.nested(|c| match &expr.kind {
            ExprKind::Each(inner) => c.each(inner, expr.span),
            ExprKind::For(variables, body) => c.for_element(variables, body),
            ExprKind::SteppedFor(parts) => c.scoped(|c| c.stepped_for(parts, expr.span)),
            ExprKind::If { condition, then, otherwise } => {
                c.if_element(condition, then, otherwise.as_deref())
            }
            ExprKind::Let(arguments, body) => {
                let (bindings, body) = c.scoped(|c| (c.locals(arguments), c.element(body)));
                Element::new(move |m, list| bindings.around(m, |m| body.add_to(m, list)))
            }
            _ => Element::One(c.expression(expr)),
        })
    }

    fn each(&mut self, inner: &'a Expr, span: Span) -> Element {
        let site = self.site(span);
        let inner = match inner.kind {
            ExprKind::Variable(_) => Element::One(self.consumed(inner)),
            _ => self.element(inner),
        };
        match inner {
            Element::One(code) => Element::new(move |m, list| {
                let value = code.run(m)?;
                spread(m, site, value, list)
            }),
            many => Element::new(move |m, list| {
                let mut inner = List::with_capacity(4);
                many.add_to(m, &mut inner)?;
                let inner = Value::from(inner);
                let mut values = inner.as_list().into_iter().flatten();
                values.try_for_each(|value| spread(m, site, value.clone(), list))
            }),
        }
    }

    fn if_element(
        &mut self,
        condition: &'a Expr,
        then: &'a Expr,
        otherwise: Option<&'a Expr>,
    ) -> Element {
        let condition = self.expression(condition);
        let Some(otherwise) = otherwise else {
            return match self.element(then) {
                Element::One(value) => Element::When { condition, value },
                then => Element::new(move |m, list| {
                    if condition.run(m)?.is_true() { then.add_to(m, list) } else { Ok(()) }
                }),
            };
        };
        let [then, otherwise] = self.alternatives(|c| c.element(then), |c| c.element(otherwise));
        Element::new(move |m, list| {
            if condition.run(m)?.is_true() {
                then.add_to(m, list)
            } else {
                otherwise.add_to(m, list)
            }
        })
    }

    /// Several variables are loops within loops.
    fn for_element(&mut self, variables: &'a [Argument], body: &'a Expr) -> Element {
        let [variable, inner @ ..] = variables else { return self.element(body) };
        let (sequence, site) = (self.sequence(&variable.value), self.site(variable.value.span));
        let (target, element) = self.scoped(|c| {
            c.frame().single_pass = c.frame().next_slot..usize::MAX;
            let target = variable.name.map_or(Target::Nowhere, |name| c.loop_local(name));
            (target, c.nested(|c| c.for_element(inner, body)))
        });
        let copying = inner.is_empty().then(|| self.copying(variable, body)).flatten();
        let filter = inner.is_empty().then(|| self.filter(variable, body)).flatten();
        match element {
            Element::One(body) => Element::new(move |m, list| {
                let items = sequence.items(m)?;
                m.cx.check_length(site, list.len().saturating_add(items.len()))?;
                if let Some(copying) = &copying
                    && copying.add_to(m, &items, target, &body, list)?
                {
                    return Ok(());
                }
                list.reserve(items.len());
                items.bind_each(m, target, |m| {
                    list.push(body.run(m)?);
                    m.cx.check_length(site, list.len())
                })
            }),
            body => Element::new(move |m, list| {
                let items = sequence.items(m)?;
                if filter.as_ref().is_some_and(|filter| filter.add_to(m, &items, list)) {
                    return m.cx.check_length(site, list.len());
                }
                items.bind_each(m, target, |m| {
                    body.add_to(m, list)?;
                    m.cx.check_length(site, list.len())
                })
            }),
        }
    }

    fn loop_local(&mut self, name: Span) -> Target {
        let symbol = self.symbol(name);
        let special = self.special(symbol).map(Target::Special);
        special.unwrap_or_else(|| Target::Slot(self.frame().declare(symbol, State::Assigned)))
    }

    fn stepped_for(&mut self, parts: &'a SteppedFor, span: Span) -> Element {
        let first_slot = self.frame().next_slot;
        let mut start = self.locals(&parts.start);
        let targets = self.step_targets(&parts.step, first_slot, &mut start);
        let in_one_round = self.frame().next_slot..usize::MAX;
        self.frame().single_pass = in_one_round.clone();
        let (condition, body) = (self.expression(&parts.condition), self.element(&parts.body));
        let mut step = Bindings::default();
        for (argument, target) in parts.step.iter().zip(targets) {
            // Its old value is not needed after the assignment's own use of it.
            self.frame().single_pass =
                if let Target::Slot(slot) = target { slot..slot + 1 } else { in_one_round.clone() };
            let value = match target {
                Target::Nowhere => self.ignored_assignment(argument),
                _ => self.expression(&argument.value),
            };
            if let Target::Slot(slot) = target {
                self.frame().note_write(slot);
            }
            step.push(target, value);
        }
        let site = self.site(span);
        Element::new(move |m, list| {
            start.around(m, |m| {
                let mut rounds = 0..m.cx.job.limits.get(Limit::Loop);
                while condition.run(m)?.is_true() {
                    rounds.next().ok_or_else(|| m.cx.exceeded(site, Limit::Loop))?;
                    m.memo.steps += 1;
                    body.add_to(m, list)?;
                    m.cx.check_length(site, list.len())?;
                    step.run(m)?;
                }
                Ok(())
            })
        })
    }

    /// A variable that only the step assigns starts with the value that it has outside.
    fn step_targets(
        &mut self,
        step: &[Argument],
        first_slot: usize,
        start: &mut Bindings,
    ) -> Vec<Target> {
        let names = self.distinct_names(step);
        let mut target = |symbol| {
            if let Some(special) = self.special(symbol) {
                return Target::Special(special);
            }
            let mut own = self.frame().locals.iter().filter(|local| local.slot >= first_slot);
            let own = own.find(|local| local.symbol == symbol).map(|local| local.slot);
            Target::Slot(own.unwrap_or_else(|| {
                let outside = self.read(symbol, None);
                let slot = self.frame().declare(symbol, State::Assigned);
                start.push(Target::Slot(slot), outside);
                slot
            }))
        };
        names.into_iter().map(|name| name.map_or(Target::Nowhere, &mut target)).collect()
    }
}

/// Adds the elements of `value` to `list`, as `each` does.
fn spread(m: &mut Machine, site: Site, value: Value, list: &mut List) -> EvalResult<()> {
    if value.get::<Object>().is_some() {
        list.push(value);
        return Ok(());
    }
    let items = Items::of(m, site, value)?;
    m.cx.check_length(site, list.len().saturating_add(items.len()))?;
    match items {
        Items::Numbers(range, count) => list.extend((0..count).map(|index| range.at(index).into())),
        Items::List(items) => list.append(items),
    }
    Ok(())
}
