//! The byte encoding of plans and replies: LEB128 integers and length-prefixed byte strings.

use std::sync::Arc;

use crate::memory::{Budget, Buffer};
use crate::tags::Tag;
use crate::{Error, Result, ensure};

pub struct Writer {
    bytes: Buffer<u8>,
    /// Whether it goes on when memory runs out, to find out how much it would take.
    measures: bool,
    /// The bytes that it has then thrown away.
    dropped: usize,
}

impl Writer {
    pub fn new(budget: &Arc<Budget>) -> Self {
        Self { bytes: Buffer::new(budget), measures: false, dropped: 0 }
    }

    /// Returns what `write` writes. If that does not fit, the error has the size of all of it, so
    /// that the host evicts nothing for a reply that can never fit.
    pub fn measured(
        budget: &Arc<Budget>,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<Buffer<u8>> {
        let mut out = Self { measures: true, ..Self::new(budget) };
        write(&mut out)?;
        if out.dropped == 0 {
            return Ok(out.bytes);
        }
        // A buffer grows by half, beside the old one.
        Err(Error::OverBudget {
            needed: (out.dropped + out.bytes.len()) / 2 * 5,
            limit: budget.limit(),
        })
    }

    #[inline(always)]
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        if self.bytes.has_room(more) { Ok(()) } else { self.grow(more) }
    }

    #[cold]
    fn grow(&mut self, more: usize) -> Result<()> {
        if self.dropped == 0 {
            match self.bytes.reserve(more) {
                Err(Error::OverBudget { .. }) if self.measures && !self.bytes.is_empty() => {}
                grown => return grown,
            }
        }
        self.dropped += self.bytes.len();
        self.bytes = Buffer::new(self.bytes.budget());
        self.bytes.reserve(more.max(1 << 10))
    }

    #[inline(always)]
    pub fn number(&mut self, mut value: u64) -> Result<()> {
        while value >= 0x80 {
            self.raw(&[value as u8 | 0x80])?;
            value >>= 7;
        }
        self.raw(&[value as u8])
    }

    pub fn flag(&mut self, value: bool) -> Result<()> {
        self.number(value.into())
    }

    pub fn bytes(&mut self, value: &[u8]) -> Result<()> {
        self.number(value.len() as u64)?;
        self.raw(value)
    }

    #[inline]
    pub fn optional_bytes(&mut self, value: Option<&[u8]>) -> Result<()> {
        self.number(value.map_or(0, |value| value.len() as u64 + 1))?;
        self.raw(value.unwrap_or_default())
    }

    pub fn float(&mut self, value: f64) -> Result<()> {
        self.raw(&value.to_le_bytes())
    }

    /// Appends what another writer has written.
    #[inline(always)]
    pub fn raw(&mut self, bytes: &[u8]) -> Result<()> {
        self.reserve(bytes.len())?;
        self.bytes.extend_from_slice(bytes)
    }

    /// Precedes what `write` writes with its length, in four bytes.
    pub fn sized(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let start = self.bytes.len();
        self.raw(&[0; 4])?;
        write(self)?;
        if self.dropped > 0 {
            return Ok(());
        }
        let len = self.bytes.len() - start - 4;
        ensure!(len <= i32::MAX as usize, "a facet's answer exceeds 2 GB; ask for fewer buckets");
        self.bytes[start..start + 4].copy_from_slice(&(len as u32).to_le_bytes());
        Ok(())
    }

    pub fn written(&self) -> usize {
        self.bytes.len()
    }

    pub fn finish(self) -> Buffer<u8> {
        self.bytes
    }
}

/// Reads bytes that may be cut short or corrupt: no input makes it panic.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    rest: &'a [u8],
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes }
    }

    #[inline(always)]
    pub fn number(&mut self) -> Result<u64> {
        if let [small @ 0..0x80, rest @ ..] = self.rest {
            self.rest = rest;
            return Ok(u64::from(*small));
        }
        let (number, rest) = self.large_number()?;
        *self = rest;
        Ok(number)
    }

    /// Takes a copy, so that the caller's reader can stay in registers.
    #[inline(never)]
    fn large_number(mut self) -> Result<(u64, Self)> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.take(1)?[0];
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok((value, self));
            }
        }
        Err(malformed())
    }

    /// A number that saturates where `usize` is narrower.
    #[inline(always)]
    pub fn size(&mut self) -> Result<usize> {
        Ok(usize::try_from(self.number()?).unwrap_or(usize::MAX))
    }

    /// A number that saturates above any count of one index.
    pub fn count(&mut self) -> Result<u32> {
        Ok(u32::try_from(self.number()?).unwrap_or(u32::MAX))
    }

    pub fn tag<T: Tag>(&mut self) -> Result<T> {
        T::ALL.get(self.size()?).copied().ok_or_else(malformed)
    }

    pub fn flag(&mut self) -> Result<bool> {
        Ok(self.number()? != 0)
    }

    pub fn bytes(&mut self) -> Result<&'a [u8]> {
        let len = self.size()?;
        self.take(len)
    }

    #[inline(always)]
    pub fn optional_bytes(&mut self) -> Result<Option<&'a [u8]>> {
        self.size()?.checked_sub(1).map(|len| self.take(len)).transpose()
    }

    pub fn float(&mut self) -> Result<f64> {
        Ok(f64::from_le_bytes(self.array()?))
    }

    /// What [`Writer::sized`] wrote.
    pub fn sized(&mut self) -> Result<&'a [u8]> {
        let len = u32::from_le_bytes(self.array()?);
        self.take(len as usize)
    }

    pub fn remaining(&self) -> usize {
        self.rest.len()
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.take(N)?.try_into().map_err(|_| malformed())
    }

    /// Reads a count, and then that many items of at least a byte each.
    pub fn list<T, E: From<Error>>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> std::result::Result<T, E>,
    ) -> std::result::Result<Vec<T>, E> {
        (0..self.list_len()?).map(|_| item(self)).collect()
    }

    /// The count that starts a [`Self::list`].
    pub fn list_len(&mut self) -> Result<usize> {
        let len = self.size()?;
        ensure!(len <= self.rest.len(), "{}", malformed());
        Ok(len)
    }

    #[inline]
    pub fn take(&mut self, len: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..len).ok_or_else(malformed)
    }
}

#[cold]
pub fn malformed() -> Error {
    Error::Invalid("a facet message is malformed; run one Lapidary version on all nodes".into())
}
