//! Copies Java arrays by region. Pinning them instead would stall the garbage collector.

use std::sync::Arc;

use bytemuck::Pod;
use jni::Env;
use jni::objects::{JByteArray, JLongArray, JPrimitiveArray, TypeArray};
use lapidary_core::memory::{Budget, Buffer};
use lapidary_core::{Error, ensure};

use crate::boundary::Result;

/// The first `len` elements, as a type of the same size.
pub fn prefix<J: TypeArray + Pod, T: Pod>(
    env: &Env,
    budget: &Arc<Budget>,
    array: &JPrimitiveArray<J>,
    len: i32,
) -> Result<Buffer<T>> {
    let (len, available) = (unsigned(len)? as usize, array.len(env)?);
    ensure!(len <= available, "an array of {available} elements does not hold {len}");
    let mut copy = Buffer::dirty(budget, len)?;
    array.get_region(env, 0, bytemuck::cast_slice_mut(&mut copy))?;
    Ok(copy)
}

pub fn whole<J: TypeArray + Pod, T: Pod>(
    env: &Env,
    budget: &Arc<Budget>,
    array: &JPrimitiveArray<J>,
) -> Result<Buffer<T>> {
    prefix(env, budget, array, array.len(env)? as i32)
}

/// An array that is too short to be worth a reservation, such as one with an element per segment.
pub fn short<J: TypeArray + Pod>(env: &Env, array: &JPrimitiveArray<J>) -> Result<Vec<J>> {
    let len = array.len(env)?;
    ensure!(len <= 1 << 20, "{len} segments are too many");
    let mut copy = vec![J::zeroed(); len];
    array.get_region(env, 0, &mut copy)?;
    Ok(copy)
}

/// Fills `words` from index `first` of a bit set, with zeros past its end.
pub fn words(env: &Env, array: &JLongArray, first: usize, words: &mut [u64]) -> Result<()> {
    let len = array.len(env)?.saturating_sub(first).min(words.len());
    let (present, beyond) = words.split_at_mut(len);
    beyond.fill(0);
    if len > 0 {
        array.get_region(env, first as i32, bytemuck::cast_slice_mut(present))?;
    }
    Ok(())
}

pub fn to_java<'local, J: TypeArray + Pod, T: Pod>(
    env: &mut Env<'local>,
    elements: &[T],
) -> Result<JPrimitiveArray<'local, J>> {
    let elements: &[J] = bytemuck::cast_slice(elements);
    let array = JPrimitiveArray::new(env, elements.len())?;
    array.set_region(env, 0, elements)?;
    Ok(array)
}

/// One array with all the parts, end to end.
pub fn joined<'local, 'p>(
    env: &mut Env<'local>,
    parts: impl Iterator<Item = &'p [u8]> + Clone,
) -> Result<JByteArray<'local>> {
    let len: usize = parts.clone().map(<[u8]>::len).sum();
    ensure!(len < i32::MAX as usize, "the facets' answers exceed 2 GB; ask for fewer buckets");
    let (array, mut start) = (JByteArray::new(env, len)?, 0);
    for part in parts {
        array.set_region(env, start, bytemuck::cast_slice(part))?;
        start += part.len() as i32;
    }
    Ok(array)
}

pub fn unsigned(value: i32) -> Result<u32> {
    Ok(value.try_into().map_err(|_| Error::Invalid(format!("{value} is negative")))?)
}
