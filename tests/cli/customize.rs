//! How `scadkit customize` starts. Its page is tested in a browser, in `customizer/web`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Stdio;

use crate::harness::{BINARY, Project};

#[test]
fn the_printed_address_serves_the_parameters() {
    let project = Project::with_model("width = 4; // [1:9]\ncube(width);");
    let mut command = project.command(BINARY);
    command.args(["customize", "part.scad", "--no-open"]);
    let mut server = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut ask = || {
        let url = BufReader::new(server.stdout.take()?).lines().next()?.ok()?;
        let (host, path) = url.strip_prefix("http://")?.split_once('/')?;
        let (mut stream, mut answer) = (TcpStream::connect(host).ok()?, String::new());
        write!(stream, "GET /{path}parameters HTTP/1.0\r\nHost: {host}\r\n\r\n").ok()?;
        stream.read_to_string(&mut answer).ok().map(|_| answer)
    };
    let answer = ask();
    server.kill().unwrap();
    server.wait().unwrap();
    assert!(answer.unwrap().contains(r#""widget":"slider""#));
}

#[test]
fn what_cannot_be_served_is_refused_at_once() {
    let project = Project::with_model("cube(1);");
    project.write("part.stl", "solid");
    let run = |rest: &str| project.run(&format!("customize --no-open {rest}"));
    run("missing.scad").fails().says("missing.scad");
    run("part.stl").exits(2).says("not an OpenSCAD model");
    run("part.scad --preset large").fails().says("no preset `large`");

    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    run(&format!("part.scad --port {port}")).fails().says(&format!("cannot listen on port {port}"));
}
