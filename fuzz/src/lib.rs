//! What the fuzz targets share. `scripts/fuzz` builds and runs them.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{env, fs, process, ptr};

use chronospline::Result;

/// The processor time after which an input counts as a hang.
const MAX_SECONDS: libc::time_t = 30;

/// Starts an input's clock. libFuzzer's own runs by the wall, and so fails on a busy machine.
pub fn start_clock() {
    extern "C" fn hang(_signal: i32) {
        process::abort();
    }
    let seconds = |tv_sec| libc::timeval { tv_sec, tv_usec: 0 };
    let timer = libc::itimerval { it_interval: seconds(0), it_value: seconds(MAX_SECONDS) };
    // SAFETY: the handler only aborts, and the timer is a valid value.
    unsafe {
        libc::signal(libc::SIGVTALRM, hang as *const () as libc::sighandler_t);
        libc::setitimer(libc::ITIMER_VIRTUAL, &timer, ptr::null_mut());
    }
}

/// This process's own temporary folder. No target writes anywhere else.
pub fn folder() -> &'static Path {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    FOLDER.get_or_init(|| {
        let folder = env::temp_dir().join(format!("chronospline-fuzz-{}", process::id()));
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("rod.txt"), include_bytes!("../../tests/c/segment.txt")).unwrap();
        fs::write(folder.join("rod.toml"), "geometry.file = 'rod.txt'\ntime.end = 1").unwrap();
        for name in ["laser_path.csv", "laser_track.csv"] {
            fs::write(folder.join(name), include_bytes!("../../docs/laser_path.csv")).unwrap();
        }
        folder
    })
}

/// The path of a file in that folder, which now holds `bytes`.
pub fn file(bytes: &[u8]) -> PathBuf {
    let path = folder().join("input");
    fs::write(&path, bytes).unwrap();
    path
}

/// What a reader made of the file at `path`. If it refuses, it must name the file.
/// With `TRACE` set, the refusal is printed.
pub fn accepted<T>(path: &Path, result: Result<T>) -> Option<T> {
    let check = |error: &chronospline::Error| {
        if env::var_os("TRACE").is_some() {
            eprintln!("error: {error}");
        }
        assert!(error.to_string().contains(path.to_str().unwrap()), "no file is named in: {error}");
    };
    result.inspect_err(check).ok()
}
