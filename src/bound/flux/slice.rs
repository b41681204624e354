//! The flows of least energy between the cells of one time slice.
//!
//! A face carries a constant flow: the lowest Raviart-Thomas space, in which the small faces
//! along a large one share its flow by area. With the energy lumped to its diagonal the problem is
//! a finite-volume one, which is factored. That solve then preconditions conjugate gradients on
//! the true energy, among the flows that keep every cell in balance.

use super::basis::RaviartThomasBasis;
use super::links::{Column, link};
use super::local_flux::LocalFlux;
use crate::Result;
use crate::linear::vector::{short_axpy, short_dot};
use crate::linear::{Cholesky, Csr, Strided, product};

/// The gain, as a share of the slice's energy, below which the minimisation stops.
const WORTHWHILE: f64 = 2e-3;
const MOST_STEPS: usize = 12;

/// `count` right sides, with the right side fastest in each array.
#[derive(Default)]
pub(super) struct Loads {
    pub count: usize,
    /// Per cell and shape, its energy product with the local correction.
    pub moments: Vec<f64>,
    /// Per cell, the heat that its flows must bring in.
    pub sources: Vec<f64>,
    /// The energy of all local corrections, over all right sides.
    pub energy: f64,
}

/// What the flows do, per cell and right side.
#[derive(Default)]
pub(super) struct Flows {
    /// The change of the correction's energy.
    pub energy: Vec<f64>,
    /// The potential that drives the flows.
    pub potential: Vec<f64>,
    /// The cell's source times that: its share of their energy.
    pub caused: Vec<f64>,
    /// The square of the source that is left.
    pub imbalance: Vec<f64>,
    /// Those of the minimisation, which are kept for their memory.
    vectors: [Vec<f64>; 5],
}

/// The cells of a slice, their faces, and the factored finite-volume matrix.
pub(super) struct SliceMesh<'a> {
    columns: Vec<u32>,
    /// Per cell, the energy products of its shapes.
    masses: Vec<f64>,
    basis: &'a RaviartThomasBasis,
    /// Per cell and shape, the flow that drives it and the share that does.
    links: Vec<(usize, f64)>,
    /// Per flow, one over its lumped energy.
    conductances: Vec<f64>,
    factor: Cholesky,
}

impl<'a> SliceMesh<'a> {
    /// The slice of the given columns, which are in increasing order and tile the domain, each with
    /// its strip.
    pub fn new(
        all: &[Column],
        columns: Vec<u32>,
        locals: &[&LocalFlux],
        basis: &'a RaviartThomasBasis,
    ) -> Result<Self> {
        let (links, flows) = link(all, &columns, locals, basis);
        let masses: Vec<f64> = locals.iter().flat_map(|local| &local.mass).copied().collect();
        let mut conductances = vec![0.0; flows];
        for (links, mass) in links.chunks(basis.count).zip(masses.chunks(basis.count.pow(2))) {
            for (shape, (&(flow, share), row)) in
                links.iter().zip(mass.chunks(basis.count)).enumerate()
            {
                conductances[flow] += share
                    * share
                    * (row[shape] + row.get(shape ^ 1).map_or(0.0, |other| other.abs()));
            }
        }
        conductances
            .iter_mut()
            .filter(|lumped| **lumped > 0.0)
            .for_each(|lumped| *lumped = lumped.recip());
        let divergence = Csr::from_rows([columns.len(), flows], |cell, writer| {
            for &(shape, outflow) in &basis.outflows {
                let (flow, share) = links[cell * basis.count + shape];
                writer.add(flow, outflow * share * conductances[flow].sqrt());
            }
        });
        let factor = Cholesky::new(&divergence.times(&divergence.transposed()))?;
        Ok(Self { columns, masses, basis, links, conductances, factor })
    }

    pub fn columns(&self) -> &[u32] {
        &self.columns
    }

    /// Finds flows that balance the sources and make `2 moments · flows + flows · mass flows`
    /// small.
    pub fn solve(&self, loads: &Loads, out: &mut Flows) {
        let m = loads.count;
        let Flows {
            potential,
            caused,
            imbalance,
            vectors: [flows, gradient, direction, step, stiff],
            ..
        } = out;
        self.collect(&loads.moments, m, gradient);
        caused.clear();
        caused.extend(loads.sources.iter().map(|source| -source));
        self.add_outflows(gradient, m, caused);
        potential.clone_from(caused);
        self.lumped_step(gradient, m, potential, flows);
        caused.iter_mut().zip(&*potential).for_each(|(source, p)| *source *= p);
        self.apply_mass(flows, m, stiff);
        let mut energy = loads.energy + 2.0 * short_dot(gradient, flows) + short_dot(stiff, flows);
        short_axpy(gradient, 1.0, stiff);

        set_zeros(direction, flows.len());
        let mut previous = vec![0.0; m];
        for _ in 0..MOST_STEPS {
            let sources = &mut *imbalance;
            set_zeros(sources, loads.sources.len());
            self.add_outflows(gradient, m, sources);
            self.lumped_step(gradient, m, sources, step);
            let slopes = dots(gradient, step, m);
            add_multiples(step, &quotients(&slopes, &previous, 1.0), direction);
            std::mem::swap(direction, step);
            previous = slopes;
            self.apply_mass(direction, m, stiff);
            let slopes = dots(gradient, direction, m);
            // Where the direction is rounding noise, a long step would undo the balance.
            let lengths: Vec<f64> = quotients(&slopes, &dots(stiff, direction, m), -1.0)
                .iter()
                .map(|l| l.clamp(0.0, 1e3))
                .collect();
            add_multiples(flows, &lengths, direction);
            add_multiples(gradient, &lengths, stiff);
            let gain = -short_dot(&slopes, &lengths);
            energy -= gain;
            if gain <= WORTHWHILE * energy {
                break;
            }
        }
        self.measure(loads, out);
    }

