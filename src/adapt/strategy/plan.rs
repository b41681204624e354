//! The choice between knots along whole axes and levels around single cells.

use std::sync::Arc;

use super::first_mesh::Layers;
use super::knots::KnotPlanner;
use super::levels::levels_pay;
use super::marking::dorfler_by_axis;
use super::spots::suits_tensor_mesh;
use super::work::work_per_unknown;
use crate::adapt::options::Refinement;
use crate::adapt::{MAX_UNKNOWNS, Options};
use crate::bound::AxisIndicators;
use crate::mesh::{AXES, Alignment, Axes, Cell, Cuts, Mark, Mesh, check_size};
use crate::problem::Problem;
use crate::space::Space;
use crate::{Error, ErrorKind, Result};

/// The least that a step aims to divide the bound by.
const LEAST_FALL: f64 = 1.2;
/// The most.
const MOST_FALL: f64 = 8.0;
/// What the last step is to divide it by.
const LAST_FALL: f64 = 5.0;
/// The factor on the growth that the last step's rate asks for.
const SURPLUS: f64 = 1.2;
/// The work of a step from which its knots are placed anew.
const RESPACED_FROM: f64 = 3e7;
/// The most that a step multiplies the unknowns by, per dimension of space.
const GROWTHS: [f64; 3] = [4.0, 6.0, 6.0];
/// The share of the indicators at singular edges from which these are graded first.
const LAYERED: f64 = 0.3;
/// The share below which they no longer keep the knots of a separable source from being placed anew.
const GRADED_ENOUGH: f64 = 0.05;
/// The degree for which `MOST_FALL` and `LAST_FALL` are meant.
const USUAL_DEGREE: f64 = 3.0;

/// What a step is to achieve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Aim {
    /// The factor by which the root of the indicators' sum is still too large.
    pub fall: f64,
    /// The most unknowns of the next space.
    pub unknowns: usize,
    /// The power of the unknowns by which the last step has brought the bound down, if that is known.
    pub rate: Option<f64>,
    /// Whether the next mesh need not hold the splines of this one.
    pub may_respace: bool,
    pub marking: Marking,
}

/// How single cells are marked.
#[derive(Clone, Copy, Debug)]
pub(super) struct Marking {
    /// The least and the most of the indicators that they hold.
    pub least_share: f64,
    pub most_share: f64,
    /// The weight of the indicators' parts in time.
    pub time_weight: f64,
}

impl Aim {
    /// The last step costs most, so the one before it is kept small. The usual falls are raised to a `power`.
    fn fall_in_this_step(self, power: f64) -> f64 {
        match self.fall / LAST_FALL.powf(power) {
            before_last if before_last > LEAST_FALL => {
                before_last.clamp(2.0, MOST_FALL.powf(power))
            }
            _ => self.fall.max(LEAST_FALL),
        }
    }
}

/// The refinement of one step.
#[derive(Clone, Debug)]
pub(in crate::adapt) enum Plan {
    /// Knots in the first level, which reach through all patches that share an axis.
    Knots(Cuts),
    /// Cells that are halved by themselves.
    Cells(Vec<Mark>),
    /// A new tensor mesh, which does not refine the old one.
    Respaced(Mesh),
}

impl Plan {
    pub(super) fn new(
        (problem, options): (&Problem, &Options),
        space: &Space,
        indicators: &AxisIndicators,
        aim: Aim,
    ) -> Result<Self> {
        let layers = Layers::of(problem, space.mesh())?;
        let planner = KnotPlanner::new(problem, space, indicators, &layers);
        let stays_tensor = space.mesh().is_tensor_patch() && suits_tensor_mesh(problem);
        // At a high degree, a step that is to cost several times the last one gains much more.
        let power =
            if stays_tensor { (space.max_degree() as f64 / USUAL_DEGREE).max(1.0) } else { 1.0 };
        let fall = aim.fall_in_this_step(power);
        let is_layered = problem.exact().is_none() && planner.singular_share() >= LAYERED;
        let may_be_local = options.refinement != Refinement::Tensor && !is_layered && !stays_tensor;
        if may_be_local && levels_pay(space, indicators, (&planner, &layers), aim.fall) {
            let share =
                (1.0 - fall.powi(-2)).clamp(aim.marking.least_share, aim.marking.most_share);
            return Ok(Self::Cells(dorfler_by_axis(indicators, share, aim.marking.time_weight)));
        }
        // While a smooth feature comes into focus, the error falls faster than the degree promises.
        let rate = aim.rate.filter(|&rate| rate > 0.0 && !is_layered);
        let by_rate = rate.map_or(f64::MAX, |rate| SURPLUS * fall.powf(rate.recip()));
        let room = aim.unknowns as f64 / space.count() as f64;
        let growth = GROWTHS[problem.dimension() - 1].min(room).min(by_rate);
        let forecast = planner.forecast(fall.powi(-2), growth);
        // Cutting spans into whole parts would overshoot such a step by far.
        let is_bold = power > 1.0;
        let is_graded =
            !layers.are_sudden() || (is_bold && planner.singular_share() < GRADED_ENOUGH);
        let is_smooth = is_graded && planner.division.0.values().all(|axis| !axis.is_dyadic);
        let work = forecast.growth * space.count() as f64 * work_per_unknown(problem, space);
        let is_large = work >= RESPACED_FROM || is_bold;
        if aim.may_respace && is_smooth && is_large && forecast.growth > 1.0 {
            let knots = planner.even_knots(space.max_degree(), fall.powi(-2), growth);
            let mesh = space.mesh().respaced(&knots);
            return Ok(Self::Respaced(mesh.cut(&layers.division(problem, &mesh).smoothed())));
        }
        let mut division = planner.divide(forecast);
        layers.match_steps(&mut division, space.max_degree());
        Ok(Self::Knots(division.finish()))
    }

    /// The splines of `degrees` on the refined mesh.
    pub fn space(&self, options: &Options, mesh: &Mesh, degrees: [usize; AXES]) -> Result<Space> {
        match self {
            Self::Cells(marks) => options.refined(mesh, degrees, marks),
            Self::Respaced(mesh) => Ok(Space::new(Arc::new(mesh.clone()), degrees)),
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
            Self::Respaced(_) => {
                return (0..mesh.cell_count()).map(|cell| Mark { cell, axes: Axes::ALL }).collect();
            }
            Self::Knots(cuts) => cuts,
        };
        let mark = |(number, cell): (usize, Cell)| {
            let patch = cell.line.patch;
            let mut axes = [false; AXES];
            for axis in mesh.axes() {
                let along = Alignment::of(mesh.topology(), patch, axis);
                let span = cell.line.at.get(axis).unwrap_or(&cell.time)
                    >> mesh.levels()[cell.level].depth[axis];
                let span = along.cell(span, mesh.levels()[0].grids(patch)[axis].cells());
                axes[axis] = cuts.get(&along.shared).is_some_and(|spans| spans.contains_key(&span));
            }
            axes.contains(&true).then_some(Mark { cell: number, axes: Axes(axes) })
        };
        mesh.cells().enumerate().filter_map(mark).collect()
    }
}
