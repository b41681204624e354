//! Problem files and the `chronospline` command, as their users meet them.
#![cfg(feature = "cli")]

mod checkpoint_format;
mod checkpoints;
mod corner;
mod documents;
mod endings;
mod extremes;
mod holes;
mod invariance;
mod limits;
mod mistakes;
mod modelling;
mod moving_source;
mod ordinary;
mod outputs;
mod paper;
mod reading;
mod reference;
mod report;
mod resuming;
mod running;
mod saved_forms;
mod series;
mod shared_domains;
mod slabs;
mod subcommands;
mod tables;
mod worked_examples;
mod writing;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::Value;

/// A small problem, whose lines the tests of messages count.
const ROD: &str = r#"[geometry]
box = [1.0]
[time]
end = 0.1
[equation]
initial = "sin(pi*x)"
[[boundary]]
on = "all"
value = 0
[adapt]
tolerance = 2e-3
"#;

/// [`ROD`] with one replacement.
fn rod_with(old: &str, new: &str) -> String {
    assert!(ROD.contains(old), "{old}");
    ROD.replacen(old, new, 1)
}

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A folder for one test's files, removed when dropped.
struct Scratch(PathBuf);

impl Scratch {
    fn new() -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("été {} {}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::create_dir_all(&folder).unwrap();
        Self(folder)
    }

    fn file(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.join(name);
        fs::write(&path, content).unwrap();
        path
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }

    /// `chronospline` in this folder, with arguments that spaces separate.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_chronospline"));
        command.current_dir(&self.0).args(arguments.split_whitespace());
        command
    }

    fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.0);
    }
}

/// What the command left behind.
#[derive(Debug)]
struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Run {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code().expect("no signal ends the command"), out, err }
    }

    fn report(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// `chronospline solve`, with arguments that spaces separate.
fn command(file: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_chronospline"));
    command.arg("solve").arg(file).args(arguments.split_whitespace());
    command
}

fn solve_file(file: &Path, arguments: &str) -> Run {
    Run::of(&mut command(file, arguments))
}

fn solve(text: &str, arguments: &str) -> Run {
    solve_file(&Scratch::new().file("problem.toml", text), arguments)
}

/// The report of a run that must succeed, with options as `key=value` that spaces separate.
fn solved(text: &str, options: &str) -> Value {
    let settings: String = options.split_whitespace().map(|own| format!(" --set {own}")).collect();
    let run = solve(text, &format!("--json --threads 1{settings}"));
    assert_eq!(run.status, 0, "{}", run.err);
    run.report()
}

fn caveat_names(report: &Value) -> Vec<&str> {
    let caveats = report["caveats"].as_array().unwrap().iter();
    caveats.filter_map(|caveat| caveat.as_str()?.split(':').next()).collect()
}

fn last_step(report: &Value) -> &Value {
    steps(report).last().unwrap()
}

fn steps(report: &Value) -> &[Value] {
    report["steps"].as_array().unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}
