// --- primitives
cube([1, 2, 3], true);
cube(2, center = 1);
sphere(d = 3, $fn = 5);
cylinder(2, 3);
cylinder(h = 2, d1 = 1, d2 = 0, center = true);
//= cube(size = [1, 2, 3], center = true);
//= cube(size = [2, 2, 2], center = false);
//= sphere($fn = 5, $fa = 12, $fs = 2, r = 1.5);
//= cylinder(..., h = 2, r1 = 3, r2 = 1, center = false);
//= cylinder(..., h = 2, r1 = 0.5, r2 = 0, center = true);

// --- faulty primitives
cube([2, 3, undef]);
circle(r = 1, d = 4, $fs = 0);
square(szie = 2);
//! warning: `cube` expects
//! warning: ignores `r`
//! warning: `$fs` is too small
//! warning: did you mean `size`?
//= cube(size = [2, 3, 1], center = false);
//= circle($fn = 0, $fa = 12, $fs = 0.01, r = 2);
//= square(size = [1, 1], center = false);

// --- faulty points and indices
polygon([[0, 0], [1, 0], [0, 1, 3]], [[0, 1, 2, 5]]);
polyhedron([[0, 0, 1], [1, 0], [0, 1, 0]], triangles = [[0, 1, 2], [0, 1]]);
//! omission: points of two finite numbers
//! omission: indices below 3, not 5
//! deprecation: `triangles`
//= polygon(points = [[0, 0], [1, 0], [0, 0]], paths = [[0, 1, 2]], convexity = 1);
//= polyhedron(points = [[0, 0, 1], [1, 0, 0], [0, 1, 0]], faces = [[0, 1, 2]], convexity = 1);

// --- a faulty point leaves nothing of a polyhedron in the old form
polyhedron([[0, 0, 1 / 0], [1, 0, 0], [0, 1, 0]], triangles = [[0, 1, 2]]);
//! deprecation: `triangles`
//! omission: points of three finite numbers
//= group();

// --- transforms
translate([1, 2]);
scale([2, 3]);
rotate(90);
rotate([90, 0, 90]);
rotate(180, [1, 1, 0]);
mirror([0, 0, 2]);
multmatrix([[1, 2], [], [], [0, 0, 0, 2]]);
resize([1, 2], auto = true);
//= multmatrix([[1, 0, 0, 1], [0, 1, 0, 2], [0, 0, 1, 0], [0, 0, 0, 1]]);
//= multmatrix([[2, 0, 0, 0], [0, 3, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]);
//= multmatrix([[0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]);
//= multmatrix([[0, 0, 1, 0], [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1]]);
//= multmatrix([[0, 1, 0, 0], [1, 0, 0, 0], [0, 0, -1, 0], [0, 0, 0, 1]]);
//= multmatrix([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, -1, 0], [0, 0, 0, 1]]);
//= multmatrix([[0.5, 1, 0, 0], [0, 0.5, 0, 0], [0, 0, 0.5, 0], [0, 0, 0, 1]]);
//= resize(newsize = [1, 2, 0], auto = [1, 1, 1], convexity = 0);

// --- colours
color("RebeccaPurple");
color("#f003", 1);
color([0, 1, 0], 0.2);
color("blurple");
//! warning: the name or code of a colour
//= color([0.4, 0.2, 0.6, 1]);
//= color([1, 0, 0, 1]);
//= color([0, 1, 0, 0.2]);
//= group();

// --- offsets and extrusions
offset(2);
offset(delta = 2, chamfer = true);
linear_extrude();
linear_extrude(h = 10, v = [0, 3, 4], twist = 9, slices = 2.7, scale = -1);
rotate_extrude();
rotate_extrude(angle = 360);
//= offset(r = 2, ...);
//= offset(delta = 2, chamfer = true, ...);
//= linear_extrude(height = 100, center = false, convexity = 1, scale = [1, 1], ...);
//= linear_extrude(v = [0, 6, 8], center = false, convexity = 1, twist = 9, slices = 2, scale = [0, 0], ...);
//= rotate_extrude(angle = 360, start = 180, convexity = 2, ...);
//= rotate_extrude(angle = 360, start = 0, convexity = 2, ...);

// --- a full turn starts on the negative X axis in 2021
//@ 2021
rotate_extrude(angle = 360);
//= rotate_extrude(angle = 360, start = 180, convexity = 2, ...);

// --- text
text("a", 3, "Serif", halign = "center", valign = "middle", spacing = 2);
//! warning: one of baseline, top, center, bottom
//= text(text = "a", size = 3, spacing = 2, font = "Serif", direction = "", language = "en", script = "", halign = "center", valign = "default", ...);

// --- imports
import_stl(filename = "a.stl");
import();
//! deprecation: `import_stl`
//! deprecation: `filename`
//! omission: a file name
