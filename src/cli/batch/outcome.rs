//! What came of one job, and the forms in which it is told.

use std::time::Duration;

use scadkit_model::{Diagnostic, Failure, Literal, Location, Message};
use serde_json::{Value, json};

use super::{Destination, Order};
use crate::cli::measures::{Measures, elapsed};
use crate::cli::{json, render};
use crate::disk::Dependencies;

/// Statements that `--timings` lists.
const SLOWEST: usize = 8;

#[derive(Default)]
pub(in crate::cli) struct Outcome {
    pub written: Vec<Written>,
    pub failure: Option<Failure>,
    /// Empty if they were shown as they came and nothing else needed them.
    pub messages: Vec<Message>,
    pub parameters: Vec<(String, Literal)>,
    pub measures: Option<Measures>,
    pub dependencies: Dependencies,
    pub timings: Timings,
    pub time: Duration,
}

pub(in crate::cli) struct Written {
    pub destination: Destination,
    pub measures: Option<Measures>,
}

#[derive(Default)]
pub(in crate::cli) struct Timings {
    /// Parsing a model, or importing a file.
    pub reading: Duration,
    pub evaluating: Duration,
    pub geometry: Duration,
    pub writing: Duration,
    pub slowest: Vec<(Location, Duration)>,
}

impl Outcome {
    pub fn errors(&self) -> &[Diagnostic] {
        self.failure.as_ref().map_or(&[], Failure::errors)
    }

    /// The line for one of its files: the name, the size, the triangles and the time.
    pub fn line(&self, written: &Written) -> String {
        let measures = written.measures.map(|measures| format!("  {measures}")).unwrap_or_default();
        format!("{}{measures}  {}", written.destination.name().display(), elapsed(self.time))
    }

    /// The job's line of `--json`. A job that has not run names the outputs that it would write.
    pub fn to_json(&self, order: &Order) -> Value {
        let planned = order.outputs.iter().map(|output| &output.destination);
        let written = self.written.iter().map(|written| &written.destination);
        let outputs: Vec<_> =
            if self.written.is_empty() { planned.collect() } else { written.collect() };
        let outputs: Vec<_> = outputs.iter().map(|it| it.name().to_string_lossy()).collect();

        let (mut echo, mut diagnostics) = (Vec::new(), Vec::new());
        for message in &self.messages {
            match message {
                Message::Echo(text) => echo.push(text),
                Message::Diagnostic(warning) => diagnostics.push(json::diagnostic(warning, false)),
                _ => {}
            }
        }
        diagnostics.extend(self.errors().iter().map(|error| json::diagnostic(error, true)));

        let measures = self.measures.as_ref();
        json!({
            "ok": self.failure.is_none(),
            "input": order.input.path.to_string_lossy(),
            "output": outputs.first(),
            "outputs": outputs,
            "preset": order.variant().preset(),
            "parameters": json::values(&self.parameters),
            "size": measures.map(Measures::size),
            "volume": measures.and_then(|measures| measures.volume),
            "area": measures.map(|measures| measures.area),
            "triangles": measures.map(|measures| measures.triangles),
            "time": self.time.as_secs_f64(),
            "echo": echo,
            "diagnostics": diagnostics,
        })
    }
}

impl Timings {
    /// The text of `--timings`.
    pub fn table(&self) -> String {
        let stages = [
            ("parsing", self.reading),
            ("evaluating", self.evaluating),
            ("geometry", self.geometry),
            ("writing", self.writing),
        ];
        let row = |time: Duration, what: &str| format!("{:>9}  {what}", elapsed(time));
        let mut lines: Vec<String> = stages.iter().map(|&(stage, time)| row(time, stage)).collect();
        if !self.slowest.is_empty() {
            lines.push("slowest statements:".to_owned());
        }
        for (location, time) in self.slowest.iter().take(SLOWEST) {
            let text = location.source.text().get(location.span.range()).unwrap_or_default();
            let start: String = text.lines().next().unwrap_or_default().chars().take(50).collect();
            lines.push(row(*time, &format!("{}  {start}", render::place(location))));
        }
        lines.join("\n")
    }
}
