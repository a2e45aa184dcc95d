//! Files that come with a job, as the values of its file parameters.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

/// A file in memory that a model can import under the name [`value`](Self::value).
#[derive(Clone)]
pub struct Upload {
    value: String,
    contents: Arc<[u8]>,
}

impl Upload {
    /// `name` tells the format and appears in messages. Any folders in it are dropped.
    pub fn new(name: &str, contents: impl Into<Arc<[u8]>>) -> Self {
        let contents = contents.into();
        let name =
            name.rsplit(['/', '\\', ':']).next().filter(|it| !matches!(*it, "" | "." | ".."));
        // A folder named after the contents keeps it apart from other files, in the caches too.
        let value = format!("upload-{:016x}/{}", xxh3_64(&contents), name.unwrap_or("file"));
        Self { value, contents }
    }

    /// The value to give the parameter.
    pub fn value(&self) -> &str {
        &self.value
    }

    /// Its contents, if `path` is its name as seen from any folder.
    pub(crate) fn contents_at(&self, path: &Path) -> Option<&[u8]> {
        path.ends_with(&self.value).then_some(&self.contents)
    }
}

impl fmt::Debug for Upload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Upload").field(&self.value).finish()
    }
}
