//! The routes of the page's API.
//!
//! Released routes keep working: a request may gain optional fields, and an answer any. So each is
//! an object, and a field that is not known is ignored.
//!
//! A request carries all that it needs, and nothing but caches outlives it: any number of tabs can
//! be open, and a published page cancels a build by replacing its worker.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use http::StatusCode;
use scadkit_customizer::{Parameters, literal_from_json, option_to_json};
use scadkit_model::format::{Ability, Format};
use scadkit_model::{Cancel, Diagnostic, Failure, Literal};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use crate::download::{Download, Shaping, archive};
use crate::findings::{self, Check};
use crate::messages::{Entry, Log};
use crate::reply::{self, Reply};
use crate::{Backend, BuildRequest, files, presets, preview};

#[derive(Default, Deserialize)]
#[serde(try_from = "Map<String, Value>")]
struct Values(Vec<(String, Literal)>);

impl TryFrom<Map<String, Value>> for Values {
    type Error = String;

    fn try_from(object: Map<String, Value>) -> Result<Self, String> {
        let entry = |(name, value)| match literal_from_json(&value) {
            Some(value) => Ok((name, value)),
            None => Err(format!("the value of `{name}` holds an object")),
        };
        object.into_iter().map(entry).collect::<Result<_, _>>().map(Self)
    }
}

#[derive(Deserialize)]
struct Build {
    values: Values,
    #[serde(default)]
    files: Vec<files::Listed>,
}

/// What a request for a download has besides a [`Build`].
#[derive(Deserialize)]
struct Export {
    format: String,
    /// The options of the format.
    #[serde(default)]
    options: Values,
    /// The preset that the file is named after.
    preset: Option<String>,
    #[serde(flatten)]
    shaping: Shaping,
}

#[derive(Deserialize)]
struct Save {
    name: String,
    values: Values,
    seen: Option<Values>,
}

#[derive(Deserialize)]
struct Known {
    model: u64,
}

/// How long a request waits for the model to change. The presets are looked at only that often.
const MAX_WAIT: Duration = Duration::from_millis(300);

/// Answers the page's requests, however they arrive.
pub struct Routes {
    backend: Box<dyn Backend>,
    /// Held from reading the presets file to writing it, so that two tabs lose nothing.
    saving: Mutex<()>,
    /// Whether there are files that the page must not name. A published site has none.
    has_private_files: bool,
}

impl Routes {
    /// The routes for the model of `backend`.
    pub fn new(backend: impl Backend) -> Self {
        Self { backend: Box::new(backend), saving: Mutex::default(), has_private_files: false }
    }

    /// The routes of a server, whose files no file parameter may name.
    #[cfg(feature = "server")]
    pub(crate) fn with_private_files(backend: impl Backend) -> Self {
        Self { has_private_files: true, ..Self::new(backend) }
    }

    /// Whether the work of `route` may take any time and memory.
    pub fn runs_the_model(route: &str) -> bool {
        matches!(route, "build" | "check" | "inactive" | "export")
    }

    /// The answer to a request. `route` has no slash before it.
    pub fn answer(&self, method: &str, route: &str, body: &[u8], cancel: &Cancel) -> Reply {
        let backend = &*self.backend;
        let as_json = |value: Value| reply::json(&value);
        let result = match (method, route) {
            ("GET", "setup") => Ok(as_json(self.setup())),
            ("GET", "revisions") => Ok(as_json(self.revisions())),
            ("POST", "revisions") => read(body).map(|known| as_json(self.next_revisions(&known))),
            ("GET", "parameters") => backend.parameters().map(|all| as_json(all.to_json())),
            ("GET", "presets") => presets::list(backend).map(as_json),
            ("GET", "fonts") => self.fonts().map(as_json),
            ("POST", "build") => self.build(body, cancel),
            ("POST", "check") => self.check(body, cancel),
            ("POST", "inactive") => self.inactive(body, cancel).map(as_json),
            ("POST", "export") => self.export(body, cancel),
            ("POST", "presets") => read(body).and_then(|request| self.save(&request)).map(as_json),
            _ => Ok(reply::refusal(StatusCode::NOT_FOUND, "there is nothing here")),
        };
        result.unwrap_or_else(|failure| reply::failure(StatusCode::UNPROCESSABLE_ENTITY, &failure))
    }

