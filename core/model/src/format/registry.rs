//! Finding the format for a name, an extension or a file's content.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use super::{Ability, Confidence, Exporter, Format, Importer, Input, JobHost, Options, Plugin};
use crate::node::Import;
use crate::scene::Scene;
use crate::{Diagnostic, Job, Literal};

/// Where a format comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// It is linked into the program.
    BuiltIn,
    /// It was loaded from this library.
    Library(PathBuf),
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Origin::BuiltIn => f.write_str("built in"),
            Origin::Library(path) => path.display().fmt(f),
        }
    }
}

/// An importer or exporter with its description.
pub struct Registered<T: ?Sized> {
    /// Its description.
    pub format: Format,
    /// Where it comes from.
    pub origin: Origin,
    /// The importer or exporter.
    pub handler: Box<T>,
}

impl<T: ?Sized> Registered<T> {
    /// Its options with `given` applied. Fails on a name it lacks or a value of the wrong type.
    pub fn options<'a>(
        &self,
        given: impl IntoIterator<Item = &'a (String, Literal)>,
    ) -> Result<Options, Diagnostic> {
        let Format { name: format, options: specs, .. } = &self.format;
        given.into_iter().try_fold(Options::defaults(specs), |options, (name, value)| {
            let spec = specs.iter().find(|spec| spec.name == *name).ok_or_else(|| {
                Diagnostic::error(format!("the format `{format}` has no option `{name}`"))
                    .suggest(name, specs.iter().map(|spec| spec.name.as_str()))
                    .hint(format!("`scadkit formats {format}` lists its options"))
            })?;
            let kind = &spec.kind;
            let value = spec.coerce(value).ok_or_else(|| {
                Diagnostic::error(format!("`{name}` of `{format}` must be {kind}, not {value}"))
            })?;
            Ok(options.with(name, value))
        })
    }

    /// Whether it has an option of this name.
    pub fn declares(&self, option: &str) -> bool {
        self.format.options.iter().any(|spec| spec.name == option)
    }
}

impl Registered<dyn Importer> {
    /// Reads `input`, which came from `file`.
    pub fn import(&self, input: &Input, file: &Path, job: &Job) -> Result<Scene, Diagnostic> {
        self.handler.import(input, &JobHost { job, file }).map_err(|error| {
            let (file, format) = (file.display(), &self.format.name);
            Diagnostic::error(format!("cannot read `{file}` as {format}: {error}"))
        })
    }
}

#[derive(Default)]
struct Formats {
    importers: Vec<Registered<dyn Importer>>,
    exporters: Vec<Registered<dyn Exporter>>,
}

type Loader = Box<dyn FnOnce() -> Formats + Send>;

/// The known formats. Where several fit equally, the one that was added first wins.
#[derive(Clone, Default)]
pub struct Registry {
    groups: Vec<Arc<LazyLock<Formats, Loader>>>,
}

impl Registry {
    /// Adds the formats of `plugin`.
    pub fn add(&mut self, plugin: Plugin, origin: Origin) {
        self.add_deferred(|| vec![(plugin, origin)]);
    }

    /// Adds the formats of `plugin` ahead of all others.
    pub fn add_first(&mut self, plugin: Plugin, origin: Origin) {
        self.add(plugin, origin);
        self.groups.rotate_right(1);
    }

    /// Adds plugins that are loaded only when no earlier format matches a request.
    pub fn add_deferred(&mut self, load: impl FnOnce() -> Vec<(Plugin, Origin)> + Send + 'static) {
        self.groups.push(Arc::new(LazyLock::new(Box::new(|| {
            let mut formats = Formats::default();
            for (plugin, origin) in load() {
                for handler in plugin.importers {
                    let (format, origin) = (handler.format(), origin.clone());
                    formats.importers.push(Registered { format, origin, handler });
                }
                for handler in plugin.exporters {
                    let (format, origin) = (handler.format(), origin.clone());
                    formats.exporters.push(Registered { format, origin, handler });
                }
            }
            formats
        }))));
    }

    /// All importers, in order of precedence.
    pub fn importers(&self) -> impl Iterator<Item = &Registered<dyn Importer>> {
        self.groups.iter().flat_map(|group| &group.importers)
    }

    /// All exporters, in order of precedence.
    pub fn exporters(&self) -> impl Iterator<Item = &Registered<dyn Exporter>> {
        self.groups.iter().flat_map(|group| &group.exporters)
    }

    /// The importer with this name, or else with this extension.
    pub fn importer(&self, name: &str) -> Result<&Registered<dyn Importer>, Diagnostic> {
        named(name, "read", || self.importers())
    }

    /// The exporter with this name, or else with this extension.
    pub fn exporter(&self, name: &str) -> Result<&Registered<dyn Exporter>, Diagnostic> {
        named(name, "write", || self.exporters())
    }

    /// The importer for a file, detected from its content with the extension as a hint.
    pub fn detect(
        &self,
        file: &Path,
        bytes: &[u8],
    ) -> Result<&Registered<dyn Importer>, Diagnostic> {
        detect(file, bytes, || self.importers())
    }

