//! Font lookup, text shaping and glyph outlines, with OpenSCAD's metrics.
//!
//! A font name is parsed to a pattern, the catalog finds the face that fits it best, layout shapes
//! and aligns the text in that face, and the glyph cache turns each glyph into polygons once.

mod aliases;
mod cache;
mod catalog;
mod description;
mod face;
mod glyph_cache;
mod layout;
mod outline;
mod pattern;
mod scale;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use scadkit_model::text::{FontMetrics, PlacedGlyph, Text, TextMetrics, Typesetter};
use scadkit_model::{Diagnostic, Job, Limit, Severity, World};

use catalog::{Catalog, FontMatch};
use glyph_cache::GlyphCache;
use layout::Line;

/// The licence of the built-in font.
pub const BUILT_IN_FONT_LICENCE: &str = include_str!("../fonts/LICENSE");

/// The file that a font name resolves to.
pub struct FontFile {
    /// Where it is. With the feature `fonts-from-world`, a built-in font is read from there too.
    pub path: PathBuf,
    /// Whether it is one of the built-in font's.
    pub is_built_in: bool,
    /// Its contents.
    pub contents: Vec<u8>,
}

/// The built-in font and those that a job's world offers. It reads nothing until it is asked for
/// text, and caches what it has read, so jobs should share one.
#[derive(Default)]
pub struct Fonts {
    catalog: Catalog,
    glyphs: GlyphCache,
}

impl Fonts {
    /// The family and style of every preferred, built-in and installed face, sorted. The first call
    /// reads all their files.
    pub fn list(&self, job: &Job) -> Result<Vec<(String, String)>, Diagnostic> {
        let faces = self.catalog.all_faces(job)?;
        let names = faces.iter().map(|face| (face.family().to_owned(), face.style().to_owned()));
        Ok(names.collect::<BTreeSet<_>>().into_iter().collect())
    }

    /// Whether a font file that it has used has changed since.
    pub fn has_changed_files(&self, world: &dyn World) -> bool {
        self.catalog.has_changed_files(world)
    }

    /// Whether a font was not found, and other fonts are installed now. That may be slow to tell.
    pub fn may_find_more(&self, world: &dyn World) -> bool {
        self.catalog.may_find_more(world)
    }

    /// The file that `text(font = name)` takes its glyphs from, in a model that has named the font
    /// files `used`.
    pub fn file(&self, name: &str, used: &Arc<[PathBuf]>, job: &Job) -> Option<FontFile> {
        let FontMatch { face, path, is_built_in, .. } =
            &*self.catalog.choose(name, used, job).ok()?;
        Some(FontFile {
            path: path.clone(),
            is_built_in: *is_built_in,
            contents: face.file().to_vec(),
        })
    }

    fn choose(&self, text: &Text, job: &Job) -> Result<Arc<FontMatch>, Diagnostic> {
        let matched = self.catalog.choose(&text.font, &text.font_files, job)?;
        for warning in &matched.warnings {
            job.diagnose(warning.clone());
        }
        Ok(matched)
    }
}

impl Typesetter for Fonts {
    fn glyphs(&self, text: &Text, job: &Job) -> Result<Vec<PlacedGlyph>, Diagnostic> {
        let matched = match self.choose(text, job) {
            Err(omission) if omission.severity() == Severity::Omission => {
                job.diagnose(omission);
                return Ok(Vec::new());
            }
            matched => matched?,
        };
        let line = Line::lay_out(text, &matched, job)?;
        let segments = outline::segments_per_curve(text);
        job.limits.check(Limit::Fragments, segments)?;
        let points = line.glyphs().map(|(outline, _)| outline.point_count(segments));
        job.limits.check(Limit::Triangles, points.fold(0, u64::saturating_add))?;

        let place = |(outline, position)| {
            job.cancel.check()?;
            Ok(PlacedGlyph { outline: self.glyphs.rings(outline, text.size, segments), position })
        };
        line.glyphs().map(place).collect()
    }

    fn text_metrics(&self, text: &Text, job: &Job) -> Result<TextMetrics, Diagnostic> {
        Ok(Line::lay_out(text, &*self.choose(text, job)?, job)?.metrics())
    }

    fn font_metrics(&self, text: &Text, job: &Job) -> Result<FontMetrics, Diagnostic> {
        Ok(self.choose(text, job)?.face.metrics(text.size))
    }

    fn font_file(&self, pattern: &str, job: &Job) -> Option<Vec<u8>> {
        let matched = self.catalog.choose(pattern, &Arc::default(), job).ok()?;
        matched.has_family.then(|| matched.face.file().to_vec())
    }
}
