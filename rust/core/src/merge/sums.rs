//! Adds up what the shards report under one bucket. Millions of reports pass through here, so each
//! touches one cache line of its key's.

use hashbrown::{DefaultHashBuilder, HashTable};

use super::key::TableKey;
use crate::facet::reply::Figures;

#[repr(align(64))]
struct Sum<'a> {
    key: TableKey<'a>,
    count: u64,
    weight: f64,
    /// Of the 64 shards that have their turn: those that have reported the key, and those with
    /// documents in it.
    shards: [u64; 2],
}

/// Keys are numbered as they arrive.
pub struct Sums<'a> {
    hasher: DefaultHashBuilder,
    places: HashTable<u32>,
    sums: Vec<Sum<'a>>,
    /// For each key, the two sets of all shards whose turn is over.
    sets: Vec<u64>,
    words: usize,
    shard: usize,
}

impl<'a> Sums<'a> {
    /// A set of shards has so many words.
    pub fn new(words: usize) -> Self {
        let (hasher, places, sums, sets) = Default::default();
        Self { hasher, places, sums, sets, words, shard: 0 }
    }

    pub fn bytes_per_key(&self) -> usize {
        size_of::<Sum>() + 2 * size_of::<u32>() + 2 * self.words * size_of::<u64>()
    }

    pub fn reserve(&mut self, more: usize) {
        let Self { hasher, places, sums, .. } = self;
        places.reserve(more, |&place| sums[place as usize].key.hash(hasher));
        sums.reserve(more);
    }

    /// The shards never descend.
    pub fn turn_to(&mut self, shard: usize) {
        if shard / 64 != self.shard / 64 {
            self.end_turns();
        }
        self.shard = shard;
    }

    /// Returns the key's number. Only a shard's first report of it counts.
    #[inline(always)]
    pub fn add(&mut self, key: Option<&'a [u8]>, figures: Figures) -> usize {
        let key = TableKey::new(key);
        let hash = key.hash(&self.hasher);
        let known = self.places.find(hash, |&place| self.sums[place as usize].key == key);
        let place = known.copied().unwrap_or_else(|| self.insert(hash, key)) as usize;
        let (sum, bit) = (&mut self.sums[place], 1 << (self.shard % 64));
        if sum.shards[0] & bit == 0 {
            sum.count = sum.count.saturating_add(figures.count);
            sum.weight += figures.weight.unwrap_or_default();
            sum.shards[0] |= bit;
            sum.shards[1] |= bit * u64::from(figures.count > 0);
        }
        place
    }

    #[inline(never)]
    fn insert(&mut self, hash: u64, key: TableKey<'a>) -> u32 {
        let Self { hasher, places, sums, .. } = self;
        let place = sums.len() as u32;
        sums.push(Sum { key, count: 0, weight: 0.0, shards: [0; 2] });
        places.insert_unique(hash, place, |&place| sums[place as usize].key.hash(hasher));
        place
    }

    pub fn figures(&self, place: usize, weighted: bool) -> Figures {
        let Sum { count, weight, .. } = self.sums[place];
        Figures { count, weight: weighted.then_some(weight) }
    }

    /// For each key, the shards that have reported it, and then those with documents in it.
    pub fn into_sets(mut self) -> Vec<u64> {
        self.end_turns();
        self.sets
    }

    fn end_turns(&mut self) {
        let (words, word) = (self.words, self.shard / 64);
        self.sets.resize(2 * words * self.sums.len(), 0);
        for (place, sum) in self.sums.iter_mut().enumerate() {
            let sets = &mut self.sets[2 * words * place..];
            [sets[word], sets[words + word]] = std::mem::take(&mut sum.shards);
        }
    }
}
