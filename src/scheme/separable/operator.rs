//! The scheme on one patch with a tensor mesh, as Kronecker products of matrices of one axis each:
//!
//! `M ⊗ W + (Σ_a M ⊗ .. K_a .. ⊗ M + r M) ⊗ V`, where `W` and `V` are the factors in time of the
//! storage and of the conduction.
//!
//! That is the scheme's matrix on a box with constant coefficients. Elsewhere the coefficients are
//! replaced by products of functions of one parameter, and it serves as a preconditioner.

use super::pencil::Pencil;
use super::weights::Weights;
use crate::Result;
use crate::integrate::Face;
use crate::linear::Csr;
use crate::linear::vector::axpy;
use crate::mesh::{TIME, lines_in};
use crate::problem::Problem;
use crate::scheme::dirichlet::free_ranges;
use crate::scheme::form::Form;
use crate::space::Space;

/// The most B-splines of an axis, whose eigenvectors are dense.
const MOST_SPLINES: usize = 1200;
/// The most that the cube of that number may be per unknown.
const EIGEN_WORK: usize = 2000;
/// The largest factor between the true and the separated coefficients at which multigrid is slower.
const MOST_CONTRAST: f64 = 30.0;

#[derive(Debug)]
pub(in crate::scheme) struct Separable {
    /// `M` and `K_a` of each axis of space.
    pub(super) in_space: Vec<Pencil>,
    /// `W` and `V`.
    pub(super) in_time: Pencil,
    /// `r / c`.
    pub(super) reaction: f64,
    /// Whether this is the scheme's own matrix.
    pub is_exact: bool,
}

impl Separable {
    /// The operator on all functions of `space`, if it is near enough to the scheme's.
    pub fn new(problem: &Problem, space: &Space, form: &Form) -> Result<Option<Self>> {
        let mesh = space.mesh();
        let time = form.time_factors();
        let bases = space.levels()[0].basis.axes(0);
        let longest = bases[..TIME].iter().map(|basis| basis.count() as usize).max().unwrap_or(1);
        let is_cheap = longest <= MOST_SPLINES && longest.pow(3) <= EIGEN_WORK * space.count();
        if !(mesh.is_tensor_patch() && is_cheap && time.lead.is_some()) || problem.transports() {
            return Ok(None);
        }
        let weights = Weights::new(problem, mesh)?;
        let pencil = |axis: usize| Pencil::in_space(&bases[axis], &weights.axes[axis]);
        Ok((weights.contrast <= MOST_CONTRAST).then(|| Self {
            in_space: (0..mesh.dimension()).map(pencil).collect(),
            in_time: Pencil::in_time(&bases[TIME], time),
            reaction: weights.reaction,
            is_exact: weights.are_exact,
        }))
    }

    /// The operator on the functions that no Dirichlet or initial value fixes.
    pub fn on_free(&self, problem: &Problem) -> Result<Self> {
        let ranges = free_ranges(problem, self.sizes().map(|size| size as usize))?;
        Ok(Self {
            in_space: self
                .in_space
                .iter()
                .zip(ranges)
                .map(|(pencil, kept)| pencil.part(kept))
                .collect(),
            in_time: self.in_time.after(Face::initial(problem)),
            ..*self
        })
    }

    /// The distance between neighbours along an axis of space, in a vector with time fastest.
    pub(super) fn stride(&self, axis: usize) -> usize {
        self.in_space[axis + 1..].iter().map(Pencil::size).product::<usize>() * self.in_time.size()
    }

    pub fn apply(&self, x: &[f64]) -> Vec<f64> {
        // After each axis, `plain` has had masses alone, and `sum` all products with one other factor.
        let mut plain = self.in_time.stiffness.apply(x, 1);
        let mut sum = self.in_time.mass.apply(x, 1);
        axpy(&mut sum, self.reaction, &plain);
        for (axis, pencil) in self.in_space.iter().enumerate().rev() {
            let stride = self.stride(axis);
            sum = pencil.mass.apply(&sum, stride);
            pencil.stiffness.add_applied(&plain, stride, &mut sum);
            if axis > 0 {
                plain = pencil.mass.apply(&plain, stride);
            }
        }
        sum
    }

    /// The entries of `M` and of `Σ_a M ⊗ .. K_a .. ⊗ M + r M` for two lines of B-splines.
    fn space_entries(&self, row: [u64; 3], column: [u64; 3]) -> [f64; 2] {
        let mut mass = 1.0;
        let mut stiffness = self.reaction;
        for (axis, pencil) in self.in_space.iter().enumerate() {
            let i = row[axis] as usize;
            let j = column[axis] as usize;
            stiffness = stiffness * pencil.mass.entry(i, j) + mass * pencil.stiffness.entry(i, j);
            mass *= pencil.mass.entry(i, j);
        }
        [mass, stiffness]
    }

    fn entry(&self, [mass, stiffness]: [f64; 2], row: usize, column: usize) -> f64 {
        mass * self.in_time.mass.entry(row, column)
            + stiffness * self.in_time.stiffness.entry(row, column)
    }

    pub(super) fn sizes(&self) -> [u64; 3] {
        std::array::from_fn(|axis| self.in_space.get(axis).map_or(1, Pencil::size) as u64)
    }

    pub fn diagonal(&self) -> Vec<f64> {
        let on_line = |at: [u64; 3]| {
            let in_space = self.space_entries(at, at);
            (0..self.in_time.size()).map(move |time| self.entry(in_space, time, time))
        };
        lines_in(0, self.sizes().map(|size| 0..size)).flat_map(|line| on_line(line.at)).collect()
    }

    /// The matrix, written out.
    pub fn matrix(&self) -> Csr {
        let [first, second, third] = self.sizes();
        let steps = self.in_time.size();
        let size = (first * second * third) as usize * steps;
        Csr::from_rows([size; 2], |row, writer| {
            let line = (row / steps) as u64;
            let time = row % steps;
            let at = [line / (second * third), line / third % second, line % third];
            let reach = std::array::from_fn(|axis| {
                let columns = |pencil: &Pencil| pencil.mass.columns(at[axis] as usize);
                let columns = self.in_space.get(axis).map_or(0..1, columns);
                columns.start as u64..columns.end as u64
            });
            for other in lines_in(0, reach).map(|line| line.at) {
                let start = ((other[0] * second + other[1]) * third + other[2]) as usize * steps;
                let in_space = self.space_entries(at, other);
                for column in self.in_time.mass.columns(time) {
                    writer.add(start + column, self.entry(in_space, time, column));
                }
            }
        })
    }

    /// The multiplications in [`apply`](Self::apply), and the bytes that it must move.
    pub fn cost(&self) -> [usize; 2] {
        let size = self.stride(0) * self.in_space[0].size();
        let in_space: usize = self.in_space.iter().map(|pencil| 3 * pencil.mass.width()).sum();
        [size * (in_space + 2 * self.in_time.mass.width()), 2 * size * size_of::<f64>()]
    }
}
