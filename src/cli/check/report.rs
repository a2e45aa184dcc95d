//! Findings as text and as JSON.

use scadkit_engine::{Finding, Job, Origin, Outcome, rounded};
use scadkit_model::Diagnostic;
use serde_json::{Value, json};

use crate::cli::render::{count, place};
use crate::cli::{Console, json};

/// The groups of one kind that are shown in full. `--json` lists every finding.
const MAX_GROUPS: usize = 10;

/// Each group of findings as a diagnostic, and a summary.
pub(super) fn print_in_full(job: &Job, outcome: &Outcome, console: &Console) {
    let Some(findings) = &outcome.findings else { return };
    let has_parts = findings.iter().any(|it| it.part != findings[0].part);
    for kind in findings.chunk_by(|a, b| a.kind == b.kind) {
        let groups = Finding::groups(kind);
        for group in groups.iter().take(MAX_GROUPS) {
            console.print_diagnostic(&diagnostic(group, has_parts));
        }
        let rest: usize = groups.iter().skip(MAX_GROUPS).map(Vec::len).sum();
        if rest > 0 {
            console.print(format_args!("and {rest} more of this kind, which `--json` lists\n"));
        }
    }
    console.print(summary(job, findings));
    for written in &outcome.written {
        console.status(format_args!("the picture is {}", written.output.name.display()));
    }
}

/// A summary, and a line for the worst finding of each kind.
pub(super) fn print_briefly(job: &Job, outcome: &Outcome, console: &Console) {
    let Some(findings) = &outcome.findings else {
        return console.print(format_args!("{}: failed", job.title()));
    };
    console.print(summary(job, findings));
    for kind in findings.chunk_by(|a, b| a.kind == b.kind) {
        let source = kind[0].origins.first().map(|it| format!("{}: ", place(&it.statement)));
        let more = (kind.len() > 1).then(|| format!(", and {} more", kind.len() - 1));
        let (source, more) = (source.unwrap_or_default(), more.unwrap_or_default());
        console.print(format_args!("  {source}{}{more}", headline(&kind[0])));
    }
}

fn summary(job: &Job, findings: &[Finding]) -> String {
    match findings.len() {
        0 => format!("{}: no findings", job.title()),
        number => format!("{}: {}", job.title(), count(number, "finding", "findings")),
    }
}

fn headline(finding: &Finding) -> String {
    format!("{finding}, at {}", finding.position_text())
}

fn diagnostic(group: &[&Finding], names_part: bool) -> Diagnostic {
    let worst = group[0];
    let mut notes = Vec::new();
    if names_part {
        notes.push(format!("in the part `{}`", worst.part));
    }
    if let Some(area) = worst.area.map(rounded).filter(|&area| area > 0.0) {
        let [x, y, z] = worst.bounds.size().map(rounded);
        notes.push(format!("it covers {area} mm², within {x} × {y} × {z} mm"));
    }
    if let Some(origin) = worst.origins.first().filter(|it| it.is_indirect()) {
        notes.push(format!("the shape itself is made at {}", place(&origin.shape)));
    }
    if let Some(origin) = worst.origins.get(1) {
        notes.push(format!("the other side is made at {}", place(&origin.statement)));
    }
    if group.len() > 1 {
        notes.push(format!("and {} more like it", group.len() - 1));
    }
    let location = worst.origins.first().map(|origin| origin.statement.clone());
    let diagnostic = Diagnostic::warning(headline(worst)).at(location).hint(worst.kind.advice());
    notes.into_iter().fold(diagnostic, Diagnostic::note)
}

/// The job's line of `convert --json`, with its findings in place of its measurements.
pub(super) fn to_json(job: &Job, outcome: &Outcome) -> Value {
    let mut line = json::outcome(job, outcome);
    if let Some(line) = line.as_object_mut() {
        line.retain(|key, _| !["size", "volume", "area", "triangles"].contains(&key.as_str()));
    }
    let findings = outcome.findings.as_ref().filter(|_| outcome.failure.is_none());
    line["ok"] = findings.is_some_and(Vec::is_empty).into();
    line["findings"] = json!(findings.map(|all| all.iter().map(finding_json).collect::<Value>()));
    line
}

fn finding_json(finding: &Finding) -> Value {
    let origin = |origin: &Origin| {
        let shape = json::placed(json!({}), Some(&origin.shape));
        json::placed(json!({ "shape": shape }), Some(&origin.statement))
    };
    let fields = json!({
        "kind": finding.kind.name(),
        "message": finding.to_string(),
        "part": finding.part,
        "position": finding.position.map(rounded),
        "min": finding.bounds.min.map(rounded),
        "max": finding.bounds.max.map(rounded),
        "size": rounded(finding.size),
        "area": finding.area.map(rounded),
        "angle": finding.angle.map(rounded),
        "origins": finding.origins.iter().map(origin).collect::<Value>(),
    });
    json::placed(fields, finding.origins.first().map(|origin| &origin.statement))
}
