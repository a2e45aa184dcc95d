//! Making the answers to requests.

use http::header::{self, HeaderValue};
use http::{Response, StatusCode};
use scadkit_model::{Diagnostic, Failure};
use serde_json::{Value, json};

use crate::messages::{self, Entry};

/// The answer to one of the page's requests.
pub type Reply = Response<Vec<u8>>;

pub(crate) const BINARY: &str = "application/octet-stream";

pub(crate) fn content(media_type: &str, body: impl Into<Vec<u8>>) -> Reply {
    let mut reply = Response::new(body.into());
    let media_type = media_type.parse().unwrap_or(HeaderValue::from_static(BINARY));
    reply.headers_mut().insert(header::CONTENT_TYPE, media_type);
    reply
}

pub(crate) fn json(value: &Value) -> Reply {
    content("application/json", value.to_string())
}

/// A file to be saved as `name`, which may be any text.
pub(crate) fn download(name: &str, media_type: &str, body: Vec<u8>) -> Reply {
    let mut reply = content(media_type, body);
    let disposition = format!("attachment; filename*=UTF-8''{}", crate::url::encode(name));
    let disposition = disposition.parse().expect("encoded text is fit for a header");
    reply.headers_mut().insert(header::CONTENT_DISPOSITION, disposition);
    reply
}

/// Tells the page the first few warnings that came with a download.
pub(crate) fn add_warnings(reply: &mut Reply, entries: &[Entry]) {
    let warnings: Vec<&str> = entries.iter().filter_map(Entry::warning).take(3).collect();
    let encoded = crate::url::encode(warnings.join("\n")).parse();
    reply
        .headers_mut()
        .insert("scadkit-warnings", encoded.expect("encoded text is fit for a header"));
}

pub(crate) fn failure(status: StatusCode, failure: &Failure) -> Reply {
    let mut reply = json(&json!({ "errors": messages::errors(failure) }));
    *reply.status_mut() = status;
    reply
}

pub(crate) fn refusal(status: StatusCode, reason: &str) -> Reply {
    failure(status, &Diagnostic::error(reason).into())
}
