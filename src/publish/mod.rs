//! Publishing models as a static web site.
//!
//! | Module | Its job |
//! |---|---|
//! | `page` | one model's page, with the answers that it needs before its engine has loaded |
//! | `collect` | the files and fonts that a model may read |
//! | `wildcards` | the files that match a name of which only parts are known |
//! | `manifest` | those files as the engine in the browser sees them |
//! | `store` | the site's files, named after their contents |
//! | `engine` | finding the engine, and dividing it into what is loaded first and later |
//! | `save` | writing the site, and removing what an earlier one left |
//! | `worker` | what runs in the browser |

mod collect;
mod engine;
mod manifest;
mod page;
mod save;
mod store;
mod wildcards;
pub mod worker;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use scadkit_engine::Includes;
use scadkit_model::{Diagnostic, Failure, Message};
use scadkit_web::site;

use crate::Model;
use engine::Engine;
use store::Store;

/// Models to be published as a static web site, with a customizer page for each.
#[derive(Clone, Debug)]
pub struct Site {
    models: Vec<Model<'static>>,
    title: Option<String>,
    includes: Includes,
    extra_files: Vec<PathBuf>,
    engine: Option<PathBuf>,
}

/// The files of a site, in memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Published {
    /// Every file. The pages come last.
    pub files: Vec<PublishedFile>,
    /// The warnings, such as of an import whose file could not be determined.
    pub messages: Vec<Message>,
}

/// One file of a site.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PublishedFile {
    /// Its path in the site, with `/` between folders.
    pub name: String,
    /// Its contents.
    pub contents: Vec<u8>,
    /// The model, library, font or import that it is a copy of.
    pub original: Option<PathBuf>,
}

impl Site {
    /// A site of these models, with their own defaults and presets. Several get an index.
    pub fn new(models: impl IntoIterator<Item = Model<'static>>) -> Self {
        Self {
            models: models.into_iter().collect(),
            title: None,
            includes: Includes::Hidden,
            extra_files: Vec::new(),
            engine: None,
        }
    }

    /// Sets the title of the index, or of the page of a single model.
    #[must_use]
    pub fn title(mut self, title: &str) -> Self {
        self.title = Some(title.to_owned());
        self
    }

    /// Shows the parameters of included files too.
    #[must_use]
    pub fn show_includes(mut self) -> Self {
        self.includes = Includes::Shown;
        self
    }

    /// Adds a file that a model imports by a name that cannot be worked out, or a font file.
    #[must_use]
    pub fn add_file(mut self, path: impl AsRef<Path>) -> Self {
        self.extra_files.push(path.as_ref().to_owned());
        self
    }

    /// Takes the engine from this file, which `scripts/build-engine` makes.
    #[must_use]
    pub fn engine(mut self, path: impl AsRef<Path>) -> Self {
        self.engine = Some(path.as_ref().to_owned());
        self
    }

    /// Builds each model with its defaults, and makes the files of the site.
    pub fn build(&self) -> Result<Published, Failure> {
        if self.models.is_empty() {
            return Err(Diagnostic::error("a site needs at least one model").into());
        }
        let mut store = Store::default();
        let (runtime, engine) = (store.add_runtime(), Engine::load(self.engine.as_deref())?);
        let (mut pages, mut messages) = (Vec::new(), Vec::new());
        for model in &self.models {
            let (page, warnings) = page::prepare(model, self, &engine, &mut store)?;
            pages.push(page);
            messages.extend(warnings);
        }

        let mut files = store.into_files();
        let mut add = |name: &str, html: String| files.push(PublishedFile::generated(name, html));
        if self.has_index() {
            let title = self.title.as_deref().unwrap_or("Customizable models");
            let names = page_names(&pages);
            for (name, page) in names.iter().zip(&pages) {
                add(name, site::page(page, &runtime, Some(title)));
            }
            add(site::INDEX, site::index(title, names.iter().zip(&pages), &runtime));
        } else {
            let mut page = pages.remove(0);
            page.title = self.title.clone().unwrap_or(page.title);
            add(site::INDEX, site::page(&page, &runtime, None));
        }
        Ok(Published { files, messages })
    }

    fn has_index(&self) -> bool {
        self.models.len() > 1
    }
}

impl PublishedFile {
    fn generated(name: impl Into<String>, contents: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), contents: contents.into(), original: None }
    }
}

/// The file of each page. Of models with the same name, the later ones get a number.
fn page_names(pages: &[site::Page]) -> Vec<String> {
    let mut taken = HashSet::from([site::INDEX.to_owned()]);
    let name = |page: &site::Page| {
        let stem = store::slug(&page.title);
        let numbered = (2..).map(|number| format!("{stem}-{number}.html"));
        let mut candidates = [format!("{stem}.html")].into_iter().chain(numbered);
        candidates.find(|name| taken.insert(name.clone())).expect("the numbers never end")
    };
    pages.iter().map(name).collect()
}
