//! The files in which slicers look for names, filaments and plates.

use std::collections::BTreeMap;

use scadkit_format_support::Escaped;

use super::DECLARATION;
use super::plan::{MeshObject, Plan, Root};

/// Gaps in the numbers of plates are filled up to here.
const MAX_PLATES: u32 = 100;

/// PrusaSlicer makes an object of every component, so each mesh is described as one.
pub(super) fn prusa_objects(plan: &Plan) -> String {
    let object = |MeshObject { id, name, bodies }: &MeshObject| {
        let is_single = bodies.len() == 1;
        let own_filament = bodies[0].filament.filter(|_| is_single);
        let mut text = format!("<object id=\"{id}\">\n");
        text += &settings(" type=\"object\"", name, own_filament);
        let mut first = 0;
        for body in bodies {
            let last = first + body.mesh.triangles.len() - 1;
            let filament = body.filament.filter(|_| !is_single);
            let entries = settings(" type=\"volume\"", &body.name, filament);
            text +=
                &format!("<volume firstid=\"{first}\" lastid=\"{last}\">\n{entries}</volume>\n");
            first = last + 1;
        }
        text + "</object>\n"
    };
    config(plan.meshes.iter().map(object))
}

/// Bambu Studio and Orca make a part of every component, and know it by its object's id.
pub(super) fn bambu_objects<'a>(plan: &'a Plan) -> String {
    // Ranges are described in PrusaSlicer's file alone.
    let only_body = |mesh: &'a MeshObject| mesh.bodies.first().filter(|_| mesh.bodies.len() == 1);
    let part = |mesh: &'a MeshObject| {
        let (id, body) = (mesh.id, only_body(mesh)?);
        let entries = settings("", &body.name, body.filament);
        Some(format!("<part id=\"{id}\" subtype=\"normal_part\">\n{entries}</part>\n"))
    };
    let object = |root @ Root { id, name, .. }: &Root| {
        // A part without a filament would inherit the object's.
        let filaments = plan.meshes_of(root).map(|mesh| only_body(mesh)?.filament);
        let own = settings("", name, filaments.reduce(|first, next| next.and(first)).flatten());
        let parts: String = plan.meshes_of(root).filter_map(part).collect();
        format!("<object id=\"{id}\">\n{own}{parts}</object>\n")
    };
    config(plan.roots.iter().map(object).chain(plates(plan)))
}

fn plates(plan: &Plan) -> impl Iterator<Item = String> {
    let mut plates = BTreeMap::<u32, String>::new();
    for root in &plan.roots {
        for (copy, placement) in root.placements.iter().enumerate() {
            let Some(plate) = placement.plate else { continue };
            let ids = entry("", "object_id", root.id) + &entry("", "instance_id", copy);
            *plates.entry(plate).or_default() +=
                &format!("<model_instance>\n{ids}</model_instance>\n");
        }
    }
    // A plate's place in the scene follows from how many come before it, so empty ones stay.
    let last = plates.keys().last().map_or(0, |&last| last.min(MAX_PLATES));
    (1..last).for_each(|number| _ = plates.entry(number).or_default());
    plates.into_iter().map(|(number, copies)| {
        format!("<plate>\n{}{copies}</plate>\n", entry("", "plater_id", number))
    })
}

fn config(elements: impl Iterator<Item = String>) -> String {
    format!("{DECLARATION}<config>\n{}</config>\n", elements.collect::<String>())
}

fn settings(owner: &str, name: &str, filament: Option<u32>) -> String {
    let extruder = filament.map(|number| entry(owner, "extruder", number));
    entry(owner, "name", Escaped(name)) + &extruder.unwrap_or_default()
}

/// `owner` is the attribute that PrusaSlicer wants first, or empty.
fn entry(owner: &str, key: &str, value: impl std::fmt::Display) -> String {
    format!("<metadata{owner} key=\"{key}\" value=\"{value}\"/>\n")
}
