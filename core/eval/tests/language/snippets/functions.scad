// --- arguments by position and by name
function f(a, b = 2, c = 3) = [a, b, c];
echo(f(), f(1, c = 5), f(a = 1, 7), f(b = 1, 7, 8), f(1, undef,));
//> [undef, 2, 3], [1, 2, 5], [1, 7, 3], [7, 1, 8], [1, undef, 3]

// --- defaults do not see other parameters
a = 9;
function f(a, b = a) = b;
echo(f(1));
//> 9

// --- arguments that do not fit
function f(width) = width;
echo(f(1, 2), f(1, width = 2), f(widht = 1));
//! warning: more arguments than it takes
//! warning: given more than once
//! warning: did you mean `width`?
//> 1, 2, undef

// --- a name that is no parameter is a variable all the same
d = 1;
module m() echo(d);
m(d = 6);
m();
//! warning: no parameter `d`
//> 6
//> 1

// --- an unknown function
echo(sqr(4), 3(1));
//! warning: did you mean `sqrt`?
//! warning: cannot call
//> undef, undef

// --- a million tail calls
function count(n, sum = 0) = n == 0 ? sum : let (m = n - 1) assert(m >= 0) other(m, sum + 1);
function other(n, sum) = count(n, sum);
echo(count(499999));
//> 499999

// --- closures
function adder(a) = function (b) function (c) a + b + c;
fs = [for (i = [1 : 3]) function () i];
echo(adder(1)(2)(3), [for (f = fs) f()]);
//> 6, [1, 2, 3]

// --- function literals may recur, also through each other
factorial = function (n) n == 0 ? 1 : n * factorial(n - 1);
function parity() = let (
    even = function (n) n == 0 || odd(n - 1),
    odd = function (n) n != 0 && even(n - 1)
) even;
echo(factorial(5), parity()(6), let (f = function (n) n == 0 ? 0 : (function () f(n - 1))()) f(3));
//> 120, true, 0

// --- comprehensions
echo([for (a = [1 : 2], b = [a : 2]) [a, b]], [for (a = [1 : 4]) if (a % 2) a else each [0, 0]]);
echo([0, each [1, 2], let (a = 3) for (b = [a, 4]) b, (if (false) 9), each for (a = [[5], [6]]) a]);
echo([for (a = 0, b = 1; a < 9; t = a + b, a = b, b = t) a], [for (a = undef) 1], [each "ab"]);
//> [[1, 1], [1, 2], [2, 2]], [1, 0, 0, 3, 0, 0]
//> [0, 1, 2, 3, 4, 5, 6]
//> [0, 1, 1, 2, 3, 5, 8], [], ["a", "b"]

// --- adding in place never changes what is still in use
long = [each [1 : 20]];
function fresh() = [each long];
function twice(a) = [len(concat(a, 0)), len([each a, 0]), len(a)];
function looped(a) = [for (i = [1 : 2]) len(concat(a, i))];
function branch(a, c) = let (b = c ? concat(a, 0) : []) len(a);
function captured(a) = let (f = function () a, b = concat(a, 0)) len(f());
function own(a) = len(concat(a, a, [len(a)]));
function word(s) = [str(s, "!"), s];
echo(twice(fresh()), looped(fresh()), branch(fresh(), true), captured(fresh()), own(fresh()), word(str(1, 2)));
echo([for (a = fresh(), i = 0; i < 3; a = concat(0, a), i = i + 1) a][0] == long);
//> [21, 21, 20], [21, 21], 20, 20, 41, ["12!", "12"]
//> true

// --- long accumulations
function up(n, list = []) = n == 0 ? list : up(n - 1, concat(list, [len(list)]));
function down(n, list = []) = n == 0 ? list : let (more = concat([n], list)) down(n - 1, more);
function word(n, s = "") = n == 0 ? s : word(n - 1, str(s, "é"));
echo(up(5000) == [each [0 : 4999]], down(500) == [each [1 : 500]], len(word(5000)));
//> true, true, 5000

// --- adding at both ends
function both(n, list = []) = n == 0 ? list : both(n - 1, n % 2 ? [[n], each list, [n]] : concat([[n]], list, [[n]]));
function outward(n) = n == 0 ? [] : [[n], each outward(n - 1), [n]];
up = [for (n = [1 : 300]) [n]];
down = [for (n = [300 : -1 : 1]) [n]];
echo(both(300) == concat(up, down), outward(300) == concat(down, up));
//> true, true

// --- echo and assert in expressions
echo(echo("first", n = 1) assert(true) 2, assert(true));
//> "first", n = 1
//> 2, undef

// --- a failed assertion ends the run
size = -1;
echo("before");
assert(size > 0, str("size is ", size));
echo("after");
//> "before"
//! error: assertion failed: size is -1

// --- the message of an assertion that holds can still echo
assert(message = "m", condition = 1);
assert(true, echo("seen") "m");
//> "seen"

// --- of a parameter that is declared twice, the first default and the last argument count
function f(h = 3, x = 1, h = assert(false) 4) = [h, x];
g = function(h = 3, h = 4) h;
module m(h = assert(false) 3, h = 4) echo(h);
module special($h = 1, $h = 2) echo($h);
module bare(h, h = 4) echo(h);
echo(f(), f(h = 5), f(6), f(6, 7, 8), g(), g(6), g(6, 7));
m(h = 5); m(6); special(); special(5); bare();
//> [3, 1], [5, 1], [6, 1], [8, 7], 3, 6, 7
//> 5
//> 6
//> 1
//> 5
//> undef

// --- in 2021 the last default of a parameter counts
//@ 2021
function f(h = 3, h = 4) = h;
echo(f(), f(6), f(6, 7));
//> 4, 6, 7

