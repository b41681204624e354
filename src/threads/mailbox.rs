//! A queue that hands values from one thread to another.
//!
//! Unlike a standard channel it keeps no per-thread state, which a host's main thread would leak.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// About the cost of sleeping and being woken. An answer that comes sooner is worth waiting for.
const BUSY_WAIT: Duration = Duration::from_micros(50);

pub(super) struct Mailbox<T> {
    queue: Mutex<VecDeque<T>>,
    arrival: Condvar,
}

/// Locks a mutex whose content no panic can leave half changed.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<T> Mailbox<T> {
    pub fn new() -> Self {
        Self { queue: Mutex::new(VecDeque::new()), arrival: Condvar::new() }
    }

    pub fn send(&self, value: T) {
        lock(&self.queue).push_back(value);
        self.arrival.notify_one();
    }

    pub fn receive(&self) -> T {
        self.receive_soon().unwrap_or_else(|| {
            let queue = self.arrival.wait_while(lock(&self.queue), |queue| queue.is_empty());
            queue.unwrap_or_else(PoisonError::into_inner).pop_front().expect("a value has arrived")
        })
    }

    pub fn receive_within(&self, timeout: Duration) -> Option<T> {
        self.receive_soon().or_else(|| {
            let woken = self
                .arrival
                .wait_timeout_while(lock(&self.queue), timeout, |queue| queue.is_empty());
            woken.unwrap_or_else(PoisonError::into_inner).0.pop_front()
        })
    }

    fn receive_soon(&self) -> Option<T> {
        let start = Instant::now();
        loop {
            let value = lock(&self.queue).pop_front();
            if value.is_some() || start.elapsed() > BUSY_WAIT {
                return value;
            }
            // The sender may need this very core.
            thread::yield_now();
        }
    }
}
