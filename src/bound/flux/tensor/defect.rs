//! The distance of `A∇u_h` from the splines of the flux, axis by axis.
//!
//! With the factors of the mass matrices applied along all axes, a norm is a sum of squares. The factors are banded, so
//! each square belongs to a few cells.

use faer::Mat;

use super::axis::FluxAxis;
use super::samples::Samples;
use super::shape::Shape;
use crate::linear::vector::short_axpy;
use crate::linear::{AxisMap, Dense, vectorised};
use crate::mesh::TIME;
use crate::parallel::for_each_part;

/// About how many entries of a result one task takes.
const TASK: usize = 1 << 12;

/// Per axis of space, the energy on each cell per unit of volume and of the run's duration, with time fastest.
pub(super) fn defects(
    shape: &Shape,
    axes: &[FluxAxis],
    in_time: &Samples,
) -> Option<Vec<Vec<f64>>> {
    // The axes of space that are used, and then time.
    let all: Vec<&Samples> = axes.iter().map(|axis| &axis.samples).chain([in_time]).collect();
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
    let FluxAxis { samples, defect, .. } = axis;
    let n = samples.count();
    let cells = samples.reach.len();
    let mut transposed = defect.subcols(0, n).transpose().to_owned();
    root.solve_lower_triangular_in_place(&mut transposed);
    let on_cell = |cell: usize| {
        let ends =
            (0..2).filter(|end| cell == end * (cells - 1)).map(|end| cells * samples.order + end);
        let rows: Vec<usize> = (cell * samples.order..).take(samples.order).chain(ends).collect();
        let offsets: Vec<f64> = rows.iter().map(|&row| defect[(row, n)]).collect();
        (Dense::from_fn(rows.len(), n, |i, j| transposed[(j, rows[i])]), offsets)
    };
    let on_cells: Vec<(Dense, Vec<f64>)> = (0..cells).map(on_cell).collect();
    let width = inner.len();
    let count = outer.len() * cells * width;
    let rows = TASK.div_ceil(width);
    let mut squares = vec![0.0; count];
    for_each_part(&mut squares, (0..count).step_by(rows * width), |task, squares| {
        let mut values = Vec::new();
        for (row, squares) in (task * rows..).zip(squares.chunks_exact_mut(width)) {
            let (matrix, offsets) = &on_cells[row % cells];
            matrix.apply(&scaled[row / cells * n * width..][..n * width], width, &mut values);
            vectorised(
                #[inline(always)]
                || {
                    for (values, offset) in values.chunks_exact_mut(width).zip(offsets) {
                        short_axpy(values, offset * outer[row / cells], inner);
                        squares
                            .iter_mut()
                            .zip(&*values)
                            .for_each(|(square, value)| *square += value * value);
                    }
                },
            );
        }
    });
    squares
}
