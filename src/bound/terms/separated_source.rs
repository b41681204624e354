//! What the Gauss points miss of a source that is a sum of products, on a tensor mesh. Every rank does all of it.

use std::array::from_fn;

use crate::Result;
use crate::bound::enclosures::{Deviation, Oscillation, Slopes, coordinates};
use crate::bound::indicators::LocalIndicators;
use crate::bound::modes::Modes;
use crate::bound::profiles::Profile;
use crate::bound::safety::TERM_ROUNDING;
use crate::bound::theorems::interpolation::{MovingFactor, error_of_moving_product};
use crate::bound::{ByAxis, Datum, Setting, Verdict};
use crate::context::Context;
use crate::equation::TimeRows;
use crate::integrate::{CellValues, Rules};
use crate::mesh::{CellStrip, TIME};
use crate::parallel::{Pool, try_map};
use crate::problem::{SeparatedSource, SourceFactor};

/// The share of its slack below which a factor is only bounded by its size.
const NEGLIGIBLE: f64 = 0.01;

/// The squares of `‖(f − I f) / √c‖`, to which loose enclosures add about `allowance` at most.
pub(super) fn separated_errors(
    setting: &Setting,
    (source, rules): (&SeparatedSource, &Rules),
    allowance: f64,
    verdict: &mut Verdict,
) -> Result<LocalIndicators> {
    let context = &setting.context;
    let weight =
        source.volume * context.problem.duration() / setting.coefficients.patches[0].capacity.lo;
    let slack = allowance / (weight.abs().sqrt() * source.terms.len() as f64);
    let terms =
        source.terms.iter().map(|term| TermErrors::new(context, (term, rules), slack, verdict));
    let terms: Vec<TermErrors> = terms.collect::<Result<_>>()?;
    let grid = &context.mesh.levels()[0].grids(0)[TIME];
    let mut squares = LocalIndicators(context.mapped_zeros());
    for term in &terms {
        let on_step = |(step, own): (usize, &Deviation)| {
            let whole: f64 = terms.iter().map(|term| term.by_step[step].size()).sum();
            own.times(whole * weight * grid.width(step as u64)).0
        };
        let totals: Vec<ByAxis> = term.by_step.iter().enumerate().map(on_step).collect();
        squares.add_by_profiles(context, &totals, &term.profiles);
    }
    Ok(squares)
}

/// The error of one product.
struct TermErrors {
    /// Its root mean square over each step and all of space.
    by_step: Vec<Deviation>,
    profiles: Vec<Profile>,
}

impl TermErrors {
    fn new(
        context: &Context,
        (term, rules): (&[SourceFactor], &Rules),
        slack: f64,
        verdict: &mut Verdict,
    ) -> Result<Self> {
        let slack_of = |own: usize, sizes: &[f64]| {
            let others =
                sizes.iter().enumerate().filter(|&(axis, _)| axis != own).map(|(_, size)| size);
            slack / others.product::<f64>().max(f64::MIN_POSITIVE)
        };
        let crude: Vec<f64> = term.iter().map(|factor| factor.most).collect();
        let factor = |(axis, factor)| {
            Factor::new(context, (axis, factor), rules, NEGLIGIBLE * slack_of(axis, &crude))
        };
        let factors: Vec<Factor> = term.iter().enumerate().map(factor).collect::<Result<_>>()?;
        let sizes: Vec<f64> = factors.iter().map(Factor::largest_peak).collect();
        let measure =
            |factor: &Factor| factor.measure(context, slack_of(factor.axis, &sizes), verdict);
        let cells: Vec<Vec<Vec<CellNorms>>> = factors.iter().map(measure).collect::<Result<_>>()?;
        let on_step = |step: usize| {
            let norms: Vec<MovingFactor> = factors
                .iter()
                .zip(&cells)
                .map(|(factor, cells)| factor.on_step(cells, step))
                .collect();
            let mut error = Deviation(error_of_moving_product(&norms, rules.axis(TIME).count()));
            // Neither the product nor its interpolant has a larger norm.
            let size: f64 = norms.iter().map(|factor| factor.peak).product();
            if error.size() > 2.0 * size {
                error = error.times(2.0 * size / error.size());
            }
            error.0[TIME] += TERM_ROUNDING * size;
            error
        };
        let steps = context.mesh.levels()[0].grids(0)[TIME].cells() as usize;
        let profiles =
            factors.iter().zip(&cells).map(|(factor, cells)| factor.profile(cells)).collect();
        Ok(Self { by_step: (0..steps).map(on_step).collect(), profiles })
    }
}

