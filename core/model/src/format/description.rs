//! The description of an importer or exporter.

use super::OptionSpec;

/// Something a format can hold, or that its exporter wants to be given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ability {
    /// It holds meshes.
    Solids,
    /// It holds drawings.
    Drawings,
    /// It holds height maps.
    HeightMaps,
    /// It holds colours.
    Colors,
    /// It keeps several parts apart in one file. Without this, `--parts` writes a file for each.
    Parts,
    /// Its coordinates are 32-bit floats, so meshes are first made to stay closed when rounded.
    SinglePrecision,
    /// Its exporter wants a thumbnail in the metadata.
    Thumbnail,
    /// It is a picture: its exporter wants the parts marked `#` and `%` too.
    Preview,
    /// Its exporter records the model's parameters. Without this, those that are set by code may
    /// be missing from the metadata.
    Parameters,
    /// It keeps [objects](crate::scene::Scene::objects) with their bodies, copies and filaments.
    /// Without this and `Parts`, its exporter gets them as parts.
    Objects,
    /// It holds curved surfaces. The round shapes of a model are then built without their facets,
    /// and meshes come with their [`Surfaces`](crate::scene::Surfaces).
    Surfaces,
    /// It holds [true curves](crate::scene::Region::contours). Without this, its exporter gets
    /// only polygons.
    Curves,
}

/// The description of one importer or exporter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Format {
    /// Its name in `--to` and `--from`, in lower case.
    pub name: String,
    /// One line about it.
    pub summary: String,
    /// Its file extensions in lower case without the dot; outputs get the first.
    pub extensions: Vec<String>,
    /// Its media type, for downloads.
    pub media_type: String,
    /// What it can hold and wants.
    pub abilities: Vec<Ability>,
    /// What `-I` or `-O` can set.
    pub options: Vec<OptionSpec>,
}

impl Format {
    /// A format whose extension is its name.
    pub fn new(name: &str, summary: &str) -> Self {
        Self {
            name: name.to_lowercase(),
            summary: summary.to_owned(),
            extensions: vec![name.to_lowercase()],
            media_type: "application/octet-stream".to_owned(),
            abilities: Vec::new(),
            options: Vec::new(),
        }
    }

    /// Replaces its extensions.
    pub fn extensions(mut self, extensions: &[&str]) -> Self {
        self.extensions = extensions.iter().map(|extension| extension.to_lowercase()).collect();
        self
    }

    /// Sets its media type.
    pub fn media_type(mut self, media_type: &str) -> Self {
        media_type.clone_into(&mut self.media_type);
        self
    }

    /// Adds abilities.
    pub fn abilities(mut self, abilities: &[Ability]) -> Self {
        self.abilities.extend_from_slice(abilities);
        self
    }

    /// Declares an option.
    pub fn option(mut self, option: OptionSpec) -> Self {
        self.options.push(option);
        self
    }

    /// Whether it has `ability`.
    pub fn has(&self, ability: Ability) -> bool {
        self.abilities.contains(&ability)
    }

    /// The extension that its outputs get.
    pub fn extension(&self) -> &str {
        self.extensions.first().unwrap_or(&self.name)
    }

    /// Whether `extension` is one of its own, in any letter case.
    pub fn claims(&self, extension: &str) -> bool {
        self.extensions.iter().any(|own| own.eq_ignore_ascii_case(extension))
    }
}
