//! Which part of a drawing is in sight.

use treefall::workbench::diagram::{Area, Drawing};

pub type Point = (f64, f64);

/// Below this scale names cannot be read.
const READABLE: f64 = 0.62;
const LARGEST: f64 = 4.0;
const SMALLEST: f64 = 0.002;

/// A point of the drawing is at `origin + scale × point` in the canvas.
#[derive(Clone, Copy, PartialEq)]
pub struct Camera {
    pub origin: Point,
    pub scale: f64,
}

impl Camera {
    /// Shows all of the drawing, magnified no more than `most`.
    pub fn fitting(drawing: &Drawing, size: Point, most: f64) -> Self {
        let scale = (size.0 / drawing.width).min(size.1 / drawing.height).min(most).max(SMALLEST);
        Self { origin: ((size.0 - scale * drawing.width) / 2.0, (size.1 - scale * drawing.height) / 2.0), scale }
    }

    /// Shows all if it can then be read, and otherwise the part where a reader starts.
    pub fn opening(drawing: &Drawing, size: Point, most: f64) -> Self {
        let whole = Self::fitting(drawing, size, most);
        let Some(start) = drawing.spots.first().filter(|_| whole.scale < 0.85 * READABLE) else { return whole };
        let along = |room: f64, extent: f64, centre: f64| match room - READABLE * extent {
            spare @ 0.0.. => spare / 2.0,
            lacking => (room / 2.0 - READABLE * centre).max(lacking).min(0.0),
        };
        let centre = start.area.centre;
        Self {
            origin: (along(size.0, drawing.width, centre.0), along(size.1, drawing.height, centre.1)),
            scale: READABLE,
        }
    }

    pub fn moved(self, by: Point) -> Self {
        Self { origin: (self.origin.0 + by.0, self.origin.1 + by.1), ..self }
    }

    /// What is at `around` in the canvas stays there.
    pub fn zoomed(self, factor: f64, around: Point) -> Self {
        let (scale, fixed) = ((self.scale * factor).clamp(SMALLEST, LARGEST), self.in_drawing(around));
        Self { origin: (around.0 - scale * fixed.0, around.1 - scale * fixed.1), scale }
    }

    /// Centres an area at a readable scale; none if it is in plain sight already.
    pub fn showing(self, Area { centre, reach }: Area, size: Point) -> Option<Self> {
        let (from, to) = (self.in_drawing((0.0, 0.0)), self.in_drawing(size));
        let is_inside = from.0 <= centre.0 - reach.0
            && centre.0 + reach.0 <= to.0
            && from.1 <= centre.1 - reach.1
            && centre.1 + reach.1 <= to.1;
        let scale = self.scale.max(READABLE);
        let centred = Self { origin: (size.0 / 2.0 - scale * centre.0, size.1 / 2.0 - scale * centre.1), scale };
        (!is_inside || self.is_far()).then_some(centred)
    }

    pub fn in_drawing(self, (x, y): Point) -> Point {
        ((x - self.origin.0) / self.scale, (y - self.origin.1) / self.scale)
    }

    /// Whether text is too small to be worth drawing.
    pub fn is_far(self) -> bool {
        self.scale < 0.5 * READABLE
    }

    pub fn transform(self) -> String {
        format!("translate({:.1} {:.1}) scale({})", self.origin.0, self.origin.1, self.scale)
    }
}
