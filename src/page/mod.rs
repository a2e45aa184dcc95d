//! What is behind the customizer page, both in its server and in a published page's worker.
//!
//! It must work in a browser: no threads, no clock, and no files but the toolkit's.

mod download;
mod live_model;

pub(crate) use live_model::LiveModel;

use std::sync::Arc;

use scadkit_engine::Session;
use scadkit_model::format::Format;
use scadkit_model::{Diagnostic, Failure, Source};
use scadkit_web::Setup;

use crate::Toolkit;

/// Where the page's presets are kept.
pub(crate) trait PresetsStore: Send + Sync + 'static {
    /// The presets as they are now.
    fn read(&self, setup: &Setup, session: &Session) -> Result<Option<Arc<Source>>, Failure>;

    /// Replaces them, whole or not at all.
    fn write(&self, setup: &Setup, text: &str) -> Result<(), Diagnostic>;
}

/// The formats that the page offers: the first of each name.
pub(crate) fn downloads(toolkit: &Toolkit) -> Vec<Format> {
    let mut formats = Vec::<Format>::new();
    for format in toolkit.export_formats() {
        if formats.iter().all(|known| known.name != format.name) {
            formats.push(format.clone());
        }
    }
    formats
}
