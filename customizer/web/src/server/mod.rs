//! The HTTP server: listening, and passing each authorized request to a thread that may block.

mod access;

use std::convert::Infallible;
use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::time::Duration;

use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::body::{Bytes, Incoming};
use hyper::header::{self, HeaderValue};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use scadkit_model::Cancel;
use tokio::sync::Semaphore;

use crate::{Backend, Reply, Routes, assets, reply};
use access::AccessControl;

/// The longest request body: far more than the values of any form.
const MAX_BODY_BYTES: usize = 4 << 20;
/// The bytes that its files may add.
const MAX_UPLOAD_BYTES: usize = 64 << 20;
/// How long the headers of a request may take to arrive, and then its body.
const READ_TIMEOUT: Duration = Duration::from_secs(30);
/// A dragged slider abandons several builds a second, and each may be slow to stop.
const MAX_BUILDS: usize = 4;

const POLICY: &str = "default-src 'self'; base-uri 'none'; form-action 'none'; \
                      frame-ancestors 'none'; require-trusted-types-for 'script'";

/// A server for the customizer page of one model, which only this machine can reach.
pub struct Server {
    listener: TcpListener,
    port: u16,
    site: Site,
}

struct Site {
    access: AccessControl,
    routes: Routes,
    timeout: Duration,
    /// A build holds one until it has stopped.
    build_slots: Arc<Semaphore>,
}

impl Server {
    /// Takes `port` of 127.0.0.1, or any free one for 0.
    pub fn bind(backend: impl Backend, port: u16) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let port = listener.local_addr()?.port();
        let site = Site {
            access: AccessControl::new()?,
            routes: Routes::with_private_files(backend),
            timeout: READ_TIMEOUT,
            build_slots: Arc::new(Semaphore::new(MAX_BUILDS)),
        };
        Ok(Self { listener, port, site })
    }

    /// Sets how long a request may take to arrive.
    pub fn with_read_timeout(mut self, timeout: Duration) -> Self {
        self.site.timeout = timeout;
        self
    }

    /// The address of the page, opened at `preset`. It contains the secret token.
    pub fn url(&self, preset: Option<&str>) -> String {
        let fragment = preset.map(|name| format!("#preset-name={}", crate::url::encode(name)));
        let (port, token) = (self.port, self.site.access.token());
        format!("http://127.0.0.1:{port}/{token}/{}", fragment.unwrap_or_default())
    }

    /// Serves until the process ends.
    pub fn run(self) -> io::Result<Infallible> {
        self.listener.set_nonblocking(true)?;
        let (site, mut http) = (Arc::new(self.site), http1::Builder::new());
        http.timer(TokioTimer::new()).header_read_timeout(site.timeout);
        tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
            let listener = tokio::net::TcpListener::from_std(self.listener)?;
            loop {
                let Ok((stream, _)) = listener.accept().await else {
                    // Such as a lack of file handles, which passes when connections close.
                    tokio::time::sleep(Duration::from_millis(100)).await;
                    continue;
                };
                stream.set_nodelay(true).ok();
                let site = Arc::clone(&site);
                let service = service_fn(move |request| {
                    let reply = answer(Arc::clone(&site), request);
                    async { Ok::<_, Infallible>(with_security_headers(reply.await)) }
                });
                tokio::spawn(http.serve_connection(TokioIo::new(stream), service));
            }
        })
    }
}

async fn answer(site: Arc<Site>, request: Request<Incoming>) -> Reply {
    let (head, body) = request.into_parts();
    let route = match site.access.authorize(&head) {
        Ok(route) => route.to_owned(),
        Err(reason) => return reply::refusal(StatusCode::FORBIDDEN, reason),
    };
    if let Some((media_type, contents)) =
        assets::find(&route).filter(|_| head.method == Method::GET)
    {
        return reply::content(media_type, contents);
    }
    let has_files = head.headers.get(header::CONTENT_TYPE).is_some_and(|it| it == reply::BINARY);
    let limit = MAX_BODY_BYTES + if has_files { MAX_UPLOAD_BYTES } else { 0 };
    let body = match receive(body, limit, site.timeout).await {
        Ok(body) => body,
        Err((status, reason)) => return reply::refusal(status, reason),
    };

    // When the page aborts a request its connection closes, and hyper drops this future.
    let turn = match Routes::runs_the_model(&route) {
        true => Arc::clone(&site.build_slots).acquire_owned().await.ok(),
        false => None,
    };
    let waiting = CancelOnDrop::default();
    let cancel = waiting.0.clone();
    let work = move || {
        let _turn = turn;
        site.routes.answer(head.method.as_str(), &route, &body, &cancel)
    };
    tokio::task::spawn_blocking(work).await.unwrap_or_else(|panic| {
        reply::refusal(StatusCode::INTERNAL_SERVER_ERROR, &format!("internal error: {panic}"))
    })
}

fn with_security_headers(mut reply: Reply) -> Response<Full<Bytes>> {
    let fixed = HeaderValue::from_static;
    reply.headers_mut().extend([
        (header::CONTENT_SECURITY_POLICY, fixed(POLICY)),
        (header::X_CONTENT_TYPE_OPTIONS, fixed("nosniff")),
        (header::REFERRER_POLICY, fixed("same-origin")),
        (header::CACHE_CONTROL, fixed("no-store")),
    ]);
    reply.map(Full::from)
}

async fn receive(
    body: Incoming,
    limit: usize,
    timeout: Duration,
) -> Result<Bytes, (StatusCode, &'static str)> {
    match tokio::time::timeout(timeout, Limited::new(body, limit).collect()).await {
        Ok(Ok(body)) => Ok(body.to_bytes()),
        Ok(Err(error)) if error.is::<LengthLimitError>() => {
            Err((StatusCode::PAYLOAD_TOO_LARGE, "the request is too long"))
        }
        Ok(Err(_)) => Err((StatusCode::BAD_REQUEST, "the request is cut short or malformed")),
        Err(_) => Err((StatusCode::REQUEST_TIMEOUT, "the request took too long to arrive")),
    }
}

/// Cancels a request's work when nobody waits for it any more.
#[derive(Default)]
struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}
