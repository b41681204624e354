//! The distance of `A∇u_h` from the splines of the flux, axis by axis.
//!
//! With the factors of the mass matrices applied along all axes, a norm is a sum of squares. The factors are banded, so
//! each square belongs to a few cells.

use std::ops::Range;
use std::sync::Mutex;

use faer::Mat;

use super::axis::FluxAxis;
use super::shape::Shape;
use crate::integrate::AxisSamples;
use crate::linear::vector::short_axpy;
use crate::linear::{AxisMap, vectorised};
use crate::mesh::TIME;
use crate::parallel::{Pool, map_indices};

/// The most lines along an axis that one task takes.
const COLUMNS: usize = 192;

/// Per axis of space, the energy on each cell per unit of volume and of the run's duration, with time fastest.
pub(super) fn defects(
    shape: &Shape,
    axes: &[FluxAxis],
    in_time: &AxisSamples,
) -> Option<Vec<Vec<f64>>> {
    // The axes of space that are used, and then time.
    let all: Vec<&AxisSamples> = axes.iter().map(|axis| &axis.samples).chain([in_time]).collect();
    let stride =
        |index: usize| all[index + 1..].iter().map(|samples| samples.count()).product::<usize>();
    let roots: Vec<Mat<f64>> =
        all.iter().map(|samples| samples.root_of_mass()).collect::<Option<_>>()?;
    let [mut scaled, mut next] = [Vec::new(), Vec::new()];
    for (index, (samples, root)) in all.iter().zip(&roots).enumerate() {
        let n = samples.count();
        let order = shape.bases[if index < axes.len() { index } else { TIME }].degree() + 1;
        let upper = AxisMap::banded([n; 2], |i| i..(i + order).min(n), |i, j| root[(j, i)]);
        upper.apply(
            if index == 0 { shape.spline.coefficients() } else { &scaled },
            stride(index),
            &mut next,
        );
        std::mem::swap(&mut scaled, &mut next);
    }
    // The same of the function 1, over some axes.
    let one = |roots: &[Mat<f64>]| {
        roots.iter().fold(vec![1.0], |outer: Vec<f64>, root| {
            let along: Vec<f64> = root.col_iter().map(|column| column.sum()).collect();
            outer.iter().flat_map(|outer| along.iter().map(move |inner| outer * inner)).collect()
        })
    };
    let to_cells: Vec<AxisMap> = all.iter().map(|samples| samples.to_cells()).collect();
    let of_axis = |(axis, of_flux): (usize, &FluxAxis)| {
        let mut squares = squares_along(
            of_flux,
            &roots[axis],
            &scaled,
            [&one(&roots[..axis]), &one(&roots[axis + 1..])],
        );
        let mut inner = 1;
        for (index, samples) in all.iter().enumerate().rev() {
            if index != axis {
                to_cells[index].apply(&squares, inner, &mut next);
                std::mem::swap(&mut squares, &mut next);
            }
            inner *= samples.reach.len();
        }
        squares
    };
    Some(axes.iter().enumerate().map(of_axis).collect())
}

/// The squares of the defect along one axis, summed over each of its cells. `ones` are the function 1 on the axes
/// before it and after it.
fn squares_along(
    axis: &FluxAxis,
    root: &Mat<f64>,
    scaled: &[f64],
    [outer, inner]: [&[f64]; 2],
) -> Vec<f64> {
    let FluxAxis { samples, flux, defects, .. } = axis;
    let n = samples.count();
    let width = inner.len();
    // Along this axis `scaled` has `Lᵀ` applied, which both maps undo.
    let mut inverse = Mat::<f64>::identity(n, n);
    root.transpose().solve_upper_triangular_in_place(&mut inverse);
    let of_scaled = flux.subcols(0, n) * &inverse;
    let to_solution = AxisMap::banded([n; 2], |i| i..n, |i, j| inverse[(i, j)]);
    let to_flux = AxisMap::dense([n + 1, n], |i, j| of_scaled[(i, j)]);

    // A task takes some columns of one sheet, so that all its arrays stay in the cache.
    let columns = |first: usize| first..(first + COLUMNS).min(width);
    let on_sheet =
        |sheet: usize| (0..width).step_by(COLUMNS).map(move |first| (sheet, columns(first)));
    let tasks: Vec<(usize, Range<usize>)> = (0..outer.len()).flat_map(on_sheet).collect();
    let mut squares = vec![0.0; outer.len() * defects.len() * width];
    let shared = Mutex::new(&mut squares);
    let pool = Pool::<[Vec<f64>; 5]>::default();
    map_indices(tasks.len(), |task| {
        let (sheet, ref columns) = tasks[task];
        let ones = &inner[columns.clone()];
        let part = ones.len();
        pool.with(|[given, solution, fluxes, values, sums]| {
            given.clear();
            let rows = scaled[sheet * n * width..].chunks(width).take(n);
            rows.for_each(|row| given.extend_from_slice(&row[columns.clone()]));
            to_solution.apply_alone(given, part, solution);
            to_flux.apply_alone(given, part, fluxes);
            for (row, constant) in fluxes.chunks_exact_mut(part).zip(flux.col(n).iter()) {
                short_axpy(row, constant * outer[sheet], ones);
            }
            sums.clear();
            sums.resize(defects.len() * part, 0.0);
            for ((defect, reach), sums) in
                defects.iter().zip(&samples.reach).zip(sums.chunks_exact_mut(part))
            {
                defect.of_flux.apply(
                    &fluxes[reach.start * part..(reach.end + 1) * part],
                    part,
                    values,
                );
                defect.of_solution.add_applied(
                    &solution[reach.start * part..reach.end * part],
                    part,
                    values,
                );
                vectorised(
                    #[inline(always)]
                    || {
                        for (values, offset) in values.chunks_exact(part).zip(&defect.offsets) {
                            let offset = offset * outer[sheet];
                            let entries = sums.iter_mut().zip(values).zip(ones);
                            entries.for_each(|((sum, value), one)| {
                                *sum += (value + offset * one).powi(2)
                            });
                        }
                    },
                );
            }
            let mut squares = shared.lock().expect("no panic under this lock");
            let rows = squares[sheet * defects.len() * width..].chunks_mut(width);
            rows.zip(sums.chunks(part))
                .for_each(|(row, sums)| row[columns.clone()].copy_from_slice(sums));
        });
    });
    squares
}
