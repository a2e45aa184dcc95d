//! Collecting what an import leaves out, to name each kind once.

use std::collections::BTreeSet;

use scadkit_plugin_api::Host;

/// The kinds of thing that were left out so far.
#[derive(Debug, Default)]
pub struct Omissions(BTreeSet<&'static str>);

impl Omissions {
    /// Notes a kind, as a plural noun phrase.
    pub fn add(&mut self, what: &'static str) {
        self.0.insert(what);
    }

    /// Warns of each kind.
    pub fn report(&self, host: &dyn Host) {
        for what in &self.0 {
            host.warn(&format!("left out: {what}"));
        }
    }
}
