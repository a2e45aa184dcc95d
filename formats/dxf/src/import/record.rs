//! One entity or table entry: the groups from one code 0 to the next.

use lyon_geom::euclid::default::Vector3D;
use lyon_geom::point;
use scadkit_format_support::{Result, quoted};
use scadkit_linework::Point;
use scadkit_plugin_api::FormatError;

use super::groups::Group;

/// At least one group, the first of which names its kind.
#[derive(Clone, Copy)]
pub struct Record<'a>(pub &'a [Group<'a>]);

impl<'a> Record<'a> {
    pub fn kind(self) -> &'a str {
        str::from_utf8(self.0[0].text()).unwrap_or("?")
    }

    /// Gives `error` this record's place.
    pub fn locate(self, error: FormatError) -> FormatError {
        self.0[0].place.locate(error.at(quoted(self.kind())))
    }

    /// Fails if one of its coordinates is damaged. Afterwards they are all finite.
    pub fn check(self) -> Result {
        self.0.iter().try_for_each(Group::check)
    }

    pub fn all(self, code: i16) -> impl Iterator<Item = &'a Group<'a>> {
        self.0.iter().filter(move |group| group.code == code)
    }

    pub fn get(self, code: i16) -> Option<f64> {
        self.all(code).next().map(Group::number)
    }

    /// The first number with `code`, or 0.
    pub fn number(self, code: i16) -> f64 {
        self.get(code).unwrap_or(0.0)
    }

    /// The first text with `code`, or none.
    pub fn text(self, code: i16) -> &'a [u8] {
        self.all(code).next().map_or(b"", Group::text)
    }

    /// Whether one of the bits of `mask` is set in its flags.
    pub fn has_flag(self, mask: u32) -> bool {
        self.number(70) as u32 & mask != 0
    }

    /// The point whose X has `code`, seen from above.
    pub fn point(self, code: i16) -> Point {
        point(self.number(code), self.number(code + 10))
    }

    /// The point or direction whose X has `code`.
    pub fn vector(self, code: i16) -> Vector3D<f64> {
        Vector3D::new(self.number(code), self.number(code + 10), self.number(code + 20))
    }

    /// For each group with `code`, the part of the record from there to the next.
    pub fn parts(self, code: i16) -> impl Iterator<Item = Record<'a>> {
        let parts = self.0.chunk_by(move |_, next| next.code != code);
        parts.filter(move |part| part[0].code == code).map(Record)
    }

    /// The part of the record before the first later group with one of `codes`.
    pub fn until(self, codes: &[i16]) -> Self {
        let length = self.0[1..].iter().take_while(|group| !codes.contains(&group.code)).count();
        Record(&self.0[..=length])
    }
}
