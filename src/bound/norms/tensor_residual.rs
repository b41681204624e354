//! The norm of the strong residual on a large tensor mesh of one rectangle, for a source that is a sum of products.
//!
//! With `L u = div A∇u − c ∂t u`, each part of `‖f‖² + 2 (f, L u) + ‖L u‖²` is a sum of Kronecker products. They
//! cancel, so this serves only where the residual is far above their rounding. Every rank does all of it.

use faer::Mat;

use crate::Result;
use crate::context::Context;
use crate::equation::{SeparatedRows, TimeRows};
use crate::integrate::AxisSamples;
use crate::linear::AxisMap;
use crate::linear::vector::{dot, short_dot};
use crate::mesh::TIME;
use crate::parallel::map_indices;
use crate::problem::{Problem, SeparatedSource};
use crate::space::Spline;
use crate::spline::{Basis, Rule};

/// The number of Gauss points from which a loop over the cells takes too long.
const FEWEST_POINTS: f64 = 4e7;
/// The rounding error of a Kronecker product, as a share of its diagonal part.
const ROUNDING: f64 = 1e-14;
/// The share of the result that rounding and quadrature may be.
const TOLERANCE: f64 = 1e-4;

/// An axis, with its term of `L`.
struct Axis {
    samples: AxisSamples,
    /// The term applied to the B-splines, as points × B-splines.
    applied: Mat<f64>,
}

impl Axis {
    fn new(basis: &Basis, rule: &Rule, order: usize, factor: f64) -> Self {
        Self {
            samples: AxisSamples::new(basis, rule),
            applied: AxisSamples::derivatives(basis, rule, order) * factor,
        }
    }

    /// The B-splines as a term of `L` has them: this axis' own term, or another.
    fn functions(&self, is_own: bool) -> &Mat<f64> {
        if is_own { &self.applied } else { &self.samples.values }
    }

    fn to_integrals(&self, is_own: bool) -> AxisMap {
        self.samples.to_integrals(|point, i| self.functions(is_own)[(point, i)])
    }
}

/// `‖(f + L u) / √c‖²` with so many Gauss `points` per axis, unless this way does not serve. The problem must be plain.
pub(super) fn residual_square(
    context: &Context,
    spline: &Spline,
    points: usize,
) -> Result<Option<f64>> {
    let Context { problem, mesh, .. } = *context;
    let d = mesh.dimension();
    let is_large = mesh.cell_count() as f64 * (points as f64).powi(d as i32 + 1) >= FEWEST_POINTS;
    let bases = spline.space().levels()[0].basis.axes(0);
    let suits = is_large && mesh.is_tensor_patch() && AxisSamples::suit(bases);
    let rectangle = problem.rectangle(0).filter(|_| suits);
    let (Some(rectangle), Some(source)) = (rectangle, problem.separated_source()?) else {
        return Ok(None);
    };
    let axes_with = |points: usize| -> Vec<Axis> {
        let rule = &Rule::gauss(points);
        let in_space =
            (0..d).map(|axis| Axis::new(&bases[axis], rule, 2, rectangle.conduction[axis]));
        in_space
            .chain([Axis::new(&bases[TIME], rule, 1, -rectangle.capacity / problem.duration())])
            .collect()
    };
    let axes = axes_with(points);
    // `L` does not see a constant, but its rounding would.
    let u: Vec<f64> = spline.coefficients().iter().map(|c| c - spline.coefficients()[0]).collect();
    let [of_spline, diagonal] = operator_square(&axes, &u);
    let of_source = source_square((problem, &source), &axes)?;
    let square = of_source + 2.0 * mixed_product((problem, &source), &axes, &u)? + of_spline;
    let by_quadrature =
        (source_square((problem, &source), &axes_with(points - 1))? - of_source).abs();
    let is_accurate = ROUNDING * (diagonal + of_source) + by_quadrature <= TOLERANCE * square;
    Ok(is_accurate.then(|| square * rectangle.volume * problem.duration() / rectangle.capacity))
}

