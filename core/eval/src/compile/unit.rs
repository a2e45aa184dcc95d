//! The top level of the model and of each file that it uses.
//!
//! OpenSCAD runs the assignments of a used file anew at each call into it. Here their results are
//! kept for as long as running them again could make no difference.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use scadkit_model::{Diagnostic, Dialect};
use scadkit_syntax::StatementKind;

use super::Compiler;
use super::frame::{Frame, FrameKind};
use super::variable::{Callee, Home};
use crate::context::{EvalResult, Site, Symbol};
use crate::load::{FileId, ParsedOverride};
use crate::machine::{
    Assigned, Block, CachedGlobals, Code, Definition, DefinitionSyntax, Item, Machine, Members,
    Namespace, Scope, Target, Unit,
};
use crate::makerworld::EntryPoint;
use crate::value::Value;

/// A running call into a used file.
pub(super) struct ForeignCall {
    file: FileId,
    /// The globals that an outer call into the same file still needs.
    displaced: Option<Vec<Value>>,
}

pub(super) fn note_read(m: &mut Machine, symbol: Symbol) {
    if !m.cx.map.sources.overrides.is_empty() {
        m.program.reads.insert(symbol);
    }
}

fn unit<'m, 'a>(m: &'m mut Machine<'a>, file: FileId) -> &'m mut Unit<'a> {
    m.program.units.get_mut(file)
}

/// Declares the model and all files that it uses, directly or not.
pub(crate) fn declare_all(m: &mut Machine) {
    let mut pending = vec![FileId::MODEL];
    while let Some(file) = pending.pop() {
        if m.program.units.get(file).is_none() {
            let unit = declare(m, file);
            pending.extend(unit.uses.iter().rev());
            m.program.units.insert(file, unit);
        }
    }
}

/// Whether an override sets a variable that the model does not assign. Only the code that is
/// compiled can then show whether it is a mistake.
pub(crate) fn has_new_variables(m: &Machine) -> bool {
    let model = &m.program.units[FileId::MODEL];
    model.members.assignments[model.own_variables..].iter().any(|&(symbol, _)| {
        m.cx.specials.built_in_names().all(|built_in| built_in != m.cx.map.name(symbol))
    })
}

fn declare<'a>(m: &mut Machine<'a>, file: FileId) -> Unit<'a> {
    let (sources, mut members) = (m.cx.map.sources, Members::default());
    let inclusion = m.program.include(file, None);
    members.add(m, inclusion, &sources[file].syntax.statements);
    let own_variables = members.assignments.len();
    let mut uses = sources.used_by(file);
    for given in &sources.overrides {
        match given {
            ParsedOverride::Code(code) => {
                let inclusion = m.program.include(*code, None);
                members.add(m, inclusion, &sources[*code].syntax.statements);
                uses.splice(..0, sources.used_by(*code));
            }
            ParsedOverride::Value(name, value) if file == FileId::MODEL => {
                let symbol = m.cx.map.symbol(name);
                members.assign(m, symbol, Assigned::Given(value));
            }
            ParsedOverride::Value(..) => {}
        }
    }
    let globals = m.globals.len()..m.globals.len() + members.assignments.len();
    m.globals.resize(globals.end, Value::UNSET);
    let scope = members.declare(m, Scope::new(None, file, 0), globals.start);
    Unit {
        inclusion,
        scope,
        members: Rc::new(members),
        own_variables,
        globals,
        uses: uses.into(),
        assignments: None,
        reusable: None,
        is_constant: false,
        running_calls: 0,
    }
}

/// Compiles a part of a file's top level into code that runs in a frame of its own.
fn top_level<'a>(
    m: &mut Machine<'a>,
    file: FileId,
    compile: impl FnOnce(&mut Compiler<'_, 'a>, &Members<'a>) -> Code,
) -> Code {
    let unit = unit(m, file);
    let (inclusion, scope, members) = (unit.inclusion, unit.scope.clone(), unit.members.clone());
    let mut compiler = Compiler::new(m, inclusion, scope, Frame::new(FrameKind::File));
    let (code, size) = (compile(&mut compiler, &members), compiler.frame().size);
    Code::statement(move |m| {
        m.cx.poll()?;
        let frame = m.push_frame(size);
        let outer = std::mem::replace(&mut m.base, frame);
        code.run(m)?;
        m.pop_frame(frame);
        m.base = outer;
        Ok(())
    })
}

