//! The symbols and relocations that the linker leaves in a module with `--emit-relocs`. They tell
//! which functions and data each function and each piece of data refers to.
//!
//! The format is that of `Linking.md` in WebAssembly's tool conventions.

use std::ops::Range;

use super::binary::Reader;
use super::module::Module;

const VERSION: usize = 2;
const SYMBOL_TABLE: u8 = 8;
const IS_UNDEFINED: usize = 0x10;
const HAS_EXPLICIT_NAME: usize = 0x40;
/// The linker fills in numbers of this many bytes, whatever their size.
const PADDED_LENGTH: usize = 5;

pub(super) enum Symbol<'a> {
    /// A function that the module defines, by its place in the code section.
    Function {
        index: usize,
        name: &'a str,
    },
    /// A part of the data section.
    Data(Range<usize>),
    Other,
}

#[derive(Clone, Copy)]
pub(super) enum Target {
    /// A symbol that is called by name.
    Call(usize),
    /// A symbol whose address is taken.
    Address(usize),
    /// A type, a table or a global variable.
    Other,
}

pub(super) struct Relocation {
    offset: usize,
    is_signed: bool,
    pub target: Target,
}

/// The relocations of one section, in the order of their offsets.
pub(super) struct Relocations(Vec<Relocation>);

pub(super) struct Linking<'a> {
    pub symbols: Vec<Symbol<'a>>,
    pub code: Relocations,
    pub data: Relocations,
}

impl<'a> Linking<'a> {
    /// `None` if the module has none, or any of a kind that is not known here.
    pub fn of(module: &Module<'a>) -> Option<Self> {
        let section = |name| module.custom.get(name).map(|contents| Reader(contents));
        let mut linking = section("linking")?;
        linking.number().filter(|&version| version == VERSION)?;
        while linking.byte()? != SYMBOL_TABLE {
            linking.sized()?;
        }
        let (imported, segments) = (module.imported_functions()?, module.segments()?);
        Some(Self {
            symbols: Reader(linking.sized()?).list(|it| symbol(it, imported, &segments))?,
            code: Relocations::parse(section("reloc.CODE")?)?,
            data: Relocations::parse(section("reloc.DATA")?)?,
        })
    }
}

fn symbol<'a>(
    reader: &mut Reader<'a>,
    imported: usize,
    segments: &[Range<usize>],
) -> Option<Symbol<'a>> {
    const FUNCTION: u8 = 0;
    const DATA: u8 = 1;
    const SECTION: u8 = 3;
    let (kind, flags) = (reader.byte()?, reader.number()?);
    let is_defined = flags & IS_UNDEFINED == 0;
    if kind == DATA {
        reader.sized()?;
        if !is_defined {
            return Some(Symbol::Other);
        }
        let (segment, offset, length) = (reader.number()?, reader.number()?, reader.number()?);
        // Data that starts as zeros has no segment.
        let segment = segments.get(segment).filter(|it| offset + length <= it.len());
        let place = segment.map(|it| it.start + offset..it.start + offset + length);
        return Some(place.map_or(Symbol::Other, Symbol::Data));
    }
    let index = reader.number()?;
    let has_name = kind != SECTION && (is_defined || flags & HAS_EXPLICIT_NAME != 0);
    let name = if has_name { reader.name()? } else { "" };
    Some(match index.checked_sub(imported) {
        Some(index) if kind == FUNCTION && is_defined => Symbol::Function { index, name },
        _ => Symbol::Other,
    })
}

impl Relocations {
    fn parse(mut reader: Reader) -> Option<Self> {
        let _section = reader.number()?;
        let mut all = reader.list(|reader| {
            let (kind, offset, index) = (reader.byte()?, reader.number()?, reader.number()?);
            let target = match kind {
                // FUNCTION_INDEX_LEB
                0 => Target::Call(index),
                // TABLE_INDEX_SLEB and _I32
                1 | 2 => Target::Address(index),
                // MEMORY_ADDR_LEB, _SLEB and _I32, which have an addend
                3..=5 => reader.number().map(|_| Target::Address(index))?,
                // TYPE_INDEX_LEB, GLOBAL_INDEX_LEB and TABLE_NUMBER_LEB
                6 | 7 | 20 => Target::Other,
                _ => return None,
            };
            Some(Relocation { offset, is_signed: matches!(kind, 1 | 4), target })
        })?;
        all.sort_by_key(|it| it.offset);
        Some(Self(all))
    }

    pub fn within(&self, place: &Range<usize>) -> &[Relocation] {
        let first_from = |offset| self.0.partition_point(|it| it.offset < offset);
        &self.0[first_from(place.start)..first_from(place.end)]
    }

    /// The function at `body` in `code`, without the padding of its relocated numbers.
    pub fn unpadded(&self, code: &[u8], body: &Range<usize>) -> Option<Vec<u8>> {
        let (mut bytes, mut copied) = (Vec::with_capacity(body.len()), body.start);
        for &Relocation { offset, is_signed, .. } in self.within(body) {
            let mut digits = code.get(offset..offset + PADDED_LENGTH)?;
            // In the last digit of a signed number, the highest bit is the sign.
            while let [.., before, last] = *digits
                && last & 0x7f == 0
                && !(is_signed && before & 0x40 != 0)
            {
                digits = &digits[..digits.len() - 1];
            }
            bytes.extend(code.get(copied..offset + digits.len())?);
            *bytes.last_mut()? &= 0x7f;
            copied = offset + PADDED_LENGTH;
        }
        bytes.extend(code.get(copied..body.end)?);
        Some(bytes)
    }
}
