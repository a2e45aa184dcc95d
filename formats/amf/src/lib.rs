//! AMF, the Additive Manufacturing File Format of ISO/ASTM 52915, plain or zipped.

mod document;
mod read;
mod write;

use std::io::Write;

use scadkit_format_support::{
    Result, Stream, Xml, ZipReader, ZipWriter, check_finite, leading_text, objects_of,
    unprintable_option,
};
use scadkit_plugin_api::{
    Ability, Confidence, Exporter, Format, FormatError, Host, Importer, Input, OptionSpec, Options,
    Plugin, Scene,
};

/// The AMF importer and exporter.
pub fn plugin() -> Plugin {
    Plugin::new().importer(Amf).exporter(Amf)
}

struct Amf;

fn format() -> Format {
    let format =
        Format::new("amf", "Additive Manufacturing File Format: names and colours, as XML");
    let abilities = [Ability::Solids, Ability::Colors, Ability::Parts, Ability::Objects];
    format.media_type("application/x-amf").abilities(&abilities)
}

/// The document should be named as the archive is, but archives get renamed.
fn document_in(archive: &ZipReader, ending: &str) -> Option<String> {
    let mut names = archive.names().filter(|name| !name.starts_with("__macosx"));
    names.find(|name| name.ends_with(ending)).map(str::to_owned)
}

impl Importer for Amf {
    fn format(&self) -> Format {
        format().option(unprintable_option())
    }

    fn recognise(&self, bytes: &[u8]) -> Confidence {
        let is_amf = if ZipReader::is_archive(bytes) {
            ZipReader::open(bytes).is_ok_and(|archive| document_in(&archive, ".amf").is_some())
        } else {
            let start = leading_text(bytes);
            start.trim_start().starts_with('<') && start.contains("<amf")
        };
        if is_amf { Confidence::Yes } else { Confidence::No }
    }

    fn import(&self, input: &Input, host: &dyn Host) -> Result<Scene> {
        let read = |xml: &mut Xml| read::read(xml, host);
        let document = if ZipReader::is_archive(input.bytes) {
            let mut archive = ZipReader::open(input.bytes)?;
            let name = [".amf", ".xml", ""].iter().find_map(|ending| document_in(&archive, ending));
            archive.xml(
                &name.ok_or_else(|| FormatError::new("the archive is empty"))?,
                host,
                read,
            )?
        } else {
            Xml::read(input.bytes, host, read)?
        };
        match input.in_model {
            Some(_) => document.like_openscad().into_scene(input, host),
            None => document.into_scene(input, host),
        }
    }
}

impl Exporter for Amf {
    fn format(&self) -> Format {
        format().option(OptionSpec::flag("zip", "Compress it, to about a tenth of the size"))
    }

    fn export(
        &self,
        scene: &Scene,
        options: &Options,
        out: &mut dyn Write,
        host: &dyn Host,
    ) -> Result {
        check_finite(scene)?;
        let objects = objects_of(scene);
        let rows = objects.iter().map(write::rows).sum();
        let write = |stream: &mut Stream| write::write(stream, &scene.metadata.title, &objects);
        if !options.flag("zip") {
            return Stream::plain(out, rows, host, write);
        }
        let mut archive = ZipWriter::new(out, 1, host);
        archive.add_stream("model.amf", rows, write)?;
        archive.finish()
    }
}
