//! Binary glTF 2.0, for web viewers and game engines: metres, Y up, linear colours.

mod document;

use std::io::Write;

use scadkit_format_support::{Result, check_single_precision};
use scadkit_plugin_api::{Ability, Exporter, Format, FormatError, Host, Options, Plugin, Scene};

use crate::document::Document;

/// The GLB exporter.
pub fn plugin() -> Plugin {
    Plugin::new().exporter(Glb)
}

struct Glb;

impl Exporter for Glb {
    fn format(&self) -> Format {
        let format = Format::new("glb", "Binary glTF, with colours, for web viewers");
        let abilities =
            [Ability::Solids, Ability::Colors, Ability::Parts, Ability::SinglePrecision];
        format.media_type("model/gltf-binary").abilities(&abilities)
    }

    fn export(&self, scene: &Scene, _: &Options, out: &mut dyn Write, host: &dyn Host) -> Result {
        check_single_precision(scene)?;
        let mut document = Document::new(scene);
        for (done, (part, mesh)) in scene.meshes().enumerate() {
            host.checkpoint(done as f64 / scene.parts.len() as f64)?;
            document.add_part(&part.name, mesh);
        }
        let (json, binary) = document.finish(&scene.metadata.title);
        let mut json = json.to_string().into_bytes();
        json.resize(json.len().next_multiple_of(4), b' ');
        let chunks = [(b"JSON", json), (b"BIN\0", binary)];
        let length =
            u32::try_from(12 + chunks.iter().map(|(_, data)| 8 + data.len()).sum::<usize>())
                .map_err(|_| FormatError::new("a GLB file cannot be larger than 4 GB"))?;
        out.write_all([*b"glTF", 2u32.to_le_bytes(), length.to_le_bytes()].as_flattened())?;
        for (kind, data) in &chunks {
            out.write_all([(data.len() as u32).to_le_bytes(), **kind].as_flattened())?;
            out.write_all(data)?;
        }
        Ok(())
    }
}
