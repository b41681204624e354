//! Random problems with known solutions: every guaranteed bound must hold.
//!
//! One campaign draws plain heat problems, and one draws wide ones: see [`wide`].
//! A quick slice of each runs by default. `CHRONOSPLINE_CAMPAIGN=2000` runs that many seeds, and
//! `CHRONOSPLINE_CAMPAIGN=17..18` a range of them; `--nocapture` shows the summary.

mod approach;
mod body;
mod case;
mod media;
mod solution;
mod wide;

use std::collections::BTreeMap;
use std::ops::Range;

use chronospline::adapt::Step;
use chronospline::problem::Quantity;
use chronospline::{Result, Solver};
use fastrand::Rng;

use self::case::Case;
use crate::setup::{for_seeds, last};

/// Every so many seeds, the true error is integrated once more, by the tests' own quadrature,
/// unless that takes more evaluations than the second number.
const CROSS_CHECK: (u64, usize) = (4, 300_000);
/// How far the two true errors may be apart.
const AGREEMENT: f64 = 1e-2;

/// From this `upper / error` on, a case is shown.
const USELESS: f64 = 100.0;

/// What the cases with one label gave.
#[derive(Default)]
struct Group {
    cases: usize,
    guaranteed: usize,
    /// `upper / error` of the guaranteed ones.
    upper: Vec<f64>,
    /// `lower / error` of those with a bracket.
    lower: Vec<f64>,
}

#[derive(Default)]
struct Campaign {
    /// Whether there is one seed only, which is then checked and shown in full.
    is_single: bool,
    groups: BTreeMap<&'static str, Group>,
    /// The relative gaps between the two true errors.
    gaps: Vec<f64>,
    /// How far each true mean is from its interval's middle, in half widths.
    offsets: Vec<f64>,
    failures: Vec<String>,
}

fn seeds(quick: u64) -> Range<u64> {
    let Ok(text) = std::env::var("CHRONOSPLINE_CAMPAIGN") else { return 0..quick };
    let (first, end) = text.split_once("..").unwrap_or(("0", &text));
    let number = |text: &str| text.parse().expect("CHRONOSPLINE_CAMPAIGN is a count or a range");
    number(first)..number(end)
}

