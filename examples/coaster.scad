// A coaster for a laser cutter, pierced like the head of a sunflower. It is flat: convert it to
// svg or dxf, or print it with `--extrude 3`.

diameter = 95; // [60:5:150]
// Number of holes
seeds = 200; // [30:10:500]
// Width of the uncut edge
margin = 5; // [2:15]

/* [Hidden] */
$fn = 24;
golden_angle = 180 * (3 - sqrt(5));

// Each seed takes the same area, so their spacing follows from their number.
pitch = (diameter / 2 - margin) / sqrt(seeds);

difference() {
    circle(d = diameter, $fn = 180);
    for (i = [1:seeds]) rotate(i * golden_angle) translate([pitch * sqrt(i), 0])
        circle(pitch * (0.3 + 0.35 * sqrt(i / seeds)));
}
