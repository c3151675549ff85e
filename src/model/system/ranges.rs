//! Limits that each variable never leaves, for packing states and for bounds on a reward.
//!
//! They start from the variables' kinds and only ever shrink by sound arguments. A variable holds its first
//! value or one that is assigned under some guard. And if weights y ≥ 0 make no firing raise Σ yᵢxᵢ over
//! variables that are never negative, then each xᵢ ≤ (Σ yⱼxⱼ at the start) / yᵢ.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Assignment, GuardedSystem, Kind};
use crate::model::expression::{Expression, hull};

type Range = (f64, f64);

const ROUNDS: usize = 3;
/// Looks at a transition's effect on a variable, for one sum and for all together.
const EFFORT: (usize, usize) = (200_000, 5_000_000);
const HEAVIEST: f64 = 1e6;

impl GuardedSystem {
    /// A least and a greatest value of each variable, possibly infinite.
    pub fn ranges(&self) -> Vec<Range> {
        let mut ranges: Vec<Range> = self.variables.iter().map(|variable| variable.kind.range()).collect();
        for round in 0..ROUNDS {
            self.narrow(&mut ranges);
            if round == 0 {
                Steps::of(self, &ranges).conserve(self, &mut ranges);
            }
        }
        ranges
    }

    fn narrow(&self, ranges: &mut [Range]) {
        let mut found: Vec<Range> =
            self.variables.iter().map(|variable| (variable.initial, variable.initial)).collect();
        for transition in &self.transitions {
            let outside = self.assume(&transition.guard, ranges);
            transition
                .assignments
                .iter()
                .for_each(|each| found[each.variable] = hull(found[each.variable], self.reach(each, ranges)));
            outside.into_iter().rev().for_each(|(variable, range)| ranges[variable] = range);
        }
        for variable in 0..self.state_variables {
            ranges[variable] = self.shrunk(variable, ranges[variable], found[variable]);
        }
        for group in &self.assertion {
            group
                .rules
                .iter()
                .for_each(|rule| found[rule.variable] = hull(found[rule.variable], rule.value.range(ranges)));
            group.flows.iter().for_each(|&flow| ranges[flow] = self.shrunk(flow, ranges[flow], found[flow]));
        }
    }

    fn shrunk(&self, variable: usize, known: Range, found: Range) -> Range {
        let (least, most) = (known.0.max(found.0), known.1.min(found.1));
        if self.variables[variable].kind == Kind::Real { (least, most) } else { (least.ceil(), most.floor()) }
    }

    /// Narrows the ranges to where the condition holds, and gives what they were.
    fn assume(&self, condition: &Expression, ranges: &mut [Range]) -> Vec<(usize, Range)> {
        let intervals = condition.conjuncts().iter().filter_map(Expression::interval);
        let narrow = |(variable, least, most): (usize, f64, f64)| {
            let before = ranges[variable];
            let narrowed = (before.0.max(least), before.1.min(most));
            // If the condition never holds, any one value will do.
            let any = self.variables[variable].initial;
            ranges[variable] = if narrowed.0 <= narrowed.1 { narrowed } else { (any, any) };
            (variable, before)
        };
        intervals.filter(|&(variable, ..)| self.variables[variable].kind != Kind::Real).map(narrow).collect()
    }

    /// The values to which an assignment can extend its variable's range: a step down never raises it.
    fn reach(&self, assignment: &Assignment, ranges: &mut [Range]) -> Range {
        let outside = self.assume(&assignment.condition, ranges);
        let (least, most) = assignment.value.range(ranges);
        outside.into_iter().rev().for_each(|(variable, range)| ranges[variable] = range);
        match assignment.step() {
            Some(step) if step > 0.0 => (f64::INFINITY, most),
            Some(_) => (least, f64::NEG_INFINITY),
            None => (least, most),
        }
    }
}

