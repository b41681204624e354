//! How fast a flow, a moving domain, a changing capacity or a negative reaction can make an error
//! grow.

use std::array::from_fn;

use super::Survey;
use super::ranges::{Ranger, widened};
use crate::Result;
use crate::bound::{Caveat, Verdict};
use crate::enclose::Interval;
use crate::geometry::Side;
use crate::integrate::{Face, Nodes, Rules, face_strips, sweep, work_strips};
use crate::mesh::{Mesh, TIME};
use crate::problem::{Field, Formula, Material, Problem, Variable};
use crate::spline::Rule;

/// The factor on the bound, less one, that a loose enclosure may add.
const SLACK: f64 = 0.02;
/// The factor on a sampled extreme, for what lies between the samples.
const SAFETY: f64 = 1.25;

/// The largest share of a side's transfer that may pay for its inflow.
const MOST_COVERED: f64 = 0.8;

/// Upper bounds, all zero for conduction in a fixed body.
#[derive(Clone, Debug)]
pub(in crate::bound) struct Transport {
    /// Of `(∂t c + div(c v) + 2 max(−r, 0)) / c`.
    pub rate: f64,
    /// Per patch, of `|v − w|`, where `w` is the domain's velocity.
    pub speeds: Vec<f64>,
    /// Per patch and axis, of the inflow `−c (v − w) · n` on its sides that have no values.
    pub inflows: Vec<[f64; 3]>,
    /// The same without the sides on which it is a small share of the transfer, and that share.
    pub uncovered: (Vec<[f64; 3]>, f64),
}

impl Transport {
    pub fn new(
        problem: &Problem,
        mesh: &Mesh,
        survey: &Survey,
        verdict: &mut Verdict,
    ) -> Result<Self> {
        let fed = survey
            .patches
            .iter()
            .map(|own| -2.0 * own.reaction.lo / own.capacity.lo)
            .fold(0.0, f64::max);
        let inflows = vec![[0.0; 3]; mesh.patches()];
        let mut found = Self {
            rate: fed,
            speeds: vec![0.0; mesh.patches()],
            uncovered: (inflows.clone(), 0.0),
            inflows,
        };
        if !problem.transports()
            && problem.materials().all(|material| material.capacity.is_steady())
        {
            return Ok(found);
        }
        let (rules, d) = (Rules::new(mesh, |_| Rule::gauss(4)), problem.dimension());
        let strips = work_strips(problem, mesh, &rules);
        let balances: Vec<Balance> =
            problem.materials().map(|material| Balance::new(material, d)).collect();
        let inside = sweep(problem, mesh, &strips, &rules, |_: &mut (), nodes| {
            let (ranger, capacity) = (
                Ranger { problem, mesh, rules: &rules, nodes },
                survey.on(&nodes.cells).capacity.lo,
            );
            let gain = balances[nodes.patch()].most(&ranger, SLACK * capacity / nodes.duration)?;
            let velocities = relative_velocities(&ranger)?;
            let speed =
                |own: &[Interval; 3]| own.iter().map(|v| v.magnitude().powi(2)).sum::<f64>().sqrt();
            Ok([gain / capacity, velocities.iter().map(speed).fold(0.0, f64::max)])
        })?;
        for (cells, [rate, speed]) in strips.iter().zip(inside) {
            if !(rate.is_finite() && speed.is_finite()) {
                verdict.caveats.insert(Caveat::RoughTransport);
                continue;
            }
            let most = &mut found.speeds[cells.strip.line.patch];
            (found.rate, *most) = (found.rate.max(fed + rate), most.max(speed));
        }
        for side in Side::all(d).filter(|_| problem.transports()) {
            let (face, mut open) = (Face::from(side), Vec::new());
            for cells in face_strips(mesh, &strips, face) {
                open.extend(is_open(problem, cells.strip.line.patch, side)?.then_some(cells));
            }
            let rules = rules.on(face);
            let inflows = sweep(problem, mesh, &open, &rules, |_: &mut (), nodes| {
                let velocities =
                    relative_velocities(&Ranger { problem, mesh, rules: &rules, nodes })?;
                let inward = |(point, velocity): (_, &[Interval; 3])| {
                    let normal = face.area_vector(point).map(|n| -n / face.area(point));
                    (0..d).map(|i| (velocity[i] * normal[i]).hi).sum::<f64>()
                };
                let most = nodes.map.iter().zip(&velocities).map(inward).fold(0.0, f64::max);
                Ok(most
                    * survey.on(&nodes.cells).capacity.hi
                    * if nodes.affine { 1.0 } else { SAFETY })
            })?;
            for (cells, inflow) in open.iter().zip(inflows).filter(|(_, inflow)| inflow.is_finite())
            {
                let most = &mut found.inflows[cells.strip.line.patch][face.axis];
                *most = most.max(inflow);
                let ((uncovered, share), transfer) =
                    (&mut found.uncovered, survey.transfer(cells, side).lo);
                if inflow < MOST_COVERED * transfer {
                    *share = share.max(inflow / transfer);
                } else {
                    let most = &mut uncovered[cells.strip.line.patch][face.axis];
                    *most = most.max(inflow);
                }
            }
        }
        Ok(found)
    }
}

