//! Random problems with known solutions: every guaranteed bound must hold.
//!
//! A quick slice runs by default. `CHRONOSPLINE_CAMPAIGN=2000` runs that many seeds, and
//! `CHRONOSPLINE_CAMPAIGN=17..18` a range of them; `--nocapture` shows the summary.

mod approach;
mod case;
mod solution;

use std::collections::BTreeMap;
use std::ops::Range;

use chronospline::adapt::Step;
use chronospline::{Result, Solver};
use fastrand::Rng;

use self::case::Case;
use crate::setup::{for_seeds, last};

const QUICK: Range<u64> = 0..60;
/// Every so many seeds, the true error is integrated once more, by the tests' own quadrature,
/// unless that takes more evaluations than the second number.
const CROSS_CHECK: (u64, usize) = (4, 300_000);
/// How far the two true errors may be apart.
const AGREEMENT: f64 = 1e-2;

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
    groups: BTreeMap<&'static str, Group>,
    /// The relative gaps between the two true errors.
    gaps: Vec<f64>,
    failures: Vec<String>,
}

fn seeds() -> Range<u64> {
    let Ok(text) = std::env::var("CHRONOSPLINE_CAMPAIGN") else { return QUICK };
    let (first, end) = text.split_once("..").unwrap_or(("0", &text));
    let number = |text: &str| text.parse().expect("CHRONOSPLINE_CAMPAIGN is a count or a range");
    number(first)..number(end)
}

/// What a guaranteed step claims, each as a name with a smaller and a larger number.
fn claims(step: &Step) -> Vec<(&'static str, f64, f64)> {
    let (bound, error) = (&step.bound, step.error.unwrap());
    let mut claims = vec![
        ("lower ≤ error", bound.lower, error.energy),
        ("error ≤ upper", error.energy, bound.upper),
        ("upper ≤ majorant", bound.upper, bound.majorant),
    ];
    if let Some(second) = bound.second {
        claims.push(("gradient error ≤ sharp second majorant", error.gradient, second.sharp));
        claims.push(("gradient error ≤ printed second majorant", error.gradient, second.printed));
    }
    claims
}

impl Campaign {
    fn check(&mut self, seed: u64, rng: &mut Rng) -> Result<()> {
        let mut case = Case::draw(rng)?;
        let solver = approach::bounded(rng, &mut case)?;
        let steps = solver.report().steps.iter();
        let mut all: Vec<_> =
            steps.filter(|step| step.bound.verdict.guaranteed()).flat_map(claims).collect();
        if seed.is_multiple_of(CROSS_CHECK.0) || seeds().count() == 1 {
            all.extend(self.cross_check(&case, &solver));
        }
        for (claim, smaller, larger) in all.into_iter().filter(|claim| !claim.1.le(&claim.2)) {
            let labels = case.labels.join(", ");
            self.failures
                .push(format!("seed {seed}: {claim}: {smaller:e} > {larger:e} ({labels})"));
        }
        if seeds().count() == 1 {
            println!("{:?}\n{:?}\n{:#?}", case.labels, case.problem, last(&solver));
        }
        self.count(case.labels, last(&solver));
        Ok(())
    }

    fn cross_check(&mut self, case: &Case, solver: &Solver) -> Vec<(&'static str, f64, f64)> {
        let (step, points) = (last(solver), [8, 5, 4][case.problem.dimension() - 1]);
        if case.truth.cost(solver, points) > CROSS_CHECK.1 && seeds().count() > 1 {
            return Vec::new();
        }
        let own = case.truth.error(solver, Solver::evaluate, points);
        let gap = (step.error.unwrap().energy / own - 1.0).abs();
        self.gaps.push(gap);
        let mut claims = vec![("the true errors agree", gap, AGREEMENT)];
        if let Some(improved) = step.bound.improved.filter(|_| step.bound.verdict.guaranteed()) {
            let own = case.truth.error(solver, Solver::evaluate_improved, points + 1);
            claims.push(("improved error ≤ its bound", own * (1.0 - AGREEMENT), improved.upper));
        }
        claims
    }

    fn count(&mut self, mut labels: Vec<&'static str>, Step { bound, error, .. }: &Step) {
        labels.push("all");
        labels.dedup();
        for label in labels {
            let (group, error) = (self.groups.entry(label).or_default(), error.unwrap().energy);
            group.cases += 1;
            if bound.verdict.guaranteed() {
                group.guaranteed += 1;
                group.upper.push(bound.upper / error);
                group.lower.extend(bound.improved.map(|_| bound.lower / error));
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
    }
}

fn spread(values: &[f64]) -> String {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let (Some(least), Some(most)) = (sorted.first(), sorted.last()) else { return String::new() };
    format!("{least:.6} to {most:.6}, median {:.3}", sorted[sorted.len() / 2])
}

#[test]
fn every_guaranteed_bound_holds() {
    let mut campaign = Campaign::default();
    for seed in seeds() {
        for_seeds(seed..seed + 1, |rng| {
            if let Err(error) = campaign.check(seed, rng) {
                campaign.failures.push(format!("seed {seed}: {error}"));
            }
        });
    }
    campaign.print();
    assert!(campaign.failures.is_empty(), "\n{}", campaign.failures.join("\n"));
    let Group { cases, guaranteed, .. } = campaign.groups["all"];
    assert!(100 * guaranteed >= 95 * cases, "{guaranteed} of {cases} are guaranteed");
}
