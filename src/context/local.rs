//! Values on the cells of one rank.

use std::ops::{Deref, DerefMut};

use rayon::prelude::*;

/// The fewest cells that one task takes.
pub(super) const CHUNK: usize = 8192;

/// One value per cell of this rank, by the numbers that a context's strips have. A plain vector
/// over cells is over the whole mesh, and only the context turns the one into the other.
#[derive(Clone, Debug, Default)]
pub(crate) struct Local<T>(pub(super) Vec<T>);

/// These run in parallel, mostly so that all threads share the work of mapping fresh memory.
impl<T: Sync> Local<T> {
    pub fn map<U: Send>(&self, value: impl Fn(&T) -> U + Sync + Send) -> Local<U> {
        Local(self.0.par_iter().with_min_len(CHUNK).map(value).collect())
    }

    pub fn zip_with<U: Sync, V: Send>(
        &self,
        other: &Local<U>,
        value: impl Fn(&T, &U) -> V + Sync,
    ) -> Local<V> {
        Local(
            self.0.par_iter().zip(&other.0).with_min_len(CHUNK).map(|(a, b)| value(a, b)).collect(),
        )
    }

    /// The sum of a `value` of each, which does not depend on the threads.
    pub fn sum_of(&self, value: impl Fn(&T) -> f64 + Sync) -> f64 {
        let parts = self.0.par_chunks(CHUNK).map(|part| part.iter().map(&value).sum());
        parts.collect::<Vec<f64>>().iter().fold(0.0, |sum, part| sum + part)
    }
}

impl<T> Deref for Local<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Local<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}
