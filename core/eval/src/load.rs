//! Loading a model's files: all that it includes and uses, parsed in parallel.

use std::ffi::OsString;
use std::ops::{Index, Range};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use scadkit_model::{
    Diagnostic, Failure, Job, Limit, Literal, Location, Source, Span, looks_garbled,
};
use scadkit_syntax::{Bodies, Directive, DirectiveKind, File, ParseCache, beside, find_file};

use crate::budget::stack;
use crate::settings::{Override, Settings};

/// A file in another folder than the model's is only skimmed if it is at least this long.
const LIBRARY_BYTES: usize = 8 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FileId(usize);

impl FileId {
    pub const MODEL: FileId = FileId(0);

    #[inline]
    pub fn index(self) -> usize {
        self.0
    }
}

pub(crate) struct Loaded {
    pub syntax: Arc<File>,
    /// Whether it is parsed and compiled only as far as it is run.
    pub is_library: bool,
    /// The file that each of its directives names, if that is a source and was found.
    pub targets: Vec<Option<FileId>>,
}

impl Loaded {
    fn links(&self) -> impl Iterator<Item = (&Directive, FileId)> {
        let links = self.syntax.directives.iter().zip(&self.targets);
        links.filter_map(|(directive, target)| Some((directive, (*target)?)))
    }
}

/// An [`Override`], with its code parsed.
pub(crate) enum ParsedOverride {
    Value(String, Literal),
    Code(FileId),
}

/// All source that one run needs.
pub(crate) struct Sources {
    files: Vec<Loaded>,
    pub overrides: Vec<ParsedOverride>,
    /// The font files that any `use` named.
    pub fonts: Arc<[PathBuf]>,
}

impl Index<FileId> for Sources {
    type Output = Loaded;

    fn index(&self, FileId(index): FileId) -> &Loaded {
        &self.files[index]
    }
}

impl Sources {
    /// The files that were not read as their author saved them.
    pub fn misread(&self) -> impl Iterator<Item = &Source> {
        self.files.iter().map(|file| &*file.syntax.source).filter(|source| source.is_misread())
    }

    /// The file that `text` seems to be from, if that was not read as its author saved it.
    pub fn misread_origin(&self, text: &str) -> Option<&Source> {
        let mut misread = self.misread().filter(|_| !text.is_ascii());
        misread.find(|source| looks_garbled(text) || source.text().contains(text))
    }

    pub fn load(
        model: &Arc<Source>,
        settings: &Settings,
        cache: &ParseCache,
        job: &Job,
    ) -> Result<Self, Failure> {
        let job = &Job { model: Some(model.path()), ..*job };
        let located = job.world.locate(model.path()).unwrap_or_else(|_| model.path().to_owned());
        let mut loader = Loader {
            job,
            cache,
            model_folder: located.parent(),
            files: Vec::new(),
            ids: FxHashMap::default(),
            found: FxHashMap::default(),
            fonts: Vec::new(),
        };
        loader.add(cache.parse(model, Bodies::Eager, job)?);
        let overrides = settings.overrides.iter().map(|given| loader.add_override(given, model));
        let overrides = overrides.collect::<Result<_, _>>()?;
        loader.follow_directives()?;
        let sources = Self { files: loader.files, overrides, fonts: loader.fonts.into() };
        sources.check_includes(job)?;
        Ok(sources)
    }

    pub fn files(&self) -> impl Iterator<Item = &File> {
        self.files.iter().map(|file| &*file.syntax)
    }

    /// The text of `span`, unless it includes or uses another file.
    pub fn self_contained(&self, file: FileId, span: Span) -> Option<&str> {
        let file = &self[file].syntax;
        let next = file.directives.partition_point(|it| it.span.start < span.start);
        let is_contained = file.directives.get(next).is_none_or(|it| it.span.start >= span.end);
        is_contained.then(|| file.text(span))
    }

    pub fn is_override(&self, file: FileId) -> bool {
        self.overrides.iter().any(|it| matches!(it, ParsedOverride::Code(code) if *code == file))
    }

