//! Reading the presets file, with the place of everything in it.

use std::ops::Range;
use std::sync::Arc;

use scadkit_model::{Diagnostic, Failure, Literal, Location, Source};
use toml_edit::{Document, Item, Key, TableLike};

use super::{BASED_ON, FORMAT, Preset, SET_ASIDE, SWEEP_OVER, Setting};
use crate::sweep::{Run, Steps, Sweep, no_values};
use crate::value::Given;
use crate::value::toml::from_toml;

pub(super) fn read(file: &Arc<Source>) -> Result<Vec<Preset>, Failure> {
    let reader = Reader { file };
    let document = reader.document()?;
    let mut presets = Vec::new();
    for (key, item) in entries(document.as_table()) {
        match key.get() {
            "format" => {}
            "presets" => {
                for (name, body) in entries(reader.table(key, item, "[presets.NAME]")?) {
                    presets.push(reader.preset(name, reader.table(name, body, "[presets.NAME]")?));
                }
            }
            other => {
                return Err(Diagnostic::error(format!("`{other}` is outside any preset"))
                    .at(reader.place(key.span()))
                    .suggest(other, ["format", "presets"])
                    .hint("values belong under a heading such as `[presets.large]`")
                    .into());
            }
        }
    }
    Ok(presets)
}

/// The file as TOML, if it is that and its format is one that we know.
pub(super) fn document(file: &Arc<Source>) -> Result<Document<&str>, Diagnostic> {
    Reader { file }.document()
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    file: &'a Arc<Source>,
}

impl<'a> Reader<'a> {
    fn document(self) -> Result<Document<&'a str>, Diagnostic> {
        let document = Document::parse(self.file.text()).map_err(|error| {
            let message = format!("the presets file is not valid TOML: {}", error.message());
            self.error(error.span(), message)
        })?;
        let Some(format) = document.get("format") else { return Ok(document) };
        match format.as_integer() {
            Some(1..=FORMAT) => Ok(document),
            Some(newer) if newer > FORMAT => {
                let message = format!("this presets file has the newer format {newer}");
                Err(self
                    .error(format.span(), message)
                    .note(format!("this version of scadkit reads format {FORMAT}"))
                    .hint("update scadkit"))
            }
            _ => Err(self.error(format.span(), format!("`format` must be the number {FORMAT}"))),
        }
    }

    fn preset(self, name: &Key, body: &dyn TableLike) -> Preset {
        let mut preset = Preset { name: name.get().to_owned(), ..Preset::default() };
        for (key, item) in entries(body) {
            if let Err(fault) = self.entry(key, item, &mut preset) {
                preset.faults.push(fault.at(self.place(item.span().or(key.span()))));
            }
        }
        preset
    }

    fn entry(self, key: &Key, item: &Item, preset: &mut Preset) -> Result<(), Diagnostic> {
        match key.get() {
            BASED_ON => preset.based_on = Some((text(key, item)?, self.place(item.span()))),
            SWEEP_OVER => {
                for (name, values) in entries(self.table(key, item, "{ lid = [\"a\", \"b\"] }")?) {
                    let place = self.place(name.span());
                    match sweep(name.get(), values) {
                        Ok(sweep) => preset.sweeps.push((sweep, place)),
                        Err(fault) => preset.faults.push(fault.at(place)),
                    }
                }
            }
            SET_ASIDE => {
                for (name, value) in entries(self.table(key, item, "{ name = \"value\" }")?) {
                    preset.set_aside.push((name.get().to_owned(), text(name, value)?));
                }
            }
            name => {
                let own_keys = [BASED_ON, SWEEP_OVER, SET_ASIDE];
                if name.contains('-') && scadkit_model::closest_name(name, own_keys).is_some() {
                    let error = self.error(key.span(), format!("a preset has no key `{name}`"));
                    return Err(error.suggest(name, own_keys));
                }
                let value = literal(item).ok_or_else(|| not_a_value(name, item, &preset.name))?;
                preset.settings.push(Setting {
                    name: name.to_owned(),
                    value: Given::Typed(value),
                    name_at: self.place(key.span()),
                    value_at: self.place(item.span()),
                });
            }
        }
        Ok(())
    }

    fn table<'i>(
        self,
        key: &Key,
        item: &'i Item,
        example: &str,
    ) -> Result<&'i dyn TableLike, Diagnostic> {
        let message = || format!("`{}` must be a table, such as `{example}`", key.get());
        item.as_table_like().ok_or_else(|| self.error(key.span(), message()))
    }

    fn error(self, span: Option<Range<usize>>, message: String) -> Diagnostic {
        Diagnostic::error(message).at(self.place(span))
    }

    fn place(self, span: Option<Range<usize>>) -> Option<Location> {
        span.map(|span| Location::new(self.file, span))
    }
}

fn entries(table: &dyn TableLike) -> impl Iterator<Item = (&Key, &Item)> {
    table.iter().filter_map(|(name, _)| table.get_key_value(name))
}

fn literal(item: &Item) -> Option<Literal> {
    from_toml(item.as_value()?)
}

fn text(key: &Key, item: &Item) -> Result<String, Diagnostic> {
    let error = || Diagnostic::error(format!("`{}` must be text in quotes", key.get()));
    item.as_str().map(str::to_owned).ok_or_else(error)
}

fn not_a_value(name: &str, item: &Item, preset: &str) -> Diagnostic {
    let error =
        Diagnostic::error(format!("`{name}` must be true, false, a number, text or a vector"))
            .suggest(name, [SWEEP_OVER]);
    match item {
        Item::Table(_) => {
            error.hint(format!("a name with a dot needs quotes: `[presets.\"{preset}.{name}\"]`"))
        }
        _ if item.is_inline_table() => {
            error.hint(format!("to sweep over it, write `{SWEEP_OVER} = {{ {name} = ... }}`"))
        }
        _ if item.is_datetime() => error.hint("put a date in quotes"),
        _ => error,
    }
}

/// `["snap", "screw"]` or `{ from = 40, to = 120, step = 20 }`.
fn sweep(name: &str, values: &Item) -> Result<Sweep, Diagnostic> {
    let malformed = || {
        Diagnostic::error(format!("the sweep over `{name}` is neither a list nor a range"))
            .hint("write `[10, 20]` or `{ from = 10, to = 30, step = 5 }`")
    };
    let runs = match (values.as_table_like(), literal(values)) {
        (Some(range), _) => {
            const KEYS: [&str; 3] = ["from", "to", "step"];
            if let Some((unknown, _)) = range.iter().find(|(key, _)| !KEYS.contains(key)) {
                return Err(malformed().suggest(unknown, KEYS));
            }
            let number = |key| literal(range.get(key)?)?.as_number();
            let step = if range.contains_key("step") { number("step") } else { Some(1.0) };
            let (Some(from), Some(step), Some(to)) = (number("from"), step, number("to")) else {
                return Err(malformed());
            };
            vec![Run::Steps(Steps::new(from, step, to)?)]
        }
        (_, Some(Literal::List(items))) if items.is_empty() => return Err(no_values(name)),
        (_, Some(Literal::List(items))) => items.into_iter().map(Run::One).collect(),
        _ => return Err(malformed()),
    };
    Ok(Sweep { name: name.to_owned(), runs })
}
