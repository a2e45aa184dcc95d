//! The flags of `scadkit check`.

use std::path::PathBuf;
use std::time::Duration;

use scadkit_engine::{JobOptions, OutputKind, Printer, Reshape, Split};
use scadkit_model::format::Registry;
use scadkit_model::{Diagnostic, Literal};

use crate::Toolkit;
use crate::batch::Layout;
use crate::cli::convert::{Parts, ValueArgs};
use crate::cli::options::{
    ToolkitArgs, fatal_severity, finite, format_option, is_stdout, not_negative, output, positive,
    seconds,
};

const EXAMPLES: &str = "Examples:
  scadkit check part.scad
  scadkit check part.scad --nozzle 0.6 --bed 180x180x180 -o findings.png
  scadkit check part.scad --sweep wall=0.2:0.2:1";

/// Find thin walls, overhangs and other places where a part will not print
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// Models, or files in any format that can be read; `-` is standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    printer: PrinterArgs,
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    pub values: ValueArgs,
    #[command(flatten)]
    shape: ShapeArgs,
    /// Give up on a job after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Running")]
    pub timeout: Option<Duration>,
    /// Continue without a missing include, import or module, as OpenSCAD does
    #[arg(long, help_heading = "Running")]
    allow_missing: bool,
    #[command(flatten)]
    pub toolkit: ToolkitArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Printer")]
struct PrinterArgs {
    /// The diameter of the nozzle
    #[arg(long, value_name = "MM", value_parser = positive, default_value_t = Printer::default().nozzle)]
    nozzle: f64,
    /// The height of a layer [default: half the nozzle]
    #[arg(long, value_name = "MM", value_parser = positive)]
    layer_height: Option<f64>,
    /// The steepest overhang that needs no support, from the vertical; 90 allows all
    #[arg(long, value_name = "DEGREES", value_parser = angle, default_value_t = Printer::default().overhang)]
    overhang: f64,
    /// The longest bridge
    #[arg(long, value_name = "MM", value_parser = not_negative, default_value_t = Printer::default().bridge)]
    bridge: f64,
    /// The size that can be printed, such as 250x210x220 [default: any]
    #[arg(long, value_name = "WxDxH", value_parser = bed)]
    bed: Option<[f64; 3]>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(in crate::cli) struct OutputArgs {
    /// Write a PNG picture with the findings marked
    #[arg(short = 'o', long, alias = "output", value_name = "FILE", group = "pictures")]
    picture: Option<PathBuf>,
    /// Write such a picture of each part to this folder
    #[arg(long, value_name = "DIR", group = "pictures")]
    out_dir: Option<PathBuf>,
    /// Set an option of the picture, such as view=bottom
    #[arg(short = 'O', value_name = "KEY=VALUE", value_parser = format_option, requires = "pictures")]
    picture_options: Vec<(String, Literal)>,
    /// Print a line of JSON for each job
    #[arg(long)]
    pub json: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Input and shape")]
struct ShapeArgs {
    /// The format of the inputs, or scad [default: detected from their content]
    #[arg(long, value_name = "FORMAT")]
    from: Option<String>,
    /// Set an option of the input format
    #[arg(short = 'I', value_name = "KEY=VALUE", value_parser = format_option)]
    import_options: Vec<(String, Literal)>,
    /// Give a drawing this height
    #[arg(long, value_name = "MM", value_parser = positive)]
    extrude: Option<f64>,
    /// Divide the result into parts, and put each on the bed
    #[arg(long, value_name = "BY")]
    parts: Option<Parts>,
    /// Check the top level of a model even if it has MakerWorld's mw_plate_1()
    #[arg(long)]
    no_plates: bool,
}

impl Args {
    pub fn job_options(&self, toolkit: &Toolkit) -> JobOptions {
        let shape = &self.shape;
        JobOptions {
            input_format: shape.from.clone(),
            import_options: shape.import_options.clone(),
            reshape: shape.extrude.map(Reshape::Extrude),
            split: shape.parts.map_or(Split::Whole, Split::from),
            plates: !shape.no_plates,
            printer: self.printer.printer(),
            fail_at: fatal_severity(false, self.allow_missing),
            ..toolkit.options.clone()
        }
    }
}

impl PrinterArgs {
    fn printer(&self) -> Printer {
        let mut printer = Printer::default();
        (printer.nozzle, printer.layer_height) = (self.nozzle, self.layer_height);
        (printer.overhang, printer.bridge, printer.bed) = (self.overhang, self.bridge, self.bed);
        printer
    }
}

impl OutputArgs {
    /// Where the pictures of this many `jobs` go.
    pub fn layout(&self, jobs: usize, formats: &Registry) -> Result<Layout, Diagnostic> {
        let png = OutputKind::named("png", &self.picture_options, formats)?;
        let Some(file) = &self.picture else {
            let kinds = self.out_dir.iter().map(|_| png.clone()).collect();
            return Ok(Layout::Derived { kinds, folder: self.out_dir.clone(), template: None });
        };
        if is_stdout(file) || !file.extension().is_some_and(|it| it.eq_ignore_ascii_case("png")) {
            Err(Diagnostic::error(format!("`{}` is not the name of a PNG file", file.display()))
                .hint("`check` writes only a picture; `convert` writes the part"))
        } else if jobs > 1 {
            Err(Diagnostic::error("`-o` names one picture, and there are several parts")
                .hint("name a folder with `--out-dir`"))
        } else {
            Ok(Layout::Single(output(file, &png)))
        }
    }
}

fn angle(text: &str) -> Result<f64, String> {
    let degrees = finite(text).ok().filter(|degrees| (0.0..=90.0).contains(degrees));
    degrees.ok_or("expected an angle from 0 to 90".into())
}

/// Without a height, any height fits.
fn bed(text: &str) -> Result<[f64; 3], String> {
    let sides = text.split(['x', 'X', '×']).map(|side| positive(side.trim()).ok());
    match sides.collect::<Option<Vec<f64>>>().as_deref() {
        Some(&[width, depth, height]) => Ok([width, depth, height]),
        Some(&[width, depth]) => Ok([width, depth, f64::INFINITY]),
        _ => Err("expected a width, depth and height in millimetres, such as 250x210x220".into()),
    }
}