    /// The files that `file` and its includes use. Where names clash, the first wins.
    pub fn used_by(&self, file: FileId) -> Vec<FileId> {
        let (mut used, mut seen) = (Vec::new(), FxHashSet::from_iter([file]));
        let mut open = vec![self[file].links()];
        while let Some(links) = open.last_mut() {
            match links.next() {
                Some((directive, target)) if directive.kind == DirectiveKind::Use => {
                    used.retain(|&earlier| earlier != target);
                    used.insert(0, target);
                }
                Some((_, target)) if seen.insert(target) => open.push(self[target].links()),
                Some(_) => {}
                None => drop(open.pop()),
            }
        }
        used
    }

    /// Warns of cycles, and rejects includes that nest too deeply or expand too far.
    fn check_includes(&self, job: &Job) -> Result<(), Diagnostic> {
        let used = self.files.iter().flat_map(Loaded::links);
        let used = used.filter(|(directive, _)| directive.kind == DirectiveKind::Use);
        let used: FxHashSet<FileId> = used.map(|(_, file)| file).collect();
        let mut walk =
            IncludeWalk { sources: self, job, open: Vec::new(), cycles: Vec::new(), size: 0 };
        let is_root =
            |id: &FileId| *id == FileId::MODEL || used.contains(id) || self.is_override(*id);
        (0..self.files.len()).map(FileId).filter(is_root).try_for_each(|root| walk.visit(root))
    }
}

struct IncludeWalk<'s> {
    sources: &'s Sources,
    job: &'s Job<'s>,
    open: Vec<FileId>,
    cycles: Vec<FileId>,
    /// The statements so far, counted once for each time that their file is included.
    size: u64,
}

impl IncludeWalk<'_> {
    fn visit(&mut self, id: FileId) -> Result<(), Diagnostic> {
        let file = &self.sources[id];
        self.open.push(id);
        self.size += 1 + file.syntax.statements.len() as u64;
        for (directive, target) in file.links().filter(|(it, _)| it.kind != DirectiveKind::Use) {
            let place = || Location::new(&file.syntax.source, directive.path);
            self.job.cancel.check()?;
            let limits = self.job.limits;
            (limits.check(Limit::Nesting, self.open.len() as u64))
                .and(limits.check(Limit::Nodes, self.size))
                .map_err(|exceeded| Diagnostic::from(exceeded).at(place()))?;
            if !self.open.contains(&target) {
                stack::deeper(|| self.visit(target))?;
            } else if !self.cycles.contains(&target) {
                self.cycles.push(target);
                let name = file.syntax.text(directive.path);
                let message = format!("`{name}` includes itself, so it is left out here");
                self.job.diagnose(Diagnostic::warning(message).at(place()));
            }
        }
        self.open.pop();
        Ok(())
    }
}

/// The folder of a file, and a name in one of its directives.
type FileName = (Option<OsString>, String);

fn file_name(file: &File, directive: &Directive) -> FileName {
    (file.source.path().parent().map(OsString::from), file.text(directive.path).to_owned())
}

struct Loader<'l> {
    job: &'l Job<'l>,
    cache: &'l ParseCache,
    model_folder: Option<&'l Path>,
    files: Vec<Loaded>,
    ids: FxHashMap<PathBuf, Result<FileId, String>>,
    /// The file that a name stands for in a folder. Most files of a project name the same few.
    found: FxHashMap<FileName, Result<PathBuf, Diagnostic>>,
    fonts: Vec<PathBuf>,
}

