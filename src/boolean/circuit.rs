//! Boolean functions as graphs of three kinds of gate, with negation on the edges.

use rustc_hash::FxHashMap;

use super::edge::Edge;

/// Node 0 is false, the next nodes are the variables, and the gates follow, each after its inputs.
#[derive(Clone, Debug)]
pub(super) struct Circuit {
    pub variables: usize,
    pub gates: Vec<Gate>,
    /// One, unless several functions are to share a diagram.
    pub outputs: Vec<Edge>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Gate {
    pub connective: Connective,
    /// Two or more, none of them constant.
    pub inputs: Vec<Edge>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Connective {
    /// With its inputs and its output negated, it is also the disjunction.
    And,
    /// More than one of the inputs, and fewer than all.
    AtLeast(usize),
    Xor,
}

impl Connective {
    /// In a vote that has taken `taken` of its `inputs`, the counts that the next one can change and
    /// that can still reach `needed`, from the highest down.
    pub fn open_counts(needed: usize, taken: usize, inputs: usize) -> impl Iterator<Item = usize> {
        ((needed + taken + 1).saturating_sub(inputs).max(1)..=needed.min(taken + 1)).rev()
    }
}

impl Gate {
    /// The gate's value when this many of its inputs are true.
    pub fn output(&self, true_inputs: usize) -> bool {
        match self.connective {
            Connective::And => true_inputs == self.inputs.len(),
            Connective::AtLeast(needed) => true_inputs >= needed,
            Connective::Xor => true_inputs % 2 == 1,
        }
    }
}

impl Circuit {
    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.first_gate() + self.gates.len()
    }

    pub fn first_gate(&self) -> usize {
        self.variables + 1
    }

    pub fn output(&self) -> Edge {
        self.outputs[0]
    }

    pub fn gate(&self, node: usize) -> Option<&Gate> {
        self.gates.get(node.checked_sub(self.first_gate())?)
    }

    pub fn inputs(&self, node: usize) -> &[Edge] {
        self.gate(node).map_or(&[], |gate| &gate.inputs)
    }

    /// The inputs of `node`, if it is a conjunction.
    pub fn conjuncts(&self, node: usize) -> Option<&[Edge]> {
        self.gate(node).filter(|gate| gate.connective == Connective::And).map(|gate| &gate.inputs[..])
    }

    /// The gates with their nodes, bottom-up.
    pub fn numbered_gates(&self) -> impl DoubleEndedIterator<Item = (usize, &Gate)> {
        (self.first_gate()..self.len()).zip(&self.gates)
    }

    /// For each node, the number of edges that lead to it, outputs included.
    pub fn uses(&self) -> Vec<usize> {
        let mut uses = vec![0; self.len()];
        let edges = self.gates.iter().flat_map(|gate| &gate.inputs).chain(&self.outputs);
        edges.for_each(|edge| uses[edge.node()] += 1);
        uses
    }

    /// The number of inputs of all gates.
    pub fn edges(&self) -> usize {
        self.gates.iter().map(|gate| gate.inputs.len()).sum()
    }

    /// By [`Edge::index`], whether an output may rise with that edge. A node is monotone if its negation is unseen.
    pub fn signs(&self) -> Vec<bool> {
        let mut seen = vec![false; 2 * self.len()];
        self.outputs.iter().for_each(|output| seen[output.index()] = true);
        for (node, gate) in self.numbered_gates().rev() {
            for edge in [Edge::to(node), !Edge::to(node)] {
                for input in if seen[edge.index()] { &gate.inputs[..] } else { &[] } {
                    let input = input.negated_if(edge.is_negated());
                    seen[input.index()] = true;
                    seen[(!input).index()] |= gate.connective == Connective::Xor;
                }
            }
        }
        seen
    }

    /// The circuit in which `replace` has made each gate anew, given the replacements of the nodes before it.
    pub fn rewritten(&self, replace: &mut dyn FnMut(&mut Builder, usize, &[Edge]) -> Edge) -> Self {
        let mut builder = Builder::new(self.variables);
        let mut replacements: Vec<Edge> = (0..self.first_gate()).map(Edge::to).collect();
        for node in self.first_gate()..self.len() {
            let replacement = replace(&mut builder, node, &replacements);
            replacements.push(replacement);
        }
        builder.finish(self.outputs.iter().map(|output| output.through(&replacements)).collect())
    }
}

/// Makes a circuit. It folds constants, drops repeated inputs, and makes equal gates one.
pub(super) struct Builder {
    circuit: Circuit,
    known: FxHashMap<Gate, Edge>,
}

impl Builder {
    pub fn new(variables: usize) -> Self {
        Self { circuit: Circuit { variables, gates: Vec::new(), outputs: Vec::new() }, known: FxHashMap::default() }
    }

