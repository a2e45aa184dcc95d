//! The flags of `scadkit convert`.

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use scadkit_customizer::{Choices, Naming, Shard};
use scadkit_engine::{
    Arrangement, Dependencies, Input, JobOptions, OutputKind, Reshape, Roundness, Split,
};
use scadkit_model::format::Registry;
use scadkit_model::{Diagnostic, Literal};

use crate::Toolkit;
use crate::app::depfile::Syntax;
use crate::app::inputs;
use crate::batch::Layout;
use crate::cli::Console;
use crate::cli::options::{
    ToolkitArgs, depfile_syntax, fatal_severity, finite, format_of, format_option, not_negative,
    output, positive, seconds,
};

const EXAMPLES: &str = "Examples:
  scadkit convert part.scad --to 3mf
  scadkit convert part.scad --to 3mf,png --sweep width=20:10:60 --out-dir parts
  scadkit convert part.scad --sweep width=20:10:60 --arrange 256x256 -o plates.3mf
  scadkit convert logo.svg --to stl --extrude 3
  scadkit convert panel.scad --to dxf --curves --kerf 0.2";

/// Convert models and files to other formats
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// Models, or files in any format that can be read; `-` is standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    pub values: ValueArgs,
    #[command(flatten)]
    pub shape: ShapeArgs,
    #[command(flatten)]
    pub run: RunArgs,
    #[command(flatten)]
    pub toolkit: ToolkitArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(in crate::cli) struct OutputArgs {
    /// The formats to write [default: that of -o, or 3mf]
    #[arg(long, value_name = "FORMAT", value_delimiter = ',')]
    pub to: Vec<String>,
    /// The file to write; `-` is standard output [default: beside the input]
    #[arg(short = 'o', long = "output", value_name = "FILE", conflicts_with = "out_dir")]
    pub file: Option<PathBuf>,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    pub out_dir: Option<PathBuf>,
    /// How to name the outputs, such as "{model}-{width}"
    #[arg(long, value_name = "TEMPLATE")]
    pub name: Option<String>,
    /// Set an option of the output format
    #[arg(short = 'O', value_name = "KEY=VALUE", value_parser = format_option)]
    pub export_options: Vec<(String, Literal)>,
    /// Also write a picture of each part, and a page that shows them all
    #[arg(long, conflicts_with = "file")]
    pub gallery: bool,
    /// Write the files that were read, as rules for Make or Ninja
    #[arg(long, value_name = "FILE")]
    pub depfile: Option<PathBuf>,
    /// Write the depfile for make or ninja [default: ninja if a *.ninja file is here]
    #[arg(long, value_name = "TOOL", value_parser = depfile_syntax, requires = "depfile")]
    pub depfile_syntax: Option<Syntax>,
    /// Print a line of JSON for each job
    #[arg(long)]
    pub json: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Values")]
pub(in crate::cli) struct ValueArgs {
    /// Set a variable of the model
    #[arg(short = 'D', value_name = "NAME=VALUE")]
    pub defines: Vec<String>,
    /// Make the part of a preset; may be repeated
    #[arg(short = 'P', long, value_name = "NAME")]
    pub preset: Vec<String>,
    /// Make the part of every preset
    #[arg(long, conflicts_with = "preset")]
    pub all_presets: bool,
    /// The presets file [default: MODEL.presets.toml]
    #[arg(short = 'p', long, value_name = "FILE")]
    pub presets: Option<PathBuf>,
    /// Make a part for each value, as in width=10:5:30 or lid=snap,screw
    #[arg(long, value_name = "NAME=VALUES")]
    pub sweep: Vec<String>,
    /// Make a part for each row of a table
    #[arg(long, value_name = "CSV")]
    pub table: Option<PathBuf>,
    /// Make N frames, with $t going from 0 towards 1
    #[arg(long, value_name = "N")]
    pub animate: Option<NonZero<u32>>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Input and shape")]
pub(in crate::cli) struct ShapeArgs {
    /// The format of the inputs, or scad [default: detected from their content]
    #[arg(long, value_name = "FORMAT")]
    pub from: Option<String>,
    /// Set an option of the input format
    #[arg(short = 'I', value_name = "KEY=VALUE", value_parser = format_option)]
    pub import_options: Vec<(String, Literal)>,
    /// Give a drawing this height
    #[arg(long, value_name = "MM", value_parser = positive, group = "reshape")]
    extrude: Option<f64>,
    /// Project a solid onto the XY plane
    #[arg(long, group = "reshape")]
    project: bool,
    /// Cut a solid at this height
    #[arg(long, value_name = "Z", value_parser = finite, allow_negative_numbers = true, group = "reshape")]
    slice: Option<f64>,
    /// Divide the result into parts
    #[arg(long, value_name = "BY")]
    parts: Option<Parts>,
    /// Pack the parts of all inputs and values on plates or sheets of this size, such as 256x256
    #[arg(long, value_name = "WxD", conflicts_with_all = ["gallery", "shard", "animate"])]
    pub arrange: Option<Arrangement>,
    /// The space between arranged parts [default: 3]
    #[arg(long, value_name = "MM", value_parser = not_negative, requires = "arrange")]
    gap: Option<f64>,
    /// Build the top level of a model even if it has MakerWorld's mw_plate_1()
    #[arg(long)]
    no_plates: bool,
    /// Write circles and arcs as such in DXF, SVG and PDF
    #[arg(long)]
    curves: bool,
    /// The smallest $fn that counts as round, for --curves and STEP
    #[arg(long, value_name = "N", default_value_t = Roundness::default().min_segments)]
    round_from: u32,
    /// Move outlines out and holes in by half the width of the cut
    #[arg(long, value_name = "MM", value_parser = not_negative, conflicts_with = "extrude")]
    kerf: Option<f64>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(in crate::cli) enum Parts {
    /// A body for each colour, in one object
    #[value(alias = "colour")]
    Color,
    /// An object for each module that the top level calls
    Module,
    /// An object for each connected piece
    Separate,
    /// An object for each top-level statement
    TopLevel,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Running")]
pub(in crate::cli) struct RunArgs {
    /// Threads to use [default: all cores]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZero<u16>>,
    /// Run only the I-th of N shards of the jobs, counted from 1
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// List the jobs without running them
    #[arg(long, conflicts_with = "watch")]
    pub dry_run: bool,
    /// Convert again whenever a file that was read changes
    #[arg(long)]
    pub watch: bool,
    /// Fail on any warning
    #[arg(long, conflicts_with = "allow_missing")]
    strict: bool,
    /// Continue without a missing include, import or module, as OpenSCAD does
    #[arg(long)]
    allow_missing: bool,
    /// Give up on a job after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Show where the time goes
    #[arg(long)]
    timings: bool,
}

impl Args {
    pub fn job_options(&self, toolkit: &Toolkit) -> JobOptions {
        let Self { shape, run, .. } = self;
        let extrude = shape.extrude.map(Reshape::Extrude);
        let slice = shape.slice.map(Reshape::Slice);
        JobOptions {
            input_format: shape.from.clone(),
            import_options: shape.import_options.clone(),
            reshape: extrude.or(slice).or(shape.project.then_some(Reshape::Project)),
            split: shape.parts.map_or(Split::Whole, Split::from),
            arrange: shape.arrange.map(|it| it.with_gap(shape.gap.unwrap_or(it.gap))),
            plates: !shape.no_plates,
            curves: shape.curves,
            roundness: Roundness { min_segments: shape.round_from },
            kerf: shape.kerf,
            fail_at: fatal_severity(run.strict, run.allow_missing),
            profile: run.timings,
            ..toolkit.options.clone()
        }
    }
}

impl From<Parts> for Split {
    fn from(parts: Parts) -> Self {
        match parts {
            Parts::Color => Self::ByColor,
            Parts::Module => Self::ByModule,
            Parts::Separate => Self::Separate,
            Parts::TopLevel => Self::TopLevel,
        }
    }
}

impl OutputArgs {
    /// With `is_arranged`, the template names parts instead of files.
    pub fn layout(&self, is_arranged: bool, formats: &Registry) -> Result<Layout, Diagnostic> {
        if self.file.is_some() && self.name.is_some() && !is_arranged {
            return Err(Diagnostic::error("`-o` and `--name` both name the output")
                .hint("to choose only the folder, use `--out-dir`"));
        }
        let mut names = self.to.clone();
        if names.is_empty() {
            names.push(self.file.as_ref().map_or(Ok("3mf".into()), |it| format_of(it, "--to"))?);
        }
        if self.gallery && !names.iter().any(|name| name.eq_ignore_ascii_case("png")) {
            names.push("png".to_owned());
        }
        let kinds = OutputKind::all(&names, &self.export_options, formats)?;
        let template = self.name.as_deref().map(|it| Naming::new(Some(it))).transpose()?;
        let template = template.filter(|_| !is_arranged);
        Ok(match &self.file {
            Some(file) => Layout::Single(output(file, &kinds[0])),
            None => Layout::Derived { kinds, folder: self.out_dir.clone(), template },
        })
    }
}

impl ValueArgs {
    /// Opens each of `paths` with these values, and adds the files that it reads to `read`.
    pub fn open(
        &self,
        paths: &[PathBuf],
        name_template: Option<String>,
        options: &JobOptions,
        toolkit: &Toolkit,
        console: &Console,
        read: &mut Dependencies,
    ) -> Result<Vec<Arc<Input>>, Diagnostic> {
        let mut shared = Dependencies::default();
        let mut source = |path: &Path| inputs::read_named(path, &mut shared);
        let presets_file = self.presets.as_deref().map(&mut source).transpose();
        let table = self.table.as_deref().map(&mut source).transpose();
        read.merge(&shared);
        let choices = Choices {
            defines: self.defines.clone(),
            presets: self.preset.clone(),
            all_presets: self.all_presets,
            presets_file: presets_file?,
            sweeps: self.sweep.clone(),
            table: table?,
            name_template,
            ..Choices::default()
        };
        let (values, controls) = ((&choices, &shared), console.controls());
        let opened = paths.iter().map(|it| inputs::open(it, values, options, toolkit, &controls));
        Ok(opened.inspect(|input| read.merge(&input.dependencies)).collect())
    }

    /// Whether any flag was given that only a model can take.
    pub fn any(&self) -> bool {
        let lists = [&self.defines, &self.preset, &self.sweep];
        lists.iter().any(|list| !list.is_empty())
            || self.all_presets
            || self.table.is_some()
            || self.animate.is_some()
    }
}
