//! How do shards' answers become one? One merger serves every plan.
//!
//! It is a pure function from all replies so far to either the result or the next questions, so
//! the host keeps only bytes between rounds, and an abandoned request leaves nothing behind. Each
//! round reads only the buckets that are winning.

mod asks;
mod contest;
mod key;
mod level;
mod node;
mod shards;
mod sums;

use self::level::{Known, Report};
use self::shards::Shards;
use crate::facet::reply::{Bucket, Figures};
use crate::facet::{Listing, Node, Order, Shape, Window};
use crate::memory::Buffer;
use crate::wire::{Reader, Writer};
use crate::{Result, Scope};

pub enum Step {
    Done(Buffer<u8>),
    /// For each shard, a question or nothing.
    Ask(Vec<Option<Buffer<u8>>>),
}

/// Takes each shard's replies in the order that they came. With `exact_values`, percentiles stay
/// exact up to that many distinct values in a shard's bucket.
pub fn merge(
    scope: &Scope,
    shape: &Shape,
    shards: &[Vec<&[u8]>],
    exact_values: usize,
) -> Result<Step> {
    shape.expect_mergeable()?;
    let (mut reports, mut estimated, mut figures) = (Vec::new(), false, Figures::default());
    let mut holders = vec![0; Shards::words(shards.len())];
    for (shard, replies) in shards.iter().enumerate() {
        for (round, mut input) in replies.iter().map(|reply| Reader::new(reply)).enumerate() {
            estimated |= input.flag()?;
            let bucket = Bucket::read(&mut input, shape.weighted)?;
            reports.push(Report { shard, bucket });
            if round == 0 {
                figures.add(bucket.figures);
                Shards::insert(&mut holders, shard);
            }
        }
    }
    let usual = |node: &Node| {
        node.level.as_ref().map_or(Listing { window: Window::NONE, deep: 0 }, |level| {
            usual_listing(level, shards.len(), shape.prunes)
        })
    };
    let listings: Vec<_> = shape.nodes.iter().map(usual).collect();
    let silent: Vec<_> = (0..shards.len()).filter(|&shard| shards[shard].is_empty()).collect();

    let mut out = Writer::new(scope.budget());
    out.flag(estimated)?;
    // Every shard is taken to have documents in the root: the first release gave it no count.
    let root = Known { figures, holders: Shards(&holders), reports: &reports };
    let asks = node::Merger::new(scope, shape, &listings, shards.len())
        .resolve(root, &silent, 0, true, &mut out)?;
    if asks.is_empty() {
        Ok(Step::Done(out.finish()))
    } else {
        asks.into_questions(shards.len(), &listings, exact_values).map(Step::Ask)
    }
}

/// What a shard is first asked for at a level: the offset folded in, and more than is needed
/// wherever a shard's order may differ from the whole's.
fn usual_listing(level: &crate::facet::Level, shards: usize, prunes: bool) -> Listing {
    let (end, min_count) = (level.window.end(), level.window.min_count);
    let is_by_key = matches!(level.order, Order::Index | Order::IndexDescending | Order::Presence);
    let padded = (end as f64 * level.overrequest_ratio + level.overrequest_count) as usize;
    let limit = match level.order {
        _ if prunes && end > 0 => usize::MAX,
        _ if end == 0 || (is_by_key && min_count <= 1) => end,
        // A value that is rare on one shard may be frequent on another, so nothing bounds the rest.
        Order::CountAscending => usize::MAX,
        _ => padded.max(end),
    };
    // A value that reaches the least count has at least its share of it on some shard.
    let min_count = if is_by_key && !prunes {
        min_count.div_ceil(shards.max(1) as u64)
    } else {
        min_count.min(1)
    };
    Listing {
        window: Window { offset: 0, limit, min_count },
        deep: end.saturating_add(end / 4 + 1),
    }
}
