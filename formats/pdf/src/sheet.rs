//! One page: its piece of the drawing, marks for joining it to the next, and a ruler.

use pdf_writer::{Content, Name, Str};

use crate::POINTS_PER_MM;
use crate::layout::Layout;

pub(crate) const ARTWORK: Name = Name(b"Artwork");
pub(crate) const FONT: Name = Name(b"Caption");

const RULER_MM: u8 = 50;
const MARK_MM: f32 = 3.0;

pub(crate) fn draw(layout: &Layout, tile: [usize; 2]) -> Vec<u8> {
    let scale = POINTS_PER_MM as f32;
    let [left, bottom] = single(layout.window_corner());
    let [width, height] = single(layout.window());
    let [x, y] = single(layout.origin(tile));

    let mut content = Content::new();
    content.transform([scale, 0.0, 0.0, scale, 0.0, 0.0]).save_state();
    content.rect(left, bottom, width, height).clip_nonzero().end_path();
    content.transform([1.0, 0.0, 0.0, 1.0, x, y]).x_object(ARTWORK).restore_state();

    content.set_line_width(0.1);
    let mut caption = format!("{RULER_MM} mm when printed at 100 %");
    if let [columns, rows] = layout.grid()
        && columns * rows > 1
    {
        caption += &format!(". Row {} of {rows}, column {} of {columns}", tile[1] + 1, tile[0] + 1);
        joining_marks(&mut content, layout);
    }
    if layout.has_footer {
        footer(&mut content, layout.margin as f32, &caption);
    }
    content.finish().to_vec()
}

fn single(lengths: [f64; 2]) -> [f32; 2] {
    lengths.map(|length| length as f32)
}

/// A cross in the middle of the overlap at each corner falls on the same cross of the next sheet.
fn joining_marks(content: &mut Content, layout: &Layout) {
    let [across, up] = [0, 1].map(|axis| {
        let (start, inset) = (layout.window_corner()[axis], layout.overlap / 2.0);
        single([start + inset, start + layout.window()[axis] - inset])
    });
    for (x, y) in across.into_iter().flat_map(|x| up.map(|y| (x, y))) {
        content.move_to(x - MARK_MM, y).line_to(x + MARK_MM, y);
        content.move_to(x, y - MARK_MM).line_to(x, y + MARK_MM);
    }
    content.stroke();
}

/// The ruler shows whether the printer has scaled the page.
fn footer(content: &mut Content, margin: f32, caption: &str) {
    let end = margin + f32::from(RULER_MM);
    content.move_to(margin, margin).line_to(end, margin);
    for x in (0..=RULER_MM).step_by(10).map(|tick| margin + f32::from(tick)) {
        content.move_to(x, margin).line_to(x, margin + MARK_MM);
    }
    content.stroke();
    content.begin_text().set_font(FONT, 2.5).next_line(end + MARK_MM, margin + 0.5);
    content.show(Str(caption.as_bytes())).end_text();
}
