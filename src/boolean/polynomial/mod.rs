//! Squarefree polynomials: algorithm 2 of Lopuhaä-Zwakenberg, "Fault Tree Reliability Analysis via
//! Squarefree Polynomials", with voting, parity and negation.
//!
//! Going up the circuit, a node with several users stands as a formal variable `L` with `L² = L`. At
//! its immediate dominator, past which it cannot be met twice, its own polynomial `g` takes its place:
//! `α[L ↦ g] = g α[L ↦ 1] + (1 - g) α[L ↦ 0]`. A node with one user is substituted at once.
//!
//! A polynomial is held as its values on `{0, 1}ᶜ`, not as coefficients, which would cancel. Products
//! are then pointwise, and the work is `O(n c 2ᶜ)` for at most `c` formal variables at any node.

mod dominators;
mod tables;

use std::collections::BTreeSet;

use super::circuit::{Circuit, Connective};
use super::edge::Edge;
use super::meter::Stop;
use super::program::Program;
use crate::budget::{Budget, Cause, Refusal};
use crate::sorting::SharedSort;
use tables::{Polynomial, Tables};

/// Tables of more formal variables fit in no memory, so they are not even planned.
const WIDEST: usize = 26;

/// Where each shared node is substituted, and how large the tables grow on the way.
pub(super) struct Plan<'a> {
    circuit: &'a Circuit,
    is_shared: Vec<bool>,
    dominators: Vec<usize>,
    width: usize,
    /// Roughly the number of table entries to compute.
    values: f64,
}

impl<'a> Plan<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        let is_shared: Vec<bool> = circuit.uses().iter().map(|&uses| uses > 1).collect();
        let dominators = if is_shared.contains(&true) { dominators::immediate(circuit) } else { Vec::new() };
        let mut plan = Self { circuit, is_shared, dominators, width: 0, values: 0.0 };
        let mut formals: Vec<BTreeSet<usize>> = vec![BTreeSet::new(); circuit.len()];
        for (node, gate) in circuit.numbered_gates() {
            let mut own = BTreeSet::new();
            for input in gate.inputs.iter().map(|input| input.node()) {
                if plan.is_shared[input] {
                    own.insert(input);
                } else {
                    own.append(&mut formals[input]);
                }
                plan.note(&own);
            }
            while let Some(due) = plan.due(node, own.iter().copied()) {
                own.remove(&due);
                own.extend(&formals[due]);
                plan.note(&own);
            }
            if plan.width > WIDEST {
                break;
            }
            formals[node] = own;
        }
        plan
    }

    /// The most formal variables in one polynomial: the paper's parameter c, or less.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Whether the tables hold at most this many values in all.
    pub fn is_within(&self, values: f64) -> bool {
        self.width <= WIDEST && self.values <= values
    }

    /// The program, if it takes at most `most` operations.
    pub fn compile(&self, most: usize, budget: &Budget) -> Result<Program, Refusal> {
        if self.width > WIDEST || 1 << self.width > most {
            let message =
                format!("a polynomial would hold {} or more shared nodes at once, which is too many", self.width);
            return Err(Refusal::new(Cause::Memory, message, "Use the method `bdd` or `auto`."));
        }
        self.run(Tables::new(self.circuit.variables, most, budget)).map_err(|stop| stop.refusal("the polynomial"))
    }

    fn run(&self, mut tables: Tables) -> Result<Program, Stop> {
        let mut polynomials: Vec<_> =
            (0..self.circuit.first_gate()).map(|node| Polynomial::number(Edge::to(node))).collect();
        for (node, gate) in self.circuit.numbered_gates() {
            let operand = |input: &Edge| {
                let plain = if self.is_shared[input.node()] {
                    Polynomial::formal(input.node())
                } else {
                    std::mem::take(&mut polynomials[input.node()])
                };
                plain.negated_if(input.is_negated())
            };
            let mut operands: Vec<Polynomial> = gate.inputs.iter().map(operand).collect();
            operands.shared_sort_by_key(|operand| operand.formals.len());
            let mut own = combine(&mut tables, gate.connective, &operands)?;
            while let Some(due) = self.due(node, own.formals.iter().copied()) {
                own = tables.select(
                    &std::mem::take(&mut polynomials[due]),
                    &own.given(due, false),
                    &own.given(due, true),
                )?;
            }
            polynomials.push(own);
        }
        let output = self.circuit.output();
        Ok(tables.finish(polynomials[output.node()].values[0].negated_if(output.is_negated())))
    }

    /// The highest of these increasing formal variables that `node` dominates. It may bring in lower ones.
    fn due(&self, node: usize, formals: impl DoubleEndedIterator<Item = usize>) -> Option<usize> {
        formals.rev().take(WIDEST + 1).find(|&formal| self.dominators[formal] == node).filter(|_| self.width <= WIDEST)
    }

    fn note(&mut self, formals: &BTreeSet<usize>) {
        self.width = self.width.max(formals.len());
        self.values += (formals.len() as f64).exp2();
    }
}

/// Given the formal variables the operands are independent, so each gate is its usual formula.
fn combine(tables: &mut Tables, connective: Connective, operands: &[Polynomial]) -> Result<Polynomial, Stop> {
    let (never, always) = (Polynomial::number(Edge::FALSE), Polynomial::number(Edge::TRUE));
    match connective {
        Connective::And => operands.iter().try_fold(always, |all, operand| tables.select(operand, &never, &all)),
        Connective::Xor => {
            operands.iter().try_fold(never, |odd, operand| tables.select(operand, &odd, &odd.clone().negated_if(true)))
        }
        Connective::AtLeast(needed) => {
            let mut reached = vec![never; needed + 1];
            reached[0] = always;
            for (taken, operand) in operands.iter().enumerate() {
                for count in Connective::open_counts(needed, taken, operands.len()) {
                    reached[count] = tables.select(operand, &reached[count], &reached[count - 1])?;
                }
            }
            Ok(reached.swap_remove(needed))
        }
    }
}
