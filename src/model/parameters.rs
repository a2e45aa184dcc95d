//! A model's parameters and presets.

use std::sync::Arc;

use scadkit_customizer::{Derived, Parameter, Presets, PresetsEditor, Variant, presets_beside};
use scadkit_engine::{Content, Includes, Session};
use scadkit_model::{Diagnostic, Failure, Message, Source};

use super::Model;

/// What a model lets its users change, as `scadkit params` shows it.
#[derive(Clone, Debug)]
pub struct Parameters(scadkit_customizer::Parameters);

impl Parameters {
    /// The parameters, in the model's order.
    pub fn iter(&self) -> impl Iterator<Item = &Parameter> {
        self.0.iter()
    }

    /// The variables whose values are computed.
    pub fn derived(&self) -> impl Iterator<Item = &Derived> {
        self.0.derived()
    }

    /// The output of `scadkit params --json`, after [`Model::derive`] and [`Model::find_inactive`].
    pub fn to_json(&self) -> String {
        format!("{:#}", self.0.to_json())
    }

    /// The output of `scadkit params --schema`.
    pub fn to_json_schema(&self) -> String {
        format!("{:#}", self.0.to_json_schema())
    }
}

impl Model<'_> {
    /// The parameters of the model's own file. The model is not run.
    pub fn parameters(&self) -> Result<Parameters, Failure> {
        self.query(|session, source| session.parameters(source, Includes::Hidden).map(Parameters))
    }

    /// The parameters of the model and of the files that it includes. The model is not run.
    pub fn parameters_with_includes(&self) -> Result<Parameters, Failure> {
        self.query(|session, source| session.parameters(source, Includes::Shown).map(Parameters))
    }

    /// Fills in the derived values of `parameters`, by running the model's assignments with their
    /// defaults.
    pub fn derive(&self, parameters: &mut Parameters) -> Result<(), Failure> {
        self.query(|session, source| session.derive(source, &mut parameters.0, &Variant::default()))
    }

    /// Marks those of `parameters` as [`inactive`](Parameter::inactive) that cannot affect the part
    /// at the chosen values: changing any of them gives the same part, or an error.
    ///
    /// It runs the model, but builds no geometry.
    pub fn find_inactive(&self, parameters: &mut Parameters) -> Result<(), Failure> {
        let variant = self.variant()?;
        let inactive = self.query(|session, source| {
            session.inactive_parameters(source, &parameters.0, &variant)
        })?;
        parameters.0.set_inactive(&inactive);
        Ok(())
    }

    /// The names of its presets, in the file's order.
    pub fn preset_names(&self) -> Result<Vec<String>, Failure> {
        let file = self.query(|session, _| self.presets_file(session))?;
        let presets = file.as_ref().map(Presets::parse).transpose()?.unwrap_or_default();
        Ok(presets.names().map(String::from).collect())
    }

    /// The text of the presets file with the chosen values saved as the preset `name`. Comments and
    /// other presets are kept, and no file is written.
    pub fn presets_with(&self, name: &str) -> Result<String, Failure> {
        let variant = self.variant()?;
        if let Some(code) = variant.code().first() {
            let message = format!("a preset holds values, and `{code}` is code");
            return Err(Diagnostic::error(message).into());
        }
        self.query(|session, source| {
            let mut editor = PresetsEditor::open(self.presets_file(session)?.as_ref())?;
            editor.save(name, &variant.values(), &session.parameters(source, Includes::Hidden)?)?;
            Ok(editor.to_string())
        })
    }

    fn variant(&self) -> Result<Variant, Failure> {
        let input = self.listener.during(|controls| self.input(controls)).0?;
        input.check_single()?;
        Ok(input.plan.variants[0].clone())
    }

    pub(crate) fn presets_file(&self, session: &Session) -> Result<Option<Arc<Source>>, Failure> {
        match &self.choices.presets_file {
            Some(file) => Ok(Some(Arc::clone(file))),
            None => session.stage(|job| presets_beside(&self.path, job)),
        }
    }

    fn query<T>(
        &self,
        ask: impl FnOnce(&Session, &Arc<Source>) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        self.query_with_messages(ask).map(|(answer, _)| answer)
    }

    pub(crate) fn query_with_messages<T>(
        &self,
        ask: impl FnOnce(&Session, &Arc<Source>) -> Result<T, Failure>,
    ) -> Result<(T, Vec<Message>), Failure> {
        let Content::Model(source) = &self.content else {
            let path = self.path.display();
            return Err(Diagnostic::error(format!("`{path}` is not an OpenSCAD model")).into());
        };
        let (answer, messages) = self.listener.during(|controls| {
            self.toolkit.in_time(controls, |controls| {
                ask(&self.toolkit.engine.session(&self.options, controls), source)
            })
        });
        Ok((answer?, messages))
    }
}
