//! Paints a plot with plotters.
//!
//! plotters rounds to whole pixels, so everything is drawn larger and scaled back. Its own mesh and legend
//! measure text with an inline style, which the content security policy forbids; the frame places ours.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use treefall::workbench::chart::{Frame, Mark, Plot, Point, Series};
use treefall::workbench::svg::{self, Paint};

const ZOOM: f64 = 10.0;
/// plotters divides this by 1.24 for the SVG.
const FONT_SIZE: f64 = 14.0;

type Pixel = (f64, f64);
type Painted = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// The chart's elements, in the frame's pixels.
pub fn markup(plot: &Plot, frame: &Frame) -> String {
    let mut drawn = String::new();
    let size = ((frame.width * ZOOM) as u32, (frame.height * ZOOM) as u32);
    let painter = Painter { area: SVGBackend::with_string(&mut drawn, size).into_drawing_area(), frame };
    painter.plot(plot).and_then(|()| painter.area.present()).expect("writing to a string cannot fail");
    drop(painter);
    let inside = drawn.split_once('>').and_then(|(_, rest)| rest.rsplit_once("</svg>")).unwrap_or_default().0;
    format!("<g transform=\"scale({})\" stroke-linejoin=\"round\">{inside}</g>", ZOOM.recip())
}

/// The chart as an SVG file.
pub fn file(plot: &Plot) -> String {
    const MARGIN: f64 = 12.0;
    let frame = Frame::new(plot, 680.0, height(plot, 340.0));
    let markup = format!("<g transform=\"translate({MARGIN} {MARGIN})\">{}</g>", markup(plot, &frame));
    svg::document(&plot.title, frame.width + 2.0 * MARGIN, frame.height + 2.0 * MARGIN, &markup)
}

/// A ranking is as high as its bars need.
pub fn height(plot: &Plot, usual: f64) -> f64 {
    if plot.names.is_empty() { usual } else { 46.0 + 22.0 * plot.names.len() as f64 }
}

pub fn series_paint(number: usize) -> Paint {
    svg::SERIES[number % svg::SERIES.len()]
}

struct Painter<'a> {
    area: DrawingArea<SVGBackend<'a>, Shift>,
    frame: &'a Frame,
}

