//! The equation's weak form with the scheme's upwind terms, as Kronecker products.
//!
//! With `D = ∂t + v · ∇`, `L u = c D u − div A∇u + r u` and `ψ = φ + δ(t) ∂t φ`, the scheme tests the
//! weak form with `ψ`, and adds `Σ δ_K (L u − f, D φ)_K`.

use super::product_load::ProductLoad;
use super::stabilisation::Upwind;
use crate::Result;
use crate::context::Context;
use crate::geometry::Side;
use crate::integrate::{
    CellValues, Derivative, Face, Integrals, Jumps, KroneckerForm, LineFilter, LoadIntegrator,
    Rules, SpaceMatrix, TERMS, TimeFactors, TimeIntegrals, touches,
};
use crate::linear::Csr;
use crate::mesh::{CellStrip, TIME};
use crate::problem::{Boundary, Problem, RobinCondition};
use crate::space::{Selection, Space};

// The Kronecker terms, and for each the orders in time of its test and trial function.
pub(super) const RATE: usize = 0;
pub(super) const STIFFNESS: usize = 1;
const UPWIND_RATE: usize = 2;
const UPWIND_STIFFNESS: usize = 3;
const TIME_ORDERS: [[usize; 2]; TERMS] = [[0, 1], [0, 0], [1, 1], [1, 0]];

pub(super) struct Form<'a> {
    problem: &'a Problem,
    space: &'a Space,
    rules: &'a Rules,
    upwind: &'a Upwind<'a>,
    context: &'a Context<'a>,
}

#[derive(Default)]
struct Scratch {
    nodes: CellValues,
    faces: [CellValues; 6],
    matrix: SpaceMatrix,
}

impl<'a> Form<'a> {
    pub fn new(
        context: &'a Context<'a>,
        space: &'a Space,
        rules: &'a Rules,
        upwind: &'a Upwind<'a>,
    ) -> Self {
        Self { problem: context.problem, space, rules, upwind, context }
    }

    /// The right side, against every function of the space.
    pub fn load(&self) -> Result<Vec<f64>> {
        let products = self.products();
        let mut tensor_data = Vec::from_iter(products.tensor_source()?);
        let separated = products.separated_source()?.filter(|_| tensor_data.is_empty());
        let is_by_cells = tensor_data.is_empty() && separated.is_none();
        let mut integrals = if is_by_cells { self.source_integrals()? } else { Vec::new() };
        for side in self.problem.boundary()? {
            match products.tensor_supply(side) {
                Some(supply) => tensor_data.push(supply),
                None => integrals.extend(self.robin_integrals(side)?),
            }
        }
        let mut load = self.context.sum_integrals(self.space, integrals);
        tensor_data.iter().try_for_each(|data| products.add_tensor(data, &mut load))?;
        separated.iter().try_for_each(|source| products.add_separated(source, &mut load))?;
        Ok(load)
    }

