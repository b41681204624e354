//! Norms on a tensor mesh of one rectangle, as Kronecker products of the axes' Gram matrices. Every rank does all of it.

use std::array::from_fn;
use std::borrow::Cow;
use std::sync::Arc;

use crate::Result;
use crate::context::Context;
use crate::enclose::Interval;
use crate::integrate::{Face, Tables, Terms};
use crate::linear::AxisMap;
use crate::linear::vector::dot;
use crate::mesh::{AXES, TIME};
use crate::problem::Rectangle;
use crate::space::Spline;
use crate::spline::{Basis, Rule};

/// The number of cells from which this is faster than a loop over them.
const FEWEST_CELLS: usize = 500;
/// The rounding error of a sum of products of splines, as a share of their sizes.
const ROUNDING: f64 = 1e-13;

/// The square of a spline, or of its slope, over the whole box or over a face, times a weight.
#[derive(Clone, Copy)]
pub(super) struct Part {
    weight: f64,
    slope: Option<usize>,
    face: Option<Face>,
}

/// The parts of the norm's square.
pub(super) struct TensorNorm {
    pub conduction: Vec<Part>,
    /// Those of the reaction and of the Robin sides.
    pub losses: Vec<Part>,
    pub at_end: Part,
}

impl TensorNorm {
    /// `None` unless the mesh is a large tensor mesh of one rectangle, whose coefficients of transfer are constant.
    pub fn of(context: &Context) -> Result<Option<Self>> {
        let Context { problem, mesh, .. } = *context;
        let suits =
            mesh.is_tensor_patch() && mesh.dimension() > 1 && mesh.cell_count() >= FEWEST_CELLS;
        let Some(Rectangle { volume, conduction, capacity, reaction }) =
            problem.rectangle(0).filter(|_| suits)
        else {
            return Ok(None);
        };
        let inside = |weight: f64, slope| Part {
            weight: weight * volume * problem.duration(),
            slope,
            face: None,
        };
        let mut losses = Vec::from_iter((reaction > 0.0).then(|| inside(reaction, None)));
        for (side, robin) in problem.cooled_sides()? {
            let Some(transfer) = robin.transfer.as_constant() else { return Ok(None) };
            let face = Face::from(side.side);
            let area = face.area(&problem.geometry().patches()[0].point([0.0; 3]));
            losses.push(Part {
                weight: transfer * area * problem.duration(),
                slope: None,
                face: Some(face),
            });
        }
        Ok(Some(Self {
            conduction: (0..mesh.dimension())
                .map(|axis| inside(conduction[axis], Some(axis)))
                .collect(),
            losses,
            at_end: Part { weight: capacity * volume, slope: None, face: Some(Face::END) },
        }))
    }
}

/// A spline's coefficients on a face, or their differences along an axis.
struct Reduced<'a> {
    bases: &'a [Basis; AXES],
    sizes: [usize; AXES],
    values: Cow<'a, [f64]>,
}

impl Part {
    /// Holds the square for a combination of splines. The products of different ones cancel, which costs digits.
    pub fn square(self, terms: Terms) -> Interval {
        let reduced: Vec<Reduced> = terms.iter().map(|(_, spline)| self.reduce(spline)).collect();
        let mut sum = 0.0;
        let mut size = 0.0;
        for (i, j) in (0..terms.len()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let count = if i == j { 1.0 } else { 2.0 };
            let product = count
                * terms[i].0
                * terms[j].0
                * dot(&reduced[i].values, &self.tested(&reduced[i], &reduced[j]));
            sum += product;
            size += product.abs();
        }
        let doubt = if terms.len() > 1 { ROUNDING * size } else { 0.0 };
        Interval { lo: self.weight * (sum - doubt), hi: self.weight * (sum + doubt) }
    }

