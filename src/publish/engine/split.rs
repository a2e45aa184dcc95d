//! Dividing the engine into what a model's builds need, and the rest, which the page loads later.
//!
//! In the first part, the other functions only trap, and the data that only they refer to is zero.
//! At a trap the page loads the rest, puts the module together again and repeats its request, so a
//! wrong guess here costs time and nothing else.

use super::binary::{encode_list, push_number, push_sized};
use super::linking::{Linking, Symbol, Target};
use super::module::{CODE, DATA, EXPORTS, Export, FUNCTION, Module};

/// No local variables, `unreachable`, `end`. `page/site/splice.js` looks for it.
const STUB: &[u8] = &[0x00, 0x00, 0x0b];
const MAX_TINY_BYTES: usize = 64;
/// Starts the name of each function that the page calls. Dependencies export many others.
const ENTRY_PREFIX: &str = "scadkit_";

/// Parts of the symbols of what only downloads, checks, saving presets and the rare `roof` use, and
/// of font hinting, which nothing does.
const FOR_LATER: [&str; 11] = [
    "4roof",
    "7arrange",
    "8autohint",
    "glyf4hint",
    "glyf..hint",
    "boostvoronoi",
    "meshbrep",
    "scadkit_check",
    "scadkit_curves",
    "scadkit_step",
    "toml",
];
const COMPRESSION: [&str; 5] = ["crc32fast", "flate2", "N3zip", "$zip..", "zlib_rs"];
/// It has the tables of every legacy encoding. A site's code is UTF-8, as is nearly every SVG.
const LEGACY_DECODER: &str = "VariantDecoder";
const TEXT: [&str; 4] = ["scadkit_text", "harfrust", "skrifa", "read_fonts"];

/// What a model may use of the engine's larger parts.
#[derive(Clone, Debug, Default)]
pub(in crate::publish) struct Uses {
    pub text: bool,
    /// The names of the formats that it imports.
    pub importers: Vec<String>,
}

impl Uses {
    fn imports_any(&self, formats: &[&str]) -> bool {
        self.importers.iter().any(|name| formats.contains(&name.as_str()))
    }
}

/// Which functions, and which bytes of the data section, go into the first part.
struct Needed {
    functions: Vec<bool>,
    data: Vec<bool>,
}

/// The module with only what builds need, and the rest: a list of the other functions' bodies, and
/// then the data section with the other bytes. `None` if the module has no relocations to go by.
pub(super) fn split(module: &Module, uses: &Uses) -> Option<(Vec<u8>, Vec<u8>)> {
    let linking = Linking::of(module)?;
    let mut exports = module.exports()?;
    exports.retain(|it| it.name.starts_with(ENTRY_PREFIX) || it.name == "memory");
    let needed = needed(module, &linking, &exports, uses)?;

    let (code, data) = (module.section(CODE)?, module.section(DATA)?);
    let (mut first, mut rest) = (Vec::new(), Vec::new());
    for (body, is_needed) in module.bodies()?.iter().zip(needed.functions) {
        let body = linking.code.unpadded(code, body)?;
        if is_needed && body != STUB {
            first.push(body);
        } else {
            first.push(STUB.to_vec());
            rest.push(body);
        }
    }
    let data = |is_first: bool| -> Vec<u8> {
        let bytes = data.iter().zip(&needed.data);
        bytes.map(|(&byte, &is_needed)| if is_needed == is_first { byte } else { 0 }).collect()
    };
    let first = module.with_sections(&[
        (EXPORTS, &encode_exports(&exports)),
        (CODE, &encode_list(&first)),
        (DATA, &data(true)),
    ]);
    Some((first, [encode_list(&rest), data(false)].concat()))
}

/// Follows calls and pointers from the exported functions.
fn needed(module: &Module, linking: &Linking, exports: &[Export], uses: &Uses) -> Option<Needed> {
    let (bodies, imported) = (module.bodies()?, module.imported_functions()?);
    let mut needed = Needed {
        functions: vec![false; bodies.len()],
        data: vec![true; module.section(DATA)?.len()],
    };
    // Bytes that belong to no symbol stay, such as the heads of the segments.
    for symbol in &linking.symbols {
        if let Symbol::Data(place) = symbol {
            needed.data[place.clone()].fill(false);
        }
    }
    let mut pending = Vec::new();
    for entry in exports.iter().filter(|it| it.kind == FUNCTION) {
        let index = entry.index.checked_sub(imported)?;
        pending.extend(linking.code.within(bodies.get(index)?));
        needed.functions[index] = true;
    }
    let mut is_followed = vec![false; linking.symbols.len()];
    while let Some(relocation) = pending.pop() {
        let (Target::Call(id) | Target::Address(id)) = relocation.target else { continue };
        match linking.symbols.get(id)? {
            _ if is_followed[id] => continue,
            &Symbol::Function { index, name } => {
                let body = bodies.get(index)?;
                let references = linking.code.within(body);
                // The optimizer merges identical functions under any one of their names. Most are tiny.
                let is_tiny = body.len() <= MAX_TINY_BYTES && references.is_empty();
                let is_called = matches!(relocation.target, Target::Call(_))
                    || is_called_by_pointer(name, uses);
                if !is_tiny && (!is_called || is_for_later(name, uses)) {
                    continue;
                }
                needed.functions[index] = true;
                pending.extend(references);
            }
            Symbol::Data(place) => {
                needed.data[place.clone()].fill(true);
                pending.extend(linking.data.within(place));
            }
            Symbol::Other => {}
        }
        is_followed[id] = true;
    }
    Some(needed)
}

fn encode_exports(exports: &[Export]) -> Vec<u8> {
    let mut bytes = Vec::new();
    push_number(&mut bytes, exports.len());
    for Export { name, kind, index } in exports {
        push_sized(&mut bytes, name.as_bytes());
        bytes.push(*kind);
        push_number(&mut bytes, *index);
    }
    bytes
}

fn is_called_by_pointer(symbol: &str, uses: &Uses) -> bool {
    if is_method(symbol, "Importer", "import") {
        return uses.importers.iter().any(|name| symbol.contains(&format!("scadkit_{name}")))
            || symbol.contains("scadkit_heightmap") && uses.imports_any(&["dat", "png"]);
    }
    let is_unused = is_method(symbol, "Exporter", "export")
        || ["check", "export", "fonts"].iter().any(|method| is_method(symbol, "Backend", method))
        || uses.importers.is_empty() && is_method(symbol, "Importer", "recognise")
        || !uses.text && has_any(symbol, &TEXT);
    !is_unused
}

fn is_for_later(symbol: &str, uses: &Uses) -> bool {
    // Every format describes itself when the engine starts, and a value may be dropped anywhere.
    let is_always_used = is_method(symbol, "Exporter", "format") || symbol.contains("drop_");
    let is_unused = has_any(symbol, &FOR_LATER)
        || has_any(symbol, &COMPRESSION) && !uses.imports_any(&["3mf", "amf", "png"])
        || symbol.contains(LEGACY_DECODER) && uses.importers.iter().all(|name| name == "svg");
    is_unused && !is_always_used
}

fn has_any(symbol: &str, parts: &[&str]) -> bool {
    parts.iter().any(|part| symbol.contains(part))
}

/// Whether a mangled symbol is that of a trait's method, in either of Rust's schemes.
fn is_method(symbol: &str, trait_name: &str, method: &str) -> bool {
    let Some((_, after)) = symbol.rsplit_once(trait_name) else { return false };
    after.trim_start_matches("$GT$").starts_with(&format!("{}{method}", method.len()))
}
