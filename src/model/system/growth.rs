//! Proves that a counter grows without bound, after Karp and Miller.
//!
//! Above the greatest constant that it is compared with, a counter's value decides nothing. So if a run
//! comes back to a state but for such counters, which stayed that high and are now higher, it can repeat
//! itself for ever. A short seeded walk looks for such a run; finding none proves nothing.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rustc_hash::FxHashMap;

use super::{GuardedSystem, Kind};
use crate::model::expression::{Expression, Operator};

/// Variables and transitions that the walk may look at.
const EFFORT: usize = 300_000;
const MOST_STEPS: usize = 3_000;

impl GuardedSystem {
    /// A variable that can take endlessly many values before `stop` holds.
    pub fn unbounded_variable(&self, stop: &Expression) -> Option<usize> {
        let thresholds = self.thresholds(stop);
        if thresholds.iter().all(|threshold| threshold.is_infinite()) {
            return None;
        }
        let start = self.initial_values().ok()?;
        let (mut values, mut random) = (start.clone(), Xoshiro256PlusPlus::seed_from_u64(0));
        let mut visits: FxHashMap<Vec<u64>, (usize, Vec<f64>)> = FxHashMap::default();
        let mut last_low = vec![0; thresholds.len()];
        for step in 1..=MOST_STEPS.min(EFFORT / (values.len() + self.transitions.len())) {
            let enabled = self.enabled(&values).ok()?;
            if enabled.is_empty() || stop.holds(&values) {
                values.clone_from(&start);
                visits.clear();
                continue;
            }
            let counters = || values.iter().zip(&thresholds);
            counters()
                .zip(&mut last_low)
                .filter(|((value, threshold), _)| value <= threshold)
                .for_each(|(_, last)| *last = step);
            let key = counters().map(|(value, threshold)| value.min(threshold + 1.0).to_bits()).collect();
            if let Some((earlier, before)) = visits.insert(key, (step, values.clone())) {
                let mut changed =
                    (0..thresholds.len()).filter(|&variable| values[variable] != before[variable]).peekable();
                let first = changed.peek().copied();
                if first.is_some()
                    && changed.all(|variable| values[variable] > before[variable] && last_low[variable] < earlier)
                {
                    return first;
                }
            }
            values = self.fire(&values, enabled[random.random_range(0..enabled.len() as u32) as usize].0).ok()?;
        }
        None
    }

    /// For each state variable, the value above which it decides nothing; infinite if there is none.
    fn thresholds(&self, stop: &Expression) -> Vec<f64> {
        let ranges = self.ranges();
        let first = |(index, variable): (usize, &super::Variable)| {
            let is_counter = matches!(variable.kind, Kind::Count | Kind::Integer) && ranges[index].1.is_infinite();
            if is_counter { 0.0 } else { f64::INFINITY }
        };
        let mut thresholds: Vec<f64> = self.variables.iter().enumerate().map(first).collect();
        note(stop, &mut thresholds);
        for transition in &self.transitions {
            note(&transition.guard, &mut thresholds);
            if !never_falls(&transition.weight, &ranges) {
                note(&transition.weight, &mut thresholds);
            }
            for assignment in &transition.assignments {
                note(&assignment.condition, &mut thresholds);
                if assignment.step().is_none() {
                    thresholds[assignment.variable] = f64::INFINITY;
                    note(&assignment.value, &mut thresholds);
                }
            }
        }
        for rule in self.assertion.iter().flat_map(|group| &group.rules) {
            [&rule.condition, &rule.value].into_iter().for_each(|part| note(part, &mut thresholds));
        }
        thresholds.truncate(self.state_variables);
        thresholds
    }
}

fn note(expression: &Expression, thresholds: &mut [f64]) {
    match (expression, expression.comparison()) {
        (Expression::Variable(variable), _) => thresholds[*variable] = f64::INFINITY,
        (_, Some((variable, _, limit))) => thresholds[variable] = thresholds[variable].max(limit),
        (Expression::Apply(_, operands), None) => operands.iter().for_each(|operand| note(operand, thresholds)),
        (Expression::Constant(_), None) => {}
    }
}

/// Whether a rate that is above 0 stays so when variables rise.
fn never_falls(rate: &Expression, ranges: &[(f64, f64)]) -> bool {
    match rate {
        Expression::Constant(value) => *value >= 0.0,
        Expression::Variable(variable) => ranges[*variable].0 >= 0.0,
        Expression::Apply(Operator::Add | Operator::Multiply | Operator::Minimum | Operator::Maximum, operands) => {
            operands.iter().all(|operand| never_falls(operand, ranges))
        }
        Expression::Apply(Operator::Divide | Operator::Quotient, operands) => {
            never_falls(&operands[0], ranges) && operands[1].constant().is_some_and(|divisor| divisor > 0.0)
        }
        Expression::Apply(..) => false,
    }
}
