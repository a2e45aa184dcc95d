// --- rounding
echo([for (x = [-2.5, -0.2, 0.5, 2]) [floor(x), ceil(x), round(x), sign(x), abs(x)]], floor(1e300));
//> [[-3, -2, -3, -1, 2.5], [-1, 0, 0, -1, 0.2], [0, 1, 1, 1, 0.5], [2, 2, 2, 1, 2]], 1e+300

// --- powers and logarithms
echo(sqrt(2), sqrt(-1), pow(2, 10), exp(1), ln(exp(2)), log(1000), log(2, 8), ln(0));
//> 1.41421, nan, 1024, 2.71828, 2, 3, 3, -inf

// --- trigonometry is exact at special angles
echo(sin(30) == 0.5, sin(180) == 0, cos(-90) == 0, cos(420) == 0.5, tan(135) == -1, sin(45) == cos(45));
echo(tan(90), tan(-90), asin(0.5) == 30, acos(-0.5) == 120, atan(1) == 45, atan2(-1, -1), sin(1 / 0));
//> true, true, true, true, true, true
//> inf, -inf, true, true, true, -135, nan

// --- min and max
echo(min(3, 1, 2), max([3, 9, 2]), min(4), max([]), max(1, "a"));
//! warning: `max` expects numbers
//! warning: not "a"
//> 1, 9, 4, undef, undef

// --- wrong arguments
echo(sin("a"), sin(), len(1), norm([1, "a"]), cross([1, 2, 3], [1, 2]));
//! warning: `sin` expects a number, not "a"
//! warning: cannot take 0 arguments
//! warning: `len` expects
//! warning: `norm` expects
//! warning: `cross` expects
//> undef, undef, undef, undef, undef

// --- vectors
echo(norm([3, 4]), norm([]), cross([1, 0, 0], [0, 1, 0]), cross([1, 2], [3, 4]), concat([1], 2, "ab", [[3]]));
//> 5, 0, [0, 0, 1], -2, [1, 2, "ab", [3]]

// --- seeded random numbers, and those that follow them
echo(rands(0, 1, 2, 7), rands(0, 1, 2), rands(0, 1, 1, 1e10), rands(0, 1, 1, -1), rands(2, 2, 2));
//> [0.227339, 0.318972], [0.978223, 0.455585], [0.411248], [0.111607], [2, 2]

// --- a seed gives the same numbers however they are asked for
all = rands(0, 1, 6, 3);
echo(concat(rands(0, 1, 1, 3), rands(0, 1, 1), rands(0, 1, 4)) == all, rands(0, 1, 2, 3) == [all[0], all[1]]);
//> true, true

// --- strings
echo(str("a", 1 / 3, ["b"], undef, true), chr(65, [66, [67]], [68 : 69], 0, -1), ord("Ω"), ord(""));
//> "a0.333333["b"]undeftrue", "ABCDE", 937, undef

// --- search in strings
echo(search("a", "abca"), search("az", "abca", 0), search("zb", "abca"), search("a", "aaa", 2));
//> [0], [[0, 3], []], [1], [[0, 1]]

// --- search in tables
t = [["cat", 1], ["b", 2], ["car", 2]];
echo(search("c", t, 0), search(["car", "x"], t), search(2, t, 0, 1), search([2], t, 2, 1), search(5, [4, 5]));
//> [[0, 2]], [2, []], [1, 2], [[1, 2]], [1]

// --- lookup
t = [[10, 100], [0, 0], [20, 0]];
echo([for (key = [-5, 0, 2.5, 15, 99]) lookup(key, t)]);
//> [0, 0, 25, 50, 0]

// --- types
echo(is_undef(nowhere), is_bool(0), is_string(""), is_list([]), is_num("1"), is_function(function () 1));
//> true, false, true, true, false, true

// --- the version and the viewport
echo(version(), version_num() == 20260720, version_num([1, 2]), $vpr, $vpt, $vpd, $vpf, $t);
//> [2026, 7, 20], true, 10200, [55, 0, 25], [0, 0, 0], 140, 22.5, 0
