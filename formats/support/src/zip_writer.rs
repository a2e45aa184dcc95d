//! Writing ZIP archives whose entries were compressed in parallel, which the `zip` crate cannot
//! take. There are no time stamps, so the same contents give the same bytes.

use std::io::Write;

use flate2::Compression;
use scadkit_plugin_api::{FormatError, Host};

use crate::{Result, Stream};

/// An empty block that ends a DEFLATE stream.
const LAST_BLOCK: [u8; 2] = [3, 0];
/// The version of the format that has DEFLATE.
const VERSION: u16 = 20;
const DEFLATE: u16 = 8;
/// The first day that a ZIP archive can name, 1980-01-01.
const EPOCH: u16 = 1 << 5 | 1;

/// An archive that is being written.
pub struct ZipWriter<'a> {
    out: &'a mut dyn Write,
    host: &'a dyn Host,
    level: Compression,
    directory: Vec<u8>,
    entries: u16,
    written: u64,
}

impl<'a> ZipWriter<'a> {
    /// An archive with a level of compression from 0 to 9.
    pub fn new(out: &'a mut dyn Write, level: u32, host: &'a dyn Host) -> Self {
        let level = Compression::new(level.min(9));
        Self { out, host, level, directory: Vec::new(), entries: 0, written: 0 }
    }

    /// Adds a small file. Its name must be ASCII.
    pub fn add(&mut self, name: &str, contents: impl AsRef<[u8]>) -> Result {
        self.add_stream(name, 0, |stream| {
            stream.put(contents);
            Ok(())
        })
    }

    /// Adds the file that `write` writes. Progress is measured against `rows_expected`.
    pub fn add_stream(
        &mut self,
        name: &str,
        rows_expected: usize,
        write: impl FnOnce(&mut Stream) -> Result,
    ) -> Result {
        let mut packed = Vec::new();
        let checksum = Stream::run(&mut packed, Some(self.level), rows_expected, self.host, write)?;
        packed.extend(LAST_BLOCK);
        let description = [
            [VERSION, 0, DEFLATE, 0, EPOCH].map(u16::to_le_bytes).as_flattened(),
            &checksum.crc.sum().to_le_bytes(),
            &size_field(packed.len() as u64)?,
            &size_field(checksum.length)?,
            [name.len() as u16, 0].map(u16::to_le_bytes).as_flattened(),
        ]
        .concat();
        let (made_by, no_attributes) = (VERSION.to_le_bytes(), [0; 10]);
        let (offset, name) = (size_field(self.written)?, name.as_bytes());
        let listing = [&b"PK\x01\x02"[..], &made_by, &description, &no_attributes, &offset, name];
        self.directory.extend(listing.concat());
        self.entries += 1;
        for bytes in [&b"PK\x03\x04"[..], &description, name, &packed] {
            self.out.write_all(bytes)?;
            self.written += bytes.len() as u64;
        }
        Ok(())
    }

    /// Writes the directory.
    pub fn finish(self) -> Result {
        let counts = [0, 0, self.entries, self.entries].map(u16::to_le_bytes);
        let (size, offset) = (size_field(self.directory.len() as u64)?, size_field(self.written)?);
        let end = [b"PK\x05\x06", counts.as_flattened(), &size, &offset, &[0; 2]].concat();
        Ok(self.out.write_all(&[self.directory, end].concat())?)
    }
}

fn size_field(size: u64) -> Result<[u8; 4]> {
    let field = u32::try_from(size).ok().filter(|&size| size < u32::MAX).map(u32::to_le_bytes);
    field.ok_or_else(|| FormatError::new("the contents would be more than 4 GB; write STL instead"))
}

#[cfg(test)]
mod tests {
    use std::io::{Cursor, Read};

    use scadkit_plugin_api::RecordingHost;

    use super::*;

    fn archive_of_numbers(threads: usize) -> Vec<u8> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let (mut bytes, host) = (Vec::new(), RecordingHost::default());
            let mut archive = ZipWriter::new(&mut bytes, 1, &host);
            archive.add("empty", "").unwrap();
            let numbers = |stream: &mut Stream| {
                stream.put("start ");
                stream.rows(150_000, |row, index| _ = row.whole(index).put(" "))
            };
            archive.add_stream("numbers", 150_000, numbers).unwrap();
            archive.finish().unwrap();
            bytes
        })
    }

    #[test]
    fn pieces_join_up_and_are_the_same_on_any_number_of_threads() {
        let bytes = archive_of_numbers(1);
        assert!(bytes == archive_of_numbers(3));
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
        let mut text = String::new();
        archive.by_name("empty").unwrap().read_to_string(&mut text).unwrap();
        archive.by_name("numbers").unwrap().read_to_string(&mut text).unwrap();
        let numbers: String = (0..150_000).map(|number| format!("{number} ")).collect();
        assert!(text == format!("start {numbers}"));
    }
}
