//! Name resolution: splits a top-level statement into text and references to other statements.

use std::collections::HashMap;
use std::slice;

use scadkit_model::{Diagnostic, Job, Limit, Location, Span};
use scadkit_syntax::{
    Argument, Callable, Expr, ExprKind, File, Parameter, Statement, StatementKind,
};

use crate::deeper;
use crate::files::FileId;
use crate::program::{Item, ItemId, Members, Namespace, Program, UnitId};

/// The built-ins that read a file.
pub(crate) const IMPORTS: [&str; 7] =
    ["import", "import_stl", "import_off", "import_dxf", "surface", "dxf_dim", "dxf_cross"];

pub(crate) enum Piece<'a> {
    Text(&'a str),
    /// The name in a top-level definition.
    Defined(ItemId),
    /// A read of a top-level variable, or of one that does not exist.
    Global(UnitId, &'a str),
    /// A named argument that is not a parameter. It hides the variable of the callee's unit.
    Undeclared(UnitId, &'a str),
    /// A read of a `$` variable.
    Special(&'a str),
    /// The name of a call. The pieces up to its closing parenthesis follow.
    Call(Call<'a>),
}

pub(crate) struct Call<'a> {
    pub namespace: Namespace,
    pub name: &'a str,
    /// `None` for a built-in or unknown name.
    pub callee: Option<ItemId>,
    /// Whether the callee is reached through `use`.
    pub is_foreign: bool,
    /// A variable that is called instead if it holds a function.
    pub variable: Option<Variable>,
    /// The piece after the closing parenthesis.
    pub end: usize,
}

#[derive(Clone, Copy)]
pub(crate) enum Variable {
    Local,
    Global(ItemId),
}

/// A definition, a statement that makes geometry, or the value of a variable.
#[derive(Default)]
pub(crate) struct Resolved<'a> {
    pub pieces: Vec<Piece<'a>>,
    /// The `$` variables that it sets.
    pub binds: Vec<&'a str>,
    /// The files that its text comes from.
    pub files: Vec<FileId>,
}

pub(crate) fn resolve<'a>(
    program: &Program<'a>,
    id: ItemId,
    job: &Job,
) -> Result<Resolved<'a>, Diagnostic> {
    let item = program.items[id];
    let span = item.value().map_or(item.statement.span, |value| value.span);
    let mut resolver = Resolver {
        program,
        job,
        id,
        unit: item.unit,
        open: vec![item.file],
        copied: span.start,
        scopes: Vec::new(),
        resolved: Resolved { files: vec![item.file], ..Resolved::default() },
    };
    match item.value() {
        Some(value) => resolver.expression(value),
        None => resolver.statement(item.statement)?,
    }
    resolver.copy_to(span.end);
    Ok(resolver.resolved)
}

#[derive(Default)]
struct Scope<'a> {
    /// The position of each variable. Only those before `assigned` have a value yet.
    variables: HashMap<&'a str, usize>,
    assigned: usize,
    definitions: HashMap<(Namespace, &'a str), Item<'a>>,
    /// Whether it holds a function's parameters. The function may run after later assignments.
    is_function: bool,
}

struct Resolver<'r, 'a> {
    program: &'r Program<'a>,
    job: &'r Job<'r>,
    id: ItemId,
    unit: UnitId,
    /// The chain of includes that leads to the current file.
    open: Vec<FileId>,
    /// How much of the current file has become pieces.
    copied: u32,
    scopes: Vec<Scope<'a>>,
    resolved: Resolved<'a>,
}

