/// A set of shards, a bit each. Words past the end are empty.
#[derive(Clone, Copy, Default)]
pub struct Shards<'a>(pub &'a [u64]);

impl Shards<'_> {
    pub fn words(shards: usize) -> usize {
        shards.div_ceil(64)
    }

    pub fn insert(words: &mut [u64], shard: usize) {
        words[shard / 64] |= 1 << (shard % 64);
    }

    pub fn remove(words: &mut [u64], shard: usize) {
        words[shard / 64] &= !(1 << (shard % 64));
    }

    pub fn contains(self, shard: usize) -> bool {
        self.word(shard / 64) >> (shard % 64) & 1 != 0
    }

    pub fn iter(self) -> impl Iterator<Item = usize> {
        self.without(Self::default())
    }

    /// In ascending order.
    pub fn without(self, other: Self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(move |(index, word)| {
            let mut rest = word & !other.word(index);
            std::iter::from_fn(move || {
                let bit = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
                rest &= rest - 1;
                Some(index * 64 + bit)
            })
        })
    }

    fn word(self, index: usize) -> u64 {
        self.0.get(index).copied().unwrap_or(0)
    }
}
