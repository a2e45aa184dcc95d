//! Finding the parameters that are inactive.

use scadkit_eval::{ParseCache, Settings, inactive_parameters};
use scadkit_model::{Sandbox, Source};

fn sandbox() -> Sandbox {
    let mut sandbox = Sandbox::default();
    let library = "module ball() sphere($r);
                   scale = $s * 2; function scaled() = scale;";
    sandbox.files.insert("lib.scad", library);
    sandbox
}

/// Which of `on = true`, `off = false`, `a = 2` and `b = 3` cannot affect `code`.
fn inactive(code: &str) -> String {
    let model = format!("use <lib.scad>\non = true; off = false; a = 2; b = 3;\n{code}");
    let (model, sandbox) = (Source::new("main.scad", model), sandbox());
    let names = ["on", "off", "a", "b"].map(String::from).into();
    let (settings, cache) = (Settings::default(), ParseCache::default());
    inactive_parameters(&model, &settings, names, &cache, &sandbox.job()).unwrap().join(" ")
}

#[test]
fn a_parameter_is_inactive_until_it_reaches_a_shape() {
    let cases = [
        ("cube(a);", "on off b"),
        ("if (on && !off) cube([a, b, 1]);", ""),
        ("c = a * 2; d = [c, 1]; module m(x) if (off) cube(x); m(d); cube(b);", "on a"),
        ("cube(off ? a : b);", "on a"),
        ("size = [a, b]; cube(size[1]); cube(size.y + len(size));", "on off a"),
        ("cube(concat([a], [b])[1]);", "on off a"),
        ("cube([each [a, b]][0]);", "on off b"),
        ("cube([for (x = [a, b]) x + 1][0]);", "on off b"),
        ("cube([if (off) a, 1][0]);", "on a b"),
        ("cube(len([for (i = [0:a]) b]));", "on off b"),
        ("for (x = [a, b]) if (off) cube(x);", "on a b"),
        ("list = [a]; if (list != undef && is_list(list) && list != []) cube(1);", "on off a b"),
        ("if (a > 1 && off) cube(b);", "on a b"),
        ("if (off || a > 1) cube(1);", "on off b"),
        ("module lid() if (off) cube(1); translate([a, 0, 0]) lid(); rotate(b) cube(1);", "on a"),
        ("assert(a > 0) echo(b) cube(assert(on) echo(off) 1);", "on off a b"),
        ("if (on) { x = a; echo(x); } for (i = [0:b]) assert(i < 9);", "on off a b"),
        ("function f(n) = n > 0 ? f(n - 1) : 1; cube(f(a));", "on off b"),
        ("function f(x, y) = x; cube(f(a, b));", "on off b"),
        ("f = on ? function (x) a : function (x) x; cube(f(b));", "off b"),
        ("$fn = a; cube(1); sphere(1, $fn = b);", "on off a"),
        ("ball($r = a, $other = b);", "on off b"),
        ("$s = b; cube(scaled());", "on off a"),
        ("module pick() children(a); pick() { cube(b); cube(b); cube(1); }", "on off b"),
        ("cube(rands(1, 2, 1, a)[0]);", "on off b"),
    ];
    for (code, expected) in cases {
        assert_eq!(inactive(code), expected, "{code}");
    }
}

#[test]
fn a_parameter_that_matters_only_by_what_does_not_happen_is_active() {
    let cases = [
        ("union($shown = off) if ($shown) cube(1);", "on a b"),
        ("difference() { if (off) echo(); cube(1); }", "on a b"),
        ("if (off) !echo() union(); cube(1);", "on a b"),
        ("function f() = 1; let (f = off ? function () 2 : 0) cube(f());", "on a b"),
        ("x = off ? rands(0, 1, 1) : 0; cube(rands(1, 2, 1)[0]);", "on a b"),
        (
            "x = rands(0, 1, a); y = on ? b : 1; if (off) echo(rands(0, 1, 1)); cube(rands(1, 2, 1));",
            "on b",
        ),
    ];
    for (code, expected) in cases {
        assert_eq!(inactive(code), expected, "{code}");
    }
}

#[test]
fn tracking_keeps_tail_calls_in_constant_stack() {
    let code = "function f(n, x) = n > 0 ? f(n - 1, x) : 1; cube(f(a * 100000, b));";
    assert_eq!(inactive(code), "on off b");
}
