//! Answers questions with tensor trains: picks the solver, and words what it did.

mod attempts;
mod system;
mod tree;
mod working;

use super::question::{Answer, Question};
use super::request::Measure;
use crate::budget::{Budget, Refusal};
use crate::tensor::{Chain, Moment};
use attempts::Attempts;
pub(crate) use system::answer_system;
pub(crate) use tree::answer_tree;

/// The mean or the deviation, as the question asks, of the time until a chain leaves its set of states.
fn lifetime(chain: &Chain, question: &Question, part: &str, budget: &Budget) -> Result<Answer, Refusal> {
    let how = "The mean from every state and the time spent in each were solved for";
    Attempts::new(chain, question, part).lifetime(how, &|settings| chain.lifetime(moment(question), settings, budget))
}

fn moment(question: &Question) -> Moment {
    if question.measure == Measure::TtfStddev { Moment::Deviation } else { Moment::Mean }
}
