//! Norms of splines, true errors, and the error identity.

use super::data::Slopes;
use super::settled::settle;
use super::{Indicators, root_of_sum};
use crate::Result;
use crate::integrate::{Face, Nodes, Rules, Sampler, Terms, face_strips, sweep, work_strips};
use crate::linear::vector::short_axpy;
use crate::mesh::TIME;
use crate::problem::{Exact, Field, Problem};
use crate::space::Spline;
use crate::spline::{MAX_GAUSS_POINTS, Rule};

/// A norm between two ends, which quadrature on a curved patch leaves slightly apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Between {
    /// The least that it may be.
    pub lower: f64,
    /// The most.
    pub upper: f64,
}

/// The energy norm of a spline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Energy {
    /// `‖∇v‖`.
    pub gradient: Between,
    /// `(‖∇v‖² + ‖v‖²_T)^½`.
    pub total: Between,
}

/// The norms of `e = u − u_h`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrueError {
    /// `(‖∇e‖² + ‖e‖²_T)^½`, which the bounds are for.
    pub energy: f64,
    /// `‖∇e‖`.
    pub gradient: f64,
    /// `‖e‖_T`.
    pub r#final: f64,
    /// `(‖Δe‖² + ‖∂t e‖² + ‖∇e‖²_T)^½`, the left side of the error identity.
    pub operator: f64,
}

/// A spline on a strip, less a known solution if there is one.
#[derive(Default)]
struct Difference {
    sampler: Sampler,
    gradient: Vec<Vec<f64>>,
    field: Vec<f64>,
    known: Vec<f64>,
}

impl Difference {
    /// Per cell, `factor × ‖field − scale × known‖²`.
    fn squares(
        &mut self,
        nodes: &Nodes,
        known: Option<(f64, &Field)>,
        factor: f64,
    ) -> Result<Vec<f64>> {
        if let Some((scale, known)) = known {
            nodes.evaluate(known, &mut self.known).map_err(|error| error.at("exact solution"))?;
            short_axpy(&mut self.field, -scale, &self.known);
        }
        Ok(nodes.squared_norms(&[&self.field]).into_iter().map(|square| factor * square).collect())
    }

    fn value(&mut self, nodes: &Nodes, exact: Option<&Exact>) -> Result<Vec<f64>> {
        self.sampler.derivative(nodes, &[], &mut self.field);
        self.squares(nodes, exact.map(|exact| (1.0, &exact.value)), nodes.capacity)
    }

    fn gradient(&mut self, nodes: &Nodes, exact: Option<&Exact>) -> Result<Vec<f64>> {
        self.sampler.gradient(nodes, &mut self.gradient);
        let mut sums = vec![0.0; nodes.cells.strip.count()];
        for i in 0..nodes.dimension {
            std::mem::swap(&mut self.field, &mut self.gradient[i]);
            let known = exact.map(|exact| (1.0, &exact.gradient[i]));
            short_axpy(&mut sums, nodes.diffusivity, &self.squares(nodes, known, 1.0)?);
        }
        Ok(sums)
    }

    /// `‖div A∇e‖² / c + c ‖∂t e‖²`.
    fn operator(&mut self, nodes: &Nodes, exact: &Exact) -> Result<Vec<f64>> {
        self.sampler.diffusion(nodes, &mut self.field);
        let mut sums = self.squares(
            nodes,
            Some((nodes.diffusivity, &exact.laplacian)),
            nodes.capacity.recip(),
        )?;
        self.sampler.derivative(nodes, &[TIME], &mut self.field);
        short_axpy(&mut sums, 1.0, &self.squares(nodes, Some((1.0, &exact.rate)), nodes.capacity)?);
        Ok(sums)
    }
}

/// The energy norm of a combination of splines on one mesh.
pub fn energy(problem: &Problem, terms: Terms) -> Result<Energy> {
    let mesh = terms[0].1.mesh();
    let points = terms.iter().map(|(_, spline)| spline.space().max_degree() + 1).max().unwrap_or(1);
    let integral = |face: Option<Face>| {
        let settled =
            settle(problem, mesh, (face, points), |own: &mut Difference, nodes, rules| {
                own.sampler.load(terms, nodes, rules);
                Ok([if face.is_some() {
                    own.value(nodes, None)
                } else {
                    own.gradient(nodes, None)
                }?])
            })?;
        Ok::<_, crate::Error>((settled.cells[0].iter().sum::<f64>(), settled.doubts[0]))
    };
    let between = |square: f64, doubt: f64| Between {
        lower: (square - 2.0 * doubt).max(0.0).sqrt(),
        upper: (square + 2.0 * doubt).sqrt(),
    };
    let ((inside, doubt), (at_end, doubt_at_end)) = (integral(None)?, integral(Some(Face::END))?);
    Ok(Energy {
        gradient: between(inside, doubt),
        total: between(inside + at_end, doubt + doubt_at_end),
    })
}

