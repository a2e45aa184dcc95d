//! The numbers after the header, one by one, in any encoding.

use scadkit_plugin_api::FormatError;

use super::header::{Encoding, Header, Scalar};

pub(super) struct Values<'a> {
    file: &'a [u8],
    rest: &'a [u8],
    encoding: Encoding,
}

impl<'a> Values<'a> {
    pub fn new(file: &'a [u8], header: &Header) -> Self {
        Self { file, rest: &file[header.end..], encoding: header.encoding }
    }

    /// Every type of PLY fits an `f64` exactly.
    pub fn next(&mut self, scalar: Scalar) -> Result<f64, FormatError> {
        if self.encoding == Encoding::Ascii {
            return self.word();
        }
        Ok(match scalar {
            Scalar::I8 => i8::from_le_bytes(self.bytes()?).into(),
            Scalar::U8 => u8::from_le_bytes(self.bytes()?).into(),
            Scalar::I16 => i16::from_le_bytes(self.bytes()?).into(),
            Scalar::U16 => u16::from_le_bytes(self.bytes()?).into(),
            Scalar::I32 => i32::from_le_bytes(self.bytes()?).into(),
            Scalar::U32 => u32::from_le_bytes(self.bytes()?).into(),
            Scalar::F32 => f32::from_le_bytes(self.bytes()?).into(),
            Scalar::F64 => f64::from_le_bytes(self.bytes()?),
        })
    }

    /// How much of the file has been read, from 0 to 1.
    pub fn fraction(&self) -> f64 {
        self.offset() as f64 / self.file.len() as f64
    }

    /// Whether anything but padding is left.
    pub fn has_more(&self) -> bool {
        self.rest.iter().any(|&byte| byte > b' ')
    }

    /// Adds the current place to `error`.
    pub fn locate(&self, error: FormatError) -> FormatError {
        if self.encoding != Encoding::Ascii {
            return error.at_byte(self.offset());
        }
        let read = &self.file[..self.offset()];
        let count = |line_end| read.iter().filter(|&&byte| byte == line_end).count();
        error.at_line(count(b'\n').max(count(b'\r')) + 1)
    }

    fn offset(&self) -> usize {
        self.file.len() - self.rest.len()
    }

    fn bytes<const N: usize>(&mut self) -> Result<[u8; N], FormatError> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk().ok_or_else(cut_short)?;
        self.rest = rest;
        if self.encoding == Encoding::BigEndian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn word(&mut self) -> Result<f64, FormatError> {
        let text = self.rest.trim_ascii_start();
        let length = text.iter().position(|&byte| byte <= b' ').unwrap_or(text.len());
        let (word, rest) = text.split_at(length);
        self.rest = rest;
        if text.is_empty() {
            return Err(cut_short());
        }
        let word = String::from_utf8_lossy(word);
        // Programs that write in the user's locale put commas for points.
        word.parse().or_else(|_| word.replacen(',', ".", 1).parse()).map_err(|_| {
            let start: String = word.chars().take(20).collect();
            FormatError::new(format!("expected a number, not {start:?}"))
        })
    }
}

fn cut_short() -> FormatError {
    FormatError::new("the file is cut short")
}
