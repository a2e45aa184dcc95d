//! What runs in a published page's worker. It is public only for the `scadkit-worker` crate, and is
//! not part of the library's API.

use std::sync::Arc;

use scadkit_engine::Session;
use scadkit_model::{Cancel, Diagnostic, Failure, Source};
use scadkit_web::{Routes, Setup};
use serde_json::{Value, json};

use super::manifest::Manifest;
use crate::page::PresetsStore;

/// Marks the engine of this version, so that no other is published with the page.
pub(super) const SIGNATURE: &str = concat!("scadkit engine ", env!("CARGO_PKG_VERSION"), ";");

/// The worker's script, with which the engine exchanges named bytes.
pub trait Host: Send + Sync + 'static {
    /// The `manifest`, the visitor's `presets`, a request's `method`, `route` or `body`, or else
    /// the file at this URL. If a file cannot be loaded, the host abandons the engine.
    fn get(&self, name: &str) -> Vec<u8>;

    /// The `head` or `body` of an answer, or new `presets`.
    fn put(&self, name: &str, bytes: &[u8]);
}

/// Answers the requests of one page.
pub struct Worker {
    host: Arc<dyn Host>,
    routes: Routes,
}

impl Worker {
    /// A worker for the model in the host's manifest.
    pub fn new(host: Arc<dyn Host>) -> Self {
        let manifest: Manifest = serde_json::from_slice(&host.get("manifest"))
            .unwrap_or_else(|error| panic!("{SIGNATURE} cannot read the manifest: {error}"));
        let toolkit = manifest.toolkit(Arc::clone(&host));
        let model = manifest.live_model(toolkit, VisitorsPresets(Arc::clone(&host)));
        Self { host, routes: Routes::new(model) }
    }

    /// Answers the request that the host holds. Only ending the worker cancels it.
    pub fn answer(&self) {
        let text = |name| String::from_utf8_lossy(&self.host.get(name)).into_owned();
        let (method, route, body) = (text("method"), text("route"), self.host.get("body"));
        let reply = self.routes.answer(&method, &route, &body, &Cancel::default());
        let headers = reply.headers().iter().map(|(name, it)| (name.as_str(), it.to_str().ok()));
        let head =
            json!({ "status": reply.status().as_u16(), "headers": headers.collect::<Value>() });
        self.host.put("head", head.to_string().as_bytes());
        self.host.put("body", reply.body());
    }
}

/// The presets that a visitor saved. The page adds the designer's.
struct VisitorsPresets(Arc<dyn Host>);

impl PresetsStore for VisitorsPresets {
    fn read(&self, setup: &Setup, _: &Session) -> Result<Option<Arc<Source>>, Failure> {
        let text = Some(self.0.get("presets")).filter(|text| !text.is_empty());
        Ok(text.map(|text| Source::decode(&setup.presets_file, &text)))
    }

    fn write(&self, _: &Setup, text: &str) -> Result<(), Diagnostic> {
        self.0.put("presets", text.as_bytes());
        Ok(())
    }
}