impl Kind {
    fn range(&self) -> Range {
        match self {
            Self::Boolean => (0.0, 1.0),
            Self::Count => (0.0, f64::INFINITY),
            Self::Integer | Self::Real => (f64::NEG_INFINITY, f64::INFINITY),
            Self::Symbol(symbols) => {
                (symbols.first().map_or(0.0, |&first| first as f64), symbols.last().map_or(0.0, |&last| last as f64))
            }
        }
    }
}

/// The incidence matrix of the counters that are never negative and change only by constant steps.
struct Steps {
    by_transition: Vec<Vec<(usize, f64)>>,
    /// Empty for any other variable.
    by_variable: Vec<Vec<(usize, f64)>>,
}

impl Steps {
    fn of(system: &GuardedSystem, ranges: &[Range]) -> Self {
        let is_counter = |variable: usize| {
            ranges[variable].0 >= 0.0 && matches!(system.variables[variable].kind, Kind::Count | Kind::Integer)
        };
        let mut is_plain: Vec<bool> = (0..system.state_variables).map(is_counter).collect();
        for each in system.transitions.iter().flat_map(|transition| &transition.assignments) {
            is_plain[each.variable] &= each.condition == Expression::TRUE && each.step().is_some();
        }
        let mut steps = Self { by_transition: Vec::new(), by_variable: vec![Vec::new(); system.state_variables] };
        for (index, transition) in system.transitions.iter().enumerate() {
            let plain = transition.assignments.iter().filter(|each| is_plain[each.variable]);
            let row: BTreeMap<usize, f64> = plain.filter_map(|each| Some((each.variable, each.step()?))).collect();
            row.iter().for_each(|(&variable, &step)| steps.by_variable[variable].push((index, step)));
            steps.by_transition.push(row.into_iter().collect());
        }
        steps
    }

    fn conserve(&self, system: &GuardedSystem, ranges: &mut [Range]) {
        let mut left = EFFORT.1;
        for variable in 0..self.by_variable.len() {
            if ranges[variable].1.is_finite() || self.by_variable[variable].is_empty() {
                continue;
            }
            let (allowed, mut effort) = (left.min(EFFORT.0), 0);
            if let Some(weights) = self.sum_around(variable, allowed, &mut effort) {
                let total: f64 =
                    weights.iter().map(|(&member, weight)| weight * system.variables[member].initial).sum();
                for (member, weight) in weights.into_iter().filter(|_| Kind::Integer.admits(total)) {
                    ranges[member].1 = ranges[member].1.min((total / weight).floor());
                }
            }
            left = left.saturating_sub(effort);
        }
    }

    /// Greedily looks for the weights: while a firing raises the sum, a variable that it lowers joins.
    fn sum_around(&self, first: usize, allowed: usize, effort: &mut usize) -> Option<BTreeMap<usize, f64>> {
        let (mut weights, mut gains) = (BTreeMap::new(), FxHashMap::<usize, f64>::default());
        let (mut joining, mut raising) = ((first, 1.0), Vec::new());
        loop {
            let weight = weights.entry(joining.0).or_insert(0.0);
            *weight += joining.1;
            if *weight > HEAVIEST || *effort > allowed {
                return None;
            }
            for &(transition, step) in &self.by_variable[joining.0] {
                *gains.entry(transition).or_default() += joining.1 * step;
                raising.push(transition);
            }
            let Some(transition) = std::iter::from_fn(|| raising.pop()).find(|transition| gains[transition] > 0.0)
            else {
                return Some(weights);
            };
            let candidates = self.by_transition[transition].iter().filter(|&&(_, step)| step < 0.0);
            let scored = candidates.map(|&(variable, step)| {
                let weight = (gains[&transition] / -step).ceil();
                *effort += self.by_variable[variable].len();
                let excess = |&(other, step): &(usize, f64)| {
                    let gain = gains.get(&other).copied().unwrap_or(0.0);
                    (gain + weight * step).abs() - gain.abs()
                };
                (self.by_variable[variable].iter().map(excess).sum::<f64>(), (variable, weight))
            });
            joining = scored.min_by(|one, other| one.0.total_cmp(&other.0))?.1;
        }
    }
}
