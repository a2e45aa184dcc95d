//! The server over real sockets, with a backend that only waits to be cancelled.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use scadkit_customizer::Parameters;
use scadkit_model::format::Format;
use scadkit_model::scene::Scene;
use scadkit_model::{Diagnostic, Failure, Source};
use scadkit_web::{Backend, Order, Server, Setup};

const LONG_ENOUGH: Duration = Duration::from_secs(60);

struct Endless {
    setup: Setup,
    events: Sender<&'static str>,
}

impl Backend for Endless {
    fn setup(&self) -> &Setup {
        &self.setup
    }

    fn revision(&self) -> u64 {
        0
    }

    fn parameters(&self) -> Result<Parameters, Failure> {
        Ok(Parameters::default())
    }

    fn build(&self, order: &Order) -> Result<Scene, Failure> {
        self.events.send("started").unwrap();
        while !order.cancel.is_cancelled() {
            std::thread::sleep(Duration::from_millis(1));
        }
        self.events.send("cancelled").unwrap();
        Ok(Scene::default())
    }

    fn export(&self, _: &Order, _: &Format) -> Result<Vec<u8>, Failure> {
        Ok(b"contents".to_vec())
    }

    fn read_presets(&self) -> Result<Option<Arc<Source>>, Diagnostic> {
        Ok(None)
    }

    fn write_presets(&self, _: &str) -> Result<(), Diagnostic> {
        Err(Diagnostic::error("the disk is full"))
    }

    fn fonts(&self) -> Result<Vec<(String, String)>, Failure> {
        panic!("a fault in the backend")
    }
}

struct Site {
    host: String,
    token: String,
    events: Receiver<&'static str>,
}

impl Site {
    fn start() -> Self {
        let (sender, events) = channel();
        let formats = vec![Format::new("stl", "")];
        let setup = Setup { model: "é\"\r\n.scad".into(), formats, ..Setup::default() };
        let server = Server::bind(Endless { setup, events: sender }, 0).unwrap();
        let url = server.url(None);
        std::thread::spawn(|| server.run());
        let [_, _, host, token, _] = url.split('/').collect::<Vec<_>>()[..] else {
            panic!("{url}")
        };
        Self { host: host.to_owned(), token: token.to_owned(), events }
    }

    /// Sends `head`, in which HOST and TOKEN stand for the right ones.
    fn send(&self, head: &str, body: &str) -> TcpStream {
        let head =
            head.replace("HOST", &self.host).replace("TOKEN", &self.token).replace('\n', "\r\n");
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let length = body.len();
        write!(stream, "{head}\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n{body}")
            .unwrap();
        stream
    }

    fn ask(&self, head: &str, body: &str) -> String {
        let mut answer = String::new();
        self.send(head, body).read_to_string(&mut answer).unwrap();
        answer
    }

    fn status(&self, head: &str) -> u16 {
        self.ask(head, "")[9..12].parse().unwrap()
    }

    fn post(&self, route: &str, body: &str) -> String {
        self.ask(&format!("POST /TOKEN/{route} HTTP/1.1\nHost: HOST"), body)
    }
}

#[test]
fn only_its_own_page_is_admitted() {
    let site = Site::start();
    assert!(site.host.starts_with("127.0.0.1:"));
    assert_ne!(site.token, Site::start().token);
    for (expected, head) in [
        (200, "GET /TOKEN/ HTTP/1.1\nHost: HOST"),
        (200, "GET /TOKEN/setup HTTP/1.1\nHost: localhost:9\nOrigin: http://localhost:9"),
        (403, "GET / HTTP/1.1\nHost: HOST"),
        (403, "GET //setup HTTP/1.1\nHost: HOST"),
        (403, "GET /TOKEN0/setup HTTP/1.1\nHost: HOST"),
        (403, "GET /00000000000000000000000000000000/ HTTP/1.1\nHost: HOST"),
        (403, "GET /TOKEN/ HTTP/1.0"),
        (403, "GET /TOKEN/ HTTP/1.1\nHost: localhost.example"),
        (403, "POST /TOKEN/presets HTTP/1.1\nHost: HOST\nOrigin: http://127.0.0.1:9"),
        (403, "POST /TOKEN/presets HTTP/1.1\nHost: HOST\nOrigin: null"),
        (404, "GET /TOKEN/../Cargo.toml HTTP/1.1\nHost: HOST"),
        (404, "GET /TOKEN/build HTTP/1.1\nHost: HOST"),
    ] {
        assert_eq!(site.status(head), expected, "{head}");
    }
}

#[test]
fn a_closed_connection_cancels_its_build() {
    let site = Site::start();
    let connection = site.send("POST /TOKEN/build HTTP/1.1\nHost: HOST", r#"{"values": {}}"#);
    assert_eq!(site.events.recv_timeout(LONG_ENOUGH), Ok("started"));
    assert_eq!(site.status("GET /TOKEN/revisions HTTP/1.1\nHost: HOST"), 200);
    assert!(site.events.try_recv().is_err());
    drop(connection);
    assert_eq!(site.events.recv_timeout(LONG_ENOUGH), Ok("cancelled"));
}

#[test]
fn any_name_stays_inside_the_download_header() {
    let answer =
        Site::start().post("export", r#"{"values": {}, "format": "stl", "preset": "../a;b"}"#);
    assert!(answer.contains("attachment; filename*=UTF-8''%C3%A9___-.._a%3Bb.stl\r\n"), "{answer}");
    assert!(answer.ends_with("\r\n\r\ncontents"));
}

#[test]
fn faults_are_explained_and_the_server_goes_on() {
    let site = Site::start();
    assert_eq!(site.status("GET /TOKEN/fonts HTTP/1.1\nHost: HOST"), 500);
    for (route, body, cause) in [
        ("build", "{", "cannot read the request"),
        ("build", r#"{"values": {"a": {}}}"#, "`a` holds an object"),
        ("export", r#"{"values": {}, "format": "doc"}"#, "no format can write `doc`"),
        ("presets", r#"{"values": {}, "name": "a"}"#, "the disk is full"),
    ] {
        let answer = site.post(route, body);
        assert!(answer.starts_with("HTTP/1.1 422") && answer.contains(cause), "{answer}");
    }
}
