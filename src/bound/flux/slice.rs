//! The flows of least energy between the cells of one time slice.
//!
//! Each face carries one constant flow: the lowest Raviart-Thomas space, in which the small faces
//! along a large one share its flow by area. With the energy lumped to its diagonal the problem is
//! a finite-volume one, which is factored. That solve then preconditions conjugate gradients on
//! the true energy, among the flows that keep every cell in balance.

use super::local::{FACES, LocalFlux};
use crate::Result;
use crate::linear::vector::short_axpy;
use crate::linear::{Cholesky, Csr};
use crate::mesh::{Line, Mesh};

/// The gain, as a share of the slice's energy, below which the minimisation stops.
const WORTHWHILE: f64 = 2e-3;
const MOST_STEPS: usize = 12;

/// A cell in space, which many slices may hold.
pub(super) struct Column {
    pub mass: [[f64; FACES]; FACES],
    /// Per face, the columns that may lie beyond it and own its flow, with this face's share.
    owners: [Vec<(u32, f64)>; FACES],
}

impl Column {
    /// `number` finds the column of a line of a level, if any cell has it.
    pub fn new(
        mesh: &Mesh,
        local: &LocalFlux,
        number: impl Fn(usize, Line) -> Option<u32>,
    ) -> Self {
        let (level, line) = (&mesh.levels()[local.cells.level], local.cells.strip.line);
        let owners = |face: usize| {
            let (axis, upper) = (face / 2, face % 2 == 1);
            let beyond = if upper { line.at[axis] + 1 } else { line.at[axis].wrapping_sub(1) };
            if beyond >= level.grids(line.patch)[axis].cells() {
                return Vec::new();
            }
            let candidates = mesh.levels()[..=local.cells.level].iter().enumerate();
            let owner = |(index, other): (usize, &crate::mesh::Level)| {
                let halvings = |a: usize| level.depth[a] - other.depth[a];
                // Of two equal cells, the lower one owns the face.
                if upper && (0..3).all(|a| halvings(a) == 0) {
                    return None;
                }
                let share =
                    0.5f64.powi((0..3).filter(|&a| a != axis).map(halvings).sum::<u32>() as i32);
                Some((number(index, other.holding(level, line.with(axis, beyond)))?, share))
            };
            candidates.filter_map(owner).collect()
        };
        Self { mass: local.mass, owners: std::array::from_fn(owners) }
    }
}

/// `count` right sides, with the right side fastest in each array.
#[derive(Default)]
pub(super) struct Loads {
    pub count: usize,
    /// Per cell and face, the energy product of the local correction with the face's unit flow.
    pub moments: Vec<f64>,
    /// Per cell, the heat that its flows must bring in.
    pub sources: Vec<f64>,
    /// The energy of all local corrections, for a typical right side.
    pub energy: f64,
}

/// The answer to [`Loads`].
pub(super) struct Flows {
    /// Per cell and face, the flow along the face's axis.
    pub through: Vec<f64>,
    /// Per cell, the potential that drives them.
    pub potential: Vec<f64>,
}

/// The cells of a slice, their faces, and the factored finite-volume matrix.
pub(super) struct SliceMesh {
    columns: Vec<u32>,
    faces: usize,
    /// Per cell and face, the flow that passes through it and the share that does.
    links: Vec<(usize, f64)>,
    /// Per flow, one over its lumped energy.
    conductances: Vec<f64>,
    factor: Cholesky,
}

/// The sign with which a flow along the axis leaves a cell through a face.
fn outward(face: usize) -> f64 {
    if face % 2 == 1 { 1.0 } else { -1.0 }
}

impl SliceMesh {
    /// The slice of the given columns, which are in increasing order and tile the domain.
    pub fn new(all: &[Column], columns: Vec<u32>, faces: usize) -> Result<Self> {
        let owner = |side: usize| {
            let mut candidates = all[columns[side / faces] as usize].owners[side % faces].iter();
            candidates.find_map(|(column, share)| {
                Some((columns.binary_search(column).ok()? * faces + ((side % faces) ^ 1), *share))
            })
        };
        let owners: Vec<_> = (0..columns.len() * faces).map(owner).collect();
        let mut flows = 0;
        let numbers: Vec<usize> =
            owners.iter().map(|owner| (flows, flows += usize::from(owner.is_none())).0).collect();
        let link = |(side, owner): (usize, &Option<(usize, f64)>)| {
            let (side, share) = owner.unwrap_or((side, 1.0));
            (numbers[side], share)
        };
        let links: Vec<_> = owners.iter().enumerate().map(link).collect();

        let mut conductances = vec![0.0; flows];
        for (side, &(flow, share)) in links.iter().enumerate() {
            let row = &all[columns[side / faces] as usize].mass[side % faces];
            conductances[flow] += share * share * (row[side % faces] + row[(side % faces) ^ 1]);
        }
        conductances.iter_mut().for_each(|lumped| *lumped = lumped.recip());
        let divergence = Csr::from_rows([columns.len(), flows], |cell, writer| {
            for (face, &(flow, share)) in links[cell * faces..][..faces].iter().enumerate() {
                writer.add(flow, outward(face) * share * conductances[flow].sqrt());
            }
        });
        let factor = Cholesky::new(&divergence.times(&divergence.transposed()))?;
        Ok(Self { columns, faces, links, conductances, factor })
    }

