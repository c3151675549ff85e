//! A Petri net with its tokens, at the file's coordinates if it has them.

use super::layered;
use super::link::{Link, Outline, Tip};
use super::pen::{self, NORMAL, Pen, Style};
use super::spot::Point;
use super::{Action, Area, Drawing, Spot};
use crate::budget::Refusal;
use crate::model::net::{ArcKind, Net, Transition};
use crate::model::system::Timing;
use crate::workbench::play::Position;
use crate::workbench::{svg, wording};

const MOST_NODES: usize = 3_000;
const MOST_ARCS: usize = 10_000;
const PLACE_RADIUS: f64 = 15.0;
/// Pixels to a unit of a file's coordinates.
const FILE_SCALE: f64 = 18.0;
/// Coordinates that lie further apart than this many pixels are no drawing.
const MOST_EXTENT: f64 = 1e5;
const PITCH: Point = (96.0, 74.0);
const MARGIN: Point = (60.0, 42.0);

/// The nodes are the places and then the transitions.
pub fn draw(net: &Net, position: &Position) -> Result<Drawing, Refusal> {
    let arcs: usize = net.transitions.iter().map(|transition| transition.arcs.len()).sum();
    if net.places.len() + net.transitions.len() > MOST_NODES || arcs > MOST_ARCS {
        return Err(Refusal::unsupported(format!("the net has more than {MOST_NODES} nodes or {MOST_ARCS} arcs"), ""));
    }
    let own = from_file(net);
    let is_laid_out = own.is_none();
    let centres = own.unwrap_or_else(|| laid_out(net));
    let (places, transitions) = centres.split_at(net.places.len());
    let places: Vec<Area> = places.iter().map(|&centre| Area { centre, reach: (PLACE_RADIUS, PLACE_RADIUS) }).collect();
    let bar = |(transition, &centre): (&Transition, &Point)| bar(transition, centre, &places, is_laid_out);
    let bars: Vec<Area> = net.transitions.iter().zip(transitions).map(bar).collect();
    let mut pen = Pen::default();
    for (transition, &bar) in net.transitions.iter().zip(&bars) {
        draw_arcs(&mut pen, transition, bar, &places, &position.values);
    }
    for ((place, &area), &tokens) in net.places.iter().zip(&places).zip(&position.values) {
        draw_place(&mut pen, &place.name, area, tokens);
    }
    for (index, transition) in net.transitions.iter().enumerate() {
        let action = position.steps[index].clone().map_or(Action::Select, Action::Play);
        draw_transition(&mut pen, transition, bars[index], action);
    }
    let far = centres.iter().fold(MARGIN, |far, centre| (far.0.max(centre.0), far.1.max(centre.1)));
    let caption = "A hollow bar fires after a delay, and a solid one at once. An arc that ends in a ring inhibits.";
    Ok(pen.finish("Petri net", caption.to_owned(), (far.0 + MARGIN.0, far.1 + MARGIN.1)))
}

fn from_file(net: &Net) -> Option<Vec<Point>> {
    let places = net.places.iter().map(|place| place.position);
    let points: Vec<Point> =
        places.chain(net.transitions.iter().map(|transition| transition.position)).collect::<Option<_>>()?;
    let corner = points.iter().copied().reduce(|corner, point| (corner.0.min(point.0), corner.1.min(point.1)))?;
    let scaled = |(x, y): Point| {
        let (x, y) = (FILE_SCALE * (x - corner.0), FILE_SCALE * (y - corner.1));
        (x < MOST_EXTENT && y < MOST_EXTENT).then_some((MARGIN.0 + x, MARGIN.1 + y))
    };
    points.into_iter().map(scaled).collect()
}

/// Layers by distance from a marked place, along arcs either way. Every arc then joins two neighbouring layers.
fn laid_out(net: &Net) -> Vec<Point> {
    let mut edges = Vec::new();
    for (node, transition) in (net.places.len()..).zip(&net.transitions) {
        edges.extend(transition.arcs.iter().flat_map(|arc| [(node, arc.place), (arc.place, node)]));
    }
    let marked = (0..net.places.len()).filter(|&place| net.places[place].tokens > 0);
    let layers = layered::distances(net.places.len() + net.transitions.len(), &edges, marked);
    let place = |(layer, across): Point| (MARGIN.0 + PITCH.0 * layer, MARGIN.1 + PITCH.1 * across);
    layered::arrange(&layers, &edges).nodes.into_iter().map(place).collect()
}

