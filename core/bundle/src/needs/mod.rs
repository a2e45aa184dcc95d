//! Which files and fonts a model may need, whatever the values of its parameters, and which
//! of those name the files.

mod comments;
mod flow;
mod graph;
mod pattern;

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::Arc;

use scadkit_model::{Failure, Job, Literal, Location, Source, Transcript};
use scadkit_syntax::find_file;

use crate::files::{self, Loaded, MODEL};
use crate::program::Program;
use crate::reach::Reachable;
use flow::Flow;
use graph::Solution;
pub use pattern::Pattern;

/// The values that a variable of the model can be set to.
#[derive(Clone, Debug, Default)]
pub struct Setting {
    /// Those that are known.
    pub values: Vec<Literal>,
    /// Whether it may also be any other value of the same type as the first.
    pub is_open: bool,
}

/// All that a model may read.
pub struct Needs {
    /// The model, and then each file that it includes or uses, directly or not.
    pub sources: Vec<NeededSource>,
    /// The reachable calls that read a file.
    pub imports: Vec<Request>,
    /// The reachable calls that take a font.
    pub fonts: Vec<Request>,
    /// The opening comments and the licences of the sources, as comments.
    pub notices: String,
}

/// A file of OpenSCAD code.
pub struct NeededSource {
    /// The file as it is.
    pub source: Arc<Source>,
    /// The same code on the same lines, without documentation, unless it is the model.
    pub abridged: String,
    /// The name in each of its `include` and `use` directives, and the file that this finds.
    pub directives: Vec<(String, PathBuf)>,
}

/// A call that takes the name of a file or font.
pub struct Request {
    /// The call.
    pub location: Location,
    /// Every name that it may get.
    pub names: BTreeSet<Pattern>,
}

/// What `model` may read with any of `settings`. It is not run, and what is missing is passed over.
pub fn needs(
    model: &Arc<Source>,
    settings: &HashMap<String, Setting>,
    job: &Job,
) -> Result<Needs, Failure> {
    let job = &Job { model: Some(model.path()), report: &Transcript::default(), ..*job };
    let files = files::load(model, job)?;
    let program = Program::new(&files, job)?;
    let reachable = Reachable::new(&program, job)?;
    let flow = Flow::new(&reachable, settings, job)?;
    let wanted: Vec<_> = flow.imports.iter().chain(&flow.fonts).map(|&(_, name)| name).collect();
    let solution = Solution::new(&flow.nodes, &wanted, job.cancel)?;
    let request = |(location, name): &(Location, _)| Request {
        location: location.clone(),
        names: solution.strings(*name),
    };

    let source = |(id, Loaded { syntax, .. }): (_, &Loaded)| {
        let names = syntax.directives.iter().map(|directive| syntax.text(directive.path));
        let found =
            |name: &str| Some((name.to_owned(), find_file(&syntax.source, name, job).ok()?));
        NeededSource {
            source: Arc::clone(&syntax.source),
            abridged: match id {
                MODEL => syntax.source.text().to_owned(),
                _ => comments::without_documentation(id, syntax),
            },
            directives: names.filter_map(found).collect(),
        }
    };
    Ok(Needs {
        sources: files.iter().enumerate().map(source).collect(),
        imports: flow.imports.iter().map(request).collect(),
        fonts: flow.fonts.iter().map(request).collect(),
        notices: crate::notices::notices(&reachable, 0, job),
    })
}

/// The top-level variables of `model` whose values can become the name of an imported file, in any
/// branch.
pub fn imported_variables(model: &Arc<Source>, job: &Job) -> Result<Vec<String>, Failure> {
    let job = &Job { model: Some(model.path()), report: &Transcript::default(), ..*job };
    let files = files::load(model, job)?;
    let program = Program::new(&files, job)?;
    let flow = Flow::new(&Reachable::new(&program, job)?, &HashMap::new(), job)?;
    let names: Vec<_> = flow.imports.iter().map(|&(_, name)| name).collect();
    let origins = graph::origins(&flow.nodes, &names);
    let imported = flow.variables.iter().filter(|(_, node)| origins.contains(node));
    Ok(imported.map(|&(name, _)| name.to_owned()).collect())
}
