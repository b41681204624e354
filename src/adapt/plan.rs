//! The choice between knots along whole axes and levels around single cells.

use std::array::from_fn;
use std::sync::Arc;

use super::first_mesh::Layers;
use super::knots::KnotPlanner;
use super::marking::dorfler_by_axis;
use super::options::{LEVELS_WORK, Refinement};
use super::{MAX_UNKNOWNS, Options};
use crate::bound::AxisIndicators;
use crate::mesh::{AXES, Alignment, Axes, Cell, Cuts, Mark, Mesh, check_size};
use crate::problem::Problem;
use crate::space::Space;
use crate::{Error, ErrorKind, Result};

/// The least and the most that a step aims to divide the bound by.
const FALLS: [f64; 2] = [1.2, 6.0];
/// The most that a step multiplies the unknowns by, per dimension of space.
const GROWTHS: [f64; 3] = [4.0, 6.0, 6.0];
/// The most that the choice of a kind of mesh looks ahead, as a fall of the bound.
const HORIZON: f64 = 30.0;
/// Per axis, the factor by which rings and graded rims widen a region of halved cells.
const RIM: f64 = 1.6;
/// The share of the indicators at singular edges from which these are graded first.
const LAYERED: f64 = 0.3;
/// The least and the most of the indicators that the marks of a step hold.
const SHARES: [f64; 2] = [0.5, 0.8];

/// What a step is to achieve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Aim {
    /// The factor by which the root of the indicators' sum is still too large.
    pub fall: f64,
    /// The most unknowns of the next space.
    pub unknowns: usize,
}

/// The refinement of one step.
#[derive(Clone, Debug)]
pub(super) enum Plan {
    /// Knots in the first level, which reach through all patches that share an axis.
    Knots(Cuts),
    /// Cells that are halved by themselves.
    Cells(Vec<Mark>),
}

impl Plan {
    pub fn new(
        (problem, options): (&Problem, &Options),
        space: &Space,
        indicators: &AxisIndicators,
        aim: Aim,
    ) -> Result<Self> {
        let layers = Layers::of(problem, space.mesh())?;
        let planner = KnotPlanner::new(problem, space, indicators, &layers);
        let fall = {
            // Equal steps waste least, since the last costs most.
            let steps = (aim.fall.clamp(FALLS[0], f64::MAX).ln()
                / crate::adapt::knob("FALL", FALLS[1]).ln())
            .ceil();
            if steps > 1.0 { crate::adapt::knob("FALL1", FALLS[1]) } else { aim.fall.max(FALLS[0]) }
        };
        let may_be_local =
            options.refinement != Refinement::Tensor && planner.singular_share() < LAYERED;
        if may_be_local && levels_pay(space, indicators, &planner, aim.fall) {
            let share = (1.0 - fall.powi(-2)).clamp(SHARES[0], SHARES[1]);
            return Ok(Self::Cells(dorfler_by_axis(indicators, share)));
        }
        let room = aim.unknowns as f64 / space.count() as f64;
        let forecast = planner.forecast(
            fall.powi(-2),
            crate::adapt::knob("GROW", GROWTHS[problem.dimension() - 1]).min(room),
        );
        if std::env::var("DBG").is_ok() {
            let by: [f64; 4] =
                from_fn(|a| indicators.0.iter().map(|c| c[a]).sum::<f64>() / indicators.sum());
            eprintln!(
                "grid {:?} shares {by:.2?} sing {:.2} fall {:.2} {forecast:.3?}",
                space.mesh().levels()[0]
                    .grids(0)
                    .each_ref()
                    .map(|g| (g.cells(), g.width(0).min(g.width(g.cells() - 1)).log2().round())),
                planner.singular_share(),
                aim.fall
            );
        }
        let mut division = planner.divide(forecast);
        layers.match_steps(&mut division, space.max_degree());
        Ok(Self::Knots(division.finish()))
    }