/// Code that assigns the file's globals, and leaves its `$` variables bound.
pub(crate) fn assignments(m: &mut Machine, file: FileId) -> Rc<Code> {
    let unit_now = unit(m, file);
    if let Some(code) = &unit_now.assignments {
        return Rc::clone(code);
    }
    let first = unit_now.globals.start;
    let code = Rc::new(top_level(m, file, |c, members| {
        if file != FileId::MODEL {
            c.start_item(Item::Assignments(file));
        }
        let bindings = c.assignments(members, |order| Target::Global(first + order));
        Code::statement(move |m| bindings.run(m))
    }));
    Rc::clone(unit(m, file).assignments.insert(code))
}

/// Code that runs the file's modules. Compiled after the assignments ran, it has their values.
pub(crate) fn statements(m: &mut Machine, file: FileId) -> Code {
    top_level(m, file, |c, members| {
        let statements = c.instantiations(members);
        Code::statement(move |m| m.run_each(statements.iter(), |m, it| it.run(m).map(drop)))
    })
}

/// For each module of the model that MakerWorld calls, code that calls it.
pub(crate) fn entry_points(m: &mut Machine) -> Vec<(EntryPoint, Code)> {
    let scope = Rc::clone(&unit(m, FileId::MODEL).scope);
    let named = scope.modules.iter().map(|(&symbol, &id)| (m.cx.map.name(symbol), id));
    let mut found: Vec<_> =
        named.filter_map(|(name, id)| Some((EntryPoint::named(name)?, name, id))).collect();
    found.sort_by_key(|&(entry_point, name, _)| (entry_point, name));
    let call = |(entry_point, _, definition)| {
        let &mut Definition { syntax, inclusion, .. } = m.program.definition(definition);
        let DefinitionSyntax::Module(module) = syntax else { return None };
        let site = m.cx.map.site(m.program.file(inclusion), module.name);
        let code = top_level(m, FileId::MODEL, |c, _| {
            let (callee, arguments) =
                (Callee { definition, home: Home::TopLevel }, c.arguments(&[], site));
            c.user_module(callee, arguments, Block::default())
        });
        Some((entry_point, code))
    };
    found.into_iter().filter_map(call).collect()
}

/// The file's top-level variables in order, once its assignments have run.
pub(crate) fn variables<'a>(m: &mut Machine<'a>, file: FileId) -> Vec<(&'a str, Value)> {
    let unit = unit(m, file);
    let (members, globals) = (Rc::clone(&unit.members), unit.globals.clone());
    let variable = |(&(symbol, _), index): (&(Symbol, _), usize)| {
        let special = m.cx.special(symbol).map(|special| m.cx.specials.read(special));
        (m.cx.map.name(symbol), special.unwrap_or_else(|| m.globals[index].clone()))
    };
    members.assignments.iter().zip(globals).map(variable).collect()
}

pub(super) fn used_scopes(m: &mut Machine, file: FileId) -> Vec<Rc<Scope>> {
    let uses = Rc::clone(&unit(m, file).uses);
    uses.iter().map(|&used| Rc::clone(&unit(m, used).scope)).collect()
}

/// The function or module of this name in a file that `file` uses.
pub(super) fn find_used(
    m: &mut Machine,
    file: FileId,
    symbol: Symbol,
    namespace: Namespace,
) -> Option<Callee> {
    Rc::clone(&unit(m, file).uses).iter().find_map(|&used| {
        let &definition = unit(m, used).scope.definitions(namespace).get(&symbol)?;
        Some(Callee { definition, home: Home::Used(used) })
    })
}

