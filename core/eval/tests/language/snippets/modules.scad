// --- children
module pick() { echo($children); children(2); children([0, 1]); children([1 : 2]); children(3); }
pick() { k = 5; echo(0); if (true) echo(k); *echo(9); echo(2); }
//> 3
//> 2
//> 0
//> 5
//> 5
//> 2
//! warning: no child 3

// --- children run where they were written, each time that they are asked for
module twice() { x = "inner"; for ($i = [1, 2]) children(); }
module pass() twice() children();
x = "outer";
pass() { i = $i; echo(x, i); }
//> "outer", 1
//> "outer", 2

// --- the running modules
module inner() echo($parent_modules, parent_module(0), parent_module(), parent_module(2));
module outer() union() inner();
outer();
//! warning: a number below 2
//> 2, "inner", "outer", undef

// --- a built-in can be replaced
module cube(size) echo(size);
cube(3);
//> 3

// --- what is left out is an omission
cub(1) sphere();
square(1) circle();
//! omission: did you mean `cube`?
//! omission: takes no children
//= square(size = [1, 1], center = false);

// --- a statement that makes nothing is no operand, but an empty module is
module nothing() {}
difference() { if (false) cube(); assert(true); nothing(); square(); }
//= difference() {
//= group();
//= square(size = [1, 1], center = false);
//= }

// --- loops
for (r = [1, 2]) circle(r);
intersection_for (r = [3 : 4]) circle(r);
//= group() {
//= circle(..., r = 1);
//= circle(..., r = 2);
//= }
//= intersection() {
//= circle(..., r = 3);
//= circle(..., r = 4);
//= }

// --- modifiers
#circle(1);
%circle(2);
*circle(3);
//= #circle(..., r = 1);
//= %circle(..., r = 2);

// --- the root modifier leaves out all around it
translate([1, 0]) !circle(1);
!circle(2);
//! warning: more than one
//= circle(..., r = 1);

// --- a module whose only child is background is still an operand
module ghost() if (true) %circle();
module cut() difference() { ghost(); square(); }
cut();
//= group() {
//= difference() {
//= group() {
//= %circle(..., r = 1);
//= }
//= square(size = [1, 1], center = false);
//= }
//= }

// --- assign and child, which the nightly dropped
a = 1;
module first() child();
assign (a = 2, b = a) first() { echo(a, b); echo("no"); }
//! deprecation: `assign`
//! deprecation: `child`
//> 2, 1
