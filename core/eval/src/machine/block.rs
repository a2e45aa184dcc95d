//! Compiled blocks of statements: first all their assignments run, then all their modules.

use std::ops::Range;

use super::{Code, Machine};
use crate::context::{EvalResult, Special};
use crate::value::Value;

/// Where an assignment puts its value.
#[derive(Clone, Copy)]
pub(crate) enum Target {
    Slot(usize),
    /// A slot that holds an index into the machine's late variables until it is assigned.
    Late(usize),
    Global(usize),
    Special(Special),
    Nowhere,
}

impl Target {
    #[inline(always)]
    pub fn assign(self, m: &mut Machine, value: Value) {
        if let Target::Slot(slot) = self { m.set(slot, value) } else { self.assign_other(m, value) }
    }

    #[inline(never)]
    fn assign_other(self, m: &mut Machine, value: Value) {
        match self {
            Target::Slot(slot) => m.set(slot, value),
            Target::Late(slot) => {
                let index = m.slot(slot).as_number().unwrap_or_default() as usize;
                m.late[index] = value.clone();
                m.set(slot, value);
            }
            Target::Global(index) => m.globals[index] = value,
            Target::Special(special) => m.cx.specials.bind(special, value),
            Target::Nowhere => {}
        }
    }
}

#[derive(Default)]
pub(crate) struct Bindings {
    steps: Vec<(Target, Code)>,
    pub binds_specials: bool,
}

impl Bindings {
    pub fn push(&mut self, target: Target, value: Code) {
        self.binds_specials |= matches!(target, Target::Special(_));
        self.steps.push((target, value));
    }

    /// Puts assignments before all others.
    pub fn prepend(&mut self, steps: Vec<(Target, Code)>) {
        self.steps.splice(..0, steps);
    }

    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    /// The caller unbinds the `$` variables.
    #[inline(always)]
    pub fn run(&self, m: &mut Machine) -> EvalResult<()> {
        for (target, value) in &self.steps {
            let value = value.run(m)?;
            target.assign(m, value);
        }
        Ok(())
    }

    /// Runs `body` with the variables in force.
    #[inline(always)]
    pub fn around<T>(
        &self,
        m: &mut Machine,
        body: impl FnOnce(&mut Machine) -> EvalResult<T>,
    ) -> EvalResult<T> {
        let height = m.cx.specials.height();
        self.run(m)?;
        let result = body(m)?;
        m.cx.specials.unbind(height);
        Ok(result)
    }
}

#[derive(Default)]
pub(crate) struct Block {
    /// The slots of its variables, which may hold values from an earlier run.
    pub slots: Range<usize>,
    pub assignments: Bindings,
    pub statements: Vec<Code>,
}

impl Block {
    pub fn is_empty(&self) -> bool {
        self.assignments.is_empty() && self.statements.is_empty()
    }

    pub fn run(&self, m: &mut Machine) -> EvalResult<()> {
        self.run_some(m, 0..self.statements.len())
    }

    pub fn run_some(
        &self,
        m: &mut Machine,
        chosen: impl DoubleEndedIterator<Item = usize>,
    ) -> EvalResult<()> {
        self.slots.clone().for_each(|slot| m.set(slot, Value::UNSET));
        self.assignments.around(m, |m| {
            m.run_each(chosen, |m, index| self.statements[index].run(m).and_then(|_| m.cx.poll()))
        })
    }

    pub fn into_code(mut self) -> Code {
        match self.statements.len() {
            0 | 1 if self.assignments.is_empty() => self.statements.pop().unwrap_or(Code::NOTHING),
            _ => Code::statement(move |m| self.run(m)),
        }
    }
}