/// A transition's bar, which stands across most of its arcs.
fn bar(transition: &Transition, centre: Point, places: &[Area], is_laid_out: bool) -> Area {
    let ends = transition.arcs.iter().map(|arc| places[arc.place].centre);
    let lean: f64 = ends.map(|(x, y)| (x - centre.0).abs() - (y - centre.1).abs()).sum();
    let thickness = if transition.timing == Timing::Timed { 6.0 } else { 2.5 };
    Area { centre, reach: if is_laid_out || lean >= 0.0 { (thickness, 15.0) } else { (15.0, thickness) } }
}

fn draw_arcs(pen: &mut Pen, transition: &Transition, bar: Area, places: &[Area], marking: &[f64]) {
    for arc in &transition.arcs {
        let (place, bar) = (Outline::Round(places[arc.place]), Outline::Square(bar));
        let is_alone = transition.arcs.iter().filter(|other| other.place == arc.place).count() == 1;
        let bow = if is_alone { 0.0 } else { 16.0 };
        let (link, tip) = match arc.kind {
            ArcKind::Input => (Link::new(place, &[], bar, bow), Tip::Arrow),
            ArcKind::Output => (Link::new(bar, &[], place, bow), Tip::Arrow),
            ArcKind::Inhibitor => (Link::new(place, &[], bar, 2.5 * bow), Tip::Ring),
        };
        link.draw(pen, Style::line(svg::MUTED, 1.1), tip);
        let count = wording::number(arc.multiplicity.evaluate(marking), 9);
        match arc.multiplicity.constant() {
            Some(1.0) => {}
            Some(_) => pen.label(link.label_point(), &count, svg::INK),
            None => pen.label(link.label_point(), &format!("now {count}"), svg::INK),
        }
    }
}

fn draw_place(pen: &mut Pen, name: &str, area: Area, tokens: f64) {
    let dots: &[Point] = match tokens as usize {
        1 => &[(0.0, 0.0)],
        2 => &[(-5.0, 0.0), (5.0, 0.0)],
        3 => &[(0.0, -5.5), (-5.0, 3.5), (5.0, 3.5)],
        4 => &[(-4.5, -4.5), (4.5, -4.5), (-4.5, 4.5), (4.5, 4.5)],
        _ => &[],
    };
    pen.group(name, area.centre, false, |pen| {
        pen.path(&pen::circle((0.0, 0.0), PLACE_RADIUS), Style::filled(svg::SURFACE, svg::INK));
        dots.iter().for_each(|&dot| pen.tint(&pen::circle(dot, 3.6), svg::INK, 1.0));
        if dots.is_empty() && tokens > 0.0 {
            pen.text((0.0, 0.0), &wording::number(tokens, 15), NORMAL, svg::INK);
        }
        pen.label((0.0, PLACE_RADIUS + 9.0), &svg::shortened(name, 18), svg::INK);
    });
    let about = format!("{name} · place with {tokens} token{}", if tokens == 1.0 { "" } else { "s" });
    pen.spots.push(Spot { name: name.to_owned(), about, area, action: Action::Select });
}

fn draw_transition(pen: &mut Pen, transition: &Transition, bar: Area, action: Action) {
    let (is_enabled, is_timed) = (matches!(action, Action::Play(_)), transition.timing == Timing::Timed);
    let stroke = if is_enabled { svg::ACCENT } else { svg::INK };
    pen.group(&transition.name, bar.centre, false, |pen| {
        let around = |margin: f64| Area { centre: (0.0, 0.0), reach: (bar.reach.0 + margin, bar.reach.1 + margin) };
        if is_enabled {
            pen.tint(&pen::rectangle(around(6.0), 6.0), svg::ACCENT, 0.3);
        }
        pen.path(
            &pen::rectangle(around(0.0), 1.0),
            Style::filled(if is_timed { svg::SURFACE } else { stroke }, stroke),
        );
        let paint = if is_enabled { svg::ACCENT } else { svg::MUTED };
        pen.label((0.0, bar.reach.1 + 12.0), &svg::shortened(&transition.name, 18), paint);
    });
    let (kind, state) = (if is_timed { "timed" } else { "immediate" }, if is_enabled { " · enabled" } else { "" });
    let (name, about) = (transition.name.clone(), format!("{} · {kind} transition{state}", transition.name));
    pen.spots.push(Spot { name, about, area: Area { reach: (19.0, 19.0), ..bar }, action });
}
