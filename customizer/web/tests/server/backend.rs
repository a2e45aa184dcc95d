//! A backend that behaves as the name of a request's first value says.

use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use scadkit_check::{Finding, Printer};
use scadkit_customizer::Parameters;
use scadkit_model::format::{Ability, Format};
use scadkit_model::scene::{Color, Mesh, Part, Scene};
use scadkit_model::{Diagnostic, Failure, Message, Source};
use scadkit_web::{Backend, BuildRequest, Download, Setup};

pub struct Fake {
    setup: Setup,
    presets: Mutex<Option<Arc<Source>>>,
    events: Sender<&'static str>,
}

impl Fake {
    pub fn new(events: Sender<&'static str>) -> Self {
        let setup = Setup {
            model: "é\"\r\n.scad".into(),
            presets_file: "a.toml".into(),
            formats: vec![Format::new("stl", "Plain").abilities(&[Ability::Solids])],
            command: vec!["scadkit".into(), "convert".into()],
        };
        Self { setup, presets: Mutex::default(), events }
    }
}

impl Backend for Fake {
    fn setup(&self) -> &Setup {
        &self.setup
    }

    fn revision(&self) -> u64 {
        0
    }

    fn parameters(&self) -> Result<Parameters, Failure> {
        Parameters::read(&Source::new("a.scad", "/* [Size] */\n// Outer\nwidth = 4; // [1:2:9]\n"))
    }

    fn build(&self, request: &BuildRequest) -> Result<Scene, Failure> {
        match request.values.first().map(|(name, _)| name.as_str()) {
            Some("panic") => panic!("a fault in the backend"),
            Some("fail") => return Err(Diagnostic::error("as asked").into()),
            Some("endless") => {
                self.events.send("started").ok();
                while !request.cancel.is_cancelled() {
                    std::thread::sleep(Duration::from_millis(1));
                }
                self.events.send("cancelled").ok();
            }
            _ => {}
        }
        request.report.message(Message::Diagnostic(Diagnostic::warning("thin").hint("thicken it")));
        let mut mesh = Mesh::new(vec![[0.0; 3], [2.0, 0.0, 0.0], [0.0, 3.0, 0.0]], Vec::new());
        mesh.push_triangle([0, 1, 2], Some(Color::rgb(1, 2, 3)));
        Ok(Scene::new([Part::new("", mesh)]))
    }

    fn check(&self, request: &BuildRequest, _: Printer) -> Result<(Scene, Vec<Finding>), Failure> {
        Ok((self.build(request)?, Vec::new()))
    }

    fn inactive(&self, _: &BuildRequest) -> Result<Vec<String>, Failure> {
        Ok(Vec::new())
    }

    fn export(
        &self,
        request: &BuildRequest,
        download: &Download,
    ) -> Result<Vec<(String, Vec<u8>)>, Failure> {
        request.report.message(Message::Diagnostic(Diagnostic::warning("one colour")));
        Ok(vec![(download.name.to_owned(), b"contents".to_vec())])
    }

    fn read_presets(&self) -> Result<Option<Arc<Source>>, Failure> {
        Ok(self.presets.lock().unwrap().clone())
    }

    fn write_presets(&self, text: &str) -> Result<(), Diagnostic> {
        if text.contains("unwritable") {
            return Err(Diagnostic::error("the disk is full"));
        }
        *self.presets.lock().unwrap() = Some(Source::new("a.toml", text));
        Ok(())
    }

    fn fonts(&self) -> Result<Vec<(String, String)>, Failure> {
        Ok(["Regular", "Bold"].map(|style| ("Sans".into(), style.into())).into())
    }
}
