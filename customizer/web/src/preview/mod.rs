//! A build's result as the page takes it: buffers that go to WebGL as they are.
//!
//! The answer is the length of a JSON header as 4 bytes, the header padded to a multiple of 4, and
//! then the positions (3 × `f32`), colours (4 × `u8`) and indices (`u32`), all little-endian. The
//! header counts them, so more may follow.

mod buffers;
mod compact;
mod creases;

use scadkit_model::Failure;
use scadkit_model::scene::{Bounds, Role, Scene, ShapeKind};
use serde_json::{Value, json};

use crate::messages::{self, Entry};
use buffers::Buffers;

/// The answer to a request for a build, or for a check.
pub(crate) fn encode(
    built: Result<Scene, Failure>,
    messages: Vec<Entry>,
    findings: Option<Value>,
) -> Vec<u8> {
    let (mut answer, buffers) = header_and_buffers(built, messages, findings);
    answer.extend(buffers.positions.as_flattened().iter().flat_map(|it| it.to_le_bytes()));
    answer.extend(buffers.colors.as_flattened());
    answer.extend(buffers.indices.iter().flat_map(|index| index.to_le_bytes()));
    answer
}

/// The same header, with the buffers in their [`compact`] form.
pub(crate) fn encode_compact(built: Result<Scene, Failure>, messages: Vec<Entry>) -> Vec<u8> {
    let (mut answer, buffers) = header_and_buffers(built, messages, None);
    compact::append(&buffers, &mut answer);
    answer
}

fn header_and_buffers(
    built: Result<Scene, Failure>,
    mut messages: Vec<Entry>,
    findings: Option<Value>,
) -> (Vec<u8>, Buffers) {
    let (buffers, shape) = match built {
        Ok(scene) => {
            let buffers = Buffers::of(&scene);
            let shape = describe(&scene, &buffers);
            (buffers, shape)
        }
        Err(failure) => {
            messages.extend(messages::errors(&failure));
            (Buffers::default(), Value::Null)
        }
    };
    let mut header = json!({ "messages": messages, "shape": shape });
    if let Some(findings) = findings {
        header["findings"] = findings;
    }
    let mut header = header.to_string().into_bytes();
    header.resize(header.len().next_multiple_of(4), b' ');

    ([&(header.len() as u32).to_le_bytes()[..], &header].concat(), buffers)
}

fn describe(scene: &Scene, buffers: &Buffers) -> Value {
    let (mut volume, mut area, mut triangles, mut boxes) = (0.0, 0.0, 0, Vec::new());
    for part in scene.parts.iter().filter(|part| part.role == Role::Body) {
        match part.shape.kind() {
            ShapeKind::Mesh(mesh) => {
                volume += mesh.volume();
                triangles += mesh.triangles.len();
                boxes.extend(mesh.bounds());
            }
            ShapeKind::Drawing(drawing) => {
                area += drawing.area();
                boxes.extend(drawing.bounds());
            }
            // It becomes a mesh before anything is shown.
            ShapeKind::HeightMap(_) => {}
        }
    }
    let size = boxes.into_iter().reduce(Bounds::union).map(|bounds| bounds.size());
    let Bounds { min, max } = scene.bounds().unwrap_or(Bounds { min: [0.0; 3], max: [0.0; 3] });
    json!({
        "flat": triangles == 0 && scene.drawings().next().is_some(),
        "size": size.unwrap_or_default(),
        "volume": volume,
        "area": area,
        "triangles": triangles,
        "min": min,
        "max": max,
        "rotation": scene.metadata.camera.rotation,
        "vertices": buffers.positions.len(),
        "indices": buffers.indices.len(),
        "draws": buffers.draws,
    })
}