/// A factor on the cells of its axis. If it does not depend on time, it has one step.
struct Factor<'a> {
    given: &'a SourceFactor,
    axis: usize,
    rules: Rules,
    lines: Vec<CellStrip>,
    widths: Vec<f64>,
    /// Per cell and step, a bound on its values.
    magnitudes: Vec<Vec<f64>>,
}

/// Root mean squares of a factor on a cell.
struct CellNorms {
    /// Those of the Legendre coefficients in time of its interpolant.
    modes: Vec<f64>,
    deviation: Deviation,
}

impl<'a> Factor<'a> {
    /// No work is spent on making a magnitude smaller than `negligible`.
    fn new(
        context: &Context,
        (axis, given): (usize, &'a SourceFactor),
        rules: &Rules,
        negligible: f64,
    ) -> Result<Self> {
        let Context { problem, mesh, .. } = *context;
        let rules = rules.along(given.axes);
        let is_first = |cells: &CellStrip| {
            (0..TIME).all(|other| other == axis || cells.strip.line.at[other] == 0)
        };
        let steps = |cells: CellStrip| if given.axes[TIME] { cells } else { cells.part(0..1) };
        let lines: Vec<CellStrip> = mesh.runs().filter(is_first).map(steps).collect();
        let grid = &mesh.levels()[0].grids(0)[axis];
        let formula = given.field.as_formula().expect("factors are formulas");
        let on_line = |line: &CellStrip| {
            let mut magnitudes = Vec::new();
            let mut open = vec![line.clone()];
            while let Some(cells) = open.pop() {
                let variables =
                    coordinates((problem, 0), rules.region(mesh, &cells), None, [axis, 0]);
                let magnitude = formula.enclose(&variables).value().magnitude().min(given.most);
                match cells.strip.count() {
                    count if count == 1 || magnitude <= negligible => {
                        magnitudes.extend(vec![magnitude; count])
                    }
                    count => open.extend([cells.part(count / 2..count), cells.part(0..count / 2)]),
                }
            }
            Ok(magnitudes)
        };
        let magnitudes = try_map(&lines, on_line)?;
        let widths = (0..grid.cells()).map(|cell| grid.width(cell)).collect();
        Ok(Self { given, axis, rules, lines, widths, magnitudes })
    }

    /// The root mean square over the axis, from that of each cell. No square underflows that matters.
    fn over_axis(&self, on_cell: impl Fn(usize) -> f64) -> f64 {
        let cells = 0..self.widths.len();
        let scale = cells.clone().map(&on_cell).fold(f64::MIN_POSITIVE, f64::max);
        scale
            * cells
                .map(|cell| self.widths[cell] * (on_cell(cell) / scale).powi(2))
                .sum::<f64>()
                .sqrt()
    }

    fn peak(&self, step: usize) -> f64 {
        self.over_axis(|cell| self.magnitudes[cell][step])
    }

    fn largest_peak(&self) -> f64 {
        (0..self.magnitudes[0].len()).map(|step| self.peak(step)).fold(0.0, f64::max)
    }

    /// The norms on each cell and step. No work is spent on making a deviation smaller than `slack`.
    fn measure(
        &self,
        context: &Context,
        slack: f64,
        verdict: &mut Verdict,
    ) -> Result<Vec<Vec<CellNorms>>> {
        let data = Slopes::without_derivatives(self.given.field.clone());
        let oscillation = Oscillation::new(context, &self.rules, &data, Datum::Source);
        let in_time = Modes::new(self.rules.axis(TIME));
        let m = in_time.rule.count();
        let is_negligible = |magnitude: &f64| *magnitude <= NEGLIGIBLE * slack;
        let steps = self.magnitudes[0].len();
        let matters = |cell: usize| {
            self.magnitudes[cell].iter().filter(|magnitude| !is_negligible(magnitude)).count()
        };
        // The few cells of a narrow source may have the whole slack. Any share is safe.
        let share: f64 =
            self.widths.iter().enumerate().map(|(cell, width)| width * matters(cell) as f64).sum();
        let cell_slack = slack / (share / steps as f64).sqrt().max(0.1);
        let pool = Pool::<[CellValues; 2]>::default();
        let on_line = |line: &CellStrip| {
            let magnitudes = &self.magnitudes[line.strip.line.at[self.axis] as usize];
            let mut norms = Vec::new();
            for run in magnitudes.chunk_by(|a, b| is_negligible(a) == is_negligible(b)) {
                if is_negligible(&run[0]) {
                    let deviation = |size: f64| {
                        Deviation(from_fn(|axis| 2.0 * size * f64::from(axis == self.axis)))
                    };
                    norms.extend(run.iter().map(|&size| CellNorms {
                        modes: vec![size; m],
                        deviation: deviation(size),
                    }));
                    continue;
                }
                let cells = line.part(norms.len()..norms.len() + run.len());
                pool.with(|[nodes, scratch]| {
                    nodes.place_points(context.problem, context.mesh, &cells, &self.rules);
                    let deviations = oscillation.deviations(scratch, nodes, None, cell_slack)?;
                    let modes = self.mode_norms(nodes, &in_time)?;
                    let pairs = modes.chunks(m).zip(deviations);
                    norms.extend(
                        pairs.map(|(modes, deviation)| CellNorms {
                            modes: modes.to_vec(),
                            deviation,
                        }),
                    );
                    Ok::<_, crate::Error>(())
                })?;
            }
            Ok(norms)
        };
        let norms = try_map(&self.lines, on_line).map_err(|error| error.at("source"))?;
        verdict.merge(&oscillation.verdict());
        Ok(norms)
    }

    /// The root mean squares of the interpolant's coefficients in time, as `[cell][mode]`.
    fn mode_norms(&self, nodes: &CellValues, in_time: &Modes) -> Result<Vec<f64>> {
        let [mut values, mut modes] = [Vec::new(), Vec::new()];
        nodes.evaluate(&self.given.field, &mut values)?;
        let scale = values.iter().fold(f64::MIN_POSITIVE, |most, value| most.max(value.abs()));
        values.iter_mut().for_each(|value| *value /= scale);
        in_time.to_legendre.apply(&values, 1, &mut modes);
        let weights = &self.rules.axis(self.axis).weights;
        let squares = nodes.sum_products(|point| weights[point], &modes, &modes);
        Ok(squares.into_iter().map(|square| scale * square.sqrt()).collect())
    }

    fn on_step(&self, cells: &[Vec<CellNorms>], step: usize) -> MovingFactor {
        let step = step.min(cells[0].len() - 1);
        let mode = |j: usize| self.over_axis(|cell| cells[cell][step].modes[j]);
        MovingFactor {
            modes: (0..self.rules.axis(TIME).count()).map(mode).collect(),
            peak: self.peak(step),
            error: from_fn(|axis| self.over_axis(|cell| cells[cell][step].deviation.0[axis])),
        }
    }

    fn profile(&self, cells: &[Vec<CellNorms>]) -> Profile {
        let rows = |norm: &dyn Fn(&CellNorms) -> f64| {
            let lines = cells.iter().zip(&self.widths);
            let squares = lines
                .flat_map(|(line, width)| line.iter().map(move |cell| width * norm(cell).powi(2)));
            TimeRows { width: cells[0].len(), entries: squares.collect() }
        };
        Profile {
            errors: rows(&|cell| cell.deviation.0[self.axis]),
            masses: rows(&|cell| cell.modes[0] + cell.deviation.size()),
        }
    }
}
