//! A run that replays earlier results must not differ from one that does not.

use std::fmt::Write;
use std::sync::Mutex;
use std::time::Duration;

use scadkit_eval::{Override, ParseCache, ResultCache, Settings, evaluate};
use scadkit_model::node::Node;
use scadkit_model::{Diagnostic, Dialect, Job, Limit, Location, Message, Report, Sandbox, Source};

/// Enough work for a result to be kept. It comes to 0.
const WORK: &str = "min([for (w = [0:900]) w])";

/// In these, `N` stands for a small number, and `W` for [`WORK`].
const DEFINITIONS: &[&str] = &[
    "a = N;",
    "b = a + N + W;",
    "c = f(N) + W;",
    "list = [for (i = [0:N]) [g(i), str(i), [i:2:N], object(k = i)]];",
    "noise = rands(0, 9, N)[0] + W;",
    "$fn = N + 3;",
    "$s = N + W;",
    "sides = $fn + W;",
    "told = echo(\"assigned\") N;",
    "twice = function (x) x * N + W;",
    "twice = function (x) x > 1 ? twice(x - 1) + f(N) : a + W;",
    "alias = twice;",
    "function h(x) = (alias == twice ? N : 0) + alias(x) + W;",
    "abs = function (x) N;",
    "function abs(x) = x + N + W;",
    "function f(x) = x + a + W;",
    "function f(x, y = b) = abs(x) + y + W;",
    "function f(x) = is_undef(c) ? N + W : c;",
    "function g(x) = echo(x) f(x) + N + W;",
    "function g(x) = x + (is_undef($s) ? N : $s) + W;",
    "function g(x) = x > 0 ? g(x - 1) + sides + W : noise;",
    "function g(x) = twice(x) + W;",
    "function h(x) = rands(0, 9, N)[0] + W;",
    "function h(x) = rands(0, 9, x + 3, N)[1] + W;",
    "function h(x) = x > 1 ? missing + W : f(x, z = N) + W;",
    "function h(x) = let ($s = x) g(N) + z + W;",
    "function h(x) = (function (y) y + a)(x) + len(list) + W;",
    "module m(x) cube(x + f(N) + W);",
    "module m(x) { echo(x, $parent_modules + W); sphere(h(x)); }",
    "module m(x) { function own() = b + W; if (x > 1) cube(own()); children(); }",
    "module m(x) { x = N; cube(1 + W); }",
    "module m(x) { include <part.scad>\n cube(1 + W); }",
    "module n(x) { for (i = [1:x]) translate([i, W, 0]) m(i); cube($children + 1); }",
    "module n(x) { $s = x; m(N) m(1); echo(parent_module(0), W); }",
    "module n(x) { if (x > 2) !m(1 + W); else %m(x + W); }",
    "module n(x) { assert(x + W < 3 || a > 1); text(str(g(x))); }",
    "module cube(size) sphere(size + N + W);",
];

const STATEMENTS: &[&str] = &[
    "m(N);",
    "n(N);",
    "m(a) n(N);",
    "m(N) { x = echo(\"child\") 1; }",
    "n(N, $s = N, $fn = 5);",
    "translate([W, N, 0]) { m(2); n(2); }",
    "for (i = [1:N]) n(i + W);",
    "echo(f(N), g(N), h(N), W);",
    "echo(h(1), h(1, z = N), rands(0, 1, 1), list, W);",
    "let ($s = N) echo(g(1), W);",
    "if (b > 3) { module m(x) square(x + W); m(c); }",
    "// a comment, N",
];

const FILES: [(&str, &str); 4] = [
    ("main.scad", "include <included.scad>\nuse <used.scad>\n"),
    ("included.scad", ""),
    ("used.scad", "include <included.scad>\n"),
    ("part.scad", ""),
];

/// A model with its files, and the caches that have followed its edits.
#[derive(Default)]
struct Project {
    lines: [Vec<String>; 4],
    overrides: Vec<Override>,
    dialect: Dialect,
    limit: Option<(Limit, u64)>,
    /// For how long the `echo` of "start" holds a run up, if that has a second thread.
    head_start: Option<Duration>,
    parsed: ParseCache,
    results: ResultCache,
}

/// Takes its time over the `echo` of "start".
struct Slow<'r> {
    inner: &'r dyn Report,
    delay: Mutex<Option<Duration>>,
}

impl Report for Slow<'_> {
    fn message(&self, message: Message) {
        if matches!(&message, Message::Echo(text) if text == "\"start\"") {
            std::thread::sleep(self.delay.lock().unwrap().take().unwrap_or_default());
        }
        self.inner.message(message);
    }
}

impl Project {
    fn text(&self, file: usize) -> String {
        (FILES[file].1.to_owned() + &self.lines[file].join("\n")).replace('W', WORK)
    }

