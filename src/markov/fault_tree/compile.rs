//! From a part of a tree to its circuit.

use super::bits::Mask;
use super::circuit::{Cell, CellId, Circuit, Clock, Rule};
use super::part::Part;
use crate::budget::{Budget, Refusal};
use crate::model::law::Law;
use crate::model::tree::{Event, Gate, GateKind, Node, NodeId, NodeKind};

/// What a chain needs to know of an event's law.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rates {
    pub on_demand: f64,
    pub rate: f64,
    pub repair: f64,
    pub phases: u32,
}

impl Rates {
    /// None if the law has memory.
    pub fn of(law: &Law) -> Option<Self> {
        let plain = Self { phases: 1, ..Self::default() };
        match *law {
            Law::Constant(on_demand) => Some(Self { on_demand, ..plain }),
            Law::Exponential { rate: 0.0, .. } => Some(plain),
            Law::Exponential { rate, phases, repair } => Some(Self { rate, phases, repair, ..plain }),
            Law::Glm { on_demand, rate, repair } => Some(Self { on_demand, rate, repair, ..plain }),
            Law::Weibull { scale, shape: 1.0, delay: 0.0 } => Some(Self { rate: scale.recip(), ..plain }),
            Law::Scaled { factor, ref base } => Self::of(base)
                .filter(|base| base.rate == 0.0 && base.repair == 0.0)
                .map(|base| Self { on_demand: factor * base.on_demand, ..plain }),
            _ => None,
        }
    }

    /// The rates of an event, or any at all where only the order of failures is of interest.
    pub(super) fn assume(_: &Node, law: &Law) -> Result<Self, Refusal> {
        Ok(Self::of(law).unwrap_or(Self { rate: 1.0, phases: 1, ..Self::default() }))
    }

    /// The rates of an event, or why there can be no chain.
    pub fn require(node: &Node, law: &Law) -> Result<Self, Refusal> {
        Self::of(law).ok_or_else(|| {
            let message = format!("`{}` has no constant rates, which a Markov chain needs", node.name);
            Refusal::unsupported(message, "Try the method `auto` or `simulation`.").at(node.span)
        })
    }
}

/// Compiles `part`, taking each event's rates from `rates`.
pub(super) fn compile(
    part: &Part,
    rates: &dyn Fn(&Node, &Law) -> Result<Rates, Refusal>,
    budget: &Budget,
) -> Result<Circuit, Refusal> {
    let mut builder = Builder {
        circuit: Circuit::default(),
        homes: part.homes(),
        reversible: part.reversible(),
        wakings: vec![None; part.nodes.len()],
        slots: vec![Vec::new(); part.nodes.len()],
    };
    for (id, node) in part.nodes.iter().enumerate() {
        let cell = match &node.kind {
            NodeKind::Event(event) => Some(builder.event(id, event, rates(node, &event.law)?)),
            NodeKind::Gate(gate) => builder.gate(id, gate, budget)?,
        };
        builder.circuit.cell_of.push(cell);
    }
    builder.connect_rivals(budget)?;
    let mut circuit = builder.circuit;
    circuit.outputs = part.outputs.iter().filter_map(|&output| circuit.cell_of[output]).collect();
    circuit.history = part.history.iter().filter_map(|&event| circuit.cell_of[event]).collect();
    assign_bits(&mut circuit);
    connect_readers(&mut circuit.cells);
    Ok(circuit)
}

struct Builder {
    circuit: Circuit,
    homes: Vec<Option<NodeId>>,
    reversible: Vec<bool>,
    /// By the top node of the spare module.
    wakings: Vec<Option<CellId>>,
    slots: Vec<Vec<CellId>>,
}

impl Builder {
    fn push(&mut self, node: NodeId, rule: Rule, inputs: Vec<CellId>) -> CellId {
        self.circuit.cells.push(Cell { rule, node, inputs, ..Cell::default() });
        self.circuit.cells.len() - 1
    }

    /// Ties `cell` to the waking of the module that `member` is in.
    fn house(&mut self, cell: CellId, member: NodeId) {
        if let Some(home) = self.homes[member] {
            let waking = self.wakings[home].unwrap_or_else(|| self.push(home, Rule::Waking, Vec::new()));
            self.wakings[home] = Some(waking);
            self.circuit.cells[cell].waking = Some(waking);
        }
    }

    fn event(&mut self, id: NodeId, event: &Event, rates: Rates) -> CellId {
        let Rates { on_demand, rate, repair, phases } = rates;
        let coin = (on_demand > 0.0).then(|| self.push(id, Rule::Coin { probability: on_demand }, Vec::new()));
        let is_timed = rate > 0.0 || repair > 0.0;
        let cell = self.push(id, if is_timed { Rule::Event } else { Rule::Passive }, coin.into_iter().collect());
        self.circuit.cells[cell].reversible = self.reversible[id];
        if is_timed {
            self.circuit.clocks.push(Clock { cell, rate, dormant_rate: event.dormancy * rate, repair, phases });
            if event.dormancy != 1.0 {
                self.house(cell, id);
            }
        }
        cell
    }

