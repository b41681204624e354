//! The right side for a source that is a sum of products, on a tensor mesh where `δ(t)` does all the upwinding.

use std::array::from_fn;

use super::product_load::ProductLoad;
use crate::Result;
use crate::context::Context;
use crate::equation::{SeparatedRows, TimeRows};
use crate::integrate::{AxisSamples, CellValues, Jumps};
use crate::linear::AxisMap;
use crate::mesh::TIME;
use crate::parallel::{Pool, for_each_part};
use crate::problem::SeparatedSource;

/// About how many values of the source one task integrates.
const TASK: usize = 1 << 14;

impl ProductLoad<'_> {
    /// The source, if it is such a sum on a tensor mesh, and jumps inside no cell.
    pub fn separated_source(self) -> Result<Option<SeparatedSource>> {
        let Context { problem, mesh, .. } = *self.context;
        let suits = self.is_tensor() && AxisSamples::suit(self.space.levels()[0].basis.axes(0));
        let Some(line) = mesh.runs().next().filter(|_| suits) else { return Ok(None) };
        let rules = self.rules.along(from_fn(|axis| axis == TIME));
        let mut nodes = CellValues::default();
        nodes.place_points(problem, mesh, &line, &rules);
        let is_cut = Jumps::of(problem.source(0)?).rules_for(&nodes, &rules).is_some();
        Ok(problem.separated_source()?.filter(|_| !is_cut))
    }

    /// Adds `(f, ψ)` to the `load`. Every rank does all of it.
    pub fn add_separated(self, source: &SeparatedSource, load: &mut [f64]) -> Result<()> {
        let problem = self.context.problem;
        let bases = self.space.levels()[0].basis.axes(0);
        let samples = |axis: usize| AxisSamples::new(&bases[axis], self.rules.axis(axis));
        let in_space: Vec<AxisSamples> = (0..problem.dimension()).map(samples).collect();
        let in_time = samples(TIME);
        let parameters: Vec<&[f64]> =
            in_space.iter().map(|samples| &samples.parameters[..]).collect();
        let times: Vec<f64> =
            in_time.parameters.iter().map(|&share| problem.time_at(share)).collect();
        let tested =
            |samples: &AxisSamples| samples.to_integrals(|point, i| samples.values[(point, i)]);
        let integrate: Vec<AxisMap> = in_space.iter().map(tested).collect();
        let [integrals] =
            SeparatedRows::new((problem, source), &parameters, &times, |axis, values| {
                let mut entries = Vec::new();
                integrate[axis].apply_alone(&values.entries, values.width, &mut entries);
                [TimeRows { entries, ..values }]
            })?;

        let integrate = self.tested_in_time(&in_time, source.volume);
        let [_, second, third, steps] = bases.each_ref().map(|basis| basis.count() as usize);
        let lines = TASK.div_ceil(times.len());
        let count = load.len();
        let pool = Pool::<Vec<f64>>::default();
        for_each_part(load, (0..count).step_by(lines * steps), |task, load| {
            pool.with(|values| {
                values.clear();
                values.resize(load.len() / steps * times.len(), 0.0);
                for (line, values) in (task * lines..).zip(values.chunks_exact_mut(times.len())) {
                    integrals.add_line(
                        [line / (second * third), line / third % second, line % third],
                        values,
                    );
                }
                integrate.along_lines(values, load, true);
            });
        });
        Ok(())
    }

    /// From values at the points in time to `scale` times their integrals against `φ + δ ∂t φ`.
    fn tested_in_time(self, samples: &AxisSamples, scale: f64) -> AxisMap {
        let problem = self.context.problem;
        let grid = &self.context.mesh.levels()[0].grids(0)[TIME];
        let direction = if problem.runs_backward() { -1.0 } else { 1.0 };
        samples.to_integrals(|point, i| {
            let share = self.rules.axis(TIME).points[point % samples.order];
            let lead = self
                .upwind
                .lead()
                .map_or(0.0, |lead| lead.on(grid, (point / samples.order) as u64)(share));
            scale
                * (problem.duration() * samples.values[(point, i)]
                    + direction * lead * samples.slopes[(point, i)])
        })
    }
}
