difference() { offset(r = 2) square([20, 10]); translate([5, 5]) circle(3); translate([18, 5]) scale([2, 1]) circle(2); }
