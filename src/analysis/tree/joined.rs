//! The measures of a tree whose modules have been solved and joined by a decision diagram.
//!
//! The diagram gives the probability at any time, and quadrature turns that into a mean lifetime. Where a module has
//! only bounds, and the tree is monotone in it, the diagram is evaluated at both ends.

use rustc_hash::FxHashMap;

use super::composition::{Composition, Values};
use super::modules::Modules;
use crate::analysis::chain;
use crate::analysis::question::{Answer, Question};
use crate::analysis::request::{Measure, Method};
use crate::analysis::static_tree::lifetime_axis;
use crate::boolean::{Sensitivity, Structure, polarities};
use crate::budget::{Budget, Cause, Refusal};
use crate::markov::fault_tree::{Part, TreeSystem};
use crate::model::law::Law;
use crate::model::tree::Node;
use crate::numeric::quadrature::{self, Axis};
use crate::numeric::{Figure, Probability};

/// The tightest tolerance that the curves of the modules, and integrals of them, are sure to meet.
pub(super) const LEAST_TOLERANCE: f64 = 1e-8;
const QUADRATURE_TOLERANCE: f64 = 1e-9;
/// Nodes times points of time whose probabilities are held at once.
const VALUES_AT_ONCE: usize = 1 << 20;

pub(super) struct Joined<'a> {
    pub composition: Composition,
    pub structure: Structure,
    pub modules: &'a mut Modules,
    pub budget: &'a Budget<'a>,
}

