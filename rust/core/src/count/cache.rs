//! Remembers the counts of doc sets that come again: per segment, so that they outlast a commit, and
//! for the background of relatedness per index reader too.
//!
//! An entry is keyed by the documents themselves, never by the query that found them. So it cannot
//! go stale, whatever deletions, joins or the clock do to a query's matches, and two queries with
//! the same matches in a segment share it.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, Hasher};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, Weak};

use lru::LruCache;
use parking_lot::Mutex;
use roaring::RoaringBitmap;

use super::Counts;
use crate::column::FieldView;
use crate::docs::{DocSet, Members, SegmentDocs};
use crate::memory::{Reclaim, Reservation};
use crate::tags::Caching;
use crate::{Result, Scope};

const SIGHTINGS: usize = 1 << 13;
/// What an entry, and each 65,536 documents of its key, take besides their contents.
const OVERHEAD: usize = 256;

impl Caching {
    /// For a set that two tallies share.
    pub(super) fn and(self, other: Self) -> Self {
        if self == Self::Never || other == Self::WhenRepeated { self } else { other }
    }
}

/// The owner's id, and the hash of the documents.
type Key = (u64, u64);

struct Entry {
    docs: Vec<RoaringBitmap>,
    counts: Arc<Counts>,
    reservation: Reservation,
}

impl Entry {
    fn bytes(&self) -> usize {
        self.reservation.bytes() + self.counts.bytes()
    }
}

pub struct CountCache {
    capacity: usize,
    entries: Mutex<Entries>,
    sightings: Box<[AtomicU64]>,
    hits: AtomicU64,
    misses: AtomicU64,
}

impl CountCache {
    pub(crate) fn new(capacity: usize) -> Arc<Self> {
        Arc::new(Self {
            capacity,
            entries: Mutex::new(Entries {
                by_use: LruCache::unbounded(),
                keys: BTreeSet::new(),
                bytes: 0,
            }),
            sightings: (0..SIGHTINGS).map(|_| AtomicU64::new(0)).collect(),
            hits: AtomicU64::new(0),
            misses: AtomicU64::new(0),
        })
    }

    pub fn bytes(&self) -> usize {
        self.entries.lock().bytes
    }

    pub fn hits_and_misses(&self) -> (u64, u64) {
        (self.hits.load(Relaxed), self.misses.load(Relaxed))
    }

    pub(crate) fn was_seen(&self, mark: u64) -> bool {
        // The two places differ, or a mark would find itself at its first sighting.
        let places =
            [mark & !1, mark >> 32 | 1].map(|bits| &self.sightings[bits as usize % SIGHTINGS]);
        places.map(|place| place.swap(mark, Relaxed)).contains(&mark)
    }

    fn insert(&self, key: Key, entry: Entry) {
        let mut dropped = Vec::new();
        let entries = &mut *self.entries.lock();
        dropped.extend(entries.remove(key));
        entries.bytes += entry.bytes();
        entries.keys.insert(key);
        entries.by_use.put(key, Arc::new(entry));
        while entries.bytes > self.capacity {
            dropped.extend(entries.remove_oldest());
        }
    }
}

/// What is removed is handed out, to be freed once the lock is released.
struct Entries {
    by_use: LruCache<Key, Arc<Entry>>,
    /// In order, so that an owner's are found without a search.
    keys: BTreeSet<Key>,
    bytes: usize,
}

impl Entries {
    fn remove(&mut self, key: Key) -> Option<Arc<Entry>> {
        self.keys.remove(&key);
        self.by_use.pop(&key).inspect(|entry| self.bytes -= entry.bytes())
    }

    fn remove_oldest(&mut self) -> Option<Arc<Entry>> {
        self.remove(*self.by_use.peek_lru()?.0)
    }
}

impl Reclaim for CountCache {
    fn reclaim(&self) -> bool {
        let oldest = self.entries.lock().remove_oldest();
        oldest.is_some()
    }
}

/// Names a column or a view in the cache, and takes its entries along when it is dropped.
pub struct CacheOwner {
    id: u64,
    cache: OnceLock<Weak<CountCache>>,
}

impl CacheOwner {
    pub fn new() -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Self { id: NEXT_ID.fetch_add(1, Relaxed), cache: OnceLock::new() }
    }

    /// Never shared by two values of this type.
    pub fn id(&self) -> u64 {
        self.id
    }
}

impl Drop for CacheOwner {
    fn drop(&mut self) {
        if let Some(cache) = self.cache.get().and_then(Weak::upgrade) {
            let mut entries = cache.entries.lock();
            let own: Vec<Key> =
                entries.keys.range((self.id, 0)..=(self.id, u64::MAX)).copied().collect();
            let _dropped: Vec<_> = own.into_iter().filter_map(|key| entries.remove(key)).collect();
            drop(entries);
        }
    }
}

pub enum Found {
    Counts(Arc<Counts>),
    WorthKeeping,
    Nothing,
}

/// A doc set, hashed for looking it up. The cache only adds speed, so when memory is short a
/// look-up finds nothing and a store does nothing.
pub struct Probe<'a> {
    docs: &'a DocSet,
    caching: Caching,
    hashes: Vec<u64>,
}

impl<'a> Probe<'a> {
    /// With `by_complement`, a segment's entry holds the counts of its other documents.
    pub fn new(scope: &Scope, docs: &'a DocSet, caching: Caching, by_complement: bool) -> Self {
        let hashes = docs.hashes.get_or_init(|| hash_segments(scope, docs));
        let hashes = hashes.iter().map(|hash| (hash << 1) | u64::from(by_complement));
        Self { docs, caching, hashes: hashes.collect() }
    }

