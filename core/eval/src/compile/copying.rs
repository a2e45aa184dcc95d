//! Comprehensions that copy a list: slices, and the only way that the language has to set an element.
//!
//! ```text
//! [for (i = range) list[i]]
//! [for (i = range) i == position ? value : list[i]]
//! ```

use std::cell::Cell;
use std::rc::Rc;

use scadkit_syntax::{Argument, BinaryOp, Expr, ExprKind};

use super::Compiler;
use super::loops::Items;
use crate::budget::work;
use crate::context::EvalResult;
use crate::machine::{Code, Machine, Target};
use crate::operators::indexing::{element, position};
use crate::value::List;

/// Copying this many elements takes about as long as one round of another loop.
const COPIES_PER_STEP: u64 = 8;

/// A loop whose body gives `list[i]` in all rounds, or in all but one.
pub(super) struct Copying {
    /// The slot of the list.
    list: usize,
    /// The slot of the number for which the body gives something else.
    exception: Option<usize>,
    is_last_use: Option<Rc<Cell<bool>>>,
}

impl Copying {
    /// Does what running `body` for each of `items` would. Returns false, and does nothing, if the
    /// values are not those of a copy after all.
    pub fn add_to(
        &self,
        m: &mut Machine,
        items: &Items,
        variable: Target,
        body: &Code,
        copy: &mut List,
    ) -> EvalResult<bool> {
        let (&Items::Numbers(range, count), Some(original)) = (items, m.slot(self.list).as_list())
        else {
            return Ok(false);
        };
        let is_whole = (range.start, range.step, count) == (0.0, 1.0, original.len());
        let exception = self.exception.and_then(|slot| m.slot(slot).as_number());
        if exception.is_some() && !is_whole {
            return Ok(false);
        }
        let first = copy.len();
        let mut changed = None;
        if let Some(index) = exception.map(position).filter(|&index| index < count) {
            variable.assign(m, index.into());
            changed = Some((first + index, body.run(m)?));
        }
        if is_whole && self.is_last_use.as_ref().is_some_and(|it| it.get()) {
            copy.append(m.take(self.list));
        } else {
            m.memo.steps += count as u64 / COPIES_PER_STEP;
            let original = m.slot(self.list).as_list().unwrap_or_default();
            work::values(count);
            copy.extend((0..count).map(|index| element(original, position(range.at(index)))));
        }
        if let Some((index, value)) = changed {
            copy.set(index, value);
        }
        Ok(true)
    }
}

impl Compiler<'_, '_> {
    /// Recognizes the loop of `variable` over `body`, just after that was compiled.
    pub(super) fn copying(&mut self, variable: &Argument, body: &Expr) -> Option<Copying> {
        let is_counter = self.loop_variable_test(variable)?;
        let (copied, exception) = match &body.kind {
            ExprKind::Conditional(parts) => {
                let [condition, then, otherwise] = &**parts;
                let (copied, [left, right]) = match &condition.kind {
                    ExprKind::Binary(BinaryOp::Equal, sides) => (otherwise, &**sides),
                    ExprKind::Binary(BinaryOp::NotEqual, sides) => (then, &**sides),
                    _ => return None,
                };
                match (is_counter(left), is_counter(right)) {
                    (true, false) => (copied, Some(right)),
                    (false, true) => (copied, Some(left)),
                    _ => return None,
                }
            }
            _ => (body, None),
        };
        let ExprKind::Index(parts) = &copied.kind else { return None };
        let [list, index] = &**parts;
        if !is_counter(index) || is_counter(list) {
            return None;
        }
        let exception = match exception {
            Some(exception) => Some(self.local_slot(exception)?),
            None => None,
        };
        let list = self.local_slot(list)?;
        Some(Copying { list, exception, is_last_use: self.frame().claim_last_use(list) })
    }
}
