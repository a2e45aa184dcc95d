//! A short run of each target on its seeds, damaged in ways that are the same each time.

use std::path::Path;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Numbers and marks that readers tend to trip on.
const PITFALLS: &[&str] =
    &["0", "-1", "1e308", "1e-320", "nan", "inf", "4294967296", "\n", "\"", "[", "<", "\0", "é"];

#[derive(Clone, Debug)]
enum Damage {
    Cut(Index),
    Remove(Index, usize),
    Overwrite(Index, u8),
    Insert(Index, &'static str),
    /// Writes over the digits that come next.
    Renumber(Index, &'static str),
}

impl Damage {
    fn any() -> impl Strategy<Value = Self> {
        prop_oneof![
            1 => any::<Index>().prop_map(Self::Cut),
            2 => (any::<Index>(), 1..20_usize).prop_map(|(at, count)| Self::Remove(at, count)),
            2 => any::<(Index, u8)>().prop_map(|(at, byte)| Self::Overwrite(at, byte)),
            2 => (any::<Index>(), select(PITFALLS)).prop_map(|(at, it)| Self::Insert(at, it)),
            6 => (any::<Index>(), select(&PITFALLS[..7])).prop_map(|(at, it)| Self::Renumber(at, it)),
        ]
    }

    fn apply(&self, bytes: &mut Vec<u8>) {
        let end = bytes.len();
        let from = |at: &Index, count: usize| {
            let start = at.index(end + 1);
            start..end.min(start + count)
        };
        let (range, replacement) = match self {
            Self::Cut(at) => (from(at, end), &[][..]),
            Self::Remove(at, count) => (from(at, *count), &[][..]),
            Self::Overwrite(at, byte) => (from(at, 1), std::slice::from_ref(byte)),
            Self::Insert(at, text) => (from(at, 0), text.as_bytes()),
            Self::Renumber(at, text) => {
                let start = from(at, end).find(|&at| bytes[at].is_ascii_digit()).unwrap_or(end);
                let digits = bytes[start..].iter().take_while(|it| it.is_ascii_digit()).count();
                (start..start + digits, text.as_bytes())
            }
        };
        bytes.splice(range, replacement.iter().copied());
    }
}

fn seeds(target: &str) -> Vec<Vec<u8>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("seeds").join(target);
    let mut files: Vec<_> = folder.read_dir().unwrap().map(|it| it.unwrap().path()).collect();
    files.sort();
    files.iter().map(|file| std::fs::read(file).unwrap()).collect()
}

fn survives_damage(name: &str, target: fn(&[u8])) {
    let seeds = seeds(name);
    seeds.iter().for_each(|seed| target(seed));
    let config = Config {
        cases: 150,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let cases = (0..seeds.len(), prop::collection::vec(Damage::any(), 1..4));
    let outcome = TestRunner::new(config).run(&cases, |(seed, damages)| {
        let mut bytes = seeds[seed].clone();
        damages.iter().for_each(|damage| damage.apply(&mut bytes));
        target(&bytes);
        Ok(())
    });
    outcome.unwrap();
}

macro_rules! tests {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            survives_damage(stringify!($name), crate::$name);
        }
    )*};
}

tests!(syntax, evaluator, geometry, curves, step, check, presets, table);
tests!(amf, dat, dxf, obj, off, ply, png, stl, svg, three_mf);