    pub fn find_for_view(&self, scope: &Scope, view: &FieldView) -> Option<Arc<Counts>> {
        let Found::Counts(counts) = self.find(scope, &view.cache_owner, 0..self.hashes.len())
        else {
            return None;
        };
        // The segments' entries are not read now, but they are what outlasts a commit.
        let entries = &mut scope.engine.cache.entries.lock().by_use;
        for (segment, &hash) in self.hashes.iter().enumerate() {
            entries.promote(&(view.column(segment).cache_owner.id, hash));
        }
        Some(counts)
    }

    pub fn find_for_segment(&self, scope: &Scope, view: &FieldView, segment: usize) -> Found {
        self.find(scope, &view.column(segment).cache_owner, segment..segment + 1)
    }

    pub fn store_for_view(&self, scope: &Scope, view: &FieldView, counts: Counts) -> Arc<Counts> {
        self.store(scope, &view.cache_owner, 0..self.hashes.len(), counts)
    }

    pub fn store_for_segment(
        &self,
        scope: &Scope,
        view: &FieldView,
        segment: usize,
        counts: Counts,
    ) -> Arc<Counts> {
        self.store(scope, &view.column(segment).cache_owner, segment..segment + 1, counts)
    }

    fn find(&self, scope: &Scope, owner: &CacheOwner, segments: Range<usize>) -> Found {
        let (cache, key) = (&scope.engine.cache, self.key(scope, owner, &segments));
        let entry = cache.entries.lock().by_use.get(&key).cloned();
        if let Some(entry) = entry
            && self.has(scope, segments, &entry.docs)
        {
            cache.hits.fetch_add(1, Relaxed);
            scope.note_cache_hit();
            return Found::Counts(Arc::clone(&entry.counts));
        }
        cache.misses.fetch_add(1, Relaxed);
        if cache.was_seen(scope.engine.hasher.hash_one(key)) || self.caching == Caching::Always {
            Found::WorthKeeping
        } else {
            Found::Nothing
        }
    }

    fn store(
        &self,
        scope: &Scope,
        owner: &CacheOwner,
        segments: Range<usize>,
        counts: Counts,
    ) -> Arc<Counts> {
        let (cache, key) = (&scope.engine.cache, self.key(scope, owner, &segments));
        let counts = Arc::new(counts.into_kept());
        if counts.bytes() <= cache.capacity / 2
            && let Ok((docs, reservation)) = self.bitmaps(scope, segments)
        {
            owner.cache.get_or_init(|| Arc::downgrade(cache));
            cache.insert(key, Entry { docs, counts: Arc::clone(&counts), reservation });
        }
        counts
    }

    fn key(&self, scope: &Scope, owner: &CacheOwner, segments: &Range<usize>) -> Key {
        match &self.hashes[segments.clone()] {
            [one] => (owner.id, *one),
            all => (owner.id, scope.engine.hasher.hash_one(all)),
        }
    }

    /// Whether some segments have just these documents.
    fn has(&self, scope: &Scope, segments: Range<usize>, kept: &[RoaringBitmap]) -> bool {
        if let Members::Bits(_) = self.docs.members() {
            return self.bitmaps(scope, segments).is_ok_and(|(own, _)| own == kept);
        }
        let is_same = |(segment, kept): (usize, &RoaringBitmap)| match self.docs.of_segment(segment)
        {
            SegmentDocs::List { docs, base } => kept.iter().eq(docs.iter().map(|doc| doc - base)),
            SegmentDocs::Bits(_) => false,
        };
        segments.len() == kept.len() && segments.zip(kept).all(is_same)
    }

    fn bitmaps(
        &self,
        scope: &Scope,
        segments: Range<usize>,
    ) -> Result<(Vec<RoaringBitmap>, Reservation)> {
        let extents = &self.docs.layout().segments()[segments.clone()];
        let containers: usize = extents.iter().map(|extent| extent.len as usize / 65_536 + 1).sum();
        let overhead = OVERHEAD * (containers + 1);
        let mut reservation =
            scope.budget().reserve(overhead + (8_192 * containers).min(4 * self.docs.len()))?;
        let bitmaps: Vec<RoaringBitmap> = segments
            .map(|segment| match self.docs.of_segment(segment) {
                SegmentDocs::Bits(words) => {
                    RoaringBitmap::from_lsb0_bytes(0, bytemuck::cast_slice(words))
                }
                SegmentDocs::List { docs, base } => {
                    RoaringBitmap::from_sorted_iter(docs.iter().map(|doc| doc - base))
                        .expect("a doc set ascends")
                }
            })
            .collect();
        reservation
            .resize(overhead + bitmaps.iter().map(RoaringBitmap::serialized_size).sum::<usize>())?;
        Ok((bitmaps, reservation))
    }
}

fn hash_segments(scope: &Scope, docs: &DocSet) -> Vec<u64> {
    let hash = |segment| {
        let mut hasher = scope.engine.hasher.build_hasher();
        match docs.of_segment(segment) {
            SegmentDocs::Bits(words) => hasher.write(bytemuck::cast_slice(words)),
            SegmentDocs::List { docs, base } => {
                let mut own = [0; 256];
                for docs in docs.chunks(own.len()) {
                    own.iter_mut().zip(docs).for_each(|(own, doc)| *own = doc - base);
                    hasher.write(bytemuck::cast_slice(&own[..docs.len()]));
                }
            }
        }
        hasher.finish()
    };
    (0..docs.layout().segments().len()).map(hash).collect()
}
