//! The property groups of a model file, each reduced to a list of colours.

use std::array::from_fn;
use std::collections::HashMap;

use scadkit_format_support::{Omissions, Result, Xml, number, whole_number};
use scadkit_plugin_api::Color;

#[derive(Default)]
pub struct Properties {
    /// A texture's group is empty.
    groups: HashMap<u64, Vec<Option<Color>>>,
    /// The group that stands for no colour.
    pub unpainted: Option<u64>,
}

impl Properties {
    /// Reads a resource if it is a property group. A group is always defined before it is used.
    pub fn read(&mut self, xml: &mut Xml, omissions: &mut Omissions) -> Result {
        let written = |name| move |xml: &Xml| Ok(Color::from_hex(xml.attribute(name)?.trim()));
        let id = xml.attribute("id")?;
        let colors = match xml.name() {
            "basematerials" => entries(xml, "base", written("displaycolor"))?,
            "colorgroup" => entries(xml, "color", written("color"))?,
            "compositematerials" => {
                let group = whole_number(&xml.attribute("matid")?)?;
                let indices = list(xml, "matindices", whole_number)?;
                entries(xml, "composite", |xml| {
                    let ingredients = indices.iter().map(|&index| self.color(group, index));
                    Ok(mixture(ingredients.zip(list(xml, "values", number)?)))
                })?
            }
            "multiproperties" => {
                let groups = list(xml, "pids", whole_number)?;
                entries(xml, "multi", |xml| {
                    let indices = list(xml, "pindices", whole_number)?;
                    let layers = groups.iter().zip(indices.into_iter().chain(std::iter::repeat(0)));
                    Ok(layers
                        .filter_map(|(&group, index)| self.color(group, index))
                        .reduce(overlay))
                })?
            }
            "texture2dgroup" => {
                omissions.add("textures");
                Vec::new()
            }
            "slicestack" => {
                omissions.add("slices");
                return Ok(());
            }
            _ => return Ok(()),
        };
        xml.count_record(0)?;
        self.groups.insert(whole_number(&id)?, colors);
        Ok(())
    }

    fn color(&self, group: u64, index: u64) -> Option<Color> {
        *self.groups.get(&group)?.get(index as usize)?
    }

    /// The colours at the corners of a face.
    pub fn colors(
        &self,
        group: u64,
        indices: [u64; 3],
        omissions: &mut Omissions,
    ) -> [Option<Color>; 3] {
        let fits = |colors: &&Vec<_>| {
            colors.is_empty() || indices.iter().all(|&index| index < colors.len() as u64)
        };
        match self.groups.get(&group).filter(fits) {
            Some(_) if self.unpainted == Some(group) => [None; 3],
            Some(colors) => indices.map(|index| colors.get(index as usize).copied().flatten()),
            None => {
                omissions.add("colours and materials that are used but not defined");
                [None; 3]
            }
        }
    }
}

fn entries(
    xml: &mut Xml,
    name: &str,
    color: impl Fn(&Xml) -> Result<Option<Color>>,
) -> Result<Vec<Option<Color>>> {
    let mut colors = Vec::new();
    xml.each(name, |xml| {
        colors.push(color(xml)?);
        xml.count_record(0)
    })?;
    Ok(colors)
}

/// The items of an attribute that lists layers or ingredients, of which real files have a few.
fn list<T>(xml: &Xml, attribute: &str, item: fn(&str) -> Result<T>) -> Result<Vec<T>> {
    xml.attribute(attribute)?.split_ascii_whitespace().take(256).map(item).collect()
}

fn mixture(ingredients: impl Iterator<Item = (Option<Color>, f64)>) -> Option<Color> {
    let (mut sum, mut total) = ([0.0; 4], 0.0);
    for (color, share) in ingredients {
        let channels = color?.fractions();
        sum = from_fn(|channel| sum[channel] + share * channels[channel]);
        total += share;
    }
    (total > 0.0).then(|| Color::from_fractions(sum.map(|channel| channel / total)))
}

fn overlay(below: Color, above: Color) -> Color {
    let cover = above.fractions()[3];
    let solid = Color { a: u8::MAX, ..above };
    mixture([(Some(below), 1.0 - cover), (Some(solid), cover)].into_iter()).unwrap_or(above)
}
