//! The functions that the module imports.

use scadkit::worker::Host;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Selects the input with this name, and returns its length.
    fn open(name: *const u8, name_length: usize) -> usize;
    /// Copies the selected input.
    fn read(into: *mut u8);
    /// Hands over an output.
    fn write(name: *const u8, name_length: usize, bytes: *const u8, length: usize);
}

pub(crate) struct JavaScript;

impl Host for JavaScript {
    fn get(&self, name: &str) -> Vec<u8> {
        // SAFETY: the host reads only the name.
        let mut bytes = vec![0; unsafe { open(name.as_ptr(), name.len()) }];
        // SAFETY: the host writes as many bytes as it announced.
        unsafe { read(bytes.as_mut_ptr()) };
        bytes
    }

    fn put(&self, name: &str, bytes: &[u8]) {
        // SAFETY: the host copies the two slices, and keeps no pointer.
        unsafe { write(name.as_ptr(), name.len(), bytes.as_ptr(), bytes.len()) }
    }
}
