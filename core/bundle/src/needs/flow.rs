//! Builds the data-flow graph of the reachable code, and finds the calls that read files and fonts.

use std::collections::HashMap;
use std::{ptr, slice};

use scadkit_model::{Diagnostic, Job, Literal, Location, Span};
use scadkit_syntax::{
    Argument, BinaryOp, Expr, ExprKind, File, Parameter, Statement, StatementKind, UnaryOp,
};

use super::graph::{Node, NodeId};
use super::{Pattern, Setting};
use crate::deeper;
use crate::files::FileId;
use crate::program::{Item, ItemId, MAIN, Members, Namespace, Program, UnitId};
use crate::reach::Reachable;
use crate::resolve::IMPORTS;

/// The built-ins that take a font, with their parameters up to that one.
const TAKING_FONTS: [(&str, &[&str]); 3] = [
    ("text", &["text", "size", "font"]),
    ("textmetrics", &["text", "size", "font"]),
    ("fontmetrics", &["size", "font"]),
];

/// A variable, or the result of a function: a union of all that flows into it.
#[derive(PartialEq, Eq, Hash)]
enum Slot<'a> {
    Global(ItemId),
    Special(&'a str),
    Parameter(*const Parameter),
    Result(*const Statement),
}

#[derive(Default)]
struct Scope<'a> {
    variables: HashMap<&'a str, NodeId>,
    definitions: HashMap<(Namespace, &'a str), Item<'a>>,
}

pub(super) struct Flow<'a> {
    pub nodes: Vec<Node>,
    /// Each call that reads a file, with the file's name.
    pub imports: Vec<(Location, NodeId)>,
    /// Each call that takes a font, with the font's name.
    pub fonts: Vec<(Location, NodeId)>,
    /// The model's top-level variables.
    pub variables: Vec<(&'a str, NodeId)>,
    program: &'a Program<'a>,
    job: &'a Job<'a>,
    slots: HashMap<Slot<'a>, NodeId>,
    unit: UnitId,
    /// The chain of includes that leads to the current file.
    open: Vec<FileId>,
    scopes: Vec<Scope<'a>>,
}

impl<'a> Flow<'a> {
    pub fn new(
        reachable: &Reachable<'a>,
        settings: &HashMap<String, Setting>,
        job: &'a Job<'a>,
    ) -> Result<Self, Diagnostic> {
        let mut flow = Self {
            nodes: Vec::new(),
            imports: Vec::new(),
            fonts: Vec::new(),
            variables: Vec::new(),
            program: reachable.program,
            job,
            slots: HashMap::new(),
            unit: MAIN,
            open: Vec::new(),
            scopes: Vec::new(),
        };
        for (id, item) in reachable.iter() {
            (flow.unit, flow.open) = (item.unit, vec![item.file]);
            let Some(value) = item.value() else {
                flow.statement(item)?;
                continue;
            };
            let mut values = vec![flow.expression(value)];
            if let Some(setting) = settings.get(item.name).filter(|_| item.unit == MAIN) {
                values.extend(setting.values.iter().map(|it| flow.literal(it, false)));
                let open = setting.values.first().filter(|_| setting.is_open);
                values.extend(open.map(|it| flow.literal(it, true)));
            }
            let slot =
                || if item.is_special() { Slot::Special(item.name) } else { Slot::Global(id) };
            values.into_iter().for_each(|value| flow.assign(slot(), value));
            if item.unit == MAIN {
                let node = flow.slot(slot());
                flow.variables.push((item.name, node));
            }
        }
        Ok(flow)
    }

    fn file(&self) -> &'a File {
        &self.program.files[self.open[self.open.len() - 1]].syntax
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn given(&mut self, pattern: Pattern) -> NodeId {
        self.add(Node::Given(pattern))
    }

    fn union(&mut self, all: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.add(Node::Union(all.into_iter().collect()))
    }

    fn computed(&mut self, result: Pattern, arguments: impl IntoIterator<Item = NodeId>) -> NodeId {
        let arguments = self.union(arguments);
        self.add(Node::Computed(result, arguments))
    }

    fn boolean(&mut self) -> NodeId {
        let both = ["true", "false"].map(|it| self.given(Pattern::text(it)));
        self.union(both)
    }

