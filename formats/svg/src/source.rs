//! From a file's bytes to an XML tree, however it was packed and encoded.

use std::io::Read;

use flate2::read::GzDecoder;
use scadkit_format_support::{Result, quoted};
use scadkit_plugin_api::{Confidence, FormatError, Host, Limit, decode_text};
use usvg::roxmltree::{Document, Error, Node, ParsingOptions};

use crate::INKSCAPE;

const GZIP: &[u8] = b"\x1F\x8B";
pub const XLINK: &str = "http://www.w3.org/1999/xlink";
/// Unpacking, and replacing entities, may each multiply a file by this and add [`ALLOWANCE`].
const MOST_GROWTH: u64 = 100;
const ALLOWANCE: u64 = 32 << 20;

pub fn recognise(bytes: &[u8]) -> Confidence {
    const GLANCE: usize = 1 << 16;
    let mut unpacked = Vec::new();
    let start = if bytes.starts_with(GZIP) {
        // Whatever was unpacked before any damage is enough to go by.
        _ = GzDecoder::new(bytes).take(GLANCE as u64).read_to_end(&mut unpacked);
        &unpacked
    } else {
        &bytes[..bytes.len().min(GLANCE)]
    };
    let text = decode_text(start);
    let mut tags = text.split('<').skip(1).filter(|tag| !tag.starts_with(['?', '!']));
    let name = tags.next().and_then(|tag| tag.split([' ', '\t', '\r', '\n', '>', '/']).next());
    match name {
        _ if !text.trim_start().starts_with('<') => Confidence::No,
        Some(name) if name == "svg" || name.ends_with(":svg") => Confidence::Yes,
        _ if text.contains("<svg") => Confidence::Maybe,
        _ => Confidence::No,
    }
}

/// The file's text, with the slips mended that drawing programs forgive. Lines keep their numbers.
pub fn text_of(bytes: &[u8], host: &dyn Host) -> Result<String> {
    let unpacked = bytes.starts_with(GZIP).then(|| unpack(bytes, host)).transpose()?;
    let mut text = decode_text(unpacked.as_deref().unwrap_or(bytes)).into_owned();
    text.truncate(text.trim_end_matches(['\0', '\x1A']).len());
    // The declaration must come first, and the encoding that it names has been undone.
    if let Some(end) = text.trim_start().starts_with("<?xml ").then(|| text.find("?>")).flatten() {
        let line_ends = "\n".repeat(text[..end].matches('\n').count());
        text.replace_range(..end + 2, &line_ends);
    }
    for (prefix, namespace) in [("xlink", XLINK), ("inkscape", INKSCAPE), ("sodipodi", "sodipodi")]
    {
        let is_undeclared =
            text.contains(&format!("{prefix}:")) && !text.contains(&format!("xmlns:{prefix}"));
        if let Some(root) = text.find("<svg ").filter(|_| is_undeclared) {
            text.insert_str(root + 4, &format!(" xmlns:{prefix}=\"{namespace}\""));
        }
    }
    check_entities(&text)?;
    Ok(text)
}

fn unpack(bytes: &[u8], host: &dyn Host) -> Result<Vec<u8>> {
    let plausible = bytes.len() as u64 * MOST_GROWTH + ALLOWANCE;
    let most = plausible.min(host.limits().get(Limit::Bytes));
    let mut unpacked = Vec::new();
    GzDecoder::new(bytes)
        .take(most + 1)
        .read_to_end(&mut unpacked)
        .map_err(|error| FormatError::new(format!("the compressed data is damaged: {error}")))?;
    host.limits().check(Limit::Bytes, unpacked.len() as u64)?;
    if unpacked.len() as u64 > plausible {
        return Err(FormatError::new(format!("it unpacks to over {MOST_GROWTH} times its size")));
    }
    Ok(unpacked)
}

/// The parser bounds what one reference expands to, but not all of them together.
fn check_entities(text: &str) -> Result {
    const MOST_NESTED_REFERENCES: u64 = 255;
    fn value_of(declaration: &str) -> Option<&str> {
        let quote = declaration.find(['"', '\''])?;
        declaration[quote + 1..].split(&declaration[quote..=quote]).next()
    }
    let declarations = text.match_indices("<!ENTITY").map(|(at, _)| &text[at..]);
    let (mut longest, mut fan_out, mut scanned) = (0, 1, 0);
    let most = text.len() as u64 * MOST_GROWTH + ALLOWANCE;
    let references = text.matches('&').count() as u64;
    for declaration in declarations {
        let Some(value) = value_of(declaration) else { break };
        longest = longest.max(value.len() as u64);
        fan_out = if value.contains('&') { MOST_NESTED_REFERENCES } else { fan_out };
        scanned += (value.as_ptr().addr() - declaration.as_ptr().addr() + value.len()) as u64;
        if (longest * fan_out).saturating_mul(references).max(scanned) > most {
            return Err(FormatError::new("its entities would expand far beyond the file's size")
                .at("DOCTYPE"));
        }
    }
    Ok(())
}

pub fn parse(text: &str) -> Result<Document<'_>> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let xml = Document::parse_with_options(text, options).map_err(|error| match error {
        Error::NoRootNode => FormatError::new("there is no `svg` element"),
        Error::UnclosedRootNode | Error::UnexpectedEndOfStream => {
            FormatError::new("the file ends before `</svg>`").at_line(text.lines().count())
        }
        _ => {
            let place = error.pos();
            let cause = error
                .to_string()
                .replace(&format!(" at {place}"), "")
                .replace(char::is_control, " ");
            FormatError::new(format!("the XML is faulty: {cause}"))
                .at(format_args!("column {}", place.col))
                .at_line(place.row as usize)
        }
    })?;
    let root = xml.root_element();
    if !root.has_tag_name("svg") {
        let found = quoted(root.tag_name().name());
        return Err(locate(root, FormatError::new(format!("expected `svg`, found {found}"))));
    }
    Ok(xml)
}

/// Gives `error` the line of `node`.
pub fn locate(node: Node, error: FormatError) -> FormatError {
    error.at_line(node.document().text_pos_at(node.range().start).row as usize)
}
