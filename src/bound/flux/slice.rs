//! The flows of least energy between the cells of one time slice.
//!
//! A face carries a constant flow: the lowest Raviart-Thomas space, in which the small faces
//! along a large one share its flow by area. With the energy lumped to its diagonal the problem is
//! a finite-volume one, which is factored. That solve then preconditions conjugate gradients on
//! the true energy, among the flows that keep every cell in balance.

use super::links::{Column, link};
use super::local::LocalFlux;
use super::shapes::Shapes;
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
    /// The energy of all local corrections, for a typical right side.
    pub energy: f64,
}

/// What the flows do, per cell and right side.
pub(super) struct Flows {
    /// The change of the correction's energy.
    pub energy: Vec<f64>,
    /// The potential that drives the flows.
    pub potential: Vec<f64>,
    /// The cell's source times that: its share of their energy.
    pub caused: Vec<f64>,
    /// The square of the source that is left.
    pub imbalance: Vec<f64>,
}

/// The cells of a slice, their faces, and the factored finite-volume matrix.
pub(super) struct SliceMesh<'a> {
    columns: Vec<u32>,
    masses: Vec<&'a [f64]>,
    shapes: &'a Shapes,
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
        locals: &[&'a LocalFlux],
        shapes: &'a Shapes,
    ) -> Result<Self> {
        let (links, flows) = link(all, &columns, locals, shapes);
        let masses: Vec<_> = locals.iter().map(|local| &local.mass[..]).collect();
        let mut conductances = vec![0.0; flows];
        for (links, mass) in links.chunks(shapes.count).zip(&masses) {
            for (shape, (&(flow, share), row)) in
                links.iter().zip(mass.chunks(shapes.count)).enumerate()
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
            for &(shape, outflow) in &shapes.outflows {
                let (flow, share) = links[cell * shapes.count + shape];
                writer.add(flow, outflow * share * conductances[flow].sqrt());
            }
        });
        let factor = Cholesky::new(&divergence.times(&divergence.transposed()))?;
        Ok(Self { columns, masses, shapes, links, conductances, factor })
    }

    pub fn columns(&self) -> &[u32] {
        &self.columns
    }

    /// Finds flows that balance the sources and make `2 moments · flows + flows · mass flows`
    /// small.
    pub fn solve(&self, loads: &Loads) -> Flows {
        let m = loads.count;
        let mut gradient = self.collect(&loads.moments, m);
        let mut caused: Vec<f64> = loads.sources.iter().map(|s| -s).collect();
        let (mut flows, potential) = self.lumped_step(&gradient, &mut caused);
        caused.iter_mut().zip(&potential).for_each(|(source, p)| *source *= p);
        let stiff = self.apply_mass(&flows, m);
        let mut energy = loads.energy * m as f64;
        energy += 2.0 * dots(&gradient, &flows, m).iter().sum::<f64>()
            + dots(&stiff, &flows, m).iter().sum::<f64>();
        short_axpy(&mut gradient, 1.0, &stiff);

        let (mut direction, mut previous) = (vec![0.0; flows.len()], vec![0.0; m]);
        for _ in 0..MOST_STEPS {
            let (mut step, _) = self.lumped_step(&gradient, &mut vec![0.0; loads.sources.len()]);
            let slopes = dots(&gradient, &step, m);
            add_multiples(&mut step, &quotients(&slopes, &previous, 1.0), &direction);
            (direction, previous) = (step, slopes);
            let stiff = self.apply_mass(&direction, m);
            let slopes = dots(&gradient, &direction, m);
            // Where the direction is rounding noise, a long step would undo the balance.
            let lengths: Vec<f64> = quotients(&slopes, &dots(&stiff, &direction, m), -1.0)
                .iter()
                .map(|l| l.clamp(0.0, 1e3))
                .collect();
            add_multiples(&mut flows, &lengths, &direction);
            add_multiples(&mut gradient, &lengths, &stiff);
            let gain = -short_dot(&slopes, &lengths);
            energy -= gain;
            if gain <= WORTHWHILE * energy {
                break;
            }
        }
        self.measure(loads, &flows, potential, caused)
    }

    fn measure(
        &self,
        loads: &Loads,
        flows: &[f64],
        potential: Vec<f64>,
        caused: Vec<f64>,
    ) -> Flows {
        let (m, own) = (loads.count, self.spread(flows, loads.count));
        let mut slopes = self.times_masses(&own, m);
        short_axpy(&mut slopes, 2.0, &loads.moments);
        let (mut energy, mut imbalance) = (vec![0.0; caused.len()], loads.sources.clone());
        let Shapes { faces, fields, count, ref outflows, .. } = *self.shapes;
        for (cell, (own, slopes)) in
            own.chunks_exact(count * m).zip(slopes.chunks_exact(count * m)).enumerate()
        {
            for (own, slopes) in own.chunks_exact(m).zip(slopes.chunks_exact(m)).take(fields) {
                energy[cell * m..]
                    .iter_mut()
                    .zip(own)
                    .zip(slopes)
                    .for_each(|((sum, a), b)| *sum += a * b);
            }
            for &(face, outflow) in &outflows[..faces] {
                short_axpy(&mut imbalance[cell * m..], outflow, &own[face * m..][..m]);
            }
        }
        imbalance.iter_mut().for_each(|left| *left *= *left);
        Flows { energy, potential, caused, imbalance }
    }

    /// Minimises `gradient · z + ½ z · lumped z` among the flows whose outflows are `sources`.
    /// Returns them with their potential, and leaves that potential's right side in `sources`.
    fn lumped_step(&self, gradient: &[f64], sources: &mut [f64]) -> (Vec<f64>, Vec<f64>) {
        let m = sources.len() / self.columns.len();
        let cells = || self.links.chunks_exact(self.shapes.count);
        for (source, links) in sources.chunks_exact_mut(m).zip(cells()) {
            for &(shape, outflow) in &self.shapes.outflows {
                let (flow, share) = links[shape];
                short_axpy(
                    source,
                    outflow * share * self.conductances[flow],
                    &gradient[flow * m..],
                );
            }
        }
        let mut potential = sources.to_vec();
        self.factor.solve_in_place(&mut potential, m);
        let mut flows: Vec<f64> = gradient.iter().map(|g| -g).collect();
        for (potential, links) in potential.chunks_exact(m).zip(cells()) {
            for &(shape, outflow) in &self.shapes.outflows {
                let (flow, share) = links[shape];
                short_axpy(&mut flows[flow * m..], outflow * share, potential);
            }
        }
        for (flows, conductance) in flows.chunks_exact_mut(m).zip(&self.conductances) {
            flows.iter_mut().for_each(|flow| *flow *= conductance);
        }
        (flows, potential)
    }

    /// From flows to the amounts of each shape in each cell.
    fn spread(&self, flows: &[f64], m: usize) -> Vec<f64> {
        let mut out = Vec::with_capacity(self.links.len() * m);
        self.links.iter().for_each(|&(flow, share)| {
            out.extend(flows[flow * m..][..m].iter().map(|q| share * q))
        });
        out
    }

    /// The transpose of [`spread`](Self::spread).
    fn collect(&self, on_faces: &[f64], m: usize) -> Vec<f64> {
        let mut out = vec![0.0; self.conductances.len() * m];
        for (values, &(flow, share)) in on_faces.chunks_exact(m).zip(&self.links) {
            short_axpy(&mut out[flow * m..], share, values);
        }
        out
    }

    fn apply_mass(&self, flows: &[f64], m: usize) -> Vec<f64> {
        self.collect(&self.times_masses(&self.spread(flows, m), m), m)
    }

    fn times_masses(&self, own: &[f64], m: usize) -> Vec<f64> {
        let (count, mut products) = (self.shapes.count, vec![0.0; own.len()]);
        for ((own, out), mass) in
            own.chunks_exact(count * m).zip(products.chunks_exact_mut(count * m)).zip(&self.masses)
        {
            product(
                [count, count, m],
                Strided(mass, count),
                Strided(own, m),
                Strided(out, m),
                false,
            );
        }
        products
    }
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
