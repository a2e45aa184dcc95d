difference() { cube([9, 9, 4]); translate([0.2, 1, 1]) cube([4, 7, 2]); translate([7, 4, -1]) cylinder(h = 9, r = 0.1); }
