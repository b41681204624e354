//! `solve --checkpoint` and `--resume`: crashes, interrupts, full disks and tighter tolerances.

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Instant;

use chronospline::io::load_checkpoint;

use crate::checkpoints::{RUNS, findings};
use crate::{ROD, Run, Scratch, last_step, number, rod_with, steps};

const RESUME: &str = "solve p.toml --checkpoint run.chk --resume --json";

fn with_problem(text: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.file("p.toml", text);
    scratch
}

fn saved(scratch: &Scratch) -> String {
    findings(&load_checkpoint(scratch.0.join("run.chk"), None).unwrap())
}

/// The files in the folder `out`, but for those that a kill left unfinished.
fn written(scratch: &Scratch) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(scratch.0.join("out")).unwrap().map(Result::unwrap);
    let files =
        entries.map(|own| (own.file_name().into_string().unwrap(), fs::read(own.path()).unwrap()));
    files.filter(|(name, _)| !name.ends_with(".partial")).collect()
}

#[test]
fn a_run_that_is_killed_at_random_moments_ends_as_the_unbroken_one() {
    let mut random = fastrand::Rng::with_seed(5);
    let wanted = std::env::var("CHRONOSPLINE_CAMPAIGN").map_or(6, |count| count.parse().unwrap());
    for text in &RUNS[..4] {
        let text = format!("{text}\nwrite.paraview = {{ file = 'out/u.pvd', steps = 3 }}");
        let (unbroken, start) = (with_problem(&text), Instant::now());
        let (status, mut kills) = (unbroken.run(RESUME).status, 0);
        let mut window = start.elapsed();
        while kills < wanted {
            let scratch = with_problem(&text);
            let last = loop {
                let mut command =
                    scratch.command(&format!("{RESUME} --threads {}", random.u8(1..4)));
                let mut child =
                    command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
                std::thread::sleep(window.mul_f64(random.f64()));
                child.kill().unwrap();
                // The window follows the machine's load, so that runs neither all end nor all stall.
                match child.wait().unwrap().code() {
                    Some(status) => break status,
                    None => window = window.mul_f64(1.1),
                }
                kills += usize::from(scratch.0.join("run.chk").exists());
            };
            window = window.mul_f64(0.6);
            assert!(last == status && saved(&scratch) == saved(&unbroken), "{text}");
            assert!(written(&scratch) == written(&unbroken), "{text}");
        }
        println!("{kills} kills after a checkpoint");
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_keeps_the_last_finished_step_and_writes_the_report() {
    let text = rod_with("2e-3", "1e-11\n[bound]\nbracket = 'never'\n[write]\njson = 'report.json'");
    for signal in ["INT", "TERM"] {
        let scratch = with_problem(&text);
        let mut command =
            scratch.command("solve p.toml --checkpoint run.chk --checkpoint-every 1e6");
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        assert!(lines.nth(3).unwrap().trim().starts_with("2 "));
        let kill = format!("kill -{signal} {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert!(lines.last().unwrap().ends_with("by an interrupt; the last finished step is kept"));
        assert_eq!(child.wait().unwrap().code(), Some(1));

        let report = serde_json::from_str(&scratch.text("report.json")).unwrap();
        let (count, kept) =
            (steps(&report).len(), load_checkpoint(scratch.0.join("run.chk"), None).unwrap());
        assert!(count >= 3 && count == kept.report().steps.len() && report["outcome"].is_null());
        let (unbroken, one_more) =
            (with_problem(&text), format!("{RESUME} --set adapt.max_steps={count}"));
        assert_eq!([&scratch, &unbroken].map(|own| own.run(&one_more).status), [1, 1]);
        assert!(saved(&scratch) == saved(&unbroken));
    }
}

#[test]
fn a_finished_run_goes_on_toward_a_tighter_tolerance() {
    let scratch =
        with_problem(&rod_with("initial = \"sin(pi*x)\"", "exact = 'sin(pi*x) * cos(20*t)'"));
    let first = scratch.run(RESUME);
    assert!(first.err.starts_with("There is no run.chk yet"), "{first:?}");
    let second = scratch.run("solve p.toml --resume run.chk --json --set adapt.tolerance=2e-4");
    let (before, after) = (first.report(), second.report());
    assert!(steps(&after).len() > steps(&before).len() && steps(&after)[0] == steps(&before)[0]);
    let (error, upper) = (
        number(&last_step(&after)["error"]["energy"]),
        number(&last_step(&after)["bound"]["upper"]),
    );
    assert!(second.status == 0 && error <= upper && upper <= 2e-4);
    let (table, _) = second.err.split_once("\n\n").unwrap();
    assert_eq!(table.lines().count(), 2 + steps(&after).len(), "{table}");
    assert_eq!(steps(&scratch.run(RESUME).report()).len(), steps(&after).len());
}

#[test]
fn the_limit_on_steps_counts_from_the_first_run() {
    let scratch = with_problem(&rod_with("2e-3", "1e-9"));
    let counts = [2, 2, 3].map(|most| {
        steps(&scratch.run(&format!("{RESUME} --set adapt.max_steps={most}")).report()).len()
    });
    assert_eq!(counts, [3, 3, 4]);
}

#[test]
fn what_cannot_be_resumed_is_refused_and_left_as_it_is() {
    let scratch = with_problem(ROD);
    scratch.run(RESUME);
    let whole = fs::read(scratch.0.join("run.chk")).unwrap();
    scratch.file("cut.chk", &whole[..whole.len() / 2]);
    scratch.file("other.toml", rod_with("pi*x", "2*pi*x"));
    for (arguments, message) in [
        ("solve p.toml --resume cut.chk", "cut.chk: the checkpoint is cut short"),
        ("solve p.toml --resume absent.chk", "absent.chk: cannot read the checkpoint"),
        ("solve p.toml --resume", "--resume needs a file"),
        ("solve other.toml --resume run.chk", "the initial on patch 1 is `sin(2*pi*x)`"),
        ("solve p.toml --resume run.chk --set splines.degree=3", "[splines]"),
        ("solve p.toml --checkpoint ./p.toml", "p.toml is an input"),
        ("solve p.toml --checkpoint .", "cannot write .: is a directory"),
        ("solve p.toml --checkpoint run.chk --checkpoint-every nan", "--checkpoint-every"),
    ] {
        let run = scratch.run(&format!("{arguments} --json"));
        assert!(run.status == 2 && run.out.is_empty() && run.err.contains(message), "{run:?}");
    }
    assert!(fs::read(scratch.0.join("run.chk")).unwrap() == whole && scratch.text("p.toml") == ROD);
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_earlier_checkpoint_whole() {
    let (scratch, unbroken) = (with_problem(RUNS[0]), with_problem(RUNS[0]));
    // Files end at 12 blocks of 512 bytes, which the first checkpoints fit in.
    let limited = format!("trap '' XFSZ; ulimit -f 12; exec \"$0\" {RESUME}");
    let mut shell = Command::new("sh");
    let run = Run::of(
        shell.args(["-c", &limited, env!("CARGO_BIN_EXE_chronospline")]).current_dir(&scratch.0),
    );
    assert!(run.status == 2 && run.err.contains("cannot write run.chk: File too large"), "{run:?}");
    let earlier = load_checkpoint(scratch.0.join("run.chk"), None).unwrap();
    assert_eq!(earlier.report().steps.len() + 1, steps(&run.report()).len());
    let rows = run.err.lines().filter(|line| line.trim_start().starts_with(char::is_numeric));
    assert_eq!(rows.count(), steps(&run.report()).len());
    assert_eq!(fs::read_dir(&scratch.0).unwrap().count(), 2);
    assert_eq!([&scratch, &unbroken].map(|own| own.run(RESUME).status), [0, 0]);
    assert!(saved(&scratch) == saved(&unbroken));
}

#[test]
fn files_of_a_whole_run_can_be_written_from_its_checkpoint() {
    let files = "--write paraview=out/u.pvd --write gismo=out/u.xml --write histories=out/u.csv \
                 --write figure={file='out/u.svg',show='space_time'}";
    let (scratch, unbroken) = (with_problem(RUNS[1]), with_problem(RUNS[1]));
    assert_eq!(
        [scratch.run(RESUME).status, unbroken.run(&format!("solve p.toml {files}")).status],
        [0, 0]
    );
    for checkpoints in ["--resume run.chk --checkpoint copy.chk", "--resume copy.chk"] {
        let run = scratch.run(&format!("solve p.toml {checkpoints} {files}"));
        assert!(run.status == 0 && written(&scratch) == written(&unbroken), "{run:?}");
        fs::remove_dir_all(scratch.0.join("out")).unwrap();
    }

    let slab = |number: usize| scratch.0.join(format!("run.chk.slabs/000{number}.chk"));
    fs::copy(slab(2), slab(1)).unwrap();
    let run = scratch.run(&format!("{RESUME} {files}"));
    assert!(run.status == 2 && run.err.contains("0001.chk is from another run"), "{run:?}");
    fs::remove_file(slab(1)).unwrap();
    assert!(scratch.run(&format!("{RESUME} {files}")).err.contains("slab 1 is needed"));
    assert_eq!(scratch.run(RESUME).status, 0);
}
