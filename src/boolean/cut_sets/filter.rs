//! The part of a family whose sets hold certain leaves, or are small enough.

use super::family::{Branch, EMPTY_SET, FIRST_LEAF, Family, NO_SETS};
use crate::budget::{Budget, Refusal};

impl Family {
    /// The sets that hold all these distinct leaves.
    pub fn containing(&self, wanted: &[usize]) -> Self {
        // Each node keeps those of its sets that hold the most wanted leaves; at the root that must be all.
        let mut most = vec![0; self.first_branch()];
        wanted.iter().for_each(|leaf| most[FIRST_LEAF + leaf] = 1);
        let mut moved: Vec<u32> = (0..self.first_branch() as u32).collect();
        let mut kept = Self::without_sets(self.leaves);
        for branch in &self.branches {
            let [rest, factor, cofactor] = branch.children();
            let in_product = most[factor] + most[cofactor];
            let own = in_product.max(most[rest]);
            let if_most = |count: usize, node: usize| if count == own { moved[node] } else { NO_SETS };
            moved.push(kept.branch(if_most(most[rest], rest), if_most(in_product, factor), moved[cofactor]));
            most.push(own);
        }
        if most[self.root as usize] == wanted.len() {
            kept.root = moved[self.root as usize];
        }
        kept
    }

    /// The sets of at most `limit` leaves.
    pub fn up_to_order(&self, limit: usize, budget: &Budget) -> Result<Self, Refusal> {
        let mut kept = Self::without_sets(self.leaves);
        // For each node, the orders of its sets in increasing order, each with the new node of just those sets.
        let mut slices: Vec<Vec<(usize, u32)>> = vec![Vec::new(), vec![(0, EMPTY_SET)]];
        slices.extend((FIRST_LEAF..self.first_branch()).map(|leaf| vec![(1, leaf as u32)]));
        let mut held = 0usize;
        for (number, [rest, factor, cofactor]) in self.branches.iter().map(Branch::children).enumerate() {
            let mut own = slices[rest].clone();
            for &(first_order, first) in &slices[factor] {
                for &(second_order, second) in
                    slices[cofactor].iter().take_while(|slice| first_order + slice.0 <= limit)
                {
                    let order = first_order + second_order;
                    let place = own.partition_point(|slice| slice.0 < order);
                    if own.get(place).is_none_or(|slice| slice.0 != order) {
                        own.insert(place, (order, NO_SETS));
                    }
                    own[place].1 = kept.branch(own[place].1, first, second);
                }
            }
            held += own.len();
            if number.is_multiple_of(256) || own.len() > 64 {
                let bytes = (held + kept.branches.len()).saturating_mul(2 * size_of::<Branch>());
                budget.check().and(budget.check_memory(bytes, "filtering the cut sets by order"))?;
            }
            slices.push(own);
        }
        for &(_, slice) in slices[self.root as usize].iter().filter(|slice| slice.0 <= limit) {
            kept.root = kept.branch(kept.root, slice, EMPTY_SET);
        }
        Ok(kept)
    }
}
