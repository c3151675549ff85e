//! A stable sort whose code all callers share.
//!
//! The standard one is compiled anew for each comparison, and the copies made a fifteenth of the page's download.
//! This one sorts positions through a function pointer, and then moves the items. Use the standard one in hot loops.

use std::cmp::Ordering;

/// Up to this many items are sorted in place, by insertion.
const FEW: usize = 12;

/// Like the slice's own methods without `shared_`.
pub(crate) trait SharedSort<T> {
    fn shared_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn shared_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.shared_sort_by(|left, right| key(left).cmp(&key(right)));
    }

    fn shared_sort(&mut self)
    where
        T: Ord,
    {
        self.shared_sort_by(T::cmp);
    }
}

impl<T> SharedSort<T> for [T] {
    fn shared_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        sort(self, &compare);
    }
}

#[inline(never)]
fn sort<T>(items: &mut [T], compare: &dyn Fn(&T, &T) -> Ordering) {
    if items.len() <= FEW {
        for mut place in 1..items.len() {
            while place > 0 && compare(&items[place - 1], &items[place]).is_gt() {
                items.swap(place - 1, place);
                place -= 1;
            }
        }
        return;
    }
    let mut sources = sorted_positions(items.len(), &|left, right| compare(&items[left], &items[right]));
    for first in 0..items.len() {
        let mut place = first;
        while sources[place] != first {
            items.swap(place, sources[place]);
            place = std::mem::replace(&mut sources[place], place);
        }
        sources[place] = place;
    }
}

#[inline(never)]
fn sorted_positions(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..count).collect();
    positions.sort_by(|&left, &right| compare(left, right));
    positions
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::numeric::Random;

    #[test]
    fn it_agrees_with_the_standard_sort_and_keeps_ties_in_order() {
        let mut dice = Random::seed_from_u64(1);
        for count in 0..200 {
            let mut items: Vec<(u8, usize)> = (0..count).map(|place| (dice.random_range(0..9), place)).collect();
            let mut wanted = items.clone();
            wanted.sort_by_key(|item| item.0);
            items.shared_sort_by_key(|item| item.0);
            assert_eq!(items, wanted);
        }
    }
}
