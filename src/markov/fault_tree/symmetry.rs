//! Symmetry reduction: blocks of cells that can trade places are kept sorted, so that mirror states are one.
//!
//! Blocks come from [`automorphism`](super::automorphism), which proves each exchange on the whole circuit.

use super::automorphism::exchangeable_blocks;
use super::bits::{self, Bit, Mask};
use super::circuit::{CellId, Circuit};
use crate::sorting::SharedSort;

#[derive(Default)]
pub(super) struct Symmetry {
    /// Those with small blocks first, as they may lie inside the blocks of others.
    families: Vec<Family>,
    keys: Vec<u64>,
}

/// Blocks of which any two can be exchanged.
struct Family {
    /// The bits of each block, in matching order.
    blocks: Vec<Vec<Bit>>,
    /// The clocks of each block, in matching order.
    clocks: Vec<Vec<usize>>,
    extent: Mask,
}

impl Symmetry {
    pub fn new(circuit: &Circuit) -> Self {
        let bits_of =
            |&id: &CellId| [id].into_iter().chain(circuit.cells[id].safe).chain(circuit.cells[id].phase.clone());
        let clock_of = |id: &CellId| circuit.clocks.binary_search_by_key(id, |clock| clock.cell).ok();
        let family = |cells: Vec<Vec<CellId>>| {
            let blocks: Vec<Vec<Bit>> = cells.iter().map(|block| block.iter().flat_map(bits_of).collect()).collect();
            let clocks = cells.iter().map(|block| block.iter().filter_map(clock_of).collect()).collect();
            Family { extent: blocks.iter().flatten().copied().collect(), blocks, clocks }
        };
        let mut families: Vec<Family> = exchangeable_blocks(circuit).into_iter().map(family).collect();
        families.shared_sort_by_key(|family| family.blocks[0].len());
        Self { families, keys: Vec::new() }
    }

    pub fn family_count(&self) -> usize {
        self.families.len()
    }

    /// Sorts the blocks of each family in which `state` differs from `sorted`.
    #[inline]
    pub fn sort(&mut self, state: &mut [u64], sorted: Option<&[u64]>) {
        for family in &self.families {
            let differs =
                |sorted: &[u64]| family.extent.words().iter().any(|&(at, word)| (state[at] ^ sorted[at]) & word != 0);
            if sorted.is_none_or(differs) {
                family.sort(state, &mut self.keys);
            }
        }
    }

    /// Sets how many clocks each one stands for: of two blocks in the same state, the first moves for both.
    pub fn count_clocks(&self, state: &[u64], counts: &mut [u32]) {
        counts.fill(1);
        for family in &self.families {
            for later in (1..family.blocks.len()).rev() {
                let mut pairs = family.blocks[later - 1].iter().zip(&family.blocks[later]);
                if pairs.all(|(&first, &second)| bits::get(state, first) == bits::get(state, second)) {
                    for (&first, &second) in family.clocks[later - 1].iter().zip(&family.clocks[later]) {
                        counts[first] += std::mem::take(&mut counts[second]);
                    }
                }
            }
        }
    }
}

impl Family {
    fn sort(&self, state: &mut [u64], keys: &mut Vec<u64>) {
        let width = self.blocks[0].len().div_ceil(64);
        let key = |bits: &[Bit]| bits.iter().rev().fold(0, |key, &bit| key << 1 | u64::from(bits::get(state, bit)));
        keys.clear();
        self.blocks.iter().for_each(|block| keys.extend(block.chunks(64).map(key)));
        // Insertion sort, as a step seldom disturbs more than one block.
        let mut moved = self.blocks.len()..0;
        for next in 1..self.blocks.len() {
            let at = |place: usize| &keys[place * width..][..width];
            let place = (0..next).rev().take_while(|&earlier| at(earlier) < at(next)).last();
            if let Some(place) = place {
                keys[place * width..(next + 1) * width].rotate_right(width);
                moved = moved.start.min(place)..next + 1;
            }
        }
        for place in moved {
            for (index, &bit) in self.blocks[place].iter().enumerate() {
                bits::put(state, bit, bits::get(&keys[place * width..], index));
            }
        }
    }
}
