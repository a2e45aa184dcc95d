minkowski() { hull() { circle(2); translate([9, 3]) circle(1); } circle(1); } offset(delta = -1) polygon([[0, 5], [9, 7], [3, 14]]);