    fn products(&self) -> ProductLoad<'a> {
        ProductLoad {
            context: self.context,
            space: self.space,
            rules: self.rules,
            upwind: self.upwind,
        }
    }

    /// `(f, ψ) + Σ δ_K (f, D φ)_K`.
    fn source_integrals(&self) -> Result<Vec<Integrals>> {
        let Self { problem, space, rules, upwind, context } = *self;
        let sources = (0..context.mesh.patches()).map(|patch| problem.source(patch));
        let sources: Vec<_> = sources.collect::<Result<_>>()?;
        let jumps: Vec<Jumps> = sources.iter().map(|source| Jumps::of(source)).collect();
        let mut heated = context.strips(rules);
        heated.retain(|cells| !sources[cells.strip.line.patch].is_zero());
        let mut products = self.products().on_strips(&mut heated)?;
        type Scratch = (LoadIntegrator, Vec<f64>, CellValues);
        let on_strip = |(integrator, values, fine): &mut Scratch, nodes: &CellValues| {
            let delta = upwind.delta(nodes, &nodes.drift(problem, rules));
            let composite = jumps[nodes.patch()].rules_for(nodes, rules);
            if let Some(composite) = &composite {
                fine.place(problem, context.mesh, &nodes.cells, composite)?;
            }
            let (nodes, rules) = composite.as_ref().map_or((nodes, rules), |rules| (fine, rules));
            nodes.source(problem, values)?;
            let place = (space, nodes, rules);
            let volume = |site| nodes.volume(site);
            let mut integrals = vec![integrator.integrate_with(
                place,
                volume,
                values,
                None,
                (delta, upwind.lead()),
            )];
            for Derivative { along, factors } in nodes.advection() {
                let weight = |site: usize| delta * factors[site] * nodes.volume(site);
                integrals.push(integrator.integrate(place, weight, values, Some(along[0]), 0.0));
            }
            Ok(integrals)
        };
        products.extend(context.sweep(&heated, rules, on_strip)?.into_iter().flatten());
        Ok(products)
    }

    /// `(q, ψ)` on a side.
    fn robin_integrals(&self, side: &Boundary) -> Result<Vec<Integrals>> {
        let has_data =
            |robin: &&RobinCondition| !robin.supply.is_zero() || !robin.directed.is_empty();
        let Some(robin) = side.robin().filter(has_data) else { return Ok(Vec::new()) };
        let face = side.side.into();
        let rules = self.rules.on(face);
        let on_strip = |(integrator, values): &mut (LoadIntegrator, Vec<f64>),
                        nodes: &CellValues| {
            nodes.supply(robin, face, values)?;
            let place = (self.space, nodes, &rules);
            let lead = (0.0, self.upwind.lead());
            Ok(integrator.integrate_with(place, |site| nodes.weights[site], values, None, lead))
        };
        self.context.sweep(&self.context.side_strips(self.rules, side), &rules, on_strip)
    }

    pub fn time_factors(&self) -> TimeIntegrals<'_> {
        let backward = self.problem.runs_backward();
        let duration = self.problem.duration() * if backward { -1.0 } else { 1.0 };
        let factors = TimeFactors { rule: self.rules.axis(TIME), duration, orders: TIME_ORDERS };
        TimeIntegrals { factors, lead: self.upwind.lead() }
    }

    /// The left side of a time-invariant problem, on the `wanted` lines. In any other, each line keeps for
    /// all time the factors of its middle.
    pub fn time_invariant(&self, wanted: LineFilter) -> Result<KroneckerForm> {
        let moments =
            if self.problem.is_time_invariant() { 1 } else { self.rules.axis(TIME).count() };
        let in_space = |scratch: &mut Scratch, cell: &CellStrip| {
            let all = self.space_factors(scratch, cell)?;
            let pairs = all.len() / moments;
            Ok(if moments == 1 { all } else { all[moments / 2 * pairs..][..pairs].to_vec() })
        };
        KroneckerForm::with_refined_cells(self.space, wanted, in_space, self.time_factors())
    }

    /// The matrices in space of the storage, and of all other terms of a time-invariant problem, on some
    /// functions that live at the start.
    pub fn in_space(&self, lines: &Selection) -> Result<[Csr; 2]> {
        let face = Face::initial(self.problem);
        let cells = self.context.face_strips(self.rules, face);
        let rules = self.rules.on(face);
        let at_start =
            TimeFactors { rule: rules.axis(TIME), duration: 1.0, orders: [[0, 0]; TERMS] };
        let matrix = |term: usize| {
            let alone = |scratch: &mut Scratch, cell: &CellStrip| {
                let keep = |all: [f64; TERMS]| {
                    std::array::from_fn(|k| if k == term { all[k] } else { 0.0 })
                };
                Ok(self.space_factors(scratch, cell)?.into_iter().map(keep).collect())
            };
            let form = KroneckerForm::new(self.space, &cells, alone, at_start)?;
            Ok::<_, crate::Error>(
                form.assemble(self.space, lines, &vec![0.0; self.space.count()]).0,
            )
        };
        Ok([matrix(RATE)?, matrix(STIFFNESS)?])
    }

    /// The left side of a time-dependent problem, on the `wanted` lines.
    pub fn time_dependent(&self, wanted: LineFilter) -> Result<KroneckerForm> {
        let in_space = |scratch: &mut Scratch, cell: &CellStrip| self.space_factors(scratch, cell);
        KroneckerForm::time_dependent(self.space, wanted, in_space, self.time_factors())
    }

    /// The space factors of a cell: once, or at each of its points in time.
    fn space_factors(&self, scratch: &mut Scratch, cell: &CellStrip) -> Result<Vec<[f64; TERMS]>> {
        let Self { problem, space, rules, .. } = self;
        let Scratch { nodes, faces, matrix } = scratch;
        let mesh = space.mesh();
        let mut robin_faces = Vec::new();
        for (side, on_face) in Side::all(mesh.dimension()).zip(faces) {
            let robin = problem.robin(cell.strip.line.patch, side)?;
            if let Some(robin) =
                robin.filter(|robin| !robin.transfer.is_zero() && touches(mesh, cell, side.into()))
            {
                let rules = rules.on(side.into());
                on_face.place(problem, mesh, cell, &rules)?;
                let mut transfer = Vec::new();
                on_face.transfer(robin, side.into(), &mut transfer)?;
                robin_faces.push((transfer, &*on_face, rules));
            }
        }
        nodes.place(problem, mesh, cell, rules)?;
        let drift = nodes.drift(problem, rules);
        let delta = self.upwind.delta(nodes, &drift);
        let conduction = nodes.conduction(&drift);
        let advection = nodes.advection();
        let lower = nodes.lower_order();
        let storage = [nodes.term(&[], |site| nodes.form(site).storage())];
        let plain = [nodes.term(&[], |_| 1.0)];
        let add = |matrix: &mut SpaceMatrix,
                   term,
                   factor: f64,
                   tests: &[Derivative],
                   trials: &[Derivative]| {
            for (test, trial) in
                tests.iter().flat_map(|test| trials.iter().map(move |trial| (test, trial)))
            {
                let weight = |site: usize| {
                    factor * nodes.volume(site) * test.factors[site] * trial.factors[site]
                };
                matrix.add(term, nodes, [&test.along, &trial.along], weight);
            }
        };
        matrix.start_during(space, 0..nodes.sites() / nodes.points());
        matrix.aim(space, nodes, rules);
        add(matrix, RATE, 1.0, &plain, &storage);
        matrix.copy(UPWIND_RATE, delta, RATE);
        add(matrix, RATE, delta, &advection, &storage);
        matrix.add_stiffness(STIFFNESS, nodes);
        if self.upwind.is_global() {
            matrix.copy(UPWIND_STIFFNESS, delta, STIFFNESS);
        } else {
            for (term, tests) in [(UPWIND_STIFFNESS, &plain[..]), (STIFFNESS, &advection)] {
                add(matrix, term, -delta, tests, &conduction);
                add(matrix, term, delta, tests, &lower);
            }
        }
        add(matrix, STIFFNESS, 1.0, &plain, &lower);
        for (transfer, on_face, rules) in &robin_faces {
            let run = on_face.count() / on_face.sites();
            matrix.aim(space, on_face, rules);
            matrix.add(STIFFNESS, on_face, [&[], &[]], |site| {
                on_face.weights[site] * transfer[site * run]
            });
        }
        Ok(matrix.finish())
    }
}
