use std::any::{Any, type_name};
use std::sync::Arc;

use crate::wire::Reader;
use crate::{Error, Result};

/// The doc sets, fields and blocks that a plan refers to, each by a number other than 0.
pub struct Objects(Vec<(u64, Arc<dyn Any + Send + Sync>)>);

impl Objects {
    pub fn new(mut all: Vec<(u64, Arc<dyn Any + Send + Sync>)>) -> Self {
        all.sort_unstable_by_key(|object| object.0);
        Self(all)
    }

    /// Reads a number, and returns its object.
    pub(crate) fn read<T: Any>(&self, input: &mut Reader) -> Result<&T> {
        self.optional(input)?.ok_or_else(missing::<T>)
    }

    /// Reads the next object only if it is of this type.
    pub(crate) fn read_if<T: Any>(&self, input: &mut Reader) -> Result<Option<&T>> {
        self.is_next::<T>(*input).then(|| self.read(input)).transpose()
    }

    pub(crate) fn is_next<T: Any>(&self, mut input: Reader) -> bool {
        input.number().is_ok_and(|number| self.find::<T>(number).is_some())
    }

    fn find<T: Any>(&self, number: u64) -> Option<&T> {
        let at = self.0.binary_search_by_key(&number, |object| object.0).ok()?;
        self.0[at].1.downcast_ref()
    }

    /// The number 0 stands for nothing.
    pub(crate) fn optional<T: Any>(&self, input: &mut Reader) -> Result<Option<&T>> {
        let number = input.number()?;
        (number != 0).then(|| self.find(number).ok_or_else(missing::<T>)).transpose()
    }
}

fn missing<T>() -> Error {
    Error::Invalid(format!("a plan lacks a {}", type_name::<T>()))
}
