//! Dividing the engine into what a model's builds need, and the rest, which the page loads later.
//!
//! In the first part, the other functions only trap. The page then loads the rest, puts the module
//! together again and repeats its request, so a wrong guess here costs time and nothing else.

use super::module::{Module, encode_list};

/// No local variables, `unreachable`, `end`. `page/site/splice.js` looks for it.
const STUB: &[u8] = &[0x00, 0x00, 0x0b];
const MAX_TINY_BYTES: usize = 64;
const ENTRY: &str = "scadkit_answer";

/// Parts of the symbols of what only downloads, checks, saving presets and the rare `roof` use.
const FOR_LATER: [&str; 8] = [
    "4roof",
    "7arrange",
    "boostvoronoi",
    "meshbrep",
    "scadkit_check",
    "scadkit_curves",
    "scadkit_step",
    "toml",
];
const TEXT: [&str; 4] = ["scadkit_text", "harfrust", "skrifa", "read_fonts"];

/// What a model may use of the engine's larger parts.
#[derive(Clone, Debug, Default)]
pub(in crate::publish) struct Uses {
    pub text: bool,
    /// The names of the formats that it imports.
    pub importers: Vec<String>,
}

/// The module without the functions that builds do not need, and the bodies of those functions.
pub(super) fn split(module: &Module, uses: &Uses) -> (Vec<u8>, Vec<u8>) {
    let needed = needed(module, uses).unwrap_or_else(|| vec![true; module.bodies.len()]);
    let bodies = || module.bodies.iter().copied().zip(&needed);
    let first: Vec<_> = bodies().map(|(body, &needed)| if needed { body } else { STUB }).collect();
    let rest = bodies().filter(|&(body, &needed)| !needed || body == STUB).map(|(body, _)| body);
    (module.with_bodies(&first), encode_list(&rest.collect::<Vec<_>>()))
}

fn needed(module: &Module, uses: &Uses) -> Option<Vec<bool>> {
    let symbols = module.symbols()?;
    let mut pending = vec![symbols.iter().position(|&symbol| symbol == ENTRY)?];
    pending
        .extend(module.table().filter(|&function| is_called_by_pointer(symbols[function], uses)));
    // The optimizer merges identical functions under any one of their names. Most are tiny.
    let is_tiny = |at: usize| {
        module.bodies[at].len() <= MAX_TINY_BYTES && module.callees(at).next().is_none()
    };
    let mut needed: Vec<bool> = (0..symbols.len()).map(is_tiny).collect();
    while let Some(function) = pending.pop() {
        if !needed[function] && !is_for_later(symbols[function]) {
            needed[function] = true;
            pending.extend(module.callees(function));
        }
    }
    Some(needed)
}

fn is_called_by_pointer(symbol: &str, uses: &Uses) -> bool {
    if is_method(symbol, "Importer", "import") {
        return uses.importers.iter().any(|name| symbol.contains(&format!("scadkit_{name}")));
    }
    let is_unused = is_method(symbol, "Exporter", "export")
        || ["check", "export", "fonts"].iter().any(|method| is_method(symbol, "Backend", method))
        || uses.importers.is_empty() && is_method(symbol, "Importer", "recognise")
        || !uses.text && TEXT.iter().any(|name| symbol.contains(name));
    !is_unused
}

fn is_for_later(symbol: &str) -> bool {
    // Every format describes itself when the engine starts, and a value may be dropped anywhere.
    let is_always_used = is_method(symbol, "Exporter", "format") || symbol.contains("drop_");
    let is_unused = FOR_LATER.iter().any(|name| symbol.contains(name));
    is_unused && !is_always_used
}

/// Whether a mangled symbol is that of a trait's method, in either of Rust's schemes.
fn is_method(symbol: &str, trait_name: &str, method: &str) -> bool {
    let Some((_, after)) = symbol.rsplit_once(trait_name) else { return false };
    after.trim_start_matches("$GT$").starts_with(&format!("{}{method}", method.len()))
}
