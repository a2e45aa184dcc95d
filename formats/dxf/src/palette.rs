//! The AutoCAD Color Index.

use scadkit_plugin_api::Color;

/// Black on white paper and white on a black screen: no colour of its own.
pub const FOREGROUND: u8 = 7;

/// The colour of an index; `None` for the foreground and for 0, which is none.
pub fn color(index: u8) -> Option<Color> {
    let grey = |level| Color::rgb(level, level, level);
    match index {
        0 | FOREGROUND => None,
        1..=6 => color(10 + (index - 1) * 40),
        8 => Some(grey(128)),
        9 => Some(grey(192)),
        // 24 hues, each in five shades, each of those also pale.
        10..=249 => {
            let sixths = f64::from(index / 10 - 1) / 4.0;
            let value = [255.0, 204.0, 153.0, 127.0, 76.0][usize::from(index % 10 / 2)];
            let saturation = if index.is_multiple_of(2) { 1.0 } else { 0.5 };
            let [r, g, b] = [5.0, 3.0, 1.0].map(|channel: f64| {
                let turn = (channel + sixths) % 6.0;
                (value * (1.0 - saturation * turn.min(4.0 - turn).clamp(0.0, 1.0))) as u8
            });
            Some(Color::rgb(r, g, b))
        }
        250.. => Some(grey([51, 91, 132, 173, 214, 255][usize::from(index - 250)])),
    }
}

/// The index that looks most like `wanted`.
pub fn nearest(wanted: Color) -> u8 {
    let distance = |&index: &u8| {
        let offered = color(index).unwrap_or(Color::rgb(0, 0, 0)).channels();
        (0..3).map(|at| u32::from(offered[at].abs_diff(wanted.channels()[at])).pow(2)).sum::<u32>()
    };
    (1..=255).min_by_key(distance).unwrap_or(FOREGROUND)
}
