//! Small files that stand for a great deal meet a limit.

use scadkit_customizer::{Choices, Presets, plan};
use scadkit_model::{Limit, Sandbox, Source};

use crate::{BOX, parameters_of};

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

fn tight() -> Sandbox {
    let mut sandbox = Sandbox::default();
    sandbox.limits.set(Limit::Memory, 1_000_000);
    sandbox.limits.set(Limit::List, 10_000);
    sandbox
}

#[test]
fn what_presets_inherit_and_sweep_counts_as_memory() {
    let long = format!("'{}'", "x".repeat(10_000));
    let heirs = lines(1000, |number| format!("p{number}.based-on = 'a'"));
    let range = "wall = { from = 1, to = 1000 }";
    let [inherited, swept, exported] = [
        format!("[presets]\na.inner = {long}\n{heirs}"),
        format!("[presets.a.sweep-over]\ninner = [{long}]\n{range}"),
        format!("[presets.a]\ninner = {long}\nsweep-over.{range}"),
    ]
    .map(|text| Source::new("p.toml", text));
    for file in [inherited, swept] {
        let choices = Choices { all_presets: true, presets_file: Some(file), ..Choices::default() };
        let failure =
            plan(&Source::new("box.scad", BOX), &choices, &Default::default(), &tight().job())
                .unwrap_err();
        assert!(failure.to_string().contains("--limit memory="), "{failure}");
    }
    let sets =
        Presets::parse(&exported).unwrap().to_openscad_json(&parameters_of(BOX), &tight().job());
    assert!(sets.unwrap_err().to_string().contains("--limit memory="));
}

#[test]
fn the_cells_that_short_rows_leave_out_count_too() {
    let header = lines(200, |number| format!("$v{number}")).replace('\n', ",");
    let table = Some(Source::new("t.csv", format!("{header}\n{}", "1\n".repeat(200))));
    let choices = Choices { table, ..Choices::default() };
    let failure =
        plan(&Source::new("box.scad", BOX), &choices, &Default::default(), &tight().job())
            .unwrap_err();
    assert!(failure.to_string().contains("--limit list="), "{failure}");
}

#[test]
fn a_check_stops_at_a_hundred_errors() {
    let text = lines(5000, |number| format!("presets.p{number}.based-on = 'q{number}'"));
    let presets = Presets::parse(&Source::new("p.toml", text)).unwrap();
    assert_eq!(presets.check(&parameters_of(BOX)).len(), 100);
}