    /// All that can be seen of a run.
    fn observe(&self, parsed: &ParseCache, results: Option<&ResultCache>) -> String {
        let mut sandbox = Sandbox::default();
        (1..FILES.len()).for_each(|file| sandbox.files.insert(FILES[file].0, self.text(file)));
        self.limit.inspect(|&(limit, max)| sandbox.limits.set(limit, max));
        let (overrides, results) = (self.overrides.clone(), results.cloned());
        let speculate_after = self.head_start.map(|_| 0);
        let settings = Settings { overrides, results, speculate_after, ..Settings::default() };
        let report = Slow { inner: &sandbox.transcript, delay: Mutex::new(self.head_start) };
        let job = Job { dialect: self.dialect, report: &report, ..sandbox.job() };
        let result = evaluate(&Source::new(FILES[0].0, self.text(0)), &settings, parsed, &job);
        let mut seen = String::new();
        for message in sandbox.transcript.take() {
            match message {
                Message::Diagnostic(diagnostic) => describe(&diagnostic, &mut seen),
                other => writeln!(seen, "{other:?}").unwrap(),
            }
        }
        match result {
            Ok(evaluation) => {
                evaluation.unused_overrides.iter().for_each(|it| describe(it, &mut seen));
                self.describe_tree(&evaluation.root, &mut seen);
            }
            Err(failure) => failure.errors().iter().for_each(|it| describe(it, &mut seen)),
        }
        seen
    }

    fn describe_tree(&self, node: &Node, seen: &mut String) {
        if let Some(Location { source, .. }) = node.location() {
            let file = FILES.iter().position(|(name, _)| source.path().ends_with(name)).unwrap();
            assert!(source.text() == self.text(file), "a node points into an old {source:?}");
        }
        writeln!(seen, "{:?} {:?} {}", node.op(), node.location(), node.children().len()).unwrap();
        node.children().iter().for_each(|child| self.describe_tree(child, seen));
    }

    /// Runs it warm and cold. Returns how many results were replayed.
    #[track_caller]
    fn check(&self, context: &str) -> u64 {
        let hits = self.results.hits();
        let warm = self.observe(&self.parsed, Some(&self.results));
        let cold = self.observe(&ParseCache::default(), None);
        let difference = warm.lines().zip(cold.lines()).find(|(warm, cold)| warm != cold);
        assert!(warm == cold, "{context}: {difference:#?}\n{:#?}", (&self.lines, &self.overrides));
        self.results.hits() - hits
    }

    /// Runs it on two threads, with and without recording, and on one. Returns how many results
    /// were replayed.
    #[track_caller]
    fn check_speculation(&mut self, head_start: Duration, context: &str) -> u64 {
        let (alone, results) = (self.observe(&self.parsed, None), ResultCache::default());
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        self.head_start = Some(head_start);
        for results in [None, Some(&results)] {
            let helped = pool.install(|| self.observe(&self.parsed, results));
            let difference = helped.lines().zip(alone.lines()).find(|(a, b)| a != b);
            assert!(helped == alone, "{context}: {difference:#?}\n{:#?}", self.lines);
        }
        self.head_start = None;
        results.hits()
    }

    fn edit(&mut self, random: &mut fastrand::Rng) {
        let file = [0, 0, 0, 1, 2, 3][random.usize(..6)];
        let lines = &mut self.lines[file];
        let at = random.usize(..lines.len().max(1));
        match random.u8(..8) {
            0 if !lines.is_empty() => drop(lines.remove(at)),
            1 if !lines.is_empty() => lines.swap(at, 0),
            2..=4 if !lines.is_empty() => {
                let digits: Vec<_> =
                    lines[at].match_indices(['1', '2', '3']).map(|it| it.0).collect();
                if let Some(digit) = random.choice(digits) {
                    lines[at].replace_range(digit..=digit, &random.u8(1..=3).to_string());
                }
            }
            5 => {
                let (name, value) = (["a", "b", "$fn", "z"][random.usize(..4)], random.u8(1..=3));
                self.overrides = match random.u8(..3) {
                    0 => Vec::new(),
                    1 => vec![Override::Code(format!("{name}={value}"))],
                    _ => vec![Override::Value(name.into(), f64::from(value).into())],
                };
            }
            _ => lines.insert(at, random_line(file, random)),
        }
    }
}

fn describe(diagnostic: &Diagnostic, seen: &mut String) {
    writeln!(seen, "{diagnostic:?}").unwrap();
}

fn random_line(file: usize, random: &mut fastrand::Rng) -> String {
    match file {
        3 => fill("sphere(N);", random),
        0 if random.bool() => fill(STATEMENTS[random.usize(..STATEMENTS.len())], random),
        _ => fill(DEFINITIONS[random.usize(..DEFINITIONS.len())], random),
    }
}

fn fill(template: &str, random: &mut fastrand::Rng) -> String {
    template.chars().map(|it| if it == 'N' { random.char('1'..='3') } else { it }).collect()
}

fn project(model: &[&str]) -> Project {
    let mut project = Project::default();
    project.lines[0] = model.iter().map(|&line| line.to_owned()).collect();
    project
}

fn seeds(usual_count: u64) -> std::ops::Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|value| value.parse::<u64>().unwrap());
    let first = setting("SCADKIT_SEED").unwrap_or(0);
    first..first + setting("SCADKIT_CASES").unwrap_or(usual_count)
}

