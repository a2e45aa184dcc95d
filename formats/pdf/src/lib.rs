//! PDF templates at true scale: print one, stick it on the stock, and cut along the lines. A
//! drawing that is larger than the paper is spread over sheets that overlap.

mod artwork;
mod layout;
mod sheet;

use std::io::Write;

use pdf_writer::{Finish, Name, Pdf, Rect, Ref, TextStr};
use scadkit_plugin_api::{
    Ability, Exporter, Format, FormatError, Host, OptionKind, OptionSpec, Options, Plugin, Scene,
};

use self::layout::{Layout, PAPERS};

const POINTS_PER_MM: f64 = 72.0 / 25.4;

/// The PDF exporter.
pub fn plugin() -> Plugin {
    Plugin::new().exporter(Template)
}

struct Template;

impl Exporter for Template {
    fn format(&self) -> Format {
        let papers: Vec<_> = PAPERS.iter().map(|&(name, _)| name).chain(["fit"]).collect();
        let length = |name, help| OptionSpec::new(name, OptionKind::Number, help).default(10);
        Format::new("pdf", "drawings at true scale, as printed templates or for a laser cutter")
            .media_type("application/pdf")
            .abilities(&[Ability::Drawings, Ability::Colors, Ability::Curves])
            .option(OptionSpec::choice("paper", &papers, "Sheet size; `fit` is one that fits"))
            .option(length("margin", "The border that the printer cannot reach, in mm"))
            .option(length("overlap", "How far neighbouring sheets overlap, in mm"))
            .option(OptionSpec::flag("fill", "Fill the shapes instead of outlining them"))
            .option(OptionSpec::flag(
                "hairline",
                "For a cutter: 0.01 mm lines on one page, without the ruler",
            ))
    }

    fn export(
        &self,
        scene: &Scene,
        options: &Options,
        out: &mut dyn Write,
        host: &dyn Host,
    ) -> Result<(), FormatError> {
        let bounds = scene.bounds().ok_or_else(|| FormatError::new("there is nothing to draw"))?;
        let [width, height, _] = bounds.size();
        let layout = Layout::new([width, height], options)?;
        let artwork = artwork::draw(scene, bounds, options, host)?;
        Ok(out.write_all(&document(&layout, &artwork, &scene.metadata.title))?)
    }
}

/// The artwork is stored once, and each page shows its own piece of it.
fn document(layout: &Layout, artwork: &[u8], title: &str) -> Vec<u8> {
    let mut next = Ref::new(1);
    let [catalog, tree, info, font, form] = [(); 5].map(|()| next.bump());
    let mut pdf = Pdf::new();
    pdf.catalog(catalog)
        .pages(tree)
        .viewer_preferences()
        .pair(Name(b"PrintScaling"), Name(b"None"));
    pdf.document_info(info).title(TextStr(title)).creator(TextStr("scadkit"));
    pdf.type1_font(font).base_font(Name(b"Helvetica"));
    let [width, height] = layout.drawing.map(|length| length as f32);
    // A form must list its resources, even if it has none.
    pdf.form_xobject(form, artwork)
        .bbox(Rect::new(-1.0, -1.0, width + 1.0, height + 1.0))
        .resources();

    let [paper_width, paper_height] = layout.paper.map(|length| (length * POINTS_PER_MM) as f32);
    let mut pages = Vec::new();
    for tile in layout.tiles() {
        let (id, contents) = (next.bump(), next.bump());
        let mut page = pdf.page(id);
        page.parent(tree).contents(contents);
        page.media_box(Rect::new(0.0, 0.0, paper_width, paper_height));
        let mut resources = page.resources();
        resources.fonts().pair(sheet::FONT, font);
        resources.x_objects().pair(sheet::ARTWORK, form);
        resources.finish();
        page.finish();
        pdf.stream(contents, &sheet::draw(layout, tile));
        pages.push(id);
    }
    pdf.pages(tree).count(pages.len() as i32).kids(pages);
    pdf.finish()
}

#[cfg(test)]
mod tests {
    use scadkit_plugin_api::{Color, Drawing, FillRule, Part, RecordingHost, Region};

    use super::*;

    fn export(corner: [f64; 2], change: impl FnOnce(Options) -> Options) -> String {
        let ring = vec![[-10.0, 5.0], [corner[0], 5.0], corner];
        let region = Region::new(vec![ring], FillRule::NonZero, Some(Color::rgb(255, 0, 0)));
        let scene = Scene::new([Part::new("", Drawing::of_regions([region]))]);
        let options = change(Options::defaults(&Template.format().options));
        let mut file = Vec::new();
        Template.export(&scene, &options, &mut file, &RecordingHost::default()).unwrap();
        String::from_utf8_lossy(&file).into_owned()
    }

    #[test]
    fn a_millimetre_of_the_drawing_is_a_millimetre_of_a4() {
        let file = export([90.0, 55.0], |options| options);
        assert!(file.contains("/MediaBox [0 0 595.2756 841.8898]"), "{file}");
        assert!(file.contains("2.8346457 0 0 2.8346457 0 0 cm"), "{file}");
        assert!(file.contains("1 0 0 RG\n0 0 m\n100 0 l\n100 50 l\nh\nS"), "{file}");
        assert!(file.contains("/PrintScaling /None") && file.contains("/Count 1"), "{file}");
    }

    #[test]
    fn the_artwork_has_resources_of_its_own() {
        let file = export([90.0, 55.0], |options| options);
        let form = file.split("endobj").find(|object| object.contains("/Subtype /Form")).unwrap();
        assert!(form.contains("/Resources <<"), "{form}");
    }

    #[test]
    fn a_title_stays_a_string() {
        let options = Options::defaults(&Template.format().options);
        let file = document(&Layout::new([1.0; 2], &options).unwrap(), b"", ") /Evil (\\");
        let file = String::from_utf8_lossy(&file);
        assert!(file.contains(r"/Title (\) /Evil \(\\)"), "{file}");
    }

    #[test]
    fn a_large_drawing_is_stored_once_for_all_its_sheets() {
        let file = export([490.0, 255.0], |options| options.with("fill", true));
        assert!(file.contains("/Count 3"), "{file}");
        assert_eq!(file.matches("500 250 l\nh\nf").count(), 1, "{file}");
        assert!(file.contains("Row 1 of 1, column 3 of 3"), "{file}");
    }
}