    /// The weighted integrals of `1`, `v` and `v²`, where `v` is a spline less a `reference`.
    pub fn moments(self, spline: &Spline, reference: f64) -> [f64; 3] {
        let mut reduced = self.reduce(spline);
        reduced.values.to_mut().iter_mut().for_each(|value| *value -= reference);
        let tested = self.tested(&reduced, &reduced);
        [1.0, tested.iter().sum(), dot(&reduced.values, &tested)].map(|moment| self.weight * moment)
    }

    fn reduce(self, spline: &Spline) -> Reduced<'_> {
        let bases = spline.space().levels()[0].basis.axes(0);
        let mut sizes: [usize; AXES] = from_fn(|axis| bases[axis].count() as usize);
        let all = spline.coefficients();
        let Some(axis) = self.slope.or(self.face.map(|face| face.axis)) else {
            return Reduced { bases, sizes, values: all.into() };
        };
        let inner: usize = sizes[axis + 1..].iter().product();
        let sheets = all.chunks_exact(sizes[axis] * inner);
        sizes[axis] = if self.slope.is_some() { sizes[axis] - 1 } else { 1 };
        let mut values = Vec::with_capacity(sizes.iter().product());
        for sheet in sheets {
            match self.face {
                Some(face) => values
                    .extend(&sheet[if face.upper { sheet.len() - inner } else { 0 }..][..inner]),
                None => {
                    values.extend(sheet[inner..].iter().zip(sheet).map(|(next, this)| next - this))
                }
            }
        }
        Reduced { bases, sizes, values: values.into() }
    }

    /// The integrals of the `trial` against each function of the `test`.
    fn tested(self, test: &Reduced, trial: &Reduced) -> Vec<f64> {
        let [mut values, mut next] = [Vec::new(), Vec::new()];
        let extends = |axis: usize| {
            trial.bases[axis].degree() > 0 && self.face.is_none_or(|face| face.axis != axis)
        };
        for (pass, axis) in (0..=TIME).filter(|&axis| extends(axis)).enumerate() {
            let matrix = gram([&test.bases[axis], &trial.bases[axis]], self.slope == Some(axis));
            matrix.apply(
                if pass == 0 { &trial.values } else { &values },
                trial.sizes[axis + 1..].iter().product(),
                &mut next,
            );
            std::mem::swap(&mut values, &mut next);
        }
        values
    }
}

/// The integrals of the products of two bases on one grid. With `of_slopes`, function `i` is the factor that the
/// difference of the coefficients `i + 1` and `i` has in a spline's slope.
fn gram(bases: [&Basis; 2], of_slopes: bool) -> AxisMap {
    let [test, trial] = bases;
    let grid = test.grid();
    let rule = Rule::gauss(test.degree().max(trial.degree()) + 1);
    let tables: [Vec<Arc<Tables>>; 2] =
        bases.map(|basis| (0..grid.cells()).map(|cell| Tables::of(basis, cell, &rule)).collect());
    let fewer = u64::from(of_slopes);
    let support = |basis: &Basis, i: u64| basis.support(i + fewer).start..basis.support(i).end;
    let value = |which: usize, i: u64, cell: u64, q: usize| {
        let local = (i - bases[which].first_on(cell)) as usize;
        let row = tables[which][cell as usize].order(usize::from(of_slopes)).row(q);
        if of_slopes { row[local + 1..].iter().sum() } else { row[local] }
    };
    let reach = |i: usize| {
        let functions = trial.on(support(test, i as u64));
        functions.start as usize..(functions.end - fewer) as usize
    };
    let entry = |i: usize, j: usize| {
        let [i, j] = [i as u64, j as u64];
        let [ours, theirs] = [support(test, i), support(trial, j)];
        let on_cell = |cell: u64| {
            let products = rule
                .weights
                .iter()
                .enumerate()
                .map(|(q, weight)| weight * value(0, i, cell, q) * value(1, j, cell, q));
            grid.width(cell) * products.sum::<f64>()
        };
        (ours.start.max(theirs.start)..ours.end.min(theirs.end)).map(on_cell).sum()
    };
    AxisMap::banded(bases.map(|basis| (basis.count() - fewer) as usize), reach, entry)
}
