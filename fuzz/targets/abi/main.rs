//! Sequences of calls of the C API on tiny problems, with right and wrong arguments.
//!
//! No call may crash, hang, report an internal error or write past an array, and no handle may
//! outlive its freeing. With `TRACE` set, each call is printed.
#![no_main]

mod callbacks;
mod host;
mod words;

use std::ffi::{CStr, c_char, c_void};
use std::sync::Once;

use chronospline_fuzz::{folder, start_clock};
use libfuzzer_sys::fuzz_target;

use self::host::Host;

type Pointer = *mut c_void;
type Call = (&'static str, fn(&mut Host) -> i32);

const CALLS: &[Call] = include!(concat!(env!("OUT_DIR"), "/calls.rs"));
const OK: i32 = 0;
const INTERNAL_ERROR: i32 = 11;
/// A solver with more unknowns is freed, to keep every call quick.
const MAX_UNKNOWNS: usize = 150;
/// The bytes of an input that choose one call and its arguments.
const BYTES_PER_CALL: usize = 16;

// The generated callers declare these too, with every pointer of one type.
#[allow(clashing_extern_declarations)]
unsafe extern "C" {
    safe fn chs_error_message() -> *const c_char;
    safe fn chs_live_handles() -> usize;
    safe fn chs_solver_free(solver: Pointer) -> i32;
    safe fn chs_solver_solve(solver: Pointer) -> i32;
    fn chs_solver_size(solver: Pointer, name: *const c_char, size: *mut usize) -> i32;
    fn chs_solver_set_option(solver: Pointer, key: *const c_char, value: f64) -> i32;
}

fuzz_target!(|bytes: &[u8]| {
    start_clock();
    show_panics();
    let Some((&first, rest)) = bytes.split_first() else { return };
    let mut host = Host::default();
    // One handle of each kind, so that the first call already has something to work on.
    for (name, choices) in [
        ("chs_geometry_box", &[first / 128][..]),
        ("chs_field_constant", &[1]),
        ("chs_definitions_new", &[]),
        ("chs_problem_new", &[0, 0, 1]),
        ("chs_solver_parse", &[first % 6]),
    ] {
        assert_eq!(call(&mut host, named(name), choices), OK, "{name}: {}", message());
    }
    for step in ["assemble", "solve", "bound", "mark"].iter().take(usize::from(first / 6 % 5)) {
        assert_eq!(call(&mut host, named(&format!("chs_solver_{step}")), &[]), OK, "{}", message());
    }
    for choices in rest.chunks(BYTES_PER_CALL) {
        call(&mut host, &CALLS[usize::from(choices[0]) % CALLS.len()], &choices[1..]);
    }
    for (kind, handle) in host.made.clone() {
        host.forced = Some(handle);
        call(&mut host, named(&format!("{kind}_free")), &[]);
    }
    assert_eq!(chs_live_handles(), 0);
    // Each input starts without the files of the one before.
    _ = std::fs::remove_dir_all(folder().join(words::WRITTEN));
    std::fs::create_dir(folder().join(words::WRITTEN)).unwrap();
});

/// The library's first call hides its panics, and with them their place.
fn show_panics() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let aborting = std::panic::take_hook();
        // SAFETY: a NULL handle is refused before anything else is read.
        unsafe { chs_solver_set_option(Pointer::default(), c"".as_ptr(), 0.0) };
        std::panic::set_hook(aborting);
    });
}

fn named(name: &str) -> &'static Call {
    CALLS.iter().find(|call| call.0 == name).unwrap_or_else(|| panic!("there is no {name}"))
}

fn message() -> String {
    // SAFETY: the header promises text that ends with a zero byte.
    unsafe { CStr::from_ptr(chs_error_message()) }.to_string_lossy().into_owned()
}

/// Calls a function, and again while its message names the right length of an array.
fn call(host: &mut Host, (name, function): &Call, choices: &[u8]) -> i32 {
    host.lengths.clear();
    loop {
        host.begin(name, choices);
        let status = function(host);
        if std::env::var_os("TRACE").is_some() {
            let outcome = if status == OK { "ok".into() } else { message() };
            eprintln!("{name}({}): {outcome}", host.trace.join(", "));
        }
        assert!(status != INTERNAL_ERROR, "{name}: {}", message());
        assert!(status == OK || !message().is_empty(), "{name} has no message");
        host.end();
        let tries_again = status != OK && host.learn_length(&message());
        keep_solvers_small(host);
        if !tries_again {
            return status;
        }
    }
}

fn keep_solvers_small(host: &mut Host) {
    let is_new = std::mem::take(&mut host.has_new_handle);
    for (k, &(kind, solver)) in host.made.iter().rev().enumerate() {
        let mut unknowns = 0;
        // SAFETY: the texts end with a zero byte, and the size has a place.
        unsafe {
            if kind == "chs_solver" && is_new && k == 0 {
                chs_solver_set_option(solver, c"adapt.max_unknowns".as_ptr(), 40.0);
                chs_solver_set_option(solver, c"bound.bracket_refinements".as_ptr(), 0.0);
            }
            chs_solver_size(solver, c"unknowns".as_ptr(), &mut unknowns);
        }
        if unknowns > MAX_UNKNOWNS {
            chs_solver_free(solver);
        }
    }
}
