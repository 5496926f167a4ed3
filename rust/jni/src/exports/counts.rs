use std::sync::Arc;

use jni::Env;
use jni::EnvUnowned;
use jni::objects::{JByteArray, JClass, JIntArray, JLongArray};
use jni::sys::{jint, jlong};
use lapidary_core::column::FieldView;
use lapidary_core::count::{Counts, Wanted};
use lapidary_core::docs::DocSet;
use lapidary_core::memory::Buffer;
use lapidary_core::wire::Reader;
use lapidary_core::{Error, MISSING, Scope, Slot};

use crate::arrays::unsigned;
use crate::boundary::{Result, call};
use crate::callback::to_core;
use crate::plan::HeldTally;
use crate::{arrays, handles};

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_Native_docsFromSegments<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    bits: JLongArray<'l>,
) -> jlong {
    call(env, |env| {
        let scope = handles::get::<Scope>(scope)?;
        let mut first = 0;
        let read = |segment: usize, words: &mut [u64]| {
            let len = scope.layout().segments()[segment].len.div_ceil(64) as usize;
            let (own, padding) = words.split_at_mut(len);
            padding.fill(0);
            first += len;
            to_core(arrays::words(env, &bits, first - len, own))
        };
        Ok(handles::put::<DocSet>(DocSet::from_segment_bits(&scope, read)?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_Native_countsBySlot<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    view: jlong,
    tally: JByteArray<'l>,
) -> JIntArray<'l> {
    call(env, |env| {
        let (scope, view) = (handles::get::<Scope>(scope)?, handles::get::<FieldView>(view)?);
        let (counts, presence) = (count(env, &scope, &view, &tally)?, view.presence(&scope)?);
        let mut in_order =
            Buffer::<u32>::with_capacity(scope.budget(), view.dictionary().slots().end as usize)?;
        in_order.push(counts.get(MISSING))?;
        for (_, slots) in view.dictionary().with_prefix(&[]).runs() {
            match (&*counts, presence) {
                (Counts::Dense(all), None) => {
                    in_order.extend_from_slice(&all[slots.start as usize..slots.end as usize])?
                }
                _ => slots
                    .filter(|&slot| presence.is_none_or(|totals| totals.get(slot) > 0))
                    .try_for_each(|slot| in_order.push(counts.get(slot)))?,
            }
        }
        arrays::to_java(env, &in_order)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn Java_lapidary_lucene_engine_Native_countsByNumber<'l>(
    env: EnvUnowned<'l>,
    _: JClass<'l>,
    scope: jlong,
    view: jlong,
    tally: JByteArray<'l>,
    limit: jint,
) -> JIntArray<'l> {
    call(env, |env| {
        let (scope, view) = (handles::get::<Scope>(scope)?, handles::get::<FieldView>(view)?);
        let counts = count(env, &scope, &view, &tally)?;
        let mut by_number = Buffer::<u32>::zeroed(scope.budget(), unsigned(limit)? as usize)?;
        let mut place = |slot: Slot, count: u32| -> Result<()> {
            if slot != MISSING && count > 0 {
                let number = number(view.dictionary().key(slot))?;
                let cell = usize::try_from(number).ok().and_then(|at| by_number.get_mut(at));
                *cell.ok_or_else(|| {
                    Error::Invalid(format!("{number} is not from 0 to below {limit}"))
                })? = count;
            }
            Ok(())
        };
        match &*counts {
            Counts::Dense(counts) => {
                (0..).zip(counts.iter()).try_for_each(|(slot, &count)| place(slot, count))?;
            }
            Counts::Sparse(entries) => {
                entries.iter().try_for_each(|&[slot, count]| place(slot, count))?;
            }
        }
        arrays::to_java(env, &by_number)
    })
}

fn count(env: &Env, scope: &Scope, view: &FieldView, tally: &JByteArray) -> Result<Arc<Counts>> {
    let tally = arrays::whole(env, scope.budget(), tally)?;
    Ok(HeldTally::read(&mut Reader::new(&tally))?.borrow().count(scope, view, Wanted::All)?)
}

/// A number's key is big-endian with the sign bit flipped, so that keys sort as numbers do.
fn number(key: &[u8]) -> Result<i64> {
    let key = key.try_into().map_err(|_| Error::Invalid("the field holds no numbers".into()))?;
    Ok(i64::from_be_bytes(key) ^ i64::MIN)
}
