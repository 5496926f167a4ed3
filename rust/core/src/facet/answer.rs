use super::{Cutter, Order, Shape};

use crate::count::{Tally, Wanted};
use crate::memory::Buffer;
use crate::select::{ByCount, ByIndex, ByPresence, Candidates};
use crate::wire::Writer;
use crate::{MISSING, Result, Scope};

/// What a facet is counted on.
pub struct Sources<'a> {
    pub tally: Tally<'a>,
    pub cutter: Cutter<'a>,
}

/// Decides, by level and key, whether a bucket may be shown. Patterns and case folding are the
/// host's, so that they mean exactly what they mean there.
pub type KeyFilter<'a> = dyn FnMut(usize, &[u8]) -> Result<bool> + 'a;

/// Counts, selects and labels. The reply is the number of buckets, each one's key and count, and
/// the missing count if the level asks for it.
pub fn answer(
    scope: &Scope,
    shape: &Shape,
    sources: &Sources,
    filter: &mut KeyFilter,
) -> Result<Buffer<u8>> {
    let (level, dictionary) = (&shape.levels[0], sources.cutter.keys());
    let listed: Vec<_> =
        level.listed.iter().flatten().filter_map(|key| dictionary.find(key)).collect();
    let wanted = match level.order {
        _ if level.missing => Wanted::All,
        _ if level.listed.is_some() => Wanted::Slots(&listed),
        Order::Count if level.prefix.is_empty() && !level.filtered => {
            Wanted::Top { tally: 0, keep: level.window.end() }
        }
        _ => Wanted::All,
    };
    let counts = sources.cutter.count(scope, sources.tally, wanted)?;
    let mut reply = Writer::new(scope.budget());
    if let Some(keys) = &level.listed {
        reply.number(keys.len() as u64)?;
        for key in keys {
            reply.bytes(key)?;
            reply.number(dictionary.find(key).map_or(0, |slot| counts.get(slot)).into())?;
        }
    } else {
        let candidates = Candidates {
            counts: &counts,
            slots: dictionary.with_prefix(level.prefix),
            min_count: level.window.min_count.try_into().unwrap_or(u32::MAX),
        };
        let accept = |slot| Ok(!level.filtered || filter(0, dictionary.key(slot))?);
        let best = match level.order {
            Order::Count => candidates.best(scope, &ByCount, level.window.end(), accept)?,
            Order::Presence => candidates.best(scope, &ByPresence, level.window.end(), accept)?,
            Order::Index => candidates.best(scope, &ByIndex, level.window.end(), accept)?,
        };
        let shown = best.get(level.window.offset..).unwrap_or_default();
        reply.number(shown.len() as u64)?;
        for bucket in shown {
            reply.bytes(dictionary.key(bucket.slot()))?;
            reply.number(bucket.count.into())?;
        }
    }
    reply.flag(level.missing)?;
    if level.missing {
        reply.number(counts.get(MISSING).into())?;
    }
    Ok(reply.finish())
}
