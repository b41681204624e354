//! Banded solves in time on many lines of space, with one line in each lane of a vector.

use std::array::from_fn;

use super::pencil::{Band, Pencil};
use crate::linear::vectorised;
use crate::parallel::for_each_part;

/// The number of lines that are solved at once.
const LANES: usize = 8;
/// About how many entries one task takes.
const TASK: usize = 1 << 14;

type Lanes = [f64; LANES];

/// `a − b c`.
#[inline(always)]
fn less_product(mut a: Lanes, b: Lanes, c: Lanes) -> Lanes {
    for lane in 0..LANES {
        a[lane] -= b[lane] * c[lane];
    }
    a
}

#[inline(always)]
fn times(mut a: Lanes, b: Lanes) -> Lanes {
    for lane in 0..LANES {
        a[lane] *= b[lane];
    }
    a
}

impl Pencil {
    /// Solves with `mass + rate(line) × stiffness` on each line of `x`.
    pub fn solve_lines(&self, x: &mut [f64], rate: impl Fn(usize) -> f64 + Sync) {
        let steps = self.size();
        let lines = TASK.div_ceil(steps).next_multiple_of(LANES);
        let count = x.len();
        for_each_part(x, (0..count).step_by(lines * steps), |task, x| {
            let mut factors = vec![[0.0; LANES]; self.mass.entries.len()];
            let mut values = vec![[0.0; LANES]; steps];
            let mut factored = None;
            for (first, x) in (task * lines..).step_by(LANES).zip(x.chunks_mut(LANES * steps)) {
                // Lanes past the last line repeat it.
                let line = |lane: usize| lane.min(x.len() / steps - 1);
                let rates: Lanes = from_fn(|lane| rate(first + line(lane)));
                for lane in 0..LANES {
                    values
                        .iter_mut()
                        .zip(&x[line(lane) * steps..])
                        .for_each(|(all, x)| all[lane] = *x);
                }
                vectorised(
                    #[inline(always)]
                    || {
                        if factored.replace(rates) != Some(rates) {
                            self.factor(rates, &mut factors);
                        }
                        substitute(&self.mass, &factors, &mut values);
                    },
                );
                for (lane, x) in x.chunks_exact_mut(steps).enumerate() {
                    x.iter_mut().zip(&values).for_each(|(x, all)| *x = all[lane]);
                }
            }
        });
    }

    /// Writes the LU factors, with the pivots inverted. The scheme is coercive, so no rows are exchanged.
    #[inline(always)]
    fn factor(&self, rates: Lanes, factors: &mut [Lanes]) {
        let Self { mass: band, stiffness } = self;
        for ((entry, mass), stiffness) in
            factors.iter_mut().zip(&band.entries).zip(&stiffness.entries)
        {
            *entry = less_product([*mass; LANES], rates, [-stiffness; LANES]);
        }
        let size = band.size();
        for k in 0..size {
            let later = band.reach.min(size - 1 - k);
            let diagonal = band.place(k, k);
            for pivot in &mut factors[diagonal] {
                *pivot = pivot.recip();
            }
            for row in k + 1..k + 1 + later {
                let start = band.place(row, k);
                let multiple = times(factors[start], factors[diagonal]);
                factors[start] = multiple;
                for offset in 1..later + 1 {
                    factors[start + offset] =
                        less_product(factors[start + offset], multiple, factors[diagonal + offset]);
                }
            }
        }
    }
}

/// Overwrites `x` with the solution, by `factors` that are laid out as `band` is.
#[inline(always)]
fn substitute(band: &Band, factors: &[Lanes], x: &mut [Lanes]) {
    for k in 0..x.len() {
        let mut rest = x[k];
        for column in k.saturating_sub(band.reach)..k {
            rest = less_product(rest, factors[band.place(k, column)], x[column]);
        }
        x[k] = rest;
    }
    for k in (0..x.len()).rev() {
        let mut rest = x[k];
        for column in k + 1..x.len().min(k + band.reach + 1) {
            rest = less_product(rest, factors[band.place(k, column)], x[column]);
        }
        x[k] = times(rest, factors[band.place(k, k)]);
    }
}
