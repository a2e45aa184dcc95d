//! The libraries that Cargo built as dependencies of these tests, and calls into them.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};

use scadkit_model::format::{Host, Input, Options, RecordingHost, Registry};
use scadkit_model::scene::Scene;

pub fn file_name(library: &str) -> String {
    format!("{DLL_PREFIX}{library}{DLL_SUFFIX}")
}

pub fn built(library: &str) -> PathBuf {
    std::env::current_exe().unwrap().with_file_name(file_name(library))
}

pub struct Loaded(pub Registry);

impl Loaded {
    pub fn open(file: &Path) -> Self {
        let (plugin, origin) = scadkit_plugin_host::load(file).unwrap();
        let mut registry = Registry::default();
        registry.add(plugin, origin);
        Self(registry)
    }

    pub fn probe() -> Self {
        Self::open(&built("scadkit_probe"))
    }

    pub fn import(&self, format: &str, bytes: &[u8]) -> Result<Scene, String> {
        self.import_with(format, &Input::new(bytes, Options::default()), &RecordingHost::default())
    }

    pub fn import_with(
        &self,
        format: &str,
        input: &Input,
        host: &dyn Host,
    ) -> Result<Scene, String> {
        self.0.importer(format).unwrap().handler.import(input, host).map_err(|it| it.to_string())
    }

    pub fn export(&self, format: &str, scene: &Scene) -> Result<Vec<u8>, String> {
        let (exporter, mut bytes) = (self.0.exporter(format).unwrap(), Vec::new());
        let options = exporter.options([]).unwrap();
        let outcome =
            exporter.handler.export(scene, &options, &mut bytes, &RecordingHost::default());
        outcome.map(|()| bytes).map_err(|it| it.to_string())
    }
}
