//! Bounds on every gate of a circuit of conjunctions, from one pass, and who is to blame for their gap.
//!
//! `P(a ∧ b)` is at least `P(a) P(b)` if every shared variable moves both the same way, and at most that if
//! it moves them opposite ways (Harris, 1960). It always lies between `P(a) - P(¬b)` and the smaller of the two.

use super::Knowledge;
use super::cone::Cone;
use crate::boolean::circuit::Circuit;
use crate::boolean::edge::Edge;
use crate::numeric::Probability;
use crate::sorting::SharedSort;

/// The share of a gap that is held against each of its ends, wherever the guess lies.
const LEAST_EXCESS: f64 = 0.05;

pub(super) struct Survey {
    slots: Vec<Slot>,
    output: Edge,
}

#[derive(Clone, Copy)]
struct Slot {
    least: Probability,
    most: Probability,
    /// As if the inputs of unsolved gates were independent.
    guess: Probability,
    movers: Movers,
    /// Whether its own inputs depend on one another in a way that the bounds cannot follow.
    is_loose: bool,
}

impl Survey {
    pub fn new(cone: &Cone, known: &[Knowledge]) -> Self {
        let mut survey = Self { slots: Vec::with_capacity(cone.nodes.len()), output: cone.circuit.output() };
        for (node, &shared) in cone.nodes.iter().enumerate() {
            let mut slot = survey.conjunction(cone.circuit.inputs(node));
            if node < cone.circuit.first_gate() {
                slot.movers.rising[node / 64 % WORDS] = 1 << (node % 64);
            }
            if let Knowledge::Exact(probability) = known[shared] {
                slot = Slot { least: probability, most: probability, guess: probability, is_loose: false, ..slot };
            }
            survey.slots.push(slot);
        }
        survey
    }

    /// The least and the greatest probability of the output.
    pub fn output(&self) -> [Probability; 2] {
        self.bounds(self.output)
    }

    pub fn is_exact(&self) -> bool {
        let [least, most] = self.output();
        least.p >= most.p
    }

    /// For each node, a guess at the share of the output's gap that solving it, or fixing it, would remove.
    ///
    /// A lower bound is the upper bound of the negation, so only upper bounds are followed. Their excess flows
    /// down to the inputs that have one, which blames gates. Beneath a loose gate a second flow follows how
    /// the bound is made up, which blames variables.
    pub fn blame(&self, circuit: &Circuit) -> Vec<f64> {
        let (mut excesses, mut causes) = (vec![0.0f64; 2 * circuit.len()], vec![0.0f64; 2 * circuit.len()]);
        let whole = self.excess(self.output) + self.excess(!self.output);
        [self.output, !self.output]
            .into_iter()
            .for_each(|end| excesses[end.index()] = self.excess(end) / whole.max(f64::MIN_POSITIVE));
        for (node, gate) in circuit.numbered_gates().rev() {
            for edge in [Edge::to(node), !Edge::to(node)] {
                let excess = excesses[edge.index()].min(1.0);
                let cause = causes[edge.index()].min(1.0).max(if self.is_loose(edge) { excess } else { 0.0 });
                for (input, of_excess, of_bound) in self.shares(edge, &gate.inputs) {
                    excesses[input.index()] += excess * of_excess;
                    causes[input.index()] += cause * of_bound;
                }
            }
        }
        let blame = |node: usize| match (node < circuit.first_gate(), self.slots[node].most) {
            (true, own) => causes[2 * node] * own.q + causes[2 * node + 1] * own.p,
            (false, _) => excesses[2 * node] + excesses[2 * node + 1],
        };
        (0..circuit.len()).map(blame).collect()
    }

