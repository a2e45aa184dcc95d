// --- the last value counts, at the place of the first
a = 1;
b = a;
a = 2;
echo(b);
//! warning: `a` is assigned again
//> 2

// --- a variable is not there before its assignment
a = b;
b = 1;
echo(a, lenght);
length = 3;
//! warning: unknown variable `b`
//! warning: did you mean `length`?
//> undef, undef

// --- until then the one outside is seen, also by functions
x = 1;
module m() {
    function f() = x;
    before = [x, f()];
    x = 5;
    echo(before, f());
}
m();
//> [1, 1], 5

// --- a function that ran early is not remembered
function late() = [for (i = [1 : 20]) is_undef(k)][0];
a = late();
k = 1;
echo(a, late());
//> true, false

// --- each round of a loop starts afresh
y = 0;
for (i = [1, 2]) {
    f = function () y;
    early = f();
    y = i;
    echo(early, f());
}
//> 0, 1
//> 0, 2

// --- braces alone are no scope
{ a = 1; }
if (true) { a = 2; echo(a); }
echo(a);
//> 2
//> 1

// --- let assigns in order, and the first of two counts
a = 1;
echo(let (b = a, a = a + 1, c = a) [a, b, c], let (a = 5, a = 6) a);
let (b = a + 1, c = b * 2) echo(c);
//! warning: assigned twice
//> [2, 1, 2], 5
//> 4

// --- special variables follow the calls
$a = 1;
function f() = $a;
module show() echo(f());
module set() { $a = 3; children(); }
show();
show($a = 2);
set() show();
translate([0, 0], $a = 4) show();
for ($a = 5) show();
echo(let ($a = 6) f(), f());
//> 1
//> 2
//> 3
//> 4
//> 5
//> 6, 1

// --- a special variable outlives a tail call, and no longer
function f(n) = n == 0 ? $x : let ($x = n) f(n - 1);
echo(f(3), is_undef($x));
//> 1, true

// --- a remembered result depends on the special variables that it read
function sum() = [for (i = [1 : 30]) 1] * [for (i = [1 : 30]) is_undef($k) ? 0 : $k];
function outer() = [for (i = [1 : 9]) sum()][8];
echo(outer(), outer($k = 1), outer($k = 2), outer(), let ($k = 1) outer());
//> 0, 30, 60, 0, 30

// --- a call that echoes or draws is never skipped
function loud() = [for (i = [1 : 30]) if (i == 1) echo("ran") 1];
function draw() = [for (i = [1 : 30]) rands(0, 1, 1)];
function sign_of(x) = [for (i = [1 : 30]) 1 / x][0];
echo(loud() == loud(), draw() == draw(), sign_of(0), sign_of(-0));
//> "ran"
//> "ran"
//> true, false, inf, -inf

// --- functions, modules and variables have their own names
len = 3;
function f(len) = len([len]);
module f() echo(f(len), PI);
f();
//> 1, 3.14159

// --- a variable that holds a function comes before one of that name
function g(sin) = sin(90);
echo(g(function (x) x), g(1));
//> 90, 1

// --- nested definitions see the call that they belong to
module outer(n) {
    function own() = n;
    module inner() { function deep() = (function () own() + n)(); echo(deep()); }
    if (n > 1) outer(n - 1) inner(); else { children(); inner(); }
}
outer(2);
//> 4
//> 2
