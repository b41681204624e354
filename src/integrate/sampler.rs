//! Splines and their derivatives at the points of a strip, by sum factorisation.

use std::array::from_fn;
use std::sync::Arc;

use super::{CellValues, Derivative, InTime, Rules, Tables};
use crate::linear::vector::short_axpy;
use crate::mesh::TIME;
use crate::space::{Space, Spline};

/// A linear combination of splines on one mesh, whose degrees may differ.
pub type Terms<'a> = &'a [(f64, &'a Spline)];

/// The tables of a strip's cell along each axis of space.
pub(super) fn space_tables(space: &Space, nodes: &CellValues, rules: &Rules) -> [Arc<Tables>; 3] {
    let line = nodes.cells.strip.line;
    let bases = space.levels()[nodes.cells.level].basis.axes(line.patch);
    from_fn(|axis| Tables::of(&bases[axis], line.at[axis], rules.axis(axis)))
}

/// One spline on a strip, with the time axis already contracted.
#[derive(Default)]
struct Term {
    in_time: InTime,
    tables: [Arc<Tables>; 3],
}

/// Evaluates a combination of splines on a strip.
#[derive(Default)]
pub struct Sampler {
    terms: Vec<Term>,
    buffers: [Vec<f64>; 2],
    partials: [Vec<f64>; 3],
}

impl Sampler {
    /// Takes the coefficients of `terms` on the strip of `nodes`.
    pub fn load(&mut self, terms: Terms, nodes: &CellValues, rules: &Rules) {
        self.load_orders(terms, (nodes, rules), 2);
    }

    /// The same, where no derivative by time will be asked for.
    pub(crate) fn load_values(&mut self, terms: Terms, nodes: &CellValues, rules: &Rules) {
        self.load_orders(terms, (nodes, rules), 1);
    }

    fn load_orders(&mut self, terms: Terms, (nodes, rules): (&CellValues, &Rules), orders: usize) {
        self.terms.resize_with(terms.len(), Term::default);
        for (term, &given) in self.terms.iter_mut().zip(terms) {
            term.in_time.load(given, (nodes, rules), orders, None);
        }
        self.aim(terms, nodes, rules);
    }

    /// Turns to other points in space of the strip that is loaded, such as those of a face.
    pub fn aim(&mut self, terms: Terms, nodes: &CellValues, rules: &Rules) {
        for (term, (_, spline)) in self.terms.iter_mut().zip(terms) {
            term.tables = space_tables(spline.space(), nodes, rules);
        }
    }

    /// The derivative along each parameter in `along`, and in time if that has [`TIME`] too.
    pub fn derivative(&mut self, nodes: &CellValues, along: &[usize], out: &mut Vec<f64>) {
        let order = |axis| along.iter().filter(|&&a| a == axis).count();
        for (index, term) in self.terms.iter().enumerate() {
            let [current, next] = &mut self.buffers;
            for axis in (0..nodes.dimension).rev() {
                let input = if axis + 1 == nodes.dimension {
                    &term.in_time.orders[order(TIME)]
                } else {
                    &*current
                };
                let target = if axis == 0 && index == 0 { &mut *out } else { &mut *next };
                term.tables[axis].order(order(axis)).apply(input, nodes.stride(axis), target);
                std::mem::swap(current, next);
            }
            if index > 0 {
                short_axpy(out, 1.0, current);
            }
        }
    }

    /// Component `i` of `out` becomes `Σ_a factor(site, a, i) ∂_a`. The factor must be the same at all
    /// sites if the nodes are uniform.
    pub fn mixed_gradient(
        &mut self,
        nodes: &CellValues,
        factor: impl Fn(usize, usize, usize) -> f64,
        out: &mut [Vec<f64>],
    ) {
        let mut partials = std::mem::take(&mut self.partials);
        out.iter_mut().for_each(Vec::clear);
        for a in 0..nodes.dimension {
            let partial = &mut partials[if nodes.affine { 0 } else { a }];
            self.derivative(nodes, &[a], partial);
            for (i, out) in out.iter_mut().enumerate() {
                if !nodes.uniform || factor(0, a, i) != 0.0 {
                    nodes.add_scaled(out, |point| factor(point, a, i), partial);
                }
            }
        }
        self.partials = partials;
    }

    /// Right after a gradient on a curved or moving patch, the derivatives along its parameters.
    pub(crate) fn partials(&self, nodes: &CellValues) -> &[Vec<f64>] {
        &self.partials[..nodes.dimension]
    }

    /// The physical gradient, one field per dimension.
    pub fn gradient(&mut self, nodes: &CellValues, out: &mut Vec<Vec<f64>>) {
        out.resize(nodes.dimension, Vec::new());
        self.mixed_gradient(nodes, |point, a, i| nodes.metrics[point].inverse[a][i], out);
    }

    /// `out += factor × operator(u)`.
    pub fn add_operator(
        &mut self,
        nodes: &CellValues,
        factor: f64,
        operator: &[Derivative],
        out: &mut Vec<f64>,
    ) {
        let mut partial = std::mem::take(&mut self.partials[0]);
        for Derivative { along, factors } in operator {
            self.derivative(nodes, along, &mut partial);
            nodes.add_scaled(out, |site| factor * factors[site], &partial);
        }
        self.partials[0] = partial;
    }
}
