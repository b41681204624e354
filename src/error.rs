//! The one error type of the library.

use std::any::Any;
use std::fmt::Display;

/// The result of every call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// What kind of thing went wrong, for callers that react to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument, option, formula or file content is wrong.
    InvalidInput,
    /// The input is valid, but asks for something that the library cannot do.
    Unsupported,
    /// A file could not be read or written.
    Io,
    /// A step was called before the one whose result it needs.
    OutOfOrder,
    /// A callback reported failure, or returned a value that is not finite.
    Callback,
    /// A linear solve broke down or did not reach its tolerance.
    NotConverged,
    /// The input or the run is past one of the documented limits.
    Limit,
    /// The machine, a limit on the process, or `run.memory` leaves too little memory.
    OutOfMemory,
    /// The host asked to stop.
    Cancelled,
    /// A fault of the library, or of MPI or PETSc.
    Internal,
}

/// A failure, with a message that names its cause and its place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// An error of any kind.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    /// An error of kind [`ErrorKind::InvalidInput`].
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidInput, message)
    }

    /// The error that stands for a caught panic.
    pub(crate) fn of_panic(payload: &(dyn Any + Send)) -> Self {
        if let Some(error) = payload.downcast_ref::<Self>() {
            return error.clone();
        }
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        let cause = owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Self::new(ErrorKind::Internal, format!("internal error: {cause}"))
    }

    /// The same error, with `place` in front of its message.
    #[must_use]
    pub fn at(self, place: impl Display) -> Self {
        Self { kind: self.kind, message: format!("{place}: {}", self.message) }
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}
