//! The HTTP server: listening, and carrying each admitted request to a thread that may block.

mod assets;
mod gate;
mod reply;
mod routes;

use std::convert::Infallible;
use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::time::Duration;

use http_body_util::{BodyExt, Limited};
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Request, StatusCode};
use hyper_util::rt::TokioIo;
use scadkit_model::Cancel;

use crate::Backend;
use gate::Gate;
use reply::Reply;
use routes::Routes;

/// The longest request body: far more than the values of any form.
const LONGEST_BODY: usize = 4 << 20;

/// A server for the customizer page of one model, which only this machine can reach.
pub struct Server {
    listener: TcpListener,
    port: u16,
    site: Arc<Site>,
}

struct Site {
    gate: Gate,
    routes: Routes,
}

impl Server {
    /// Takes `port` of 127.0.0.1, or any free one for 0.
    pub fn bind(backend: impl Backend, port: u16) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let port = listener.local_addr()?.port();
        let site = Site { gate: Gate::new()?, routes: Routes::new(Box::new(backend)) };
        Ok(Self { listener, port, site: Arc::new(site) })
    }

    /// The address of the page, opened at `preset`. It holds the secret that admits a browser.
    pub fn url(&self, preset: Option<&str>) -> String {
        let fragment = preset.map(|name| format!("#preset-name={}", crate::url::encode(name)));
        let (port, token) = (self.port, self.site.gate.token());
        format!("http://127.0.0.1:{port}/{token}/{}", fragment.unwrap_or_default())
    }

    /// Serves until the process ends.
    pub fn run(self) -> io::Result<Infallible> {
        self.listener.set_nonblocking(true)?;
        tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
            let listener = tokio::net::TcpListener::from_std(self.listener)?;
            loop {
                let Ok((stream, _)) = listener.accept().await else {
                    // Such as a lack of file handles, which passes when connections close.
                    tokio::time::sleep(Duration::from_millis(100)).await;
                    continue;
                };
                stream.set_nodelay(true).ok();
                let site = Arc::clone(&self.site);
                let service = service_fn(move |request| answer(Arc::clone(&site), request));
                tokio::spawn(http1::Builder::new().serve_connection(TokioIo::new(stream), service));
            }
        })
    }
}

async fn answer(site: Arc<Site>, request: Request<Incoming>) -> Result<Reply, Infallible> {
    let (head, body) = request.into_parts();
    let route = match site.gate.admit(&head) {
        Ok(route) => route.to_owned(),
        Err(reason) => return Ok(reply::refusal(StatusCode::FORBIDDEN, reason)),
    };
    let Ok(body) = Limited::new(body, LONGEST_BODY).collect().await else {
        return Ok(reply::refusal(StatusCode::PAYLOAD_TOO_LARGE, "the request is too long"));
    };

    // When the page aborts a request its connection closes, and hyper drops this future.
    let waiting = Waiting::default();
    let cancel = waiting.0.clone();
    let work = move || site.routes.answer(&head.method, &route, &body.to_bytes(), &cancel);
    Ok(tokio::task::spawn_blocking(work).await.unwrap_or_else(|panic| {
        reply::refusal(StatusCode::INTERNAL_SERVER_ERROR, &format!("internal error: {panic}"))
    }))
}

/// Cancels a request's work when nobody waits for it any more.
#[derive(Default)]
struct Waiting(Cancel);

impl Drop for Waiting {
    fn drop(&mut self) {
        self.0.cancel();
    }
}
