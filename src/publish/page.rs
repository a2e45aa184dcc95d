//! One model's page: its files, and the answers that it needs before its engine has loaded.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use scadkit_customizer::{Parameter, Parameters, Presets, Widget};
use scadkit_engine::{BUILT_IN_FONT_LICENCE, Needs, Session, Setting};
use scadkit_model::{Cancel, Diagnostic, Failure, Literal, Message, Source};
use scadkit_web::{Routes, site};
use serde_json::{Value, json};

use super::Site;
use super::collect::Collector;
use super::engine::{Engine, Uses};
use super::manifest::{DesignersPresets, Manifest};
use super::store::{LocalHost, Store};
use crate::Model;

/// A slider with more steps than this counts as any number.
const MAX_STEPS: f64 = 1000.0;

type Values = Vec<(String, Literal)>;

/// The page of `model`, whose files are added to `store`, and the warnings.
pub(super) fn prepare(
    model: &Model,
    site: &Site,
    engine: &Engine,
    store: &mut Store,
) -> Result<(site::Page, Vec<Message>), Failure> {
    if model.has_values() {
        let message = "a page starts with the model's own values, but others were given";
        return Err(Diagnostic::error(message).into());
    }
    model.query_with_messages(|session, source| {
        let (manifest, licences, uses) = collect(model, source, site, session, store)?;

        // From here on only the site's copies are read, by the code that runs in the browser.
        let host = LocalHost::new(store);
        let mut toolkit = manifest.toolkit(host.clone());
        toolkit.timeout = model.toolkit().timeout.clone();
        let built = toolkit.open(&manifest.model)?.cancel_with(session.cancel()).build()?;
        session.warn(built.messages().iter().filter_map(|message| match message {
            Message::Diagnostic(warning) => Some(warning.clone()),
            _ => None,
        }))?;
        let routes = Routes::new(manifest.live_model(toolkit, DesignersPresets(manifest.presets.clone())));
        let get = |route| routes.answer("GET", route, &[], &Cancel::default()).into_body();

        let name = source.path();
        let mut add = |extension, contents| store.add(&name.with_extension(extension), contents, None);
        let mut picture = None;
        if site.has_index() {
            let options = [("size", "720x540"), ("background", "transparent")];
            let png = built.export("png", &options.map(|(name, it)| (name.to_owned(), it.into())))?;
            picture = png.files.into_iter().next().map(|file| add("png", file.contents));
        }
        let shape = add("bin", routes.default_shape()?);
        let licences = add("licences.txt", (licences + &engine.licences()).into_bytes());
        let (first, rest) = engine.parts(&uses);
        let engine = [("engine.wasm", first), ("engine-rest.wasm", rest)].map(|(name, contents)| store.add(Path::new(name), contents, None));
        let preload = host.requested();
        let answers = ["setup", "parameters", "presets", "fonts"]
            .map(|route| (route, serde_json::from_slice::<Value>(&get(route)).ok()));
        Ok(site::Page {
            title: site::title_of(name),
            description: site::description_of(source.text()),
            picture,
            shape,
            licences,
            data: json!({ "answers": Value::from_iter(answers), "manifest": manifest, "engine": engine, "preload": preload }),
        })
    })
}

/// Adds the files that the model may read. Returns their manifest and their licences, and what
/// the model uses of the engine.
fn collect(
    model: &Model,
    source: &Arc<Source>,
    site: &Site,
    session: &Session,
    store: &mut Store,
) -> Result<(Manifest, String, Uses), Failure> {
    let parameters = session.parameters(source, site.includes)?;
    let presets_file = model.presets_file(session)?;
    let presets = presets_file.as_ref().map(Presets::parse).transpose()?.unwrap_or_default();
    let values = presets.names().map(|name| Ok(presets.resolve(name, &parameters)?.values));
    let presets: Vec<Values> = values.collect::<Result<_, Failure>>()?;
    let needs: Needs = session.needs(source, &settings(&parameters, &presets))?;

    let manifest = Manifest::new(model.toolkit(), site.includes);
    let mut collector = Collector::new(&needs, manifest, session, store)?;
    if let Some(file) = &presets_file {
        collector.add_presets(file);
    }
    collector.add_imports()?;
    site.extra_files.iter().try_for_each(|path| collector.add_extra(path))?;
    // Running the model finds names that the analysis cannot work out. The defaults run in any case,
    // so that an error is reported with the real paths.
    let with_presets = if needs.imports.is_empty() { &[] } else { &presets[..] };
    for values in [Values::new()].iter().chain(with_presets) {
        model
            .files_read(values, session.cancel())?
            .imports()
            .try_for_each(|it| collector.add_imported(it))?;
    }
    collector.add_fonts()?;

    let mut licences = needs.notices.clone();
    if collector.has_built_in_font {
        licences += &format!("The Liberation fonts:\n\n{BUILT_IN_FONT_LICENCE}\n");
    }
    let files = collector.manifest.files.keys().filter_map(|path| Some(path.rsplit_once('.')?.1));
    let extensions: Vec<&str> = files.collect();
    let formats = model.toolkit().import_formats();
    let uses = Uses {
        text: !needs.fonts.is_empty(),
        importers: formats
            .filter(|it| extensions.iter().any(|extension| it.claims(extension)))
            .map(|it| it.name.clone())
            .collect(),
    };
    Ok((collector.manifest, licences, uses))
}

/// The values that the form and the presets can give each variable.
fn settings(parameters: &Parameters, presets: &[Values]) -> HashMap<String, Setting> {
    let mut settings: HashMap<_, _> =
        parameters.iter().map(|it| (it.name.clone(), setting(it))).collect();
    for (name, value) in presets.iter().flatten() {
        settings.entry(name.clone()).or_default().values.push(value.clone());
    }
    settings
}

fn setting(Parameter { default, widget, file_types, .. }: &Parameter) -> Setting {
    let only = |values: Vec<Literal>| Setting { values, is_open: false };
    match widget {
        Widget::Menu { choices } => {
            return only(choices.iter().map(|it| it.value.clone()).collect());
        }
        Widget::Slider { range } => {
            if let (Some(min), Some(max)) = (range.min, range.max)
                && let step = range.step.unwrap_or(1.0)
                && (0.0..=MAX_STEPS).contains(&((max - min) / step))
            {
                let steps = (0..).map(|count| min + f64::from(count) * step);
                return only(steps.take_while(|&it| it <= max).map(Literal::Number).collect());
            }
        }
        _ => {}
    }
    // The name of a file is changed by an upload, which never reads another file of the site.
    Setting { values: vec![default.clone()], is_open: file_types.is_empty() }
}
