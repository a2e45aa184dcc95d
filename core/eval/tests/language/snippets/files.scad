// --- an included file is part of the model, whose values win
include <lib/ring.scad>
radius = 5;
//> 10
//@ file lib/ring.scad
include <..\lib\factor.scad>
radius = 1;
size = factor * radius;
echo(size);
//@ file lib/factor.scad
factor = 2;

// --- a used file lends only its functions and modules
use <a.scad>
use <b.scad>
size = 5;
echo(own(), name(), is_undef(hidden), deep());
//! warning: unknown function `deep`
//> 1, "b", true, undef
//@ file a.scad
use <c.scad>
size = 1;
hidden = deep();
function own() = size;
function name() = "a";
echo("not run");
//@ file b.scad
function name() = "b";
//@ file c.scad
function deep() = 0;

// --- the variables of a used file follow the caller's special variables
use <lib.scad>
$own = "caller";
echo(f(), let ($fn = 3) f(), f($fn = 4), f());
//> [0, "lib", "caller"], [3, "lib", "caller"], [0, "lib", "caller"], [0, "lib", "caller"]
//@ file lib.scad
$own = "lib";
count = $fn;
seen = $own;
function long() = [for (i = [1 : 30]) count][0];
function f() = [long(), seen, $own];

// --- an outer call into a used file keeps its values
use <lib.scad>
m() let ($fn = 7) m();
//> 0
//> 7
//> 7
//> 0
//@ file lib.scad
count = $fn;
module m() { echo(count); children(); echo(count); }

// --- a used file that echoes does so at each call
use <lib.scad>
a = [f(), f()];
//> "loaded"
//> "loaded"
//@ file lib.scad
x = echo("loaded");
function f() = 1;

// --- a used file's special variables reach its code in 2021
//@ 2021
use <lib.scad>
echo(f(), $fn);
//> 32, 0
//@ file lib.scad
$fn = 32;
function f() = $fn;

// --- missing files
include <nowhere.scad>
use <nowhere.ttf>
echo(import("nowhere.json"), dxf_dim(file = "nowhere.dxf"));
//! omission: cannot find `nowhere.scad`
//! omission: cannot find `nowhere.ttf`
//! omission: nowhere.json
//! omission: nowhere.dxf
//> undef, undef

// --- a cycle of includes is cut
include <a.scad>
//! warning: includes itself
//> "a"
//@ file a.scad
if (true) { include <a.scad> }
echo("a");

// --- an include inside a module or an expression
module m() { include <k.scad> echo(k); }
m();
echo([include <numbers.txt>]);
//> 1
//> [1, 2]
//@ file k.scad
k = 1;
//@ file numbers.txt
1, 2 // data

// --- an include as a child is text, so only its first statement is the child
if (false) include <two.scad>
//> 2
//@ file two.scad
echo(1);
echo(2);

// --- JSON
echo(import("data.json"));
//> { a = "é"; b = [1.5, undef, { c = true; }]; }
//@ file data.json
{"b": [1.5, null, {"c": true}], "a": "\u00e9"}