    /// The inputs as a gate's `edge` sees them, each with its share in that edge's excess and in its upper bound.
    fn shares(&self, edge: Edge, inputs: &[Edge]) -> Vec<(Edge, f64, f64)> {
        let most = |edge: Edge| self.bounds(edge)[1].p;
        let ratio = |part: f64, whole: f64| if part > 0.0 { (part / whole).min(1.0) } else { 0.0 };
        let inputs = inputs.iter().map(|input| input.negated_if(edge.is_negated()));
        if edge.is_negated() {
            let total = inputs.clone().map(most).sum();
            let excess = inputs.clone().map(|input| self.excess(input)).sum::<f64>().max(self.excess(edge));
            return inputs.map(|input| (input, ratio(self.excess(input), excess), ratio(most(input), total))).collect();
        }
        let smallest = inputs.clone().map(most).fold(1.0, f64::min);
        let share = |input: Edge| {
            let of_bound = if self.is_loose(edge) { ratio(smallest, most(input)) } else { 1.0 };
            (input, ratio(of_bound * ratio(self.excess(input), most(input)) * most(edge), self.excess(edge)), of_bound)
        };
        inputs.map(share).collect()
    }

    fn is_loose(&self, edge: Edge) -> bool {
        self.slots[edge.node()].is_loose && !edge.is_negated()
    }

    /// By how much the upper bound is likely to be too high.
    fn excess(&self, edge: Edge) -> f64 {
        let ([least, most], guess) = (self.bounds(edge), self.guess(edge));
        let above = |lower: Probability| if most.p + lower.p < 1.0 { most.p - lower.p } else { lower.q - most.q };
        above(guess).min(above(least)).max(LEAST_EXCESS * above(least)).max(0.0)
    }

    fn guess(&self, edge: Edge) -> Probability {
        self.slots[edge.node()].guess.complement_if(edge.is_negated())
    }

    fn bounds(&self, edge: Edge) -> [Probability; 2] {
        let Slot { least, most, .. } = &self.slots[edge.node()];
        if edge.is_negated() { [most.complement(), least.complement()] } else { [*least, *most] }
    }

    /// The upper bound is the product over inputs that cannot help one another, taken the rarest first.
    fn conjunction(&self, inputs: &[Edge]) -> Slot {
        let mut inputs = inputs.to_vec();
        let rarity = |edge: &Edge| self.bounds(*edge)[1];
        inputs.shared_sort_by(|left, right| {
            rarity(left).p.total_cmp(&rarity(right).p).then(rarity(right).q.total_cmp(&rarity(left).q))
        });
        let mut all = Slot {
            least: Probability::ALWAYS,
            most: Probability::ALWAYS,
            guess: Probability::ALWAYS,
            movers: Movers::default(),
            is_loose: false,
        };
        let mut in_product = Movers::default();
        for input in inputs {
            let ([least, most], movers) =
                (self.bounds(input), self.slots[input.node()].movers.negated_if(input.is_negated()));
            let may_oppose = all.movers.agree(&movers.negated_if(true));
            all.least = if may_oppose { overlap(all.least, least) } else { all.least.and(least) };
            if !in_product.agree(&movers) {
                all.most = all.most.and(most);
                in_product.include(&movers);
            }
            all.guess = all.guess.and(self.guess(input));
            all.is_loose |= may_oppose || all.movers.agree(&movers);
            all.movers.include(&movers);
        }
        all
    }
}

/// The least probability that two events of these probabilities both hold.
fn overlap(left: Probability, right: Probability) -> Probability {
    let (rarer, commoner) = if left.p < right.p { (left, right) } else { (right, left) };
    // The factor covers the rounding that the subtraction magnifies.
    Probability { p: (rarer.p - commoner.q * (1.0 + 1e-9)).max(0.0), q: (left.q + right.q).min(1.0) }
}

/// Words in a set of variables. Past that, variables share bits, which can only hide an independence.
const WORDS: usize = 32;

/// The variables with which a function may rise, and those with which it may fall.
#[derive(Clone, Copy, Default)]
struct Movers {
    rising: [u64; WORDS],
    falling: [u64; WORDS],
}

impl Movers {
    fn negated_if(self, negate: bool) -> Self {
        if negate { Self { rising: self.falling, falling: self.rising } } else { self }
    }

    /// Whether some variable may move both the same way.
    fn agree(&self, other: &Self) -> bool {
        (0..WORDS)
            .any(|word| (self.rising[word] & other.rising[word]) | (self.falling[word] & other.falling[word]) != 0)
    }

    fn include(&mut self, other: &Self) {
        for word in 0..WORDS {
            self.rising[word] |= other.rising[word];
            self.falling[word] |= other.falling[word];
        }
    }
}
