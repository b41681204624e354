//! The functions and structs of `bindings/petsc/component.h`, and how they are found.

use std::env;
use std::ffi::{OsString, c_char, c_int, c_void};
use std::sync::OnceLock;

use libloading::os::unix::{Library, RTLD_GLOBAL, RTLD_NOW};

use crate::{Error, ErrorKind, Result};

/// Names the component's file, where the loader would not find it.
const VARIABLE: &str = "CHRONOSPLINE_PETSC";
const FILE: &str = "libchronospline_petsc.so";

/// NULL, or why a call failed.
pub(super) type Failure = *const c_char;
pub(super) type Ranks = *mut c_void;

#[repr(C)]
pub(super) struct RawMessage {
    pub rank: i64,
    pub count: usize,
    pub values: *mut f64,
}

#[repr(C)]
pub(super) struct RawTask {
    pub rows: usize,
    pub right_side: *const f64,
    pub solution: *mut f64,
    pub act: unsafe extern "C" fn(*mut c_void, bool, *const f64, *mut f64) -> bool,
    pub user: *mut c_void,
    pub starts: *const i64,
    pub columns: *const i64,
    pub values: *const f64,
    pub direct: bool,
    pub tolerance: f64,
    pub max_iterations: usize,
    pub iterations: usize,
    pub failure: Failure,
}

pub(super) struct Component {
    pub open: unsafe extern "C" fn(i64, c_int, *mut *mut c_char, *mut Ranks, *mut i64) -> Failure,
    pub close: unsafe extern "C" fn(Ranks),
    pub reduce: unsafe extern "C" fn(Ranks, bool, *mut f64, usize) -> Failure,
    pub announce: unsafe extern "C" fn(Ranks, *const i64, *mut i64) -> Failure,
    pub exchange: unsafe extern "C" fn(Ranks, *const RawMessage, usize, usize) -> Failure,
    pub needs_entries: extern "C" fn() -> bool,
    pub solve: unsafe extern "C" fn(Ranks, *mut RawTask) -> Failure,
    /// Stays loaded, since MPI lasts as long as the process.
    _library: Library,
}

impl Component {
    pub fn get() -> Result<&'static Self> {
        static LOADED: OnceLock<Component> = OnceLock::new();
        if let Some(component) = LOADED.get() {
            return Ok(component);
        }
        let file = env::var_os(VARIABLE).unwrap_or_else(|| FILE.into());
        let component = Self::load(file).map_err(|cause| {
            let message = format!(
                "the PETSc component cannot be loaded: {cause}. Install with \
                 -DCHRONOSPLINE_PETSC=ON, or set {VARIABLE} to the path of {FILE}"
            );
            Error::new(ErrorKind::Unsupported, message)
        })?;
        Ok(LOADED.get_or_init(|| component))
    }

    fn load(file: OsString) -> std::result::Result<Self, Box<dyn std::error::Error>> {
        // SAFETY: the user vouches for the file. If it has this version's number, its functions have
        // the types of this version's header. The pointers live as long as `_library`.
        unsafe {
            // MPI's own plug-ins look for its symbols among the global ones.
            let library = Library::open(Some(file), RTLD_NOW | RTLD_GLOBAL)?;
            let version = library.get::<extern "C" fn() -> i32>(b"chs_petsc_version")?();
            if version.to_string() != env!("CHS_HEADER_VERSION") {
                return Err(format!("it is of another version, {version}").into());
            }
            Ok(Self {
                open: *library.get(b"chs_petsc_open")?,
                close: *library.get(b"chs_petsc_close")?,
                reduce: *library.get(b"chs_petsc_reduce")?,
                announce: *library.get(b"chs_petsc_announce")?,
                exchange: *library.get(b"chs_petsc_exchange")?,
                needs_entries: *library.get(b"chs_petsc_needs_entries")?,
                solve: *library.get(b"chs_petsc_solve")?,
                _library: library,
            })
        }
    }
}
