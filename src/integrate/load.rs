//! Integrals of a field against the B-splines of a strip, by sum factorisation.

use super::sampler::space_tables;
use super::{CellValues, Lead, Rules, Tables};
use crate::linear::vector::short_axpy;
use crate::linear::{Strided, product};
use crate::mesh::{AXES, CellStrip, TIME};
use crate::space::Space;
use crate::spline::Basis;

/// The integrals against the local B-splines of one strip.
pub struct Integrals {
    level: usize,
    starts: Vec<usize>,
    /// As `[B-spline of space][B-spline of time]`.
    pub(crate) values: Vec<f64>,
}

impl Integrals {
    pub(crate) fn zero(space: &Space, cells: &CellStrip) -> Self {
        let functions = time_basis(space, cells).on(cells.strip.times.clone());
        let count = (functions.end - functions.start) as usize;
        let starts: Vec<usize> =
            space.levels()[cells.level].starts(cells.strip.line, functions).collect();
        Self { level: cells.level, values: vec![0.0; starts.len() * count], starts }
    }
}

/// Integrates fields against B-splines.
#[derive(Default)]
pub struct LoadIntegrator {
    buffers: [Vec<f64>; 2],
    in_time: Vec<f64>,
}

impl LoadIntegrator {
    /// For each B-spline `v` of the strip, the sum over the points in space of
    /// `∫ weight(site) × field (w + lead ∂t w) dt`, where `w` is `v` or its derivative `along`.
    pub fn integrate(
        &mut self,
        place: (&Space, &CellValues, &Rules),
        weight: impl Fn(usize) -> f64,
        field: &[f64],
        along: Option<usize>,
        lead: f64,
    ) -> Integrals {
        self.integrate_with(place, weight, field, along, (lead, None))
    }

    /// The same, where the lead is the sum of a constant and a function of time.
    pub(crate) fn integrate_with(
        &mut self,
        place @ (space, nodes, _): (&Space, &CellValues, &Rules),
        weight: impl Fn(usize) -> f64,
        field: &[f64],
        along: Option<usize>,
        lead: (f64, Option<&Lead>),
    ) -> Integrals {
        self.integrate_in_space(place, weight, field, along, [true; 3]);
        let mut integrals = Integrals::zero(space, &nodes.cells);
        self.integrate_in_time(place, lead, &mut integrals.values);
        integrals
    }

    /// The integrals of a `field` that extends along some `axes` only, against the B-splines of those axes.
    pub(crate) fn integrate_factor(
        &mut self,
        place @ (space, nodes, _): (&Space, &CellValues, &Rules),
        field: &[f64],
        [x, y, z, in_time]: [bool; AXES],
        lead: Option<&Lead>,
    ) -> Vec<f64> {
        self.integrate_in_space(place, |site| nodes.weights[site], field, None, [x, y, z]);
        if !in_time {
            return self.buffers[0].clone();
        }
        let functions = time_basis(space, &nodes.cells).on(nodes.cells.strip.times.clone());
        let lines = self.buffers[0].len() / nodes.times.len();
        let mut values = vec![0.0; lines * (functions.end - functions.start) as usize];
        self.integrate_in_time(place, (0.0, lead), &mut values);
        values
    }

    /// Leaves the sums over the points in space in the first buffer.
    fn integrate_in_space(
        &mut self,
        (space, nodes, rules): (&Space, &CellValues, &Rules),
        weight: impl Fn(usize) -> f64,
        field: &[f64],
        along: Option<usize>,
        axes: [bool; 3],
    ) {
        let [current, next] = &mut self.buffers;
        current.clear();
        nodes.add_scaled(current, weight, field);
        let tables = space_tables(space, nodes, rules);
        for axis in (0..nodes.dimension).filter(|&axis| axes[axis]) {
            let table = tables[axis].order(usize::from(along == Some(axis)));
            table.apply_transposed(current, nodes.stride(axis), next);
            std::mem::swap(current, next);
        }
    }

    /// Adds the integrals in time of those sums to `values`.
    fn integrate_in_time(
        &mut self,
        (space, nodes, rules): (&Space, &CellValues, &Rules),
        (constant, varying): (f64, Option<&Lead>),
        values: &mut [f64],
    ) {
        let current = &self.buffers[0];
        let cells = &nodes.cells;
        let points = nodes.counts[TIME];
        let basis = time_basis(space, cells);
        let functions = basis.on(cells.strip.times.clone());
        let count = (functions.end - functions.start) as usize;
        let lines = values.len() / count;
        let order = basis.degree() + 1;
        for (index, cell) in cells.strip.times.clone().enumerate() {
            let tables = Tables::of(basis, cell, rules.axis(TIME));
            let varying = varying.map(|lead| lead.on(basis.grid(), cell));
            self.in_time.clear();
            for (q, weight) in nodes.time_weights[index * points..][..points].iter().enumerate() {
                let share = rules.axis(TIME).points[q];
                let lead = constant + varying.as_ref().map_or(0.0, |lead| lead(share));
                let pairs = tables.order(0).row(q).iter().zip(tables.order(1).row(q));
                self.in_time.extend(pairs.map(|(v, rate)| {
                    weight * (v + lead * nodes.direction / nodes.duration * rate)
                }));
            }
            let on_cell = Strided(&current[index * points..], nodes.times.len());
            let out =
                Strided(&mut values[(basis.first_on(cell) - functions.start) as usize..], count);
            product([lines, points, order], on_cell, Strided(&self.in_time, order), out, true);
        }
    }
}

fn time_basis<'a>(space: &'a Space, cells: &CellStrip) -> &'a Basis {
    &space.levels()[cells.level].basis.axes(cells.strip.line.patch)[TIME]
}

/// The integrals against the THB functions, from those of some strips.
pub fn collect_integrals(space: &Space, parts: impl IntoIterator<Item = Integrals>) -> Vec<f64> {
    let mut local: Vec<_> =
        space.levels().iter().map(|level| vec![0.0; level.local.len()]).collect();
    for Integrals { level, starts, values } in parts {
        for (&start, values) in starts.iter().zip(values.chunks(values.len() / starts.len())) {
            short_axpy(&mut local[level][start..], 1.0, values);
        }
    }
    space.collect_local(&local)
}