/// A name, with a smaller and a larger number.
type Claim = (&'static str, f64, f64);

/// What is put down to rounding. The true solution's norm is at most `u_h`'s plus the error.
fn rounding(case: &Case, step: &Step) -> f64 {
    case.rounding * (step.bound.norm + step.error.unwrap().energy)
}

/// What a guaranteed step claims.
fn claims(case: &Case, step: &Step) -> Vec<Claim> {
    let (bound, error) = (&step.bound, step.error.unwrap());
    let rounding = rounding(case, step);
    let mut claims = vec![
        ("lower ≤ error", bound.lower, error.energy + rounding),
        ("error ≤ upper", error.energy, bound.upper + rounding),
        ("upper ≤ majorant", bound.upper, bound.majorant),
    ];
    if let Some(second) = bound.second {
        claims.push(("gradient error ≤ sharp second majorant", error.gradient, second.sharp));
        claims.push(("gradient error ≤ printed second majorant", error.gradient, second.printed));
    }
    claims
}

/// Gauss points per feature and axis.
fn points(case: &Case) -> usize {
    [8, 5, 4][case.problem.dimension() - 1]
}

impl Campaign {
    fn check(&mut self, seed: u64, rng: &mut Rng, mut case: Case) -> Result<()> {
        if self.is_single {
            println!("{:?}\n{:?}", case.labels, case.problem);
        }
        let mut all = Vec::new();
        // The square of the error over earlier slabs, while it is integrated.
        let mut earlier = (seed.is_multiple_of(CROSS_CHECK.0) || self.is_single).then_some(0.0);
        let result = approach::bound(rng, &mut case, |case, solver| {
            let steps = solver.report().steps.iter().filter(|step| step.bound.verdict.guaranteed());
            all.extend(steps.flat_map(|step| claims(case, step)));
            earlier = earlier.and_then(|earlier| self.cross_check(case, solver, earlier, &mut all));
            if self.is_single {
                println!("{:?}\n{:#?}\n{:?}", case.labels, last(solver), solver.report().outputs);
            }
        });
        let solver = match result {
            // A refusal is no false guarantee.
            Err(error) if error.to_string().contains("errors may grow too fast") => None,
            result => Some(result?),
        };
        all.extend(solver.iter().flat_map(|solver| self.check_mean(&case, solver)));
        for (claim, smaller, larger) in all.into_iter().filter(|claim| !claim.1.le(&claim.2)) {
            let labels = case.labels.join(", ");
            self.failures
                .push(format!("seed {seed}: {claim}: {smaller:e} > {larger:e} ({labels})"));
        }
        if !solver.as_ref().is_some_and(|solver| solver.report().guaranteed()) {
            let caveats = solver.as_ref().map(|solver| &last(solver).bound.verdict.caveats);
            println!("seed {seed} has no guarantee: {caveats:?}");
        }
        if let Some(Step { bound, error: Some(error), .. }) = solver.as_ref().map(last)
            && bound.upper > USELESS * error.energy.max(case.rounding * bound.norm)
        {
            println!(
                "seed {seed} has a bound of {:.0} times its error: {:?}",
                bound.upper / error.energy,
                bound.parts
            );
        }
        self.count(case, solver.as_ref().map(last));
        Ok(())
    }

    /// Returns the error's square without the final time, unless that is too costly.
    fn cross_check(
        &mut self,
        case: &Case,
        solver: &Solver,
        earlier: f64,
        claims: &mut Vec<Claim>,
    ) -> Option<f64> {
        let (step, points) = (last(solver), points(case));
        if case.truth.cost(solver, points) > CROSS_CHECK.1 && !self.is_single {
            return None;
        }
        let [conducted, stored] = case.truth.squares(solver, Solver::evaluate, points);
        let own = (earlier + conducted + stored).sqrt();
        let rounding = rounding(case, step);
        if own > rounding {
            let gap = (step.error.unwrap().energy / own - 1.0).abs();
            self.gaps.push(gap);
            claims.push(("the true errors agree", gap, AGREEMENT));
        }
        if let Some(improved) = step.bound.improved.filter(|_| step.bound.verdict.guaranteed()) {
            let own = case.truth.error(solver, Solver::evaluate_improved, points + 1);
            claims.push((
                "improved error ≤ its bound",
                own * (1.0 - AGREEMENT),
                improved.upper + rounding,
            ));
        }
        Some(earlier + conducted)
    }

    fn check_mean(&mut self, case: &Case, solver: &Solver) -> Option<Claim> {
        let Quantity::Mean(region) = &case.problem.outputs().first()?.quantity else { return None };
        let [low, high] =
            solver.report().guaranteed().then(|| solver.report().outputs[0].interval.unwrap())?;
        let mean = (region, solver.report().outputs[0].averaged);
        let [[rough, _], [mean, size]] =
            [1, 2].map(|k| case.truth.mean(solver, mean, k * points(case)));
        let doubt = (mean - rough).abs() + case.rounding * size;
        let (offset, radius) = ((mean - 0.5 * (low + high)).abs(), 0.5 * (high - low));
        self.offsets.extend((offset > 0.0).then(|| offset / (radius + doubt)));
        Some(("the mean is in its interval", offset, radius + doubt))
    }

    fn count(&mut self, Case { mut labels, rounding, .. }: Case, step: Option<&Step>) {
        labels.push("all");
        labels.sort();
        labels.dedup();
        for label in labels {
            let group = self.groups.entry(label).or_default();
            group.cases += 1;
            if let Some(Step { bound, error, .. }) =
                step.filter(|step| step.bound.verdict.guaranteed())
            {
                let error = error.unwrap().energy;
                group.guaranteed += 1;
                if error > rounding * bound.norm {
                    group.upper.push(bound.upper / error);
                    group.lower.extend(bound.improved.map(|_| bound.lower / error));
                }
            }
        }
    }

    fn print(&self) {
        println!(
            "| cases | count | guaranteed | upper / error | lower / error |\n|---|---|---|---|---|"
        );
        for (label, Group { cases, guaranteed, upper, lower }) in &self.groups {
            println!(
                "| {label} | {cases} | {guaranteed} | {} | {} |",
                spread(upper),
                spread(lower)
            );
        }
        let widest = self.gaps.iter().copied().fold(0.0, f64::max);
        println!("{} true errors were integrated twice; widest gap {widest:.1e}", self.gaps.len());
        if !self.offsets.is_empty() {
            println!("{} means; offset / half width {}", self.offsets.len(), spread(&self.offsets));
        }
    }
}

fn spread(values: &[f64]) -> String {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let (Some(least), Some(most)) = (sorted.first(), sorted.last()) else { return String::new() };
    let most = if *most < 1e4 { format!("{most:.6}") } else { format!("{most:.1e}") };
    let [median, rare] = [50, 99].map(|percent| sorted[sorted.len() * percent / 100]);
    format!("{least:.6} to {most}, median {median:.3}, 99th percentile {rare:.2e}")
}

fn run(seeds: Range<u64>, draw: fn(&mut Rng) -> Result<Case>) {
    let mut campaign = Campaign { is_single: seeds.end == seeds.start + 1, ..Campaign::default() };
    for seed in seeds {
        for_seeds(seed..seed + 1, |rng| {
            if let Err(error) = draw(rng).and_then(|case| campaign.check(seed, rng, case)) {
                campaign.failures.push(format!("seed {seed}: {error}"));
            }
        });
    }
    campaign.print();
    assert!(campaign.failures.is_empty(), "\n{}", campaign.failures.join("\n"));
    let Group { cases, guaranteed, .. } = campaign.groups["all"];
    assert!(100 * guaranteed >= 95 * cases, "{guaranteed} of {cases} are guaranteed");
}

#[test]
fn every_guaranteed_bound_holds() {
    run(seeds(60), Case::draw);
}

#[test]
fn every_guaranteed_bound_of_a_wide_problem_holds() {
    run(seeds(120), wide::draw);
}
