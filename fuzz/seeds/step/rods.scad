sphere(1); rotate([0, 40, 10]) cylinder(h = 7, r = 1); rotate([80, 0, 0]) cylinder(h = 5, r = 1);