    /// Reads the file of an `import()`, `dxf_dim()` or `dxf_cross()` as OpenSCAD would, or that of
    /// a `surface()` if `needed` is [`Ability::HeightMaps`]. Centring is left to the caller.
    pub fn import_for_model(
        &self,
        import: &Import,
        needed: Option<Ability>,
        job: &Job,
    ) -> Result<Scene, Diagnostic> {
        self.import_for_model_within(import, needed, None, job)
    }

    /// Like [`import_for_model`](Self::import_for_model), with an [`Input::chord_tolerance`].
    #[doc(hidden)]
    pub fn import_for_model_within(
        &self,
        import: &Import,
        needed: Option<Ability>,
        chord_tolerance: Option<f64>,
        job: &Job,
    ) -> Result<Scene, Diagnostic> {
        let file = &import.path;
        let bytes =
            job.world.locate(file).and_then(|found| job.world.read(&found)).map_err(|error| {
                Diagnostic::error(format!("cannot open `{}`: {error}", file.display()))
            })?;
        let able = || {
            self.importers().filter(move |importer| needed.is_none_or(|it| importer.format.has(it)))
        };
        let importer = detect(file, &bytes, able).or_else(|error| {
            // A caller that knows what it needs takes a table of numbers under any name.
            let possible = |importer: &&Registered<dyn Importer>| {
                needed.is_some() && importer.handler.recognise(&bytes) == Confidence::Maybe
            };
            able().find(possible).ok_or(error)
        })?;
        let given = import.arguments.iter();
        let given =
            given.filter(|(name, value)| importer.declares(name) && *value != Literal::Undef);
        let options = importer.options(given)?;
        let input =
            Input { bytes: &bytes, options, in_model: Some(import.facets), chord_tolerance };
        let mut scene = importer.import(&input, file, job)?;
        if scene.bodies().any(|body| body.negative) {
            let message = format!("`{}` has negative volumes", file.display());
            return Err(Diagnostic::error(message).hint("convert it to STL, and import that"));
        }
        scene.flatten();
        Ok(scene)
    }
}

fn named<'a, T: ?Sized + 'a, I: Iterator<Item = &'a Registered<T>>>(
    name: &str,
    verb: &str,
    all: impl Fn() -> I,
) -> Result<&'a Registered<T>, Diagnostic> {
    let by_name = all().find(|known| known.format.name.eq_ignore_ascii_case(name));
    by_name.or_else(|| all().find(|known| known.format.claims(name))).ok_or_else(|| {
        let names: Vec<&str> = all().map(|known| known.format.name.as_str()).collect();
        Diagnostic::error(format!("no format can {verb} `{name}`"))
            .note(format!("formats that {verb}: {}", names.join(", ")))
            .suggest(name, names)
    })
}

/// Asks those that claim the extension first, so that an ordinary file loads no deferred plugin.
fn detect<'a, I: Iterator<Item = &'a Registered<dyn Importer>>>(
    file: &Path,
    bytes: &[u8],
    all: impl Fn() -> I,
) -> Result<&'a Registered<dyn Importer>, Diagnostic> {
    let extension = file.extension().unwrap_or_default().to_string_lossy();
    let claimants = || all().filter(|importer| importer.format.claims(&extension));
    claimants()
        .find(|importer| importer.handler.recognise(bytes) >= Confidence::Maybe)
        .or_else(|| all().find(|importer| importer.handler.recognise(bytes) == Confidence::Yes))
        // The format that claims the extension gives the most useful error.
        .or_else(|| claimants().next())
        .ok_or_else(|| {
            Diagnostic::error(format!("`{}` is in no format that can be read", file.display()))
                .hint("`scadkit formats` lists the formats; `--from NAME` chooses one")
        })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::{FormatError, Host};

    struct Magic(&'static str);

    impl Importer for Magic {
        fn format(&self) -> Format {
            Format::new(self.0, "starts with its own name")
        }

        fn recognise(&self, bytes: &[u8]) -> Confidence {
            if bytes.starts_with(self.0.as_bytes()) { Confidence::Yes } else { Confidence::No }
        }

        fn import(&self, _: &Input, _: &dyn Host) -> Result<Scene, FormatError> {
            Ok(Scene::default())
        }
    }

    fn registry() -> Registry {
        let mut registry = Registry::default();
        registry.add(Plugin::new().importer(Magic("one")).importer(Magic("two")), Origin::BuiltIn);
        registry
    }

    #[test]
    fn content_counts_before_the_extension() {
        let registry = registry();
        let detect = |file, bytes| registry.detect(Path::new(file), bytes).ok();
        assert_eq!(detect("a.one", b"two").unwrap().format.name, "two");
        assert_eq!(detect("a.ONE", b"broken").unwrap().format.name, "one");
        assert!(detect("a.txt", b"foreign").is_none());
    }

    #[test]
    fn deferred_plugins_stay_unloaded_while_others_serve() {
        let mut registry = registry();
        registry.add_deferred(|| panic!("loaded without need"));
        assert!(registry.detect(Path::new("a.two"), b"two").is_ok());
        assert!(registry.importer("one").is_ok());
    }
}