/// Whether an error can enter a patch through a side, other than as it leaves the next one.
fn is_open(problem: &Problem, patch: usize, side: Side) -> Result<bool> {
    let Some(crossing) = problem.geometry().topology().across(patch, side) else {
        return Ok(problem.exchange(patch, side)?.is_some());
    };
    let [own, other] = [patch, crossing.patch].map(|patch| problem.material(patch));
    Ok(!(own.capacity.same_as(&other.capacity)
        && own.velocity.iter().zip(&other.velocity).all(|(a, b)| a.same_as(b))))
}

/// Per site, `v − w` with `v` ranging over the whole strip.
fn relative_velocities(ranger: &Ranger) -> Result<Vec<[Interval; 3]>> {
    let (nodes, mut ranges) = (ranger.nodes, [Interval::ZERO; 3]);
    let fastest = (0..nodes.sites())
        .flat_map(|site| nodes.material(site).velocity)
        .fold(0.0f64, |most, v| most.max(v.abs()));
    for (range, component) in
        ranges.iter_mut().zip(&ranger.problem.material(nodes.patch()).velocity)
    {
        *range = ranger.range(component, 0.1 * fastest)?;
    }
    let at = |site: usize| {
        from_fn(|i| ranges[i] - Interval::point(nodes.velocities.get(site).map_or(0.0, |w| w[i])))
    };
    Ok((0..nodes.sites()).map(at).collect())
}

/// The terms of `∂t c + div(c v)`.
struct Balance {
    /// `c v` by axis, and `c` last.
    densities: Vec<(usize, Field)>,
    /// The whole sum, if they are formulas.
    sum: Option<Field>,
}

impl Balance {
    fn new(material: &Material, d: usize) -> Self {
        let mut densities: Vec<_> =
            (0..d).map(|i| (i, material.capacity.times(&material.velocity[i]))).collect();
        densities
            .extend((!material.capacity.is_steady()).then(|| (TIME, material.capacity.clone())));
        let sum = densities.iter().try_fold(Formula::constant(0.0), |sum, (axis, density)| {
            let variable = Variable::SPACE.get(*axis).unwrap_or(&Variable::T);
            Some(&sum + &density.as_formula()?.derivative(*variable))
        });
        Self { densities, sum: sum.map(Field::from) }
    }

    /// An upper bound on a strip; infinite if a density may jump.
    fn most(&self, ranger: &Ranger, slack: f64) -> Result<f64> {
        let Ranger { nodes, rules, .. } = *ranger;
        if let Some(sum) = &self.sum {
            let is_smooth = |(axis, density): &(usize, Field)| {
                let axes = if *axis == TIME { TIME..TIME + 1 } else { 0..nodes.dimension };
                density.is_constant()
                    || density.as_formula().is_some_and(|own| ranger.is_lipschitz(own, axes))
            };
            return Ok(if self.densities.iter().all(is_smooth) {
                ranger.range(sum, slack)?.hi
            } else {
                f64::INFINITY
            });
        }
        let (mut values, mut slopes, mut sum) = (Vec::new(), Vec::new(), Vec::new());
        for (axis, density) in &self.densities {
            nodes.evaluate(density, &mut values)?;
            for along in (0..nodes.dimension).chain((*axis == TIME).then_some(TIME)) {
                nodes.slopes(rules, &values, along, &mut slopes);
                nodes.add_scaled(&mut sum, |site| chain_factor(nodes, site, along, *axis), &slopes);
            }
        }
        Ok(widened(sum).hi)
    }
}

/// The derivative of the parameter of axis `along` by the physical coordinate `by`.
fn chain_factor(nodes: &Nodes, site: usize, along: usize, by: usize) -> f64 {
    match (along, by) {
        (TIME, _) => 1.0,
        (_, TIME) => nodes
            .velocities
            .get(site)
            .map_or(0.0, |&w| -crate::linear::small::dot(nodes.metrics[site].inverse[along], w)),
        _ => nodes.metrics[site].inverse[along][by],
    }
}
