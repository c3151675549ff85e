//! Single bits, small fields and sparse sets of bits in a packed state.

/// The position of a bit in a state.
pub(super) type Bit = usize;

#[inline]
pub(super) fn get(state: &[u64], bit: Bit) -> bool {
    state[bit / 64] >> (bit % 64) & 1 == 1
}

#[inline]
pub(super) fn put(state: &mut [u64], bit: Bit, value: bool) {
    let word = &mut state[bit / 64];
    *word = *word & !(1 << (bit % 64)) | u64::from(value) << (bit % 64);
}

/// The positions of the ones in the `index`th word of a state.
#[inline]
pub(super) fn ones(index: usize, mut word: u64) -> impl Iterator<Item = Bit> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| 64 * index + word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

/// A set of bits, as the words that hold any of them, in increasing order.
#[derive(Clone, Debug, Default)]
pub(super) struct Mask(Vec<(usize, u64)>);

impl Mask {
    #[inline]
    pub fn words(&self) -> &[(usize, u64)] {
        &self.0
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn bits(&self) -> impl Iterator<Item = Bit> + '_ {
        self.0.iter().flat_map(|&(index, word)| ones(index, word))
    }

    #[inline]
    pub fn any(&self, state: &[u64]) -> bool {
        self.0.iter().any(|&(index, word)| state[index] & word != 0)
    }

    #[inline]
    pub fn all(&self, state: &[u64]) -> bool {
        self.0.iter().all(|&(index, word)| state[index] & word == word)
    }

    #[inline]
    pub fn count(&self, state: &[u64]) -> usize {
        self.0.iter().map(|&(index, word)| (state[index] & word).count_ones() as usize).sum()
    }

    #[inline]
    pub fn set(&self, state: &mut [u64]) {
        self.0.iter().for_each(|&(index, word)| state[index] |= word);
    }
}

impl FromIterator<Bit> for Mask {
    fn from_iter<Bits: IntoIterator<Item = Bit>>(bits: Bits) -> Self {
        let mut words: Vec<(usize, u64)> = bits.into_iter().map(|bit| (bit / 64, 1 << (bit % 64))).collect();
        words.sort_unstable();
        words.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 |= later.1;
            }
            same
        });
        Self(words)
    }
}
