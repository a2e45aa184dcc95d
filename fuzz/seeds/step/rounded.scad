hull() for (x = [0, 6]) translate([x, 0, 0]) cylinder(h = 3, r1 = 2, r2 = 3); rotate_extrude(angle = 120) translate([5, 1]) circle(1);
