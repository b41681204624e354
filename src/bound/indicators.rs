//! Where the error comes from.

use std::array::from_fn;

use crate::context::{Context, Local};
use crate::linear::vector::{axpy, short_axpy};
use crate::mesh::{AXES, CellStrip, TIME};

/// Per cell, the squared error that a finer mesh in space, and in time, would reduce.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Indicators {
    /// The part due to the cells' size in space.
    pub in_space: Vec<f64>,
    /// The part due to their duration.
    pub in_time: Vec<f64>,
}

impl Indicators {
    /// Zero on `cells` cells.
    pub fn zero(cells: usize) -> Self {
        Self { in_space: vec![0.0; cells], in_time: vec![0.0; cells] }
    }

    /// Indicators that prefer no direction.
    pub fn undirected(squares: &[f64]) -> Self {
        let halves: Vec<f64> = squares.iter().map(|square| 0.5 * square).collect();
        Self { in_space: halves.clone(), in_time: halves }
    }

    /// Both parts together.
    pub fn totals(&self) -> Vec<f64> {
        self.in_space.iter().zip(&self.in_time).map(|(space, time)| space + time).collect()
    }

    /// The root of the sum over all cells.
    pub fn norm(&self) -> f64 {
        self.totals().iter().fold(0.0, |sum, square| sum + square).sqrt()
    }
}

/// A quantity in parts, one for each axis that causes it.
pub(crate) type ByAxis = [f64; AXES];

/// How an error divides among the axes. The shares add up to 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Direction(ByAxis);

impl Direction {
    pub const TIME: Self = Self([0.0, 0.0, 0.0, 1.0]);

    /// Equal shares for the axes of space.
    pub fn space(dimension: usize) -> Self {
        Self(from_fn(|axis| f64::from(axis < dimension) / dimension as f64))
    }

    /// Half for time, and half for space.
    pub fn any(dimension: usize) -> Self {
        Self(from_fn(|axis| 0.5 * (Self::space(dimension).0[axis] + Self::TIME.0[axis])))
    }

    /// In proportion to `parts`, unless they are all zero or overflow.
    pub fn of(parts: ByAxis) -> Option<Self> {
        let total: f64 = parts.iter().sum();
        total.is_normal().then(|| Self(parts.map(|part| part / total)))
    }

    pub fn split(self, whole: f64) -> ByAxis {
        self.0.map(|share| share * whole)
    }
}

/// Per cell of the mesh and per axis, the squared error that shorter cells along that axis would reduce.
#[derive(Clone, Debug, Default)]
pub(crate) struct AxisIndicators(pub Vec<ByAxis>);

impl AxisIndicators {
    pub fn zero(cells: usize) -> Self {
        Self(vec![[0.0; AXES]; cells])
    }

    /// Squares that all have one direction.
    pub fn along(direction: Direction, squares: &[f64]) -> Self {
        Self(squares.iter().map(|&square| direction.split(square)).collect())
    }

    /// Adds `factor` times `other`.
    pub fn add_scaled(&mut self, factor: f64, other: &Self) {
        short_axpy(self.0.as_flattened_mut(), factor, other.0.as_flattened());
    }

    /// The sum over all cells and axes.
    pub fn sum(&self) -> f64 {
        self.0.as_flattened().iter().sum()
    }

    /// With the axes of space taken together.
    pub fn merged(&self) -> Indicators {
        let (in_space, in_time) = rayon::join(
            || self.0.iter().map(|squares| squares[..TIME].iter().sum()).collect(),
            || self.0.iter().map(|squares| squares[TIME]).collect(),
        );
        Indicators { in_space, in_time }
    }
}

/// The same on this rank's cells. By default there are none, which stands for zeros.
#[derive(Clone, Debug, Default)]
pub(super) struct LocalIndicators(pub Local<ByAxis>);

impl LocalIndicators {
    pub fn zero(context: &Context) -> Self {
        Self(context.zeros())
    }

    /// Squares that all have one direction.
    pub fn along(direction: Direction, squares: &Local<f64>) -> Self {
        Self(squares.map(|&square| direction.split(square)))
    }

    /// Other squares, each in the direction that these have on its cell.
    pub fn direct(&self, squares: &Local<f64>, otherwise: Direction) -> Self {
        let direction = |parts: ByAxis| Direction::of(parts).unwrap_or(otherwise);
        Self(self.0.zip_with(squares, |&parts, &square| direction(parts).split(square)))
    }

    pub fn add(&mut self, cell: usize, squares: ByAxis) {
        short_axpy(&mut self.0[cell], 1.0, &squares);
    }

    /// Adds squares to the cells of some strips, in order.
    pub fn add_on(&mut self, strips: &[CellStrip], squares: impl IntoIterator<Item = ByAxis>) {
        let cells = strips.iter().flat_map(CellStrip::numbers);
        cells.zip(squares).for_each(|(cell, squares)| self.add(cell, squares));
    }

    /// Adds `factor` times `other`.
    pub fn add_scaled(&mut self, factor: f64, other: &Self) {
        axpy(self.0.as_flattened_mut(), factor, other.0.as_flattened());
    }

    /// Per cell, the sum over the axes of space.
    pub fn in_space(&self) -> Local<f64> {
        self.0.map(|squares| squares[..TIME].iter().sum())
    }

    /// Per cell, the sum over all axes.
    pub fn totals(&self) -> Local<f64> {
        self.0.map(|squares| squares.iter().sum())
    }

    /// Makes each halving of a cell take a factor of two from its part along that axis. At a source
    /// that is not square integrable the indicators never shrink, and would draw all marks.
    pub fn discount_depth(&mut self, context: &Context) {
        for cells in context.runs() {
            let line = cells.strip.line;
            let grids = context.mesh.levels()[cells.level].grids(line.patch);
            for (squares, time) in self.0[cells.numbers()].iter_mut().zip(cells.strip.times.clone())
            {
                for axis in context.mesh.axes() {
                    squares[axis] *= grids[axis].width(*line.at.get(axis).unwrap_or(&time));
                }
            }
        }
    }

    /// The root of the sum over the whole mesh, without the parts in time.
    pub fn norm_in_space(&self, context: &Context) -> f64 {
        context.sum([self.0.sum_of(|squares| squares[..TIME].iter().sum())]).sqrt()
    }

    /// The root of the sum over the whole mesh.
    pub fn norm(&self, context: &Context) -> f64 {
        context.sum([self.0.sum_of(|squares| squares.iter().sum())]).sqrt()
    }

    /// Those of the whole mesh.
    pub fn gather(self, context: &Context) -> AxisIndicators {
        AxisIndicators(context.gather(self.0))
    }
}
