//! Java holds numbers, never addresses. A number is not reused, so a stale or forged one is an
//! error, and a call keeps its objects alive even if their handles are freed meanwhile.

use std::any::{Any, type_name};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use lapidary_core::Objects;
use parking_lot::RwLock;

use crate::boundary::{Failure, Result};

static OBJECTS: RwLock<BTreeMap<i64, Arc<dyn Any + Send + Sync>>> = RwLock::new(BTreeMap::new());
static NEXT: AtomicI64 = AtomicI64::new(1);

pub fn put<T: Any + Send + Sync>(object: impl Into<Arc<T>>) -> i64 {
    let handle = NEXT.fetch_add(1, Relaxed);
    OBJECTS.write().insert(handle, object.into());
    handle
}

pub fn get<T: Any + Send + Sync>(handle: i64) -> Result<Arc<T>> {
    let object = any(handle).ok().and_then(|object| object.downcast().ok());
    object.ok_or(Failure::Handle { handle, expected: type_name::<T>() })
}

pub fn any(handle: i64) -> Result<Arc<dyn Any + Send + Sync>> {
    OBJECTS
        .read()
        .get(&handle)
        .cloned()
        .ok_or(Failure::Handle { handle, expected: "native object" })
}

/// Handle 0 stands for nothing.
pub fn optional<T: Any + Send + Sync>(handle: i64) -> Result<Option<Arc<T>>> {
    (handle != 0).then(|| get(handle)).transpose()
}

/// All that a plan refers to, which stay alive for as long as the result does.
pub fn objects(handles: Vec<i64>) -> Result<Objects> {
    let all = handles.into_iter().map(|handle| Ok((handle as u64, any(handle)?)));
    Ok(Objects::new(all.collect::<Result<_>>()?))
}

pub fn free(handle: i64) -> Result<()> {
    // The object is dropped after the lock: freeing a column takes a while.
    let object = OBJECTS.write().remove(&handle);
    object.map(drop).ok_or(Failure::Handle { handle, expected: "native object" })
}
