//! One self-contained HTML page that shows the variants of a batch side by side.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::path::{Component, Path, PathBuf};

use scadkit_model::Literal;

use crate::html::Escaped;

const STYLE: &str = concat!(include_str!("../page/theme.css"), include_str!("../page/gallery.css"));

/// One variant in a [`gallery`]. Its paths are relative to the folder of the page.
#[derive(Clone, Debug, Default)]
pub struct GalleryItem {
    /// What to call it; may be empty.
    pub label: String,
    /// All its parameters. Those that every item shares are listed once, not on its card.
    pub values: Vec<(String, Literal)>,
    /// Its picture.
    pub picture: Option<PathBuf>,
    /// The files to link to.
    pub files: Vec<PathBuf>,
    /// A line about the result, such as its size; may be empty.
    pub summary: String,
    /// Why it could not be made.
    pub error: Option<String>,
}

/// The HTML of a page with a card for each item. It has no scripts and loads only the pictures.
pub fn gallery(title: &str, items: &[GalleryItem]) -> String {
    let shared = shared_values(items);
    let shared_names = shared.iter().map(|(name, _)| name).collect();
    Page { title, items, shared, shared_names }.to_string()
}

/// The values that all items agree on, of those that have any; none if there is only one.
fn shared_values(items: &[GalleryItem]) -> Vec<&(String, Literal)> {
    let mut known = items.iter().filter(|item| !item.values.is_empty());
    let (Some(first), true) = (known.next(), items.len() > 1) else { return Vec::new() };
    known.fold(first.values.iter().collect(), |mut shared, item| {
        let own: HashMap<_, _> = item.values.iter().map(|(name, value)| (name, value)).collect();
        shared.retain(|(name, value)| own.get(name) == Some(&value));
        shared
    })
}

struct Page<'a> {
    title: &'a str,
    items: &'a [GalleryItem],
    shared: Vec<&'a (String, Literal)>,
    shared_names: HashSet<&'a String>,
}

impl fmt::Display for Page<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (title, count) = (Escaped(self.title), self.items.len());
        let noun = if count == 1 { "variant" } else { "variants" };
        writeln!(
            f,
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{STYLE}</style>\n\
             <header>\n<h1>{title}</h1>\n<p>{count} {noun}</p>"
        )?;
        if !self.shared.is_empty() {
            writeln!(f, "<details><summary>Values that all share</summary>")?;
            write_values(f, self.shared.iter().copied())?;
            writeln!(f, "</details>")?;
        }
        writeln!(f, "</header>\n<main>")?;
        self.items.iter().try_for_each(|item| self.write_card(f, item))?;
        writeln!(f, "</main>\n</html>")
    }
}

impl Page<'_> {
    fn write_card(&self, f: &mut fmt::Formatter<'_>, item: &GalleryItem) -> fmt::Result {
        let label = Escaped(if item.label.is_empty() { self.title } else { &item.label });
        writeln!(f, "<article>")?;
        if let Some(picture) = item.picture.as_deref().map(link) {
            writeln!(
                f,
                r#"<a href="{picture}"><img src="{picture}" alt="{label}" loading="lazy"></a>"#
            )?;
        }
        writeln!(f, "<h2>{label}</h2>")?;
        if !item.summary.is_empty() {
            writeln!(f, "<p>{}</p>", Escaped(&item.summary))?;
        }
        if let Some(error) = &item.error {
            writeln!(f, r#"<p class="error">{}</p>"#, Escaped(error))?;
        }
        write_values(f, item.values.iter().filter(|(name, _)| !self.shared_names.contains(name)))?;
        writeln!(f, "<footer>")?;
        for file in &item.files {
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            let (address, name) = (link(file), Escaped(&name));
            writeln!(f, r#"<a href="{address}" download>{name}</a>"#)?;
        }
        writeln!(f, "</footer>\n</article>")
    }
}

fn write_values<'a>(
    f: &mut fmt::Formatter<'_>,
    values: impl Iterator<Item = &'a (String, Literal)>,
) -> fmt::Result {
    writeln!(f, "<dl>")?;
    for (name, value) in values {
        writeln!(f, "<dt>{}</dt><dd>{}</dd>", Escaped(name), Escaped(&value.to_string()))?;
    }
    writeln!(f, "</dl>")
}

/// The address of a file. Encoded, no name can be taken for a scheme, a query or markup.
fn link(path: &Path) -> String {
    let segment = |component: Component| match component {
        Component::RootDir | Component::Prefix(_) => None,
        other => Some(crate::url::encode(other.as_os_str().as_encoded_bytes())),
    };
    let root = if path.has_root() { "/" } else { "" };
    format!("{root}{}", path.components().filter_map(segment).collect::<Vec<_>>().join("/"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cards_show_only_what_differs() {
        let item = |width: i32| GalleryItem {
            values: vec![("width".into(), width.into()), ("wall".into(), 2.into())],
            files: vec![format!("out/box {width}.3mf").into()],
            ..GalleryItem::default()
        };
        let page = gallery("box", &[item(20), item(30)]);
        let (header, cards) = page.split_once("<main>").unwrap();
        assert!(header.contains("<dt>wall</dt><dd>2</dd>") && !cards.contains("wall"));
        assert!(cards.contains("<dt>width</dt><dd>30</dd>") && !header.contains("<dt>width"));
        assert!(cards.contains(r#"<a href="out/box%2030.3mf" download>box 30.3mf</a>"#));
    }

    #[test]
    fn text_stays_text() {
        let markup = r#""><b>&"#;
        let item = GalleryItem {
            label: markup.into(),
            values: vec![(markup.into(), markup.into())],
            picture: Some(markup.into()),
            files: vec!["javascript:x#?".into(), markup.into()],
            summary: markup.into(),
            error: Some(markup.into()),
        };
        let page = gallery(markup, &[item]);
        assert!(!page.contains("<b>"));
        assert!(page.contains("<h2>&#34;&#62;&#60;b&#62;&#38;</h2>"));
        assert!(page.contains(r#"href="javascript%3Ax%23%3F""#));
    }
}
