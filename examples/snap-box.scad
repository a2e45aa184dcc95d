// A rounded box with dividers and a lid that snaps in. Both halves print without supports.

/* [Size] */
// Outer width
width = 60; // [30:5:200]
// Outer depth
depth = 40; // [30:5:200]
// Height without the lid
height = 25; // [10:100]
// Radius of the corners
corner = 6; // [2:0.5:12]

/* [Inside] */
// Thickness of the walls and the floor
wall = 1.6; // [1.2:0.2:3]
// Compartments across the width
columns = 2; // [1:6]
// Compartments across the depth
rows = 1; // [1:6]

/* [Lid] */
// What to print
part = "both"; // [both:Box and lid, box:Box alone, lid:Lid alone]
// Gap between the lid and the box
clearance = 0.2; // [0:0.05:0.5]
// Engraved in the lid
label = "BITS";

/* [Hidden] */
$fn = 48;
lip = 4;
bead = 0.45;

module outline(inset = 0)
    offset(r = max(corner - inset, 0.1))
        square([width, depth] - 2 * [1, 1] * (inset + max(corner - inset, 0.1)), center = true);

module slice(z, inset) translate([0, 0, z]) linear_extrude(0.01) outline(inset);

// A slab whose lower edge is chamfered, which hides a squashed first layer.
module slab(thickness) hull() {
    slice(0, 0.8);
    translate([0, 0, 0.8]) linear_extrude(thickness - 0.8) outline();
}

// The ridge on the lid, and with no clearance the groove that takes it.
module ridge(inset) hull() {
    slice(-1, inset);
    slice(0, inset - bead);
    slice(1, inset);
}

module dividers() {
    for (i = [1:1:columns - 1]) translate([width * (i / columns - 0.5), 0]) square([wall, depth], center = true);
    for (i = [1:1:rows - 1]) translate([0, depth * (i / rows - 0.5)]) square([width, wall], center = true);
}

module box() {
    difference() {
        slab(height);
        translate([0, 0, wall]) linear_extrude(height) outline(wall);
        translate([0, 0, height - lip / 2]) ridge(wall + 0.01);
    }
    linear_extrude(height - lip - clearance) intersection() {
        outline(wall / 2);
        dividers();
    }
}

module lid() difference() {
    union() {
        slab(wall);
        linear_extrude(wall + lip) outline(wall + clearance);
        translate([0, 0, wall + lip / 2]) ridge(wall + clearance + 0.01);
    }
    translate([0, 0, wall]) linear_extrude(lip + 1) outline(2 * wall + clearance);
    linear_extrude(0.8, center = true) mirror([1, 0])
        text(label, size = min(depth / 4, width / max(len(label), 1)), font = "Liberation Sans:style=Bold",
             halign = "center", valign = "center");
}

if (part != "lid") color("#2a9d8f") box();
if (part != "box") color("#e9c46a") translate([0, part == "both" ? depth + 5 : 0]) lid();
