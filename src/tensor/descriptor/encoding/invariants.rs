//! Place invariants by Farkas's elimination: weighted sums of variables that no transition changes.
//!
//! They only guide the order and the first guess at bounds, so the list need not be complete.

use std::collections::BTreeMap;

use crate::sorting::SharedSort;

/// The most candidates kept at once; the number of minimal invariants can be exponential.
const CANDIDATES: usize = 1_500;
/// The largest coefficient kept, far from overflow.
const COEFFICIENT: i64 = 1 << 24;

/// Coefficients by variable, or by transition.
pub(super) type Sparse = BTreeMap<usize, i64>;

/// `changes` holds, for each variable that only ever changes by constants, what each transition adds to it.
pub(super) fn invariants(changes: Vec<(usize, Sparse)>) -> Vec<Sparse> {
    let single = |(variable, changes)| Candidate { weights: Sparse::from([(variable, 1)]), changes };
    let mut candidates: Vec<_> = changes.into_iter().map(single).collect();
    while let Some(transition) = cheapest_transition(&candidates) {
        let (changed, mut kept): (Vec<_>, Vec<_>) =
            candidates.into_iter().partition(|candidate| candidate.changes.contains_key(&transition));
        let with_sign = |sign| changed.iter().filter(move |candidate| candidate.changes[&transition].signum() == sign);
        let pairs = with_sign(1).flat_map(|gain| with_sign(-1).map(move |loss| (gain, loss)));
        let mut sums: Vec<_> =
            pairs.take(CANDIDATES).filter_map(|(gain, loss)| gain.balanced(loss, transition)).collect();
        sums.shared_sort_by_key(|sum| sum.weights.len());
        for sum in sums {
            if kept.len() < CANDIDATES && !kept.iter().any(|smaller| smaller.lies_within(&sum)) {
                kept.push(sum);
            }
        }
        candidates = kept;
    }
    candidates.into_iter().map(|candidate| candidate.weights).collect()
}

struct Candidate {
    weights: Sparse,
    changes: Sparse,
}

/// The transition whose elimination makes the fewest new candidates.
fn cheapest_transition(candidates: &[Candidate]) -> Option<usize> {
    let mut counts = BTreeMap::<usize, [usize; 2]>::new();
    for (&transition, &change) in candidates.iter().flat_map(|candidate| &candidate.changes) {
        counts.entry(transition).or_default()[usize::from(change > 0)] += 1;
    }
    counts.into_iter().min_by_key(|(_, [losses, gains])| losses * gains).map(|(transition, _)| transition)
}

impl Candidate {
    /// The positive combination of the two that the transition leaves alone.
    fn balanced(&self, loss: &Self, transition: usize) -> Option<Self> {
        let (up, down) = (self.changes[&transition], -loss.changes[&transition]);
        let factors = if up % down == 0 {
            [1, up / down]
        } else if down % up == 0 {
            [down / up, 1]
        } else {
            [down, up]
        };
        let combine = |parts: [&Sparse; 2]| {
            let mut sum = Sparse::new();
            for (part, factor) in parts.into_iter().zip(factors) {
                for (&index, &value) in part {
                    *sum.entry(index).or_default() += value.checked_mul(factor).filter(|v| v.abs() <= COEFFICIENT)?;
                }
            }
            sum.retain(|_, value| *value != 0);
            Some(sum)
        };
        Some(Self {
            weights: combine([&self.weights, &loss.weights])?,
            changes: combine([&self.changes, &loss.changes])?,
        })
    }

    fn lies_within(&self, other: &Self) -> bool {
        self.weights.keys().all(|variable| other.weights.contains_key(variable))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_weighted_sum_and_ignores_the_growing_place() {
        // Two tokens of place 0 make one of place 1 and back; each round adds one to place 2.
        let changes = vec![
            (0, Sparse::from([(0, -2), (1, 2)])),
            (1, Sparse::from([(0, 1), (1, -1)])),
            (2, Sparse::from([(0, 1)])),
        ];
        assert_eq!(invariants(changes), [Sparse::from([(0, 1), (1, 2)])]);
    }
}
