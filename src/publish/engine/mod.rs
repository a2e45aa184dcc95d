//! The engine as WebAssembly: finding it, and dividing it for a model.

mod binary;
mod linking;
mod module;
mod split;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use scadkit_engine::io_error;
use scadkit_model::Diagnostic;

use super::worker::SIGNATURE;
use binary::encode_list;
use module::Module;
pub(super) use split::Uses;

/// Beside the `bin` folder of the program.
const INSTALLED: &str = "share/scadkit/engine.wasm";
const BUILT: &str = "target/scadkit-engine.wasm";

const HOW_TO_BUILD: &str = "run `scripts/build-engine` in scadkit's source folder, or use a \
                            release archive, which carries the engine";

pub(super) struct Engine(Vec<u8>);

impl Engine {
    /// Reads the file that was named, or else the one that was installed with this program, or else
    /// the one in the checkout that this program was built from.
    pub fn load(named: Option<&Path>) -> Result<Self, Diagnostic> {
        let path = named.map_or_else(find, |path| Ok(path.to_owned()))?;
        let bytes = std::fs::read(&path)
            .map_err(|error| io_error("read", &path, &error).hint(HOW_TO_BUILD))?;
        let has_signature = bytes.windows(SIGNATURE.len()).any(|it| it == SIGNATURE.as_bytes());
        if has_signature && Module::parse(&bytes).is_some() {
            return Ok(Self(bytes));
        }
        let (path, version) = (path.display(), env!("CARGO_PKG_VERSION"));
        let message = format!("`{path}` is damaged, or is not the engine of scadkit {version}");
        Err(Diagnostic::error(message).hint(HOW_TO_BUILD))
    }

    /// The module that a model's builds need, and the rest.
    pub fn parts(&self, uses: &Uses) -> (Vec<u8>, Vec<u8>) {
        let module = self.module();
        let whole = || (module.with_sections(&[]), encode_list(&[[]; 0]));
        split::split(&module, uses).unwrap_or_else(whole)
    }

    /// The licences of scadkit and of the crates in the engine, which its build has put into it.
    pub fn licences(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(self.module().custom.get("licences").copied().unwrap_or_default())
    }

    fn module(&self) -> Module<'_> {
        Module::parse(&self.0).expect("it was parsed when it was loaded")
    }
}

fn find() -> Result<PathBuf, Diagnostic> {
    let program = std::env::current_exe().and_then(dunce::canonicalize).unwrap_or_default();
    let installed = program.ancestors().nth(2).map(|prefix| prefix.join(INSTALLED));
    let built = Path::new(env!("CARGO_MANIFEST_DIR")).join(BUILT);
    let places: Vec<PathBuf> = installed.into_iter().chain([built]).collect();
    places.iter().find(|place| place.exists()).cloned().ok_or_else(|| {
        let places: Vec<_> = places.iter().map(|place| format!("`{}`", place.display())).collect();
        Diagnostic::error("cannot find the WebAssembly engine")
            .note(format!("looked for {}", places.join(" and ")))
            .hint(HOW_TO_BUILD)
    })
}
