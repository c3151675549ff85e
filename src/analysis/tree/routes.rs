//! Which engines to try for a question, and in what order.

use super::engines;
use super::modules::Excess;
use super::subject::{Subject, order_matters};
use super::{count, importance, joined, modules};
use crate::analysis::chain::Chains;
use crate::analysis::question::{Answer, Question};
use crate::analysis::request::{Measure, Method};
use crate::analysis::trains;
use crate::budget::{Budget, Refusal};

/// A chain of this many transitions is built and solved sooner than a tensor train.
const SMALL_CHAIN: u64 = 50_000;
/// With more repairable events than this, hardly any tree has a small chain.
const SMALL_CHAIN_EVENTS: usize = 64;
/// Beyond this many transitions, a partial chain is tried before the whole one.
const LARGE_CHAIN: u64 = 6_000_000;
/// The most repairable events whose chain is sure to stay within that.
const LARGE_CHAIN_EVENTS: usize = 18;
/// Where repair is quick, a partial chain of this many transitions meets the tolerance long before a tensor train does.
const SMALL_PARTIAL_CHAIN: u64 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Route {
    /// Decision diagrams or squarefree polynomials on the whole tree.
    Static,
    /// A chain for each independent part, of at most this many transitions, under a decision diagram.
    Modules(u64),
    /// The same, but only if every part fits, so that no time goes on bounds.
    WholeModules(u64),
    Importance,
    /// The number of states, without listing them.
    Count,
    Trains,
    /// The whole chain, if it has at most this many transitions.
    ChainWithin(u64),
    Chain,
    Partial,
    /// A partial chain, if this many transitions meet the tolerance.
    PartialWithin(u64),
    /// A partial chain, and simulation if its bounds stay wide.
    PartialOrBetter,
    Simulation,
}

pub(super) fn plan(subject: &mut Subject, question: &Question) -> Result<Vec<Route>, Refusal> {
    let is_dynamic_importance = subject.is_dynamic && question.measure == Measure::Importance;
    Ok(match question.method {
        Method::Auto | Method::Chain if is_dynamic_importance => vec![Route::Importance],
        _ if is_dynamic_importance => return Err(order_matters(&*subject.part()?)),
        Method::Auto => choose(subject, question)?,
        Method::Bdd | Method::Sfpa => vec![Route::Static],
        Method::Tensor => vec![Route::Trains],
        Method::Chain => vec![Route::Chain],
        Method::Partial => vec![Route::Partial],
        Method::Simulation => vec![Route::Simulation],
    })
}

fn choose(subject: &mut Subject, question: &Question) -> Result<Vec<Route>, Refusal> {
    let general = [
        Route::Modules(LARGE_CHAIN),
        Route::ChainWithin(LARGE_CHAIN),
        Route::PartialOrBetter,
        Route::Chain,
        Route::Simulation,
    ];
    Ok(match question.measure {
        Measure::States => vec![Route::Count, Route::Chain],
        Measure::CutSets | Measure::Importance | Measure::Uncertainty => vec![Route::Static],
        Measure::PfdAvg | Measure::Pfh if subject.is_dynamic => vec![Route::Modules(LARGE_CHAIN)],
        _ if subject.is_dynamic && !subject.part()?.is_markov() => vec![Route::Modules(LARGE_CHAIN), Route::Simulation],
        _ if subject.is_dynamic && question.request.tolerance() < joined::LEAST_TOLERANCE => {
            [&[Route::ChainWithin(LARGE_CHAIN)], &general[..]].concat()
        }
        _ if subject.is_dynamic => general.to_vec(),
        Measure::Unavailability => vec![Route::Static, Route::ChainWithin(LARGE_CHAIN), Route::Simulation],
        Measure::Unreliability | Measure::Mttf | Measure::TtfStddev if !subject.diagram_has_first_failure() => {
            let part = subject.part()?;
            if !part.until_first_failure().is_markov() {
                // The diagram comes first only to say what stands in its way.
                return Ok(vec![Route::Static, Route::Simulation]);
            }
            let is_curve = question.measure == Measure::Unreliability;
            let first_tries = [
                (part.event_count() <= SMALL_CHAIN_EVENTS, Route::ChainWithin(SMALL_CHAIN)),
                (true, Route::WholeModules(SMALL_CHAIN)),
                (is_curve, Route::PartialWithin(SMALL_PARTIAL_CHAIN)),
                (is_curve && part.event_count() <= LARGE_CHAIN_EVENTS, Route::ChainWithin(LARGE_CHAIN)),
                (true, Route::Trains),
            ];
            first_tries.into_iter().filter_map(|(applies, route)| applies.then_some(route)).chain(general).collect()
        }
        Measure::Unreliability | Measure::Mttf | Measure::TtfStddev => {
            vec![Route::Static, Route::PartialOrBetter, Route::Simulation]
        }
        _ => vec![Route::Static],
    })
}

impl Route {
    /// None if there turns out to be nothing for this route to do.
    pub fn follow(
        self,
        subject: &mut Subject,
        chains: &mut Chains,
        question: &Question,
        budget: &Budget,
    ) -> Result<Option<Answer>, Refusal> {
        // What `auto` tries first must leave time for what comes after it.
        let first_try = if question.method == Method::Auto { budget.share(0.8) } else { *budget };
        Ok(Some(match self {
            Self::Static => subject.answer_statically(question, &first_try)?,
            Self::Modules(most) => return modules::answer(subject, question, most, Excess::Bound, &first_try),
            Self::WholeModules(most) => return modules::answer(subject, question, most, Excess::Leave, &first_try),
            Self::Importance => importance::answer(subject, question, LARGE_CHAIN, budget)?,
            Self::Count => return count::states(subject),
            Self::Trains => {
                let (tree, top) = subject.static_tree(budget)?;
                // A curve has bounds to fall back on, which need their share of the user's patience.
                let is_optional = question.method == Method::Auto && question.measure == Measure::Unreliability;
                let budget = if is_optional { budget.at_most(budget.patience_left() / 2.0) } else { first_try };
                trains::answer_tree(&tree, top, question, &budget)?
            }
            Self::ChainWithin(most) => {
                engines::chain(subject, chains, question, Method::Chain, Some(most), &first_try)?
            }
            Self::Chain => engines::chain(subject, chains, question, Method::Chain, None, budget)?,
            Self::Partial => engines::chain(subject, chains, question, Method::Partial, None, budget)?,
            Self::PartialWithin(most) => engines::partial_within(subject, chains, question, most, &budget.share(0.3))?,
            Self::PartialOrBetter => engines::partial_or_better(subject, chains, question, budget)?,
            Self::Simulation => engines::simulation(subject, chains, question, budget)?,
        }))
    }

    pub fn method(self) -> Method {
        match self {
            Self::Static => Method::Bdd,
            Self::Modules(_)
            | Self::WholeModules(_)
            | Self::Importance
            | Self::Count
            | Self::ChainWithin(_)
            | Self::Chain => Method::Chain,
            Self::Trains => Method::Tensor,
            Self::Partial | Self::PartialWithin(_) | Self::PartialOrBetter => Method::Partial,
            Self::Simulation => Method::Simulation,
        }
    }
}
