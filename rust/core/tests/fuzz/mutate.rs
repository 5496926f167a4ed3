//! Small changes to valid input, which favour the values where arithmetic goes wrong.

use fastrand::Rng;
use lapidary_core::Result;
use lapidary_core::facet::reply::{Bucket, Contents, Listed, write_bucket};
use lapidary_core::wire::{Reader, Writer};

use crate::support::host::encode;

const FLOATS: [f64; 7] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, -0.0, -1.0, 101.0];

/// A number at or beside `near`, zero, or the limit of some width.
pub fn edge(rng: &mut Rng, near: u64) -> u64 {
    let centre = rng.choice([near, near, near, 0, 0, 1 << 8, 1 << 16, 1 << 31, 1 << 32, 1 << 63]);
    centre.unwrap().wrapping_add_signed(rng.i64(-2..=2))
}

pub fn float(rng: &mut Rng) -> f64 {
    rng.choice(FLOATS).unwrap()
}

/// Replaces, removes, repeats or swaps elements.
pub fn list<T: Copy>(rng: &mut Rng, valid: &[T], other: impl Fn(&mut Rng, T) -> T) -> Vec<T> {
    let mut list = valid.to_vec();
    if !list.is_empty() {
        let (at, elsewhere) = (rng.usize(..list.len()), rng.usize(..list.len()));
        match rng.u8(..8) {
            0 => list.truncate(at),
            1 => drop(list.remove(at)),
            2 => drop(list.splice(at..at, valid[elsewhere..].iter().take(24).copied())),
            3 => list.swap(at, elsewhere),
            _ => list[at] = other(rng, list[at]),
        }
    }
    list
}

pub fn bytes(rng: &mut Rng, valid: &[u8]) -> Vec<u8> {
    let mut bytes = valid.to_vec();
    for _ in 0..rng.choice([1, 1, 1, 2, 4]).unwrap() {
        let at = rng.usize(..=bytes.len());
        match (rng.u8(..6), bytes.get(at)) {
            (0 | 1, Some(&old)) => {
                drop(bytes.splice(at..=at, encode(|out| out.number(edge(rng, old.into())))))
            }
            (2, _) => {
                bytes[at..].iter_mut().zip(float(rng).to_le_bytes()).for_each(|(a, b)| *a = b)
            }
            _ => {
                let other = |rng: &mut Rng, old: u8| {
                    [rng.u8(..), rng.u8(..4), old ^ 1 << rng.u8(..8)][rng.usize(..3)]
                };
                bytes = list(rng, &bytes, other);
            }
        }
    }
    bytes
}

/// Mostly changes buckets and keeps their lengths true, which no change of bytes is likely to do.
pub fn reply(rng: &mut Rng, valid: &[u8], weighted: bool) -> Vec<u8> {
    if rng.u8(..4) == 0 {
        return bytes(rng, valid);
    }
    let root = Bucket::read(&mut Reader::new(&valid[1..]), weighted).unwrap();
    let odds = rng.usize(1..=valid.len() / 8 + 1);
    encode(|out| out.flag(false).and_then(|()| bucket(rng, root, odds, out)))
}

/// Changes one in `odds` of the buckets from this one down.
fn bucket(rng: &mut Rng, valid: Bucket, odds: usize, out: &mut Writer) -> Result<()> {
    let ((mut contents, mut input), mut figures) = (valid.open()?, valid.figures);
    let child =
        |_| Ok((input.optional_bytes()?, Bucket::read(&mut input, figures.weight.is_some())?));
    let mut children = (0..contents.children).map(child).collect::<Result<Vec<_>>>()?;
    let mut details = contents.details.map(<[u8]>::to_vec);
    let listed = contents.listed.unwrap_or(Listed { len: 0, cut: false, min_count: 0 });
    match rng.usize(..odds * 12) {
        0 => figures.count = edge(rng, figures.count),
        1 => figures.weight = figures.weight.map(|_| float(rng)),
        2 | 3 => details = Some(bytes(rng, &details.unwrap_or_default())),
        4 => details = None,
        5 => contents.listed = None,
        6 => contents.listed = Some(Listed { len: edge(rng, listed.len as u64) as _, ..listed }),
        7 => contents.listed = Some(Listed { min_count: edge(rng, 1), ..listed }),
        8 => contents.listed = Some(Listed { cut: !listed.cut, ..listed }),
        9 => contents.children = edge(rng, contents.children as u64) as usize,
        10 | 11 => {
            children = list(rng, &children, |rng, (_, child)| (rng.bool().then_some(&[]), child));
            contents.children = children.len();
        }
        _ => {}
    }
    write_bucket(out, figures, Contents { details: details.as_deref(), ..contents }, |out| {
        children.into_iter().try_for_each(|(key, child)| {
            out.optional_bytes(key)?;
            bucket(rng, child, odds, out)
        })
    })
}
