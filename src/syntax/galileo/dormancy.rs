//! Gives `dorm` to the events that lack it: the nearest spare gate that they wait under decides.

use crate::diagnostic::Diagnostic;
use crate::model::declared::{DeclaredTree, ElementKind, Formula, Operation};

const COLD: u8 = 1;
const WARM: u8 = 2;
const HOT: u8 = 4;

/// The mark of a spare gate's keyword; 0 for any other.
pub(super) fn temperature(keyword: &str) -> u8 {
    match keyword {
        "csp" => COLD,
        "wsp" | "spare" => WARM,
        "hsp" => HOT,
        _ => 0,
    }
}

/// `temperatures` has each element's mark.
pub(super) fn apply(tree: &mut DeclaredTree, temperatures: &[u8], diagnostics: &mut Vec<Diagnostic>) {
    let waits = waits_under(tree, temperatures);
    for (element, waits) in tree.elements.iter_mut().zip(waits) {
        let ElementKind::Event { law, dormancy } = &mut element.kind else { continue };
        if waits == 0 || !law.operations().any(|operation| operation == Operation::Time) {
            continue;
        }
        let name = &element.name;
        let ask = "Add `dorm=`: 0 if it cannot fail while it waits, 1 if it fails at its full rate.";
        let said = match (dormancy.as_ref().map(Formula::head), waits) {
            (None, COLD) => {
                *dormancy = Some(Formula::number(0.0, element.span));
                continue;
            }
            (None, _) if waits & COLD != 0 => {
                Diagnostic::error(format!("`{name}` is a cold spare of one gate and not of another"), ask)
            }
            (None, _) if waits & WARM != 0 => {
                Diagnostic::warning(format!("the warm spare `{name}` has no `dorm`, so 1 is taken"), ask)
            }
            (Some(Operation::Number(factor)), COLD | HOT) if factor != f64::from(u8::from(waits == HOT)) => {
                let gate = if waits == HOT { "hsp" } else { "csp" };
                let message = format!("`{name}` waits under `{gate}`, but its `dorm={factor}` is what counts");
                Diagnostic::warning(message, "Make the gate a `wsp`, or remove the `dorm`.")
            }
            _ => continue,
        };
        diagnostics.push(said.at(element.span));
    }
}

/// For each element, the marks of the gates that it waits under. Marks only grow, so this ends even on a cycle.
fn waits_under(tree: &DeclaredTree, temperatures: &[u8]) -> Vec<u8> {
    let mut waits = vec![0; tree.elements.len()];
    let mut pending: Vec<usize> = (0..waits.len()).filter(|&index| temperatures[index] != 0).collect();
    while let Some(index) = pending.pop() {
        for (place, input) in tree.elements[index].inputs().iter().enumerate() {
            if tree.elements[input.element].gate_kind().is_some_and(|kind| !kind.has_output()) {
                continue;
            }
            // A primary waits only when its gate does.
            let marks = if place > 0 && temperatures[index] != 0 { temperatures[index] } else { waits[index] };
            if marks & !waits[input.element] != 0 {
                waits[input.element] |= marks;
                pending.push(input.element);
            }
        }
    }
    waits
}
