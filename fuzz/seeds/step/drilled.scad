difference() { cylinder(h = 9, r = 4); translate([0, 1, 5]) rotate([90, 0, 0]) cylinder(h = 12, r = 2, center = true); }
