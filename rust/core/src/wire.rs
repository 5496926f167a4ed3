//! The byte encoding of plans and replies: LEB128 integers and length-prefixed byte strings.

use std::sync::Arc;

use crate::memory::{Budget, Buffer};
use crate::{Error, Result, ensure};

pub struct Writer {
    bytes: Buffer<u8>,
}

impl Writer {
    pub fn new(budget: &Arc<Budget>) -> Self {
        Self { bytes: Buffer::new(budget) }
    }

    pub fn number(&mut self, mut value: u64) -> Result<()> {
        while value >= 0x80 {
            self.bytes.push(value as u8 | 0x80)?;
            value >>= 7;
        }
        self.bytes.push(value as u8)
    }

    pub fn flag(&mut self, value: bool) -> Result<()> {
        self.number(value.into())
    }

    pub fn bytes(&mut self, value: &[u8]) -> Result<()> {
        self.number(value.len() as u64)?;
        self.bytes.extend_from_slice(value)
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

    pub fn number(&mut self) -> Result<u64> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.take(1)?[0];
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(malformed())
    }

    /// A number that saturates where `usize` is narrower.
    pub fn size(&mut self) -> Result<usize> {
        Ok(usize::try_from(self.number()?).unwrap_or(usize::MAX))
    }

    /// A number that saturates above any count of one index.
    pub fn count(&mut self) -> Result<u32> {
        Ok(u32::try_from(self.number()?).unwrap_or(u32::MAX))
    }

    pub fn flag(&mut self) -> Result<bool> {
        Ok(self.number()? != 0)
    }

    pub fn bytes(&mut self) -> Result<&'a [u8]> {
        let len = self.size()?;
        self.take(len)
    }

    /// Reads a count, and then that many items of at least a byte each.
    pub fn list<T, E: From<Error>>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> std::result::Result<T, E>,
    ) -> std::result::Result<Vec<T>, E> {
        let len = self.size()?;
        ensure!(len <= self.rest.len(), "{}", malformed());
        (0..len).map(|_| item(self)).collect()
    }

    fn take(&mut self, len: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..len).ok_or_else(malformed)
    }
}

pub fn malformed() -> Error {
    Error::Invalid("a facet message is malformed; run one Lapidary version on all nodes".into())
}
