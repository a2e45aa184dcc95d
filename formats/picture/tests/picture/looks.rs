use scadkit_plugin_api::{Drawing, FillRule, Polyline, Region, Role};

use crate::*;

fn brightness(pixel: [u8; 4]) -> u32 {
    pixel[..3].iter().map(|&channel| u32::from(channel)).sum()
}

fn from_above(parts: impl IntoIterator<Item = Part>) -> Picture {
    render(&Scene::new(parts), &plain().with("view", "top"))
}

#[test]
fn a_cube_has_three_shades_and_a_soft_outline() {
    let picture = render(&Scene::new([block([0.0; 3], [1.0; 3], None)]), &plain());
    let [top, front, right] =
        [(100, 50), (80, 130), (160, 120)].map(|(x, y)| brightness(picture.at(x, y)));
    assert!(top > front + 40 && front > right + 40, "{top} {front} {right}");
    assert!(picture.pixels.iter().filter(|pixel| (1..255).contains(&pixel[3])).count() > 200);
}

#[test]
fn a_step_is_inked_and_a_flat_joint_is_not() {
    let darkest = |height| {
        let right = block([10.0, 0.0, 0.0], [20.0, 20.0, height], None);
        let scene = Scene::new([block([0.0; 3], [10.0, 20.0, 1.0], None), right]);
        let options = plain().with("view", "top").with("size", [600]).with("edges", true);
        let picture = render(&scene, &options);
        (100..500).map(|x| brightness(picture.at(x, 300))).min().unwrap() * 100
            / brightness(picture.at(100, 300))
    };
    assert_eq!(darkest(1.0), 100);
    assert!(darkest(1.1) < 60);
}

#[test]
fn the_foot_of_a_wall_lies_in_shade() {
    let picture = from_above([
        block([0.0; 3], [20.0, 20.0, 1.0], None),
        block([10.0, 0.0, 0.0], [20.0, 20.0, 3.0], None),
    ]);
    assert!(brightness(picture.at(97, 100)) + 30 < brightness(picture.at(30, 100)));
}

#[test]
fn translucent_layers_blend_by_depth_whatever_their_order() {
    let glass =
        |z: f64, color| block([0.0, 0.0, z], [9.0, 9.0, z + 1.0], Color { a: 128, ..color });
    let pixel = from_above([glass(0.0, RED), glass(2.0, BLUE)]).at(100, 100);
    assert_eq!(pixel, from_above([glass(2.0, BLUE), glass(0.0, RED)]).at(100, 100));
    // Four faces let through a sixteenth.
    assert!(
        pixel[3].abs_diff(239) <= 1 && pixel[2] > 2 * pixel[0] && pixel[0] > pixel[1],
        "{pixel:?}"
    );
    let lid = block([0.0, 0.0, 4.0], [9.0, 9.0, 5.0], RED);
    assert_eq!(
        from_above([glass(2.0, BLUE), lid.clone()]).at(100, 100),
        from_above([lid]).at(100, 100)
    );
}

#[test]
fn a_highlight_tints_the_body_that_it_coincides_with_evenly() {
    let body = block([0.0; 3], [9.0; 3], BLUE);
    let mut highlight = body.clone();
    highlight.role = Role::Highlight;
    let picture = render(&Scene::new([highlight, body]), &plain());
    assert!((70..130).all(|x| picture.at(x, 50) == picture.at(100, 50)));
    assert!(picture.at(100, 50)[0] > 80 && picture.at(100, 50)[2] > 80);
}

#[test]
fn a_background_part_is_translucent_grey() {
    let mut ghost = block([0.0; 3], [9.0; 3], RED);
    ghost.role = Role::Background;
    let [r, _, b, a] = from_above([ghost]).at(100, 100);
    assert!(r.abs_diff(b) < 25 && (50..200).contains(&a));
}

#[test]
fn a_drawing_is_seen_from_above_in_its_exact_colours() {
    let outline = vec![[0.0, 0.0], [18.0, 0.0], [18.0, 18.0], [0.0, 18.0]];
    let hole = vec![[2.0, 2.0], [2.0, 6.0], [6.0, 6.0], [6.0, 2.0]];
    let mut drawing =
        Drawing::of_regions([Region::new(vec![outline, hole], FillRule::NonZero, Some(RED))]);
    drawing.layers[0].paths.push(Polyline::new(vec![[2.0, 13.95], [16.0, 13.95]], Some(BLUE)));
    let picture = render(&Scene::new([Part::new("", drawing)]), &plain());
    assert_eq!(picture.covered(), [10, 10, 190, 190]);
    assert_eq!(picture.at(150, 150), RED.channels());
    assert_eq!(picture.at(50, 150)[3], 0);
    assert_eq!(picture.at(100, 50), BLUE.channels());
}

#[test]
fn threads_do_not_change_the_bytes() {
    let scene = Scene::new([
        block([0.0; 3], [9.0; 3], None),
        block([3.0; 3], [12.0; 3], Color { a: 99, ..RED }),
    ]);
    let [one, many] = [1, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| export(&scene, &Options::default(), &RecordingHost::default()).unwrap())
    });
    assert!(one == many);
}
