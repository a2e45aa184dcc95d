//! As much of WebAssembly's binary format as it takes to leave functions out of a module.

const HEADER: &[u8] = b"\0asm\x01\0\0\0";
const CUSTOM_SECTION: u8 = 0;
const ELEMENT_SECTION: u8 = 9;
const CODE_SECTION: u8 = 10;
const FUNCTION_NAMES: u8 = 1;
const CALL: u8 = 0x10;

/// The functions that a module defines are numbered from 0 here, without the imported ones.
#[derive(Default)]
pub(super) struct Module<'a> {
    /// Without the custom sections, which are for other tools than browsers.
    sections: Vec<(u8, &'a [u8])>,
    pub bodies: Vec<&'a [u8]>,
    /// The symbol of every function, imported ones first. Empty if the module was stripped.
    symbols: Vec<&'a str>,
    table: Vec<usize>,
}

impl<'a> Module<'a> {
    /// `None` if `bytes` is no whole module.
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (mut module, mut reader) = (Self::default(), Reader(bytes.strip_prefix(HEADER)?));
        while let Some(&id) = reader.0.split_off_first() {
            let contents = reader.sized()?;
            let mut section = Reader(contents);
            match id {
                CUSTOM_SECTION => {
                    if section.sized()? == b"name" {
                        module.symbols = section.function_names()?;
                    }
                    continue;
                }
                // The linker writes one segment: its count, its kind and `i32.const 1; end`.
                ELEMENT_SECTION => {
                    module.table = Reader(contents.get(5..)?).list(Reader::number)?
                }
                CODE_SECTION => module.bodies = section.list(Reader::sized)?,
                _ => {}
            }
            module.sections.push((id, contents));
        }
        Some(module)
    }

    /// The symbol of each function that it defines, if it has them.
    pub fn symbols(&self) -> Option<&[&'a str]> {
        self.symbols.get(self.symbols.len().checked_sub(self.bodies.len())?..)
    }

    /// The functions that can be called through a pointer.
    pub fn table(&self) -> impl Iterator<Item = usize> {
        self.table.iter().filter_map(|&index| self.defined(index))
    }

    /// The functions that `function` calls by name. The linker pads their indices to five bytes, so
    /// they can be found without decoding the instructions.
    pub fn callees(&self, function: usize) -> impl Iterator<Item = usize> {
        let windows = self.bodies[function].windows(6);
        let calls = windows.filter(|bytes| {
            matches!(bytes, [CALL, 0x80..=0xff, 0x80..=0xff, 0x80..=0xff, 0x80, 0])
        });
        calls.filter_map(|bytes| self.defined(Reader(&bytes[1..]).number()?))
    }

    /// The module with other bodies for its functions.
    pub fn with_bodies(&self, bodies: &[&[u8]]) -> Vec<u8> {
        let (mut module, code) = (HEADER.to_vec(), encode_list(bodies));
        for &(id, contents) in &self.sections {
            module.push(id);
            push_sized(&mut module, if id == CODE_SECTION { &code } else { contents });
        }
        module
    }

    fn defined(&self, index: usize) -> Option<usize> {
        let function = (index + self.bodies.len()).checked_sub(self.symbols.len())?;
        (function < self.bodies.len()).then_some(function)
    }
}

/// The bodies as a code section holds them.
pub(super) fn encode_list(bodies: &[&[u8]]) -> Vec<u8> {
    let mut bytes = Vec::new();
    push_number(&mut bytes, bodies.len());
    bodies.iter().for_each(|body| push_sized(&mut bytes, body));
    bytes
}

fn push_sized(bytes: &mut Vec<u8>, contents: &[u8]) {
    push_number(bytes, contents.len());
    bytes.extend(contents);
}

fn push_number(bytes: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    /// A number in LEB128.
    fn number(&mut self) -> Option<usize> {
        let last = self.0.iter().take(5).position(|digit| digit & 0x80 == 0)?;
        let digits = self.0.split_off(..=last)?;
        Some(digits.iter().rfold(0, |number, digit| number << 7 | usize::from(digit & 0x7f)))
    }

    fn sized(&mut self) -> Option<&'a [u8]> {
        let length = self.number()?;
        self.0.split_off(..length)
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number()?).map(|_| item(self)).collect()
    }

    fn function_names(&mut self) -> Option<Vec<&'a str>> {
        while *self.0.split_off_first()? != FUNCTION_NAMES {
            self.sized()?;
        }
        Reader(self.sized()?).list(|entry| entry.number().and(str::from_utf8(entry.sized()?).ok()))
    }
}