impl Loader<'_> {
    fn add(&mut self, syntax: Arc<File>) -> FileId {
        syntax.warnings.iter().for_each(|warning| self.job.diagnose(warning.clone()));
        let (path, length) = (syntax.source.path(), syntax.source.text().len());
        let is_library = !self.files.is_empty() && self.is_library(path, length);
        self.files.push(Loaded {
            targets: vec![None; syntax.directives.len()],
            is_library,
            syntax,
        });
        FileId(self.files.len() - 1)
    }

    fn is_library(&self, path: &Path, length: usize) -> bool {
        path.parent() != self.model_folder && length >= LIBRARY_BYTES
    }

    fn add_override(
        &mut self,
        given: &Override,
        model: &Source,
    ) -> Result<ParsedOverride, Failure> {
        Ok(match given {
            Override::Value(name, value) => ParsedOverride::Value(name.clone(), value.clone()),
            Override::Code(code) => {
                let source = Source::new(beside(model, "<command line>"), format!("{code}\n;"));
                ParsedOverride::Code(
                    self.add(
                        scadkit_syntax::parse(&source, self.job.limits, self.job.cancel)?.into(),
                    ),
                )
            }
        })
    }

    /// Loads what the files so far name, then what those name, and so on.
    fn follow_directives(&mut self) -> Result<(), Failure> {
        let mut followed = 0;
        while followed < self.files.len() {
            self.job.cancel.check()?;
            let wave = std::mem::replace(&mut followed, self.files.len())..followed;
            self.find_new(wave.clone());
            let named: Vec<_> = wave.flat_map(|file| self.named_by(file)).collect();
            self.parse_new(named.iter().map(|(_, _, path)| path.as_path()))?;
            for (file, index, path) in named {
                match &self.ids[&path] {
                    Ok(id) => self.files[file].targets[index] = Some(*id),
                    Err(message) => {
                        let syntax = &self.files[file].syntax;
                        let place = Location::new(&syntax.source, syntax.directives[index].path);
                        self.job.diagnose(Diagnostic::omission(message).at(place));
                    }
                }
            }
        }
        Ok(())
    }

    /// Looks for the files that those of `wave` name, unless that has been done.
    fn find_new(&mut self, wave: Range<usize>) {
        let (mut seen, mut new) = (FxHashSet::default(), Vec::new());
        for Loaded { syntax, .. } in &self.files[wave] {
            let names = syntax.directives.iter().map(|directive| file_name(syntax, directive));
            let names = names.filter(|it| !self.found.contains_key(it) && seen.insert(it.clone()));
            new.extend(names.map(|name| (&syntax.source, name)));
        }
        let found = each_in_parallel(&new, |(source, (_, name))| find_file(source, name, self.job));
        self.found.extend(new.into_iter().map(|(_, name)| name).zip(found));
    }

    /// The sources that `file` names, each with `file` and the index of its directive.
    fn named_by(&mut self, file: usize) -> Vec<(usize, usize, PathBuf)> {
        let syntax = &self.files[file].syntax;
        let mut named = Vec::new();
        for (index, directive) in syntax.directives.iter().enumerate() {
            let name = syntax.text(directive.path);
            let is_font = directive.kind == DirectiveKind::Use && is_font(name);
            match self.found[&file_name(syntax, directive)].clone() {
                Ok(path) if is_font && self.fonts.contains(&path) => {}
                Ok(path) if is_font => self.fonts.push(path),
                Ok(path) => named.push((file, index, path)),
                Err(missing) => {
                    self.job.diagnose(missing.at(Location::new(&syntax.source, directive.path)));
                }
            }
        }
        named
    }

    fn parse_new<'p>(&mut self, paths: impl Iterator<Item = &'p Path>) -> Result<(), Failure> {
        let mut seen = FxHashSet::default();
        let new: Vec<&Path> =
            paths.filter(|&path| !self.ids.contains_key(path) && seen.insert(path)).collect();
        let (cache, job) = (self.cache, self.job);
        let parse = |path: &&Path| {
            let bodies = |length| match self.is_library(path, length) {
                true => Bodies::Lazy,
                false => Bodies::Eager,
            };
            cache.load(path, bodies, job)
        };
        let parsed = each_in_parallel(&new, parse);
        job.cancel.check()?;
        let mut errors = Vec::new();
        for (path, parsed) in new.into_iter().zip(parsed) {
            let id = match parsed {
                Ok(Ok(syntax)) => Ok(self.add(syntax)),
                Ok(Err(failure)) => {
                    errors.extend_from_slice(failure.errors());
                    continue;
                }
                Err(error) => Err(format!("cannot read `{}`: {error}", path.display())),
            };
            self.ids.insert(path.to_owned(), id);
        }
        Failure::check(errors)
    }
}

fn each_in_parallel<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
    match items.len() {
        // One file is not worth starting the pool's threads for.
        0 | 1 => items.iter().map(work).collect(),
        _ => items.par_iter().with_max_len(1).map(work).collect(),
    }
}

fn is_font(name: &str) -> bool {
    let extension = Path::new(name).extension().unwrap_or_default();
    ["ttf", "otf", "ttc", "otc"].iter().any(|font| extension.eq_ignore_ascii_case(font))
}
