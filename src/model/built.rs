//! Finished geometry, and writing it.

use std::io::{BufWriter, Write};
use std::marker::PhantomData;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use scadkit_engine::{
    Content, Dependencies, File, Input, Job, JobOptions, Measurements, MemorySink, Outcome, Output,
    OutputKind, Sink, Timings,
};
use scadkit_model::scene::{Object, Scene};
use scadkit_model::{Cancel, Diagnostic, Failure, Literal, Message};

use super::Model;
use super::listener::Listener;
use super::run::{output_named_after, save};
use crate::Toolkit;

/// Finished geometry, ready to be written any number of times.
///
/// It owns its data, so it is always a `Built<'static>`. The lifetime remains so that programs
/// which name it keep compiling.
#[derive(Clone, Debug)]
pub struct Built<'a> {
    toolkit: Toolkit,
    path: PathBuf,
    options: Arc<JobOptions>,
    listener: Listener,
    scene: Arc<Scene>,
    /// The scene with its objects, if it has any. It is what gets exported.
    project: Option<Arc<Scene>>,
    messages: Vec<Message>,
    timings: Timings,
    dependencies: Dependencies,
    lifetime: PhantomData<&'a ()>,
}

/// Output files in memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exported {
    /// One file, or one for each part if the result has parts that the format cannot keep apart.
    /// A companion, such as an OBJ's material library, follows its file.
    /// A coloured OBJ is followed by its material library.
    pub files: Vec<File>,
    /// The `echo` output and the warnings that came with them.
    pub messages: Vec<Message>,
}

impl Built<'_> {
    pub(super) fn new(model: &Model, outcome: Outcome) -> Self {
        Self {
            toolkit: model.toolkit.clone(),
            path: model.path.clone(),
            options: Arc::new(model.options.clone()),
            listener: model.listener.clone(),
            scene: Arc::new(outcome.scene.expect("the job asked for it")),
            project: outcome.project.map(Arc::new),
            messages: outcome.messages,
            timings: outcome.timings,
            dependencies: outcome.dependencies,
            lifetime: PhantomData,
        }
    }

    /// The geometry, as parts in their final places.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// The same solids as a 3MF or AMF file has them: objects with bodies, copies, plates and
    /// filament numbers. Empty for other inputs, unless they have plates or were divided by module
    /// or into separate pieces.
    pub fn objects(&self) -> &[Object] {
        self.project.as_ref().map_or(&[], |scene| &scene.objects)
    }

    /// The `echo` output and the warnings that came with it.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }

    /// Its size, volume and area.
    pub fn measurements(&self) -> Measurements {
        Measurements::of(&self.scene.parts)
    }

    /// The time that each stage took.
    pub fn timings(&self) -> &Timings {
        &self.timings
    }

    /// The files that it was built from, sorted.
    pub fn files_read(&self) -> impl Iterator<Item = &Path> {
        self.dependencies.files()
    }

    /// Whether a file that it depends on has since changed, appeared or disappeared.
    pub fn is_outdated(&self) -> bool {
        self.dependencies.changed(self.toolkit.engine.world()).is_some()
    }

    /// Lets `cancel` stop the writing of it, in place of its model's token.
    #[must_use]
    pub fn cancel_with(mut self, cancel: &Cancel) -> Self {
        self.listener.cancel = cancel.clone();
        self
    }

    /// Writes a file atomically, in the format that its extension names. Returns the warnings about
    /// what the format could not hold.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<Message>, Failure> {
        self.save_with(path, &[])
    }

    /// Like [`save`](Self::save), with the options that `-O` would set.
    pub fn save_with(
        &self,
        path: impl AsRef<Path>,
        options: &[(String, Literal)],
    ) -> Result<Vec<Message>, Failure> {
        save(path.as_ref(), |format| self.kind(format, options), |it, sink| self.run(it, sink))
    }

    /// Writes the format with this name to `out`, with the options that `-O` would set. Returns
    /// the warnings about what the format could not hold.
    pub fn write(
        &self,
        format: &str,
        options: &[(String, Literal)],
        out: &mut dyn Write,
    ) -> Result<Vec<Message>, Failure> {
        let output = Output::stream(format, &self.kind(format, options)?);
        self.run(output, &mut WriterSink(BufWriter::new(out)))
    }

    /// Writes the format with this name to memory, with the options that `-O` would set.
    pub fn export(&self, format: &str, options: &[(String, Literal)]) -> Result<Exported, Failure> {
        let mut sink = MemorySink::default();
        let output = output_named_after(&self.path, self.kind(format, options)?);
        let messages = self.run(output, &mut sink)?;
        Ok(Exported { files: sink.files, messages })
    }

    fn kind(
        &self,
        format: &str,
        options: &[(String, Literal)],
    ) -> Result<Arc<OutputKind>, Diagnostic> {
        let kind = OutputKind::named(format, options, self.toolkit.engine.formats())?;
        if kind.target().is_none() {
            return Err(Diagnostic::error(format!("built geometry cannot be written as {format}"))
                .hint("use `Model::export`"));
        }
        Ok(kind)
    }

    fn job(&self, output: Output) -> Result<Job, Diagnostic> {
        let scene = Arc::clone(self.project.as_ref().unwrap_or(&self.scene));
        let input = Arc::new(Input::new(&self.path, Content::Scene(scene)));
        Ok(Job { outputs: vec![output], ..Job::single(&input, &self.options)? })
    }

    fn run(&self, output: Output, sink: &mut dyn Sink) -> Result<Vec<Message>, Failure> {
        let job = self.job(output)?;
        let (outcome, messages) =
            self.listener.during(|controls| self.toolkit.run(&job, controls, sink));
        outcome.into_result().map(|_| messages)
    }
}

/// The caller's writer. What has been written to it cannot be withdrawn.
struct WriterSink<'a>(BufWriter<&'a mut dyn Write>);

impl Sink for WriterSink<'_> {
    fn create(&mut self, _: &Output, _: &Dependencies) -> Result<&mut dyn Write, Diagnostic> {
        Ok(&mut self.0)
    }

    fn discard(&mut self) {}
}
