//! A set of packed states in one arena, numbered in the order of their arrival.

/// An open-addressed table over the arena. A slot holds a state's hash beside its number, so that
/// neither a miss nor growth touches the arena.
pub(in crate::markov) struct StateStore {
    words: usize,
    arena: Vec<u64>,
    slots: Vec<u64>,
    count: usize,
}

const EMPTY: u64 = u64::MAX;
/// A smaller table stays in the cache by itself.
const CACHED_SLOTS: usize = 1 << 16;
/// About as many fetches as a processor has under way at once.
const BATCH: usize = 16;

impl StateStore {
    /// The first `reserved` numbers belong to no state.
    pub fn new(words: usize, reserved: usize) -> Self {
        Self { words, arena: vec![0; reserved * words], slots: vec![EMPTY; 32], count: reserved }
    }

    #[inline]
    pub fn hash(state: &[u64]) -> u32 {
        let mix = |hash: u64, word: &u64| {
            let product = (hash ^ word ^ (word >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            product ^ (product >> 32)
        };
        (state.iter().fold(0, mix).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as u32
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn bytes(&self) -> usize {
        8 * (self.arena.capacity() + self.slots.len())
    }

    #[inline]
    pub fn get(&self, number: usize) -> &[u64] {
        &self.arena[number * self.words..][..self.words]
    }

    #[inline]
    pub fn find(&self, state: &[u64], hash: u32) -> Option<u32> {
        let mask = self.slots.len() - 1;
        let mut place = hash as usize & mask;
        loop {
            let slot = self.slots[place];
            if slot == EMPTY {
                return None;
            }
            let number = slot as u32;
            if (slot >> 32) as u32 == hash && self.get(number as usize).iter().zip(state).all(|(a, b)| a == b) {
                return Some(number);
            }
            place = (place + 1) & mask;
        }
    }

    /// Fetches into the cache what `find` will read for these states. Here the fetches overlap; there each would wait.
    pub fn prefetch(&self, states: &[u64]) {
        if self.slots.len() < CACHED_SLOTS {
            return;
        }
        for batch in states.chunks(BATCH * self.words) {
            let mut slots = [EMPTY; BATCH];
            for (slot, state) in slots.iter_mut().zip(batch.chunks_exact(self.words)) {
                *slot = self.slots[Self::hash(state) as usize & (self.slots.len() - 1)];
            }
            let first_word = |slot: u64| self.arena[if slot == EMPTY { 0 } else { slot as u32 as usize * self.words }];
            std::hint::black_box(slots.into_iter().map(first_word).fold(0, u64::wrapping_add));
        }
    }

    /// Adds a state that is not there yet.
    pub fn insert(&mut self, state: &[u64], hash: u32) -> u32 {
        if self.count >= self.slots.len() / 8 * 5 {
            let larger = vec![EMPTY; 2 * self.slots.len()];
            let old = std::mem::replace(&mut self.slots, larger);
            old.into_iter().filter(|&slot| slot != EMPTY).for_each(|slot| self.place(slot));
        }
        if self.arena.len() + self.words > self.arena.capacity() {
            self.arena.reserve_exact(self.arena.len() / 2 + 16 * self.words);
        }
        let number = self.count as u32;
        self.place((u64::from(hash) << 32) | u64::from(number));
        self.arena.extend_from_slice(state);
        self.count += 1;
        number
    }

    /// Forgets every state, and the reserved numbers too.
    pub fn clear(&mut self) {
        self.slots.truncate((4 * self.count).next_power_of_two().max(32));
        self.slots.fill(EMPTY);
        self.arena.clear();
        self.count = 0;
    }

    fn place(&mut self, slot: u64) {
        let mask = self.slots.len() - 1;
        let mut place = (slot >> 32) as usize & mask;
        while self.slots[place] != EMPTY {
            place = (place + 1) & mask;
        }
        self.slots[place] = slot;
    }
}
