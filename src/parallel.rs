//! Helpers for parallel loops whose results do not depend on the number of threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::Result;
use crate::threads::check_interrupt;

/// Work spaces that tasks borrow, so that each is allocated once per thread. No result may depend on what a task finds in the one it gets.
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

/// Maps `items` in parallel. After a failure no later item is started, and the error is that of
/// the first item that fails.
pub(crate) fn try_map<I: Sync, T: Send>(
    items: &[I],
    work: impl Fn(&I) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let first_failure = AtomicUsize::new(usize::MAX);
    let attempt = |(index, item)| {
        (index < first_failure.load(Ordering::Relaxed)).then(|| {
            check_interrupt().and_then(|()| work(item)).inspect_err(|_| {
                first_failure.fetch_min(index, Ordering::Relaxed);
            })
        })
    };
    let results: Vec<Option<Result<T>>> = items.par_iter().enumerate().map(attempt).collect();
    results.into_iter().flatten().collect()
}
