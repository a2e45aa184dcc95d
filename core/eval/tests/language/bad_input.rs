//! Models that ask for too much end with an error that names the limit. Deep ones just work.

use scadkit_eval::{Override, ParseCache, Settings, to_csg, top_level_values};
use scadkit_model::{Limit, Literal, Sandbox, Severity, Source};

use crate::{echoes, run};

#[test]
fn each_way_to_run_away_meets_a_limit() {
    let doubling = "function d(x, n) = n == 0 ? x : d([x, x], n - 1);";
    let long = "s = chr([for (i = [1:40000]) 65]);";
    for (limit, model) in [
        ("recursion", "function f(n) = 1 + f(n + 1); a = f(0);"),
        ("recursion", "function f(n = f()) = n; a = f();"),
        ("recursion", "module m() m() children(); m();"),
        ("recursion", "use <a.scad>\nb = a();"),
        ("loop", "function f() = f(); a = f();"),
        ("loop", "a = [for (i = 0; true; i = i) if (false) 0];"),
        ("list", "function f(x) = f(concat(x, x)); a = f([1]);"),
        ("list", "function f(x) = f([each x, each x]); a = f([1]);"),
        ("list", "function f(x) = f(str(x, x)); a = f(\"a\");"),
        ("list", "a = [for (i = [0:999], j = [0:999]) i];"),
        ("list", "a = rands(0, 1, 1e15);"),
        ("list", &format!("{doubling} echo(d(1, 100));")),
        ("memory", &format!("{doubling} a = 2 * d(1, 100);")),
        ("memory", "a = [for (i = [0:9999]) [for (j = [0:9999]) j]];"),
        ("memory", "p = [for (i = [0:9999]) [i, 0]]; for (i = [0:999]) polygon(p);"),
        (
            "memory",
            "function f() = f($a = 1, $b = 1, $c = 1, $d = 1, $e = 1, $f = 1, $g = 1, $h = 1,
            $i = 1, $j = 1, $k = 1, $l = 1); a = f();",
        ),
        ("memory", "for (i = [0:999], j = [0:999]) echo();"),
        ("memory", &format!("{long} a = [for (i = [0:9999]) object([[s, 1]])];")),
        ("memory", &format!("{long} for (i = [0:9999]) text(script = s);")),
        ("memory", &format!("{long} for (i = [0:9999]) import(\"a\", id = s);")),
        ("memory", &format!("{long} a = [{}];", "str(s), ".repeat(1000))),
        ("memory", &format!("function f() = f(){}; a = f();", " + 1".repeat(5000))),
        ("nodes", "for (i = [0:999], j = [0:999]) cube();"),
    ] {
        let mut sandbox = Sandbox::default();
        sandbox.files.insert("a.scad", "use <a.scad>\nuse <b.scad>\nx = b(); function a() = x;");
        sandbox.files.insert("b.scad", "use <a.scad>\nx = a(); function b() = x;");
        for limit in [Limit::Loop, Limit::List, Limit::Nodes] {
            sandbox.limits.set(limit, 50_000);
        }
        sandbox.limits.set(Limit::Recursion, 5_000);
        sandbox.limits.set(Limit::Memory, 20_000_000);
        let failure = run(&sandbox, model, &Settings::default()).unwrap_err().to_string();
        assert!(failure.contains(&format!("--limit {limit}=")), "{model}: {failure}");
    }
}

#[test]
fn an_unbounded_range_is_an_omission() {
    let sandbox = Sandbox::default();
    run(&sandbox, "for (i = [0:1e12]) cube();", &Settings::default()).unwrap();
    let [diagnostic] = &sandbox.transcript.diagnostics()[..] else { panic!() };
    assert_eq!(diagnostic.severity(), Severity::Omission);
    assert!(diagnostic.message().contains("--limit loop="));
}

#[test]
fn includes_that_multiply_are_rejected() {
    let mut sandbox = Sandbox::default();
    sandbox.limits.set(Limit::Nodes, 10_000);
    for level in 0..60 {
        sandbox.files.insert(format!("{level}"), format!("include <{}>\n", level + 1).repeat(2));
    }
    let failure = run(&sandbox, "include <0>", &Settings::default()).unwrap_err();
    assert!(failure.to_string().contains("--limit nodes="));
}

