//! The layout of a chart in pixels.

use super::{Mark, Plot, Scale, Tick};
use crate::workbench::svg::{self, shortened};

/// A little more than the labels' size, to leave room for wide fonts.
const GENEROUS_SIZE: f64 = 13.0;
const LINE_HEIGHT: f64 = 18.0;

/// Where the axes and the legend of a plot go.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub width: f64,
    pub height: f64,
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
    pub x: Scale,
    pub y: Scale,
    /// Whether `x` runs down the side.
    pub sideways: bool,
    /// One for each series, if there are several.
    pub legend: Vec<Key>,
}

/// A series' entry in the legend.
#[derive(Clone, Debug, PartialEq)]
pub struct Key {
    pub at: (f64, f64),
    pub label: String,
}

impl Frame {
    pub fn new(plot: &Plot, width: f64, height: f64) -> Self {
        let sideways = !plot.names.is_empty();
        let (xs, ys) = values(plot);
        let mut x = Scale::tight(&xs, plot.x.spacing, width / 75.0);
        let y = Scale::rounded(&ys, plot.y.spacing, if sideways { width / 110.0 } else { height / 45.0 });
        if sideways {
            let tick = |(index, name): (usize, &String)| Tick { value: index as f64, label: shortened(name, 18) };
            x.ticks = plot.names.iter().enumerate().map(tick).collect();
        }
        let (side, foot) = if sideways { (&x, &y) } else { (&y, &x) };
        let left = 12.0 + side.ticks.iter().map(|tick| text_width(&tick.label)).fold(12.0, f64::max);
        let right = width - foot.ticks.last().map_or(0.0, |tick| text_width(&tick.label) / 2.0).max(10.0);
        let legend = legend(plot, width);
        let above = legend.last().map_or(0.0, |key| key.at.1 + LINE_HEIGHT / 2.0);
        let top = above + if sideways { 4.0 } else { LINE_HEIGHT + 10.0 };
        Self { width, height, left, top, right, bottom: height - 2.0 * LINE_HEIGHT - 4.0, x, y, sideways, legend }
    }

    /// The pixel of a point.
    pub fn place(&self, x: f64, y: f64) -> (f64, f64) {
        let (x, y) = (self.x.share(x), self.y.share(y));
        let (across, down) = if self.sideways { (y, x) } else { (x, 1.0 - y) };
        (self.left + across * (self.right - self.left), self.top + down * (self.bottom - self.top))
    }

    /// The index of the stop that is nearest to a pixel along the `x` axis.
    pub fn nearest(&self, stops: &[f64], pixel: (f64, f64)) -> Option<usize> {
        let distance = |index: &usize| {
            let (across, down) = self.place(stops[*index], 0.0);
            if self.sideways { down - pixel.1 } else { across - pixel.0 }.abs()
        };
        (0..stops.len()).min_by(|first, second| distance(first).total_cmp(&distance(second)))
    }
}

fn values(plot: &Plot) -> (Vec<f64>, Vec<f64>) {
    let (mut xs, mut ys) = (Vec::new(), Vec::new());
    for series in &plot.series {
        if let Mark::Bars(edges) = &series.mark {
            xs.extend(edges);
        }
        for point in &series.points {
            xs.push(point.x);
            ys.push(point.y);
            ys.extend(point.band.iter().flat_map(|&(lower, upper)| [lower, upper]));
        }
    }
    (xs, ys)
}

fn legend(plot: &Plot, width: f64) -> Vec<Key> {
    const SWATCH_AND_GAP: f64 = 36.0;
    let mut keys = Vec::new();
    let mut next = (2.0, LINE_HEIGHT / 2.0);
    for series in plot.series.iter().filter(|_| plot.series.len() > 1) {
        let label = shortened(&series.name, 36);
        let needed = text_width(&label) + SWATCH_AND_GAP;
        if next.0 + needed > width && !keys.is_empty() {
            next = (2.0, next.1 + LINE_HEIGHT);
        }
        keys.push(Key { at: next, label });
        next.0 += needed;
    }
    keys
}

fn text_width(text: &str) -> f64 {
    svg::text_width(text, GENEROUS_SIZE)
}