    fn slot(&mut self, slot: Slot<'a>) -> NodeId {
        let nodes = &mut self.nodes;
        *self.slots.entry(slot).or_insert_with(|| {
            nodes.push(Node::Union(Vec::new()));
            nodes.len() - 1
        })
    }

    fn assign(&mut self, slot: Slot<'a>, value: NodeId) {
        let id = self.slot(slot);
        if let Node::Union(values) = &mut self.nodes[id] {
            values.push(value);
        }
    }

    fn bind(&mut self, name: &'a str, value: NodeId) {
        match self.scopes.last_mut() {
            Some(scope) if !name.starts_with('$') => drop(scope.variables.insert(name, value)),
            _ => self.assign(Slot::Special(name), value),
        }
    }

    /// The value, or with `any_like` every value of its type.
    fn literal(&mut self, value: &Literal, any_like: bool) -> NodeId {
        if let Some(items) = value.as_list() {
            let items: Vec<_> =
                items.iter().map(|it| deeper(|| self.literal(it, any_like))).collect();
            let items = self.union(items);
            return self.add(Node::List(items));
        }
        match (value.as_text(), value.as_number()) {
            (Some(_), _) if any_like => self.given(Pattern::any_text()),
            (_, Some(_)) if any_like => self.given(Pattern::any_number()),
            (Some(text), _) => self.given(Pattern::text(text)),
            (_, Some(number)) => self.given(Pattern::number(number)),
            (None, None) => self.boolean(),
        }
    }

    /// Opens the scope of a `let`, or of a `for` if it `iterates`.
    fn open_bindings(&mut self, bindings: &'a [Argument], iterates: bool) {
        self.scopes.push(Scope::default());
        for binding in bindings {
            let value = self.expression(&binding.value);
            let value = if iterates { self.add(Node::Element(value)) } else { value };
            if let Some(name) = binding.name {
                self.bind(self.file().text(name), value);
            }
        }
    }

    fn open_parameters(&mut self, parameters: &'a [Parameter]) {
        for parameter in parameters {
            if let Some(default) = &parameter.default {
                let default = self.expression(default);
                self.assign(Slot::Parameter(parameter), default);
            }
        }
        self.scopes.push(Scope::default());
        for parameter in parameters {
            let value = self.slot(Slot::Parameter(parameter));
            self.bind(self.file().text(parameter.name), value);
        }
    }

    fn block(&mut self, body: &'a Statement) -> Result<(), Diagnostic> {
        let mut members = Members::default();
        members.add(self.program.files, &mut self.open, slice::from_ref(body), self.job)?;
        let definitions = members.by_name.iter().map(|(&key, &at)| (key, members.items[at]));
        self.scopes.push(Scope { definitions: definitions.collect(), ..Scope::default() });
        // A scope's variables are assigned before anything else in it runs.
        members.items.sort_by_key(|item| item.value().is_none());
        for item in &members.items {
            self.open.push(item.file);
            deeper(|| self.statement(item))?;
            self.open.pop();
        }
        self.scopes.pop();
        Ok(())
    }

    fn statement(&mut self, item: &Item<'a>) -> Result<(), Diagnostic> {
        let (file, job, depth) = (self.file(), self.job, self.scopes.len());
        match &item.statement.kind {
            StatementKind::Assignment { value, .. } => {
                let value = self.expression(value);
                self.bind(item.name, value);
            }
            StatementKind::Function(it) => {
                if let Ok(function) = it.function(file, job.limits, job.cancel) {
                    self.open_parameters(&function.parameters);
                    let result = self.expression(&function.body);
                    self.assign(Slot::Result(item.statement), result);
                }
            }
            StatementKind::Module(it) => {
                if let Ok(module) = it.module(file, job.limits, job.cancel) {
                    self.open_parameters(&module.parameters);
                    self.block(&module.body)?;
                }
            }
            StatementKind::Call(call) => {
                match file.text(call.name) {
                    "for" | "intersection_for" => self.open_bindings(&call.arguments, true),
                    "let" | "assign" => self.open_bindings(&call.arguments, false),
                    _ => drop(self.call(Namespace::Module, call.name, &call.arguments, call.head)),
                }
                self.block(&call.children)?;
            }
            StatementKind::If(branch) => {
                self.expression(&branch.condition);
                self.block(&branch.then)?;
                branch.otherwise.iter().try_for_each(|otherwise| self.block(otherwise))?;
            }
            // `Members` has flattened these.
            StatementKind::Block(_) | StatementKind::Directive(_) => {}
        }
        self.scopes.truncate(depth);
        Ok(())
    }

