//! Collecting the top-level assignments of a model and of the files that it includes.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use scadkit_model::{Cancel, Failure, Job, Limit, Limits, Literal, Location, Source, Span};
use scadkit_syntax::{
    Bodies, DirectiveKind, Expr, File, ParseCache, Statement, StatementKind, find_file,
};

use super::comments::Comments;
use super::{Definition, Derived, Parameter, Parameters, Variable, annotation};

/// How included files are treated.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Included {
    Shown,
    Hidden,
}

/// The top-level assignments and includes of one file.
enum Step {
    Assign(Box<Variable>),
    Include { path: String, beside: Arc<Source> },
}

impl Parameters {
    /// Reads the model's own file.
    pub fn read(model: &Arc<Source>) -> Result<Self, Failure> {
        Ok(Self::of(&scadkit_syntax::parse(model, &Limits::default(), &Cancel::default())?))
    }

    /// As [`read`](Self::read), within the job's limits and also if an `include` stands inside a
    /// statement.
    pub fn read_in_job(
        model: &Arc<Source>,
        cache: &ParseCache,
        job: &Job,
    ) -> Result<Self, Failure> {
        let job = &Job { model: Some(model.path()), ..*job };
        Ok(Self::of(&*cache.parse(model, Bodies::Eager, job)?))
    }

    fn of(file: &File) -> Self {
        let mut parameters = Self::named_after(&file.source);
        for step in steps(file, None) {
            if let Step::Assign(variable) = step {
                parameters.define(*variable);
            }
        }
        parameters
    }

    /// Reads the model and the files that it includes. One that cannot be found is skipped.
    pub fn read_with_includes(
        model: &Arc<Source>,
        cache: &ParseCache,
        job: &Job,
    ) -> Result<Self, Failure> {
        Self::read_through(model, Included::Shown, cache, job)
    }

    /// Like [`read_with_includes`](Self::read_with_includes), but what included files assign is
    /// hidden: not shown, and still known to a check. That is much faster for a large library.
    pub fn read_with_hidden_includes(
        model: &Arc<Source>,
        cache: &ParseCache,
        job: &Job,
    ) -> Result<Self, Failure> {
        Self::read_through(model, Included::Hidden, cache, job)
    }

    fn read_through(
        model: &Arc<Source>,
        included: Included,
        cache: &ParseCache,
        job: &Job,
    ) -> Result<Self, Failure> {
        let job = &Job { model: Some(model.path()), ..*job };
        let mut parameters = Self::named_after(model);
        let mut seen: HashSet<PathBuf> = job.world.locate(model.path()).into_iter().collect();
        let bodies = if included == Included::Shown { Bodies::Eager } else { Bodies::Lazy };
        let model = cache.parse(model, Bodies::Eager, job)?;
        let mut open_files = vec![steps(&model, None).into_iter()];
        while let Some(innermost) = open_files.last_mut() {
            match innermost.next() {
                None => drop(open_files.pop()),
                Some(Step::Assign(variable)) => parameters.define(*variable),
                Some(Step::Include { path, beside }) => {
                    job.cancel.check()?;
                    job.limits.check(Limit::Nesting, open_files.len() as u64)?;
                    let found =
                        find_file(&beside, &path, job).ok().filter(|it| seen.insert(it.clone()));
                    let Some(found) = found else { continue };
                    let Ok(file) = cache.load(&found, |_| bodies, job) else { continue };
                    open_files.push(steps(&*file?, Some(included)).into_iter());
                }
            }
        }
        Ok(parameters)
    }

    fn named_after(model: &Source) -> Self {
        let stem = model.path().file_stem().unwrap_or_default();
        Self { model: stem.to_string_lossy().into_owned(), ..Self::default() }
    }
}

fn steps(file: &File, included: Option<Included>) -> Vec<Step> {
    let comments = Comments::of(file);
    let mut steps = Vec::new();
    let mut pending: Vec<&Statement> = file.statements.iter().rev().collect();
    while let Some(statement) = pending.pop() {
        match &statement.kind {
            StatementKind::Block(inner) => pending.extend(inner.iter().rev()),
            StatementKind::Assignment { name, value } => {
                let hidden = included == Some(Included::Hidden) || comments.hides(statement.span);
                let definition = definition(file, *name, value, statement.span, &comments);
                let included = included.is_some();
                steps.push(Step::Assign(Box::new(Variable { definition, hidden, included })));
            }
            StatementKind::Directive(at) if file.directives[*at].kind == DirectiveKind::Include => {
                let path = file.text(file.directives[*at].path).to_owned();
                steps.push(Step::Include { path, beside: Arc::clone(&file.source) });
            }
            _ => {}
        }
    }
    steps
}

fn definition(
    file: &File,
    name: Span,
    value: &Expr,
    whole: Span,
    comments: &Comments,
) -> Definition {
    let name = file.text(name).to_owned();
    let (description, group) = (comments.description(whole), comments.group(whole).to_owned());
    let location = Location::new(&file.source, whole);
    match value.literal() {
        Some(default) if is_editable(&default) => {
            let widget = annotation::widget(&default, comments.annotation(whole));
            Definition::Literal(Parameter {
                name,
                default,
                description,
                group,
                widget,
                file_types: Vec::new(),
                inactive: false,
                location,
            })
        }
        literal => {
            let expression = file.text(value.span).to_owned();
            let derived =
                Derived { name, description, group, expression, value: literal, location };
            Definition::Computed(derived)
        }
    }
}

/// Whether a form can edit the value: a boolean, a number, a string or a flat vector of those.
fn is_editable(value: &Literal) -> bool {
    let is_simple = |value: &Literal| match value {
        Literal::Number(number) => number.is_finite(),
        other => matches!(other, Literal::Bool(_) | Literal::Text(_)),
    };
    match value {
        Literal::List(items) => !items.is_empty() && items.iter().all(is_simple),
        other => is_simple(other),
    }
}
