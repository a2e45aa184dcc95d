//! The description of a plugin and its formats.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Names, Needs, values};
use crate::{Ability, Format, FormatError, OptionKind, OptionSpec};

const ABILITIES: Names<Ability> = Names(&[
    (Ability::Solids, "solids"),
    (Ability::Drawings, "drawings"),
    (Ability::HeightMaps, "height-maps"),
    (Ability::Colors, "colors"),
    (Ability::Parts, "parts"),
    (Ability::SinglePrecision, "single-precision"),
    (Ability::Thumbnail, "thumbnail"),
    (Ability::Preview, "preview"),
    (Ability::Parameters, "parameters"),
    (Ability::Objects, "objects"),
    (Ability::Surfaces, "surfaces"),
    (Ability::Curves, "curves"),
]);

/// A plugin's description.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Description {
    /// The name of its package.
    pub name: String,
    /// The version of its package.
    pub version: String,
    /// Its importers.
    pub importers: Vec<FormatData>,
    /// Its exporters.
    pub exporters: Vec<FormatData>,
    needs: Needs,
}

impl Description {
    /// A description without formats yet.
    pub fn new(name: &str, version: &str) -> Self {
        Self { name: name.to_owned(), version: version.to_owned(), ..Self::default() }
    }

    /// Fails if the plugin cannot work with a host of this version.
    pub fn check_needs(&self) -> Result<(), FormatError> {
        self.needs.check()
    }
}

/// A [`Format`].
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct FormatData {
    name: String,
    summary: String,
    extensions: Vec<String>,
    media_type: Option<String>,
    abilities: Vec<String>,
    options: Vec<OptionData>,
}

impl FormatData {
    /// Encodes `format`.
    pub fn new(format: &Format) -> Self {
        Self {
            name: format.name.clone(),
            summary: format.summary.clone(),
            extensions: format.extensions.clone(),
            media_type: Some(format.media_type.clone()),
            abilities: format.abilities.iter().map(|&ability| ABILITIES.of(ability)).collect(),
            options: format.options.iter().map(OptionData::new).collect(),
        }
    }

    /// Decodes it, unchecked.
    pub fn decode(self) -> Format {
        let mut format = Format::new("", &self.summary);
        format.name = self.name;
        format.extensions = self.extensions;
        format.media_type = self.media_type.unwrap_or(format.media_type);
        format.abilities = self.abilities.iter().filter_map(|name| ABILITIES.parse(name)).collect();
        format.options = self.options.into_iter().map(OptionData::decode).collect();
        format
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct OptionData {
    name: String,
    kind: String,
    choices: Vec<String>,
    default: Value,
    help: String,
}

impl OptionData {
    fn new(spec: &OptionSpec) -> Self {
        let (kind, choices) = match &spec.kind {
            OptionKind::Flag => ("flag", Vec::new()),
            OptionKind::Number => ("number", Vec::new()),
            OptionKind::Numbers => ("numbers", Vec::new()),
            OptionKind::Choice(words) => ("choice", words.clone()),
            _ => ("text", Vec::new()),
        };
        Self {
            name: spec.name.clone(),
            kind: kind.to_owned(),
            choices,
            default: spec.default.as_ref().map_or(Value::Null, values::encode),
            help: spec.help.clone(),
        }
    }

    fn decode(self) -> OptionSpec {
        let kind = match self.kind.as_str() {
            "flag" => OptionKind::Flag,
            "number" => OptionKind::Number,
            "numbers" => OptionKind::Numbers,
            "choice" => OptionKind::Choice(self.choices),
            "text" => OptionKind::Text,
            // The plugin reads the text, and applies its own default.
            _ => return OptionSpec::new(&self.name, OptionKind::Text, &self.help),
        };
        let mut spec = OptionSpec::new(&self.name, kind, &self.help);
        spec.default = (!self.default.is_null()).then(|| values::decode(&self.default));
        spec
    }
}
