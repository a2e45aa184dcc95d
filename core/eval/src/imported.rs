//! Finding the variables whose values can become the file name of an `import` or `surface`.
//!
//! It follows values through assignments, arguments and results without running the model, so it
//! covers every branch. Functions and modules are told apart by name alone.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use scadkit_model::{Failure, Job, Source, Span};
use scadkit_syntax::{
    Argument, Expr, ExprKind, File, Parameter, ParseCache, Statement, StatementKind,
};

use crate::budget::stack;
use crate::load::Sources;
use crate::settings::Settings;

const IMPORTERS: [&str; 5] = ["import", "surface", "import_stl", "import_off", "import_dxf"];

/// The variables outside definitions, in the model or its libraries, that may name an imported file.
pub fn imported_variables(
    model: &Arc<Source>,
    cache: &ParseCache,
    job: &Job,
) -> Result<Vec<String>, Failure> {
    let sources = Sources::load(model, &Settings::default(), cache, job)?;
    let mut flows = Flows::default();
    for file in sources.files() {
        job.cancel.check()?;
        let mut walk = Walk { file, job, flows: &mut flows, definitions: Vec::new() };
        file.statements.iter().for_each(|statement| walk.statement(statement));
    }
    let file_arguments = |name| {
        [Place::Positional(name, 0), Place::Named(name, "file"), Place::Named(name, "filename")]
    };
    let mut pending: Vec<Place> = IMPORTERS.into_iter().flat_map(file_arguments).collect();
    let mut variables = Vec::new();
    while let Some(place) = pending.pop() {
        let Some(origins) = flows.remove(&place) else { continue };
        pending.extend(origins);
        if let Place::Global(name) = place {
            variables.push(name.to_owned());
        }
    }
    Ok(variables)
}

