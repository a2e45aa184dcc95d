//! The commands in the docs work.

use std::fs;

use crate::harness::{Project, checkout};

/// Commands that wait for the user or compile a crate have tests of their own.
const NOT_RUN: [&str; 4] = ["customize", "--watch", "plugin", "--plugin"];

/// The `sh` blocks of a page that hold only plain `scadkit` commands.
fn blocks(page: &str) -> Vec<Vec<Vec<String>>> {
    let is_plain = |words: &Vec<String>| {
        let is_special =
            |word: &String| NOT_RUN.contains(&word.as_str()) || word == "|" || word == ">";
        words[0] == "scadkit" && !words.iter().any(is_special)
    };
    let commands = |block: &str| -> Vec<Vec<String>> {
        let lines = block.split("```").next().unwrap().replace("\\\n", " ");
        lines.lines().filter_map(shlex::split).filter(|words| !words.is_empty()).collect()
    };
    page.split("```sh\n").skip(1).map(commands).filter(|block| block.iter().all(is_plain)).collect()
}

#[test]
fn the_commands_that_use_the_examples_succeed() {
    let docs = fs::read_dir(checkout("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.is_file()).chain([checkout("README.md")]);
    let mut commands = 0;
    for page in pages {
        let project = Project::with_examples();
        for words in blocks(&fs::read_to_string(&page).unwrap()).concat() {
            // The others name a file of the reader's own.
            if words.iter().any(|word| project.path(word).is_file()) {
                let run = project.run_args(&words[1..]);
                assert_eq!(run.status, Some(0), "{}: {words:?}\n{}", page.display(), run.stderr);
                commands += 1;
            }
        }
    }
    assert!(commands >= 10, "only {commands} commands were found");
}

#[test]
fn the_table_of_limits_has_the_defaults() {
    let page = fs::read_to_string(checkout("docs/cli.md")).unwrap().replace(",000", "000");
    for &limit in scadkit::Limit::ALL {
        let row =
            format!("| `{}` | {} |", limit.name(), scadkit::plugin::Limits::default().get(limit));
        assert!(page.contains(&row), "{row}");
    }
}
