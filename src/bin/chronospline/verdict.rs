//! The closing words: the bound, how far it can be trusted, and why the run ended.

use chronospline::adapt::History;
use chronospline::{Geometry, Outcome, Solver};

use crate::table::scientific;

const LABEL_WIDTH: usize = 12;
const LINE_WIDTH: usize = 80;

/// The lines below the table, for a run that aimed at the bound `target`.
pub fn verdict(solver: &Solver, target: Option<f64>, is_interrupted: bool) -> Vec<String> {
    let report = solver.report();
    let Some(bound) = report.steps.last().map(|step| &step.bound) else { return Vec::new() };
    let mut size = format!("at most {}", rounded(bound.upper, f64::ceil));
    if bound.lower > 0.0 {
        size += &format!(", at least {}", rounded(bound.lower, f64::floor));
    }
    size += &format!(" (solution's norm {})", scientific(bound.norm));
    let trust = if report.guaranteed() { "yes" } else { "no, the bound is only an estimate" };

    let mut facts = vec![("Error", size), ("Guaranteed", trust.to_owned())];
    facts.extend(bound.verdict.caveats.iter().map(|caveat| ("Caveat", caveat.to_string())));
    facts.extend(slivers(solver.problem().geometry()).map(|place| ("Fold", place)));
    facts.extend(bound.verdict.assumptions.iter().map(|taken| ("Assumes", taken.to_string())));
    if !report.insulated.is_empty() {
        facts.push((
            "Insulated",
            format!("for want of a condition: {}", report.insulated.join(", ")),
        ));
    }
    facts.extend(report.outputs.iter().filter_map(final_value).map(|text| ("Output", text)));
    if let Some(balance) = report.balance {
        let amounts =
            balance.entries().map(|(name, amount)| format!("{name} {}", scientific(amount)));
        facts.push(("Balance", amounts.join(", ")));
    }
    facts.push(match is_interrupted {
        true => ("Ended", "by an interrupt; the last finished step is kept".to_owned()),
        false => ("Ended", ending(report.outcome, target)),
    });
    let lines = facts.iter().flat_map(|(label, text)| labelled(label, text));
    std::iter::once(String::new()).chain(lines).collect()
}

/// An output's last value, with its interval to as many digits as tell its ends apart.
fn final_value(history: &History) -> Option<String> {
    let (name, time, value) = (&history.name, history.times.last()?, history.values.last()?);
    let Some([lower, upper]) = history.interval else {
        return Some(format!("{name} = {value:.6e} at t = {time}"));
    };
    let (middle, radius) = (0.5 * (lower + upper), 0.5 * (upper - lower));
    let digits = ((middle.abs() / radius).log10().ceil().max(0.0) as usize).min(12) + 4;
    // The radius also covers the rounding of the middle.
    let radius = rounded(radius + middle.abs() * 10f64.powi(-(digits as i32)), f64::ceil);
    let when = if history.averaged { "on average".to_owned() } else { format!("at t = {time}") };
    Some(format!("{name} = {middle:.digits$e} ± {radius} {when}"))
}

/// A bound to four digits, rounded in the `direction` that keeps it one.
fn rounded(bound: f64, direction: fn(f64) -> f64) -> String {
    let unit = 10f64.powf(bound.log10().floor() - 3.0);
    scientific(if unit.is_normal() { direction(bound / unit) * unit } else { bound })
}

/// Where each patch that has a folded sliver has it.
fn slivers(geometry: &Geometry) -> impl Iterator<Item = String> {
    geometry.patches().iter().filter_map(|patch| {
        let position = patch.folded_sliver()?.map(scientific);
        Some(format!("the sliver is at position ({})", position[..patch.dimension()].join(", ")))
    })
}

fn ending(outcome: Option<Outcome>, target: Option<f64>) -> String {
    let Some(tolerance) = target.map(scientific) else {
        let end = if outcome.is_some() { "at its limit" } else { "early, by the error above" };
        return format!("{end}; no tolerance was set");
    };
    let cause = match outcome {
        Some(Outcome::Converged) => return format!("within the tolerance {tolerance}"),
        Some(Outcome::StepLimit) => "adapt.max_steps is reached",
        Some(Outcome::UnknownsLimit) => "the next mesh would exceed adapt.max_unknowns",
        Some(Outcome::MemoryLimit) => "the next step needs more memory than there is",
        Some(Outcome::DepthLimit) => "a cell cannot be halved again",
        Some(Outcome::RoundingLimit) => "the bound is at the level of rounding errors",
        Some(Outcome::SlabLimit) => "the errors of the earlier slabs have used it up",
        Some(other) => other.name(),
        None => "an error ended the run",
    };
    format!("short of the tolerance {tolerance}: {cause}")
}

/// `text` beside its label, broken between words.
fn labelled(label: &str, text: &str) -> Vec<String> {
    let margin = |label: &str| format!("{label:0$}", LABEL_WIDTH - 1);
    let (mut lines, mut line) = (Vec::new(), margin(label));
    for word in text.split(' ') {
        if line.chars().count() + word.chars().count() >= LINE_WIDTH {
            lines.push(std::mem::replace(&mut line, margin("")));
        }
        line.extend([" ", word]);
    }
    lines.push(line);
    lines
}