/// `‖L u‖²` in the measure of the parameters, and what the diagonals of its matrices give.
fn operator_square(axes: &[Axis], u: &[f64]) -> [f64; 2] {
    let [mut square, mut diagonal] = [0.0; 2];
    let [mut tested, mut next] = [Vec::new(), Vec::new()];
    for (k, l) in (0..axes.len()).flat_map(|k| (0..=k).map(move |l| (k, l))) {
        let gram = |(index, axis): (usize, &Axis)| {
            axis.samples
                .integrals(axis.functions(index == k).as_ref(), axis.functions(index == l).as_ref())
        };
        let grams: Vec<Mat<f64>> = axes.iter().enumerate().map(gram).collect();
        for (index, gram) in grams.iter().enumerate() {
            let n = gram.nrows();
            let order = axes[index].samples.reach[0].len();
            let matrix = AxisMap::banded(
                [n; 2],
                |i| (i + 1).saturating_sub(order)..(i + order).min(n),
                |i, j| gram[(i, j)],
            );
            let inner = grams[index + 1..].iter().map(Mat::nrows).product();
            matrix.apply(if index == 0 { u } else { &tested }, inner, &mut next);
            std::mem::swap(&mut tested, &mut next);
        }
        square += if k == l { 1.0 } else { 2.0 } * dot(u, &tested);
        if k == l {
            let contract = |squares: Vec<f64>, gram: &Mat<f64>| {
                let weights: Vec<f64> = (0..gram.nrows()).map(|i| gram[(i, i)]).collect();
                squares.chunks(weights.len()).map(|line| short_dot(line, &weights)).collect()
            };
            diagonal += grams.iter().rev().fold(u.iter().map(|c| c * c).collect(), contract)[0];
        }
    }
    [square, diagonal]
}

/// What `work` makes of the source's factors at the points of the `axes`.
fn rows<const N: usize>(
    given @ (problem, _): (&Problem, &SeparatedSource),
    axes: &[Axis],
    work: impl Fn(usize, TimeRows) -> [TimeRows; N] + Sync,
) -> Result<[SeparatedRows; N]> {
    let (in_time, in_space) = axes.split_last().expect("time is an axis");
    let parameters: Vec<&[f64]> =
        in_space.iter().map(|axis| &axis.samples.parameters[..]).collect();
    let times: Vec<f64> =
        in_time.samples.parameters.iter().map(|&share| problem.time_at(share)).collect();
    SeparatedRows::new(given, &parameters, &times, work)
}

/// `‖f‖²` in the measure of the parameters.
fn source_square(given: (&Problem, &SeparatedSource), axes: &[Axis]) -> Result<f64> {
    let [SeparatedRows(terms)] = rows(given, axes, |_, values| [values])?;
    let in_time = &axes[axes.len() - 1].samples.weights;
    let of_pair = |pair: usize| {
        let factors = terms[pair / terms.len()].iter().zip(&terms[pair % terms.len()]);
        let mut products = in_time.clone();
        for ((g, h), axis) in factors.zip(axes) {
            let mut sums = vec![0.0; g.width.max(h.width)];
            for (point, weight) in axis.samples.weights.iter().enumerate() {
                sums.iter_mut()
                    .enumerate()
                    .for_each(|(time, sum)| *sum += weight * g.at(point, time) * h.at(point, time));
            }
            products.iter_mut().zip(sums.iter().cycle()).for_each(|(product, sum)| *product *= sum);
        }
        products.iter().sum::<f64>()
    };
    Ok(map_indices(terms.len().pow(2), of_pair).iter().sum())
}

/// `(f, L u)` in the measure of the parameters.
fn mixed_product(given: (&Problem, &SeparatedSource), axes: &[Axis], u: &[f64]) -> Result<f64> {
    let maps: Vec<[AxisMap; 2]> =
        axes.iter().map(|axis| [false, true].map(|is_own| axis.to_integrals(is_own))).collect();
    let [plain, applied] = rows(given, axes, |axis, values| {
        maps[axis].each_ref().map(|map| {
            let mut entries = Vec::new();
            map.apply_alone(&values.entries, values.width, &mut entries);
            TimeRows { entries, width: values.width }
        })
    })?;
    let d = axes.len() - 1;
    let conducted = |(own, term): (usize, usize)| {
        (0..d)
            .map(|axis| if axis == own { &applied } else { &plain }.0[term][axis].clone())
            .collect()
    };
    let terms = (0..d).flat_map(|own| (0..plain.0.len()).map(move |term| (own, term)));
    let conducted = SeparatedRows(terms.map(conducted).collect());
    let count = |axis: usize| if axis < d { axes[axis].samples.count() } else { 1 };
    let [second, third] = [count(1), count(2)];
    let steps = axes[d].samples.count();
    let times = axes[d].samples.weights.len();
    let on_sheet = |sheet: usize| {
        let mut tested = vec![0.0; second * steps];
        for (rows, in_time) in [&conducted, &plain].into_iter().zip(&maps[d]) {
            let mut values = vec![0.0; second * times];
            for (line, values) in (sheet * second..).zip(values.chunks_exact_mut(times)) {
                rows.add_line(
                    [line / (second * third), line / third % second, line % third],
                    values,
                );
            }
            in_time.along_lines(&values, &mut tested, true);
        }
        short_dot(&tested, &u[sheet * tested.len()..][..tested.len()])
    };
    Ok(map_indices(u.len() / (second * steps), on_sheet).iter().sum())
}
