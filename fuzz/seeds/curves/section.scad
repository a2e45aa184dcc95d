projection(cut = true) rotate([30, 0, 0]) difference() { sphere(4); cylinder(h = 9, r1 = 1, r2 = 2, center = true); }
