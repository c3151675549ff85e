//! What inputs each kind of gate may have.

use hashbrown::HashSet;

use super::{Element, ElementKind, Input};
use crate::diagnostic::Diagnostic;
use crate::model::tree::GateKind;

/// The inputs of `gate` that count, as elements. Those that are dropped or wrong are reported.
pub(super) fn checked_inputs(
    gate: &Element,
    kind: GateKind,
    elements: &[Element],
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<usize> {
    let mut seen = HashSet::new();
    let mut kept = Vec::new();
    for (place, input) in gate.inputs().iter().enumerate() {
        let repeated = !seen.insert(input.element);
        match input_fault(gate, kind, place, repeated, &elements[input.element]) {
            Some(fault) if !fault.is_error() => diagnostics.push(fault.at(input.span)),
            fault => {
                diagnostics.extend(fault.map(|fault| fault.at(input.span)));
                kept.push(*input);
            }
        }
    }
    if let Err((message, hint)) = check_count(kind, &kept) {
        diagnostics.push(Diagnostic::error(format!("`{}` {message}", gate.name), hint).at(gate.span));
    }
    kept.iter().map(|input| input.element).collect()
}

/// A warning means that the input is dropped.
fn input_fault(gate: &Element, kind: GateKind, place: usize, repeated: bool, input: &Element) -> Option<Diagnostic> {
    use GateKind::{And, Dependency, Nand, Nor, Or};
    let (gate, name) = (&gate.name, &input.name);
    if input.gate_kind().is_some_and(|kind| !kind.has_output()) {
        let message = format!("`{name}` has no output, so it is no input of `{gate}`");
        let hint = "Dependencies and restrictions act without being an input. Remove it from this gate.";
        let droppable = matches!(kind, And | Or);
        return Some(
            if droppable { Diagnostic::warning(message, hint) } else { Diagnostic::error(message, hint) }.with_fix(""),
        );
    }
    if repeated {
        let message = format!("`{name}` is an input of `{gate}` twice");
        return Some(match kind {
            And | Or | Nand | Nor | Dependency { .. } => {
                Diagnostic::warning(message, "It counts once. Was another name meant?")
            }
            _ => Diagnostic::error(message, "Under this kind of gate that changes the result. Name each input once."),
        });
    }
    let is_dependent = matches!(kind, Dependency { .. }) && place > 0;
    (is_dependent && !matches!(input.kind, ElementKind::Event { .. } | ElementKind::Broken)).then(|| {
        let hint = format!("Only basic events outside common-cause groups can be dependents. Make `{name}` an `or` that includes the trigger.");
        Diagnostic::error(format!("the dependent `{name}` of `{gate}` is no basic event"), hint)
    })
}

fn check_count(kind: GateKind, inputs: &[Input]) -> Result<(), (String, String)> {
    let count = inputs.len();
    let wrong = |wanted: &str| {
        Err((format!("has {count} input{}", if count == 1 { "" } else { "s" }), format!("Give it {wanted}.")))
    };
    match kind {
        _ if count == 0 => wrong("at least one"),
        GateKind::Not if count != 1 => wrong("exactly one; `nor` negates several"),
        GateKind::Imply if count != 2 => wrong("exactly two"),
        GateKind::Dependency { .. } if count < 2 => wrong("a trigger and at least one dependent"),
        GateKind::AtLeast(needed) if needed == 0 || needed > count => {
            Err((format!("asks for {needed} of its {count} inputs"), format!("The vote must be from 1 to {count}.")))
        }
        GateKind::Cardinality { min, max } if min > max || min > count => Err((
            format!("asks for {min} to {max} of its {count} inputs"),
            "No number of inputs fits that range.".to_owned(),
        )),
        _ => Ok(()),
    }
}
