//! The files of a site. Each is named after its contents, so models share them, and a browser's
//! cache never mixes two versions of a site.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use scadkit_web::site;
use xxhash_rust::xxh3::Xxh3;

use super::PublishedFile;
use super::worker::Host;

const MAX_SLUG_LENGTH: usize = 60;

#[derive(Clone, Default)]
pub(super) struct Store {
    files: BTreeMap<String, Arc<PublishedFile>>,
}

impl Store {
    /// Adds a file that is named like `name`, and returns its URL.
    pub fn add(&mut self, name: &Path, contents: Vec<u8>, original: Option<&Path>) -> String {
        let [stem, extension] = [name.file_stem(), name.extension()]
            .map(|it| slug(&it.unwrap_or_default().to_string_lossy()));
        // Hosts compress only the types that they know.
        let suffix = if extension == "scad" { ".txt" } else { "" };
        let url = format!("files/{stem}-{}.{extension}{suffix}", digest([&*contents]));
        let file =
            PublishedFile { name: url.clone(), contents, original: original.map(Into::into) };
        self.files.insert(url.clone(), Arc::new(file));
        url
    }

    /// Adds the page's scripts and styles, and returns their folder.
    pub fn add_runtime(&mut self) -> String {
        let folder = format!("scadkit-{}", digest(site::assets().map(|(_, text)| text.as_bytes())));
        for (name, contents) in site::assets() {
            let file = PublishedFile::generated(format!("{folder}/{name}"), contents);
            self.files.insert(file.name.clone(), Arc::new(file));
        }
        folder
    }

    pub fn into_files(self) -> Vec<PublishedFile> {
        self.files.into_values().map(Arc::unwrap_or_clone).collect()
    }
}

/// Stands in for the browser, and notes which files the engine asks for.
pub(super) struct LocalHost {
    store: Store,
    requested: Mutex<BTreeSet<String>>,
}

impl LocalHost {
    pub fn new(store: &Store) -> Arc<Self> {
        Arc::new(Self { store: store.clone(), requested: Mutex::default() })
    }

    pub fn requested(&self) -> Vec<String> {
        self.requested.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect()
    }
}

impl Host for LocalHost {
    fn get(&self, name: &str) -> Vec<u8> {
        let Some(file) = self.store.files.get(name) else { return Vec::new() };
        self.requested.lock().unwrap_or_else(PoisonError::into_inner).insert(name.to_owned());
        file.contents.clone()
    }

    fn put(&self, _: &str, _: &[u8]) {}
}

/// The ASCII letters and digits of `text` in lower case, with hyphens between its words. Every
/// host serves such a name as it is.
pub(super) fn slug(text: &str) -> String {
    let words = text.split(|it: char| !it.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
    let mut slug = words.collect::<Vec<_>>().join("-").to_ascii_lowercase();
    slug.truncate(MAX_SLUG_LENGTH);
    if slug.is_empty() { "model".to_owned() } else { slug }
}

fn digest<'a>(contents: impl IntoIterator<Item = &'a [u8]>) -> String {
    let mut hasher = Xxh3::new();
    contents.into_iter().for_each(|bytes| hasher.update(bytes));
    format!("{:012x}", hasher.digest() >> 16)
}
