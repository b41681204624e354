//! The progress bar, which only a terminal shows.

use std::time::Duration;

use chronospline::adapt::{Event, Phase};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const LENGTH: u64 = 1000;
const WITHOUT_TARGET: &str = "{spinner} {elapsed:>3}  {wide_msg}";
const WITH_TARGET: &str = "{spinner} {elapsed:>3}  [{bar:20}] {percent:>3}%  {wide_msg}";

/// A line on standard error that shows the phase and the way to the tolerance, until dropped.
pub struct Progress {
    bar: ProgressBar,
    first_bound: Option<f64>,
}

impl Progress {
    /// A bar that stays hidden unless it is `wanted` and standard error is a terminal.
    pub fn new(wanted: bool) -> Self {
        let bar = if wanted { ProgressBar::new(LENGTH) } else { ProgressBar::hidden() };
        let bar = bar.with_style(style(WITHOUT_TARGET)).with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        Self { bar, first_bound: None }
    }

    /// Shows the news.
    pub fn update(&mut self, event: Event) {
        match event {
            Event::Phase { step, phase, unknowns } => {
                let activity = activity(phase);
                self.bar.set_message(format!("step {step}, {unknowns} unknowns: {activity}"));
            }
            Event::Step { step, target: Some(target), .. } => {
                // The bound falls by a like factor at each step, so the way is measured in digits.
                let first = *self.first_bound.get_or_insert(step.bound.upper);
                let share = (first / step.bound.upper).ln() / (first / target).ln();
                self.bar.set_style(style(WITH_TARGET));
                self.bar.set_position((share.clamp(0.0, 1.0) * LENGTH as f64) as u64);
            }
            _ => {}
        }
    }

    /// Takes the bar away while `write` adds lines.
    pub fn above<T>(&self, write: impl FnOnce() -> T) -> T {
        self.bar.suspend(write)
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the template is valid").progress_chars("=> ")
}

fn activity(phase: Phase) -> &'static str {
    match phase {
        Phase::Assemble => "assembling",
        Phase::Solve => "solving",
        Phase::Bound => "bounding",
        Phase::Bracket => "bracketing",
        Phase::Refine => "refining",
        _ => "working",
    }
}
