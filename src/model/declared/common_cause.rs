//! Common-cause groups. Each subset of the members that can fail together becomes one event.
//!
//! With n members, an event of k members takes this share of the total failure probability or rate
//! (NUREG/CR-5485, for tests that are not staggered):
//!
//! - beta: `1 - β` for one member, `β` for all;
//! - multiple Greek letters: `ρ₂ ⋯ ρₖ (1 - ρₖ₊₁) / C(n-1, k-1)`;
//! - alpha: `k αₖ / (C(n-1, k-1) Σ i αᵢ)`;
//! - phi: `φₖ`.

use super::evaluate::{Evaluator, Fault};
use super::formula::Formula;
use super::laws::{Outliers, Range};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::model::law::{Law, PeriodicTest};
use crate::sorting::SharedSort;

#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub name: String,
    pub span: Span,
    pub model: GroupModel,
    /// Indices of elements.
    pub members: Vec<usize>,
    /// Of each member, from all causes.
    pub law: Formula,
    /// Whether the shares divide the failure rate. Otherwise they divide the probability, as in Open-PSA.
    pub divides_rate: bool,
    /// By increasing number of members, from [`GroupModel::first_level`]. Those left out are 0.
    pub factors: Vec<Formula>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GroupModel {
    Beta,
    Mgl,
    Alpha,
    Phi,
}

impl GroupModel {
    /// Each model with its names in Galileo and in Open-PSA.
    pub const NAMES: [(Self, &str, &str); 4] = [
        (Self::Beta, "beta", "beta-factor"),
        (Self::Mgl, "mgl", "MGL"),
        (Self::Alpha, "alpha", "alpha-factor"),
        (Self::Phi, "phi", "phi-factor"),
    ];

    /// The number of members that the first factor is about, in a group of `size`.
    pub fn first_level(self, size: usize) -> usize {
        match self {
            Self::Beta => size,
            Self::Mgl => 2,
            Self::Alpha | Self::Phi => 1,
        }
    }
}

impl Group {
    /// The members that each event fails, as places in `members`.
    pub(super) fn subsets(&self) -> Result<Vec<Vec<usize>>, Diagnostic> {
        let size = self.members.len();
        let highest = self.model.first_level(size) + self.factors.len() - 1;
        if size < 2 {
            return Err(self.error("has fewer than two members", "A common cause needs two or more events."));
        }
        if self.factors.is_empty() || highest > size {
            let most = size + 1 - self.model.first_level(size);
            let message =
                format!("has {} factors, but with {size} members it takes from 1 to {most}", self.factors.len());
            return Err(self.error(&message, "Give one factor for each number of members that can fail together."));
        }
        if self.model == GroupModel::Beta {
            return Ok((0..size).map(|member| vec![member]).chain([(0..size).collect()]).collect());
        }
        if size > limits::COMMON_CAUSE_MEMBERS {
            let message = format!("has more than {} members", limits::COMMON_CAUSE_MEMBERS);
            return Err(self.error(&message, "Split it, or use the beta model, which takes any number."));
        }
        let subset = |bits: usize| (0..size).filter(|member| bits >> member & 1 == 1).collect::<Vec<_>>();
        let mut subsets: Vec<_> = (1..1 << size).map(subset).filter(|subset| subset.len() <= highest).collect();
        subsets.shared_sort_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
        Ok(subsets)
    }

    /// The law of each of `subsets`.
    pub(super) fn laws(&self, subsets: &[Vec<usize>], evaluator: &mut Evaluator) -> Result<Vec<Law>, Fault> {
        let total = evaluator.law(&self.law)?;
        let factor = |formula| evaluator.constant(formula, "common-cause factor", Range::Probability);
        let factors = self.factors.iter().map(factor).collect::<Result<Vec<f64>, _>>()?;
        let sum: f64 = factors.iter().sum();
        let adds_up = (sum - 1.0).abs() <= 1e-4 || evaluator.outliers() == Outliers::Clamp;
        if self.model == GroupModel::Phi && !adds_up || self.model == GroupModel::Alpha && sum == 0.0 {
            return Err(Some(self.error(&format!("has factors that add up to {sum}"), "They must add up to 1.")));
        }
        subsets.iter().map(|subset| Ok(self.divide(&total, self.share(&factors, subset.len()))?)).collect()
    }

    fn share(&self, factors: &[f64], level: usize) -> f64 {
        let others = self.members.len() - 1;
        let choices = || (1..level).map(|taken| (others + 1 - taken) as f64 / taken as f64).product::<f64>();
        match self.model {
            GroupModel::Beta if level == 1 => 1.0 - factors[0],
            GroupModel::Beta => factors[0],
            GroupModel::Mgl => {
                factors[..level - 1].iter().product::<f64>() * (1.0 - factors.get(level - 1).unwrap_or(&0.0))
                    / choices()
            }
            GroupModel::Alpha => {
                let total: f64 = factors.iter().zip(1..).map(|(alpha, count)| alpha * f64::from(count)).sum();
                level as f64 * factors[level - 1] / (total * choices())
            }
            GroupModel::Phi => factors[level - 1],
        }
    }

    fn divide(&self, total: &Law, share: f64) -> Result<Law, Diagnostic> {
        Ok(match *total {
            Law::Constant(probability) => Law::Constant(share * probability),
            _ if !self.divides_rate => Law::Scaled { factor: share, base: Box::new(total.clone()) },
            Law::Exponential { rate, phases: 1, repair } => Law::Exponential { rate: share * rate, phases: 1, repair },
            Law::Glm { on_demand, rate, repair } => {
                Law::Glm { on_demand: share * on_demand, rate: share * rate, repair }
            }
            Law::Weibull { .. } if share == 0.0 => Law::Constant(0.0),
            Law::Weibull { scale, shape, delay } => {
                Law::Weibull { scale: (scale / share.powf(shape.recip())).min(f64::MAX), shape, delay }
            }
            Law::PeriodicTest(ref test) if test.available_in_test || test.duration == 0.0 => {
                Law::PeriodicTest(PeriodicTest {
                    rate: share * test.rate,
                    rate_in_test: share * test.rate_in_test,
                    caused_by_test: share * test.caused_by_test,
                    bad_restart: share * test.bad_restart,
                    ..*test
                })
            }
            _ => {
                let hint =
                    "Use one phase, a Weibull lifetime or a test without outage; or divide a probability with `prob=`.";
                return Err(self.error("has a law without a failure rate to divide among causes", hint));
            }
        })
    }

    fn error(&self, predicate: &str, hint: &str) -> Diagnostic {
        Diagnostic::error(format!("the common-cause group `{}` {predicate}", self.name), hint).at(self.span)
    }
}