    pub fn columns(&self) -> &[u32] {
        &self.columns
    }

    /// Flows that balance the sources and make `2 moments · flows + flows · mass flows` small.
    pub fn solve(&self, all: &[Column], loads: &Loads) -> Flows {
        let m = loads.count;
        let mut gradient = self.collect(&loads.moments, m);
        let (mut flows, potential) =
            self.lumped_step(&gradient, loads.sources.iter().map(|s| -s).collect());
        let stiff = self.apply_mass(all, &flows, m);
        let mut energy = loads.energy * m as f64;
        energy += 2.0 * dots(&gradient, &flows, m).iter().sum::<f64>()
            + dots(&stiff, &flows, m).iter().sum::<f64>();
        short_axpy(&mut gradient, 1.0, &stiff);

        let (mut direction, mut previous) = (vec![0.0; flows.len()], vec![0.0; m]);
        for _ in 0..MOST_STEPS {
            let (mut step, _) = self.lumped_step(&gradient, vec![0.0; loads.sources.len()]);
            let slopes = dots(&gradient, &step, m);
            add_multiples(&mut step, &quotients(&slopes, &previous, 1.0), &direction);
            (direction, previous) = (step, slopes);
            let stiff = self.apply_mass(all, &direction, m);
            let slopes = dots(&gradient, &direction, m);
            // Where the direction is rounding noise, a long step would undo the balance.
            let lengths: Vec<f64> = quotients(&slopes, &dots(&stiff, &direction, m), -1.0)
                .iter()
                .map(|l| l.clamp(0.0, 1e3))
                .collect();
            add_multiples(&mut flows, &lengths, &direction);
            add_multiples(&mut gradient, &lengths, &stiff);
            let gain = -crate::linear::vector::short_dot(&slopes, &lengths);
            energy -= gain;
            if gain <= WORTHWHILE * energy {
                break;
            }
        }
        Flows { through: self.spread(&flows, m), potential }
    }

    /// Minimises `gradient · z + ½ z · lumped z` among the flows with the given outflows. Returns
    /// them with their potential.
    fn lumped_step(&self, gradient: &[f64], mut outflows: Vec<f64>) -> (Vec<f64>, Vec<f64>) {
        let m = outflows.len() / self.columns.len();
        for (outflow, links) in
            outflows.chunks_exact_mut(m).zip(self.links.chunks_exact(self.faces))
        {
            for (face, &(flow, share)) in links.iter().enumerate() {
                short_axpy(
                    outflow,
                    outward(face) * share * self.conductances[flow],
                    &gradient[flow * m..],
                );
            }
        }
        let mut potential = outflows;
        self.factor.solve_in_place(&mut potential, m);
        let mut flows: Vec<f64> = gradient.iter().map(|g| -g).collect();
        for (potential, links) in potential.chunks_exact(m).zip(self.links.chunks_exact(self.faces))
        {
            for (face, &(flow, share)) in links.iter().enumerate() {
                short_axpy(&mut flows[flow * m..], outward(face) * share, potential);
            }
        }
        for (flows, conductance) in flows.chunks_exact_mut(m).zip(&self.conductances) {
            flows.iter_mut().for_each(|flow| *flow *= conductance);
        }
        (flows, potential)
    }

    /// From flows to their values on each face of each cell.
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

    fn apply_mass(&self, all: &[Column], flows: &[f64], m: usize) -> Vec<f64> {
        let (own, size) = (self.spread(flows, m), self.faces * m);
        let mut products = vec![0.0; own.len()];
        for ((own, out), &column) in
            own.chunks_exact(size).zip(products.chunks_exact_mut(size)).zip(&self.columns)
        {
            let mass = crate::linear::Strided(all[column as usize].mass.as_flattened(), FACES);
            crate::linear::product(
                [self.faces, self.faces, m],
                mass,
                crate::linear::Strided(own, m),
                crate::linear::Strided(out, m),
                false,
            );
        }
        self.collect(&products, m)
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