    fn gate(&mut self, id: NodeId, gate: &Gate, budget: &Budget) -> Result<Option<CellId>, Refusal> {
        let mut inputs: Vec<CellId> = gate.inputs.iter().filter_map(|&input| self.circuit.cell_of[input]).collect();
        if matches!(gate.kind, GateKind::And | GateKind::Or | GateKind::Nand | GateKind::Nor | GateKind::Mutex) {
            inputs.sort_unstable();
            inputs.dedup();
        }
        let rule = match gate.kind {
            GateKind::Dependency { .. } | GateKind::Sequence | GateKind::Mutex => {
                self.constrain(id, gate.kind, &inputs, budget)?;
                return Ok(None);
            }
            GateKind::Spare => return Ok(Some(self.spare(id, gate, inputs))),
            GateKind::PriorityAnd { exclusive } => Rule::PriorityAnd { exclusive },
            GateKind::PriorityOr { exclusive } => Rule::PriorityOr { exclusive },
            kind if self.reversible[id] => Rule::Logic(kind),
            GateKind::And => Rule::Threshold(inputs.len()),
            GateKind::AtLeast(needed) => Rule::Threshold(needed),
            _ => Rule::Threshold(1),
        };
        let cell = self.push(id, rule, inputs);
        self.circuit.cells[cell].reversible = self.reversible[id];
        Ok(Some(cell))
    }

    fn spare(&mut self, id: NodeId, gate: &Gate, mut inputs: Vec<CellId>) -> CellId {
        for (input, &module) in inputs.iter_mut().zip(&gate.inputs) {
            *input = self.push(id, Rule::Slot, vec![*input]);
            self.slots[module].push(*input);
            self.house(*input, module);
        }
        let cell = self.push(id, Rule::Spare, inputs);
        self.house(cell, id);
        cell
    }

    /// Adds a gate without output.
    fn constrain(&mut self, id: NodeId, kind: GateKind, inputs: &[CellId], budget: &Budget) -> Result<(), Refusal> {
        if let GateKind::Dependency { probability } = kind {
            let is_certain = probability == 1.0;
            let trigger =
                if is_certain { inputs[0] } else { self.push(id, Rule::Coin { probability }, vec![inputs[0]]) };
            inputs[1..].iter().for_each(|&dependent| self.circuit.cells[dependent].inputs.push(trigger));
            return Ok(());
        }
        for (place, &input) in inputs.iter().enumerate() {
            budget.check()?;
            let cell = &mut self.circuit.cells[input];
            if kind == GateKind::Mutex {
                let others = inputs.iter().copied().filter(|&other| other != input);
                cell.excluded_by = cell.excluded_by.bits().chain(others).collect();
            } else if place > 0 {
                cell.after = cell.after.bits().chain([inputs[place - 1]]).collect();
            }
        }
        Ok(())
    }

    fn connect_rivals(&mut self, budget: &Budget) -> Result<(), Refusal> {
        for slots in self.slots.iter().filter(|slots| slots.len() > 1) {
            for &slot in slots {
                budget.check()?;
                self.circuit.cells[slot].rivals = slots.iter().copied().filter(|&other| other != slot).collect();
            }
        }
        Ok(())
    }
}

fn assign_bits(circuit: &mut Circuit) {
    let cells = &mut circuit.cells;
    let mut next = cells.len();
    for id in 0..cells.len() {
        if cells[id].is_event() {
            cells[id].inputs.sort_unstable();
            cells[id].inputs.dedup();
        }
        let inputs = &cells[id].inputs;
        let can_be_safe = match cells[id].rule {
            Rule::Passive | Rule::Coin { .. } | Rule::PriorityAnd { .. } | Rule::PriorityOr { .. } => true,
            Rule::Threshold(needed) => inputs.iter().filter(|&&input| cells[input].safe.is_none()).count() < needed,
            _ => false,
        };
        cells[id].safe = can_be_safe.then_some(next);
        next += usize::from(can_be_safe);
    }
    for clock in &circuit.clocks {
        let width = clock.phases.next_power_of_two().trailing_zeros() as usize;
        cells[clock.cell].phase = next..next + width;
        next += width;
    }
    circuit.words = next.div_ceil(64).max(1);
}

fn connect_readers(cells: &mut [Cell]) {
    let mut readers = vec![Vec::new(); cells.len()];
    for id in 0..cells.len() {
        let inputs = std::mem::take(&mut cells[id].inputs);
        let is_triggered = cells[id].is_event() || cells[id].is_coin();
        for &input in &inputs {
            cells[input].triggers |= is_triggered;
            if !is_triggered || cells[id].safe.is_some() {
                readers[input].push(id);
            }
        }
        if let (Rule::Spare, Some(waking)) = (cells[id].rule, cells[id].waking) {
            readers[waking].push(id);
        }
        cells[id].safe_inputs = inputs.iter().filter_map(|&input| cells[input].safe).collect();
        cells[id].input_mask = inputs.iter().copied().collect();
        cells[id].inputs = inputs;
    }
    for (cell, readers) in cells.iter_mut().zip(readers) {
        cell.readers = Mask::from_iter(readers);
    }
}