impl Joined<'_> {
    /// Adds to `answer` what ran on the modules that have only bounds.
    pub fn figures(&mut self, part: &Part, question: &Question, answer: &mut Answer) -> Result<Vec<Figure>, Refusal> {
        let times = if question.times.is_empty() { &[f64::INFINITY] } else { question.times };
        let is_exact = self.composition.uses.iter().all(|&module| self.modules.library.modules[module].is_exact());
        let values = match question.measure {
            Measure::Mttf | Measure::TtfStddev => vec![self.moment(part, question.measure)?],
            Measure::Frequency => self.frequencies(question, times)?,
            Measure::PfdAvg => {
                let (axis, budget) = (axis(part), self.budget);
                let mut unavailability = |times: &[f64]| Ok(self.at(times)?.iter().map(|failed| failed.p).collect());
                vec![quadrature::integral(&mut unavailability, times[0], &axis, budget)? / times[0]]
            }
            Measure::Pfh if part.reversible()[part.outputs[0]] => {
                let message = "this dynamic tree can fail more than once";
                return Err(Refusal::unsupported(message, "Ask for the frequency at several times."));
            }
            Measure::Pfh => {
                let [start, end] = [self.at(&[0.0])?[0], self.at(times)?[0]];
                let (less, more) = start.growth_terms(end);
                let value = (more - less).max(0.0) / times[0];
                // Failures on demand can make both terms far greater than their difference.
                let doubt = QUADRATURE_TOLERANCE * (less + more) / times[0];
                if doubt > question.request.tolerance().max(LEAST_TOLERANCE) * value {
                    return Ok(vec![Figure::Bounded { value, lower: (value - doubt).max(0.0), upper: value + doubt }]);
                }
                vec![value]
            }
            _ if is_exact => self.at(times)?.iter().map(|failed| failed.p).collect(),
            _ => return self.bounds(question, times, answer),
        };
        Ok(values.into_iter().map(|value| figure(value, question)).collect())
    }

    fn at(&mut self, times: &[f64]) -> Result<Vec<Probability>, Refusal> {
        let mut failed = Vec::with_capacity(times.len());
        for times in times.chunks((VALUES_AT_ONCE / self.composition.variables.len()).max(8)) {
            let values = self.composition.values(&mut self.modules.library, times, self.budget)?;
            failed.extend(self.composition.evaluate(&self.structure, &values, times, self.budget)?);
        }
        Ok(failed)
    }

    fn moment(&mut self, part: &Part, measure: Measure) -> Result<f64, Refusal> {
        let is_scaled = |node: &&Node| {
            node.event().is_some_and(|event| matches!(event.law, Law::Scaled { .. }) && event.law.is_timed())
        };
        if let Some(node) = part.nodes.iter().find(is_scaled) {
            let message = format!("`{}` is a share of a probability, and has no lifetime", node.name);
            return Err(Refusal::unsupported(message, "Ask for the unreliability at a time.").at(node.span));
        }
        if self.at(&[f64::INFINITY])?[0].q > 0.0 {
            return Ok(f64::INFINITY);
        }
        let (axis, budget) = (axis(part), self.budget);
        let end = self.end_of_life(part, &axis, if measure == Measure::Mttf { 1 } else { 2 })?;
        let axis = Axis { longest: end, ..axis };
        let mut survival = |times: &[f64]| {
            let mut failed = self.at(&times[..times.partition_point(|&time| time <= end)])?;
            failed.resize(times.len(), Probability::ALWAYS);
            Ok(failed)
        };
        let mean = quadrature::mean_lifetime(&mut survival, &axis, budget)?;
        if measure == Measure::Mttf {
            Ok(mean)
        } else {
            quadrature::lifetime_deviation(&mut survival, mean, &axis, budget)
        }
    }

    /// A time whose survivors cannot move a moment, even if they live on at the slowest rate that there is.
    /// Stopping there matters, as a chain costs most at late times.
    fn end_of_life(&mut self, part: &Part, axis: &Axis, moment: i32) -> Result<f64, Refusal> {
        const NEGLIGIBLE: f64 = 1e-14;
        let dormancies = part.nodes.iter().filter_map(Node::event).map(|event| event.dormancy);
        let slowest = axis.longest / dormancies.filter(|&dormancy| dormancy > 0.0).fold(1.0, f64::min);
        let (mut time, mut least_mean) = (axis.shortest.max(1e-280), 0.0f64);
        while time < 1e290 {
            let survival = self.at(&[time])?[0].q;
            least_mean = least_mean.max(survival * time);
            if survival == 0.0 || survival * (slowest.max(time) / least_mean).powi(moment) <= NEGLIGIBLE {
                return Ok(time);
            }
            time *= 2.0;
        }
        Err(Refusal::new(Cause::NoConvergence, "the lifetime's tail does not die away", "Try the method `chain`."))
    }

    /// The sum, over the leaves, of how often each changes while the top hangs on it.
    fn frequencies(&mut self, question: &Question, times: &[f64]) -> Result<Vec<f64>, Refusal> {
        let values = self.composition.values(&mut self.modules.library, times, self.budget)?;
        let leaves = self.composition.leaves(&self.structure, &values, times)?;
        let mut densities = FxHashMap::default();
        for index in self.composition.modules() {
            let part = &self.modules.library.modules[index].part;
            if part.reversible()[part.outputs[0]] {
                return Err(Refusal::unsupported("a module can recover", "Try the method `chain`."));
            }
            densities.insert(
                index,
                self.ask_chain(index, &Question { method: Method::Chain, ..*question }, self.budget)?.figures,
            );
        }
        let frequency = |(point, &time): (usize, &f64)| {
            let sensitivities = self.structure.sensitivities(&|leaf| leaves[leaf][point], self.budget)?;
            let share = |(&leaf, sensitivity): (&usize, Sensitivity)| {
                if let Some((module, _)) = self.composition.variables[leaf] {
                    return Ok(sensitivity.rise * densities[&module][point].value());
                }
                let node = &self.composition.skeleton.nodes[leaf];
                let intensity = node.event().and_then(|event| event.law.intensity(time)).ok_or_else(|| {
                    Refusal::unsupported(
                        format!("`{}` has no failure intensity", node.name),
                        "Ask for the unavailability.",
                    )
                })?;
                Ok(sensitivity.rise * intensity.failure + sensitivity.fall * intensity.repair)
            };
            self.structure.leaves().iter().zip(sensitivities).map(share).sum()
        };
        times.iter().enumerate().map(frequency).collect()
    }

    fn ask_chain(&self, module: usize, question: &Question, budget: &Budget) -> Result<Answer, Refusal> {
        let part = &self.modules.library.modules[module].part;
        let mut system = TreeSystem::new(part, self.modules.reductions, budget)?;
        chain::answer(&mut system, &part.nodes[part.outputs[0]].name, question, &budget.heard_by(&|_| {}))
    }

    fn bounds(&mut self, question: &Question, times: &[f64], answer: &mut Answer) -> Result<Vec<Figure>, Refusal> {
        let library = &self.modules.library;
        let signs = polarities(&self.composition.skeleton, self.composition.skeleton.tops[0]);
        let is_loose =
            |variable: &Option<(usize, usize)>| variable.is_some_and(|(module, _)| !library.modules[module].is_exact());
        if self.composition.variables.iter().zip(signs).any(|(variable, sign)| is_loose(variable) && sign.negative) {
            return Err(Refusal::unsupported("a module that has only bounds is negated", "Try the method `chain`."));
        }
        let mut sides: [Values; 3] = Default::default();
        let mut loose =
            self.composition.modules().into_iter().filter(|&module| !library.modules[module].is_exact()).count();
        for index in self.composition.modules() {
            let module = &mut self.modules.library.modules[index];
            if module.is_exact() {
                let values = module.values(times, self.budget)?;
                sides.iter_mut().for_each(|side| drop(side.insert(index, values.clone())));
                continue;
            }
            let method = if module.curve.is_some() { Method::Chain } else { Method::Partial };
            let found =
                self.ask_chain(index, &Question { method, ..*question }, &self.budget.share(1.0 / loose as f64))?;
            loose -= 1;
            for (place, side) in sides.iter_mut().enumerate() {
                let pick = |figure: &Figure| {
                    let (value, tolerance) = (figure.value(), question.request.tolerance());
                    let (lower, upper) =
                        figure.interval().unwrap_or((value * (1.0 - tolerance), value * (1.0 + tolerance)));
                    [lower, value, upper.min(1.0)][place]
                };
                side.insert(index, found.figures.iter().map(|figure| vec![Probability::given(pick(figure))]).collect());
            }
            if method == Method::Partial {
                answer.method = method;
                answer.steps.splice(..0, found.steps);
            }
        }
        let [lower, value, upper] =
            sides.map(|side| self.composition.evaluate(&self.structure, &side, times, self.budget));
        let figure = |((lower, value), upper): ((Probability, Probability), Probability)| {
            // The exact modules bring their own numerical error.
            let (lower, upper) =
                (lower.p * (1.0 - QUADRATURE_TOLERANCE), (upper.p * (1.0 + QUADRATURE_TOLERANCE)).min(1.0));
            Figure::Bounded { value: value.p.max(lower).min(upper), lower, upper }
        };
        Ok(lower?.into_iter().zip(value?).zip(upper?).map(figure).collect())
    }
}

fn axis(part: &Part) -> Axis {
    let laws = part.nodes.iter().filter_map(Node::event).map(|event| &event.law);
    Axis { tolerance: QUADRATURE_TOLERANCE, ..lifetime_axis(laws) }
}

/// A figure that comes from the modules' curves.
pub(super) fn figure(value: f64, question: &Question) -> Figure {
    if question.request.tolerance() < LEAST_TOLERANCE && value.is_finite() {
        return Figure::Estimated { value, error: QUADRATURE_TOLERANCE };
    }
    Figure::Exact(value)
}
