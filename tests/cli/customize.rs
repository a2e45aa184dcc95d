//! `scadkit customize` and its files. Its page is tested in a browser, in `customizer/web`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};

use crate::harness::{BINARY, Project};

/// A running `scadkit customize`, and the address that it printed.
pub struct Server(Child, String);

impl Server {
    pub fn start(project: &Project, line: &str) -> Self {
        Self::of(project.command(BINARY).args(["customize", "--no-open"]).args(line.split(' ')))
    }

    pub fn of(command: &mut Command) -> Self {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let url = BufReader::new(child.stdout.take().unwrap()).lines().next();
        Self(child, url.unwrap().unwrap())
    }

    pub fn ask(&self, method: &str, route: &str, body: &str) -> Vec<u8> {
        let (host, path) = self.1.strip_prefix("http://").unwrap().split_once('/').unwrap();
        let (mut stream, mut answer) = (TcpStream::connect(host).unwrap(), Vec::new());
        let head = format!("Host: {host}\r\nContent-Length: {}", body.len());
        write!(stream, "{method} /{path}{route} HTTP/1.0\r\n{head}\r\n\r\n{body}").unwrap();
        stream.read_to_end(&mut answer).unwrap();
        answer
    }

    /// The file that the route `export` returns.
    #[track_caller]
    pub fn download(&self, request: &str) -> Vec<u8> {
        let mut answer = self.ask("POST", "export", request);
        assert!(answer.starts_with(b"HTTP/1.0 200"), "{}", String::from_utf8_lossy(&answer));
        let head = answer.windows(4).position(|bytes| bytes == b"\r\n\r\n").unwrap();
        answer.split_off(head + 4)
    }

    #[track_caller]
    pub fn answers(&self, route: &str, body: &str, expected: &str) {
        let answer = self.ask(if body.is_empty() { "GET" } else { "POST" }, route, body);
        let answer = String::from_utf8_lossy(&answer);
        assert!(answer.contains(expected), "no {expected:?} in:\n{answer}");
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

#[test]
fn the_printed_address_serves_the_parameters() {
    let project = Project::with_model("width = 4; // [1:9]\ncube(width);");
    Server::start(&project, "part.scad").answers("parameters", "", r#""widget":"slider""#);
}

#[test]
fn a_runaway_build_is_stopped_and_the_server_goes_on() {
    let project = Project::with_model("n = 9e5; echo([for (a = [1:n], b = [1:n]) if (a < 0) b]);");
    let server = Server::start(&project, "part.scad --timeout 1 --limit steps=1e15");
    server.answers("build", r#"{"values": {}}"#, "not finished after 1 s");
    server.answers("parameters", "", r#""name":"n""#);
}

#[test]
fn json_beside_the_model_is_presets_only_if_openscad_saved_it() {
    let project = Project::with_model("width = 4; cube(width);");
    let server = Server::start(&project, "part.scad");
    project.write("part.json", r#"{"holes": [1, 2]}"#);
    server.answers("presets", "", r#"{"presets":[]}"#);
    project.run("convert part.scad --to stl -P big").fails().says("there is no preset `big`");

    project.write("part.json", r#"{"parameterSets": {"big": {"width": "9"}}}"#);
    server.answers("presets", "", r#""name":"big","values":{"width":9}"#);
    project.run("convert part.scad -o big.stl -P big").succeeds();
    project.assert_solid("big.stl", 729.0);
}

#[cfg(unix)]
#[test]
fn presets_that_link_out_of_the_root_are_neither_read_nor_written() {
    let project = Project::new();
    project.write("download/part.scad", "width = 4; cube(width);");
    project.write("mine.toml", "# private");
    std::os::unix::fs::symlink("../mine.toml", project.path("download/part.presets.toml")).unwrap();
    let server = Server::start(&project, "download/part.scad --root download");
    server.answers("presets", "", "outside `--root`");
    server.answers("presets", r#"{"name": "a", "values": {}}"#, "outside `--root`");
    assert_eq!(project.text("mine.toml"), "# private");
}

#[test]
fn what_cannot_be_served_is_refused_at_once() {
    let project = Project::with_model("cube(1);");
    project.write("part.stl", "solid");
    let run = |rest: &str| project.run(&format!("customize --no-open {rest}"));
    run("missing.scad").fails().says("missing.scad");
    run("part.stl").exits(2).says("not an OpenSCAD model");
    run("part.scad --preset large").fails().says("no preset `large`");
    run("part.scad --presets new.json").exits(2).says("new presets are TOML");

    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    run(&format!("part.scad --port {port}")).fails().says(&format!("cannot listen on port {port}"));
}
