//! Batches of points in space and time.

/// Where data is to be evaluated. Coordinates past the dimension of space are zero.
#[derive(Clone, Copy, Debug)]
pub enum Points<'a> {
    /// Point `i` is `space[i]` at `times[i]`.
    Scattered {
        /// One position per point.
        space: &'a [[f64; 3]],
        /// One time per point.
        times: &'a [f64],
    },
    /// Point `i * times.len() + k` is `space[i]` at `times[k]`. Formulas are fastest in this form.
    Grid {
        /// The positions.
        space: &'a [[f64; 3]],
        /// The times, the same at every position.
        times: &'a [f64],
    },
}

impl Points<'_> {
    /// The number of points.
    ///
    /// # Panics
    /// If scattered points do not have as many times as positions.
    pub fn len(&self) -> usize {
        match self {
            Self::Scattered { space, times } => {
                assert_eq!(space.len(), times.len(), "one time per scattered point");
                space.len()
            }
            Self::Grid { space, times } => space.len() * times.len(),
        }
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// One point as text, for a message.
    pub fn describe(&self, index: usize, dimension: usize) -> String {
        let (position, time) = self.point(index);
        let named = ["x", "y", "z"].iter().zip(&position[..dimension]);
        named.map(|(name, x)| format!("{name} = {x:?}, ")).collect::<String>()
            + &format!("t = {time:?}")
    }

    /// The position and the time of one point.
    pub fn point(&self, index: usize) -> ([f64; 3], f64) {
        match self {
            Self::Scattered { space, times } => (space[index], times[index]),
            Self::Grid { space, times } => (space[index / times.len()], times[index % times.len()]),
        }
    }
}