    fn any_of(&mut self, all: impl IntoIterator<Item = &'a Expr>) -> NodeId {
        let all: Vec<_> = all.into_iter().map(|it| self.expression(it)).collect();
        self.union(all)
    }

    fn expression(&mut self, expr: &'a Expr) -> NodeId {
        let depth = self.scopes.len();
        let value = deeper(|| self.value_of(expr));
        self.scopes.truncate(depth);
        value
    }

    fn value_of(&mut self, expr: &'a Expr) -> NodeId {
        use BinaryOp as B;
        use ExprKind as E;
        match &expr.kind {
            E::Undef => self.union([]),
            E::Bool(value) => self.given(Pattern::text(&value.to_string())),
            E::Number(number) => self.given(Pattern::number(*number)),
            E::Text(text) => self.given(Pattern::text(text)),
            E::Variable(name) => {
                let variable = self.variable(self.file().text(*name));
                self.union(variable)
            }
            E::List(items) => {
                let items = self.any_of(items);
                self.add(Node::List(items))
            }
            E::Range { start, step, end } => {
                self.any_of([&**start, &**end].into_iter().chain(step.as_deref()));
                self.given(Pattern::any_number())
            }
            E::Unary(op, operand) => {
                self.expression(operand);
                if *op == UnaryOp::Not { self.boolean() } else { self.given(Pattern::any_number()) }
            }
            E::Binary(op, operands) => {
                self.any_of(&**operands);
                match op {
                    B::Or | B::And | B::Equal | B::NotEqual => self.boolean(),
                    B::Less | B::LessEqual | B::Greater | B::GreaterEqual => self.boolean(),
                    _ => self.given(Pattern::any_number()),
                }
            }
            E::Conditional(parts) => {
                self.expression(&parts[0]);
                self.any_of(&parts[1..])
            }
            E::If { condition, then, otherwise } => {
                self.expression(condition);
                self.any_of([&**then].into_iter().chain(otherwise.as_deref()))
            }
            E::Index(pair) => {
                let [list, _] = pair.each_ref().map(|it| self.expression(it));
                self.add(Node::Element(list))
            }
            E::Member(list, _) | E::Each(list) => {
                let list = self.expression(list);
                self.add(Node::Element(list))
            }
            E::Call(callee, arguments) => match callee.kind {
                E::Variable(name) => self.call(Namespace::Function, name, arguments, expr.span),
                _ => {
                    let arguments = arguments.iter().map(|it| &it.value);
                    let all = self.any_of([&**callee].into_iter().chain(arguments));
                    self.computed(Pattern::any_text(), [all])
                }
            },
            // Functions are not followed as values, so they may get and return anything.
            E::Function(function) => {
                let anything = self.given(Pattern::any_text());
                function
                    .parameters
                    .iter()
                    .for_each(|it| self.assign(Slot::Parameter(it), anything));
                self.open_parameters(&function.parameters);
                let result = self.expression(&function.body);
                self.computed(Pattern::any_number(), [result])
            }
            E::Let(bindings, body) | E::For(bindings, body) => {
                self.open_bindings(bindings, matches!(expr.kind, E::For(..)));
                self.expression(body)
            }
            E::Assert(arguments, body) | E::Echo(arguments, body) => {
                self.any_of(arguments.iter().map(|it| &it.value));
                self.any_of(body.as_deref())
            }
            E::SteppedFor(it) => {
                self.open_bindings(&it.start, false);
                for name in it.step.iter().filter_map(|step| step.name) {
                    let name = self.file().text(name);
                    let (first, later) = (self.variable(name), self.given(Pattern::any_text()));
                    let value = self.union(first.into_iter().chain([later]));
                    self.bind(name, value);
                }
                self.any_of(it.step.iter().map(|it| &it.value).chain([&it.condition]));
                self.expression(&it.body)
            }
        }
    }

