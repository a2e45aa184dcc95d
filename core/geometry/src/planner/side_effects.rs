//! Replaying the diagnostics of a build for each job.

use scadkit_model::Job;
use scadkit_model::node::Node;

use super::gather::identity;
use super::statements;
use crate::cache::{SideEffect, SideEffects};

/// Replays `effects` to `job` in the order of the model, once for each statement.
pub(crate) fn replay(effects: &SideEffects, root: &Node, job: &Job) {
    if !effects.has_diagnostics() {
        return;
    }
    let mut reported = rustc_hash::FxHashSet::default();
    statements::walk(root, |node, statement| {
        for effect in effects.of(identity(node)) {
            let SideEffect::Diagnostic(diagnostic) = effect else { continue };
            let mut diagnostic = diagnostic.clone().at(node.location().cloned());
            if let Some(location) = statement.filter(|&it| !statements::is_at(node, it)) {
                let name = statements::module_name(location).to_owned();
                diagnostic = diagnostic.called_from(name, location.clone());
            }
            if reported.insert(diagnostic.to_string()) {
                job.diagnose(diagnostic);
            }
        }
    });
}