/// Brings a used file's variables into force. The caller unbinds the `$` variables.
pub(super) fn enter(m: &mut Machine, file: FileId, site: Site) -> EvalResult<ForeignCall> {
    let entered = unit(m, file);
    entered.running_calls += 1;
    let (globals, is_shared) = (entered.globals.clone(), entered.running_calls > 1);
    let mut foreign_call = ForeignCall { file, displaced: None };
    let reusable = match entered.reusable.clone() {
        Some(known) if m.cx.specials.are_unchanged(&known.dependencies) => known,
        _ => {
            let old = m.globals[globals].iter_mut().map(|it| std::mem::replace(it, Value::UNSET));
            foreign_call.displaced = Some(old.collect()).filter(|_| is_shared);
            unit(m, file).reusable = None;
            if unit(m, file).assignments.is_some() {
                m.memo.clear();
            }
            let (effects, random) = (m.cx.side_effects, m.cx.random.start_recording());
            let fresh = Rc::new(run_assignments(m, file, site)?);
            if m.cx.random.finish_recording(random).is_none() && m.cx.side_effects == effects {
                let unit = unit(m, file);
                unit.reusable = Some(Rc::clone(&fresh));
                unit.is_constant =
                    !is_shared && fresh.dependencies.is_empty() && fresh.specials.is_empty();
            }
            fresh
        }
    };
    reusable
        .specials
        .iter()
        .for_each(|(special, value)| m.cx.specials.bind(*special, value.clone()));
    Ok(foreign_call)
}

fn run_assignments(m: &mut Machine, file: FileId, site: Site) -> EvalResult<CachedGlobals> {
    let (code, height) = (assignments(m, file), m.cx.specials.height());
    let recording = m.cx.specials.start_recording();
    m.run_in(m.base, &code, site)?;
    // Only older releases let the called code see the `$` variables of the file's top level.
    let is_old = m.cx.job.dialect == Dialect::Release2021;
    let specials = if is_old { m.cx.specials.bound_since(height) } else { Vec::new() };
    m.cx.specials.unbind(height);
    Ok(CachedGlobals::new(m.cx.specials.finish_recording(recording), specials))
}

pub(super) fn leave(m: &mut Machine, ForeignCall { file, displaced }: ForeignCall) {
    let left = unit(m, file);
    left.running_calls -= 1;
    if let Some(displaced) = displaced {
        left.reusable = None;
        let globals = left.globals.clone();
        m.globals.splice(globals, displaced);
        m.memo.clear();
    }
}

/// A warning for each override of a name that no file assigns and no code that ran reads.
pub(crate) fn unused_overrides(m: &mut Machine) -> Vec<Diagnostic> {
    let sources = m.cx.map.sources;
    let mut names: Vec<&str> = Vec::new();
    for given in &sources.overrides {
        match given {
            ParsedOverride::Value(name, _) => names.push(name),
            ParsedOverride::Code(code) => {
                let file = &sources[*code].syntax;
                names.extend(file.statements.iter().filter_map(|statement| match statement.kind {
                    StatementKind::Assignment { name, .. } => Some(file.text(name)),
                    _ => None,
                }));
            }
        }
    }
    if names.is_empty() {
        return Vec::new();
    }
    let (program, map) = (&m.program, &m.cx.map);
    let assigned = program.units.iter().flat_map(|it| &it.members.assignments[..it.own_variables]);
    let known = assigned.map(|&(symbol, _)| symbol).chain(program.reads.iter().copied());
    let mut known: FxHashSet<&str> = known.map(|symbol| map.name(symbol)).collect();
    known.extend(m.cx.specials.built_in_names());
    let mut warned = FxHashSet::default();
    let unused = names.into_iter().filter(|name| !known.contains(name) && warned.insert(*name));
    let warning = |name| {
        Diagnostic::warning(format!("the model has no variable `{name}`"))
            .suggest(name, known.iter().copied())
    };
    unused.map(warning).collect()
}
