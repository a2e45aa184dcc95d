//! The files in which slicers look for the name and filament of each body.
//!
//! Bodies of one colour share a filament; filaments are numbered from 1 in order of first use.

use std::collections::HashMap;

use scadkit_format_support::{Escaped, uniform_color};

use super::{Body, DECLARATION, Layout, Plan};

/// Each body with its id and filament. If no body has a colour, each has a filament of its own.
fn assignments<'a>(plan: &'a Plan) -> impl Iterator<Item = (usize, &'a Body<'a>, usize)> {
    let colorless = plan.bodies.iter().all(|body| uniform_color(body.mesh).is_none());
    let mut filaments = HashMap::new();
    plan.numbered().map(move |(id, body)| {
        let next = filaments.len() + 1;
        let by_color = *filaments.entry(uniform_color(body.mesh)).or_insert(next);
        (id, body, if colorless { id } else { by_color })
    })
}

/// PrusaSlicer makes an object of every component, so each is described as one.
pub(super) fn prusa_objects(plan: &Plan) -> String {
    let entry = |owner: &str, key: &str, value: &str| {
        format!("<metadata type=\"{owner}\" key=\"{key}\" value=\"{}\"/>\n", Escaped(value))
    };
    let object = |id: usize, name: &str, contents: String| {
        format!("<object id=\"{id}\">\n{}{contents}</object>\n", entry("object", "name", name))
    };
    let volume = |first: usize, body: &Body, contents: String| {
        let (last, name) =
            (first + body.mesh.triangles.len() - 1, entry("volume", "name", &body.name));
        format!("<volume firstid=\"{first}\" lastid=\"{last}\">\n{name}{contents}</volume>\n")
    };
    let (mut text, mut first) = (String::new(), 0);
    for (id, body, filament) in assignments(plan) {
        let extruder = |owner| entry(owner, "extruder", &filament.to_string());
        if plan.layout == Layout::Ranges {
            text += &volume(first, body, extruder("volume"));
            first += body.mesh.triangles.len();
        } else {
            text += &object(id, &body.name, extruder("object") + &volume(0, body, String::new()));
        }
    }
    if plan.layout == Layout::Ranges {
        text = object(plan.whole_id(), plan.title, text);
    }
    format!("{DECLARATION}<config>\n{text}</config>\n")
}

/// Bambu Studio and Orca make a part of every component, and know it by its object's id.
pub(super) fn bambu_objects(plan: &Plan) -> String {
    let entries = |name: &str, filament: usize| {
        format!(
            "<metadata key=\"name\" value=\"{}\"/>\n<metadata key=\"extruder\" value=\"{filament}\"/>\n",
            Escaped(name)
        )
    };
    let part = |(id, body, filament): (usize, &Body, usize)| {
        let entries = entries(&body.name, filament);
        format!("<part id=\"{id}\" subtype=\"normal_part\">\n{entries}</part>\n")
    };
    let (id, own) = (plan.whole_id(), entries(plan.title, 1));
    let parts: String = assignments(plan).map(part).collect();
    format!("{DECLARATION}<config>\n<object id=\"{id}\">\n{own}{parts}</object>\n</config>\n")
}
