//! Running the binary as a user does, in a folder of its own, and measuring what it writes.
#![allow(dead_code, reason = "each test binary uses a part of it")]

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use scadkit::scene::Mesh;
use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_scadkit");

/// A path in the checkout.
pub fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// An empty folder to work in, out of reach of the user's libraries and plugins.
pub struct Project(TempDir);

impl Project {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A project that holds `part.scad`.
    pub fn with_model(source: &str) -> Self {
        let project = Self::new();
        project.write("part.scad", source);
        project
    }

    /// A project that holds a copy of `examples/`.
    pub fn with_examples() -> Self {
        let project = Self::new();
        for entry in fs::read_dir(checkout("examples")).unwrap() {
            let path = entry.unwrap().path();
            if path.extension().is_some_and(|kind| kind == "scad" || kind == "toml") {
                let name = Path::new("examples").join(path.file_name().unwrap());
                project.write(name, fs::read(path).unwrap());
            }
        }
        project
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        let path = self.path(name);
        fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
    }

    #[track_caller]
    pub fn text(&self, name: impl AsRef<Path>) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// Writes `engine.wasm`, a module with nothing but the signature that `publish` looks for. The
    /// real engine takes more than Rust to build, and the page's tests run it.
    pub fn write_engine(&self) -> Vec<u8> {
        let signature = concat!("scadkit engine ", env!("CARGO_PKG_VERSION"), ";").as_bytes();
        let length = signature.len() as u8;
        let module = [&b"\0asm\x01\0\0\0"[..], &[11, length + 3, 1, 1, length], signature].concat();
        self.write("engine.wasm", &module);
        module
    }

    /// The sorted names in one of its folders, hidden ones too.
    pub fn files(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().to_string_lossy().into()).collect();
        names.sort();
        names
    }

    /// Any program, to be run in the project.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).stdin(Stdio::null());
        for variable in
            ["OPENSCADPATH", "OPENSCAD_FONT_PATH", "SCADKIT_PLUGIN_PATH", "CLICOLOR_FORCE"]
        {
            command.env_remove(variable);
        }
        command.env("SCADKIT_PLUGIN_FOLDER", self.path(".plugins"));
        command.env("SCADKIT_LIBRARY_FOLDER", self.path(".libraries"));
        // Whatever a test asks for, git must stay on this machine.
        command.env("GIT_ALLOW_PROTOCOL", "file");
        command
    }

    /// Runs scadkit with the space-separated words of `line`.
    pub fn run(&self, line: &str) -> Run {
        self.run_args(line.split_whitespace())
    }

    pub fn run_args(&self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Run {
        Run::of(self.command(BINARY).args(args))
    }

    /// Runs scadkit with `megabytes` of data and a minute of processor time, where a shell can cap them.
    pub fn run_capped(&self, line: &str, megabytes: u32) -> Run {
        if cfg!(target_os = "linux") {
            let caps = format!("ulimit -d {megabytes}000 && ulimit -t 60");
            let script = format!("{caps} && RAYON_NUM_THREADS=2 exec \"$0\" {line}");
            Run::of(self.command("sh").args(["-c", &script, BINARY]))
        } else {
            self.run(line)
        }
    }

    /// Runs scadkit with `input` on its standard input.
    pub fn pipe(&self, line: &str, input: impl AsRef<[u8]>) -> Run {
        let mut command = self.command(BINARY);
        command.args(line.split_whitespace());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
        child.wait_with_output().unwrap().into()
    }

    /// What `scadkit inspect --json` says of a file.
    #[track_caller]
    pub fn inspect(&self, name: &str) -> Value {
        self.run_args(["inspect", name, "--json"]).succeeds().json()
    }

    /// An STL or 3MF file as a reader that is not ours sees it.
    #[track_caller]
    pub fn mesh(&self, name: &str) -> Mesh {
        let mut file = std::io::Cursor::new(self.read(name));
        let mut all = Mesh::default();
        if name.ends_with(".3mf") {
            let models = threemf::read(file).unwrap();
            let objects = models.iter().flat_map(|model| &model.resources.object);
            for mesh in objects.filter_map(|object| object.mesh.as_ref()) {
                let vertices = mesh.vertices.vertex.iter().map(|it| [it.x, it.y, it.z]);
                let triangles = mesh.triangles.triangle.iter().map(|it| [it.v1, it.v2, it.v3]);
                let triangles = triangles.map(|corners| corners.map(|corner| corner as u32));
                all.append(&Mesh::new(vertices.collect(), triangles.collect()));
            }
        } else {
            let stl = stl_io::read_stl(&mut file).unwrap();
            all.vertices = stl.vertices.iter().map(|vertex| vertex.0.map(f64::from)).collect();
            all.triangles = stl.faces.iter().map(|it| it.vertices.map(|at| at as u32)).collect();
        }
        all
    }

    /// Asserts that the file holds a closed solid of this volume.
    #[track_caller]
    pub fn assert_solid(&self, name: &str, volume: f64) {
        let mesh = self.mesh(name);
        assert!(mesh.is_closed(), "{name} is not closed");
        assert_close(mesh.volume(), volume);
    }
}

/// Asserts equality to about the precision of a 32-bit float.
#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() <= 1e-5 * expected.abs().max(1.0),
        "{found} is not {expected}"
    );
}

/// A finished process.
#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
    pub bytes: Vec<u8>,
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Self {
        Self {
            status: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into(),
            stderr: String::from_utf8_lossy(&output.stderr).into(),
            bytes: output.stdout,
        }
    }
}

impl Run {
    /// Runs `command`. A program that is missing fails the test.
    #[track_caller]
    pub fn of(command: &mut Command) -> Self {
        let output = command.output();
        output
            .unwrap_or_else(|error| panic!("cannot run {:?}: {error}", command.get_program()))
            .into()
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0)
    }

    #[track_caller]
    pub fn fails(self) -> Self {
        self.exits(1)
    }

    /// Asserts that standard error holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in:\n{}", self.stderr);
        self
    }

    /// Asserts that standard error is empty.
    #[track_caller]
    pub fn quietly(self) -> Self {
        assert_eq!(self.stderr, "");
        self
    }

    /// Asserts that standard output holds `text`.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} in:\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    #[track_caller]
    pub fn json_lines(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// Waits for something that another process does.
#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    for _ in 0..6000 {
        if holds() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    panic!("waited in vain until {what}");
}
