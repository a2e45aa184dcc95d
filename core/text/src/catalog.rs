//! Finding the face for a font name: in the model's own font files, then the preferred ones, the
//! built-in family and the system's. A source is read only if no earlier one has an exact match.

use std::cmp::Reverse;
use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use harfrust::Feature;
use harfrust::font::Blob;
use scadkit_model::{Diagnostic, FileStamp, Job, World};
use xxhash_rust::xxh3::xxh3_64;

use crate::aliases::{self, DEFAULT_FAMILY};
use crate::cache::Cache;
use crate::description::{Description, folded};
use crate::face::Face;
use crate::pattern::{Distance, Pattern};

/// The paths that stand for the built-in fonts.
const BUILT_IN: [&str; 4] = [
    "<built-in>/LiberationSans-Regular.ttf",
    "<built-in>/LiberationSans-Bold.ttf",
    "<built-in>/LiberationSans-Italic.ttf",
    "<built-in>/LiberationSans-BoldItalic.ttf",
];

static BUILT_IN_FILES: [&[u8]; 4] = [
    include_bytes!("../fonts/LiberationSans-Regular.ttf"),
    include_bytes!("../fonts/LiberationSans-Bold.ttf"),
    include_bytes!("../fonts/LiberationSans-Italic.ttf"),
    include_bytes!("../fonts/LiberationSans-BoldItalic.ttf"),
];

/// A model can make up any number of font names, of any length.
const MAX_MATCHES: usize = 1000;
const MAX_NAME_LENGTH: usize = 4000;

/// In order of precedence.
const SOURCES: [FontSource; 4] =
    [FontSource::Used, FontSource::Preferred, FontSource::BuiltIn, FontSource::System];

#[derive(Clone, Copy)]
enum FontSource {
    Used,
    Preferred,
    BuiltIn,
    System,
}

/// The face that a font name resolves to.
pub struct FontMatch {
    pub face: Arc<Face>,
    /// Its file.
    pub path: PathBuf,
    pub is_built_in: bool,
    /// The OpenType features that the name turns on or off.
    pub features: Vec<Feature>,
    /// Whether the face is of a family that was asked for, or of a metric-compatible one.
    pub has_family: bool,
    /// The warnings for each job that gets this match.
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum File {
    BuiltIn(usize),
    External(PathBuf),
}

impl File {
    fn read(&self, job: &Job) -> Option<Blob> {
        match self {
            File::BuiltIn(index) if !cfg!(feature = "fonts-from-world") => {
                Some(BUILT_IN_FILES[*index].into())
            }
            _ => job.world.read(self.path()).ok().map(Blob::from),
        }
    }

    fn path(&self) -> &Path {
        match self {
            File::BuiltIn(index) => Path::new(BUILT_IN[*index]),
            File::External(path) => path,
        }
    }

    /// The letters and digits of its name, in lower case.
    fn plain_name(&self) -> String {
        match self {
            File::BuiltIn(_) => String::new(),
            File::External(path) => plain(&path.file_stem().unwrap_or_default().to_string_lossy()),
        }
    }
}

fn plain(name: &str) -> String {
    folded(name).filter(|letter| letter.is_alphanumeric()).collect()
}

struct Candidate {
    file: File,
    description: Description,
    distance: Distance,
}

/// The fonts that have been found so far.
#[derive(Default)]
pub struct Catalog {
    matches: Cache<(String, Arc<[PathBuf]>), Arc<FontMatch>>,
    descriptions: Cache<File, Arc<[Description]>>,
    faces: Cache<(File, u32, Option<usize>), Arc<Face>>,
    /// The files that a model named or that a face came from, as they were before they were read.
    versions: Cache<PathBuf, Option<FileStamp>>,
    preferred: OnceLock<Vec<PathBuf>>,
    system: OnceLock<Vec<PathBuf>>,
}

impl Catalog {
    /// The face for the font `name`, in a model that has named the font files `used`.
    pub fn choose(
        &self,
        name: &str,
        used: &Arc<[PathBuf]>,
        job: &Job,
    ) -> Result<Arc<FontMatch>, Diagnostic> {
        if name.len() > MAX_NAME_LENGTH {
            let message = format!("the name of a font has more than {MAX_NAME_LENGTH} bytes");
            return Err(Diagnostic::omission(message));
        }
        self.matches.clear_if_over(MAX_MATCHES);
        let key = (name.to_owned(), Arc::clone(used));
        self.matches.get_or_try(key, || Search { catalog: self, used, job }.run(name).map(Arc::new))
    }

    pub fn has_changed_files(&self, world: &dyn World) -> bool {
        self.versions.any(|path, &known| version(path, world) != known)
    }

