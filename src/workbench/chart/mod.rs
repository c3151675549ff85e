//! What a chart shows and where its parts go. The page paints it with plotters.

mod frame;
pub mod of;
mod scale;
mod travel;

pub use frame::{Frame, Key};
pub use scale::{Scale, Tick};
pub use travel::Travel;

use super::export::{Cell, Table};
use super::wording;
use crate::numeric::Figure;
use crate::sorting::SharedSort;
use crate::{Measure, Method, Outcome};

/// A chart.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plot {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// If there are any, `x` counts them from 0, and runs down the side.
    pub names: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Axis {
    pub label: String,
    pub spacing: Spacing,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spacing {
    #[default]
    Linear,
    /// Linear, with ticks at whole numbers only.
    Whole,
    Logarithmic,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    pub name: String,
    pub mark: Mark,
    /// In the order of `x`.
    pub points: Vec<Point>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Mark {
    Line,
    Dashes,
    /// A line with a dot at each point.
    Dots,
    /// With the ends of the bars, one more than there are points.
    Bars(Vec<f64>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    /// Bounds or confidence limits, possibly infinite.
    pub band: Option<(f64, f64)>,
}

impl Axis {
    fn new(label: impl Into<String>, spacing: Spacing) -> Self {
        Self { label: label.into(), spacing }
    }
}

impl Point {
    fn new(x: f64, y: f64) -> Self {
        Self { x, y, band: None }
    }

    /// The value in words: the band alone where there is one, as only that is guaranteed.
    pub fn reading(&self) -> String {
        let Some((lower, upper)) = self.band else { return wording::number(self.y, 4) };
        let mut outcome = Outcome::failed(Measure::Mean, None, None, Method::Auto);
        outcome.set_figure(Figure::Bounded { value: self.y, lower, upper });
        wording::figure(&outcome)
    }
}

impl Plot {
    /// Every `x` at which some series has a point, in order.
    pub fn stops(&self) -> Vec<f64> {
        let mut stops: Vec<f64> = self.series.iter().flat_map(|series| &series.points).map(|point| point.x).collect();
        stops.retain(|&x| x > 0.0 || self.x.spacing != Spacing::Logarithmic);
        stops.shared_sort_by(f64::total_cmp);
        stops.dedup();
        stops
    }

    /// The points at this `x`, each with the number of its series.
    pub fn at(&self, x: f64) -> Vec<(usize, Point)> {
        let of_series = |(number, series): (usize, &Series)| {
            series.points.iter().find(|point| point.x == x).map(|&point| (number, point))
        };
        self.series.iter().enumerate().filter_map(of_series).collect()
    }

    /// An `x` in words.
    pub fn heading(&self, x: f64) -> String {
        let name = self.names.get(x as usize).cloned();
        name.unwrap_or_else(|| format!("{}: {}", self.x.label, wording::number(x, 4)))
    }

    /// The points, one to a row.
    pub fn table(&self) -> Table {
        let mut table = Table::new(&self.title, &["Series", &self.x.label, &self.y.label, "Lower", "Upper"]);
        for series in &self.series {
            for point in &series.points {
                let x = self.names.get(point.x as usize).map_or_else(|| Cell::number(point.x), Cell::text);
                let (lower, upper) = point.band.unzip();
                let rest = [Some(point.y), lower, upper].map(Cell::optional);
                table.rows.push([Cell::text(&series.name), x].into_iter().chain(rest).collect());
            }
        }
        table
    }
}
