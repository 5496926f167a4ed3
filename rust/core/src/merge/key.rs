use std::hash::{BuildHasher, Hasher};

/// A bucket's key for a hash table. It carries its two ends, which for up to 16 bytes are all of
/// it, so that most look-ups neither follow a pointer into another shard's reply nor call `memcmp`.
pub struct TableKey<'a> {
    ends: [u64; 2],
    bytes: Option<&'a [u8]>,
}

impl<'a> TableKey<'a> {
    #[inline]
    pub fn new(key: Option<&'a [u8]>) -> Self {
        let bytes = key.unwrap_or_default();
        let ends = match bytes.first_chunk().zip(bytes.last_chunk()) {
            Some((first, last)) => [u64::from_le_bytes(*first), u64::from_le_bytes(*last)],
            None => [bytes.iter().fold(1, |word, &byte| word << 8 | u64::from(byte)), 0],
        };
        Self { ends, bytes: key }
    }

    #[inline(always)]
    pub fn hash(&self, hasher: &impl BuildHasher) -> u64 {
        let mut state = hasher.build_hasher();
        self.ends.iter().for_each(|&end| state.write_u64(end));
        self.middle().into_iter().for_each(|middle| state.write(middle));
        state.finish()
    }

    #[inline]
    fn middle(&self) -> Option<&[u8]> {
        self.bytes.filter(|bytes| bytes.len() > 16).map(|bytes| &bytes[8..bytes.len() - 8])
    }
}

impl PartialEq for TableKey<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.ends == other.ends
            && self.bytes.map(<[u8]>::len) == other.bytes.map(<[u8]>::len)
            && self.middle() == other.middle()
    }
}

#[cfg(test)]
mod tests {
    use super::TableKey;

    #[test]
    fn keys_are_equal_just_when_their_bytes_are() {
        let mut keys = vec![None];
        for len in 0..20 {
            keys.push(Some(vec![0; len]));
            keys.extend((0..len).map(|one| Some((0..len).map(|at| u8::from(at == one)).collect())));
        }
        for (a, b) in keys.iter().flat_map(|a| keys.iter().map(move |b| (a, b))) {
            assert_eq!(TableKey::new(a.as_deref()) == TableKey::new(b.as_deref()), a == b);
        }
    }
}
