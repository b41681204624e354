//! The flux along one axis: a spline of one degree more than the solution, whose derivative lies in the solution's space.
//!
//! All is per unit of volume, on the parameter's unit interval. A flux `σ` has the energy `∫ σ² / k`, plus `σ² / α`
//! at each Robin end. At a Neumann end it is given, and at a Dirichlet end it is free.

use std::ops::Range;

use faer::linalg::solvers::Solve;
use faer::{Mat, MatRef, Side};

use crate::integrate::AxisSamples;
use crate::linear::{Dense, eigenvectors};
use crate::spline::{Basis, Family, Rule};

/// The Biot number below which the flux takes the value that a Robin condition gives, as at a Neumann end.
const LEAST_BIOT: f64 = 1e-4;
/// The most that the modes may be off from being orthogonal.
const MOST_SKEW: f64 = 1e-4;

/// The Robin or Neumann condition `σ n + transfer × u = supply`.
#[derive(Clone, Copy)]
pub(super) struct Exchange {
    pub transfer: f64,
    pub supply: f64,
}

/// A matrix whose last column multiplies the number 1, and whose others multiply the solution's coefficients.
pub(super) type Affine = Mat<f64>;

/// What the nearest flux `σ` to `k u'` is, and the modes in which its divergence is corrected.
pub(super) struct FluxAxis {
    pub samples: AxisSamples,
    /// Per mode, one over the energy of the least flux whose derivative is that mode.
    pub eases: Vec<f64>,
    /// From the solution's coefficients to those of its modes.
    pub to_modes: Mat<f64>,
    /// The modes of `σ'`.
    pub divergence: Affine,
    /// The coefficients of `σ`.
    pub flux: Affine,
    /// Per cell, numbers whose squares add up to the energy of `σ − k u'`: one per Gauss point, and one per end.
    pub defects: Vec<CellDefect>,
    /// The most by which a sum of squares of modes may fall short of a norm's square, as a factor.
    pub skew: f64,
}

/// The defect on a cell, from the coefficients of the B-splines there.
pub(super) struct CellDefect {
    pub of_flux: Dense,
    pub of_solution: Dense,
    pub offsets: Vec<f64>,
}

/// The splines of the flux.
struct FluxSpace {
    samples: AxisSamples,
    energy: Mat<f64>,
    /// Per end, the weight of `σ²`; it is infinite where `σ` is given.
    weights: [f64; 2],
}

impl FluxAxis {
    /// For a `basis` of full smoothness; `None` if rounding spoils the modes.
    pub fn new(basis: &Basis, conduction: f64, ends: [Option<Exchange>; 2]) -> Option<Self> {
        let rule = Rule::gauss(basis.degree() + 2);
        let samples = AxisSamples::new(basis, &rule);
        let space = FluxSpace::new(basis, &rule, conduction, ends);
        let n = samples.count();
        let points = samples.weights.len();
        if space.samples.count() != n + 1 {
            return None;
        }
        // Per end, the flux that its condition asks for.
        let wanted = Mat::from_fn(2, n + 1, |end, j| {
            let Exchange { transfer, supply } =
                ends[end].unwrap_or(Exchange { transfer: 0.0, supply: 0.0 });
            [-1.0, 1.0][end]
                * if j == n { supply } else { -transfer * f64::from(j == end * (n - 1)) }
        });
        let slopes =
            Mat::from_fn(
                points,
                n + 1,
                |point, j| if j < n { samples.slopes[(point, j)] } else { 0.0 },
            );
        let flux = space.nearest(slopes.as_ref(), wanted.as_ref())?;
        let defect = |cell| space.defect((&samples, cell), conduction, wanted.as_ref());
        let defects = (0..samples.reach.len()).map(defect).collect();

        let Modes { values: modes, eases, skew } = space.modes()?;
        let overlaps = samples.integrals(modes.as_ref(), modes.as_ref());
        let skew = skew.max(skew_of(overlaps.as_ref()));
        let factors = overlaps.llt(Side::Lower).ok().filter(|_| skew <= MOST_SKEW)?;
        let in_modes = |functions: &Mat<f64>| {
            factors.solve(samples.integrals(modes.as_ref(), functions.as_ref()))
        };
        let to_modes = in_modes(&samples.values);
        let divergence = in_modes(&space.samples.slopes) * &flux;
        Some(Self { samples, eases, to_modes, divergence, flux, defects, skew: 1.0 + skew })
    }
}

/// Functions of norm 1 that span the solution's space.
struct Modes {
    /// As points × modes.
    values: Mat<f64>,
    eases: Vec<f64>,
    /// How far their fluxes are from being orthogonal.
    skew: f64,
}

impl FluxSpace {
    fn new(basis: &Basis, rule: &Rule, conduction: f64, ends: [Option<Exchange>; 2]) -> Self {
        let samples = AxisSamples::new(
            &Basis::new(basis.grid().clone(), Family::smooth(basis.degree() + 1)),
            rule,
        );
        let weights = ends.map(|end| match end {
            None => 0.0,
            Some(Exchange { transfer, .. }) if transfer < LEAST_BIOT * conduction => f64::INFINITY,
            Some(Exchange { transfer, .. }) => transfer.recip(),
        });
        let mut energy = samples.integrals(samples.values.as_ref(), samples.values.as_ref())
            * conduction.recip();
        for (end, weight) in
            weights.into_iter().enumerate().filter(|(_, weight)| weight.is_finite())
        {
            let last = end * (samples.count() - 1);
            energy[(last, last)] += weight;
        }
        Self { samples, energy, weights }
    }

