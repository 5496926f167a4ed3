use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use bytemuck::Pod;

use super::Budget;
use super::budget::HEAP_BYTES;
use super::heap::Block;
use crate::Result;

/// A vector whose memory comes from a [`Budget`], so that growing it can fail.
///
/// A buffer is scratch, and is recycled when dropped, until it is turned [`Self::into_kept`].
pub struct Buffer<T> {
    /// Whole words, so that one recycled block serves any element type.
    block: Block,
    len: usize,
    scratch: bool,
    budget: Arc<Budget>,
    element: PhantomData<T>,
}

impl<T: Pod> Buffer<T> {
    pub fn new(budget: &Arc<Budget>) -> Self {
        Self::of(budget, Block::default(), 0, true)
    }

    pub fn with_capacity(budget: &Arc<Budget>, capacity: usize) -> Result<Self> {
        let mut buffer = Self::dirty(budget, capacity)?;
        buffer.len = 0;
        Ok(buffer)
    }

    /// `len` elements with arbitrary values, for a caller that overwrites them all.
    pub fn dirty(budget: &Arc<Budget>, len: usize) -> Result<Self> {
        let words = size_class(Self::words_for(len));
        let block = budget.take_spare(words).map_or_else(|| budget.allocate(words, false), Ok)?;
        Ok(Self::of(budget, block, len, true))
    }

    pub fn zeroed(budget: &Arc<Budget>, len: usize) -> Result<Self> {
        let mut buffer = Self::dirty(budget, len)?;
        buffer.fill(T::zeroed());
        Ok(buffer)
    }

    pub fn copy_of(budget: &Arc<Budget>, elements: &[T]) -> Result<Self> {
        let mut buffer = Self::dirty(budget, elements.len())?;
        buffer.copy_from_slice(elements);
        Ok(buffer)
    }

    /// `len` zeros that outlive the request: no slack, and really freed when dropped.
    pub fn kept(budget: &Arc<Budget>, len: usize) -> Result<Self> {
        let mut buffer = Self::exact(budget, len)?;
        buffer.fill(T::zeroed());
        Ok(buffer)
    }

    /// Like [`Self::kept`], with arbitrary values.
    fn exact(budget: &Arc<Budget>, len: usize) -> Result<Self> {
        Ok(Self::of(budget, budget.allocate(Self::words_for(len), true)?, len, false))
    }

    /// Opts out of recycling. If the budget has room for a copy, slack of more than a 16th is trimmed
    /// and a small block moves to the heap.
    pub fn into_kept(mut self) -> Self {
        let needed = Self::words_for(self.len);
        if (self.block.len() > needed + needed / 16 || (self.scratch && self.bytes() < HEAP_BYTES))
            && let Ok(mut exact) = Self::exact(&self.budget, self.len)
        {
            exact.copy_from_slice(&self);
            return exact;
        }
        self.scratch = false;
        self
    }

    pub fn budget(&self) -> &Arc<Budget> {
        &self.budget
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.block)
    }

    #[inline]
    pub fn has_room(&self, more: usize) -> bool {
        more <= self.bytes() / size_of::<T>() - self.len
    }

    #[inline]
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        if self.has_room(more) { Ok(()) } else { self.grow(more) }
    }

    /// Makes room for what is expected to be all the rest, with no slack to trim later. Should that
    /// prove too little, the buffer grows as ever.
    pub fn reserve_last(&mut self, more: usize) -> Result<()> {
        if !self.scratch || self.has_room(more) {
            return self.reserve(more);
        }
        let mut exact = Self::exact(&self.budget, self.len.saturating_add(more))?;
        exact.truncate(0);
        exact.extend_from_slice(self)?;
        *self = exact;
        Ok(())
    }

    /// Makes room for `more`, with which the buffer has the elements of `done` out of `all` items.
    /// It adds up to `most` for the rest that this share suggests: fewer steps spare copies, and
    /// their page faults.
    pub fn reserve_toward(
        &mut self,
        more: usize,
        (done, all): (usize, usize),
        most: usize,
    ) -> Result<()> {
        const MOST_GROWTH: usize = 8;
        if self.has_room(more) {
            return Ok(());
        }
        let expected =
            (self.len + more) as u64 * all.saturating_sub(done) as u64 / done.max(1) as u64;
        let step = most.min(MOST_GROWTH * self.len);
        match (expected + expected / 32) as usize {
            rest if rest <= step => self.reserve_last(more + rest),
            _ => self.reserve(more + step),
        }
        .or_else(|_| self.reserve(more))
    }

    #[inline]
    pub fn push(&mut self, element: T) -> Result<()> {
        self.append_dirty(1)?[0] = element;
        Ok(())
    }

    #[inline]
    pub fn extend_from_slice(&mut self, elements: &[T]) -> Result<()> {
        self.append_dirty(elements.len())?.copy_from_slice(elements);
        Ok(())
    }

    /// Appends elements with arbitrary values, and returns them to be overwritten.
    #[inline]
    pub fn append_dirty(&mut self, more: usize) -> Result<&mut [T]> {
        self.reserve(more)?;
        let start = self.len;
        self.len += more;
        Ok(&mut self[start..])
    }

    /// Replaces the contents with `len` zeros.
    pub fn reset(&mut self, len: usize) -> Result<()> {
        self.len = 0;
        self.append_dirty(len)?.fill(T::zeroed());
        Ok(())
    }

    /// Keeps one of each run of equal elements.
    pub fn dedup(&mut self)
    where
        T: PartialEq,
    {
        let (elements, mut len) = (&mut **self, 0);
        for index in 0..elements.len() {
            let is_new = len == 0 || elements[len - 1] != elements[index];
            elements[len] = elements[index];
            len += usize::from(is_new);
        }
        self.len = len;
    }

    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    #[cold]
    fn grow(&mut self, more: usize) -> Result<()> {
        let capacity = self.len.saturating_add(more).max(self.len + self.len / 2).max(16);
        let mut larger = Self::with_capacity(&self.budget, capacity)?;
        larger.extend_from_slice(self)?;
        *self = larger;
        Ok(())
    }

    fn of(budget: &Arc<Budget>, block: Block, len: usize, scratch: bool) -> Self {
        const { assert!(align_of::<T>() <= align_of::<u64>() && size_of::<T>() > 0) };
        Self { block, len, scratch, budget: Arc::clone(budget), element: PhantomData }
    }

    fn words_for(len: usize) -> usize {
        len.saturating_mul(size_of::<T>()).div_ceil(8)
    }
}

/// Rounds up to one of four sizes per power of two, so that similar requests share blocks.
fn size_class(words: usize) -> usize {
    words.next_multiple_of((words.next_power_of_two() / 8).max(1))
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        let bytes: &[u8] = bytemuck::cast_slice(&self.block);
        bytemuck::cast_slice(&bytes[..self.len * size_of::<T>()])
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut self.block);
        bytemuck::cast_slice_mut(&mut bytes[..self.len * size_of::<T>()])
    }
}

impl<T> Drop for Buffer<T> {
    fn drop(&mut self) {
        if !self.block.is_empty() {
            self.budget.release(std::mem::take(&mut self.block), self.scratch);
        }
    }
}
