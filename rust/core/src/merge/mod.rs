//! How do shards' answers become one? One merger serves fields, ranges, trees and pivots.
//!
//! It is a pure function from all replies so far to either the result or the next questions, so
//! the host keeps only bytes between rounds, and an abandoned request leaves nothing behind. Each
//! round reads only the buckets that are winning.

mod contest;
mod level;
mod node;

use crate::facet::reply::Bucket;
use crate::facet::{Listing, Order, Question, Shape, Window};
use crate::memory::Buffer;
use crate::wire::{Reader, Writer};
use crate::{Result, Scope, ensure};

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
    ensure!(shards.len() < u32::MAX as usize, "there are too many shards");
    let (mut reports, mut estimated) = (Vec::new(), false);
    for (replies, shard) in shards.iter().zip(0..) {
        for mut input in replies.iter().map(|reply| Reader::new(reply)) {
            estimated |= input.flag()?;
            reports.push(node::Report { shard, bucket: Bucket::read(&mut input, shape.weighted)? });
        }
    }
    let listings = shape.levels.iter().map(|level| usual_listing(level, shards.len())).collect();
    let mut question = Question {
        listings,
        details: false,
        exact_values: Some(exact_values),
        root: Default::default(),
    };
    let silent: Vec<u32> =
        (0..shards.len() as u32).filter(|&shard| shards[shard as usize].is_empty()).collect();

    let mut out = Writer::new(scope.budget());
    out.flag(estimated)?;
    let asks = node::Merger::new(scope, shape, &question, shards.len())
        .resolve(&reports, &silent, 0, true, &mut out)?;
    if asks.is_empty() {
        return Ok(Step::Done(out.finish()));
    }
    let mut questions: Vec<_> = shards.iter().map(|_| None).collect();
    for (shard, ask) in asks {
        let mut out = Writer::new(scope.budget());
        question.root = ask;
        question.write(&mut out)?;
        questions[shard as usize] = Some(out.finish());
    }
    Ok(Step::Ask(questions))
}

/// What a shard is first asked for at a level: the offset folded in, and more than is needed
/// wherever a shard's order may differ from the whole's.
fn usual_listing(level: &crate::facet::Level, shards: usize) -> Listing {
    let (end, min_count) = (level.window.end(), level.window.min_count);
    let is_by_key = level.order == Order::Index;
    let padded = (end as f64 * level.overrequest_ratio + level.overrequest_count) as usize;
    let limit = if end == 0 || (is_by_key && min_count <= 1) { end } else { padded.max(end) };
    // A value that reaches the least count has at least its share of it on some shard.
    let min_count =
        if is_by_key { min_count.div_ceil(shards.max(1) as u64) } else { min_count.min(1) };
    Listing {
        window: Window { offset: 0, limit, min_count },
        deep: end.saturating_add(end / 4 + 1),
    }
}
