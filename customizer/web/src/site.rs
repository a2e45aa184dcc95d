//! The HTML of a published site: the customizer page of each model, and their index.

use std::path::Path;

use serde_json::{Value, json};

use crate::assets::{FILES, SITE_FILES};
use crate::html::Escaped;

/// The file that a host serves for a folder.
pub const INDEX: &str = "index.html";

/// A static host sends no policy, so each page states its own.
const POLICY: &str = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; base-uri 'none'; \
                      form-action 'none'";
const MAX_DESCRIPTION_LENGTH: usize = 300;

/// What is published of one model. Its URLs are relative to the site, and need no escaping.
#[derive(Clone, Debug)]
pub struct Page {
    /// What to call the model.
    pub title: String,
    /// A sentence or two about it; may be empty.
    pub description: String,
    /// The URL of its picture for the index.
    pub picture: Option<String>,
    /// The URL of its [default shape](crate::Routes::default_shape).
    pub shape: String,
    /// The URL of the licences of its libraries, its fonts and the engine.
    pub licences: String,
    /// The other fields of `Site` in `page/site/site.js`, as an object.
    pub data: Value,
}

/// The name and text of each script, style and icon that a site needs.
pub fn assets() -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES.iter().chain(SITE_FILES).copied().filter(|&(name, _)| name != INDEX)
}

/// The HTML of a model's page. `runtime` is the folder of the [`assets`], and `index` the title of
/// the index, if there is one.
pub fn page(page: &Page, runtime: &str, index: Option<&str>) -> String {
    let mut data = page.data.clone();
    for (key, value) in [
        ("title", json!(page.title)),
        ("description", json!(page.description)),
        ("index", json!(index)),
        ("licences", json!(page.licences)),
        ("shape", json!(page.shape)),
    ] {
        data[key] = value;
    }
    let mut head = head(&page.title, &page.description);
    // Without these, each level of imports would cost a round trip.
    for (name, _) in assets().filter(|(name, _)| name.ends_with(".js") && *name != "site/worker.js")
    {
        head += &format!("<link rel=\"modulepreload\" href=\"{runtime}/{name}\">\n");
    }
    head += &format!(
        "<link rel=\"stylesheet\" href=\"{runtime}/site/site.css\">\n\
         <script type=\"application/json\" id=\"site\">{}</script>",
        data.to_string().replace('<', "\\u003c")
    );

    let (_, html) = crate::assets::find(INDEX).expect("the page is embedded");
    let html = assets().fold(html.to_owned(), |html, (name, _)| {
        html.replace(&format!("\"{name}\""), &format!("\"{runtime}/{name}\""))
    });
    html.replacen("<title>scadkit</title>", &head, 1)
}

/// The HTML of the index of `pages`, each with the name of its file. It has no scripts.
pub fn index<'a>(
    title: &str,
    pages: impl Iterator<Item = (&'a String, &'a Page)>,
    runtime: &str,
) -> String {
    const INVITATION: &str = "Choose a model, set its sizes, and download a file to print or cut.";
    let card = |(file, page): (&String, &Page)| {
        let picture = page
            .picture
            .as_deref()
            .map(|url| format!(r#"<img src="{url}" alt="" loading="lazy">"#));
        format!(
            "<a href=\"{file}\">{}<h2>{}</h2><p>{}</p><span>Customize</span></a>\n",
            picture.unwrap_or_default(),
            Escaped(&page.title),
            Escaped(&page.description),
        )
    };
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n{}\
         <link rel=\"icon\" href=\"{runtime}/icon.svg\">\n\
         <link rel=\"stylesheet\" href=\"{runtime}/theme.css\">\n\
         <link rel=\"stylesheet\" href=\"{runtime}/site/index.css\">\n\
         <header><h1>{}</h1><p>{INVITATION}</p></header>\n<main>\n{}</main>\n\
         <footer>Made with scadkit. Parts are built in your browser, and nothing is uploaded.</footer>\n\
         </html>\n",
        head(title, INVITATION),
        Escaped(title),
        pages.map(card).collect::<String>(),
    )
}

fn head(title: &str, description: &str) -> String {
    let (title, description) = (Escaped(title), Escaped(description));
    format!(
        "<meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <title>{title}</title>\n\
         <meta name=\"description\" content=\"{description}\">\n\
         <meta property=\"og:title\" content=\"{title}\">\n"
    )
}

/// A model's name as a title: `snap-box.scad` is "Snap box".
pub fn title_of(model: &Path) -> String {
    let name = model.file_stem().unwrap_or_default().to_string_lossy().replace(['-', '_'], " ");
    let mut letters = name.trim().chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// The first sentences of the comment that opens a model, up to one that quotes code. It is empty
/// if the comment is no prose, or describes the first parameter.
pub fn description_of(model: &str) -> String {
    let model = model.trim_start();
    let lines: Vec<&str> = match model.strip_prefix("/*") {
        Some(rest) => {
            let comment = rest.split("*/").next().unwrap_or_default();
            comment.lines().map(|line| line.trim_start_matches([' ', '\t', '*'])).collect()
        }
        None if model
            .lines()
            .find(|it| !it.starts_with("//"))
            .is_some_and(|it| it.contains('=')) =>
        {
            Vec::new()
        }
        None => model.lines().map_while(|line| line.strip_prefix("//")).collect(),
    };
    let lines = lines.iter().map(|line| line.trim()).skip_while(|line| line.is_empty());
    let paragraph = lines.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ") + " ";
    let mut description = String::new();
    for sentence in paragraph.split_inclusive(". ") {
        let is_prose = sentence.starts_with(char::is_alphanumeric)
            && sentence.ends_with(". ")
            && !sentence.contains(['`', '=', '<', '©'])
            && !["copyright", "licen"].iter().any(|it| sentence.to_lowercase().contains(it));
        if !is_prose || description.len() + sentence.len() > MAX_DESCRIPTION_LENGTH {
            break;
        }
        description += sentence;
    }
    description.trim_end().to_owned()
}
