//! Valid requests, in the bytes that the host writes.

use fastrand::Rng;
use lapidary_core::Result;
use lapidary_core::column::number_key;
use lapidary_core::wire::Writer;

use crate::model::{RANGES, Source};
use crate::mutate::encode;
use crate::support::key;

pub fn shape(rng: &mut Rng) -> (Source, Vec<u8>) {
    let is_tree = rng.u8(..3) == 0;
    let levels = if is_tree { 1 } else { rng.u64(..=3) };
    let (weighted, has_details) = (is_tree && rng.bool(), !is_tree && (levels == 0 || rng.bool()));
    let bytes = encode(|out| {
        out.number(levels)?;
        (0..levels).try_for_each(|_| level(rng, is_tree, weighted, out))?;
        out.number(if is_tree { rng.u64(1..=4) } else { levels })?;
        out.flag(weighted)?;
        out.number(1 << 20)?;
        if !has_details {
            return out.number(0);
        }
        // A query, ranges, and statistics with three percentiles.
        out.raw(&[3, 0, 1, 0, RANGES.len() as u8, 1, 3])?;
        [0.0, 50.0, 99.9].into_iter().try_for_each(|percent| out.float(percent))
    });
    (if is_tree { Source::Tree } else { Source::Pivot { ranges_at: Some(rng.usize(..6)) } }, bytes)
}

fn level(rng: &mut Rng, is_tree: bool, weighted: bool, out: &mut Writer) -> Result<()> {
    let order = if weighted && rng.bool() { 3 } else { rng.u64(..if is_tree { 2 } else { 3 }) };
    let window = [[0, 0, 0, 2], [1, 2, 3, 5], [0, 1, 1, 3]].map(|some| some[rng.usize(..4)]);
    out.number(order)?;
    out.raw(&window)?;
    out.flag(!is_tree && rng.bool())?;
    out.bytes(b"")?;
    out.flag(rng.u8(..8) == 0)?;
    listed(out, (!is_tree && rng.u8(..8) == 0).then(|| [4, 0, 77].map(number_key)))?;
    out.flag(rng.bool())?;
    out.float(1.0)?;
    out.float(rng.u8(..2).into())
}

/// Of a field with [`key`]s, and for three tallies.
pub fn terms(rng: &mut Rng) -> Vec<u8> {
    encode(|out| {
        out.raw(rng.choice([&[0][..], &[1, 0], &[1, 1], &[2, 1, 2, 1]]).unwrap())?;
        out.flag(rng.bool())?;
        out.number(rng.u64(..12))?;
        out.number(rng.u64(..3))?;
        out.bytes(&key(1)[..rng.usize(..=4) * rng.usize(..2)])?;
        out.flag(rng.bool())?;
        listed(out, (rng.u8(..4) == 0).then(|| [3, 0, 3, 9_999].map(key)))
    })
}

fn listed<const KEYS: usize>(
    out: &mut Writer,
    keys: Option<[impl AsRef<[u8]>; KEYS]>,
) -> Result<()> {
    out.flag(keys.is_some())?;
    let Some(keys) = keys else { return Ok(()) };
    out.number(KEYS as u64)?;
    keys.iter().try_for_each(|key| out.bytes(key.as_ref()))
}
