//! The printer that the page checks a part for, and the findings in the form that it lists.

use scadkit_check::{Finding, Printer};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::messages::place;

/// The marks show every finding, but a longer list would be of no use.
const MAX_LISTED: usize = 50;

/// What a request for a check has besides the values. What it leaves out has its default.
#[derive(Deserialize)]
pub(crate) struct Check {
    nozzle: Option<f64>,
    overhang: Option<f64>,
    bed: Option<[f64; 3]>,
}

impl Check {
    pub fn printer(&self) -> Printer {
        let mut printer = Printer::default();
        printer.nozzle = self.nozzle.unwrap_or(printer.nozzle);
        printer.overhang = self.overhang.unwrap_or(printer.overhang);
        printer.bed = self.bed;
        printer
    }
}

/// The number of findings, and the worst of each group.
pub(crate) fn to_json(findings: &[Finding]) -> Value {
    let entry = |group: &Vec<&Finding>| {
        let worst = group[0];
        json!({
            "kind": worst.kind.name(),
            "color": worst.kind.color().to_string(),
            "text": worst.to_string(),
            "advice": worst.kind.advice(),
            "place": worst.origins.first().map(|origin| place(&origin.statement)),
            "position": worst.position_text(),
            "count": group.len(),
        })
    };
    let groups: Value = Finding::groups(findings).iter().take(MAX_LISTED).map(entry).collect();
    json!({ "count": findings.len(), "groups": groups })
}
