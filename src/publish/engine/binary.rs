//! Reading and writing the numbers, names and lists of WebAssembly's binary format.

#[derive(Clone, Copy)]
pub(super) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    pub fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    /// A number in LEB128.
    pub fn number(&mut self) -> Option<usize> {
        let last = self.0.iter().take(5).position(|digit| digit & 0x80 == 0)?;
        let digits = self.0.split_off(..=last)?;
        Some(digits.iter().rfold(0, |number, digit| number << 7 | usize::from(digit & 0x7f)))
    }

    /// A length, and that many bytes.
    pub fn sized(&mut self) -> Option<&'a [u8]> {
        let length = self.number()?;
        self.0.split_off(..length)
    }

    pub fn name(&mut self) -> Option<&'a str> {
        str::from_utf8(self.sized()?).ok()
    }

    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number()?).map(|_| item(self)).collect()
    }
}

pub(super) fn encode_list(items: &[impl AsRef<[u8]>]) -> Vec<u8> {
    let mut bytes = Vec::new();
    push_number(&mut bytes, items.len());
    items.iter().for_each(|item| push_sized(&mut bytes, item.as_ref()));
    bytes
}

pub(super) fn push_sized(bytes: &mut Vec<u8>, contents: &[u8]) {
    push_number(bytes, contents.len());
    bytes.extend(contents);
}

pub(super) fn push_number(bytes: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}