fn error_points(spline: &Spline, least: Option<usize>) -> usize {
    (spline.space().max_degree() + 3).max(least.unwrap_or(0))
}

/// The error of `spline` against `exact`, with at least `points` Gauss points per axis, and the
/// squares of its energy norm on the cells.
pub fn true_error(
    problem: &Problem,
    spline: &Spline,
    exact: &Exact,
    points: Option<usize>,
) -> Result<(TrueError, Indicators)> {
    let (mesh, points) = (spline.mesh(), error_points(spline, points));
    let inside = settle(problem, mesh, (None, points), |own: &mut Difference, nodes, rules| {
        own.sampler.load(&[(1.0, spline)], nodes, rules);
        Ok([own.gradient(nodes, Some(exact))?, own.operator(nodes, exact)?])
    })?;
    let at_end =
        settle(problem, mesh, (Some(Face::END), points), |own: &mut Difference, nodes, rules| {
            own.sampler.load(&[(1.0, spline)], nodes, rules);
            Ok([own.value(nodes, Some(exact))?, own.gradient(nodes, Some(exact))?])
        })?;
    let ([mut cells, operator], [value_at_end, gradient_at_end]) = (inside.cells, at_end.cells);
    let (gradient, r#final) = (root_of_sum(&cells), root_of_sum(&value_at_end));
    let operator = root_of_sum(&operator).hypot(root_of_sum(&gradient_at_end));
    short_axpy(&mut cells, 1.0, &value_at_end);
    Ok((
        TrueError { energy: gradient.hypot(r#final), gradient, r#final, operator },
        Indicators::undirected(&cells),
    ))
}

/// The right side of the error identity, `‖∇e‖²_0 + ‖f + Δu_h − ∂t u_h‖²`, cell by cell. Its
/// root is [`TrueError::operator`] for C¹ splines with exact boundary values.
pub fn identity(problem: &Problem, spline: &Spline, points: Option<usize>) -> Result<Indicators> {
    let (mesh, points, source) = (spline.mesh(), error_points(spline, points), problem.source());
    let inside = settle(problem, mesh, (None, points), |own: &mut Difference, nodes, rules| {
        own.sampler.load(&[(1.0, spline)], nodes, rules);
        own.sampler.diffusion(nodes, &mut own.field);
        own.sampler.derivative(nodes, &[TIME], &mut own.known);
        short_axpy(&mut own.field, -nodes.capacity, &own.known);
        nodes.evaluate(&source, &mut own.known).map_err(|error| error.at("source"))?;
        short_axpy(&mut own.field, 1.0, &own.known);
        Ok([own.squares(nodes, None, nodes.capacity.recip())?])
    })?;
    let mut indicators = Indicators::undirected(&inside.cells[0]);

    // A callback's slope is that of its interpolant, so this rule is one of high order, unsplit.
    let rules =
        Rules::new(mesh, |_| Rule::gauss((2 * points).min(MAX_GAUSS_POINTS))).on(Face::START);
    let (strips, initial) = (
        face_strips(mesh, &work_strips(mesh, &rules), Face::START),
        Slopes::new(problem.initial()),
    );
    let at_start = sweep(problem, mesh, &strips, &rules, |own: &mut Difference, nodes| {
        own.sampler.load(&[(1.0, spline)], nodes, &rules);
        own.gradient = vec![Vec::new(); nodes.dimension];
        for a in 0..nodes.dimension {
            own.sampler.derivative(nodes, &[a], &mut own.field);
            initial
                .evaluate(nodes, &rules, a, &mut own.known)
                .map_err(|error| error.at("initial value"))?;
            short_axpy(&mut own.field, -1.0, &own.known);
            for (i, component) in own.gradient.iter_mut().enumerate() {
                nodes.add_scaled(component, |q| nodes.metrics[q].inverse[a][i], &own.field);
            }
        }
        Ok(nodes.diffusivity * nodes.squared_norms(&own.gradient)[0])
    })?;
    strips.iter().zip(at_start).for_each(|(cell, square)| indicators.add(cell.first, square, 0.0));
    Ok(indicators)
}
