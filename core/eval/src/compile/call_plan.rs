//! The cached mapping from the arguments of one call site to the frame of one routine.

use std::rc::Rc;

use super::arguments::{Arguments, Role};
use super::frame::LINK;
use super::variable::{Callee, Home};
use super::{routine, unit};
use crate::context::{EvalResult, Special, Symbol};
use crate::machine::{Activation, Code, Machine};
use crate::value::RoutineId;

pub(super) struct CallPlan {
    pub routine: RoutineId,
    frame_size: usize,
    /// The slot of each argument. One that is not a parameter has a slot past the routine's own.
    slots: Box<[usize]>,
    /// The parameters without an argument.
    missing: Box<[usize]>,
    specials: Box<[(usize, Special)]>,
}

impl CallPlan {
    #[cold]
    pub fn for_definition(
        m: &mut Machine,
        callee: Callee,
        arguments: &Arguments,
    ) -> EvalResult<CallPlan> {
        let declared = routine::compile(m, callee.definition, Vec::new())?;
        let roles = Self::roles(m, declared, arguments);
        let mut undeclared: Vec<Symbol> = Vec::new();
        for &role in &roles {
            if let Role::Undeclared(name) = role
                && !undeclared.contains(&name)
            {
                undeclared.push(name);
            }
        }
        if undeclared.is_empty() {
            return Ok(Self::new(m, declared, &roles));
        }
        let declared_count = m.program.routine(declared).parameters.len();
        let routine = routine::compile(m, callee.definition, undeclared)?;
        let parameters = Rc::clone(m.program.routine(routine));
        let roles = arguments.match_to(m, &parameters.parameters, declared_count).roles;
        Ok(Self::new(m, routine, &roles))
    }

    #[cold]
    pub fn for_literal(m: &mut Machine, routine: RoutineId, arguments: &Arguments) -> CallPlan {
        let roles = Self::roles(m, routine, arguments);
        Self::new(m, routine, &roles)
    }

    /// Matches the arguments, and warns about those that do not fit.
    fn roles(m: &mut Machine, routine: RoutineId, arguments: &Arguments) -> Vec<Role> {
        let routine = Rc::clone(m.program.routine(routine));
        let mut matching = arguments.match_to(m, &routine.parameters, routine.parameters.len());
        matching.warn_of_undeclared(m, arguments.site, &routine.parameters);
        matching.warn(m, arguments.site);
        matching.roles
    }

    fn new(m: &mut Machine, id: RoutineId, roles: &[Role]) -> CallPlan {
        let entries = roles.len() + m.program.routine(id).parameters.len();
        m.cx.hold(size_of::<CallPlan>() + entries * size_of::<usize>());
        let routine = m.program.routine(id);
        let (mut frame_size, mut specials) = (routine.frame_size, Vec::new());
        let slot = |role: &Role| {
            if let Role::Parameter(index) = role {
                return routine.first_parameter + index;
            } else if let Role::Special(special) = role {
                specials.push((frame_size, *special));
            }
            frame_size += 1;
            frame_size - 1
        };
        let slots = roles.iter().map(slot).collect();
        let is_missing = |index: &usize| !roles.contains(&Role::Parameter(*index));
        let missing = (0..routine.parameters.len()).filter(is_missing).collect();
        CallPlan { routine: id, frame_size, slots, missing, specials: specials.into() }
    }

    /// Pushes a frame, and evaluates the arguments into it.
    #[inline(always)]
    pub fn pass_arguments(&self, m: &mut Machine, arguments: &Arguments) -> EvalResult<usize> {
        let frame = m.push_frame(self.frame_size);
        for (value, &slot) in arguments.values.iter().zip(&self.slots) {
            let value = value.run(m)?;
            m.set_in(frame, slot, value);
        }
        arguments.release_variables(m);
        Ok(frame)
    }

    /// Fills in the defaults, and binds the `$` variables among the arguments.
    #[inline(always)]
    pub fn activate(
        &self,
        m: &mut Machine,
        frame: usize,
        arguments: &Arguments,
    ) -> EvalResult<Activation> {
        let routine = Rc::clone(m.program.routine(self.routine));
        for &index in &self.missing {
            let value = match &routine.defaults[index] {
                Code::Constant(value) => value.clone(),
                code => m.run_in(frame, code, arguments.site)?,
            };
            m.set_in(frame, routine.first_parameter + index, value);
        }
        for &(slot, special) in &self.specials {
            m.cx.specials.bind(special, m.slot_in(frame, slot).clone());
        }
        Ok(Activation { routine, frame, site: arguments.site })
    }

    /// Runs a routine whose arguments are in `frame`, wherever it is defined.
    pub fn finish(
        &self,
        m: &mut Machine,
        frame: usize,
        home: Home,
        arguments: &Arguments,
    ) -> EvalResult {
        let height = m.cx.specials.height();
        let foreign_call = match home {
            Home::TopLevel => None,
            Home::Frame(hops) => {
                m.set_in(frame, LINK, m.outer_frame(hops).into());
                None
            }
            Home::Used(file) if m.program.units[file].is_constant => None,
            Home::Used(file) => Some(unit::enter(m, file, arguments.site)?),
        };
        let activation = self.activate(m, frame, arguments)?;
        let result = match activation.routine.has_link() {
            true => m.call_linked(activation, height)?,
            false => m.call_memoized(activation, height)?,
        };
        if let Some(foreign_call) = foreign_call {
            unit::leave(m, foreign_call);
        }
        Ok(result)
    }
}