impl Painter<'_> {
    fn plot(&self, plot: &Plot) -> Painted {
        self.axes(plot)?;
        for (number, series) in plot.series.iter().enumerate().rev() {
            self.band(&series.points, colour(series_paint(number)))?;
            self.series(series, colour(series_paint(number)))?;
        }
        for (number, key) in self.frame.legend.iter().enumerate() {
            let (x, y) = key.at;
            self.line(&[(x, y), (x + 18.0, y)], colour(series_paint(number)), &plot.series[number].mark)?;
            self.text(&key.label, (x + 23.0, y), HPos::Left, svg::INK)?;
        }
        Ok(())
    }

    fn axes(&self, plot: &Plot) -> Painted {
        let Frame { left, top, right, bottom, sideways, .. } = *self.frame;
        let (side, foot) = if sideways { (&self.frame.x, &self.frame.y) } else { (&self.frame.y, &self.frame.x) };
        for tick in &side.ticks {
            let y = if sideways { self.frame.place(tick.value, 0.0) } else { self.frame.place(0.0, tick.value) }.1;
            self.text(&tick.label, (left - 7.0, y), HPos::Right, if sideways { svg::INK } else { svg::MUTED })?;
            if !sideways {
                self.rule((left, y), (right, y), svg::LINE)?;
            }
        }
        for tick in &foot.ticks {
            let x = left + foot.share(tick.value) * (right - left);
            self.text(&tick.label, (x, bottom + 13.0), HPos::Center, svg::MUTED)?;
            self.rule((x, if sideways { top } else { bottom }), (x, bottom + 4.0), svg::LINE)?;
        }
        self.rule((left, bottom), (right, bottom), svg::LINE_STRONG)?;
        let foot_label = if sideways { &plot.y.label } else { &plot.x.label };
        self.text(foot_label, (left.midpoint(right), bottom + 31.0), HPos::Center, svg::MUTED)?;
        if sideways { Ok(()) } else { self.text(&plot.y.label, (2.0, top - 19.0), HPos::Left, svg::MUTED) }
    }

    fn band(&self, points: &[Point], colour: RGBColor) -> Painted {
        if points.iter().all(|point| point.band.is_none()) {
            return Ok(());
        }
        let edge = |end: fn((f64, f64)) -> f64| -> Vec<(i32, i32)> {
            let shown = points.iter().filter(|point| self.frame.x.holds(point.x));
            shown.map(|point| zoomed(self.frame.place(point.x, point.band.map_or(point.y, end)))).collect()
        };
        let (lower, upper) = (edge(|band| band.0), edge(|band| band.1));
        let outline: Vec<_> = lower.iter().chain(upper.iter().rev()).copied().collect();
        self.area.draw(&Polygon::new(outline, colour.mix(0.16).filled()))?;
        let thin = colour.mix(0.7).stroke_width(ZOOM as u32);
        [lower, upper].into_iter().try_for_each(|edge| self.area.draw(&PathElement::new(edge, thin)))
    }

    fn series(&self, series: &Series, colour: RGBColor) -> Painted {
        if let Mark::Bars(edges) = &series.mark {
            return edges.windows(2).zip(&series.points).try_for_each(|(ends, point)| self.bar(ends, point.y, colour));
        }
        let shown = series.points.iter().filter(|point| self.frame.x.holds(point.x) && self.frame.y.holds(point.y));
        self.line(&shown.map(|point| self.frame.place(point.x, point.y)).collect::<Vec<_>>(), colour, &series.mark)
    }

    fn line(&self, pixels: &[Pixel], colour: RGBColor, mark: &Mark) -> Painted {
        let path: Vec<_> = pixels.iter().copied().map(zoomed).collect();
        let stroke = colour.stroke_width(2 * ZOOM as u32);
        if *mark == Mark::Dashes {
            return self.area.draw(&plotters::element::DashedPathElement::new(
                path,
                6 * ZOOM as u32,
                4 * ZOOM as u32,
                stroke,
            ));
        }
        for &centre in path.iter().filter(|_| *mark == Mark::Dots) {
            self.area.draw(&Circle::new(centre, 3 * ZOOM as u32, colour.filled()))?;
        }
        self.area.draw(&PathElement::new(path, stroke))
    }

    fn bar(&self, ends: &[f64], value: f64, colour: RGBColor) -> Painted {
        const THICKEST: f64 = 44.0;
        let (mut from, mut to) = (self.frame.place(ends[0], 0.0), self.frame.place(ends[1], value));
        // The smallest count on a logarithmic axis would have no height at all.
        if !self.frame.sideways && value > 0.0 {
            to.1 = to.1.min(from.1 - 1.5);
        }
        let (start, end) = if self.frame.sideways { (&mut from.1, &mut to.1) } else { (&mut from.0, &mut to.0) };
        let gap = (0.12 * (*end - *start)).max((*end - *start - THICKEST) / 2.0);
        (*start, *end) = (*start + gap, *end - gap);
        self.area.draw(&Rectangle::new([zoomed(from), zoomed(to)], colour.mix(0.85).filled()))
    }

    fn rule(&self, from: Pixel, to: Pixel, paint: Paint) -> Painted {
        let crisp = |(x, y): Pixel| zoomed((x.floor() + 0.5, y.floor() + 0.5));
        self.area.draw(&PathElement::new(vec![crisp(from), crisp(to)], colour(paint).stroke_width(ZOOM as u32)))
    }

    fn text(&self, text: &str, at: Pixel, side: HPos, paint: Paint) -> Painted {
        let style =
            ("sans-serif", FONT_SIZE * ZOOM).into_font().color(&colour(paint)).pos(Pos::new(side, VPos::Center));
        self.area.draw_text(&text.replace(char::is_control, " "), &style, zoomed(at))
    }
}

fn colour(Paint { rgb: [red, green, blue], .. }: Paint) -> RGBColor {
    RGBColor(red, green, blue)
}

fn zoomed((x, y): Pixel) -> (i32, i32) {
    ((x * ZOOM).round() as i32, (y * ZOOM).round() as i32)
}
