//! Finding the face for a font name: in the model's own font files, then the preferred ones, the
//! built-in family and the system's. Each shelf is read only if those before it have no exact fit.

use std::collections::HashMap;
use std::hash::Hash;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use harfrust::Feature;
use harfrust::font::Blob;
use scadkit_model::{Diagnostic, Job};

use crate::aliases::{self, DEFAULT_FAMILY};
use crate::description::{Description, folded};
use crate::face::Face;
use crate::pattern::{Distance, Pattern};

static BUILT_IN: [&[u8]; 4] = [
    include_bytes!("../fonts/LiberationSans-Regular.ttf"),
    include_bytes!("../fonts/LiberationSans-Bold.ttf"),
    include_bytes!("../fonts/LiberationSans-Italic.ttf"),
    include_bytes!("../fonts/LiberationSans-BoldItalic.ttf"),
];

/// The answer to a font name.
pub struct Choice {
    pub face: Arc<Face>,
    /// The OpenType features that the name turns on or off.
    pub features: Vec<Feature>,
    /// Whether the face is of a family that was asked for, or of its equal.
    pub has_family: bool,
    /// What to tell each job that makes this choice.
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum File {
    BuiltIn(usize),
    OnDisk(PathBuf),
}

impl File {
    fn read(&self, job: &Job) -> Option<Blob> {
        match self {
            File::BuiltIn(index) => Some(BUILT_IN[*index].into()),
            File::OnDisk(path) => job.world.read(path).ok().map(Blob::from),
        }
    }
}

struct Candidate {
    file: File,
    description: Description,
    distance: Distance,
}

/// What is known so far of the fonts that there are.
#[derive(Default)]
pub struct Catalog {
    choices: Memo<(String, Arc<[PathBuf]>), Arc<Choice>>,
    descriptions: Memo<File, Arc<[Description]>>,
    faces: Memo<(File, u32, Option<usize>), Arc<Face>>,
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
    ) -> Result<Arc<Choice>, Diagnostic> {
        let key = (name.to_owned(), Arc::clone(used));
        self.choices.get_or_try(key, || Search { catalog: self, used, job }.run(name).map(Arc::new))
    }

    /// Every face that needs no `use`.
    pub fn all_faces(&self, job: &Job) -> Result<Vec<Description>, Diagnostic> {
        Search { catalog: self, used: &[], job }.all_faces()
    }
}

struct Search<'a> {
    catalog: &'a Catalog,
    used: &'a [PathBuf],
    job: &'a Job<'a>,
}

impl Search<'_> {
    fn run(&self, name: &str) -> Result<Choice, Diagnostic> {
        let mut warnings = Vec::new();
        for path in self.used {
            if self.faces_in(&File::OnDisk(path.clone()))?.is_empty() {
                let message = format!("`{}` is not a TrueType or OpenType font", path.display());
                warnings.push(Diagnostic::warning(message));
            }
        }

        let pattern = Pattern::parse(name).ok_or_else(|| {
            Diagnostic::omission(format!("the `charset` of the font `{name}` is malformed"))
                .hint("write hexadecimal code points and ranges, such as `charset=41-5a 2713`")
        })?;
        let mut found = None;
        for family in pattern.families.iter().flat_map(|family| aliases::candidates(family)) {
            found = self.best_of(family, &pattern)?;
            if found.is_some() {
                break;
            }
        }
        let has_family = found.is_some() || pattern.families.is_empty();
        if found.is_none() {
            found = self.best_of(DEFAULT_FAMILY, &pattern)?;
        }
        let unreadable = || Diagnostic::error(format!("cannot load the font `{name}`"));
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
        let key = (file.clone(), description.index, description.instance);
        let face = self.catalog.faces.get_or_try(key, || {
            let face = file.read(self.job).and_then(|bytes| Face::new(bytes, description));
            face.map(Arc::new).ok_or_else(unreadable)
        })?;
        Ok(Choice { face, features: pattern.features, has_family, warnings })
    }

    /// The face of `family` that is nearest to `pattern`; the first of equals.
    fn best_of(&self, family: &str, pattern: &Pattern) -> Result<Option<Candidate>, Diagnostic> {
        let mut best: Option<Candidate> = None;
        for file in self.files(family) {
            for face in self.faces_in(&file)?.iter().filter(|face| face.has_family(family)) {
                let distance = pattern.distance(face);
                if best.as_ref().is_none_or(|best| distance < best.distance) {
                    best =
                        Some(Candidate { file: file.clone(), description: face.clone(), distance });
                }
                if distance == Distance::default() {
                    return Ok(best);
                }
            }
        }
        Ok(best)
    }

    /// The face of any family that has the characters of `pattern` and is nearest to it.
    fn best_covering(&self, pattern: &Pattern) -> Result<Option<Candidate>, Diagnostic> {
        let mut candidates = Vec::new();
        for file in self.files("") {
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

    /// All font files in order of precedence, listed as late as possible. On each shelf those
    /// that are named like `family` come first, which mostly spares reading the rest.
    fn files(&self, family: &str) -> impl Iterator<Item = File> {
        let stem: String = folded(family).take(5).collect();
        let by_likeness = move |paths: &[PathBuf]| {
            let mut paths = paths.to_vec();
            paths.sort_by_cached_key(|path| {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                !folded(&name).collect::<String>().contains(&stem)
            });
            paths.into_iter().map(File::OnDisk).collect()
        };
        let (catalog, world) = (self.catalog, self.job.world);
        (0..4).flat_map(move |shelf| -> Vec<File> {
            match shelf {
                0 => self.used.iter().cloned().map(File::OnDisk).collect(),
                1 => by_likeness(catalog.preferred.get_or_init(|| world.preferred_fonts())),
                2 => (0..BUILT_IN.len()).map(File::BuiltIn).collect(),
                _ => by_likeness(catalog.system.get_or_init(|| world.system_fonts())),
            }
        })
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
        let files = self.files("").map(|file| self.faces_in(&file));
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

/// A map that is filled on demand. Its lock is not held while a value is made, so that slow reads
/// do not hold up other threads; of two values made at once, all get the first.
struct Memo<K, V>(Mutex<HashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Hash + Eq, V: Clone> Memo<K, V> {
    fn get_or_try<E>(&self, key: K, make: impl FnOnce() -> Result<V, E>) -> Result<V, E> {
        let map = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(value) = map().get(&key) {
            return Ok(value.clone());
        }
        let value = make()?;
        Ok(map().entry(key).or_insert(value).clone())
    }
}
