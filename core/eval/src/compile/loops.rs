//! Ranges, and running over them and other values, for statements and comprehensions alike.

use scadkit_model::{Diagnostic, Dialect, Limit, Severity, Span};
use scadkit_syntax::{Argument, Expr, ExprKind};

use super::Compiler;
use crate::context::{EvalResult, Site};
use crate::machine::{Code, Machine, Target};
use crate::value::{Kind, List, Range, Value};

pub(super) struct RangeCode {
    start: Code,
    step: Option<Code>,
    end: Code,
    site: Site,
    /// Whether all its numbers are written out, so that it runs backward on purpose.
    is_literal: bool,
}

impl RangeCode {
    #[inline]
    fn run(&self, m: &mut Machine) -> EvalResult<Option<Range>> {
        let (start, end) = (self.start.run(m)?, self.end.run(m)?);
        let step = self.step.as_ref().map_or(Ok(1.0.into()), |step| step.run(m))?;
        let (Some(start), Some(step), Some(end)) =
            (start.as_number(), step.as_number(), end.as_number())
        else {
            return Ok(self.malformed(m, [start, step, end]));
        };
        let range = Range { start, step, end };
        let is_backward = if step < 0.0 { start < end } else { start > end };
        Ok(Some(if is_backward { self.backward(m, range) } else { range }))
    }

    #[cold]
    fn malformed(&self, m: &mut Machine, parts: [Value; 3]) -> Option<Range> {
        let culprit = parts.iter().find(|part| part.as_number().is_none())?.type_name();
        m.cx.warn(
            self.site,
            format_args!("a range is made of numbers, not of a value of type {culprit}"),
        );
        None
    }

    #[cold]
    fn backward(&self, m: &mut Machine, range: Range) -> Range {
        if self.step.is_none() && (self.is_literal || m.cx.job.dialect == Dialect::Release2021) {
            m.cx.deprecate(
                self.site,
                "a range that starts above its end counts upward, which is deprecated",
                "swap the two, or give a step: `[a:-1:b]` counts down, and `[a:1:b]` is empty",
            );
            return Range { start: range.end, end: range.start, ..range };
        }
        if self.is_literal && range.step != 0.0 {
            m.cx.warn(self.site, "this range is empty, because its step leads away from its end");
        }
        range
    }

    pub fn into_code(self) -> Code {
        Code::new(move |m| Ok(self.run(m)?.map_or(Value::UNDEF, Value::share)))
    }
}

/// What a `for` or `each` runs over.
pub(super) enum Sequence {
    /// A range that is never made a value.
    Range(RangeCode),
    Value(Code, Site),
}

/// The values of a sequence.
pub(super) enum Items {
    Numbers(Range, usize),
    List(Value),
}

impl Items {
    const NONE: Items = Items::Numbers(Range { start: 0.0, step: 0.0, end: 0.0 }, 0);

    pub fn len(&self) -> usize {
        match self {
            Items::Numbers(_, count) => *count,
            Items::List(list) => list.as_list().map_or(0, <[Value]>::len),
        }
    }

    /// A string yields its characters, an object its keys, `undef` nothing, and the rest itself.
    #[inline]
    pub fn of(m: &mut Machine, site: Site, value: Value) -> EvalResult<Items> {
        if value.as_list().is_some() {
            Ok(Items::List(value))
        } else {
            Items::of_other(m, site, value)
        }
    }

    fn of_other(m: &mut Machine, site: Site, value: Value) -> EvalResult<Items> {
        match value.kind() {
            Kind::Undef => Ok(Items::NONE),
            Kind::Range(range) => Ok(Items::of_range(m, site, range)),
            Kind::Text(text) => {
                Items::gather(m, text.as_str().chars().map(|it| m.cx.char_string(it)))
            }
            Kind::Object(it) => Items::gather(m, it.entries().iter().map(|it| (*it.0).into())),
            _ => Items::gather(m, std::iter::once(value)),
        }
    }

