//! Indexes of the long lists that a model uses as maps.
//!
//! `search` and `lookup` read a table from its start, so a loop over either takes quadratic time.
//! A table that has been read through often enough gets an index.

use std::hash::Hasher;
use std::rc::Rc;

use rustc_hash::FxHasher;

use crate::budget::memory::Reservation;
use crate::budget::work;
use crate::value::{Kind, Value};

/// Shorter tables are quicker to read through.
const MIN_ROWS: usize = 32;

/// Building an index costs about as much as reading its table this many times.
const SCANS_PER_INDEX: usize = 12;

const MAX_TABLES: usize = 8;

/// How much of a key is hashed: the first elements of its first levels, and the end of a string.
const HASHED_LEVELS: u32 = 3;
const HASHED_ELEMENTS: usize = 4;
const HASHED_BYTES: usize = 64;

/// How a table is read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Access {
    /// By `search`, in this column.
    Search(usize),
    /// By `lookup`.
    Lookup,
}

pub(crate) struct TableIndex {
    /// Holding it keeps it from being changed in place, and its address from being used again.
    _table: Value,
    _bytes: Reservation,
    /// For `search`, the sorted hashes of the keys, each with its row.
    rows: Vec<(u32, u32)>,
    /// For `lookup`, whether all rows are pairs of numbers whose keys rise.
    pub is_ascending: bool,
}

impl TableIndex {
    fn new(table: &Value, access: Access) -> Self {
        let items = table.as_list().unwrap_or_default();
        work::steps(items.len());
        let (mut rows, mut is_ascending) = (Vec::new(), false);
        match access {
            Access::Search(column) => {
                for (row, index) in items.iter().zip(0..) {
                    let cell = row.as_list().and_then(|cells| cells.get(column));
                    let keys = cell.into_iter().chain((column == 0).then_some(row));
                    rows.extend(keys.map(|key| (hash(key), index)));
                }
                rows.sort_unstable();
                rows.dedup();
            }
            Access::Lookup => {
                let key = |row: &Value| row.as_vector().map_or(f64::NAN, |[key, _]| key);
                is_ascending = items.is_sorted_by(|a, b| key(a) < key(b));
            }
        }
        let _bytes = Reservation::new(size_of_val(&*rows));
        Self { _table: table.clone(), _bytes, rows, is_ascending }
    }

    /// In order, the rows that may match `wanted`.
    pub fn candidates(&self, wanted: &Value) -> impl Iterator<Item = usize> {
        let hash = hash(wanted);
        let from_first = &self.rows[self.rows.partition_point(|row| row.0 < hash)..];
        from_first.iter().take_while(move |row| row.0 == hash).map(|row| row.1 as usize)
    }
}

/// Equal for values that are `==`.
fn hash(value: &Value) -> u32 {
    fn add(hasher: &mut FxHasher, value: &Value, levels: u32) {
        match value.kind() {
            Kind::Number(number) => {
                // Adding zero makes -0 and 0 the same. The low bits of most numbers are all zero.
                let bits = (number + 0.0).to_bits();
                hasher.write_u64(bits ^ bits >> 32);
            }
            Kind::Text(text) => {
                let bytes = text.as_str().as_bytes();
                hasher.write(&bytes[bytes.len().saturating_sub(HASHED_BYTES)..]);
            }
            Kind::List(items) if levels > 0 => {
                hasher.write_usize(items.len());
                items.iter().take(HASHED_ELEMENTS).for_each(|item| add(hasher, item, levels - 1));
            }
            _ => {}
        }
    }
    let mut hasher = FxHasher::default();
    add(&mut hasher, value, HASHED_LEVELS);
    hasher.finish() as u32
}

/// The tables that were read last, the latest first.
#[derive(Default)]
pub(crate) struct Tables(Vec<Table>);

struct Table {
    /// Its address and length, and how it is read. Until it has an index, another list may take
    /// its place, which at worst gets an index too early.
    identity: (u64, usize, Access),
    scans: usize,
    index: Option<Rc<TableIndex>>,
}

impl Tables {
    /// Notes that `table` is about to be read `scans` times. Returns its index, if one pays.
    #[inline]
    pub fn index(&mut self, table: &Value, access: Access, scans: usize) -> Option<Rc<TableIndex>> {
        let rows = table.as_list().map(<[Value]>::len).filter(|&rows| rows >= MIN_ROWS)?;
        let identity = (table.bits(), rows, access);
        match self.0.iter().position(|known| known.identity == identity) {
            Some(position) => self.0[..=position].rotate_right(1),
            None => {
                self.0.truncate(MAX_TABLES - 1);
                self.0.insert(0, Table { identity, scans: 0, index: None });
            }
        }
        let known = &mut self.0[0];
        known.scans = known.scans.saturating_add(scans);
        (known.scans > SCANS_PER_INDEX).then(|| {
            Rc::clone(known.index.get_or_insert_with(|| Rc::new(TableIndex::new(table, access))))
        })
    }
}
