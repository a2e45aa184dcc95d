//! Values that carry the set of parameters they were computed from, for taint tracking.

use std::ops::{BitOr, BitOrAssign, Sub};

use super::Value;

const WORDS: usize = 4;

/// A set of parameters. Past 256 they share bits, which can only make a set too large.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Taint([u64; WORDS]);

impl Taint {
    pub fn of(parameter: usize) -> Self {
        let mut words = [0; WORDS];
        words[parameter / 64 % WORDS] = 1 << (parameter % 64);
        Self(words)
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    #[inline]
    pub fn contains(self, other: Self) -> bool {
        (other - self).is_empty()
    }
}

impl BitOr for Taint {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl BitOrAssign for Taint {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl Sub for Taint {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }
}

/// A value that depends on parameters. Any other value is untainted throughout, so operators and
/// built-ins never meet one of these: they are given its `plain` value.
pub(crate) struct Tainted {
    pub plain: Value,
    /// For a list whose elements differ in their taints, the same list with those.
    pub elements: Option<Value>,
    /// What decides its type and, if it has `elements`, its length; otherwise, all of it.
    pub outer: Taint,
    /// `outer`, and the taints of all elements.
    pub all: Taint,
}

impl Tainted {
    /// `plain`, all of which depends on `taint`.
    pub fn throughout(plain: Value, taint: Taint) -> Self {
        Self { plain, elements: None, outer: taint, all: taint }
    }
}

impl Value {
    /// The value without its taint.
    #[inline]
    pub fn plain(&self) -> &Value {
        self.get::<Tainted>().map_or(self, |tainted| &tainted.plain)
    }
}
