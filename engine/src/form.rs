//! What a form can say about a model's parameters beyond their annotations: which of them name a
//! file, and which cannot affect the part.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use scadkit_customizer::{Parameter, Parameters, Variant, Widget};
use scadkit_eval::{Override, Settings};
use scadkit_model::format::{Ability, Registry};
use scadkit_model::{Diagnostic, Failure, Job as Context, Message, Report, Severity, Source};

use crate::Session;

impl Session<'_> {
    /// The shown parameters that cannot affect the part at the values of `variant`.
    ///
    /// It runs the model but builds no geometry, and reports nothing. It fails if the model does,
    /// or if something is missing from it: all that a missing module is given would seem unused.
    pub fn inactive_parameters(
        &self,
        model: &Arc<Source>,
        parameters: &Parameters,
        variant: &Variant,
    ) -> Result<Vec<String>, Failure> {
        let names = parameters.iter().map(|parameter| parameter.name.clone()).collect();
        let settings = self.settings(variant);
        let omission = FirstOmission::default();
        let inactive = self.stage(|job| {
            let job = Context { report: &omission, ..*job };
            scadkit_eval::inactive_parameters(model, &settings, names, &self.caches.parsed, &job)
        })?;
        match omission.0.into_inner() {
            Some(omission) if !inactive.is_empty() => Err(omission.into()),
            _ => Ok(inactive),
        }
    }

    /// The evaluator's settings for `variant`, outside an animation.
    pub(crate) fn settings(&self, variant: &Variant) -> Settings {
        let values = variant.values().into_iter().map(|(name, value)| Override::Value(name, value));
        let code = variant.code().iter().cloned().map(Override::Code);
        Settings {
            overrides: values.chain(code).collect(),
            preview: self.options.preview,
            camera: self.options.camera,
            features: self.options.features,
            ..Settings::default()
        }
    }

    /// Marks the text parameters that look like a file's name and can reach `import` or `surface`.
    pub(crate) fn find_files(&self, model: &Arc<Source>, parameters: &mut Parameters) {
        let mut imported = None;
        parameters.set_file_types(|parameter| {
            let extensions = interchangeable_extensions(parameter, self.engine.formats())?;
            // A model that cannot be loaded gets its error from the build.
            let imported = imported.get_or_insert_with(|| {
                let find = |job: &Context| {
                    let job = Context { report: &FirstOmission::default(), ..*job };
                    scadkit_bundle::imported_variables(model, &job)
                };
                self.stage(find).unwrap_or_default()
            });
            imported.contains(&parameter.name).then_some(extensions)
        });
    }
}

/// The extensions of the formats that hold the same kind of shape as the default's, its own first.
fn interchangeable_extensions(parameter: &Parameter, formats: &Registry) -> Option<Vec<String>> {
    let name =
        parameter.default.as_text().filter(|_| matches!(parameter.widget, Widget::Text { .. }))?;
    let extension = Path::new(name).extension()?.to_str()?;
    let own = &formats.importers().find(|it| it.format.claims(extension))?.format;
    let kinds = [Ability::Drawings, Ability::HeightMaps, Ability::Solids];
    let kind = kinds.into_iter().find(|&kind| own.has(kind))?;
    let alike = formats.importers().map(|it| &it.format).filter(|it| it.has(kind));
    let mut extensions = own.extensions.clone();
    for extension in alike.flat_map(|format| &format.extensions) {
        if !extensions.contains(extension) {
            extensions.push(extension.clone());
        }
    }
    Some(extensions)
}

#[derive(Default)]
struct FirstOmission(OnceLock<Diagnostic>);

impl Report for FirstOmission {
    fn message(&self, message: Message) {
        if let Message::Diagnostic(diagnostic) = message
            && diagnostic.severity() >= Severity::Omission
        {
            self.0.get_or_init(|| diagnostic.with_severity(Severity::Error));
        }
    }
}
