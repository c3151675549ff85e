//! Writes SVG elements. All text goes through here, and is escaped.

use super::spot::{Area, Point};
use super::{Drawing, Spot};
use crate::syntax::xml::escape;
pub use crate::workbench::svg::text_width;
use crate::workbench::svg::{self, Paint};

/// Sizes of text.
pub const NORMAL: f64 = 11.5;
pub const SMALL: f64 = 10.0;

/// How an outline is drawn.
#[derive(Clone, Copy, PartialEq)]
pub struct Style {
    pub fill: Option<Paint>,
    pub stroke: Paint,
    pub width: f64,
    pub dashed: bool,
}

impl Style {
    pub const fn line(stroke: Paint, width: f64) -> Self {
        Self { fill: None, stroke, width, dashed: false }
    }

    pub const fn filled(fill: Paint, stroke: Paint) -> Self {
        Self { fill: Some(fill), ..Self::line(stroke, 1.25) }
    }

    pub const fn dashed(self, dashed: bool) -> Self {
        Self { dashed, ..self }
    }
}

#[derive(Default)]
pub struct Pen {
    written: String,
    pub spots: Vec<Spot>,
}

impl Pen {
    pub fn path(&mut self, outline: &str, style: Style) {
        let fill = style.fill.map_or_else(|| "none".to_owned(), |paint| paint.to_string());
        let dashes = if style.dashed { " stroke-dasharray=\"4 3\"" } else { "" };
        let Style { stroke, width, .. } = style;
        self.written +=
            &format!("<path d=\"{outline}\" fill=\"{fill}\" stroke=\"{stroke}\" stroke-width=\"{width}\"{dashes}/>");
    }

    /// A colour laid over what is there.
    pub fn tint(&mut self, outline: &str, paint: Paint, opacity: f64) {
        self.written += &format!("<path d=\"{outline}\" fill=\"{paint}\" fill-opacity=\"{opacity:.2}\"/>");
    }

    /// Text around a centre.
    pub fn text(&mut self, at: Point, text: &str, size: f64, paint: Paint) {
        self.anchored("", at, text, size, paint);
    }

    pub fn text_from(&mut self, at: Point, text: &str, size: f64, paint: Paint) {
        self.anchored(" text-anchor=\"start\"", at, text, size, paint);
    }

    pub fn text_up_to(&mut self, at: Point, text: &str, size: f64, paint: Paint) {
        self.anchored(" text-anchor=\"end\"", at, text, size, paint);
    }

    /// Lines of text around a centre.
    pub fn lines(&mut self, (x, y): Point, lines: &[String], size: f64, paint: Paint) {
        for (number, line) in lines.iter().enumerate() {
            self.text((x, y + 1.1 * size * (number as f64 - (lines.len() - 1) as f64 / 2.0)), line, size, paint);
        }
    }

    /// Small text on a patch that hides the lines behind it.
    pub fn label(&mut self, centre: Point, text: &str, paint: Paint) {
        let patch = Area { centre, reach: (text_width(text, SMALL) / 2.0 + 1.0, 6.0) };
        self.tint(&rectangle(patch, 3.0), svg::SURFACE, 0.85);
        self.text(centre, text, SMALL, paint);
    }

    /// A named group, within which the origin is at `at`.
    pub fn group(&mut self, name: &str, at: Point, is_faint: bool, draw: impl FnOnce(&mut Self)) {
        let opacity = if is_faint { " opacity=\"0.35\"" } else { "" };
        self.written += &format!("<g data-name=\"{}\" transform=\"translate({})\"{opacity}>", escape(name), pair(at));
        draw(self);
        self.written += "</g>";
    }

    pub fn markup(&self) -> String {
        format!("<g text-anchor=\"middle\" stroke-linejoin=\"round\">{}</g>", self.written)
    }

    pub fn finish(self, title: &str, caption: String, (width, height): Point) -> Drawing {
        let markup = self.markup();
        Drawing { title: title.to_owned(), caption, width, height, markup, spots: self.spots, ..Drawing::default() }
    }

    fn anchored(&mut self, anchor: &str, (x, y): Point, text: &str, size: f64, paint: Paint) {
        let (baseline, text) = (y + 0.35 * size, escape(text));
        self.written += &format!(
            "<text x=\"{x:.1}\" y=\"{baseline:.1}\" font-size=\"{size:.1}\" fill=\"{paint}\"{anchor}>{text}</text>"
        );
    }
}

pub fn pair((x, y): Point) -> String {
    format!("{x:.1} {y:.1}")
}

/// The outline of an area with rounded corners.
pub fn rectangle(Area { centre: (x, y), reach }: Area, radius: f64) -> String {
    let (across, down) = (2.0 * (reach.0 - radius), 2.0 * (reach.1 - radius));
    let corner = |x: f64, y: f64| format!("a{radius} {radius} 0 0 1 {} {}", x * radius, y * radius);
    let [first, second, third, fourth] = [corner(1.0, 1.0), corner(-1.0, 1.0), corner(-1.0, -1.0), corner(1.0, -1.0)];
    let start = pair((x - reach.0 + radius, y - reach.1));
    format!("M{start}h{across:.1}{first}v{down:.1}{second}h-{across:.1}{third}v-{down:.1}{fourth}z")
}

pub fn circle((x, y): Point, radius: f64) -> String {
    let across = 2.0 * radius;
    format!("M{}a{radius} {radius} 0 0 1 {across} 0a{radius} {radius} 0 0 1 -{across} 0z", pair((x - radius, y)))
}

/// Words set in lines of about `most` characters.
pub fn wrapped(text: &str, most: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() < most) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}

/// A name in one line of this width, or in two that part where its words do.
pub fn fitted(name: &str, width: f64) -> Vec<String> {
    let needed = text_width(name, NORMAL);
    if needed <= width {
        return vec![name.to_owned()];
    }
    let room = (width / needed * name.chars().count() as f64).max(4.0) as usize;
    let letters: Vec<char> = svg::shortened(name, 2 * room).chars().collect();
    let is_seam = |&cut: &usize| {
        !letters[cut - 1].is_alphanumeric() || letters[cut - 1].is_lowercase() && letters[cut].is_uppercase()
    };
    let seams = (letters.len().saturating_sub(room).max(1)..letters.len().min(room + 1)).filter(is_seam);
    let cut = seams.min_by_key(|cut| cut.abs_diff(letters.len() / 2)).unwrap_or(letters.len().div_ceil(2));
    [&letters[..cut], &letters[cut..]].map(|part| part.iter().collect::<String>().trim().to_owned()).to_vec()
}
