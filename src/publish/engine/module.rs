//! The sections of a WebAssembly module.

use std::collections::HashMap;
use std::ops::Range;

use super::binary::{Reader, push_sized};

const HEADER: &[u8] = b"\0asm\x01\0\0\0";
const CUSTOM: u8 = 0;
const IMPORTS: u8 = 2;
pub(super) const EXPORTS: u8 = 7;
pub(super) const CODE: u8 = 10;
pub(super) const DATA: u8 = 11;
pub(super) const FUNCTION: u8 = 0;

#[derive(Default)]
pub(super) struct Module<'a> {
    sections: Vec<(u8, &'a [u8])>,
    /// The sections that are for other tools than browsers, by name.
    pub custom: HashMap<&'a str, &'a [u8]>,
}

pub(super) struct Export<'a> {
    pub name: &'a str,
    pub kind: u8,
    pub index: usize,
}

impl<'a> Module<'a> {
    /// `None` if `bytes` is no whole module.
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (mut module, mut reader) = (Self::default(), Reader(bytes.strip_prefix(HEADER)?));
        while let Some(id) = reader.byte() {
            let mut section = Reader(reader.sized()?);
            match id {
                CUSTOM => _ = module.custom.insert(section.name()?, section.0),
                _ => module.sections.push((id, section.0)),
            }
        }
        Some(module)
    }

    pub fn section(&self, id: u8) -> Option<&'a [u8]> {
        self.sections.iter().find(|it| it.0 == id).map(|it| it.1)
    }

    /// How many functions it imports. They are numbered before those that it defines.
    pub fn imported_functions(&self) -> Option<usize> {
        let function = |it: &mut Reader| {
            let (_module, _name, kind, _type) = (it.name()?, it.name()?, it.byte()?, it.number()?);
            (kind == FUNCTION).then_some(())
        };
        Some(Reader(self.section(IMPORTS)?).list(function)?.len())
    }

    pub fn exports(&self) -> Option<Vec<Export<'a>>> {
        Reader(self.section(EXPORTS)?)
            .list(|it| Some(Export { name: it.name()?, kind: it.byte()?, index: it.number()? }))
    }

    /// Where the body of each function is in the code section.
    pub fn bodies(&self) -> Option<Vec<Range<usize>>> {
        contents(self.section(CODE)?, |_| Some(()))
    }

    /// Where the contents of each segment are in the data section.
    pub fn segments(&self) -> Option<Vec<Range<usize>>> {
        // The flags, and the address as `i32.const`, a number and `end`.
        contents(self.section(DATA)?, |it| {
            matches!((it.byte()?, it.byte()?, it.number()?, it.byte()?), (0, 0x41, _, 0x0b))
                .then_some(())
        })
    }

    /// The module with other contents for some sections, and without the custom ones.
    pub fn with_sections(&self, others: &[(u8, &[u8])]) -> Vec<u8> {
        let mut module = HEADER.to_vec();
        for own in &self.sections {
            let (id, contents) = others.iter().find(|other| other.0 == own.0).unwrap_or(own);
            module.push(*id);
            push_sized(&mut module, contents);
        }
        module
    }
}

/// Where the bytes of each item of a list are, which come after a head and their length.
fn contents(section: &[u8], skip_head: fn(&mut Reader) -> Option<()>) -> Option<Vec<Range<usize>>> {
    Reader(section).list(|it| {
        skip_head(it)?;
        let length = it.sized()?.len();
        let end = section.len() - it.0.len();
        Some(end - length..end)
    })
}
