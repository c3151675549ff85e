//! Binary decision diagrams of circuits.

mod attempt;
mod manager;
mod order;
mod race;
mod schedule;

use super::circuit::Circuit;
use super::meter::Meter;
use super::program::Program;
use crate::budget::{Budget, Refusal};
use attempt::Attempt;
pub(super) use manager::Manager;
use order::Heuristic;
pub(super) use race::Race;
pub(super) use schedule::Schedule;

const NAME: &str = "the decision diagram";

/// The diagram under the first order to complete it. After a refusal for time, the same race can go on.
pub(super) fn build(race: &mut Race, circuit: &Circuit, max_nodes: usize, budget: &Budget) -> Result<Program, Refusal> {
    race.run(circuit, max_nodes, budget).map(Attempt::finish).map_err(|stop| stop.refusal(NAME))
}

/// The diagrams under every order that takes not much longer than the quickest.
pub(super) fn build_several(circuit: &Circuit, max_nodes: usize, budget: &Budget) -> Result<Vec<Program>, Refusal> {
    let winner = Race::default().run(circuit, max_nodes, budget).map_err(|stop| stop.refusal(NAME))?;
    let (steps, mut meter) = (2 * winner.steps + 20_000, Meter::new(budget));
    let rivals = Heuristic::ALL.iter().filter_map(|heuristic| {
        let mut attempt = Attempt::new(circuit, heuristic.order(circuit), None, max_nodes).ok()?;
        attempt.advance(steps, max_nodes, &mut meter).ok().map(|()| attempt.finish())
    });
    Ok([winner.finish()].into_iter().chain(rivals).collect())
}

/// The level of each variable.
pub(super) fn levels(order: &[usize]) -> Vec<u32> {
    let mut level_of = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&variable, level)| level_of[variable] = level);
    level_of
}