fn random_project(seed: u64, random: &mut fastrand::Rng) -> Project {
    let mut project = Project::default();
    if seed.is_multiple_of(4) {
        project.dialect = Dialect::Release2021;
    }
    // Code that warns is never replayed, so each name starts with a meaning.
    let basics = "a = 1; b = 2; c = 3; list = []; noise = 1; sides = 1; alias = function (x) x;
        function f(x, z) = x + W; function g(x) = x + W; function h(x, z) = x + W;
        function twice(x) = x; module m(x) cube(x + W); module n(x) m(x);";
    project.lines[1 + seed as usize % 2].push(basics.to_owned());
    for file in [0; 12].into_iter().chain([1, 1, 2, 2, 2, 2, 3]) {
        project.lines[file].push(random_line(file, random));
    }
    project
}

#[test]
fn a_run_on_two_threads_equals_one_on_a_single_thread() {
    for seed in seeds(100) {
        let mut project = random_project(seed, &mut fastrand::Rng::with_seed(seed));
        project.lines[0].insert(0, "echo(\"start\");".to_owned());
        project.check_speculation(Duration::from_millis(seed % 8), &format!("seed {seed}"));
    }
}

#[test]
fn the_second_thread_gives_shapes_and_echoes_in_order_and_no_wrong_random_numbers() {
    let mut project = project(&[
        "echo(\"start\");",
        "module row(n) { echo(n); for (i = [1:n]) { echo(i); cube(i + W); } sphere(n); }",
        "module noise() { cube(rands(1, 2, 1)[0] + W); sphere(rands(1, 2, 1)[0]); }",
        "row(2); difference() { row(3); square(1 + W); } noise();",
    ]);
    // Nothing is called twice, so any result that is replayed is from the other thread.
    let mut head_starts = (0..12).map(|doublings| Duration::from_millis(10 << doublings));
    assert!(head_starts.any(|time| project.check_speculation(time, "rows") >= 2));
}

#[test]
fn a_result_that_depends_on_a_function_value_is_replayed_until_that_changes() {
    let mut project = project(&["f = function (x) x + a;", "a = 1;", "b = 1;", "cube(f(1) + W);"]);
    project.check("the first run");
    for (line, text, hits) in [(2, "b = 2;", 1), (1, "a = 2;", 0), (0, "f = function (x) a;", 0)] {
        project.lines[0][line] = text.to_owned();
        assert_eq!(project.check(text), hits, "{text}");
    }
}

#[test]
fn a_warm_run_equals_a_cold_one_after_random_edits() {
    let (mut runs, mut runs_with_hits) = (0, 0);
    for seed in seeds(40) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut project = random_project(seed, &mut random);
        for edit in 0..20 {
            runs += 1;
            runs_with_hits += project.check(&format!("seed {seed}, edit {edit}")).min(1);
            project.edit(&mut random);
        }
    }
    assert!(2 * runs_with_hits > runs, "only {runs_with_hits} of {runs} runs replayed anything");
}

#[test]
fn only_what_an_edit_affects_is_run_again() {
    let mut project = project(&["size = 1;", "m(size);", "m(5);", "echo(f(2));"]);
    project.lines[1] = vec!["function f(x) = x + W; module m(size) cube(size + W);".to_owned()];
    assert_eq!(project.check("the first run"), 0);
    assert_eq!(project.check("no edit"), 3);
    project.lines[0][0] = "size = 10; // moves the rest".to_owned();
    assert_eq!(project.check("a number"), 2);
    project.overrides = vec![Override::Value("size".into(), 7.0.into())];
    assert_eq!(project.check("a slider"), 2);
    project.lines[1][0] = project.lines[1][0].replace("x + W", "2 * x + W");
    assert_eq!(project.check("a library's function"), 2);
}

#[test]
fn a_warning_that_is_given_once_survives_the_removal_of_its_first_cause() {
    let definitions = "function f(x) = x; module m(x) cube(f(x, y = 1) + W);";
    let mut project = project(&[definitions, "m(1);", "m(2);"]);
    project.check("both");
    project.lines[0].remove(1);
    project.check("the second alone");
}

#[test]
fn replayed_results_count_against_the_limits() {
    let definitions = "function deep(n) = n == 0 ? W : 1 + deep(n - 1);
        function under(n) = n == 0 ? deep(40) : 1 + under(n - 1);
        module m(x) { echo(x); for (i = [1:20]) cube(i + W); }";
    for (limit, max, within, beyond) in [
        (Limit::Recursion, 100, "echo(under(1));", "echo(under(70));"),
        (Limit::Nodes, 50, "m(1);", "m(1); m(1); m(1);"),
        (Limit::Steps, 60_000, "m(1);", "for (i = [1:9]) m(1);"),
    ] {
        let mut project = project(&[definitions, within]);
        project.limit = Some((limit, max));
        project.check(within);
        assert!(project.check(within) > 0);
        project.lines[0][1] = beyond.to_owned();
        project.check(beyond);
        assert!(project.observe(&project.parsed, None).contains("--limit"), "{beyond}");
    }
}
