//! The bytes of an answer, which are the same from a core, from a shard and from the merger.
//!
//! ```text
//! reply  = estimated:flag bucket
//! bucket = count:number [weight:f64] parts:number [length:u32 [details:bytes] [listing] children]
//! listing = listed:number min-count:number
//! children = number (key:optional-bytes bucket)*
//! ```
//!
//! The weight is there if the shape has weights, and the rest if `parts` is not 0. The first
//! `listed` children answer a listing, best first; then come the missing bucket, if the level has
//! one, and the named ones. `length` lets the merger skip the buckets that lose without reading them.

use crate::tags::{HAS_CHILDREN, HAS_DETAILS, HAS_LISTING, IS_CUT};
use crate::wire::{Reader, Writer, malformed};
use crate::{Error, Result, ensure};

/// A window cannot know whether another has a match under a node. So where a tree is pruned it lists
/// all nodes, and adds this to the count of each that it would show.
pub(crate) const SOUGHT: u64 = 1 << 40;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Figures {
    pub count: u64,
    pub weight: Option<f64>,
}

impl Figures {
    #[inline(always)]
    fn write(self, out: &mut Writer) -> Result<()> {
        out.number(self.count)?;
        self.weight.into_iter().try_for_each(|weight| out.float(weight))
    }

    pub fn add(&mut self, other: Self) {
        self.count = self.count.saturating_add(other.count);
        self.weight =
            other.weight.map(|weight| self.weight.unwrap_or_default() + weight).or(self.weight);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Listed {
    pub len: usize,
    /// Whether the limit kept out further buckets.
    pub cut: bool,
    /// The least count that was asked for.
    pub min_count: u64,
}

/// What follows a bucket's figures.
#[derive(Clone, Copy, Default)]
pub struct Contents<'a> {
    pub details: Option<&'a [u8]>,
    pub listed: Option<Listed>,
    pub children: usize,
}

/// Writes a bucket. `children` writes the key and the bucket of each child.
pub fn write_bucket(
    out: &mut Writer,
    figures: Figures,
    contents: Contents,
    children: impl FnOnce(&mut Writer) -> Result<()>,
) -> Result<()> {
    figures.write(out)?;
    let parts = u64::from(contents.children > 0) * HAS_CHILDREN
        + contents.details.map_or(0, |_| HAS_DETAILS)
        + contents.listed.map_or(0, |listed| HAS_LISTING + u64::from(listed.cut) * IS_CUT);
    out.number(parts)?;
    if parts == 0 {
        return Ok(());
    }
    out.sized(|out| {
        contents.details.into_iter().try_for_each(|details| out.bytes(details))?;
        contents.listed.into_iter().try_for_each(|listed| {
            out.number(listed.len as u64)?;
            out.number(listed.min_count)
        })?;
        out.number(contents.children as u64)?;
        children(out)
    })
}

/// Writes a bucket that has nothing but its figures.
#[inline(always)]
pub fn write_leaf(out: &mut Writer, figures: Figures) -> Result<()> {
    figures.write(out)?;
    out.number(0)
}

/// A bucket whose contents have not been read yet.
#[derive(Clone, Copy)]
pub struct Bucket<'a> {
    pub figures: Figures,
    parts: u64,
    body: &'a [u8],
}

impl<'a> Bucket<'a> {
    #[inline(always)]
    pub fn read(input: &mut Reader<'a>, weighted: bool) -> Result<Self> {
        let figures = Figures {
            count: input.number()?,
            weight: weighted.then(|| input.float()).transpose()?,
        };
        let parts = input.number()?;
        Ok(Self { figures, parts, body: if parts == 0 { &[] } else { input.sized()? } })
    }

    pub fn has_contents(&self) -> bool {
        self.parts != 0
    }

    /// The size of its contents.
    pub fn bytes(&self) -> usize {
        self.body.len()
    }

    pub fn has_listing(&self) -> bool {
        self.parts & HAS_LISTING != 0
    }

    /// Also returns the reader of the children, each of which is a key and a bucket. Neither
    /// the number of children nor that of the listed ones exceeds the bytes that it has left.
    pub fn open(&self) -> Result<(Contents<'a>, Reader<'a>)> {
        let mut input = Reader::new(self.body);
        if !self.has_contents() {
            return Ok((Contents::default(), input));
        }
        let details = (self.parts & HAS_DETAILS != 0).then(|| input.bytes()).transpose()?;
        let mut read_listed = || {
            Ok::<_, Error>(Listed {
                len: input.size()?,
                min_count: input.number()?,
                cut: self.parts & IS_CUT != 0,
            })
        };
        let listed = self.has_listing().then(&mut read_listed).transpose()?;
        let children = input.size()?;
        let possible = listed.map_or(0, |listed| listed.len)..=input.remaining();
        ensure!(possible.contains(&children), "{}", malformed());
        Ok((Contents { details, listed, children }, input))
    }
}

/// How many buckets a reply has below its root, and how deep they go.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub buckets: usize,
    pub depth: usize,
}

impl Extent {
    /// Takes a reply that this engine has written, whose depth its shape bounds.
    pub fn of(reply: &[u8], weighted: bool) -> Result<Self> {
        let mut input = Reader::new(reply);
        input.flag()?;
        Self::under(Bucket::read(&mut input, weighted)?, weighted)
    }

    fn under(bucket: Bucket, weighted: bool) -> Result<Self> {
        let (contents, mut input) = bucket.open()?;
        (0..contents.children).try_fold(Self::default(), |all, _| {
            input.optional_bytes()?;
            let child = Self::under(Bucket::read(&mut input, weighted)?, weighted)?;
            Ok(Self {
                buckets: all.buckets + child.buckets + 1,
                depth: all.depth.max(child.depth + 1),
            })
        })
    }
}
