//! `scadkit inspect`: what a model or file holds, and what is wrong with it.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use scadkit_customizer::Choices;
use scadkit_engine::{
    Dependencies, Inspection, Job, JobOptions, MemorySink, PartInspection, Returns, rounded,
};
use scadkit_model::Literal;
use scadkit_model::scene::{Color, Object};
use serde_json::{Value, json};

use super::options::{ToolkitArgs, format_option, seconds};
use super::render::table;
use super::{CommandError, Console};
use crate::app::inputs;

/// Colours that the text names; a painted scan has thousands.
const MAX_NAMED_COLORS: usize = 12;

/// Show the size, volume, parts, colours and defects of a model or file
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  scadkit inspect scan.stl\n  scadkit inspect part.scad --preset large --json"
)]
pub(super) struct Args {
    /// A model, or a file in any format that can be read; `-` is standard input
    file: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Set a variable of the model
    #[arg(short = 'D', value_name = "NAME=VALUE")]
    defines: Vec<String>,
    /// Use a preset of the model
    #[arg(short = 'P', long, value_name = "NAME")]
    preset: Option<String>,
    /// The format of the file, or scad [default: detected from its content]
    #[arg(long, value_name = "FORMAT")]
    from: Option<String>,
    /// Set an option of the file's format
    #[arg(short = 'I', value_name = "KEY=VALUE", value_parser = format_option)]
    import_options: Vec<(String, Literal)>,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    toolkit: ToolkitArgs,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<(), CommandError> {
    let toolkit = args.toolkit.toolkit(args.timeout, console)?;
    let options = Arc::new(JobOptions {
        input_format: args.from.clone(),
        import_options: args.import_options.clone(),
        ..toolkit.options.clone()
    });
    let presets = Vec::from_iter(args.preset.clone());
    let choices = Choices { defines: args.defines.clone(), presets, ..Choices::default() };
    let outcome = toolkit.in_time(&console.controls(), |controls| {
        let values = (&choices, &Dependencies::default());
        let input = inputs::open(&args.file, values, &options, &toolkit, controls);
        let job = Job { returns: Returns::Inspection, ..Job::single(&input, &options)? };
        toolkit.engine.run(&job, controls, &mut MemorySink::default()).into_result()
    })?;
    let inspection = outcome.inspection.expect("the job asked for it");
    if args.json {
        console.print(format_args!("{:#}", to_json(&inspection)));
    } else {
        console.print(text(&inspection));
    }
    Ok(())
}

fn to_json(Inspection { whole, parts, objects, metadata, .. }: &Inspection) -> Value {
    let mut report = part_json(whole);
    report["parts"] = parts.iter().map(part_json).collect();
    if !objects.is_empty() {
        report["objects"] = objects.iter().map(object_json).collect();
    }
    report["metadata"] = json!({
        "title": metadata.title,
        "source": metadata.source,
        "parameters": super::json::values(&metadata.parameters),
    });
    report
}

fn object_json(object: &Object) -> Value {
    let bodies = object.bodies.iter().map(|it| json!({ "name": it.name, "filament": it.filament }));
    let copies = object.placements.iter().map(|copy| json!({ "plate": copy.plate }));
    json!({
        "name": object.name,
        "bodies": bodies.collect::<Value>(),
        "copies": copies.collect::<Value>(),
    })
}

fn part_json(part: &PartInspection) -> Value {
    let measurements = &part.measurements;
    let defects = part.defects.iter();
    let defects = defects
        .map(|it| json!({ "message": it.to_string(), "count": it.count, "place": it.place }));
    json!({
        "name": part.name,
        "size": measurements.size(),
        "min": measurements.bounds.map(|bounds| measurements.axes(bounds.min)),
        "max": measurements.bounds.map(|bounds| measurements.axes(bounds.max)),
        "volume": measurements.volume,
        "area": measurements.area,
        "triangles": measurements.triangles,
        "outlines": measurements.outlines,
        "bodies": part.bodies,
        "closed": part.closed,
        "colors": part.colors.iter().map(Color::to_string).collect::<Value>(),
        "layers": part.layers,
        "defects": defects.collect::<Value>(),
    })
}

fn text(Inspection { whole, parts, objects, metadata, .. }: &Inspection) -> String {
    let mut rows: Vec<[String; 2]> = Vec::new();
    let mut row = |label: &str, lines: Vec<String>| {
        let labels = std::iter::once(label).chain(std::iter::repeat(""));
        rows.extend(labels.zip(lines).map(|(label, line)| [label.to_owned(), line]));
    };
    let measurements = &whole.measurements;
    let point = |point| {
        let axes = measurements.axes(point).into_iter().map(|axis| rounded(axis).to_string());
        format!("({})", axes.collect::<Vec<_>>().join(", "))
    };
    row("title", vec![metadata.title.clone()]);
    row("source", vec![metadata.source.clone()]);
    row("size", vec![measurements.size_text()]);
    let extent = measurements.bounds.map(|it| format!("{} to {}", point(it.min), point(it.max)));
    row("from", Vec::from_iter(extent));
    row("volume", Vec::from_iter(measurements.volume.map(|it| format!("{} mm³", rounded(it)))));
    row("area", vec![format!("{} mm²", rounded(measurements.area))]);
    match measurements.volume {
        Some(_) => row("triangles", vec![measurements.triangles.to_string()]),
        None => row("outlines", vec![measurements.outlines.to_string()]),
    }
    row("bodies", vec![whole.bodies.to_string()]);
    row("closed", vec![if whole.closed { "yes" } else { "no" }.to_owned()]);
    row("defects", whole.defects.iter().map(ToString::to_string).collect());
    row("colours", Vec::from_iter(color_list(&whole.colors)));
    row("layers", whole.layers.clone());
    if parts.len() > 1 {
        row(
            "parts",
            parts.iter().map(|part| format!("{}  {}", part.name, part.measurements)).collect(),
        );
    }
    if !metadata.slicer.is_empty() || objects.iter().any(|it| it.placements.len() > 1) {
        row("objects", objects.iter().flat_map(object_lines).collect());
    }
    let parameters = metadata.parameters.iter().map(|(name, value)| format!("{name} = {value}"));
    row("parameters", parameters.collect());
    table(&rows)
}

/// A line for the object, and one for each body unless its only one has nothing to add.
fn object_lines(object: &Object) -> Vec<String> {
    let plates: BTreeSet<u32> = object.placements.iter().filter_map(|copy| copy.plate).collect();
    let copies = (object.placements.len() > 1).then(|| format!("  × {}", object.placements.len()));
    let plates = plates.iter().map(|plate| format!("  plate {plate}"));
    let mut lines =
        vec![object.name.clone() + &copies.into_iter().chain(plates).collect::<String>()];
    for body in &object.bodies {
        let filament = body.filament.map(|it| format!("  filament {it}")).unwrap_or_default();
        match object.bodies.len() {
            1 => lines[0] += &filament,
            _ => lines.push(format!("  {}{filament}", body.name)),
        }
    }
    lines
}

fn color_list(colors: &[Color]) -> Option<String> {
    let mut names: Vec<String> =
        colors.iter().take(MAX_NAMED_COLORS).map(Color::to_string).collect();
    if colors.len() > MAX_NAMED_COLORS {
        names.push(format!("and {} more", colors.len() - MAX_NAMED_COLORS));
    }
    (!names.is_empty()).then(|| names.join(", "))
}
