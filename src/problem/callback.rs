//! Data that the host computes, a batch of points at a time.

use std::fmt;
use std::sync::Arc;

use super::Points;
use crate::error::{Error, ErrorKind, Result};
use crate::threads::{check_interrupt, on_calling_thread};

type Outcome = std::result::Result<(), String>;
type Function = dyn Fn(&[f64], &[f64], &mut [f64]) -> Outcome + Send + Sync;

/// A function of the host, with what the host declares about it.
#[derive(Clone)]
pub struct Callback {
    function: Arc<Function>,
    thread_safe: bool,
    feature_length: Option<f64>,
    feature_duration: Option<f64>,
}

impl Callback {
    /// Wraps `function(x, t, values)`. For `n ≥ 1` points, `x` holds the coordinates of one point
    /// after another (`n × dimension` numbers) and `t` the `n` times. The function must write all
    /// `n` values, or return a message.
    ///
    /// It runs only on the thread that called the library, unless declared [`Self::thread_safe`].
    pub fn new(
        function: impl Fn(&[f64], &[f64], &mut [f64]) -> Outcome + Send + Sync + 'static,
    ) -> Self {
        Self {
            function: Arc::new(function),
            thread_safe: false,
            feature_length: None,
            feature_duration: None,
        }
    }

    /// Whether the library's own threads may call the function, several at once.
    #[must_use]
    pub fn thread_safe(self, thread_safe: bool) -> Self {
        Self { thread_safe, ..self }
    }

    /// Declares the smallest feature of the data, in space and in time. A callback can only be
    /// sampled, and this says how densely. Each size must be positive and finite.
    pub fn feature_size(self, length: Option<f64>, duration: Option<f64>) -> Result<Self> {
        for (name, size) in [("length", length), ("duration", duration)] {
            if let Some(size) = size.filter(|size| !(size.is_finite() && *size > 0.0)) {
                return Err(Error::invalid(format!(
                    "the feature {name} must be positive and finite, not {size}"
                )));
            }
        }
        Ok(Self { feature_length: length, feature_duration: duration, ..self })
    }

    /// The declared size of the smallest feature in space.
    pub fn feature_length(&self) -> Option<f64> {
        self.feature_length
    }

    /// The declared size of the smallest feature in time.
    pub fn feature_duration(&self) -> Option<f64> {
        self.feature_duration
    }

    /// Whether both wrap the same function.
    pub(super) fn same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.function, &other.function)
    }

    /// Calls the function on the thread where it may run. Values that it skips are NaN.
    pub(super) fn evaluate(&self, dimension: usize, points: Points, out: &mut [f64]) -> Result<()> {
        assert_eq!(out.len(), points.len(), "one value per point");
        if out.is_empty() {
            return Ok(());
        }
        // The host's code may be slow, so do not enter it again once asked to stop.
        check_interrupt()?;
        let (x, t) = interleave(dimension, points);
        let outcome = if self.thread_safe {
            out.fill(f64::NAN);
            (self.function)(&x, &t, out)
        } else {
            let function = Arc::clone(&self.function);
            let mut values = vec![f64::NAN; out.len()];
            on_calling_thread(move || function(&x, &t, &mut values).map(|()| values))
                .map(|values| out.copy_from_slice(&values))
        };
        outcome
            .map_err(|message| Error::new(ErrorKind::Callback, message).at("the callback failed"))
    }
}

/// The coordinates and the times of all points, as the host gets them.
fn interleave(dimension: usize, points: Points) -> (Vec<f64>, Vec<f64>) {
    let mut x = Vec::with_capacity(points.len() * dimension);
    let (space, copies, t) = match points {
        Points::Scattered { space, times } => (space, 1, times.to_vec()),
        Points::Grid { space, times } => (space, times.len(), times.repeat(space.len())),
    };
    for position in space {
        (0..copies).for_each(|_| x.extend(position.iter().take(dimension)));
    }
    (x, t)
}

impl fmt::Debug for Callback {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Callback")
            .field("thread_safe", &self.thread_safe)
            .field("feature_length", &self.feature_length)
            .field("feature_duration", &self.feature_duration)
            .finish_non_exhaustive()
    }
}
