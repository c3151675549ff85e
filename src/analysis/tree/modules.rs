//! Solves the independent parts of a tree alone, and joins them with a decision diagram.

use super::composition::{Composition, Library, Module, Settings};
use super::joined::Joined;
use super::subject::Subject;
use crate::analysis::detail::Step;
use crate::analysis::question::{Answer, Question};
use crate::analysis::request::{Measure, Method};
use crate::analysis::static_tree::integrity_level;
use crate::boolean::Structure;
use crate::budget::{Budget, Refusal};
use crate::markov::fault_tree::{Part, Reductions, Split};

/// A cluster with more outputs has too many patterns, and takes in the gates above it.
const MOST_OUTPUTS: usize = 6;
/// Modules beyond this many are summed up in one step of the report.
const LISTED_MODULES: usize = 12;

/// What has been solved for one subject.
pub(super) struct Modules {
    pub reductions: Reductions,
    pub library: Library,
    most_transitions: u64,
    /// The time that building the chains has taken.
    seconds: f64,
}

impl Modules {
    pub fn new(reductions: Reductions) -> Self {
        Self { reductions, library: Library::default(), most_transitions: 0, seconds: 0.0 }
    }

    /// Solves the clusters of `part`. With `only_if_split`, gives none where one cluster is all there is.
    pub fn compose(
        &mut self,
        part: &Part,
        need: Need,
        most_transitions: u64,
        budget: &Budget,
    ) -> Result<Option<Composition>, Refusal> {
        if most_transitions > std::mem::replace(&mut self.most_transitions, most_transitions) {
            self.library.forget_failures();
        }
        let settings = Settings { reductions: self.reductions, first_failure: need.first_failure, most_transitions };
        let opened = self.reductions.rewriting.then(|| part.opened(budget)).transpose()?;
        let mut most_outputs = need.most_outputs;
        loop {
            let split = Split::new(opened.as_ref().unwrap_or(part), most_outputs, need.first_failure, budget)?;
            if need.only_if_split && split.is_clustered(split.part.outputs[0]) {
                return Ok(None);
            }
            let composition = Composition::new(&split, &mut self.library, settings, budget)?;
            // Bounds can be joined only for a single output.
            let is_usable = |module: &Module| module.is_exact() || module.part.outputs.len() == 1;
            if most_outputs == 1 || composition.uses.iter().all(|&module| is_usable(&self.library.modules[module])) {
                return Ok(Some(composition));
            }
            most_outputs = 1;
        }
    }

    /// What ran on which module.
    pub fn steps(&self, composition: &Composition) -> Vec<Step> {
        let step = |index: usize| {
            let Module { part, curve, .. } = &self.library.modules[index];
            let names: Vec<&str> = part.outputs.iter().map(|&output| part.nodes[output].name.as_str()).collect();
            let step = Step::new(
                names.join(", "),
                Method::Chain,
                "It is independent of the rest, so it has a chain of its own.",
            );
            let step = step.size("copies", composition.uses.iter().filter(|&&used| used == index).count());
            curve.as_ref().map(|curve| step.size("states", curve.states()).size("transitions", curve.transitions()))
        };
        let modules = composition.modules();
        let mut steps: Vec<Step> = modules.iter().copied().take(LISTED_MODULES).filter_map(step).collect();
        if modules.len() > LISTED_MODULES {
            let others = Step::new("the other modules", Method::Chain, "Each has a chain of its own too.");
            steps.push(others.size("modules", modules.len() - LISTED_MODULES));
        }
        steps
    }
}

/// What a measure asks of the split.
#[derive(Clone, Copy)]
pub(super) struct Need {
    first_failure: bool,
    most_outputs: usize,
    only_if_split: bool,
}

impl Need {
    pub fn of(measure: Measure) -> Self {
        Self {
            first_failure: matches!(measure, Measure::Unreliability | Measure::Mttf | Measure::TtfStddev),
            most_outputs: if measure == Measure::Frequency { 1 } else { MOST_OUTPUTS },
            // For the other measures, the explorer does better with one cluster than a curve would.
            only_if_split: !matches!(measure, Measure::Importance | Measure::PfdAvg | Measure::Pfh),
        }
    }
}

/// What to do about a module whose chain is too large.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Excess {
    Bound,
    /// Leave the whole tree to another engine.
    Leave,
}

/// None if the tree does not split, or is left.
pub(super) fn answer(
    subject: &mut Subject,
    question: &Question,
    most_transitions: u64,
    excess: Excess,
    budget: &Budget,
) -> Result<Option<Answer>, Refusal> {
    if !subject.reductions.modules {
        return Ok(None);
    }
    let need = Need::of(question.measure);
    let mut part = subject.part()?;
    if need.first_failure && subject.reductions.rewriting {
        part = part.until_first_failure().into();
    }
    let most = question.request.max_transitions.map_or(most_transitions, |limit| limit.min(most_transitions));
    let (started, reused_seconds) = (budget.elapsed(), subject.modules.seconds);
    let Some(composition) = subject.modules.compose(&part, need, most, budget)? else { return Ok(None) };
    subject.modules.seconds += budget.elapsed() - started;
    let is_too_large = |&module: &usize| subject.modules.library.modules[module].curve.is_none();
    if excess == Excess::Leave && composition.uses.iter().any(is_too_large) {
        return Ok(None);
    }
    let structure = Structure::new(&composition.skeleton, composition.skeleton.tops[0], budget)?;
    let steps = subject.modules.steps(&composition);
    let why = match steps.len() {
        0 => "The tree could be rewritten so that the order of failures does not matter.",
        _ => "A decision diagram joins the independent parts.",
    };
    let mut answer =
        Answer::new(Vec::new(), Step::new(subject.name(), Method::Bdd, why).size("nodes", structure.size()));
    answer.method = if steps.is_empty() { Method::Bdd } else { Method::Chain };
    answer.steps.splice(..0, steps);
    answer.reused_seconds = reused_seconds;
    let mut joined = Joined { composition, structure, modules: &mut subject.modules, budget };
    answer.figures = joined.figures(&part, question, &mut answer)?;
    if matches!(question.measure, Measure::PfdAvg | Measure::Pfh) {
        let figure = answer.figures[0];
        let worst = figure.interval().map_or(figure.value(), |(_, upper)| upper);
        answer.detail.sil = Some(integrity_level(question.measure, worst));
    }
    Ok(Some(answer))
}