    pub fn may_find_more(&self, world: &dyn World) -> bool {
        self.matches.any(|_, found| !found.warnings.is_empty())
            && (self.preferred.get().is_some_and(|known| *known != world.preferred_fonts())
                || self.system.get().is_some_and(|known| *known != world.system_fonts()))
    }

    fn watch(&self, path: &Path, world: &dyn World) {
        let Ok(_) =
            self.versions.get_or_try(path.to_owned(), || Ok::<_, Infallible>(version(path, world)));
    }

    /// Every face that needs no `use`.
    pub fn all_faces(&self, job: &Job) -> Result<Vec<Description>, Diagnostic> {
        Search { catalog: self, used: &[], job }.all_faces()
    }
}

/// The file's stamp, or one that is made of its contents.
fn version(path: &Path, world: &dyn World) -> Option<FileStamp> {
    world.stamp(path).or_else(|| {
        let bytes = world.read(path).ok()?;
        Some(FileStamp { length: bytes.len() as u64, version: xxh3_64(&bytes) })
    })
}

struct Search<'a> {
    catalog: &'a Catalog,
    used: &'a [PathBuf],
    job: &'a Job<'a>,
}

impl Search<'_> {
    fn run(&self, name: &str) -> Result<FontMatch, Diagnostic> {
        let mut warnings = Vec::new();
        for path in self.used {
            self.catalog.watch(path, self.job.world);
            if self.faces_in(&File::External(path.clone()))?.is_empty() {
                let message = format!(
                    "`{}` is damaged, or is not a TrueType or OpenType font",
                    path.display()
                );
                warnings.push(Diagnostic::warning(message));
            }
        }

        let pattern = Pattern::parse(name).ok_or_else(|| {
            Diagnostic::omission(format!("the `charset` of the font `{name}` is malformed"))
                .hint("write hexadecimal code points and ranges, such as `charset=41-5a 2713`")
        })?;
        let mut found = None;
        for family in pattern.families.iter().flat_map(|family| aliases::candidates(family)) {
            self.job.cancel.check()?;
            found = self.best_of(family, &pattern)?;
            if found.is_some() {
                break;
            }
        }
        let has_family = found.is_some() || pattern.families.is_empty();
        if found.is_none() {
            found = self.best_of(DEFAULT_FAMILY, &pattern)?;
        }
        let unreadable = || Diagnostic::error(format!("the file of the font `{name}` is damaged"));
        let mut found = found.ok_or_else(unreadable)?;
        if !self.covers(&found, &pattern)
            && let Some(covering) = self.best_covering(&pattern)?
        {
            found = covering;
        }
        let Candidate { file, description, distance } = found;

        if !has_family {
            warnings.push(self.missing_family(&pattern.families[0])?);
        } else if distance.other_style {
            warnings.push(self.missing_style(&pattern.styles[0], &description)?);
        }
        if let File::External(path) = &file {
            self.catalog.watch(path, self.job.world);
        }
        let key = (file.clone(), description.index, description.instance);
        let face = self.catalog.faces.get_or_try(key, || {
            let face = file.read(self.job).and_then(|bytes| Face::new(bytes, description));
            face.map(Arc::new).ok_or_else(unreadable)
        })?;
        let (path, is_built_in) = (file.path().to_owned(), matches!(file, File::BuiltIn(_)));
        Ok(FontMatch { face, path, is_built_in, features: pattern.features, has_family, warnings })
    }

    /// The face of `family` that is nearest to `pattern`; of equals, that of the first source.
    fn best_of(&self, family: &str, pattern: &Pattern) -> Result<Option<Candidate>, Diagnostic> {
        let mut best: Option<Candidate> = None;
        for source in SOURCES {
            let found = self.best_in(source, family, pattern)?;
            best = best.into_iter().chain(found).min_by_key(|candidate| candidate.distance);
            if best.as_ref().is_some_and(|best| best.distance == Distance::default()) {
                break;
            }
        }
        Ok(best)
    }

    /// The nearest face in a source; on a tie the newest, then the first. After an exact match,
    /// only files that are named after the family or like that one are read for a newer version.
    fn best_in(
        &self,
        source: FontSource,
        family: &str,
        pattern: &Pattern,
    ) -> Result<Option<Candidate>, Diagnostic> {
        let rank = |distance, face: &Description| (distance, Reverse(face.revision));
        let (mut best, plain_family) = (None::<Candidate>, plain(family));
        let mut files = self.files(source, family);
        // A published page downloads each built-in file that is read, so the named one goes first.
        if let (FontSource::BuiltIn, [style]) = (source, &pattern.styles[..]) {
            let ending = format!("-{}.ttf", plain(style));
            files.sort_by_key(|file| {
                !file.path().to_string_lossy().to_lowercase().ends_with(&ending)
            });
        }
        for file in files {
            if let Some(exact) = best.as_ref().filter(|best| best.distance == Distance::default()) {
                let name = file.plain_name();
                let is_alike = name.contains(&plain_family) || name == exact.file.plain_name();
                match source {
                    FontSource::BuiltIn => break,
                    FontSource::Preferred | FontSource::System if !is_alike => continue,
                    _ => {}
                }
            }
            for face in self.faces_in(&file)?.iter().filter(|face| face.has_family(family)) {
                let distance = pattern.distance(face);
                let to_beat = best.as_ref().map(|best| rank(best.distance, &best.description));
                if to_beat.is_none_or(|to_beat| rank(distance, face) < to_beat) {
                    best =
                        Some(Candidate { file: file.clone(), description: face.clone(), distance });
                }
            }
        }
        Ok(best)
    }

    /// The face of any family that has the characters of `pattern` and is nearest to it.
    fn best_covering(&self, pattern: &Pattern) -> Result<Option<Candidate>, Diagnostic> {
        let mut candidates = Vec::new();
        for file in self.all_files() {
            candidates.extend(self.faces_in(&file)?.iter().map(|face| Candidate {
                file: file.clone(),
                description: face.clone(),
                distance: pattern.distance(face),
            }));
        }
        candidates.sort_by_key(|candidate| candidate.distance);
        Ok(candidates.into_iter().find(|candidate| self.covers(candidate, pattern)))
    }

    fn covers(&self, Candidate { file, description, .. }: &Candidate, pattern: &Pattern) -> bool {
        pattern.charset.is_empty()
            || file.read(self.job).is_some_and(|bytes| {
                description.has_all(&bytes, pattern.charset.iter().cloned().flatten())
            })
    }

    /// The files of a source. Installed ones that are named like `family` come first, which mostly
    /// spares reading the rest.
    fn files(&self, source: FontSource, family: &str) -> Vec<File> {
        let (catalog, world) = (self.catalog, self.job.world);
        let installed = match source {
            FontSource::Used => return self.used.iter().cloned().map(File::External).collect(),
            FontSource::BuiltIn => return (0..BUILT_IN.len()).map(File::BuiltIn).collect(),
            FontSource::Preferred => catalog.preferred.get_or_init(|| world.preferred_fonts()),
            FontSource::System => catalog.system.get_or_init(|| world.system_fonts()),
        };
        let stem: String = plain(family).chars().take(5).collect();
        let mut files: Vec<File> = installed.iter().cloned().map(File::External).collect();
        files.sort_by_cached_key(|file| !file.plain_name().contains(&stem));
        files
    }

    fn all_files(&self) -> impl Iterator<Item = File> {
        SOURCES.into_iter().flat_map(|source| self.files(source, ""))
    }

    fn faces_in(&self, file: &File) -> Result<Arc<[Description]>, Diagnostic> {
        self.catalog.descriptions.get_or_try(file.clone(), || {
            self.job.cancel.check()?;
            let faces = file.read(self.job).map(|bytes| Description::all_in(&bytes));
            Ok(faces.unwrap_or_default().into())
        })
    }

    /// Every face there is. Cheap after a search that failed, which has read them all.
    fn all_faces(&self) -> Result<Vec<Description>, Diagnostic> {
        let files = self.all_files().map(|file| self.faces_in(&file));
        Ok(files.collect::<Result<Vec<_>, _>>()?.concat())
    }

    fn missing_family(&self, family: &str) -> Result<Diagnostic, Diagnostic> {
        let faces = self.all_faces()?;
        let message = format!("cannot find the font `{family}`; using {DEFAULT_FAMILY}");
        let warning = Diagnostic::warning(message);
        let full_name = |face: &&Description| {
            folded(face.family()).chain(folded(face.style())).eq(folded(family))
        };
        Ok(match faces.iter().find(full_name) {
            Some(face) => warning.hint(format!("write `{}:style={}`", face.family(), face.style())),
            None => warning
                .suggest(family, faces.iter().map(Description::family))
                .hint("install it, or put its file beside the model and add `use <FILE.ttf>`"),
        })
    }

    fn missing_style(&self, style: &str, used: &Description) -> Result<Diagnostic, Diagnostic> {
        let (family, faces) = (used.family(), self.all_faces()?);
        let relatives = faces.iter().filter(|face| face.has_family(family));
        let mut styles: Vec<&str> = relatives.map(Description::style).collect();
        styles.sort_unstable();
        styles.dedup();
        let message = format!("the font `{family}` has no style `{style}`; using {}", used.style());
        Ok(Diagnostic::warning(message).note(format!("its styles: {}", styles.join(", "))))
    }
}
