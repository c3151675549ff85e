//! A small Markov chain, from its start on the left to the failure on the right.

use std::collections::BTreeMap;

use super::layered;
use super::link::{Link, Outline, Tip};
use super::pen::{self, Pen, SMALL, Style};
use super::spot::Point;
use super::{Action, Area, Drawing, Spot};
use crate::budget::{Budget, Refusal};
use crate::markov::Listing;
use crate::markov::fault_tree::{Part, Reductions, TreeSystem};
use crate::markov::guarded::with_system;
use crate::model::expression::Expression;
use crate::model::system::{GuardedSystem, Target};
use crate::model::tree::{FaultTree, NodeId};
use crate::workbench::{svg, wording};

const MOST_STATES: usize = 64;
/// With more transitions than these, their rates would hide them.
const MOST_LABELLED: usize = 70;
const MOST_LINES: usize = 3;
const REACH: Point = (50.0, 20.0);
const PITCH: Point = (200.0, 72.0);
const MARGIN: Point = (80.0, 40.0);

pub fn of_tree(tree: &FaultTree, top: NodeId, budget: &Budget) -> Result<Drawing, Refusal> {
    let part = Part::of(tree, &[top], &[])?;
    let listing =
        Listing::of(&mut TreeSystem::new(&part, Reductions::SAME_STATES, budget)?, true, MOST_STATES, budget)?;
    Ok(draw(&listing, "The chain up to the first failure. Each state names its failed events."))
}

pub fn of_system(system: &GuardedSystem, failure: Option<&Target>, budget: &Budget) -> Result<Drawing, Refusal> {
    let never = Target::Condition(Expression::FALSE);
    let listing =
        with_system(system, failure.unwrap_or(&never), &mut |packed| Listing::of(packed, false, MOST_STATES, budget))?;
    Ok(draw(&listing, "The chain, with instantaneous steps folded in."))
}

fn draw(listing: &Listing, caption: &str) -> Drawing {
    let rates = rates(listing);
    let edges: Vec<(usize, usize)> = rates.keys().copied().collect();
    let layout = layered::arrange(&layers(listing, &edges), &edges);
    let place = |(layer, across): Point| (MARGIN.0 + PITCH.0 * layer, MARGIN.1 + PITCH.1 * across);
    let area = |state: usize| Area { centre: place(layout.nodes[state]), reach: REACH };
    let (mut pen, mut labels) = (Pen::default(), Vec::new());
    for ((&(from, to), &rate), bends) in rates.iter().zip(&layout.bends) {
        let is_beside = layout.nodes[from].0 == layout.nodes[to].0;
        let bow = if is_beside { 130.0 } else { 24.0 * f64::from(u8::from(rates.contains_key(&(to, from)))) };
        let bends: Vec<Point> = bends.iter().copied().map(place).collect();
        let link = Link::new(Outline::Square(area(from)), &bends, Outline::Square(area(to)), bow);
        let paint = if layout.nodes[to].0 < layout.nodes[from].0 { svg::ACCENT } else { svg::MUTED };
        link.draw(&mut pen, Style::line(paint, 1.0).dashed(listing.states[from].choice), Tip::Arrow);
        if rates.len() <= MOST_LABELLED && !listing.states[from].choice {
            labels.push((link.label_point(), wording::number(rate, 3), paint));
        }
    }
    labels.into_iter().for_each(|(at, rate, paint)| pen.label(at, &rate, paint));
    for state in 0..listing.states.len() {
        let leaving = rates.range((state, 0)..(state + 1, 0)).map(|(_, rate)| rate).sum();
        draw_state(&mut pen, listing, state, area(state), leaving);
    }
    let last = place(layout.extent);
    let has_choice = listing.states.iter().any(|state| state.choice);
    let choices = if has_choice { " A dashed state is left at once, by an open choice." } else { "" };
    let caption = format!("{caption} {} states, {} transitions.{choices}", listing.states.len(), rates.len());
    pen.finish("Markov chain", caption, (last.0 + MARGIN.0, last.1 + MARGIN.1))
}

/// The total rate between each two states.
fn rates(listing: &Listing) -> BTreeMap<(usize, usize), f64> {
    let mut rates = BTreeMap::new();
    for &(from, to, rate) in listing.transitions.iter().filter(|(from, to, _)| from != to) {
        *rates.entry((from, to)).or_default() += rate;
    }
    rates
}

/// Steps from the start; but a failed state that is never left comes after all others.
fn layers(listing: &Listing, edges: &[(usize, usize)]) -> Vec<usize> {
    let mut layers = layered::distances(listing.states.len(), edges, std::iter::empty());
    let is_end = |state: usize| listing.states[state].failed && edges.iter().all(|edge| edge.0 != state);
    let beyond = (0..layers.len()).filter(|&state| !is_end(state)).map(|state| layers[state] + 1).max().unwrap_or(0);
    (0..layers.len()).filter(|&state| is_end(state)).for_each(|state| layers[state] = beyond);
    layers
}

fn draw_state(pen: &mut Pen, listing: &Listing, index: usize, area: Area, leaving: f64) {
    let state = &listing.states[index];
    let style =
        if state.failed { Style::filled(svg::BAD_SOFT, svg::BAD) } else { Style::filled(svg::SURFACE, svg::INK) };
    let mut lines = pen::wrapped(&state.label, 17);
    if lines.len() > MOST_LINES {
        lines[MOST_LINES - 1] =
            lines.split_off(MOST_LINES).into_iter().fold(lines[MOST_LINES - 1].clone(), |all, line| all + " " + &line);
    }
    let lines: Vec<String> = lines.iter().map(|line| svg::shortened(line, 17)).collect();
    pen.group(&state.label, area.centre, false, |pen| {
        pen.path(&pen::rectangle(Area { centre: (0.0, 0.0), ..area }, 12.0), style.dashed(state.choice));
        pen.lines((0.0, 0.0), &lines, SMALL, svg::INK);
        if state.initial > 0.0 {
            pen.path(&format!("M{} 0h16m-6 -4l6 4l-6 4", -REACH.0 - 18.0), Style::line(svg::INK, 1.5));
        }
    });
    let mut about = vec![state.label.clone()];
    about.extend(
        (state.initial > 0.0).then(|| format!("the start, with probability {}", wording::number(state.initial, 4))),
    );
    about.extend((!state.choice).then(|| format!("left at rate {}", wording::number(leaving, 4))));
    pen.spots.push(Spot { name: state.label.clone(), about: about.join(" · "), area, action: Action::None });
}