    /// The answer to a build with the default values, made small for a published page.
    pub fn default_shape(&self) -> Result<Vec<u8>, Failure> {
        let build = |request: &BuildRequest| self.backend.build(request);
        let (built, messages) = self.run(br#"{"values":{}}"#, &Cancel::default(), build)?;
        Ok(preview::encode_compact(built, messages))
    }

    fn setup(&self) -> Value {
        let setup = self.backend.setup();
        let format = |format: &Format| {
            json!({
                "name": format.name,
                "summary": format.summary,
                "solids": format.has(Ability::Solids),
                "drawings": format.has(Ability::Drawings),
                "curves": format.has(Ability::Curves),
                "picture": format.media_type == "image/png",
                "options": format.options.iter().map(option_to_json).collect::<Value>(),
            })
        };
        json!({
            "model": text(setup.model.file_name()),
            "presets_file": text(setup.presets_file.file_name()),
            "formats": setup.formats.iter().map(format).collect::<Value>(),
            "command": setup.command,
            "shell": if cfg!(windows) { "powershell" } else { "posix" },
        })
    }

    fn revisions(&self) -> Value {
        json!({ "model": self.backend.revision(), "presets": presets::revision(&*self.backend) })
    }

    fn next_revisions(&self, known: &Known) -> Value {
        // A browser's worker cannot sleep, and its files never change.
        let mut left = if cfg!(target_family = "wasm") { Duration::ZERO } else { MAX_WAIT };
        self.backend.wait_for_change(known.model, &mut |pause| {
            left = left.checked_sub(pause)?;
            std::thread::sleep(pause);
            Some(())
        });
        self.revisions()
    }

    fn fonts(&self) -> Result<Value, Failure> {
        let mut families = BTreeMap::<_, BTreeSet<_>>::new();
        for (family, style) in self.backend.fonts()? {
            families.entry(family).or_default().insert(style);
        }
        Ok(json!({ "families": families }))
    }

    /// Passes the values and files in `body` to `work`, and returns its result and its messages.
    fn run<T>(
        &self,
        body: &[u8],
        cancel: &Cancel,
        work: impl FnOnce(&BuildRequest) -> T,
    ) -> Result<(T, Vec<Entry>), Failure> {
        let Build { values: Values(values), files } = read(body)?;
        // If the model cannot be read, `work` says why.
        let files = match self.backend.parameters() {
            Ok(parameters) => {
                self.check_file_names(&parameters, &values)?;
                files::unpack(&files, files::split(body).1, &parameters)?
            }
            Err(_) => Vec::new(),
        };
        let log = Log::default();
        let result = work(&BuildRequest { values: &values, files: &files, cancel, report: &log });
        Ok((result, log.into_entries()))
    }

    fn check_file_names(
        &self,
        parameters: &Parameters,
        values: &[(String, Literal)],
    ) -> Result<(), Failure> {
        match self.has_private_files {
            true => files::check_names(&*self.backend, parameters, values),
            false => Ok(()),
        }
    }

    fn build(&self, body: &[u8], cancel: &Cancel) -> Result<Reply, Failure> {
        let (built, messages) = self.run(body, cancel, |request| self.backend.build(request))?;
        let wanted = built.and_then(|scene| Ok(cancel.check().map(|()| scene)?));
        Ok(reply::content(reply::BINARY, preview::encode(wanted, messages, None)))
    }

    fn check(&self, body: &[u8], cancel: &Cancel) -> Result<Reply, Failure> {
        let printer = read::<Check>(body)?.printer();
        let (checked, _) =
            self.run(body, cancel, |request| self.backend.check(request, printer))?;
        let (scene, findings) = checked?;
        let answer = preview::encode(Ok(scene), Vec::new(), Some(findings::to_json(&findings)));
        Ok(reply::content(reply::BINARY, answer))
    }

    fn inactive(&self, body: &[u8], cancel: &Cancel) -> Result<Value, Failure> {
        let (names, _) = self.run(body, cancel, |request| self.backend.inactive(request))?;
        Ok(json!({ "inactive": names? }))
    }

    fn export(&self, body: &[u8], cancel: &Cancel) -> Result<Reply, Failure> {
        let request: Export = read(body)?;
        let setup = self.backend.setup();
        let format = setup.formats.iter().find(|format| format.name == request.format);
        let format = format.ok_or_else(|| {
            Diagnostic::error(format!("no format can write `{}`", request.format))
        })?;
        let preset = request.preset.as_ref().map(|name| format!("-{name}")).unwrap_or_default();
        let stem = text(setup.model.file_stem()) + &preset;
        let stem = stem.replace(|c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c), "_");
        let name = &format!("{stem}.{}", format.extension());
        let download =
            Download { name, format, options: &request.options.0, shaping: &request.shaping };
        let (files, messages) = self.run(body, cancel, |it| self.backend.export(it, &download))?;
        let mut reply = match <[_; 1]>::try_from(files?) {
            Ok([(name, contents)]) => reply::download(&name, &format.media_type, contents),
            Err(files) => {
                reply::download(&format!("{stem}.zip"), "application/zip", archive(&files)?)
            }
        };
        reply::add_warnings(&mut reply, &messages);
        Ok(reply)
    }

    fn save(&self, Save { name, values, seen }: &Save) -> Result<Value, Failure> {
        let _alone = self.saving.lock().unwrap_or_else(PoisonError::into_inner);
        self.check_file_names(&self.backend.parameters()?, &values.0)?;
        presets::save(&*self.backend, name, &values.0, seen.as_ref().map(|seen| &seen.0[..]))?;
        presets::list(&*self.backend)
    }
}

fn read<T: DeserializeOwned>(body: &[u8]) -> Result<T, Failure> {
    serde_json::from_slice(files::split(body).0)
        .map_err(|error| Diagnostic::error(format!("cannot read the request: {error}")).into())
}

fn text(name: Option<&OsStr>) -> String {
    name.unwrap_or_default().to_string_lossy().into_owned()
}
