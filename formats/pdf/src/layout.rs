//! Which piece of the drawing goes on which sheet. All lengths are millimetres, with Y up.

use std::array::from_fn;

use scadkit_plugin_api::{FormatError, Options};

/// The sizes of paper, upright.
pub(crate) const PAPERS: [(&str, [f64; 2]); 5] = [
    ("a4", [210.0, 297.0]),
    ("a3", [297.0, 420.0]),
    ("letter", [215.9, 279.4]),
    ("legal", [215.9, 355.6]),
    ("tabloid", [279.4, 431.8]),
];

/// The strip under the drawing that holds the ruler and the caption.
pub(crate) const FOOTER: [f64; 2] = [130.0, 8.0];

/// Keeps lines at the drawing's edge clear of the edge of the window.
const CLEARANCE: f64 = 1.0;
const MAX_SHEETS: f64 = 1000.0;
/// 200 inches: the largest page that PDF readers show.
const MAX_PAGE_SIZE: f64 = 5080.0;

#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub drawing: [f64; 2],
    pub paper: [f64; 2],
    pub margin: f64,
    pub overlap: f64,
    /// A cutter would cut a ruler too, and takes the whole drawing on one page.
    pub has_footer: bool,
}

impl Layout {
    /// Turns the paper sideways where that saves sheets.
    pub fn new(drawing: [f64; 2], options: &Options) -> Result<Self, FormatError> {
        let [margin, overlap] = ["margin", "overlap"].map(|it| options.number(it).unwrap_or(0.0));
        if margin < 0.0 || overlap < 0.0 {
            return Err(FormatError::new("`margin` and `overlap` cannot be negative"));
        }
        let has_footer = !options.flag("hairline");
        let on = |paper| Self { drawing, paper, margin, overlap, has_footer };
        let paper = PAPERS.iter().find(|(name, _)| options.text("paper") == Some(name));
        let Some(&(_, [short, long])) = paper.filter(|_| has_footer) else {
            let [width, height] = drawing.map(|length| length + 2.0 * (CLEARANCE + margin));
            let footer = if has_footer { FOOTER } else { [0.0; 2] };
            let paper = [width.max(footer[0] + 2.0 * margin), height + footer[1]];
            if paper[0].max(paper[1]) > MAX_PAGE_SIZE {
                return Err(FormatError::new(format!("a page cannot exceed {MAX_PAGE_SIZE} mm")));
            }
            return Ok(on(paper));
        };
        if short - 2.0 * margin < FOOTER[0].max(FOOTER[1] + 2.0 * overlap) {
            return Err(FormatError::new("`margin` and `overlap` leave too little of the paper"));
        }
        let sheets = |layout: &Self| layout.counts().iter().product::<f64>();
        let (upright, sideways) = (on([short, long]), on([long, short]));
        let best = if sheets(&sideways) < sheets(&upright) { sideways } else { upright };
        if sheets(&best) > MAX_SHEETS {
            return Err(FormatError::new(format!("it would take more than {MAX_SHEETS} sheets")));
        }
        Ok(best)
    }

    /// The lower left corner of the part of a sheet that shows the drawing.
    pub fn window_corner(&self) -> [f64; 2] {
        [self.margin, self.margin + if self.has_footer { FOOTER[1] } else { 0.0 }]
    }

    /// The size of that part.
    pub fn window(&self) -> [f64; 2] {
        from_fn(|axis| self.paper[axis] - self.margin - self.window_corner()[axis])
    }

    /// How many columns and rows of sheets there are.
    pub fn grid(&self) -> [usize; 2] {
        self.counts().map(|count| count as usize)
    }

    /// The column and row of each sheet, in reading order.
    pub fn tiles(&self) -> impl Iterator<Item = [usize; 2]> {
        let [columns, rows] = self.grid();
        (0..rows).flat_map(move |row| (0..columns).map(move |column| [column, row]))
    }

    /// Where the drawing's lower left corner lies on a sheet. The drawing is centred on the grid.
    pub fn origin(&self, [column, row]: [usize; 2]) -> [f64; 2] {
        let steps_before = [column, self.grid()[1] - 1 - row];
        from_fn(|axis| {
            let step = self.window()[axis] - self.overlap;
            let covered = self.counts()[axis] * step + self.overlap;
            self.window_corner()[axis] + (covered - self.drawing[axis]) / 2.0
                - steps_before[axis] as f64 * step
        })
    }

    fn counts(&self) -> [f64; 2] {
        from_fn(|axis| {
            let window = self.window()[axis];
            let excess = self.drawing[axis] + 2.0 * CLEARANCE - window;
            // A page that was made to fit may miss by a rounding error.
            if excess < 1e-6 { 1.0 } else { 1.0 + (excess / (window - self.overlap)).ceil() }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn layout(drawing: [f64; 2], paper: &str) -> Result<Layout, FormatError> {
        let options = Options::default().with("paper", paper);
        Layout::new(drawing, &options.with("margin", 10).with("overlap", 10))
    }

    #[test]
    fn paper_is_turned_to_save_sheets() {
        let wide = layout([250.0, 100.0], "a4").unwrap();
        assert_eq!((wide.paper, wide.grid()), ([297.0, 210.0], [1, 1]));
    }

    #[test]
    fn neighbouring_sheets_share_the_overlap() {
        let tiled = layout([360.0, 520.0], "a4").unwrap();
        assert_eq!((tiled.window(), tiled.grid()), ([190.0, 269.0], [2, 2]));
        assert_eq!(tiled.origin([0, 1]), [15.0, 22.0]);
        assert_eq!(tiled.origin([1, 0]), [15.0 - 180.0, 22.0 - 259.0]);
    }

    #[test]
    fn a_fitted_page_is_a_single_one() {
        let fitted = layout([700.1, 0.3], "fit").unwrap();
        assert_eq!((fitted.paper[0], fitted.grid()), (722.1, [1, 1]));
    }

    #[test]
    fn absurd_sizes_are_refused() {
        assert!(layout([1e300, 1e300], "a4").is_err());
        assert!(layout([6000.0, 10.0], "fit").is_err());
        let options = Options::default().with("paper", "a4");
        assert!(Layout::new([1.0, 1.0], &options.with("overlap", 200)).is_err());
    }
}
