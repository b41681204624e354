//! Recording the outputs, and aiming at one.

use std::sync::Arc;
use std::time::Instant;

use super::evaluate::evaluate;
use super::state::Assessment;
use super::{Balance, History, Location, Solver};
use crate::bound::{MeanInterval, mean_interval};
use crate::output::{balance, heat_flow, mean};
use crate::problem::{Output, Problem, Quantity, Region};
use crate::{Error, Result};

/// The region of the mean with this name.
pub(super) fn goal_region<'a>(problem: &'a Problem, name: &str) -> Result<&'a Region> {
    let named = problem.outputs().iter().find(|output| output.name == name);
    match named.map(|output| &output.quantity) {
        Some(Quantity::Mean(region)) => Ok(region),
        _ => {
            let means =
                problem.outputs().iter().filter(|own| matches!(own.quantity, Quantity::Mean(_)));
            let near = crate::suggest::nearest(name, means.map(|own| &*own.name));
            let hint = near.map_or_else(String::new, |near| format!("; did you mean \"{near}\"?"));
            Err(Error::invalid(format!("adapt.goal: there is no mean called \"{name:.40}\"{hint}")))
        }
    }
}

impl Solver {
    /// Adds the outputs of the current solution, which must be bounded, to the report. A run does
    /// so at the end of each slab of time.
    pub fn record(&mut self) -> Result<()> {
        let (problem, spline, upper) =
            (&*self.state.problem, self.solution()?, self.last_bound()?.upper);
        let ([start, end], samples, began) =
            (problem.times(), self.options.samples, Instant::now());
        let is_earlier = |time: f64| problem.carried().is_some() && time <= start;
        let all_times = (0..=samples).map(|k| {
            if k < samples {
                self.whole.time_at(k as f64 / samples as f64)
            } else {
                self.whole.times()[1]
            }
        });
        let times: Vec<f64> = all_times.filter(|&time| !is_earlier(time) && time <= end).collect();
        let value = |quantity: &Quantity, time: f64| match quantity {
            // A moving domain may leave the point.
            Quantity::Point(position) => {
                Ok(evaluate(problem, spline, Location::Physical(*position, time))
                    .map_or(f64::NAN, |at| at.value))
            }
            Quantity::Mean(region) => mean(problem, spline, region, time),
            Quantity::HeatFlow(sides) => heat_flow(problem, spline, sides, time),
        };
        let (mut outputs, mut verdict) = (Vec::new(), self.last_bound()?.verdict.clone());
        for (index, Output { name, quantity }) in problem.outputs().iter().enumerate() {
            let before = self.report().outputs.get(index);
            let kept = before
                .iter()
                .flat_map(|own| own.times.iter().zip(&own.values))
                .filter(|(time, _)| is_earlier(**time));
            let (mut all_times, mut values): (Vec<f64>, Vec<f64>) = kept.unzip();
            all_times.extend(&times);
            values.extend(self.parallel(|| {
                times.iter().map(|&time| value(quantity, time)).collect::<Result<Vec<_>>>()
            })?);
            let interval = match quantity {
                Quantity::Mean(region) if self.slabs_left() == 0 => {
                    Some(self.interval(region, upper)?)
                }
                _ => None,
            };
            interval.iter().for_each(|own| verdict.merge(&own.verdict));
            let interval = interval.map(|own| [own.lower, own.upper]);
            outputs.push(History {
                name: name.clone(),
                times: all_times,
                values,
                interval,
                averaged: self.options.average,
            });
        }
        let earlier: Balance =
            self.report().slabs.last().and_then(|slab| slab.balance).unwrap_or_default();
        let balance =
            self.options.balance.then(|| self.parallel(|| balance(problem, spline))).transpose()?;
        let mut bound = self.last_bound()?.clone();
        bound.verdict = verdict;
        self.state.update_bound(bound, began.elapsed().as_secs_f64());
        (self.state.report.outputs, self.state.report.balance) =
            (outputs, balance.map(|own| earlier + own));
        Ok(())
    }

    fn interval(&self, region: &Region, upper: f64) -> Result<MeanInterval> {
        let (problem, flux) = (&*self.state.problem, self.options.flux(None)?);
        let mean = (region, self.options.average);
        let primal = (self.solution()?, self.majorant()?, upper);
        self.parallel(|| {
            let Some(adjoint) = problem.adjoint(region, mean.1)? else {
                return mean_interval(problem, mean, primal, None, &flux);
            };
            let system = self.options.scheme()?.assemble(&adjoint, self.space().clone())?;
            let z = self.options.solver.for_bracket().solve(&system, problem, None)?.spline;
            drop(system);
            mean_interval(problem, mean, primal, Some((&adjoint, &z)), &flux)
        })
    }

    /// Adds the goal's interval to the bound, and keeps its adjoint's indicators.
    pub(super) fn aim(&mut self) -> Result<()> {
        let Some(name) = &self.options.goal else { return Ok(()) };
        let (mut bound, start) = (self.last_bound()?.clone(), Instant::now());
        let MeanInterval { lower, upper, verdict, adjoint_indicators } =
            self.interval(goal_region(&self.whole, name)?, bound.upper)?;
        bound.goal = Some([lower, upper]);
        bound.verdict.merge(&verdict);
        self.state.assessment =
            Some(Arc::new(Assessment { adjoint_indicators, ..self.state.assessment()?.clone() }));
        self.state.update_bound(bound, start.elapsed().as_secs_f64());
        Ok(())
    }
}