    /// What has been made so far.
    pub fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    pub fn and(&mut self, mut inputs: Vec<Edge>) -> Edge {
        inputs.retain(|&input| input != Edge::TRUE);
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => Edge::TRUE,
            [only] | [only @ Edge::FALSE, ..] => only,
            _ if inputs.windows(2).any(|pair| pair[0] == !pair[1]) => Edge::FALSE,
            _ => self.add(Connective::And, inputs),
        }
    }

    pub fn or(&mut self, inputs: Vec<Edge>) -> Edge {
        !self.and(inputs.into_iter().map(|input| !input).collect())
    }

    pub fn at_least(&mut self, needed: usize, mut inputs: Vec<Edge>) -> Edge {
        let needed = needed.saturating_sub(inputs.iter().filter(|&&input| input == Edge::TRUE).count());
        inputs.retain(|input| !input.is_constant());
        inputs.sort_unstable();
        match needed {
            0 => Edge::TRUE,
            1 => self.or(inputs),
            _ if needed > inputs.len() => Edge::FALSE,
            _ if needed == inputs.len() => self.and(inputs),
            _ => self.add(Connective::AtLeast(needed), inputs),
        }
    }

    pub fn xor(&mut self, mut inputs: Vec<Edge>) -> Edge {
        let is_negated = inputs.iter().filter(|input| input.is_negated()).count() % 2 == 1;
        inputs.sort_unstable();
        let repeats = inputs.chunk_by(|left, right| left.node() == right.node());
        let odd = repeats.filter(|repeats| repeats.len() % 2 == 1 && !repeats[0].is_constant());
        let inputs: Vec<Edge> = odd.map(|repeats| Edge::to(repeats[0].node())).collect();
        let plain = match inputs[..] {
            [] => Edge::FALSE,
            [only] => only,
            _ => self.add(Connective::Xor, inputs),
        };
        plain.negated_if(is_negated)
    }

    /// A gate like `gate`, on the replacements of its inputs.
    pub fn copy(&mut self, gate: &Gate, replacements: &[Edge]) -> Edge {
        let inputs = gate.inputs.iter().map(|input| input.through(replacements)).collect();
        match gate.connective {
            Connective::And => self.and(inputs),
            Connective::AtLeast(needed) => self.at_least(needed, inputs),
            Connective::Xor => self.xor(inputs),
        }
    }

    /// The output of a copy of `circuit` that reads these edges as its variables.
    pub fn embed(&mut self, circuit: &Circuit, mut replacements: Vec<Edge>) -> Edge {
        replacements.insert(0, Edge::FALSE);
        for gate in &circuit.gates {
            replacements.push(self.copy(gate, &replacements));
        }
        circuit.output().through(&replacements)
    }

    fn add(&mut self, connective: Connective, inputs: Vec<Edge>) -> Edge {
        *self.known.entry(Gate { connective, inputs }).or_insert_with_key(|gate| {
            self.circuit.gates.push(gate.clone());
            Edge::to(self.circuit.len() - 1)
        })
    }

    /// The circuit of these outputs, without the gates that they do not reach.
    pub fn finish(self, mut outputs: Vec<Edge>) -> Circuit {
        let all = self.circuit;
        let mut reached = vec![false; all.len()];
        outputs.iter().for_each(|output| reached[output.node()] = true);
        for (node, gate) in all.numbered_gates().rev() {
            if reached[node] {
                gate.inputs.iter().for_each(|input| reached[input.node()] = true);
            }
        }
        let first_gate = all.first_gate();
        let mut moved: Vec<Edge> = (0..first_gate).map(Edge::to).collect();
        let mut gates = Vec::new();
        for (mut gate, &is_reached) in all.gates.into_iter().zip(&reached[first_gate..]) {
            moved.push(Edge::to(first_gate + gates.len()));
            if is_reached {
                gate.inputs.iter_mut().for_each(|input| *input = input.through(&moved));
                gates.push(gate);
            }
        }
        outputs.iter_mut().for_each(|output| *output = output.through(&moved));
        Circuit { variables: all.variables, gates, outputs }
    }
}
