//! An AltaRica model as a board: a card for each component, with its variables and its events.

use rustc_hash::FxHashMap;

use super::pen::{self, NORMAL, Pen, SMALL, Style};
use super::spot::Point;
use super::{Action, Area, Drawing, Spot};
use crate::model::system::GuardedSystem;
use crate::workbench::play::Position;
use crate::workbench::svg;

const MOST_CARDS: usize = 200;
/// Variables on one card, and events.
const MOST_ROWS: usize = 24;
const WIDTH: f64 = 176.0;
const HEADING: f64 = 28.0;
const ROW: f64 = 22.0;
const GAP: f64 = 12.0;

#[derive(Default)]
struct Card<'a> {
    component: &'a str,
    variables: Vec<usize>,
    /// Of transitions that share a name, only the first and the enabled ones.
    transitions: Vec<usize>,
}

pub fn draw(system: &GuardedSystem, position: &Position) -> Drawing {
    let mut cards = cards(system, position);
    let is_cut = cards.len() > MOST_CARDS
        || cards.iter().any(|card| card.variables.len().max(card.transitions.len()) > MOST_ROWS);
    cards.truncate(MOST_CARDS);
    let columns = ((1.5 * cards.len() as f64).sqrt().ceil() as usize).clamp(1, cards.len().max(1));
    let (mut pen, mut top) = (Pen::default(), GAP);
    for shelf in cards.chunks_mut(columns) {
        let mut tallest: f64 = 0.0;
        for (column, card) in shelf.iter_mut().enumerate() {
            card.variables.truncate(MOST_ROWS);
            card.transitions.truncate(MOST_ROWS);
            tallest =
                tallest.max(draw_card(&mut pen, card, (GAP + column as f64 * (WIDTH + GAP), top), system, position));
        }
        top += tallest + GAP;
    }
    let cut = if is_cut { " Only the first of them are drawn." } else { "" };
    let caption =
        format!("Each component with its variables and events. Flows are grey, and changed values are coloured.{cut}");
    pen.finish("Components", caption, (GAP + columns as f64 * (WIDTH + GAP), top))
}

fn cards<'a>(system: &'a GuardedSystem, position: &Position) -> Vec<Card<'a>> {
    let (mut cards, mut places) = (Vec::<Card>::new(), FxHashMap::default());
    let mut card_of = |name: &'a str, cards: &mut Vec<Card<'a>>| {
        *places.entry(split(name).0).or_insert_with(|| {
            cards.push(Card { component: split(name).0, ..Card::default() });
            cards.len() - 1
        })
    };
    for (index, variable) in system.variables.iter().enumerate() {
        let card = card_of(&variable.name, &mut cards);
        cards[card].variables.push(index);
    }
    for (index, transition) in system.transitions.iter().enumerate() {
        let card = card_of(&transition.name, &mut cards);
        let listed = &mut cards[card].transitions;
        match listed.iter().take(MOST_ROWS).position(|&other| system.transitions[other].name == transition.name) {
            Some(row) if position.steps[listed[row]].is_none() => listed[row] = index,
            Some(_) if position.steps[index].is_none() => {}
            _ => listed.push(index),
        }
    }
    cards
}

/// The component's path, and the name within it.
fn split(name: &str) -> (&str, &str) {
    name.rsplit_once('.').unwrap_or(("", name))
}

/// Returns the card's height.
fn draw_card(pen: &mut Pen, card: &Card, (left, top): Point, system: &GuardedSystem, position: &Position) -> f64 {
    let height = HEADING + ROW * (card.variables.len() + card.transitions.len().div_ceil(2)) as f64 + 8.0;
    let middle = left + WIDTH / 2.0;
    let frame = Area { centre: (middle, top + height / 2.0), reach: (WIDTH / 2.0, height / 2.0) };
    pen.path(&pen::rectangle(frame, 6.0), Style::filled(svg::SURFACE, svg::LINE_STRONG));
    pen.path(&format!("M{left} {}h{WIDTH}", top + HEADING - 2.0), Style::line(svg::LINE, 1.0));
    let heading = if card.component.is_empty() { "The whole system" } else { card.component };
    pen.text_from((left + 9.0, top + 13.5), &svg::shortened(heading, 22), NORMAL + 1.0, svg::INK);
    let row = |number: usize| top + HEADING + ROW * (number as f64 + 0.5) + 2.0;
    for (number, &variable) in card.variables.iter().enumerate() {
        let area = Area { centre: (middle, row(number)), reach: (WIDTH / 2.0 - 5.0, ROW / 2.0 - 2.0) };
        draw_variable(pen, area, system, variable, position.values[variable]);
    }
    for (number, &transition) in card.transitions.iter().enumerate() {
        let across = middle + (WIDTH / 4.0 - 2.0) * if number % 2 == 0 { -1.0 } else { 1.0 };
        let area = Area { centre: (across, row(card.variables.len() + number / 2)), reach: (WIDTH / 4.0 - 4.0, 9.0) };
        let action = position.steps[transition].clone().map_or(Action::Select, Action::Play);
        draw_event(pen, area, &system.transitions[transition].name, action);
    }
    height
}

fn draw_variable(pen: &mut Pen, area: Area, system: &GuardedSystem, index: usize, value: f64) {
    let (variable, is_state) = (&system.variables[index], index < system.state_variables);
    let (shown, has_changed) = (system.show(&variable.kind, value), is_state && value != variable.initial);
    let paint = if is_state { svg::INK } else { svg::MUTED };
    pen.group(&variable.name, area.centre, false, |pen| {
        if has_changed {
            pen.tint(&pen::rectangle(Area { centre: (0.0, 0.0), ..area }, 3.0), svg::ACCENT, 0.2);
        }
        pen.text_from((4.0 - area.reach.0, 0.0), &svg::shortened(split(&variable.name).1, 13), SMALL + 0.5, paint);
        pen.text_up_to((area.reach.0 - 4.0, 0.0), &svg::shortened(&shown, 11), SMALL + 0.5, paint);
    });
    let about = format!("{} = {shown} · {}", variable.name, if is_state { "state" } else { "flow" });
    pen.spots.push(Spot { name: variable.name.clone(), about, area, action: Action::Select });
}

fn draw_event(pen: &mut Pen, area: Area, name: &str, action: Action) {
    let is_enabled = matches!(action, Action::Play(_));
    let (fill, stroke, ink) =
        if is_enabled { (svg::ACCENT, svg::ACCENT, svg::SURFACE) } else { (svg::SUNKEN, svg::SUNKEN, svg::MUTED) };
    pen.group(name, area.centre, false, |pen| {
        pen.path(&pen::rectangle(Area { centre: (0.0, 0.0), ..area }, 9.0), Style::filled(fill, stroke));
        pen.text((0.0, 0.0), &svg::shortened(split(name).1, 13), SMALL, ink);
    });
    let about = format!("{name} · event{}", if is_enabled { " · enabled" } else { "" });
    pen.spots.push(Spot { name: name.to_owned(), about, area, action });
}
