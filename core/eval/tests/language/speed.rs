//! The shortcuts that make idioms and libraries fast. Work is measured in steps, never in time.

use scadkit_eval::Settings;
use scadkit_model::{Limit, Sandbox};

use crate::{echoes, run};

#[test]
fn changing_a_collection_in_a_recursion_takes_linear_work() {
    let push = "function change(list, k) = concat(list, [k]);";
    let set = "function change(list, k) = [for (i = [0:len(list) - 1]) i == k ? k : list[i]];";
    let put = "function change(map, k) = object(map, [[str(k), k]]);";
    let recursion = "function all(it, k = 0) = k == n ? it : all(change(it, k), k + 1);";
    let stepped = "function all(it) =
        [for (k = 0, it = it; k <= n; it = k < n ? change(it, k) : it, k = k + 1) if (k == n) it][0];";
    for (change, start, key) in
        [(push, "[]", "9"), (set, "[each [1:n]]", "9"), (put, "object()", "\"9\"")]
    {
        for all in [recursion, stepped] {
            let mut sandbox = Sandbox::default();
            // Copying each time would take 25 million.
            sandbox.limits.set(Limit::Steps, 2_000_000);
            let model =
                format!("n = 20000; {change} {all} a = all({start}); echo(len(a), a[{key}]);");
            assert!(run(&sandbox, &model, &Settings::default()).is_ok(), "{model}");
            assert_eq!(echoes(&sandbox), ["20000, 9"], "{model}");
        }
    }
}

#[test]
fn the_long_branches_of_a_library_do_the_same_when_they_are_compiled_late() {
    let library = r#"
        function push(list, x) = concat(list, [x]);
        function grow(list, n) = let (longer = push(list, n))
            n == 0 ? [len(list), LONG len(longer)] : n % 2 ? grow(LONG longer, n - 1)
            : let (a = 1, f = function (x) x + a + n, LONG $s = n) f(0) < 0 ? 0 : grow(LONG longer, n - 1);
        function down(n) = n == 0 ? [LONG $s] : down(LONG n - 1);
        module wrap(x) { y = x + 1; children(); }
        module m(x) {
            y = 2 * x;
            wrap(x) if (x > 1) {
                LONG z = y + 1;
                function own() = z + x;
                for (i = [1:2], [0]) let (3, j = i) if (i == 1) { LONG k = own() + j; echo(k); m(x - 1); }
                echo(x, z, $children);
                children();
            } else if (x == 1) echo(LONG "one", y); else { LONG echo(missing); }
        }"#;
    let observe = |long: &str| {
        let mut sandbox = Sandbox::default();
        sandbox.files.insert("lib/a.scad", library.replace("LONG", long));
        let model =
            "include <lib/a.scad>\n$s = 7; echo(grow([], 300), down(200000)); m(3) cube(); m(0);";
        let root = run(&sandbox, model, &Settings::default()).unwrap().root;
        (root.digest(), sandbox.transcript.diagnostics().len(), echoes(&sandbox))
    };
    let (late, at_once) = (observe(&format!("/* {} */", " ".repeat(1000))), observe(""));
    assert_eq!(late, at_once);
    assert_eq!(late.2[..3], ["[300, 301], [7]", "11", "8"]);
}