    fn gather(m: &Machine, values: impl Iterator<Item = Value>) -> EvalResult<Items> {
        let mut list = List::with_capacity(1);
        for value in values {
            m.cx.poll()?;
            list.push(value);
        }
        Ok(Items::List(list.into()))
    }

    /// As in OpenSCAD, a range that is too long is skipped.
    #[inline]
    fn of_range(m: &mut Machine, site: Site, range: Range) -> Items {
        let count = range.count();
        if count > m.cx.job.limits.get(Limit::Loop) {
            let severity = if range.step == 0.0 { Severity::Warning } else { Severity::Omission };
            m.cx.report_as(severity, site, |cx| {
                let skipped = match severity {
                    Severity::Warning => Diagnostic::warning("a range with a step of 0 never ends"),
                    _ => cx.limit_error(Limit::Loop).with_severity(severity),
                };
                skipped.note(format!("the range {} is skipped", cx.quote(&Value::share(range))))
            });
            return Items::NONE;
        }
        Items::Numbers(range, usize::try_from(count).unwrap_or(usize::MAX))
    }

    #[inline(always)]
    pub fn values(&self) -> impl ExactSizeIterator<Item = Value> + DoubleEndedIterator {
        let (range, values) = match self {
            Items::Numbers(range, _) => (Some(*range), [].as_slice()),
            Items::List(list) => (None, list.as_list().unwrap_or_default()),
        };
        let value =
            move |at: usize| range.map_or_else(|| values[at].clone(), |it| it.at(at).into());
        (0..self.len()).map(value)
    }

    /// Runs `body` with `variable` set to each value in turn.
    #[inline(always)]
    pub fn bind_each(
        &self,
        m: &mut Machine,
        variable: Target,
        mut body: impl FnMut(&mut Machine) -> EvalResult<()>,
    ) -> EvalResult<()> {
        let height = m.cx.specials.height();
        m.memo.steps += self.len() as u64;
        if let Target::Slot(slot) = variable {
            return self.values().try_for_each(|value| {
                m.set(slot, value);
                body(m)
            });
        }
        for value in self.values() {
            variable.assign(m, value);
            body(m)?;
            m.cx.specials.unbind(height);
        }
        Ok(())
    }
}

impl Sequence {
    #[inline]
    pub fn items(&self, m: &mut Machine) -> EvalResult<Items> {
        Ok(match self {
            Sequence::Range(code) => match code.run(m)? {
                Some(range) => Items::of_range(m, code.site, range),
                None => Items::NONE,
            },
            Sequence::Value(code, site) => {
                let value = code.run(m)?;
                Items::of(m, *site, value)?
            }
        })
    }
}

impl<'a> Compiler<'_, 'a> {
    pub(super) fn range(
        &mut self,
        start: &'a Expr,
        step: Option<&'a Expr>,
        end: &'a Expr,
        span: Span,
    ) -> RangeCode {
        let parts = [Some(start), step, Some(end)];
        RangeCode {
            start: self.expression(start),
            end: self.expression(end),
            step: step.map(|step| self.expression(step)),
            site: self.site(span),
            is_literal: parts.iter().flatten().all(|part| matches!(part.kind, ExprKind::Number(_))),
        }
    }

    /// Tells whether an expression is just the loop's `variable`, if the loop may take a shortcut.
    pub(super) fn loop_variable_test(
        &self,
        variable: &Argument,
    ) -> Option<impl Fn(&Expr) -> bool + use<'a>> {
        let (file, name) = (self.file(), self.text(variable.name?));
        let test =
            move |it: &Expr| matches!(it.kind, ExprKind::Variable(at) if file.text(at) == name);
        (!name.starts_with('$') && !self.m.cx.taint.is_on()).then_some(test)
    }

    pub(super) fn sequence(&mut self, expr: &'a Expr) -> Sequence {
        match &expr.kind {
            ExprKind::Range { start, step, end } => {
                Sequence::Range(self.range(start, step.as_deref(), end, expr.span))
            }
            _ => Sequence::Value(self.expression(expr), self.site(expr.span)),
        }
    }
}