    /// On a cell of the `solution`'s splines, for the flux that is `wanted` at the ends.
    fn defect(
        &self,
        (solution, cell): (&AxisSamples, usize),
        conduction: f64,
        wanted: MatRef<f64>,
    ) -> CellDefect {
        let n = solution.count();
        let points = cell * solution.order..(cell + 1) * solution.order;
        let is_here = |&end: &usize| {
            cell == end * (solution.reach.len() - 1) && self.weights[end].is_finite()
        };
        let ends = (0..2).filter(is_here);
        let inside = |point: usize| (solution.weights[point] / conduction).sqrt();
        let at_end = |end: usize| self.weights[end].sqrt();
        let matrix = |columns: &Range<usize>,
                      at_point: &dyn Fn(usize, usize) -> f64,
                      on_end: &dyn Fn(usize, usize) -> f64| {
            let of_point = |point: usize| {
                columns.clone().map(|j| inside(point) * at_point(point, j)).collect::<Vec<_>>()
            };
            let of_end =
                |end: usize| columns.clone().map(|j| at_end(end) * on_end(end, j)).collect();
            Dense::from_rows(points.clone().map(of_point).chain(ends.clone().map(of_end)))
        };
        CellDefect {
            of_flux: matrix(
                &self.samples.reach[cell],
                &|point, j| self.samples.values[(point, j)],
                &|end, j| f64::from(j == end * n),
            ),
            of_solution: matrix(
                &solution.reach[cell],
                &|point, j| -conduction * solution.slopes[(point, j)],
                &|end, j| -wanted[(end, j)],
            ),
            offsets: points
                .clone()
                .map(|_| 0.0)
                .chain(ends.clone().map(|end| -at_end(end) * wanted[(end, n)]))
                .collect(),
        }
    }

    /// The first of the B-splines that no end fixes, and their number.
    fn free(&self) -> [usize; 2] {
        let [lower, upper] = self.weights.map(|weight| usize::from(weight.is_infinite()));
        [lower, self.samples.count() - lower - upper]
    }

    /// The coefficients of the fluxes that are nearest to `k` times some `slopes`, and to what is `wanted` at the ends.
    fn nearest(&self, slopes: MatRef<f64>, wanted: MatRef<f64>) -> Option<Mat<f64>> {
        let last = self.samples.count() - 1;
        let mut right = self.samples.integrals(self.samples.values.as_ref(), slopes);
        let mut flux = Mat::zeros(last + 1, slopes.ncols());
        for (end, j) in (0..2).flat_map(|end| (0..slopes.ncols()).map(move |j| (end, j))) {
            match self.weights[end].is_infinite() {
                true => flux[(end * last, j)] = wanted[(end, j)],
                false => right[(end * last, j)] += self.weights[end] * wanted[(end, j)],
            }
        }
        let right = right - &self.energy * &flux;
        let [first, count] = self.free();
        let factors = self.energy.submatrix(first, first, count, count).llt(Side::Lower).ok()?;
        flux.subrows_mut(first, count).copy_from(factors.solve(right.subrows(first, count)));
        Some(flux)
    }

    /// The derivatives of the eigenfunctions of `∫ σ' τ' = λ ⟨σ, τ⟩`.
    fn modes(&self) -> Option<Modes> {
        let [first, count] = self.free();
        let n = self.samples.count() - 1;
        let slopes = self.samples.slopes.subcols(first, count);
        let energy = self.energy.submatrix(first, first, count, count);
        let vectors = eigenvectors(energy, self.samples.integrals(slopes, slopes).as_ref())?;
        // With no end given, the last flux is constant. With both given, no flux has a constant derivative.
        let fluxes = vectors.subcols(0, count.min(n));
        let derivatives = slopes * fluxes;
        let energies = fluxes.transpose() * energy * fluxes;
        let square = |k: usize| {
            self.samples.weights.iter().zip(derivatives.col(k).iter()).map(|(w, x)| w * x * x).sum()
        };
        let squares: Vec<f64> = (0..fluxes.ncols()).map(square).collect();
        let norms: Vec<f64> = squares.iter().map(|square| square.sqrt()).collect();
        Some(Modes {
            values: Mat::from_fn(slopes.nrows(), n, |point, k| {
                norms.get(k).map_or(1.0, |norm| derivatives[(point, k)] / norm)
            }),
            eases: (0..n)
                .map(|k| squares.get(k).map_or(0.0, |square| square / energies[(k, k)]))
                .collect(),
            skew: skew_of(energies.as_ref()),
        })
    }
}

/// By Gershgorin's theorem, the share by which a Gram matrix may exceed its diagonal.
fn skew_of(gram: MatRef<f64>) -> f64 {
    let norms: Vec<f64> = (0..gram.nrows()).map(|k| gram[(k, k)].sqrt()).collect();
    let row = |i: usize| {
        (0..norms.len()).map(|j| gram[(i, j)].abs() / (norms[i] * norms[j])).sum::<f64>() - 1.0
    };
    (0..norms.len())
        .map(row)
        .fold(0.0, |most, sum| if sum.is_nan() { f64::INFINITY } else { most.max(sum) })
}
