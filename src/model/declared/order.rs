//! Orders definitions so that each follows those it names, and shows the path of every cycle.

use super::{Element, Parameter};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;

pub(super) fn of_elements(elements: &[Element], diagnostics: &mut Vec<Diagnostic>) -> Vec<usize> {
    let next =
        |index: usize, place: usize| elements[index].inputs().get(place).map(|input| (input.element, input.span));
    let hint = "A gate cannot be its own input, however indirectly. Remove one of these links.";
    sort(elements.len(), &next, &|index| &elements[index].name, hint, diagnostics)
}

pub(super) fn of_parameters(parameters: &[Parameter], diagnostics: &mut Vec<Diagnostic>) -> Vec<usize> {
    let named: Vec<Vec<usize>> = parameters
        .iter()
        .map(|parameter| parameter.formula.iter().flat_map(|formula| formula.parameters()).collect())
        .collect();
    let next = |index: usize, place: usize| named[index].get(place).map(|&other| (other, parameters[index].span));
    let hint = "A parameter cannot be computed from itself. Give one of these a number.";
    sort(parameters.len(), &next, &|index| &parameters[index].name, hint, diagnostics)
}

#[derive(Clone, Copy)]
enum Visit {
    NotYet,
    /// On the current path, at this depth.
    Open(usize),
    Done,
}

/// Depth-first post-order. `next(index, place)` is the definition that `index` names in that place.
fn sort<'a>(
    count: usize,
    next: &dyn Fn(usize, usize) -> Option<(usize, Span)>,
    name: &dyn Fn(usize) -> &'a str,
    hint: &str,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<usize> {
    let mut visits = vec![Visit::NotYet; count];
    let mut order = Vec::with_capacity(count);
    let mut path: Vec<(usize, usize)> = Vec::new();
    for root in 0..count {
        if matches!(visits[root], Visit::NotYet) {
            visits[root] = Visit::Open(0);
            path.push((root, 0));
        }
        while let Some((index, place)) = path.last_mut() {
            let Some((target, span)) = next(*index, *place) else {
                visits[*index] = Visit::Done;
                order.push(*index);
                path.pop();
                continue;
            };
            *place += 1;
            match visits[target] {
                Visit::NotYet => {
                    visits[target] = Visit::Open(path.len());
                    path.push((target, 0));
                }
                Visit::Open(depth) if diagnostics.len() <= limits::DIAGNOSTICS => {
                    let message = format!("there is a cycle: {} → {}", abridged(&path[depth..], name), name(target));
                    diagnostics.push(Diagnostic::error(message, hint).at(span));
                }
                Visit::Open(_) | Visit::Done => {}
            }
        }
    }
    order
}

fn abridged<'a>(path: &[(usize, usize)], name: &dyn Fn(usize) -> &'a str) -> String {
    const SHOWN: usize = 6;
    let arrows = |part: &[(usize, usize)]| part.iter().map(|&(index, _)| name(index)).collect::<Vec<_>>().join(" → ");
    if path.len() <= 2 * SHOWN {
        return arrows(path);
    }
    format!(
        "{} → … {} more … → {}",
        arrows(&path[..SHOWN]),
        path.len() - 2 * SHOWN,
        arrows(&path[path.len() - SHOWN..])
    )
}
