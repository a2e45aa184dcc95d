//! The library's view of a model: a builder for the engine's jobs.

mod batch;
mod built;
mod bundle;
mod check;
mod listener;
mod parameters;
#[cfg(feature = "publish")]
mod published;
mod run;

pub use batch::Progress;
pub use built::{Built, Exported};
pub use bundle::Bundle;
pub use check::Checked;
pub use parameters::Parameters;

use std::marker::PhantomData;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use scadkit_customizer::Choices;
use scadkit_engine::{Arrangement, Content, JobOptions, Reshape, Split, Upload};
use scadkit_model::{Cancel, Literal, Message, Severity, Source};

use crate::Toolkit;
use listener::Listener;

/// An OpenSCAD model or an imported file, with the values and options chosen for it.
///
/// It owns its data, so it is always a `Model<'static>`. The lifetime remains so that programs
/// which name it keep compiling.
#[derive(Clone, Debug)]
pub struct Model<'a> {
    toolkit: Toolkit,
    path: PathBuf,
    content: Content,
    choices: Choices,
    options: JobOptions,
    frames: Option<u32>,
    listener: Listener,
    lifetime: PhantomData<&'a ()>,
}

impl Model<'_> {
    pub(crate) fn new(toolkit: &Toolkit, path: &Path, content: Content) -> Self {
        Self {
            toolkit: toolkit.clone(),
            path: path.to_owned(),
            content,
            choices: Choices::default(),
            options: toolkit.options.clone(),
            frames: None,
            listener: Listener::default(),
            lifetime: PhantomData,
        }
    }

    /// Chooses a preset, by default from the presets file beside the model.
    #[must_use]
    pub fn preset(self, name: &str) -> Self {
        self.presets([name])
    }

    /// Chooses several presets, each of which is a variant.
    #[must_use]
    pub fn presets(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.choices.presets = names.into_iter().map(Into::into).collect();
        self
    }

    /// Takes presets from this TOML, or from OpenSCAD's JSON, instead of the file beside the model.
    #[must_use]
    pub fn presets_from(mut self, contents: impl AsRef<[u8]>) -> Self {
        self.choices.presets_file = Some(Source::decode("the presets", contents.as_ref()));
        self
    }

    /// Sets a variable, overriding presets and sweeps. The value is data: a string is never code.
    #[must_use]
    pub fn set(mut self, name: &str, value: impl Into<Literal>) -> Self {
        self.choices.values.retain(|(known, _)| known != name);
        self.choices.values.push((name.to_owned(), value.into()));
        self
    }

    /// Checks the values of [`set`](Self::set) as those of a preset are checked. An unknown name, a wrong
    /// type or a value that is not on the menu is then an error, and one out of range is a warning.
    #[must_use]
    pub fn validate_values(mut self) -> Self {
        self.choices.validate_values = true;
        self
    }

    /// Gives a [file parameter](crate::Parameter::file_types) a file from memory. `file_name` only
    /// tells the format and appears in messages: it is never a path, so it may be untrusted.
    #[must_use]
    pub fn set_file(mut self, name: &str, file_name: &str, contents: impl Into<Vec<u8>>) -> Self {
        let upload = Upload::new(file_name, contents.into());
        self = self.set(name, upload.value());
        self.options.uploads.push(upload);
        self
    }

    /// Assigns as `-D` does, such as `width=2*depth`. A value is checked against its parameter, and
    /// anything else runs as code: use [`set`](Self::set) for untrusted text.
    #[must_use]
    pub fn define(mut self, assignment: &str) -> Self {
        self.choices.defines.push(assignment.to_owned());
        self
    }

    /// Adds a variant for each value as `--sweep` does, such as `width=10:5:30` or `lid=snap,screw`.
    #[must_use]
    pub fn sweep(mut self, sweep: &str) -> Self {
        self.choices.sweeps.push(sweep.to_owned());
        self
    }

    /// Adds a variant for each row of a CSV table.
    #[must_use]
    pub fn table(mut self, csv: impl AsRef<[u8]>) -> Self {
        self.choices.table = Some(Source::decode("the table", csv.as_ref()));
        self
    }

    /// Makes a batch build this many frames of each variant, with `$t` going from 0 towards 1.
    #[must_use]
    pub fn animate(mut self, frames: u32) -> Self {
        self.frames = Some(frames);
        self
    }

    /// Names the files of [`save_all`](Self::save_all) by a template such as `{model}-{width}`.
    #[must_use]
    pub fn name_template(mut self, template: &str) -> Self {
        self.choices.name_template = Some(template.to_owned());
        self
    }

    /// Names the format of a loaded file, instead of detecting it.
    #[must_use]
    pub fn input_format(mut self, name: &str) -> Self {
        self.options.input_format = Some(name.to_owned());
        self
    }

    /// Sets an option of a loaded file's format, as `-I` does.
    #[must_use]
    pub fn import_option(mut self, name: &str, value: impl Into<Literal>) -> Self {
        self.options.import_options.push((name.to_owned(), value.into()));
        self
    }

    /// Extrudes, projects or slices the result.
    #[must_use]
    pub fn reshape(mut self, reshape: Reshape) -> Self {
        self.options.reshape = Some(reshape);
        self
    }

    /// Divides the result into parts, as `--parts` does.
    #[must_use]
    pub fn parts(mut self, split: Split) -> Self {
        self.options.split = split;
        self
    }

    /// Packs the parts on plates or sheets, as `--arrange` does. [`build`](Self::build) and
    /// [`export`](Self::export) then give one result with the parts of every variant.
    #[must_use]
    pub fn arrange(mut self, arrangement: Arrangement) -> Self {
        self.options.arrange = Some(arrangement);
        self
    }

    /// Builds the top level even if the model has `mw_plate_1()`, as `--no-plates` does.
    #[must_use]
    pub fn without_plates(mut self) -> Self {
        self.options.plates = false;
        self
    }

    /// Gives a flat result its true lines and arcs, as `--curves` does. They are the
    /// [contours](crate::scene::Region::contours) of its regions, which DXF, SVG and PDF then hold.
    #[must_use]
    pub fn curves(mut self) -> Self {
        self.options.curves = true;
        self
    }

    /// Makes [`build`](Self::build) give a solid its true [surfaces](crate::scene::Mesh::surfaces), which
    /// STEP then holds. Its triangles differ from OpenSCAD's. [`export`](Self::export) to STEP does not
    /// need this.
    #[must_use]
    pub fn surfaces(mut self) -> Self {
        self.options.surfaces = true;
        self
    }

    /// Sets the smallest `$fn` that counts as round, as `--round-from` does. The default is 16.
    #[must_use]
    pub fn round_from(mut self, segments: u32) -> Self {
        self.options.roundness.min_segments = segments;
        self
    }

    /// Moves the outlines of a flat result out and its holes in by half of `width`, as `--kerf` does.
    #[must_use]
    pub fn kerf(mut self, width: f64) -> Self {
        self.options.kerf = Some(width);
        self
    }

    /// Fails on a diagnostic of this severity or worse. The default is [`Severity::Omission`];
    /// `--strict` is [`Severity::Deprecation`], and `--allow-missing` is [`Severity::Error`].
    #[must_use]
    pub fn fail_at(mut self, severity: Severity) -> Self {
        self.options.fail_at = severity;
        self
    }

    /// Records the slowest statements in the [timings](Built::timings).
    #[must_use]
    pub fn profile(mut self) -> Self {
        self.options.profile = true;
        self
    }

    /// Lets `cancel` stop all work on this model, and on what is built from it.
    #[must_use]
    pub fn cancel_with(mut self, cancel: &Cancel) -> Self {
        self.listener.cancel = cancel.clone();
        self
    }

    /// Calls `receive` with each `echo` and warning as it occurs, even if the build then fails.
    #[must_use]
    pub fn on_message(mut self, receive: impl Fn(&Message) + Send + Sync + 'static) -> Self {
        self.listener.receive = Some(Arc::new(receive));
        self
    }
}
