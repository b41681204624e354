//! Helpers for parallel loops whose results do not depend on the number of threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::Result;
use crate::threads::{check_interrupt, check_memory, need_memory, unwind_if_interrupted};

/// Work spaces that tasks borrow, so that each is allocated once per thread. No result
/// may depend on what a task finds in the one it gets.
pub(crate) struct Pool<T>(Mutex<Vec<Box<T>>>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self(Mutex::new(Vec::new()))
    }
}

impl<T: Default> Pool<T> {
    /// Lends a work space to `task`.
    pub(crate) fn with<R>(&self, task: impl FnOnce(&mut T) -> R) -> R {
        let idle = || self.0.lock().expect("the lock is never held across a panic");
        let mut scratch = idle().pop().unwrap_or_default();
        let result = task(&mut scratch);
        idle().push(scratch);
        result
    }
}

/// `work(index)` for every index below `count`, in parallel.
pub(crate) fn map_indices<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    need_memory(2 * count * size_of::<Mutex<Option<T>>>());
    let slots: Vec<Mutex<Option<T>>> = (0..count).map(|_| Mutex::new(None)).collect();
    for_each_index(count, &|index| {
        let result = work(index);
        *slots[index].lock().expect("each slot is locked once") = Some(result);
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok().flatten()).collect()
}

/// `work(index, part)` for the parts of `items` that begin at `starts`, in parallel.
pub(crate) fn for_each_part<T: Send>(
    mut items: &mut [T],
    starts: impl DoubleEndedIterator<Item = usize>,
    work: impl Fn(usize, &mut [T]) + Sync,
) {
    let split = |start| Mutex::new(items.split_off_mut(start..).expect("starts increase"));
    let parts: Vec<_> = starts.rev().map(split).collect();
    for_each_index(parts.len(), &|index| {
        work(index, &mut parts[parts.len() - 1 - index].lock().expect("each is locked once"));
    });
}

/// Not generic, so that rayon's machinery is compiled once and not for every loop.
#[inline(never)]
fn for_each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    let watched = |index: usize| {
        // The items of a long loop are too small for each to read the clock.
        if count < 1024 || index.is_multiple_of(8) {
            check_memory();
            unwind_if_interrupted();
        }
        work(index);
    };
    // Items differ widely in cost, so no thread may claim a long run of them.
    let indices = (0..count).into_par_iter().with_max_len(count.div_ceil(256).max(1));
    // Without the fuse, all other runs would go on filling memory after one has unwound.
    indices.panic_fuse().for_each(watched);
}

/// Maps `items` in parallel. After a failure no later item is started, and the error is that of
/// the first item that fails.
pub(crate) fn try_map<I: Sync, T: Send>(
    items: &[I],
    work: impl Fn(&I) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let first_failure = AtomicUsize::new(usize::MAX);
    let attempt = |index: usize| {
        (index < first_failure.load(Ordering::Relaxed)).then(|| {
            check_interrupt().and_then(|()| work(&items[index])).inspect_err(|_| {
                first_failure.fetch_min(index, Ordering::Relaxed);
            })
        })
    };
    map_indices(items.len(), attempt).into_iter().flatten().collect()
}
