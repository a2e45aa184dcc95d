//! The state of a compilation unit: the top level of the model, or of a file that it uses.

use std::cell::OnceCell;
use std::ops::{Index, Range};
use std::rc::Rc;

use super::{Code, Inclusion, Members, Scope};
use crate::context::{Dependencies, Special, Specials};
use crate::load::FileId;
use crate::results::Digest;
use crate::value::{Encoder, Value};

/// Calls into a file whose variables depend on larger `$` variables are always run.
const MAX_DIGEST_COST: usize = 64 << 10;

pub(crate) struct Unit<'a> {
    pub inclusion: Inclusion,
    pub scope: Rc<Scope>,
    pub members: Rc<Members<'a>>,
    /// How many of the variables the file itself assigns. The rest come from overrides.
    pub own_variables: usize,
    pub globals: Range<usize>,
    pub uses: Rc<[FileId]>,
    pub assignments: Option<Rc<Code>>,
    /// What its globals were computed from, if they can be used again.
    pub reusable: Option<Rc<CachedGlobals>>,
    /// Whether its globals are assigned for good, so that a call into it has nothing to prepare.
    pub is_constant: bool,
    /// How many calls into it are running.
    pub running_calls: usize,
}

/// The units that have been declared, by their files.
#[derive(Default)]
pub(crate) struct Units<'a>(Vec<Option<Box<Unit<'a>>>>);

impl<'a> Units<'a> {
    pub fn insert(&mut self, file: FileId, unit: Unit<'a>) {
        self.0.resize_with(self.0.len().max(file.index() + 1), || None);
        self.0[file.index()] = Some(Box::new(unit));
    }

    #[inline]
    pub fn get(&self, file: FileId) -> Option<&Unit<'a>> {
        self.0.get(file.index())?.as_deref()
    }

    #[inline]
    pub fn get_mut(&mut self, file: FileId) -> &mut Unit<'a> {
        self.0[file.index()].as_mut().expect(DECLARED)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Unit<'a>> {
        self.0.iter().filter_map(Option::as_deref)
    }
}

const DECLARED: &str = "all units are declared before any code is compiled";

impl<'a> Index<FileId> for Units<'a> {
    type Output = Unit<'a>;

    #[inline]
    fn index(&self, file: FileId) -> &Unit<'a> {
        self.get(file).expect(DECLARED)
    }
}

pub(crate) struct CachedGlobals {
    pub dependencies: Dependencies,
    pub specials: Vec<(Special, Value)>,
    digest: OnceCell<Option<Digest>>,
}

impl CachedGlobals {
    pub fn new(dependencies: Dependencies, specials: Vec<(Special, Value)>) -> Self {
        Self { dependencies, specials, digest: OnceCell::new() }
    }

    /// Of the `$` variables that the globals were computed from.
    pub fn digest(&self, specials: &Specials) -> Option<Digest> {
        *self.digest.get_or_init(|| {
            let (names, values): (Vec<_>, Vec<_>) =
                self.dependencies.sorted(specials).into_iter().unzip();
            Some(Digest::of((names, Encoder::new(MAX_DIGEST_COST).encode(values)?)))
        })
    }
}
