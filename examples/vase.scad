// A fluted vase, computed as one polyhedron. It is solid: print it in the slicer's vase mode.

height = 140; // [60:10:250]
// Radius at the widest point
radius = 42; // [20:80]
flutes = 14; // [5:30]
// Depth of the flutes, as a share of the radius
ripple = 0.07; // [0:0.01:0.2]
// Degrees from the foot to the rim
twist = 100; // [-360:10:360]

/* [Hidden] */
layers = 70;
around = flutes * 12;

function profile(t) = 0.77 + 0.23 * sin(330 * t - 15);

function point(t, angle) =
    let (r = radius * profile(t) * (1 + ripple * cos(flutes * angle)), a = angle + twist * t)
    [r * cos(a), r * sin(a), height * t];

function corner(layer, step) = layer * around + step % around;

color("#e76f51") polyhedron(
    points = [for (layer = [0:layers], step = [0:around - 1]) point(layer / layers, 360 * step / around)],
    faces = [
        [for (step = [0:around - 1]) corner(0, step)],
        [for (step = [around - 1:-1:0]) corner(layers, step)],
        for (layer = [0:layers - 1], step = [0:around - 1]) each [
            [corner(layer, step), corner(layer + 1, step), corner(layer, step + 1)],
            [corner(layer, step + 1), corner(layer + 1, step), corner(layer + 1, step + 1)],
        ],
    ]);
