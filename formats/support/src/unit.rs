//! Units of length, and the option that gives one to a format that has none.

use scadkit_plugin_api::{OptionSpec, Options, Scene, Shape};

/// The length of a unit, by its symbol or one of its names in 3MF or AMF.
pub fn millimetres_in(unit: &str) -> Option<f64> {
    Some(match unit.trim().to_ascii_lowercase().as_str() {
        "um" | "micron" | "micrometer" => 0.001,
        "mm" | "millimeter" | "millimetre" => 1.0,
        "cm" | "centimeter" | "centimetre" => 10.0,
        "m" | "meter" | "metre" => 1000.0,
        "in" | "inch" => 25.4,
        "ft" | "foot" | "feet" => 304.8,
        _ => return None,
    })
}

/// The declaration of the option `unit`.
pub fn unit_option() -> OptionSpec {
    let units = ["mm", "cm", "m", "um", "inch", "foot"];
    OptionSpec::choice("unit", &units, "What the file's numbers measure")
}

/// Scales the meshes of a scene to millimetres from the option `unit`.
pub fn apply_unit(mut scene: Scene, options: &Options) -> Scene {
    if let Some(factor) = options.text("unit").and_then(millimetres_in).filter(|&it| it != 1.0) {
        for part in &mut scene.parts {
            if let Shape::Mesh(mesh) = &mut part.shape {
                mesh.vertices.as_flattened_mut().iter_mut().for_each(|value| *value *= factor);
            }
        }
    }
    scene
}
