//! Problem files: read, and if small, tried on their coarsest mesh.
#![no_main]

use chronospline::io::ProblemFile;
use chronospline::{Result, Solver};
use chronospline_fuzz::{accepted, file, start_clock};
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus {
    start_clock();
    if may_leave_the_folder(bytes) {
        return Corpus::Reject;
    }
    let path = file(bytes);
    if let Some(file) = accepted(&path, ProblemFile::read(&path)) {
        _ = first_step(file);
    }
    Corpus::Keep
});

/// Whether a text in the file, in any encoding, could be an absolute path or one with `..`.
fn may_leave_the_folder(bytes: &[u8]) -> bool {
    let plain: String =
        bytes.iter().filter(|byte| byte.is_ascii_graphic()).map(|&byte| byte as char).collect();
    ["\"/", "'/", "\\/", "../", "\\u", "\\U", "\\x"].iter().any(|part| plain.contains(part))
}

fn first_step(ProblemFile { problem, mut options, .. }: ProblemFile) -> Result<()> {
    options.set("splines.cells", 1)?;
    options.set("splines.degree", 2)?;
    options.set("splines.refine", [0.0; 0])?;
    options.set("run.threads", 1)?;
    let mut solver = Solver::new(problem, options)?;
    if solver.space().count() <= 60 {
        solver.assemble()?;
        if solver.problem().dimension() == 1 {
            solver.solve()?;
            solver.bound()?;
        }
    }
    Ok(())
}
