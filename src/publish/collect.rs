//! Copying the files and fonts that a model may read into a site, and nothing else.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use scadkit_engine::{Needs, Pattern, Request, Session, io_error};
use scadkit_model::{Diagnostic, Failure, Source, World};

use super::manifest::{Manifest, spelled};
use super::store::Store;
use super::wildcards;

pub(super) struct Collector<'a> {
    pub manifest: Manifest,
    pub has_built_in_font: bool,
    session: &'a Session<'a>,
    store: &'a mut Store,
    needs: &'a Needs,
    /// The model's canonical folder. The files in it keep their relative paths.
    home: PathBuf,
    /// Each other folder is known only by its place here.
    other_folders: Vec<PathBuf>,
    /// The path in the manifest of each file, by its real path.
    paths: HashMap<PathBuf, String>,
}

impl<'a> Collector<'a> {
    /// Starts with the model and what it includes and uses.
    pub fn new(
        needs: &'a Needs,
        manifest: Manifest,
        session: &'a Session<'a>,
        store: &'a mut Store,
    ) -> Result<Self, Failure> {
        let model = needs.sources[0].source.path();
        let located = session.locate(model).unwrap_or_else(|_| model.to_owned());
        let mut it = Self {
            manifest,
            has_built_in_font: false,
            session,
            store,
            needs,
            home: folder_of(&located).to_owned(),
            other_folders: Vec::new(),
            paths: HashMap::new(),
        };
        it.manifest.model = model.file_name().unwrap_or_default().to_string_lossy().into_owned();
        for path in [model, &located] {
            it.paths.insert(path.to_owned(), it.manifest.model.clone());
        }
        for file in &needs.sources {
            it.add(file.source.path(), file.abridged.clone().into_bytes());
        }
        for file in &needs.sources {
            for (name, target) in &file.directives {
                it.link(&file.source, name, target)?;
            }
        }
        Ok(it)
    }

    pub fn add_presets(&mut self, file: &Source) {
        let path = file.path().file_name().unwrap_or_default().to_string_lossy().into_owned();
        let url = self.store.add(file.path(), file.text().into(), Some(file.path()));
        self.manifest.files.insert(path.clone(), url);
        self.manifest.presets = Some(path);
    }

    /// Adds every file that a call may import.
    pub fn add_imports(&mut self) -> Result<(), Failure> {
        let needs = self.needs;
        for Request { location, names } in &needs.imports {
            let mut is_known = true;
            for pattern in names.iter().filter(|it| !it.is_number()) {
                // A name is relative to the file of the call, or else to the model.
                for from in [&location.source, &needs.sources[0].source] {
                    let found = wildcards::expand(pattern, folder_of(from.path()));
                    is_known &= found.is_some();
                    found.iter().flatten().try_for_each(|name| self.add_import(from, name))?;
                }
            }
            if !is_known {
                self.session.warn([Diagnostic::warning(
                    "cannot tell which files this may read",
                )
                .at(location.clone())
                .note("those that the defaults and the presets read are published")
                .hint("publish others with `--add FILE`")])?;
            }
        }
        Ok(())
    }

    /// Adds a file that a run of the model imported.
    pub fn add_imported(&mut self, path: &Path) -> Result<(), Failure> {
        let needs = self.needs;
        let callers = needs.imports.iter().map(|it| &it.location.source);
        for from in callers.chain([&needs.sources[0].source]) {
            let name = path.strip_prefix(folder_of(from.path())).unwrap_or(path);
            self.add_import(from, &name.to_string_lossy())?;
        }
        Ok(())
    }

    /// Adds a file that the user named, for the model to import or to use as a font.
    pub fn add_extra(&mut self, path: &Path) -> Result<(), Failure> {
        let found = self.session.locate(path).map_err(|error| io_error("read", path, &error))?;
        let extension = path.extension().unwrap_or_default();
        if ["ttf", "otf", "ttc", "otc"].iter().any(|font| extension.eq_ignore_ascii_case(font)) {
            let font = self.copy(&found)?;
            self.manifest.system_fonts.push(font);
            return Ok(());
        }
        let needs = self.needs;
        let name = crate::disk::relative_path(&self.home, &found);
        self.link(&needs.sources[0].source, &name.to_string_lossy(), &found)
    }

