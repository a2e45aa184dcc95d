//! 3MF: the core specification with colours, the production extension, and what slicers add.

mod parameters;
mod read;
mod write;

use std::io::Write;

use scadkit_format_support::{Result, ZipReader, unprintable_option};
use scadkit_plugin_api::{
    Ability, Confidence, Exporter, Format, Host, Importer, Input, OptionKind, OptionSpec, Options,
    Plugin, Scene,
};

const MODEL_FILE: &str = "3D/3dmodel.model";
const RELATIONSHIPS_FILE: &str = "_rels/.rels";
const PRUSA_OBJECTS_FILE: &str = "Metadata/Slic3r_PE_model.config";
const BAMBU_OBJECTS_FILE: &str = "Metadata/model_settings.config";

/// The values of `Metadata::slicer` and of the option `slicer`.
const PRUSA: &str = "prusa";
const BAMBU: &str = "bambu";

/// The metadata that marks a file in PrusaSlicer's layout.
const PRUSA_VERSION_KEY: &str = "slic3rpe:Version3mf";

/// The namespace of our own metadata.
const NAMESPACE: &str = "urn:scadkit:3mf:1";
/// Our own metadata. Files that exist depend on these names.
const SOURCE_KEY: &str = "scadkit:source";
const PARAMETERS_KEY: &str = "scadkit:parameters";
/// The id of the property group that stands for no colour: an object has colours on all faces or
/// on none.
const UNPAINTED_KEY: &str = "scadkit:unpainted";

/// The 3MF importer and exporter.
pub fn plugin() -> Plugin {
    Plugin::new().importer(ThreeMf).exporter(ThreeMf)
}

struct ThreeMf;

fn format(summary: &str) -> Format {
    let abilities = [Ability::Solids, Ability::Colors, Ability::Parts, Ability::Objects];
    Format::new("3mf", summary).media_type("model/3mf").abilities(&abilities)
}

impl Importer for ThreeMf {
    fn format(&self) -> Format {
        let plate =
            OptionSpec::new("plate", OptionKind::Number, "Read only this plate of a project");
        let format = format("3D Manufacturing Format, and the projects of slicers");
        format.option(plate).option(unprintable_option())
    }

    fn recognise(&self, bytes: &[u8]) -> Confidence {
        let has_model = |archive: ZipReader| archive.names().any(|name| name.ends_with(".model"));
        if ZipReader::is_archive(bytes) && ZipReader::open(bytes).is_ok_and(has_model) {
            Confidence::Yes
        } else {
            Confidence::No
        }
    }

    fn import(&self, input: &Input, host: &dyn Host) -> Result<Scene> {
        read::read(input, host)
    }
}

impl Exporter for ThreeMf {
    fn format(&self) -> Format {
        let format = format("3D Manufacturing Format: for slicers, with names and colours");
        let format =
            format.abilities(&[Ability::SinglePrecision, Ability::Thumbnail, Ability::Parameters]);
        write::declarations().into_iter().fold(format, Format::option)
    }

    fn export(
        &self,
        scene: &Scene,
        options: &Options,
        out: &mut dyn Write,
        host: &dyn Host,
    ) -> Result {
        write::write(scene, options, out, host)
    }
}
