//! The model behind the page, which is read again whenever one of its files changes.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use scadkit_customizer::{Parameters, Variant};
use scadkit_engine::{
    Content, Controls, File, Finding, Includes, Input, Job, MemorySink, Outcome, Printer, Returns,
    Session, Upload, Watcher,
};
use scadkit_model::format::Registry;
use scadkit_model::scene::Scene;
use scadkit_model::{Diagnostic, Failure, Source};
use scadkit_web::{Backend, BuildRequest, Download, Setup};

use super::PresetsStore;
use crate::Toolkit;

pub(crate) struct LiveModel {
    setup: Setup,
    includes: Includes,
    presets: Box<dyn PresetsStore>,
    current: Mutex<Arc<Revision>>,
}

/// The model in one state of the files.
struct Revision {
    number: u64,
    toolkit: Toolkit,
    input: OnceLock<Result<Arc<Input>, Failure>>,
    read: Watcher,
}

impl Revision {
    fn new(number: u64, toolkit: Toolkit) -> Arc<Self> {
        let read = Watcher::new(&toolkit.engine);
        Arc::new(Self { number, toolkit, input: OnceLock::new(), read })
    }

    /// Runs `ask`, and watches the files that it reads, even if it fails.
    fn query<T>(&self, controls: &Controls, ask: impl FnOnce(&Session) -> T) -> T {
        let session = self.toolkit.session(controls);
        let answer = ask(&session);
        self.read.add(&session.dependencies());
        answer
    }
}

impl LiveModel {
    pub fn new(
        setup: Setup,
        toolkit: Toolkit,
        includes: Includes,
        presets: impl PresetsStore,
    ) -> Self {
        Self {
            setup,
            includes,
            presets: Box::new(presets),
            current: Mutex::new(Revision::new(0, toolkit.expecting_edits())),
        }
    }

    /// Fails if the preset does not exist or does not suit the model.
    #[cfg(feature = "cli")]
    pub fn check_preset(&self, name: &str) -> Result<(), Failure> {
        let file = self.read_presets()?.ok_or_else(|| {
            let file = self.setup.presets_file.display();
            Diagnostic::error(format!("there is no preset `{name}`: `{file}` does not exist"))
        })?;
        let presets = scadkit_customizer::Presets::parse(&file)?;
        // A syntax error in the model is for the page to show.
        self.parameters().map_or(Ok(()), |parameters| presets.resolve(name, &parameters).map(drop))
    }

    fn current(&self) -> Arc<Revision> {
        let mut current = lock(&self.current);
        if current.read.changed().is_some() {
            *current = Revision::new(current.number + 1, current.toolkit.clone());
        }
        Arc::clone(&current)
    }

    fn input(&self, revision: &Revision) -> Result<Arc<Input>, Failure> {
        let open = |session: &Session| {
            let source = session.source(&self.setup.model)?;
            let parameters = session.parameters(&source, self.includes)?;
            let mut input = Input::new(&self.setup.model, Content::Model(source));
            input.plan.parameters = parameters;
            Ok(Arc::new(input))
        };
        revision.input.get_or_init(|| revision.query(&Controls::default(), open)).clone()
    }

    /// The job without outputs for the values and files of `request`, once they are checked.
    fn job(
        &self,
        revision: &Revision,
        request: &BuildRequest,
        controls: &Controls,
    ) -> Result<Job, Failure> {
        let input = self.input(revision)?;
        revision.query(controls, |session| {
            let mut values = request.values.iter();
            values.try_for_each(|(name, value)| {
                session.warn(input.plan.parameters.check(name, value)?)
            })
        })?;
        let (mut values, mut options) = (request.values.to_vec(), revision.toolkit.options.clone());
        for file in request.files {
            let upload = Upload::new(file.name, file.contents);
            values.push((file.parameter.to_owned(), upload.value().into()));
            options.uploads.push(upload);
        }
        let job = Job::single(&input, &Arc::new(options))?;
        Ok(Job { variant: Variant::with_values(values), ..job })
    }

    /// Runs the job for `request`, once `complete` has said what it is to give.
    fn run(
        &self,
        request: &BuildRequest,
        sink: &mut MemorySink,
        complete: impl FnOnce(&mut Job, &Registry) -> Result<(), Diagnostic>,
    ) -> Result<Outcome, Failure> {
        let revision = self.current();
        let controls = Controls { cancel: request.cancel.clone(), report: Some(request.report) };
        let mut job = self.job(&revision, request, &controls)?;
        complete(&mut job, revision.toolkit.engine.formats())?;
        let outcome = revision.toolkit.run(&job, &controls, sink);
        revision.read.add(&outcome.dependencies);
        outcome.into_result()
    }
}

impl Backend for LiveModel {
    fn setup(&self) -> &Setup {
        &self.setup
    }

    fn revision(&self) -> u64 {
        self.current().number
    }

    fn wait_for_change(&self, known: u64, pause: &mut dyn FnMut(Duration) -> Option<()>) {
        let revision = Arc::clone(&lock(&self.current));
        if revision.number == known {
            revision.read.wait(pause);
        }
    }

    fn parameters(&self) -> Result<Parameters, Failure> {
        Ok(self.input(&self.current())?.plan.parameters.clone())
    }

    fn build(&self, request: &BuildRequest) -> Result<Scene, Failure> {
        let outcome = self.run(request, &mut MemorySink::default(), |job, _| {
            job.returns = Returns::Preview;
            Ok(())
        })?;
        Ok(outcome.scene.unwrap_or_default())
    }

    fn check(
        &self,
        request: &BuildRequest,
        printer: Printer,
    ) -> Result<(Scene, Vec<Finding>), Failure> {
        let outcome = self.run(request, &mut MemorySink::default(), |job, _| {
            job.returns = Returns::Findings;
            Arc::make_mut(&mut job.options).printer = printer;
            Ok(())
        })?;
        Ok((outcome.scene.unwrap_or_default(), outcome.findings.unwrap_or_default()))
    }

    fn inactive(&self, request: &BuildRequest) -> Result<Vec<String>, Failure> {
        let revision = self.current();
        let controls = Controls { cancel: request.cancel.clone(), report: None };
        let Job { input, variant, options, .. } = self.job(&revision, request, &controls)?;
        let Content::Model(source) = &input.content else { return Ok(Vec::new()) };
        let find = |controls: &Controls| {
            let session = revision.toolkit.engine.session(&options, controls);
            session.inactive_parameters(source, &input.plan.parameters, &variant)
        };
        revision.toolkit.in_time(&controls, find)
    }

    fn export(
        &self,
        request: &BuildRequest,
        download: &Download,
    ) -> Result<Vec<(String, Vec<u8>)>, Failure> {
        let mut sink = MemorySink::default();
        self.run(request, &mut sink, |job, formats| super::download::ask(job, download, formats))?;
        let named = |file: File| (file.name.to_string_lossy().into_owned(), file.contents);
        Ok(sink.files.into_iter().map(named).collect())
    }

    fn read_presets(&self) -> Result<Option<Arc<Source>>, Failure> {
        // Not through `Revision::query`: changing the presets does not change the model.
        let revision = Arc::clone(&lock(&self.current));
        self.presets.read(&self.setup, &revision.toolkit.session(&Controls::default()))
    }

    fn write_presets(&self, text: &str) -> Result<(), Diagnostic> {
        self.presets.write(&self.setup, text)
    }

    fn fonts(&self) -> Result<Vec<(String, String)>, Failure> {
        self.current().query(&Controls::default(), |session| session.fonts())
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
