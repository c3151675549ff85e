//! Binary decision diagrams of circuits.
//!
//! No one heuristic orders the variables of every tree well, and the best often beats the worst a
//! hundredfold. So several race under a growing allowance of steps, and the laggards drop out.

mod attempt;
mod manager;
mod order;
mod schedule;

use super::circuit::Circuit;
use super::meter::{Meter, Stop};
use super::program::Program;
use crate::budget::{Budget, Refusal};
use attempt::Attempt;
pub(super) use manager::Manager;
use order::Heuristic;

/// The diagram under the first order to complete it.
pub(super) fn build(circuit: &Circuit, max_nodes: usize, budget: &Budget) -> Result<Program, Refusal> {
    race(circuit, max_nodes, budget).map(Attempt::finish).map_err(|stop| stop.refusal("the decision diagram"))
}

/// The diagrams under every order that takes not much longer than the quickest.
pub(super) fn build_several(circuit: &Circuit, max_nodes: usize, budget: &Budget) -> Result<Vec<Program>, Refusal> {
    let winner = race(circuit, max_nodes, budget).map_err(|stop| stop.refusal("the decision diagram"))?;
    let (steps, mut meter) = (2 * winner.steps + 20_000, Meter::new(budget));
    let rivals = Heuristic::ALL.iter().filter_map(|heuristic| {
        let mut attempt = Attempt::new(circuit, heuristic.order(circuit), max_nodes).ok()?;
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

fn race(circuit: &Circuit, max_nodes: usize, budget: &Budget) -> Result<Attempt, Stop> {
    let mut meter = Meter::new(budget);
    let mut allowance = 1_000 + 20 * circuit.edges() as u64;
    let mut field = Vec::new();
    for heuristic in Heuristic::ALL {
        let mut attempt = Attempt::new(circuit, heuristic.order(circuit), max_nodes)?;
        match attempt.advance(allowance, max_nodes, &mut meter) {
            Ok(()) => return Ok(attempt),
            Err(Stop::Steps) => field.push(attempt),
            Err(Stop::Nodes) => {}
            Err(Stop::Time) => return Err(Stop::Time),
        }
    }
    while !field.is_empty() {
        allowance *= 2;
        field.sort_by(|left, right| right.progress().total_cmp(&left.progress()));
        let mut place = 0;
        while place < field.len() {
            let others = field.iter().map(Attempt::nodes).sum::<usize>() - field[place].nodes();
            match field[place].advance(allowance >> place, max_nodes.saturating_sub(others), &mut meter) {
                Ok(()) => return Ok(field.swap_remove(place)),
                Err(Stop::Steps) => place += 1,
                Err(Stop::Nodes) => drop(field.pop()),
                Err(Stop::Time) => return Err(Stop::Time),
            }
        }
    }
    Err(Stop::Nodes)
}
