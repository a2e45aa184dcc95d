//! What a published page tells its engine about the model, and the files that this describes.

use std::collections::BTreeMap;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use scadkit_engine::{Includes, Session};
use scadkit_model::{Diagnostic, Dialect, Failure, Limit, Source, World};
use scadkit_web::Setup;
use serde::{Deserialize, Serialize};

use super::worker::Host;
use crate::page::{LiveModel, PresetsStore};
use crate::{Feature, Toolkit};

/// A site always holds the engine that wrote it, so this is no stored format.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Manifest {
    /// The path of the model.
    pub model: String,
    /// The path of the designer's presets.
    pub presets: Option<String>,
    /// The URL of each file, by its path. The paths reveal nothing of the designer's folders.
    pub files: BTreeMap<String, String>,
    /// The file that each other path stands for. The search for libraries is over: what an
    /// `include` names is linked from the folder of the including file.
    pub links: BTreeMap<String, String>,
    pub preferred_fonts: Vec<String>,
    pub system_fonts: Vec<String>,
    pub shows_includes: bool,
    pub is_release_2021: bool,
    pub features: Vec<String>,
    pub limits: BTreeMap<String, u64>,
}

impl Manifest {
    /// A manifest without files, with the options of `toolkit`.
    pub fn new(toolkit: &Toolkit, includes: Includes) -> Self {
        let options = &toolkit.options;
        let limit = |&limit: &Limit| (limit.name().to_owned(), options.limits.get(limit));
        Self {
            shows_includes: includes == Includes::Shown,
            is_release_2021: options.dialect == Dialect::Release2021,
            features: options.features.iter().map(|it| it.name().to_owned()).collect(),
            limits: Limit::ALL.iter().map(limit).collect(),
            ..Self::default()
        }
    }

    /// A toolkit that has only these files, which it gets from `host` when it needs them.
    pub fn toolkit(&self, host: Arc<dyn Host>) -> Toolkit {
        let mut toolkit = Toolkit::in_world(SiteWorld { manifest: self.clone(), host });
        let options = &mut toolkit.options;
        if self.is_release_2021 {
            options.dialect = Dialect::Release2021;
        }
        let is_enabled = |feature: &Feature| self.features.iter().any(|it| it == feature.name());
        options.features = Feature::ALL.iter().copied().filter(is_enabled).collect();
        for &limit in Limit::ALL {
            if let Some(&max) = self.limits.get(limit.name()) {
                options.limits.set(limit, max);
            }
        }
        toolkit
    }

    /// The model behind the page, on a [`toolkit`](Self::toolkit) of this manifest.
    pub fn live_model(&self, toolkit: Toolkit, presets: impl PresetsStore) -> LiveModel {
        let model = PathBuf::from(&self.model);
        let setup = Setup {
            presets_file: scadkit_customizer::Presets::path_beside(&model),
            formats: crate::page::downloads(&toolkit),
            command: ["scadkit", "convert", &self.model].map(String::from).into(),
            model,
        };
        let includes = if self.shows_includes { Includes::Shown } else { Includes::Hidden };
        LiveModel::new(setup, toolkit, includes, presets)
    }
}

/// The presets that were published, by their path.
pub(super) struct DesignersPresets(pub Option<String>);

impl PresetsStore for DesignersPresets {
    fn read(&self, _: &Setup, session: &Session) -> Result<Option<Arc<Source>>, Failure> {
        Ok(self.0.as_ref().map(|path| session.source(Path::new(path))).transpose()?)
    }

    fn write(&self, _: &Setup, _: &str) -> Result<(), Diagnostic> {
        Err(Diagnostic::error("published presets cannot be changed"))
    }
}

/// `path` as a manifest spells it on every system. A `..` stays, since folders are made up.
pub(super) fn spelled(path: &Path) -> String {
    let path = path.to_string_lossy().replace('\\', "/");
    let components = Path::new(&path).components();
    let names = components.filter(|it| !matches!(it, Component::CurDir | Component::RootDir));
    names.map(|it| it.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
}

struct SiteWorld {
    manifest: Manifest,
    host: Arc<dyn Host>,
}

impl SiteWorld {
    /// The path and URL of a file.
    fn find(&self, path: &Path) -> io::Result<(&String, &String)> {
        let Manifest { files, links, .. } = &self.manifest;
        let path = spelled(path);
        let missing =
            || io::Error::new(io::ErrorKind::NotFound, "it was not found when publishing");
        files.get_key_value(links.get(&path).unwrap_or(&path)).ok_or_else(missing)
    }
}

impl World for SiteWorld {
    fn locate(&self, path: &Path) -> io::Result<PathBuf> {
        Ok(self.find(path)?.0.into())
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        Ok(self.host.get(self.find(path)?.1))
    }

    fn preferred_fonts(&self) -> Vec<PathBuf> {
        self.manifest.preferred_fonts.iter().map(PathBuf::from).collect()
    }

    fn system_fonts(&self) -> Vec<PathBuf> {
        self.manifest.system_fonts.iter().map(PathBuf::from).collect()
    }
}
