//! `scadkit formats`: the formats, their origin and their options.

use scadkit_customizer::option_to_json;
use scadkit_model::Diagnostic;
use scadkit_model::format::{Ability, Format, OptionSpec, Origin, Registry};
use serde_json::{Value, json};

use super::options::ToolkitArgs;
use super::{CommandError, Console};

/// List the formats, or show one with its options
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  scadkit formats\n  scadkit formats svg")]
pub(super) struct Args {
    /// The format to show
    name: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    toolkit: ToolkitArgs,
}

/// The importer and the exporter that have one name and origin.
struct Entry<'a> {
    format: &'a Format,
    origin: &'a Origin,
    reads: Option<&'a Format>,
    writes: Option<&'a Format>,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<(), CommandError> {
    let toolkit = args.toolkit.toolkit(None, console)?;
    let mut entries = entries(toolkit.engine.formats());
    if let Some(name) = &args.name {
        let unknown = Diagnostic::error(format!("there is no format `{name}`"))
            .suggest(name, entries.iter().map(|entry| entry.format.name.as_str()));
        entries.retain(|it| it.format.name.eq_ignore_ascii_case(name) || it.format.claims(name));
        if entries.is_empty() {
            return Err(CommandError::Usage(unknown));
        }
    }
    if args.json {
        console.print(format_args!("{:#}", entries.iter().map(Entry::to_json).collect::<Value>()));
    } else if args.name.is_some() {
        console.print(entries.iter().map(Entry::details).collect::<Vec<_>>().join("\n\n"));
    } else {
        console.print(table(&entries));
    }
    Ok(())
}

fn entries(registry: &Registry) -> Vec<Entry<'_>> {
    let reading = registry.importers().map(|importer| {
        let (format, origin) = (&importer.format, &importer.origin);
        Entry { format, origin, reads: Some(format), writes: None }
    });
    let mut entries: Vec<Entry> = reading.collect();
    for exporter in registry.exporters() {
        let (format, origin) = (&exporter.format, &exporter.origin);
        match entries.iter_mut().find(|it| it.format.name == format.name && it.origin == origin) {
            Some(entry) => entry.writes = Some(format),
            None => entries.push(Entry { format, origin, reads: None, writes: Some(format) }),
        }
    }
    entries.sort_by_key(|entry| &entry.format.name);
    entries
}

fn table(entries: &[Entry]) -> String {
    let mark = |side: Option<&Format>| if side.is_some() { "yes" } else { "-" }.to_owned();
    let rows = entries.iter().map(|entry| {
        let (name, origin) = (entry.format.name.clone(), entry.origin.to_string());
        [name, mark(entry.reads), mark(entry.writes), origin, entry.summary()]
    });
    let heading = ["format", "reads", "writes", "origin", "about"].map(String::from);
    super::render::table(&std::iter::once(heading).chain(rows).collect::<Vec<_>>())
}

impl Entry<'_> {
    fn summary(&self) -> String {
        match self.writes {
            Some(writes) if writes.summary != self.format.summary => {
                format!("{}; {}", self.format.summary, writes.summary)
            }
            _ => self.format.summary.clone(),
        }
    }

    fn details(&self) -> String {
        let mut text = format!("{} ({})", self.format.name, self.origin);
        for (verb, flag, format) in [("Reads", "-I", self.reads), ("Writes", "-O", self.writes)] {
            let Some(format) = format else { continue };
            text += &format!("\n\n{verb} .{}: {}", format.extensions.join(", ."), format.summary);
            for OptionSpec { name, kind, default, help, .. } in &format.options {
                let default = default.as_ref().map(|value| format!(", by default {value}"));
                let default = default.unwrap_or_default();
                text += &format!("\n  {flag} {name}: {kind}{default}\n      {help}");
            }
        }
        text
    }

    fn to_json(&self) -> Value {
        json!({
            "name": self.format.name,
            "origin": self.origin.to_string(),
            "reads": self.reads.map(format_json),
            "writes": self.writes.map(format_json),
        })
    }
}

fn format_json(format: &Format) -> Value {
    json!({
        "summary": format.summary,
        "extensions": format.extensions,
        "media_type": format.media_type,
        "solids": format.has(Ability::Solids),
        "drawings": format.has(Ability::Drawings),
        "colors": format.has(Ability::Colors),
        "options": format.options.iter().map(option_to_json).collect::<Value>(),
    })
}
