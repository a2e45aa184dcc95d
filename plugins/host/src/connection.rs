//! Sending one request to a plugin and sorting its replies.

use std::fmt;

use scadkit_model::format::{FormatError, Host};
use scadkit_plugin_api::wire::{Arrays, Failed, Fields, Message, Panicked, Replies, Services};
use scadkit_plugin_boundary::Server;

use crate::services;

/// Why a request had no result.
#[derive(Debug)]
pub(crate) enum Setback {
    /// An ordinary error, such as a bad file or a full disk.
    Error(FormatError),
    /// A defect of the plugin, worded to follow its name: "panicked: ...".
    Fault(String),
}

impl Setback {
    pub fn bad_data(error: FormatError) -> Self {
        Self::Fault(format!("returned data that cannot be used: {error}"))
    }
}

impl fmt::Display for Setback {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Error(error) => write!(f, "it failed: {error}"),
            Self::Fault(fault) => write!(f, "it {fault}"),
        }
    }
}

/// Sends `request`, and passes the replies to `receive` until that has the result or fails.
/// Replies that it does not know, it passes over by returning `None`.
pub(crate) fn call<T>(
    server: Server,
    request: &impl Fields,
    arrays: &Arrays,
    host: &dyn Host,
    mut receive: impl FnMut(&Message) -> Result<Option<T>, Setback>,
) -> Result<T, Setback> {
    let mut outcome = None;
    let sort = |reply: &Message| {
        if outcome.is_none() {
            outcome = setback(reply).map(Err).or_else(|| receive(reply).transpose());
        }
        outcome.is_none()
    };
    arrays.with_message(request, |request| {
        Services::lend(
            |request: &Message, replies: &mut Replies| services::serve(host, request, replies),
            |services| Replies::lend(sort, |replies| (server.serve)(request, services, replies)),
        );
    });
    outcome.unwrap_or_else(|| Err(Setback::Fault("gave no answer".to_owned())))
}

/// The fields of `reply`, if it is an `F`.
pub(crate) fn expect<F: Fields>(reply: &Message) -> Result<Option<F>, Setback> {
    (reply.name == F::NAME).then(|| F::read(reply)).transpose().map_err(Setback::bad_data)
}

fn setback(reply: &Message) -> Option<Setback> {
    let setback = match reply.name.as_str() {
        Failed::NAME => Failed::read(reply).map(|it| Setback::Error(FormatError::new(it.message))),
        Panicked::NAME => {
            Panicked::read(reply).map(|it| Setback::Fault(format!("panicked: {}", it.message)))
        }
        _ => return None,
    };
    Some(setback.unwrap_or_else(Setback::bad_data))
}
