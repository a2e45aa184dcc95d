//! Comprehensions that pick numbers by their size, as each step of a quicksort does.
//!
//! ```text
//! [for (x = list) if (x < pivot) x]
//! ```

use scadkit_syntax::{Argument, BinaryOp, Expr, ExprKind};

use super::Compiler;
use super::loops::Items;
use crate::budget::work;
use crate::machine::Machine;
use crate::value::{List, Value};

/// How many numbers are compared before those that pass are added to the list.
const BATCH: usize = 64;

/// Comparing this many numbers takes about as long as one round of another loop.
const NUMBERS_PER_STEP: usize = 8;

pub(super) struct Filter {
    /// The slot of the number that each element is compared with.
    pivot: usize,
    pick: fn(&[f64], f64, &mut List),
}

impl Filter {
    /// Does what the loop over `items` would. Returns false, and does nothing, unless all are numbers.
    pub fn add_to(&self, m: &mut Machine, items: &Items, list: &mut List) -> bool {
        let (Items::List(items), Some(pivot)) = (items, m.slot(self.pivot).as_number()) else {
            return false;
        };
        let Some(numbers) = items.as_numbers() else { return false };
        m.memo.steps += (numbers.len() / NUMBERS_PER_STEP) as u64;
        work::values(numbers.len());
        (self.pick)(numbers, pivot, list);
        true
    }
}

/// Each number is written, and kept only if it passes: a branch would be mispredicted half the time.
#[inline(always)]
fn pick(numbers: &[f64], list: &mut List, passes: impl Fn(f64) -> bool) {
    let mut kept = [0.0; BATCH];
    for batch in numbers.chunks(BATCH) {
        let mut count = 0;
        for &number in batch {
            kept[count] = number;
            count += usize::from(passes(number));
        }
        list.extend(kept[..count].iter().copied().map(Value::from));
    }
}

impl Compiler<'_, '_> {
    /// Recognizes the loop of `variable` over `body`, just after that was compiled.
    pub(super) fn filter(&mut self, variable: &Argument, body: &Expr) -> Option<Filter> {
        let ExprKind::If { condition, then, otherwise: None } = &body.kind else { return None };
        let ExprKind::Binary(op, sides) = &condition.kind else { return None };
        let pick: fn(&[f64], f64, &mut List) = match op {
            BinaryOp::Less => |all, pivot, list| pick(all, list, |x| x < pivot),
            BinaryOp::LessEqual => |all, pivot, list| pick(all, list, |x| x <= pivot),
            BinaryOp::Greater => |all, pivot, list| pick(all, list, |x| x > pivot),
            BinaryOp::GreaterEqual => |all, pivot, list| pick(all, list, |x| x >= pivot),
            BinaryOp::Equal => |all, pivot, list| pick(all, list, |x| x == pivot),
            BinaryOp::NotEqual => |all, pivot, list| pick(all, list, |x| x != pivot),
            _ => return None,
        };
        let (is_element, [left, pivot]) = (self.loop_variable_test(variable)?, &**sides);
        if !is_element(left) || !is_element(then) || is_element(pivot) {
            return None;
        }
        Some(Filter { pivot: self.local_slot(pivot)?, pick })
    }
}
