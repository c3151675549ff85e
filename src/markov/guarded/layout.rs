//! Where each state variable lies in the words of a state. No field crosses a word's end.

use std::cmp::Reverse;

use crate::model::system::{GuardedSystem, Kind, Variable};
use crate::sorting::SharedSort;

/// Whole numbers stay exact in an `f64` up to here.
const MOST_BITS: u32 = 52;
/// The first guess for a variable with no known bound, beyond what its initial value needs.
const SPARE_BITS: u32 = 3;

pub(super) struct Layout {
    pub fields: Vec<Field>,
    pub words: usize,
    /// Limits on each variable, flows included.
    pub ranges: Vec<(f64, f64)>,
    pub widenings: usize,
    widths: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Field {
    pub word: usize,
    pub shift: u32,
    /// As many low bits as the field is wide; all 64 for a real number, which is stored as it is.
    pub mask: u64,
    /// The value that is stored as 0.
    pub offset: f64,
}

impl Layout {
    pub fn new(system: &GuardedSystem) -> Self {
        let ranges = system.ranges();
        let width = |(variable, &(least, most)): (&Variable, &(f64, f64))| match variable.kind {
            Kind::Real => u64::BITS,
            _ if is_narrow((least, most)) => bits(most - least),
            _ => MOST_BITS.min(SPARE_BITS + bits(variable.initial.abs())),
        };
        let widths = system.variables[..system.state_variables].iter().zip(&ranges).map(width).collect();
        let mut layout = Self { fields: Vec::new(), words: 0, ranges, widenings: 0, widths };
        layout.arrange(system);
        layout
    }

    /// Whether the variable's width is a guess.
    pub fn is_open(&self, system: &GuardedSystem, variable: usize) -> bool {
        system.variables[variable].kind != Kind::Real && !is_narrow(self.ranges[variable])
    }

    /// Gives the variable more bits, if there are any. After the first time all guesses grow, to keep restarts few.
    pub fn widen(&mut self, system: &GuardedSystem, outgrown: usize) -> bool {
        if self.widths[outgrown] >= MOST_BITS || !self.is_open(system, outgrown) {
            return false;
        }
        for variable in 0..self.widths.len() {
            if variable == outgrown || (self.widenings > 0 && self.is_open(system, variable)) {
                let width = self.widths[variable];
                self.widths[variable] =
                    MOST_BITS.min(width + if variable == outgrown { width } else { width.div_ceil(2) });
            }
        }
        self.widenings += 1;
        self.arrange(system);
        true
    }

    /// Fills words with the widest fields first, and shares each word's spare bits among its guessed fields.
    fn arrange(&mut self, system: &GuardedSystem) {
        let mut order: Vec<usize> = (0..self.widths.len()).collect();
        order.shared_sort_by_key(|&variable| Reverse(self.widths[variable]));
        let mut words: Vec<(u32, Vec<usize>)> = vec![(u64::BITS, Vec::new())];
        for variable in order {
            if words[words.len() - 1].0 < self.widths[variable] {
                words.push((u64::BITS, Vec::new()));
            }
            let last = words.len() - 1;
            words[last].0 -= self.widths[variable];
            words[last].1.push(variable);
        }
        self.words = words.len();
        self.fields = vec![Field::default(); self.widths.len()];
        for (word, (spare, variables)) in words.into_iter().enumerate() {
            let open = variables.iter().filter(|&&variable| self.is_open(system, variable)).count() as u32;
            let mut shift = 0;
            for variable in variables {
                if self.is_open(system, variable) {
                    self.widths[variable] = MOST_BITS.min(self.widths[variable] + spare / open);
                }
                let width = self.widths[variable];
                let mask = u64::MAX.checked_shr(u64::BITS - width).unwrap_or(0);
                let (least, initial) = (self.ranges[variable].0, system.variables[variable].initial);
                let fits_from_least = initial - least <= mask as f64;
                let offset = if fits_from_least { least } else { initial - (mask / 2) as f64 };
                self.fields[variable] = Field { word, shift: shift % u64::BITS, mask, offset };
                shift += width;
            }
        }
    }
}

fn is_narrow((least, most): (f64, f64)) -> bool {
    most - least < (1_u64 << MOST_BITS) as f64
}

/// The bits that a whole number needs.
fn bits(value: f64) -> u32 {
    u64::BITS - (value as u64).leading_zeros()
}

impl Field {
    pub fn is_real(&self) -> bool {
        self.mask == u64::MAX
    }

    #[inline]
    pub fn code(&self, state: &[u64]) -> u64 {
        state[self.word] >> self.shift & self.mask
    }

    #[inline]
    pub fn value(&self, code: u64) -> f64 {
        if self.is_real() { f64::from_bits(code) } else { self.offset + code as i64 as f64 }
    }

    /// The code of a value that its variable admits, if it fits.
    pub fn encode(&self, value: f64) -> Option<u64> {
        if self.is_real() {
            // Adding 0 turns -0 into 0, so that equal states have equal words.
            return Some((value + 0.0).to_bits());
        }
        (0.0..=self.mask as f64).contains(&(value - self.offset)).then_some((value - self.offset) as u64)
    }

    pub fn store(&self, code: u64, state: &mut [u64]) {
        state[self.word] = state[self.word] & !(self.mask << self.shift) | code << self.shift;
    }

    /// The field's highest bit, in place.
    pub fn top(&self) -> u64 {
        (self.mask ^ self.mask >> 1) << self.shift
    }
}

/// The bits of `minuend - subtrahend` out of which a borrow is taken.
///
/// Subtracting whole words subtracts all their fields at once, and the lowest field that goes below 0
/// borrows out of its highest bit.
#[inline]
pub(super) fn borrows(minuend: u64, subtrahend: u64) -> u64 {
    !minuend & subtrahend | !(minuend ^ subtrahend) & minuend.wrapping_sub(subtrahend)
}
