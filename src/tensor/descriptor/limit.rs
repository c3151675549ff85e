//! The long-run mean of a reward, from the initial state, in a chain that may be reducible.
//!
//! Each closed class has a mean of its own. If those differ, the transient states are made to start
//! afresh whenever they enter a class: the limit is the rate of such entries weighted by the means
//! of the classes entered, over their plain rate.

use super::diagram::{Forest, Node};
use super::encoding::Encoding;
use super::sweeps::{Estimate, Stationary};
use super::{Descriptor, Part, Reward};
use crate::budget::Refusal;
use crate::tensor::Operator;

impl Descriptor<'_> {
    pub fn long_run(&mut self, tolerance: f64) -> Result<Estimate, Refusal> {
        let classes = self.encoding.classes()?;
        if let (Node::ZERO, &[only]) = (classes.dead, classes.live.as_slice()) {
            return self.class_mean(only, tolerance);
        }
        // The classes' means, and the two rates of entry, each bring an error.
        let tolerance = tolerance / 3.0;
        let (mut limits, mut error) = (Vec::new(), 0.0f64);
        if let Reward::Terms = self.reward {
            limits.extend(self.encoding.terms.iter().map(|&term| self.encoding.forest.product(term, classes.dead)));
        }
        for &class in &classes.live {
            let mean = self.class_mean(class, tolerance)?;
            let value = self.encoding.forest.constant(mean.value);
            limits.push(self.encoding.forest.product(class, value));
            error = error.max(mean.error);
        }
        let forest = &mut self.encoding.forest;
        let limit = forest.fold(limits, Forest::sum);
        let recurrent = forest.fold([classes.live, vec![classes.dead]].concat(), Forest::union);
        let value = self.mean_on_entry(limit, recurrent, tolerance)?;
        if error == 0.0 || self.encoding.forest.values(limit).iter().all(|limit| limit * value.value > 0.0) {
            return Ok(Estimate { error: value.error + error, ..value });
        }
        // Means of opposite signs cancel, but their errors need not.
        let largest = self.encoding.forest.values(limit).iter().fold(0.0, |largest, limit| limit.abs().max(largest));
        Estimate { error: value.error + error * largest / value.value.abs(), ..value }.or_else(super::sweeps::stalled())
    }

    /// The probability that the failure ever occurs.
    pub fn ever_fails(&mut self, tolerance: f64) -> Result<Estimate, Refusal> {
        let Encoding { rules, space, .. } = &self.encoding;
        let (stop, reached) = (rules.stop, space.reached);
        let safe = self.encoding.cut_off_from(stop, reached);
        let failed = self.encoding.forest.product(stop, reached);
        let decided = self.encoding.forest.union(failed, safe);
        self.mean_on_entry(failed, decided, tolerance / 2.0)
    }

    fn class_mean(&mut self, class: Node, tolerance: f64) -> Result<Estimate, Refusal> {
        let part = self.part(class)?;
        self.stationary_mean(&part, &part.negated, &self.reward(&part)?, tolerance)
    }

    /// The expected value of a function at the first state in a set that is surely reached and never left.
    fn mean_on_entry(&mut self, function: Node, recurrent: Node, tolerance: f64) -> Result<Estimate, Refusal> {
        let forest = &mut self.encoding.forest;
        let values = forest.values(function);
        if values.is_empty() || values.len() == 1 && forest.select(function, &|value| value != 0.0) == recurrent {
            return forest.check().map(|()| Estimate::exact(values.first().copied().unwrap_or(0.0)));
        }
        let transient = forest.without(self.encoding.space.running, recurrent);
        let [entering, earning] = [recurrent, function].map(|factor| forest.product(self.flow.rates, factor));
        let (at_once, mass) = (self.starting_in(function)?, self.starting_in(transient)?);
        if mass == 0.0 {
            return Ok(Estimate::exact(at_once));
        }
        let part = self.part(transient)?;
        let entering = self.row_sums(entering, &part)?;
        let restarted = part.restarted(&entering, &self.initial(&part, mass)?);
        let earnings = self.stationary_mean(&part, &restarted, &self.row_sums(earning, &part)?, tolerance)?;
        let entries = self.stationary_mean(&part, &restarted, &entering, tolerance)?;
        let later = Estimate { value: mass * earnings.value / entries.value, error: earnings.error + entries.error };
        Ok(later.plus(at_once))
    }

    fn stationary_mean(
        &mut self,
        part: &Part,
        negated: &Operator,
        reward: &Operator,
        tolerance: f64,
    ) -> Result<Estimate, Refusal> {
        if reward.is_zero() {
            return Ok(Estimate::exact(0.0));
        }
        let reward = reward.diagonal();
        Ok(Stationary::new(negated, &part.exits, self.stiffness(), &self.budget)?
            .solve(&reward, &|mean| mean, tolerance, &mut self.course)?
            .0)
    }
}