    /// The splines of `degrees` on the refined mesh.
    pub fn space(&self, options: &Options, mesh: &Mesh, degrees: [usize; AXES]) -> Result<Space> {
        match self {
            Self::Cells(marks) => options.refined(mesh, degrees, marks),
            Self::Knots(cuts) if cuts.is_empty() => {
                Err(Error::new(ErrorKind::Limit, "no cell that holds an error can be cut again"))
            }
            Self::Knots(cuts) => {
                let finer = mesh.cut(cuts);
                check_size(finer.cell_count() as f64, MAX_UNKNOWNS)?;
                Ok(Space::new(Arc::new(finer), degrees))
            }
        }
    }

    /// The cells that it divides, each with the axes along which it does.
    pub fn marks(&self, mesh: &Mesh) -> Vec<Mark> {
        let cuts = match self {
            Self::Cells(marks) => return marks.clone(),
            Self::Knots(cuts) => cuts,
        };
        let mark = |(number, cell): (usize, Cell)| {
            let (patch, mut axes) = (cell.line.patch, [false; AXES]);
            for axis in mesh.axes() {
                let along = Alignment::of(mesh.topology(), patch, axis);
                let span = cell.line.at.get(axis).unwrap_or(&cell.time)
                    >> mesh.levels()[cell.level].depth[axis];
                let span = along.cell(span, mesh.levels()[0].grids(patch)[axis].cells());
                axes[axis] = cuts.get(&along.shared).is_some_and(|own| own.contains_key(&span));
            }
            axes.contains(&true).then_some(Mark { cell: number, axes: Axes(axes) })
        };
        mesh.cells().enumerate().filter_map(mark).collect()
    }
}

/// Whether halving single cells promises to bring about a `fall` of the bound with less work than
/// knots do.
fn levels_pay(
    space: &Space,
    indicators: &AxisIndicators,
    planner: &KnotPlanner,
    fall: f64,
) -> bool {
    let left = fall.clamp(FALLS[0], HORIZON).powi(-2);
    let rims = RIM.powi(space.mesh().axes().count() as i32);
    let by_cells = 1.0 + rims * (growth_by_cells(space, indicators, left) - 1.0);
    let cost =
        if space.mesh().levels().len() > 1 { 1.0 } else { crate::adapt::knob("LC", LEVELS_WORK) };
    if std::env::var("DBG").is_ok() {
        eprintln!("knots {:.2} cells {by_cells:.2}", planner.forecast(left, f64::MAX).growth);
    }
    // Where knots fall short because cells are as narrow as they can be, so would levels.
    let by_knots = planner.forecast(left, f64::MAX);
    by_knots.left <= left && cost * by_cells < by_knots.growth
}

/// The factor on the cells if each were divided as it pleased, until the share `left` of the
/// indicators is left. At best all parts then hold the same error.
fn growth_by_cells(space: &Space, indicators: &AxisIndicators, left: f64) -> f64 {
    let order = 2.0 * space.max_degree() as f64;
    let power = (order + space.mesh().axes().count() as f64).recip();
    let outcome = |level: f64| {
        let (mut square, mut cells) = (0.0, 0.0);
        for own in &indicators.0 {
            let parts: [f64; AXES] =
                from_fn(|a| if own[a] > level { (own[a] / level).powf(power) } else { 1.0 });
            square += (0..AXES).map(|a| own[a] / parts[a].powi(order as i32)).sum::<f64>();
            cells += parts.iter().product::<f64>();
        }
        (square, cells)
    };
    let wanted = left * indicators.sum();
    let (mut low, mut high) = (1e-12 * wanted, indicators.sum());
    for _ in 0..10 {
        let middle = low.sqrt() * high.sqrt();
        *if outcome(middle).0 <= wanted { &mut low } else { &mut high } = middle;
    }
    outcome(low).1 / indicators.0.len() as f64
}