// --- a table that is searched often gives what a loop over it gives
key = function (i) [i % 7, str("k", i % 5), [i % 3, -0], [[i % 2], i], undef, [0:i % 2]][i % 6];
table = [for (i = [0:99]) i % 4 == 0 ? key(i) : [key(i), key(i + 1)]];
wanted = [for (i = [0:40]) key(i), [0, 0], 0 / 0, table[5]];
function rows(x, column) = [for (i = [0:99]) let (row = table[i])
    if (is_list(row) && len(row) > column && row[column] == x || column == 0 && row == x) i];
echo([for (column = [0, 1]) search(wanted, table, 0, column) == [for (x = wanted) rows(x, column)]]);
echo(search(wanted, table) == [for (x = wanted) let (all = rows(x, 0)) all ? all[0] : []]);
echo([for (x = [0:6], again = [1:3]) if (search(x, table, 2) != [for (i = [0, 1]) each rows(x, 0)[i]]) x]);
//> [true, true]
//> true
//> []

// --- a table that is looked up often, whether or not it is in order
rising = [for (i = [0:49]) [2 * i, i * i]];
keys = [for (key = [-2:0.5:101]) key];
function expected(key) = let (x = max(0, min(49, key / 2)), i = floor(x)) i * i + (x - i) * (2 * i + 1);
for (table = [rising, [for (i = [49:-1:0]) rising[i]]])
    echo([for (key = keys) if (lookup(key, table) != expected(key)) key]);
//> []
//> []

// --- a memoized function with a seed leaves the random numbers where it would have
function noise(seed) = [for (i = [0:20]) rands(0, 1, 2, seed + i)][20];
function next() = [for (i = [0:20]) rands(0, 1, 1)][0][0];
runs = [for (i = [1:3]) [each noise(5), next(), next()]];
echo(runs[0] == runs[2], runs[0][2] == rands(0, 1, 3, 25)[2], runs[0][3] == rands(0, 1, 24, 25)[23]);
//> true, true, true

// --- arithmetic changes no vector that a variable holds
v = [1, 2];
function f(w) = [(w + v) * 2 - v, v - (w - v), 6 / (w + v), (w + [1, "a"]) * 2, w];
echo(f(v + v), v);
//> [[5, 10], [0, 0], [2, 1], [6, undef], [2, 4]], [1, 2]

// --- a comprehension that copies a list gives what its rounds would
function slice(list, range) = [for (i = range) list[i]];
function set(list, at, value) = [for (i = [0:len(list) - 1]) i == at ? value : list[i]];
function bump(list, at) = [0, for (i = [0:len(list) - 1]) at != i ? list[i] : list[i] + list[0]];
function both(list) = [[for (i = [0:len(list) - 1]) list[i]], list];
function part(list, at) = [for (i = [1:2]) i == at ? "x" : list[i]];
a = [1, 2, 3, 4, 5, 6];
echo(slice(a, [4:-2:-2]), slice(a, [0.5:2.5]), slice("abc", [1:2]), slice(a, [5, 0]), slice(3, [0:0]));
//> [5, 3, 1, undef], [1, 2, 3], ["b", "c"], [6, 1], [undef]
echo(set(a, 1, "x"), set(a, 1.5, "x"), set(a, 6, "x"), set(a, -0.5, "x") == a, set(a, "1", 0) == a, a);
//> [1, "x", 3, 4, 5, 6], [1, 2, 3, 4, 5, 6], [1, 2, 3, 4, 5, 6], true, true, [1, 2, 3, 4, 5, 6]
echo(bump(concat(a, 7), 6), both(concat(a, 7))[1], part(a, 2), set("ab", 0, "c"));
//> [0, 1, 2, 3, 4, 5, 6, 8], [1, 2, 3, 4, 5, 6, 7], [2, "x"], ["c", "b"]

// --- an argument is given up only at its last use
function push(list, x) = concat(list, [x]);
function twice(list) = let (longer = push(list, 1)) [len(longer), len(list)];
function inside(list) = [for (i = [1:2]) len(push(list, i))];
function later(list) = let (f = function () list, n = len(push(list, 0))) n + len(f());
function renamed(o) = let (p = object(o, a = 2)) [p.a, o.a];
function count(n) = [for (i = [1:n]) i];
echo(twice(count(200)), inside(count(200)), later(count(200)), renamed(object(a = 1)));
//> [201, 200], [201, 201], 401, [2, 1]

// --- points with something else than numbers in them
nan = 0 / 0;
echo([1, "a"] + [1, 2], [1, 2, undef] * 2, [[1, true]] / 2, [1, nan] - [1, 2], [1, nan] == [1, nan]);
//> [2, undef], [2, 4, undef], [[0.5, undef]], [0, nan], false
echo([[1, nan]] * [[1, 0], [0, 1]], [1, nan] * [1, 1], norm([nan]));
//> [[nan, nan]], nan, nan
echo([1, "a"] * [1, 2]);
//! warning: cannot multiply
//> undef
echo([[1, "a"]] * [[1, 0], [0, 1]]);
//! warning: cannot multiply
//> undef

// --- a comprehension that picks numbers by their size gives what its rounds would
function split(list, p) = [
    [for (x = list) if (x < p) x], [for (x = list) if (x <= p) x], [for (x = list) if (x == p) x],
    [for (x = list) if (x != p) x], [for (x = list) if (x >= p) x], [0, for (x = list) if (x > p) x]];
echo(split([3, 0 / 0, 1, 2], 2), split(["b", "a"], "b")[0], split([1:3], 2)[0]);
//> [[1], [1, 2], [2], [3, nan, 1], [3, 2], [0, 3]], ["a"], [1]
echo([for (part = split([for (i = [1:200]) i], 130)) len(part)]);
//> [129, 130, 1, 199, 71, 71]
