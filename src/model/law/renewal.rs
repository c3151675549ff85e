//! An Erlang lifetime with repair: a ring of phases and one failed state.
//!
//! Its distribution comes from uniformization, or from squaring a short uniformized step where that is
//! less work. Both add positive terms only, so every state's probability has full relative accuracy.

use super::transfer::{Transfer, normalised};

/// Expected jumps in one stretch of uniformization.
const JUMPS: f64 = 16.0;
/// Terms beyond the first nonzero one, after which the series for `JUMPS` has converged.
const TERMS: usize = 64;
/// Multiplications that one distribution may take.
const WORK: f64 = 3e8;

/// The probabilities of each phase and, last, of the failed state. None if that is too much work.
pub(super) fn distribution(rate: f64, phases: usize, repair: f64, time: f64) -> Option<Vec<f64>> {
    let mut rates = vec![rate; phases];
    rates.push(repair);
    let states = rates.len();
    // The ring spreads by diffusion, and its slowest mode has vanished in double precision by this time.
    let settled = 40.0 * (states * states) as f64 / rate + 800.0 / (rate + repair);
    if time >= settled {
        return Some(normalised(rates.iter().map(|leaving| rate.min(repair) / leaving).collect()));
    }
    let stretches = (rate.max(repair) * time / JUMPS).ceil().max(1.0);
    let (size, stretch) = (states as f64, |before: Vec<f64>| advance(&rates, before, time / stretches));
    let stretch_work = size * (states + TERMS) as f64;
    let (stepping, squaring) = (stretches * stretch_work, size * stretch_work + size.powi(3) * stretches.log2());
    let certainly = |state: usize| (0..states).map(|other| f64::from(u8::from(other == state))).collect();
    if stepping.min(squaring) > WORK || stretches >= u64::MAX as f64 {
        None
    } else if stepping <= squaring {
        Some((0..stretches as u64).fold(certainly(0), |before, _| stretch(before)))
    } else {
        let step = Transfer::from_rows((0..states).map(|state| stretch(certainly(state))).collect());
        Some(step.apply_repeatedly(certainly(0), stretches as u64))
    }
}

/// Sums the series of `exp((Q + fastest) time)`, whose terms are all positive.
fn advance(rates: &[f64], mut term: Vec<f64>, time: f64) -> Vec<f64> {
    let fastest = rates.iter().copied().fold(0.0, f64::max);
    let mut sum = term.clone();
    for power in 1..rates.len() + TERMS {
        let step = time / power as f64;
        let mut arriving = term[rates.len() - 1] * (rates[rates.len() - 1] * step);
        for ((entry, sum), rate) in term.iter_mut().zip(&mut sum).zip(rates) {
            (*entry, arriving) = (arriving + *entry * ((fastest - rate) * step), *entry * (rate * step));
            *sum += *entry;
        }
    }
    normalised(sum)
}
