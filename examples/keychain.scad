// A name tag in three colours. With `--parts color` each colour gets its own filament.

/* [Text] */
// The name on the tag
name = "Ada"; // 16
// Height of a capital
size = 12; // [6:24]
// Typeface
font = "Liberation Sans:style=Bold"; // font

/* [Shape] */
// Thickness of the plate
thickness = 2.4; // [1.2:0.2:5]
// How far the letters and the rim stand out
relief = 1; // [0.4:0.2:3]
// Diameter of the hole for the ring
hole = 5; // [3:0.5:8]

/* [Colours] */
plate_color = "#264653"; // color
rim_color = "#f4a261"; // color
letter_color = "#fefae0"; // color

/* [Hidden] */
$fn = 48;
rim = 1.2;

radius = size * 0.5 + 5;
eye = hole / 2 + rim;
start = eye + 3;
length = start + textmetrics(name, size = size, font = font).advance.x - radius / 4;

module plate() hull() for (x = [0, max(length, 1)]) translate([x, 0]) circle(radius);

module eyelet(r) translate([-radius / 6, 0]) circle(r);

color(plate_color) linear_extrude(thickness) difference() {
    plate();
    eyelet(hole / 2);
}

translate([0, 0, thickness]) {
    color(rim_color) linear_extrude(relief) {
        difference() { plate(); offset(-rim) plate(); }
        difference() { eyelet(eye); eyelet(hole / 2); }
    }
    color(letter_color) linear_extrude(relief)
        translate([start - radius / 6, 0]) text(name, size = size, font = font, valign = "center");
}
