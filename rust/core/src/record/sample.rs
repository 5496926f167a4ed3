//! A set of distinct values on its way to a merger: its size, and its least hashes.
//!
//! Every shard hashes alike, so below the lowest of their last hashes all samples are complete. The
//! share of values there that several shards have holds for the rest. Sets that share no value add up exactly.

use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use super::Lacking;
use crate::memory::{Budget, Buffer};
use crate::wire::{Reader, Writer, malformed};
use crate::{Result, ensure};

pub struct Union {
    pub len: u64,
    /// How often a hash came from a further part.
    pub shared: u64,
    pub lacking: Lacking,
    pub hashes: Buffer<u64>,
}

/// The least `most` hashes of some distinct keys, ascending.
pub fn least<'k>(
    budget: &Arc<Budget>,
    keys: impl Iterator<Item = &'k [u8]>,
    most: usize,
) -> Result<Buffer<u64>> {
    let (mut hashes, mut bar) = (Buffer::new(budget), u64::MAX);
    for hash in keys.map(xxh3_64) {
        if hash <= bar {
            hashes.push(hash)?;
            if hashes.len() / 2 > most {
                bar = *hashes.select_nth_unstable(most).1;
                hashes.truncate(most);
            }
        }
    }
    hashes.sort_unstable();
    hashes.truncate(most);
    Ok(hashes)
}

pub fn write(len: u64, hashes: &[u64], out: &mut Writer) -> Result<()> {
    const { assert!(cfg!(target_endian = "little")) };
    out.number(len)?;
    out.bytes(bytemuck::cast_slice(hashes))
}

/// Reads what [`write`] wrote from each part.
pub fn unite(budget: &Arc<Budget>, parts: &mut [Reader]) -> Result<Union> {
    let (mut hashes, mut bar) = (Buffer::new(budget), u64::MAX);
    let (mut sum, mut largest, mut lacking) = (0u64, 0, 0usize);
    for part in parts {
        let (len, (own, rest)) = (part.count()?, part.bytes()?.as_chunks());
        ensure!(rest.is_empty() && own.len() <= len as usize, "{}", malformed());
        own.iter().try_for_each(|&hash| hashes.push(u64::from_le_bytes(hash)))?;
        if own.len() < len as usize {
            bar = own.last().map_or(0, |&last| bar.min(u64::from_le_bytes(last)));
            lacking += len as usize * size_of::<u64>();
        }
        (sum, largest) = (sum + u64::from(len), largest.max(len.into()));
    }
    hashes.sort_unstable();
    let below_bar = |hashes: &[u64]| hashes.partition_point(|&hash| hash <= bar);
    let (sent, sampled) = (hashes.len(), below_bar(&hashes));
    hashes.dedup();
    let len = if sampled == 0 {
        sum
    } else {
        (u128::from(sum) * below_bar(&hashes) as u128 / sampled as u128) as u64
    };
    Ok(Union {
        len: len.max(largest),
        shared: (sent - hashes.len()) as u64,
        lacking: if sum == largest { 0 } else { lacking },
        hashes,
    })
}