    fn measure(
        &self,
        loads: &Loads,
        Flows { energy, imbalance, vectors: [flows, ..], .. }: &mut Flows,
    ) {
        set_zeros(energy, loads.sources.len());
        imbalance.clone_from(&loads.sources);
        let &RaviartThomasBasis { faces, fields, count, ref outflows, .. } = self.basis;
        let m = loads.count;
        self.for_each_cell(flows, m, |cell, amounts, products| {
            let moments = &loads.moments[cell * count * m..];
            for start in (0..fields * m).step_by(m) {
                let terms = amounts[start..].iter().zip(&products[start..]).zip(&moments[start..]);
                for (sum, ((amount, product), moment)) in
                    energy[cell * m..][..m].iter_mut().zip(terms)
                {
                    *sum += amount * (product + 2.0 * moment);
                }
            }
            for &(face, outflow) in &outflows[..faces] {
                short_axpy(&mut imbalance[cell * m..], outflow, &amounts[face * m..][..m]);
            }
        });
        imbalance.iter_mut().for_each(|left| *left *= *left);
    }

    /// Adds to `sources` the outflows of the flows that a `gradient` alone would drive.
    fn add_outflows(&self, gradient: &[f64], m: usize, sources: &mut [f64]) {
        for (source, links) in
            sources.chunks_exact_mut(m).zip(self.links.chunks_exact(self.basis.count))
        {
            for &(shape, outflow) in &self.basis.outflows {
                let (flow, share) = links[shape];
                short_axpy(
                    source,
                    outflow * share * self.conductances[flow],
                    &gradient[flow * m..],
                );
            }
        }
    }

    /// Minimises `gradient · z + ½ z · lumped z` among the flows with some outflows. `potential` has these with those
    /// of the gradient added, and becomes the potential of the `flows`.
    fn lumped_step(&self, gradient: &[f64], m: usize, potential: &mut [f64], flows: &mut Vec<f64>) {
        self.factor.solve_in_place(potential, m);
        flows.clear();
        for (gradient, conductance) in gradient.chunks_exact(m).zip(&self.conductances) {
            flows.extend(gradient.iter().map(|slope| -conductance * slope));
        }
        for (potential, links) in
            potential.chunks_exact(m).zip(self.links.chunks_exact(self.basis.count))
        {
            for &(shape, outflow) in &self.basis.outflows {
                let (flow, share) = links[shape];
                short_axpy(
                    &mut flows[flow * m..],
                    outflow * share * self.conductances[flow],
                    potential,
                );
            }
        }
    }

    /// Sums values per cell and shape into the flows that drive them.
    fn collect(&self, on_faces: &[f64], m: usize, out: &mut Vec<f64>) {
        set_zeros(out, self.conductances.len() * m);
        for (values, &(flow, share)) in on_faces.chunks_exact(m).zip(&self.links) {
            short_axpy(&mut out[flow * m..], share, values);
        }
    }

    /// Visits each cell with the amounts of its shapes, and their products with its masses.
    #[inline(always)]
    fn for_each_cell(&self, flows: &[f64], m: usize, mut visit: impl FnMut(usize, &[f64], &[f64])) {
        let count = self.basis.count;
        let mut of_cell = vec![0.0; count * m];
        let mut products = vec![0.0; count * m];
        let cells = self.links.chunks_exact(count).zip(self.masses.chunks_exact(count * count));
        for (cell, (links, mass)) in cells.enumerate() {
            for (of_shape, &(flow, share)) in of_cell.chunks_exact_mut(m).zip(links) {
                of_shape
                    .iter_mut()
                    .zip(&flows[flow * m..])
                    .for_each(|(mode, flow)| *mode = share * flow);
            }
            let out = Strided(&mut products[..], m);
            product([count, count, m], Strided(mass, count), Strided(&of_cell, m), out, false);
            visit(cell, &of_cell, &products);
        }
    }

    fn apply_mass(&self, flows: &[f64], m: usize, out: &mut Vec<f64>) {
        set_zeros(out, flows.len());
        self.for_each_cell(flows, m, |cell, _, products| {
            for (values, &(flow, share)) in
                products.chunks_exact(m).zip(&self.links[cell * self.basis.count..])
            {
                short_axpy(&mut out[flow * m..], share, values);
            }
        });
    }
}

fn set_zeros(values: &mut Vec<f64>, count: usize) {
    values.clear();
    values.resize(count, 0.0);
}

/// The dot product of each of `m` interleaved pairs of vectors.
fn dots(a: &[f64], b: &[f64], m: usize) -> Vec<f64> {
    let mut sums = vec![0.0; m];
    for (a, b) in a.chunks_exact(m).zip(b.chunks_exact(m)) {
        sums.iter_mut().zip(a).zip(b).for_each(|((sum, a), b)| *sum += a * b);
    }
    sums
}

/// `y += factor × x` for each of several interleaved pairs of vectors.
fn add_multiples(y: &mut [f64], factors: &[f64], x: &[f64]) {
    for (y, x) in y.chunks_exact_mut(factors.len()).zip(x.chunks_exact(factors.len())) {
        y.iter_mut().zip(x).zip(factors).for_each(|((y, x), factor)| *y += factor * x);
    }
}

fn quotients(above: &[f64], below: &[f64], sign: f64) -> Vec<f64> {
    above.iter().zip(below).map(|(a, &b)| if b == 0.0 { 0.0 } else { sign * a / b }).collect()
}