impl<'a> Resolver<'_, 'a> {
    fn file(&self) -> &'a File {
        &self.program.files[self.open[self.open.len() - 1]].syntax
    }

    fn copy_to(&mut self, end: u32) {
        let start = std::mem::replace(&mut self.copied, end);
        self.resolved.pieces.push(Piece::Text(self.file().text(Span { start, end })));
    }

    fn replace(&mut self, span: Span, piece: Piece<'a>) {
        self.copy_to(span.start);
        self.resolved.pieces.push(piece);
        self.copied = span.end;
    }

    fn set_assigned(&mut self, count: usize) {
        if let Some(scope) = self.scopes.last_mut() {
            scope.assigned = count;
        }
    }

    /// Opens a scope with these variables, all of them assigned.
    fn open_scope(&mut self, names: impl Iterator<Item = &'a str>, scope: Scope<'a>) {
        let mut scope = Scope { assigned: usize::MAX, ..scope };
        for (position, name) in names.enumerate() {
            self.resolved.binds.extend(name.starts_with('$').then_some(name));
            scope.variables.entry(name).or_insert(position);
        }
        self.scopes.push(scope);
    }

    /// Opens the scope of a `let` or `for`, in which each value sees the variables before it.
    fn open_bindings(&mut self, bindings: &'a [Argument]) {
        let file = self.file();
        let names = bindings.iter().map(|it| it.name.map_or("", |name| file.text(name)));
        self.open_scope(names, Scope::default());
        for (position, binding) in bindings.iter().enumerate() {
            self.set_assigned(position);
            self.expression(&binding.value);
        }
        self.set_assigned(usize::MAX);
    }

    /// Defaults do not see the parameters.
    fn open_parameters(&mut self, parameters: &'a [Parameter], is_function: bool) {
        parameters.iter().flat_map(|it| &it.default).for_each(|default| self.expression(default));
        let file = self.file();
        let names = parameters.iter().map(|it| file.text(it.name));
        self.open_scope(names, Scope { is_function, ..Scope::default() });
    }

    fn block(&mut self, body: &'a Statement) -> Result<(), Diagnostic> {
        let mut members = Members::default();
        members.add(self.program.files, &mut self.open, slice::from_ref(body), self.job)?;
        let definitions = members.by_name.iter().map(|(&key, &at)| (key, members.items[at]));
        let scope = Scope { definitions: definitions.collect(), ..Scope::default() };
        let variables = members.items.iter().filter(|it| it.value().is_some());
        self.open_scope(variables.map(|it| it.name), scope);
        self.statement(body)?;
        self.scopes.pop();
        Ok(())
    }

    fn statement(&mut self, statement: &'a Statement) -> Result<(), Diagnostic> {
        let (file, job) = (self.file(), self.job);
        job.limits.check(Limit::Nodes, self.resolved.pieces.len() as u64)?;
        deeper(|| {
            match &statement.kind {
                StatementKind::Block(inner) => {
                    inner.iter().try_for_each(|it| self.statement(it))?
                }
                StatementKind::Assignment { name, value } => {
                    let position =
                        self.scopes.last().and_then(|it| it.variables.get(file.text(*name)));
                    self.set_assigned(position.copied().unwrap_or_default());
                    self.expression(value);
                    self.set_assigned(usize::MAX);
                }
                &StatementKind::Directive(index) => self.directive(index, statement.span)?,
                StatementKind::Function(it) => {
                    self.defined(it.name);
                    if let Ok(function) = it.function(file, job.limits, job.cancel) {
                        self.function(function);
                    }
                }
                StatementKind::Module(it) => {
                    self.defined(it.name);
                    if let Ok(module) = it.module(file, job.limits, job.cancel) {
                        self.open_parameters(&module.parameters, false);
                        self.block(&module.body)?;
                        self.scopes.pop();
                    }
                }
                // Disabled code never runs, so it needs nothing. It may hold a directive.
                StatementKind::Call(call) if call.modifiers.disabled => {
                    self.replace(statement.span, Piece::Text("*union();"));
                }
                StatementKind::Call(call) => {
                    let depth = self.scopes.len();
                    match file.text(call.name) {
                        "for" | "intersection_for" | "let" => self.open_bindings(&call.arguments),
                        "assign" => {
                            self.arguments(&call.arguments, None);
                            let names = call.arguments.iter().filter_map(|it| it.name);
                            self.open_scope(names.map(|name| file.text(name)), Scope::default());
                        }
                        _ => {
                            self.replace(call.name, Piece::Text(""));
                            self.call(Namespace::Module, call.name, &call.arguments, call.head);
                        }
                    }
                    self.block(&call.children)?;
                    self.scopes.truncate(depth);
                }
                StatementKind::If(branch) => {
                    self.expression(&branch.condition);
                    self.block(&branch.then)?;
                    branch.otherwise.iter().try_for_each(|otherwise| self.block(otherwise))?;
                }
            }
            Ok(())
        })
    }

    fn defined(&mut self, name: Span) {
        if self.scopes.is_empty() {
            self.replace(name, Piece::Defined(self.id));
        }
    }

    /// Pastes in a file that is included inside a block. Braces alone open no scope.
    fn directive(&mut self, index: usize, span: Span) -> Result<(), Diagnostic> {
        let files = self.program.files;
        self.replace(span, Piece::Text("{"));
        if let Some(target) = files[self.open[self.open.len() - 1]].included(index, &self.open) {
            self.resolved.files.push(target);
            self.open.push(target);
            self.copied = 0;
            files[target].syntax.statements.iter().try_for_each(|it| self.statement(it))?;
            self.copy_to(self.file().source.text().len() as u32);
            self.open.pop();
            self.copied = span.end;
        }
        self.resolved.pieces.push(Piece::Text("\n}"));
        Ok(())
    }

    fn function(&mut self, function: &'a Callable<Expr>) {
        self.open_parameters(&function.parameters, true);
        self.expression(&function.body);
        self.scopes.pop();
    }

    fn expressions(&mut self, all: impl IntoIterator<Item = &'a Expr>) {
        all.into_iter().for_each(|it| self.expression(it));
    }

    fn expression(&mut self, expr: &'a Expr) {
        use ExprKind as E;
        let depth = self.scopes.len();
        deeper(|| match &expr.kind {
            E::Undef | E::Bool(_) | E::Number(_) | E::Text(_) => {}
            E::Variable(name) => self.variable(*name),
            E::List(items) => self.expressions(items),
            E::Range { start, step, end } => {
                self.expressions(
                    [Some(&**start), step.as_deref(), Some(&**end)].into_iter().flatten(),
                );
            }
            E::Unary(_, inner) | E::Member(inner, _) | E::Each(inner) => self.expression(inner),
            E::Binary(_, pair) | E::Index(pair) => self.expressions(&**pair),
            E::Conditional(parts) => self.expressions(&**parts),
            E::Call(callee, arguments) => match callee.kind {
                E::Variable(name) if !self.file().text(name).starts_with('$') => {
                    // Parentheses around the name or the call are in their spans.
                    self.replace(callee.span, Piece::Text(""));
                    let last = arguments.last().map_or(callee.span, |it| it.value.span);
                    let whole = Span { end: self.after_parenthesis(last.end), ..callee.span };
                    self.call(Namespace::Function, name, arguments, whole);
                }
                _ => {
                    self.expression(callee);
                    self.arguments(arguments, None);
                }
            },
            E::Function(function) => self.function(function),
            E::Let(bindings, body) | E::For(bindings, body) => {
                self.open_bindings(bindings);
                self.expression(body);
            }
            E::Assert(arguments, body) | E::Echo(arguments, body) => {
                self.arguments(arguments, None);
                self.expressions(body.as_deref());
            }
            E::SteppedFor(it) => {
                self.open_bindings(&it.start);
                self.expression(&it.condition);
                self.open_bindings(&it.step);
                self.expression(&it.body);
            }
            E::If { condition, then, otherwise } => {
                self.expressions([&**condition, &**then].into_iter().chain(otherwise.as_deref()));
            }
        });
        self.scopes.truncate(depth);
    }

    /// Whether a local variable of this name has a value here. Inside a function, one that is
    /// assigned later counts if `or_later` is set.
    fn is_local(&self, name: &str, or_later: bool) -> bool {
        let mut in_function = false;
        self.scopes.iter().rev().any(|scope| {
            in_function |= scope.is_function;
            let position = scope.variables.get(name);
            position.is_some_and(|&position| position < scope.assigned || in_function && or_later)
        })
    }

    fn variable(&mut self, span: Span) {
        let name = self.file().text(span);
        let global = self.program.own(self.unit, Namespace::Variable, name);
        if name.starts_with('$') {
            self.replace(span, Piece::Special(name));
        } else if !self.is_local(name, global.is_none()) {
            self.replace(span, Piece::Global(self.unit, name));
        }
    }

    /// The offset after the first `)` from `start` on that is not in a comment.
    fn after_parenthesis(&self, start: u32) -> u32 {
        let File { source, comments, .. } = self.file();
        let is_code = |at: &u32| {
            let next = comments.partition_point(|comment| comment.end <= *at);
            comments.get(next).is_none_or(|comment| comment.start > *at)
        };
        let found = source.text()[start as usize..].match_indices(')');
        found.map(|(at, _)| start + at as u32).find(is_code).map_or(start, |at| at + 1)
    }

    /// Adds a call whose name has been skipped.
    fn call(&mut self, namespace: Namespace, span: Span, arguments: &'a [Argument], whole: Span) {
        let (program, name) = (self.program, self.file().text(span));
        let local = self.scopes.iter().rev().find_map(|it| it.definitions.get(&(namespace, name)));
        if let Some(&local) = local {
            self.resolved.pieces.push(Piece::Text(name));
            self.arguments(arguments, Some(Item { unit: self.unit, ..local }));
            return;
        }
        let own = program.own(self.unit, namespace, name);
        let callee = own.or_else(|| program.used(self.unit, namespace, name));
        let may_be_function =
            |&id: &ItemId| program.items[id].value().and_then(Expr::literal).is_none();
        let global = program.own(self.unit, Namespace::Variable, name).filter(may_be_function);
        let variable = match namespace {
            Namespace::Module => None,
            _ if self.is_local(name, true) => Some(Variable::Local),
            _ => global.filter(|_| own.is_none()).map(Variable::Global),
        };
        if callee.is_none() && variable.is_none() {
            self.warn_of_external_file(name, arguments, whole);
        }
        let at = self.resolved.pieces.len();
        self.resolved.pieces.push(Piece::Text(name));
        self.arguments(arguments, callee.map(|id| program.items[id]));
        self.copy_to(whole.end);
        let (is_foreign, end) = (own != callee, self.resolved.pieces.len());
        let call = Call { namespace, name, callee, is_foreign, variable, end };
        self.resolved.pieces[at] = Piece::Call(call);
    }

    fn arguments(&mut self, arguments: &'a [Argument], callee: Option<Item<'a>>) {
        for argument in arguments {
            if let Some(span) = argument.name {
                let name = self.file().text(span);
                let declares = |callee: &Item| {
                    let file = &self.program.files[callee.file].syntax;
                    callee.parameters.iter().any(|it| file.text(it.name) == name)
                };
                if name.starts_with('$') {
                    self.resolved.binds.push(name);
                } else if let Some(callee) = callee.filter(|callee| !declares(callee)) {
                    self.replace(span, Piece::Undeclared(callee.unit, name));
                }
            }
            self.expression(&argument.value);
        }
    }

    fn warn_of_external_file(&self, builtin: &str, arguments: &[Argument], call: Span) {
        let file = self.file();
        let named =
            |name| arguments.iter().find(|it| it.name.is_some_and(|it| file.text(it) == name));
        let text = |argument: Option<&Argument>| match &argument?.value.kind {
            ExprKind::Text(text) => Some(text.to_string()),
            _ => None,
        };
        let is_import =
            IMPORTS.contains(&builtin) || builtin.ends_with("_extrude") && named("file").is_some();
        let warning = if is_import {
            let path = text(named("file").or(arguments.first().filter(|it| it.name.is_none())));
            let what =
                path.map_or(format!("the file that `{builtin}` reads"), |it| format!("`{it}`"));
            Diagnostic::warning(format!("{what} cannot be bundled")).hint(
                "supply it with the bundle, where its path is relative to the bundle's folder",
            )
        } else if let Some(font) = text(named("font")).filter(|_| builtin == "text")
            && !font.is_empty()
            && !font.starts_with("Liberation")
        {
            Diagnostic::warning(format!("the font `{font}` cannot be bundled"))
                .hint("check that the site has it")
        } else {
            return;
        };
        self.job.diagnose(warning.at(Location::new(&file.source, call)));
    }
}
