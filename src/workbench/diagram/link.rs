//! A curve from the edge of one node to the edge of another.

use super::pen::{Pen, Style, circle, pair};
use super::spot::{Area, Point};

/// The outline of a node.
#[derive(Clone, Copy)]
pub enum Outline {
    Round(Area),
    Square(Area),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tip {
    None,
    Arrow,
    /// Of an inhibitor arc.
    Ring,
}

pub struct Link {
    /// The start, the points that steer it, and the end.
    points: Vec<Point>,
}

impl Link {
    /// With no bends, it swings out to its left by `bow`, which keeps it clear of the link that comes back.
    pub fn new(from: Outline, bends: &[Point], to: Outline, bow: f64) -> Self {
        let (start, end) = (from.area().centre, to.area().centre);
        let (ahead, middle) = (direction(start, end), between(start, end, 0.5));
        let steering = if bends.is_empty() { &[(middle.0 + bow * ahead.1, middle.1 - bow * ahead.0)] } else { bends };
        let ends = (from.edge_towards(steering[0]), to.edge_towards(steering[steering.len() - 1]));
        Self { points: [&[ends.0], steering, &[ends.1]].concat() }
    }

    pub fn draw(&self, pen: &mut Pen, style: Style, tip: Tip) {
        let [start, .., steer, end] = self.points[..] else { return };
        let mut outline = format!("M{}", pair(start));
        for turn in self.points[1..self.points.len() - 1].windows(2) {
            outline += &format!("Q{} {}", pair(turn[0]), pair(between(turn[0], turn[1], 0.5)));
        }
        pen.path(&format!("{outline}Q{} {}", pair(steer), pair(end)), style);
        let ahead = direction(steer, end);
        let behind = |back: f64, aside: f64| {
            (end.0 - back * ahead.0 + aside * ahead.1, end.1 - back * ahead.1 - aside * ahead.0)
        };
        match tip {
            Tip::Arrow => {
                let head =
                    format!("M{}L{}L{}z", pair(behind(0.0, 0.0)), pair(behind(8.0, 3.2)), pair(behind(8.0, -3.2)));
                pen.tint(&head, style.stroke, 1.0);
            }
            Tip::Ring => {
                pen.path(&circle(behind(4.0, 0.0), 3.5), Style::filled(crate::workbench::svg::SURFACE, style.stroke))
            }
            Tip::None => {}
        }
    }

    /// A point on its first curve, short of the middle, where links tend to cross.
    pub fn label_point(&self) -> Point {
        const SHARE: f64 = 0.4;
        let (start, steer) = (self.points[0], self.points[1]);
        let end = if self.points.len() == 3 { self.points[2] } else { between(steer, self.points[2], 0.5) };
        between(between(start, steer, SHARE), between(steer, end, SHARE), SHARE)
    }
}

impl Outline {
    pub fn area(self) -> Area {
        let (Self::Round(area) | Self::Square(area)) = self;
        area
    }

    fn edge_towards(self, target: Point) -> Point {
        let Area { centre, reach } = self.area();
        let ahead = direction(centre, target);
        let (across, down) = (ahead.0.abs() / reach.0, ahead.1.abs() / reach.1);
        let distance = 1.0 + if matches!(self, Self::Round(_)) { across.hypot(down) } else { across.max(down) }.recip();
        (centre.0 + distance * ahead.0, centre.1 + distance * ahead.1)
    }
}

/// Of length 1; to the right if the points coincide.
fn direction(from: Point, to: Point) -> Point {
    let length = (to.0 - from.0).hypot(to.1 - from.1);
    if length > 0.0 { ((to.0 - from.0) / length, (to.1 - from.1) / length) } else { (1.0, 0.0) }
}

fn between(from: Point, to: Point, share: f64) -> Point {
    (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1))
}