/// Where a value can be.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place<'s> {
    Global(&'s str),
    /// A function or module, and a variable of it.
    Local(&'s str, &'s str),
    /// A function or module, and an argument to it.
    Positional(&'s str, usize),
    Named(&'s str, &'s str),
    Result(&'s str),
}

/// For each place, those that its values come from.
type Flows<'s> = FxHashMap<Place<'s>, FxHashSet<Place<'s>>>;

struct Walk<'s, 'w> {
    file: &'s File,
    job: &'w Job<'w>,
    flows: &'w mut Flows<'s>,
    /// The name and parameters of each definition around the code, outermost first.
    definitions: Vec<(&'s str, &'s [Parameter])>,
}

impl<'s> Walk<'s, '_> {
    fn statement(&mut self, statement: &'s Statement) {
        let (file, Job { limits, cancel, .. }) = (self.file, self.job);
        stack::deeper(|| match &statement.kind {
            StatementKind::Block(inner) => inner.iter().for_each(|it| self.statement(it)),
            StatementKind::Assignment { name, value } => self.assign(*name, value),
            StatementKind::Directive(_) => {}
            StatementKind::Function(definition) => {
                let Ok(function) = definition.function(file, limits, cancel) else { return };
                let result = Place::Result(file.text(definition.name));
                self.define(definition.name, &function.parameters, |walk| {
                    walk.flow(&function.body, &[result]);
                });
            }
            StatementKind::Module(definition) => {
                let Ok(module) = definition.module(file, limits, cancel) else { return };
                self.define(definition.name, &module.parameters, |it| it.statement(&module.body));
            }
            StatementKind::Call(call) if call.modifiers.disabled => {}
            StatementKind::Call(call) => {
                match file.text(call.name) {
                    "let" | "assign" | "for" | "intersection_for" => self.bind(&call.arguments),
                    name => self.pass(name, &call.arguments, &[]),
                }
                self.statement(&call.children);
            }
            StatementKind::If(branch) => {
                self.statement(&branch.then);
                branch.otherwise.iter().for_each(|it| self.statement(it));
            }
        });
    }

    fn define(&mut self, name: Span, parameters: &'s [Parameter], body: impl FnOnce(&mut Self)) {
        let name = self.file.text(name);
        self.definitions.push((name, parameters));
        for (position, parameter) in parameters.iter().enumerate() {
            let own = self.file.text(parameter.name);
            let arguments = [Place::Positional(name, position), Place::Named(name, own)];
            self.flows.entry(self.variable(own)).or_default().extend(arguments);
            parameter.default.iter().for_each(|default| self.assign(parameter.name, default));
        }
        body(self);
        self.definitions.pop();
    }

    /// Where an assignment to `name` goes. A `$` variable is seen everywhere.
    fn variable(&self, name: &'s str) -> Place<'s> {
        let innermost = self.definitions.last().filter(|_| !name.starts_with('$'));
        innermost.map_or(Place::Global(name), |&(owner, _)| Place::Local(owner, name))
    }

    fn assign(&mut self, name: Span, value: &'s Expr) {
        let target = self.variable(self.file.text(name));
        self.flows.entry(target).or_default();
        self.flow(value, &[target]);
    }

    fn bind(&mut self, variables: &'s [Argument]) {
        for Argument { name, value } in variables {
            name.iter().for_each(|&name| self.assign(name, value));
        }
    }

    /// Passes arguments to `callee`, whose result may hold any of them.
    fn pass(&mut self, callee: &'s str, arguments: &'s [Argument], targets: &[Place<'s>]) {
        for (position, Argument { name, value }) in arguments.iter().enumerate() {
            let argument = match name.map(|name| self.file.text(name)) {
                Some(name) if name.starts_with('$') => Place::Global(name),
                Some(name) => Place::Named(callee, name),
                None => Place::Positional(callee, position),
            };
            self.flow(value, &[targets, &[argument]].concat());
        }
    }

    fn link(&mut self, origin: Place<'s>, targets: &[Place<'s>]) {
        for &target in targets {
            self.flows.entry(target).or_default().insert(origin);
        }
    }

    /// Records that the value of `expr` goes to `targets`. Conditions and numbers hold no names.
    fn flow(&mut self, expr: &'s Expr, targets: &[Place<'s>]) {
        let file = self.file;
        stack::deeper(|| match &expr.kind {
            ExprKind::Variable(name) => {
                let name = file.text(*name);
                for (owner, parameters) in self.definitions.clone().into_iter().rev() {
                    self.link(Place::Local(owner, name), targets);
                    if !name.starts_with('$')
                        && parameters.iter().any(|it| file.text(it.name) == name)
                    {
                        return;
                    }
                }
                self.link(Place::Global(name), targets);
            }
            ExprKind::Call(callee, arguments) => {
                let name = file.text(callee.span);
                self.link(Place::Result(name), targets);
                self.flow(callee, targets);
                self.pass(name, arguments, targets);
            }
            ExprKind::Let(variables, body) | ExprKind::For(variables, body) => {
                self.bind(variables);
                self.flow(body, targets);
            }
            ExprKind::SteppedFor(parts) => {
                self.bind(&parts.start);
                self.bind(&parts.step);
                self.flow(&parts.body, targets);
            }
            ExprKind::If { then, otherwise, .. } => {
                std::iter::once(then).chain(otherwise).for_each(|it| self.flow(it, targets));
            }
            ExprKind::Conditional(parts) => parts[1..].iter().for_each(|it| self.flow(it, targets)),
            ExprKind::List(elements) => elements.iter().for_each(|it| self.flow(it, targets)),
            ExprKind::Index(parts) => self.flow(&parts[0], targets),
            ExprKind::Function(literal) => self.flow(&literal.body, targets),
            ExprKind::Member(inner, _)
            | ExprKind::Each(inner)
            | ExprKind::Assert(_, Some(inner))
            | ExprKind::Echo(_, Some(inner)) => self.flow(inner, targets),
            _ => {}
        });
    }
}
