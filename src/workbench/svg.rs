//! What charts and diagrams share: their colours, and the frame that makes a file of them.
//!
//! A picture is written with plain attributes in the light colours, which any program can open. The
//! page swaps those for its style sheet's variables, so that one picture serves both themes and export.

use std::fmt;

use crate::syntax::xml::escape;

/// A colour, as the page's variable and as its value in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Paint {
    variable: &'static str,
    pub rgb: [u8; 3],
}

pub const SURFACE: Paint = Paint::new("surface", 0xffffff);
pub const SUNKEN: Paint = Paint::new("sunken", 0xedf0f2);
pub const LINE: Paint = Paint::new("line", 0xdde2e5);
pub const LINE_STRONG: Paint = Paint::new("line-strong", 0xb4bec4);
pub const MUTED: Paint = Paint::new("muted", 0x56646c);
pub const INK: Paint = Paint::new("ink", 0x172126);
pub const ACCENT: Paint = Paint::new("accent", 0x0b6b78);
pub const ACCENT_SOFT: Paint = Paint::new("accent-soft", 0xdff1f3);
pub const GOOD: Paint = Paint::new("good", 0x1a6b3c);
pub const GOOD_SOFT: Paint = Paint::new("good-soft", 0xe2f3e8);
pub const BAD: Paint = Paint::new("bad", 0xb3261e);
pub const BAD_SOFT: Paint = Paint::new("bad-soft", 0xfce9e7);
pub const SERIES: [Paint; 6] = [
    ACCENT,
    Paint::new("series-2", 0xb04a00),
    Paint::new("series-3", 0x6d44b5),
    Paint::new("series-4", 0x35731d),
    Paint::new("series-5", 0xad2a6b),
    Paint::new("series-6", 0x2459b8),
];

impl Paint {
    const fn new(variable: &'static str, rgb: u32) -> Self {
        Self { variable, rgb: [(rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8] }
    }

    /// The colour in the page's current theme.
    pub fn themed(self) -> String {
        format!("var(--{})", self.variable)
    }
}

impl fmt::Display for Paint {
    /// In capitals, as plotters writes it.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.rgb;
        write!(formatter, "#{red:02X}{green:02X}{blue:02X}")
    }
}

/// Markup for the page. Users' text cannot be hit, as its quotes are escaped.
pub fn themed(markup: &str) -> String {
    let plain = [SURFACE, SUNKEN, LINE, LINE_STRONG, MUTED, INK, ACCENT, ACCENT_SOFT, GOOD, GOOD_SOFT, BAD, BAD_SOFT];
    let swaps: Vec<_> = plain.iter().chain(&SERIES).map(|paint| (paint.to_string(), paint.themed())).collect();
    let mut themed = String::with_capacity(markup.len() * 5 / 4);
    let mut before = "";
    for piece in markup.split('"') {
        let is_paint = before.ends_with(" fill=") || before.ends_with(" stroke=");
        let swap = swaps.iter().find(|(plain, _)| is_paint && plain == piece);
        themed.extend([swap.map_or(piece, |(_, variable)| variable), "\""]);
        before = piece;
    }
    themed.pop();
    themed
}

/// A self-contained SVG file.
pub fn document(title: &str, width: f64, height: f64, markup: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\">\
         <title>{}</title><rect width=\"100%\" height=\"100%\" fill=\"{SURFACE}\"/>{markup}</svg>",
        escape(title)
    )
}

/// An estimate, as no font is at hand. Scripts from Hangul on have square letters.
pub fn text_width(text: &str, size: f64) -> f64 {
    let width = |letter: char| match letter {
        '\u{1100}'.. if letter != '…' => 1.0,
        'A'..='Z' | 'm' | 'w' => 0.72,
        _ => 0.56,
    };
    size * text.chars().map(width).sum::<f64>()
}

/// The text, with an ellipsis in place of its middle if it has more than `most` characters.
pub fn shortened(text: &str, most: usize) -> String {
    let count = text.chars().count();
    if count <= most {
        return text.to_owned();
    }
    // Names in one model tend to differ at their ends.
    let tail = most / 3;
    text.chars().take(most - tail - 1).chain(['…']).chain(text.chars().skip(count - tail)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_colours_follow_the_theme() {
        let name = escape(&format!("x fill=\"{INK}\""));
        let markup = format!("<text data-name=\"{INK}\" fill=\"{INK}\">{name}</text>");
        assert_eq!(themed(&markup), format!("<text data-name=\"{INK}\" fill=\"var(--ink)\">{name}</text>"));
    }
}
