//! The measures of a static fault tree, from decision diagrams or squarefree polynomials.

mod anytime;
mod cut_sets;
mod events;
mod frequency;
mod importance;
mod lifetime;
mod mission;
mod uncertainty;

use std::rc::Rc;

use super::detail::{Detail, Step};
use super::question::{Answer, Question};
use super::request::{Measure, Method};
use crate::boolean::{CutSets, Decomposition, Engine, Preprocessing, Structure};
use crate::budget::{Budget, Refusal};
use crate::diagnostic::Diagnostic;
use crate::model::tree::{FaultTree, NodeId};
use crate::numeric::Figure;
use events::Subject;
pub(crate) use events::{event_probability, lifetime_axis};
pub(crate) use mission::integrity_level;

/// Answers questions about one top event, and keeps what it builds for the next.
pub(crate) struct StaticAnalysis<'a> {
    tree: &'a FaultTree,
    top: NodeId,
    decomposition: Option<Decomposition>,
    cut_sets: Option<Rc<CutSets>>,
    /// Spent on the modules' programs so far.
    seconds: f64,
}

/// What a measure adds to the engine's own account of its work.
#[derive(Default)]
struct Finding {
    figures: Vec<Figure>,
    detail: Detail,
    warnings: Vec<Diagnostic>,
    sizes: Vec<(&'static str, usize)>,
}

impl Finding {
    fn exact(values: impl IntoIterator<Item = f64>) -> Self {
        Self { figures: values.into_iter().map(Figure::Exact).collect(), ..Self::default() }
    }
}

impl<'a> StaticAnalysis<'a> {
    pub fn new(tree: &'a FaultTree, top: NodeId) -> Self {
        Self { tree, top, decomposition: None, cut_sets: None, seconds: 0.0 }
    }

    /// Why the first failure does not follow from the probability of being failed, if it does not.
    pub fn first_passage_obstacle(&self) -> Option<Refusal> {
        lifetime::obstacle(self.tree, self.top)
    }

    /// The question's `of` is not read: the top event is this analysis's own.
    pub fn answer(&mut self, question: &Question, budget: &Budget) -> Result<Answer, Refusal> {
        let engine = self.engine(question)?;
        let reused_seconds = self.seconds;
        let has_bounds =
            matches!(question.measure, Measure::Unreliability | Measure::Unavailability | Measure::CutSets);
        if has_bounds
            && engine != Engine::Polynomials
            && let Some(bounds) = self.compile_or_bound(engine, question, budget)?
        {
            return Ok(bounds);
        }
        let subject = Subject { tree: self.tree, top: self.top, structure: self.compile(engine, budget)? };
        let times = if question.times.is_empty() { &[f64::INFINITY] } else { question.times };
        let finding = match question.measure {
            Measure::Mttf | Measure::TtfStddev => lifetime::moment(&subject, question.measure, budget)?,
            Measure::Frequency => frequency::curve(&subject, question, times, budget)?,
            Measure::PfdAvg | Measure::Pfh => mission::average(&subject, question, times[0], budget)?,
            Measure::CutSets => {
                let sets = self.cut_sets(&subject, budget)?;
                let sizes = vec![("cut-set nodes", sets.size())];
                Finding { sizes, ..cut_sets::list(&subject, sets.family(), question, budget)? }
            }
            Measure::Importance => {
                let patient = budget.at_most(budget.patience_left());
                let sets = if engine == Engine::Diagrams { self.cut_sets(&subject, &patient).ok() } else { None };
                importance::table(&subject, sets.as_deref(), question, times[0], budget)?
            }
            Measure::Uncertainty => uncertainty::sample(&subject, question.request, times[0], budget)?,
            _ => Finding::exact(subject.probabilities(times, budget)?.iter().map(|failed| failed.p)),
        };
        let mut steps = self.steps(&subject.structure);
        steps[0].sizes.extend(finding.sizes.iter().map(|&(what, count)| (what.to_owned(), count as f64)));
        let Finding { figures, detail, warnings, .. } = finding;
        Ok(Answer { figures, method: steps[0].method, steps, detail, warnings, reused_seconds })
    }

    /// The engine for this question, if these engines can answer it at all.
    fn engine(&self, question: &Question) -> Result<Engine, Refusal> {
        let needs_diagrams = match question.measure {
            Measure::Unreliability | Measure::Mttf | Measure::TtfStddev => {
                self.first_passage_obstacle().map_or(Ok(false), Err)?
            }
            Measure::Unavailability | Measure::PfdAvg | Measure::Uncertainty => false,
            Measure::Frequency | Measure::Pfh | Measure::Importance | Measure::CutSets => true,
            Measure::Mean | Measure::Throughput | Measure::States => {
                return Err(Refusal::unsupported(
                    "that measure needs a Markov chain",
                    "Use the method `auto` or `chain`.",
                ));
            }
        };
        match question.method {
            Method::Sfpa if question.measure == Measure::CutSets => Err(Refusal::unsupported(
                "polynomials give probabilities and no sets",
                "Use the method `bdd` or `auto`.",
            )),
            Method::Sfpa => Ok(Engine::Polynomials),
            Method::Auto if !needs_diagrams => Ok(Engine::Cheaper),
            _ => Ok(Engine::Diagrams),
        }
    }

    fn compile(&mut self, engine: Engine, budget: &Budget) -> Result<Structure, Refusal> {
        let started = budget.elapsed();
        let structure = self.decomposition(budget)?.compile(engine, budget);
        self.seconds += budget.elapsed() - started;
        structure
    }

    fn decomposition(&mut self, budget: &Budget) -> Result<&mut Decomposition, Refusal> {
        match &mut self.decomposition {
            Some(decomposition) => Ok(decomposition),
            missing => Ok(missing.insert(Decomposition::new(self.tree, self.top, Preprocessing::On, budget)?)),
        }
    }

    fn cut_sets(&mut self, subject: &Subject, budget: &Budget) -> Result<Rc<CutSets>, Refusal> {
        match &mut self.cut_sets {
            Some(sets) => Ok(sets.clone()),
            missing => {
                budget.stage("Minimising the cut sets", None);
                Ok(missing.insert(Rc::new(CutSets::new(subject.structure.clone(), budget)?)).clone())
            }
        }
    }

    /// A step for each engine that ran, the diagrams first.
    fn steps(&self, structure: &Structure) -> Vec<Step> {
        let [diagrams, polynomials] = structure.shares();
        let all = diagrams.modules + polynomials.modules;
        let name = &self.tree.nodes[self.top].name;
        let part =
            |modules| if modules == all { name.clone() } else { format!("{modules} of the {all} modules of {name}") };
        let by_diagrams = "The tree is static, so each independent module has an exact decision diagram.";
        let by_polynomials = match polynomials.width {
            0 => "These modules are static and share no event, so their polynomials are plain numbers.",
            _ => "These modules are static, and a polynomial keeps track of the nodes that their gates share.",
        };
        let diagrams = Step::new(part(diagrams.modules), Method::Bdd, by_diagrams)
            .size("modules", diagrams.modules)
            .size("nodes", diagrams.size);
        let polynomials = Step::new(part(polynomials.modules), Method::Sfpa, by_polynomials)
            .size("modules", polynomials.modules)
            .size("operations", polynomials.size)
            .size("c", polynomials.width);
        [diagrams, polynomials].into_iter().filter(|step| step.sizes["modules"] > 0.0).collect()
    }
}
