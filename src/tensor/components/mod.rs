//! Independent components, on the set of states in which a system of them works.

mod component;
mod generator;

use super::chain::Chain;
use super::dense::Matrix;
use super::shape::Mode;
use super::{Shape, Train};
use crate::budget::{Budget, Refusal};
use crate::numeric::Probability;
pub(crate) use component::Component;
use generator::Generator;

/// The least share that the initial state may have of the working states' stationary probability in
/// the symmetric form, whose cycles through that state cancel by up to the inverse.
const LEAST_INITIAL_SHARE: f64 = 1e-3;

pub(crate) struct Components {
    pub components: Vec<Component>,
    /// A mode for each component, with edges only for states that the component can be in.
    pub working: Shape,
    /// Whether no failure of a component can mend the system.
    pub is_monotone: bool,
}

/// The chain on the working states, and the rates at which it leaves them, in one scaling.
pub(crate) struct Scaled {
    pub chain: Chain,
    pub exits: Train,
    pub is_symmetric: bool,
}

impl Components {
    /// The chain scaled to be symmetric, if it is reversible and often returns to its initial state.
    pub fn symmetric(&self, budget: &Budget) -> Result<Option<Scaled>, Refusal> {
        if !self.components.iter().all(Component::is_reversible) {
            return Ok(None);
        }
        let scaled = self.scaled(&Generator::new(self, budget)?, f64::INFINITY, budget)?;
        let spread = (scaled.chain.initial.norm() * scaled.chain.ones.norm()).powi(2);
        Ok((spread > 0.0 && spread * LEAST_INITIAL_SHARE < 1.0).then_some(Scaled { is_symmetric: true, ..scaled }))
    }

    /// The chain scaled by where it spends its life, or the time up to `horizon` if that ends sooner.
    pub fn general(&self, horizon: f64, budget: &Budget) -> Result<Scaled, Refusal> {
        let generator = Generator::new(self, budget)?;
        self.scaled(&generator, self.life(&generator, horizon, budget)?, budget)
    }

    /// The greatest rate of a single move.
    pub fn fastest_move(&self) -> f64 {
        self.components.iter().map(Component::fastest).fold(0.0, f64::max)
    }

    /// That the system is failed, when each mode's component is with the given probability.
    pub fn unavailability(&self, failed: &dyn Fn(usize) -> Probability) -> Probability {
        self.fold(Probability::NEVER, Probability::ALWAYS, &|mode, if_working, if_failed| {
            let own = failed(mode);
            Probability { p: own.q * if_working.p + own.p * if_failed.p, q: own.q * if_working.q + own.p * if_failed.q }
        })
    }

    pub fn initial_unavailability(&self) -> Probability {
        self.unavailability(&|mode| self.components[mode].initially)
    }

    /// Whether the system is sure to fail from every state. If it is monotone, a no means that it may never.
    pub fn must_fail(&self) -> bool {
        self.fold(false, true, &|mode, if_working, if_failed| {
            let component = &self.components[mode];
            match (component.rate > 0.0, component.repair > 0.0) {
                (true, true) => if_working || if_failed,
                (true, false) => if_failed,
                (false, true) => if_working,
                // A state that the component is never in has no edge, and so counts as a failure.
                (false, false) => if_working && if_failed,
            }
        })
    }

    /// Evaluates the set's diagram from its end: `combine(mode, if it works, if it has failed)`.
    fn fold<T: Copy>(&self, inside: T, outside: T, combine: &dyn Fn(usize, T, T) -> T) -> T {
        let mut values = vec![inside];
        for (position, (mode, component)) in self.working.modes().iter().zip(&self.components).enumerate().rev() {
            let targets = Targets::new(mode, component);
            let after = |node, state| targets.edge(node, state).map_or(outside, |edge| values[mode.edges[edge].to]);
            let value = |node| combine(position, after(node, 0), after(node, component.failed()));
            values = (0..mode.sources).map(value).collect();
        }
        values[0]
    }

    /// Within a small factor, the time by which failure has become likely, or `horizon` if that is less.
    fn life(&self, generator: &Generator, horizon: f64, budget: &Budget) -> Result<f64, Refusal> {
        let (exits, ones) = (generator.exits(&|_, _| 1.0, budget)?, self.vector(&|_, _| 1.0));
        let (mut time, at_first) = (self.fastest().recip(), self.initial_unavailability().q);
        while time < horizon.min(1e200) {
            budget.check()?;
            let shares: Vec<_> = self.components.iter().map(|component| component.occupation(time)).collect();
            let occupation = self.vector(&|mode, state| shares[mode][state]);
            let working = occupation.dot(&ones);
            if working <= 0.5 * at_first || time * occupation.dot(&exits) >= 0.5 * working {
                break;
            }
            time *= 2.0;
        }
        Ok(time.min(horizon))
    }

    fn scaled(&self, generator: &Generator, life: f64, budget: &Budget) -> Result<Scaled, Refusal> {
        let factors: Vec<_> = self.components.iter().map(|component| component.scaling(life)).collect();
        let scaling = |mode: usize, state: usize| factors[mode][state];
        let wear = |(component, factors): (&Component, &Vec<f64>)| {
            let rate =
                |from: usize, to| if to == from + 1 { component.rate * factors[from] / factors[to] } else { 0.0 };
            Matrix::from_fn(factors.len(), factors.len(), rate)
        };
        let sizes: f64 = factors.iter().map(|factors| (factors.len() as f64).powi(2)).sum();
        budget.check_memory((64.0 * sizes) as usize, "the table of phases")?;
        let chain = Chain {
            matrix: generator.matrix(&scaling),
            initial: self.vector(&|mode, state| self.components[mode].initial(state) / scaling(mode, state)),
            ones: self.vector(&scaling),
            fastest: self.fastest(),
            // In a monotone system, wear that leaves the working states never comes back.
            local_moves: self.components.iter().zip(&factors).filter(|_| self.is_monotone).map(wear).collect(),
        };
        Ok(Scaled { chain, exits: generator.exits(&scaling, budget)?, is_symmetric: false })
    }

    /// No state is left faster.
    fn fastest(&self) -> f64 {
        self.components.iter().map(Component::fastest).sum()
    }

    /// The vector with one factor `value(mode, state)` for each component.
    fn vector(&self, value: &dyn Fn(usize, usize) -> f64) -> Train {
        Train::product(&self.working, |mode, edge| value(mode, self.working.modes()[mode].edges[edge].state))
    }
}

/// A mode's edges, by the node that they leave and their state.
struct Targets {
    edges: Vec<Option<usize>>,
    states: usize,
}

impl Targets {
    fn new(mode: &Mode, component: &Component) -> Self {
        let states = component.failed() + 1;
        let mut edges = vec![None; mode.sources * states];
        mode.edges.iter().enumerate().for_each(|(number, edge)| edges[edge.from * states + edge.state] = Some(number));
        Self { edges, states }
    }

    fn edge(&self, node: usize, state: usize) -> Option<usize> {
        self.edges[node * self.states + state]
    }
}
