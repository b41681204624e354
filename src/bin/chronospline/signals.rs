//! Ctrl-C, and the signal by which a batch system ends a job.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// Whether the user has asked to stop. Once that is noticed, another Ctrl-C ends the process.
#[derive(Clone, Default)]
pub struct Stop {
    is_asked: Arc<AtomicBool>,
    /// Apart from the first, since tools such as `timeout` send their one signal twice.
    is_noticed: Arc<AtomicBool>,
}

impl Stop {
    pub fn on_signals() -> Self {
        let stop = Self::default();
        // Without a handler a signal ends the process, which every file survives.
        _ = flag::register_conditional_default(SIGINT, stop.is_noticed.clone());
        for signal in [SIGINT, SIGTERM] {
            _ = flag::register(signal, stop.is_asked.clone());
        }
        stop
    }

    pub fn is_asked(&self) -> bool {
        let is_asked = self.is_asked.load(Ordering::Relaxed);
        self.is_noticed.store(is_asked, Ordering::Relaxed);
        is_asked
    }
}