#[test]
fn cancelling_stops_a_run_that_would_not_end() {
    let sandbox = Sandbox::default();
    let model =
        "function d(x, n) = n == 0 ? x : d([x, x], n - 1); echo(); a = d(1, 99) == d(1, 99);";
    std::thread::scope(|scope| {
        let running = scope.spawn(|| run(&sandbox, model, &Settings::default()).map(drop));
        std::thread::sleep(std::time::Duration::from_millis(30));
        sandbox.cancel.cancel();
        assert!(running.join().unwrap().unwrap_err().to_string().contains("cancelled"));
    });
}

#[test]
fn depth_overflows_no_stack() {
    let nest = "function nest(x, n) = n == 0 ? x : nest([x], n - 1); a = nest(1, 200000);";
    let chain = "function f(g, n) = n == 0 ? g : f(function () 1 + g(), n - 1);";
    let mixed = "function f(x, n) = n == 0 ? x : f([object(g = function () x)], n - 1);";
    for (model, echo) in [
        (format!("{nest} echo(a == -(-a), a <= a, len(str(a)));"), "true, true, 400001"),
        (format!("{chain} echo(f(function () 0, 90000)());"), "90000"),
        (format!("{mixed} echo(len(f(0, 200000)));"), "1"),
        (format!("module m(n) if (n) {}m(n - 1); m(300); echo(7);", "#%scale(1) ".repeat(38)), "7"),
        (format!("x = 1; echo(x{});", " + x".repeat(50_000)), "50001"),
        (format!("x = 0; echo({}7);", "x ? 1 : ".repeat(10_000)), "7"),
        (format!("{}echo(7);", "if (0) cube(); else ".repeat(5_000)), "7"),
        (format!("echo([{}7]);", "for (i = 1) if (i) ".repeat(2_000)), "[7]"),
        ("module m(n) if (n) m(n - 1) children(); else children(); m(30000) echo(7);".into(), "7"),
    ] {
        let sandbox = Sandbox::default();
        run(&sandbox, &model, &Settings::default()).unwrap();
        assert_eq!(echoes(&sandbox), [echo]);
    }
}

#[test]
fn a_deep_tree_can_be_written() {
    let model = "module m(n) if (n) translate([1, 0]) m(n - 1); m(20000);";
    let mut sandbox = Sandbox::default();
    let root = run(&sandbox, model, &Settings::default()).unwrap().root;
    assert_eq!(to_csg(&root, &sandbox.job()).unwrap().matches("multmatrix").count(), 20_000);
    sandbox.limits.set(Limit::Bytes, 1000);
    assert!(to_csg(&root, &sandbox.job()).unwrap_err().message().contains("--limit bytes="));
}

#[test]
fn work_of_any_kind_counts_as_steps() {
    let values = r#"
        function d(x, n) = n == 0 ? x : d([x, x], n - 1);
        function fibonacci(n) = n < 2 ? rands(0, 1, 1)[0] : fibonacci(n - 1) + fibonacci(n - 2);
        v = [each [1:9999]]; same_rows = [for (i = v) v]; pairs = [for (i = v) [-i, i]];
        s = chr([for (i = v) 65]); rows = [for (i = v) ["B"], ["A"], []];"#;
    let outcome = |model: &str| {
        let mut sandbox = Sandbox::default();
        sandbox.limits.set(Limit::Steps, 1_000_000);
        let result = run(&sandbox, &format!("{values} {model}"), &Settings::default());
        result.map(drop).map_err(|failure| failure.to_string())
    };
    let once = [
        "[for (i = v, j = v) if (false) 0]",
        "fibonacci(99)",
        "d(1, 99) == d(1, 99)",
        "d(1, 99) < d(1, 99)",
        "chr(d([], 99))",
        "same_rows * v",
        "v * same_rows",
        "search([for (i = v) [0, 0, 0, 0, -i]], [for (i = v) [0, 0, 0, 0, i]])",
        "search(s, rows)",
        "search(s, chr(v), 0)",
    ];
    let repeated = ["norm(v)", "max(v)", "v * v", "v == v", "-v", "lookup(1, pairs)", "str(s)"];
    let repeated = repeated.map(|work| format!("[for (i = v) if (!({work})) 0]"));
    for work in once.into_iter().chain(repeated.iter().map(String::as_str)) {
        let failure = outcome(&format!("a = {work};")).expect_err(work);
        assert!(failure.contains("--limit steps="), "{work}: {failure}");
    }
    // Only the work that is done counts, not the size of what it is done to.
    let growing = "function f(x, n) = n == 0 ? x : f(concat(x, [n]), n - 1); a = f([], 20000);";
    assert_eq!(outcome(growing), Ok(()));
    // A table that is read over and over gets an index.
    for work in ["search(-i, v)", "search([[i, i]], pairs)", "lookup(i, rising)"] {
        let model = format!("rising = -pairs; a = [for (i = v) {work}, search(-v, v)];");
        assert_eq!(outcome(&model), Ok(()), "{work}");
    }
    assert_eq!(outcome("w = -v; a = [for (i = v) [v == w, search(1, v), v + [1]]];"), Ok(()));
}