    fn variable(&mut self, name: &'a str) -> Option<NodeId> {
        if name.starts_with('$') {
            return Some(self.slot(Slot::Special(name)));
        }
        let local = self.scopes.iter().rev().find_map(|scope| scope.variables.get(name).copied());
        let global = self.program.own(self.unit, Namespace::Variable, name);
        local.or_else(|| Some(self.slot(Slot::Global(global?))))
    }

    fn call(
        &mut self,
        kind: Namespace,
        name: Span,
        arguments: &'a [Argument],
        whole: Span,
    ) -> NodeId {
        let (program, file) = (self.program, self.file());
        let mut given = Vec::new();
        for argument in arguments {
            let value = self.expression(&argument.value);
            match argument.name.map(|name| file.text(name)) {
                Some(name) if name.starts_with('$') => self.assign(Slot::Special(name), value),
                name => given.push((name, value)),
            }
        }
        let name = file.text(name);
        let local = self.scopes.iter().rev().find_map(|it| it.definitions.get(&(kind, name)));
        let global = program.own(self.unit, kind, name).or(program.used(self.unit, kind, name));
        let Some(callee) = local.copied().or(global.map(|id| program.items[id])) else {
            return self.built_in(name, &given, Location::new(&file.source, whole));
        };
        let home = &program.files[callee.file].syntax;
        let parameters: Vec<_> = callee.parameters.iter().map(|it| home.text(it.name)).collect();
        for (position, value) in matched(&given, &parameters) {
            self.assign(Slot::Parameter(&callee.parameters[position]), value);
        }
        self.slot(Slot::Result(ptr::from_ref(callee.statement)))
    }

    fn built_in(&mut self, name: &'a str, given: &Arguments, call: Location) -> NodeId {
        if IMPORTS.contains(&name) {
            let old_name = given.iter().filter(|it| it.0 == Some("filename")).map(|it| it.1);
            let file = self.union(last_parameter(given, &["file"]).chain(old_name));
            self.imports.push((call, file));
        } else if let Some(&(_, parameters)) = TAKING_FONTS.iter().find(|it| it.0 == name) {
            // Anything but a string leaves the default font.
            let default = self.given(Pattern::default());
            let font = self.union(last_parameter(given, parameters).chain([default]));
            self.fonts.push((call, font));
        }
        let all = given.iter().map(|it| it.1);
        match name {
            "str" => self.add(Node::Joined(all.collect())),
            "concat" | "object" => {
                let all = self.union(all);
                let wrapped = self.add(Node::List(all));
                self.union([all, wrapped])
            }
            "chr" | "import" | "parent_module" => self.computed(Pattern::any_text(), all),
            _ if name.starts_with("is_") || name == "has_key" => self.boolean(),
            _ => match self.variable(name) {
                Some(function) => self.computed(Pattern::any_text(), all.chain([function])),
                None => self.computed(Pattern::any_number(), all),
            },
        }
    }
}

/// The value of each argument, with its name if it has one.
type Arguments<'a> = [(Option<&'a str>, NodeId)];

/// The position of the parameter that each argument sets. One without a name takes the next
/// parameter that no earlier argument has named.
fn matched(given: &Arguments, parameters: &[&str]) -> Vec<(usize, NodeId)> {
    let mut unnamed = 0..parameters.len();
    let place = |(index, &(name, value)): (usize, &(Option<&str>, NodeId))| {
        let is_free = |&at: &usize| given[..index].iter().all(|it| it.0 != Some(parameters[at]));
        let at = match name {
            Some(name) => parameters.iter().rposition(|&it| it == name),
            None => unnamed.find(is_free),
        };
        Some((at?, value))
    };
    given.iter().enumerate().filter_map(place).collect()
}

/// The arguments that set the last of `parameters`.
fn last_parameter(given: &Arguments, parameters: &[&str]) -> impl Iterator<Item = NodeId> + use<> {
    let last = parameters.len() - 1;
    matched(given, parameters).into_iter().filter(move |it| it.0 == last).map(|it| it.1)
}
