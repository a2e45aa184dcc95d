cube([3, 4, 5]); translate([40, 0, 0]) cube([3, 4, 5]); translate([0, 0, 5]) cube([43, 4, 1]); translate([9, 9, 2]) sphere(2);