    /// Adds the file of every font that a call may ask for.
    pub fn add_fonts(&mut self) -> Result<(), Failure> {
        let Self { session, needs, .. } = *self;
        let sources: BTreeSet<&Path> = needs.sources.iter().map(|it| it.source.path()).collect();
        let targets = needs.sources.iter().flat_map(|it| &it.directives).map(|(_, path)| path);
        let used: Arc<[PathBuf]> =
            targets.filter(|path| !sources.contains(path.as_path())).cloned().collect();
        let patterns: BTreeSet<&Pattern> = needs.fonts.iter().flat_map(|it| &it.names).collect();
        let mut names = BTreeSet::new();
        for pattern in patterns.into_iter().filter(|it| !it.is_number()) {
            names.extend(font_names(pattern, session)?);
        }

        for name in names {
            let Some(font) = session.font_file(&name, &used)? else { continue };
            if font.is_built_in {
                let url = self.store.add(&font.path, font.contents, None);
                self.manifest.files.insert(spelled(&font.path), url);
                self.has_built_in_font = true;
            } else if !self.paths.contains_key(&font.path) {
                let path = self.add(&font.path, font.contents);
                match session.preferred_fonts().contains(&font.path) {
                    true => self.manifest.preferred_fonts.push(path),
                    false => self.manifest.system_fonts.push(path),
                }
            }
        }
        Ok(())
    }

    fn add_import(&mut self, from: &Source, name: &str) -> Result<(), Failure> {
        match self.session.locate(&scadkit_syntax::beside(from, name)) {
            Ok(found) => self.link(from, name, &found),
            Err(_) => Ok(()),
        }
    }

    /// Makes `name` in the file `from` lead to a copy of `target`.
    fn link(&mut self, from: &Source, name: &str, target: &Path) -> Result<(), Failure> {
        let target = self.copy(target)?;
        let path = spelled(&folder_of(Path::new(&self.paths[from.path()])).join(name));
        let Manifest { files, links, .. } = &mut self.manifest;
        let taken = links.get(&path).or(files.get_key_value(&path).map(|(path, _)| path));
        match taken {
            None => drop(links.insert(path, target)),
            Some(other) if *other == target => {}
            Some(_) => {
                return Err(Diagnostic::error(format!("`{path}` names two different files"))
                    .hint("rename one of them")
                    .into());
            }
        }
        Ok(())
    }

    /// The path in the manifest of a copy of this file.
    fn copy(&mut self, file: &Path) -> Result<String, Failure> {
        if let Some(path) = self.paths.get(file) {
            return Ok(path.clone());
        }
        let contents = self.session.read(file).map_err(|error| io_error("read", file, &error))?;
        Ok(self.add(file, contents))
    }

    fn add(&mut self, file: &Path, contents: Vec<u8>) -> String {
        let path = self.paths.get(file).cloned().unwrap_or_else(|| self.new_path(file));
        self.paths.insert(file.to_owned(), path.clone());
        self.manifest.files.insert(path.clone(), self.store.add(file, contents, Some(file)));
        path
    }

    fn new_path(&mut self, file: &Path) -> String {
        if let Some(relative) = file.strip_prefix(&self.home).ok().filter(|it| it.is_relative()) {
            return spelled(relative);
        }
        let (folder, others) = (folder_of(file), &mut self.other_folders);
        if !others.iter().any(|other| other == folder) {
            others.push(folder.to_owned());
        }
        let number = 1 + others.iter().take_while(|other| *other != folder).count();
        format!("<folder {number}>/{}", file.file_name().unwrap_or_default().display())
    }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// The font names to look up for `pattern`. An open style stands for each style of the family. An
/// open family stands only for the built-in one, since installed fonts have licences of their own.
fn font_names(pattern: &Pattern, session: &Session) -> Result<Vec<String>, Failure> {
    if let Some(name) = pattern.exact() {
        return Ok(vec![name.to_owned()]);
    }
    let family = pattern.split(&[':']).remove(0);
    let family = family.exact().unwrap_or_default();
    let mut styles = BTreeSet::from(["Regular", "Bold", "Italic", "Bold Italic"].map(String::from));
    if !family.is_empty() {
        let faces = session.fonts()?.into_iter().filter(|it| it.0.eq_ignore_ascii_case(family));
        styles.extend(faces.map(|(_, style)| style));
    }
    Ok(styles.iter().map(|style| format!("{family}:style={style}")).collect())
}
