//! The files that give a model's parameters their values.

use std::sync::{Arc, LazyLock};

use scadkit_customizer::{Choices, Parameters, Presets, PresetsEditor, plan};
use scadkit_model::Source;

use crate::surroundings::tight;

static MODEL: LazyLock<Arc<Source>> =
    LazyLock::new(|| Source::new("model.scad", include_str!("../seeds/syntax/parameters.scad")));

static PARAMETERS: LazyLock<Parameters> =
    LazyLock::new(|| Parameters::read(&MODEL).expect("the seed is a valid model"));

/// A presets file, or OpenSCAD's parameter sets: read, expanded, exported and edited.
pub fn presets(bytes: &[u8]) {
    let (sandbox, file) = (tight(), Source::decode("model.presets.toml", bytes));
    let Ok(presets) = Presets::parse(&file) else { return };
    presets.check(&PARAMETERS);
    let _ = presets.to_openscad_json(&PARAMETERS, &sandbox.job());
    let choices =
        Choices { all_presets: true, presets_file: Some(file.clone()), ..Choices::default() };
    let _ = plan(&MODEL, &choices, &Default::default(), &sandbox.job());

    let editor = PresetsEditor::open((!presets.is_from_openscad()).then_some(&file));
    let Ok(mut editor) = editor else { return };
    let edited = if presets.is_from_openscad() {
        editor.import(&presets, scadkit_customizer::OnConflict::Refuse, &PARAMETERS).is_ok()
    } else {
        editor.init(&PARAMETERS).is_ok()
            && editor.save("saved", &[("width".into(), 50.into())], &PARAMETERS).is_ok()
    };
    if edited {
        let after = Presets::parse(&Source::new("model.presets.toml", editor.to_string()));
        let after = after.expect("an edit leaves a valid file");
        let kept = |name| after.names().any(|other| other == name);
        assert!(presets.names().all(kept), "an edit loses a preset");
    }
}

/// A table with a row for each part. Its first line is also tried as `--sweep` and as `-D`.
pub fn table(bytes: &[u8]) {
    let (sandbox, file) = (tight(), Source::decode("parts.csv", bytes));
    let first_line = Vec::from_iter(file.text().lines().next().map(str::to_owned));
    for choices in [
        Choices { table: Some(file), ..Choices::default() },
        Choices { sweeps: first_line.clone(), ..Choices::default() },
        Choices { defines: first_line, ..Choices::default() },
    ] {
        let _ = plan(&MODEL, &choices, &Default::default(), &sandbox.job());
    }
}