#[test]
fn code_that_includes_repeat_counts_as_memory() {
    let wide_expression = format!("cube([{}]);", "-$t, ".repeat(1000));
    let wide_block = format!("{{ {} }}", "function f() = 1;".repeat(1000));
    for leaf in [wide_expression, wide_block] {
        let mut sandbox = Sandbox::default();
        sandbox.limits.set(Limit::Memory, 5_000_000);
        for level in 0..12 {
            sandbox
                .files
                .insert(format!("{level}"), format!("include <{}>\n", level + 1).repeat(2));
        }
        sandbox.files.insert("12", leaf);
        let failure = run(&sandbox, "echo(); include <0>", &Settings::default()).unwrap_err();
        assert!(failure.to_string().contains("--limit memory="), "{failure}");
        assert!(sandbox.transcript.take().is_empty(), "a part of the model ran");
    }
}

#[test]
fn warnings_are_capped_and_hide_no_omission() {
    let late_fault = "for (i = [0:200]) polygon([[0, 0]], [[i < 200 ? 0 : 7]], convexty = 1);";
    for (model, warnings) in [(late_fault.to_owned(), 1), ("a = 1;".repeat(5000) + "m();", 1000)] {
        let sandbox = Sandbox::default();
        run(&sandbox, &model, &Settings::default()).unwrap();
        let said = sandbox.transcript.diagnostics();
        assert_eq!(
            (said.len() - 1, said[said.len() - 1].severity()),
            (warnings, Severity::Omission)
        );
    }
}

#[test]
fn a_top_level_value_that_is_too_large_is_left_out() {
    let model = "function d(x, n) = n == 0 ? x : d([x, x], n - 1); a = d(1, 40); b = 2;";
    let (model, sandbox) = (Source::new("a.scad", model), Sandbox::default());
    let values =
        top_level_values(&model, &Settings::default(), &ParseCache::default(), &sandbox.job());
    assert_eq!(values.unwrap(), [("b".to_owned(), 2.into())]);
}

#[test]
fn no_nan_passes_for_another_kind_of_value() {
    for bits in (0x7FF1..=0x7FFF_u64).chain(0xFFF1..=0xFFFF).map(|tag| tag << 48 | 1) {
        let nan = Override::Value("x".into(), Literal::Number(f64::from_bits(bits)));
        let (sandbox, settings) =
            (Sandbox::default(), Settings { overrides: vec![nan], ..Settings::default() });
        run(&sandbox, "x = 0; echo(x, -x, x + 1, -[x], abs(x), [x] * [[2]]);", &settings).unwrap();
        assert_eq!(echoes(&sandbox), ["nan, nan, nan, [nan], nan, [nan]"], "{bits:x}");
    }
}

/// Lists grow in place at either end, by code that the compiler cannot check.
#[test]
fn lists_that_grow_at_random_ends_keep_their_elements() {
    let model = r#"
        function run(from, to) = [for (i = [from:1:to - 1]) [str(i)]];
        function grow(x, from, to, steps, at = 0) = at == len(steps) ? x == run(from, to) :
            let (n = floor(abs(steps[at]) ^ 3))
            steps[at] < 0 ? grow(concat(run(from - n, from), x), from - n, to, steps, at + 1)
                          : grow([each x, each run(to, to + n)], from, to + n, steps, at + 1);
        echo([for (seed = [1:40]) if (!grow([], 0, 0, rands(-4, 4, 60, seed))) seed]);"#;
    let sandbox = Sandbox::default();
    run(&sandbox, model, &Settings::default()).unwrap();
    assert_eq!(echoes(&sandbox), ["[]"]);
}
