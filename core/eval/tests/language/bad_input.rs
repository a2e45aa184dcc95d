//! Models that ask for too much end with an error that names the limit. Deep ones just work.

use scadkit_eval::{Settings, to_csg};
use scadkit_model::{Limit, Sandbox, Severity};

use crate::{echoes, run};

#[test]
fn each_way_to_run_away_meets_a_limit() {
    let doubling = "function d(x, n) = n == 0 ? x : d([x, x], n - 1);";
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
        ("nodes", "for (i = [0:999], j = [0:999]) cube();"),
    ] {
        let mut sandbox = Sandbox::default();
        sandbox.files.insert("a.scad", "use <a.scad>\nuse <b.scad>\nx = b(); function a() = x;");
        sandbox.files.insert("b.scad", "use <a.scad>\nx = a(); function b() = x;");
        for limit in [Limit::Loop, Limit::List, Limit::Nodes] {
            sandbox.limits.set(limit, 50_000);
        }
        sandbox.limits.set(Limit::Memory, 20_000_000);
        let failure = run(&sandbox, model, &Settings::default()).unwrap_err().to_string();
        assert!(failure.contains(&format!("--limit {limit}=")), "{model}: {failure}");
    }
}

#[test]
fn a_range_without_measure_is_an_omission() {
    let sandbox = Sandbox::default();
    run(&sandbox, "for (i = [0:1e12]) cube();", &Settings::default()).unwrap();
    let [diagnostic] = &sandbox.transcript.diagnostics()[..] else { panic!() };
    assert_eq!(diagnostic.severity(), Severity::Omission);
    assert!(diagnostic.message().contains("--limit loop="));
}

#[test]
fn includes_that_multiply_are_refused() {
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
    for (model, echo) in [
        (format!("{nest} echo(a == -(-a), a <= a, len(str(a)));"), "true, true, 400001"),
        (format!("{chain} echo(f(function () 0, 90000)());"), "90000"),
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
    let evaluation = run(&Sandbox::default(), model, &Settings::default()).unwrap();
    assert_eq!(to_csg(&evaluation.root).matches("multmatrix").count(), 20_000);
}
