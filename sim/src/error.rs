//! The one error type, which knows its exit status.

use std::fmt;
use std::path::Path;

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A scenario, a file or an argument is wrong.
    BadInput,
    /// Something failed while running.
    Failure,
}

/// What went wrong, where, and what to do about it.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    place: Option<String>,
    cause: String,
    help: Option<String>,
}

/// A result whose error is an [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The user gave something wrong. The command exits with 2.
    pub fn input(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::BadInput, cause.into())
    }

    /// Something failed while running. The command exits with 3.
    pub fn failure(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Failure, cause.into())
    }

    fn new(kind: ErrorKind, cause: String) -> Self {
        Self {
            kind,
            place: None,
            cause,
            help: None,
        }
    }

    /// Names where the error is, unless a more exact place is known already.
    #[doc(hidden)]
    #[must_use]
    pub fn at(mut self, place: impl Into<String>) -> Self {
        self.place.get_or_insert_with(|| place.into());
        self
    }

    #[doc(hidden)]
    #[must_use]
    pub fn in_file(self, file: &Path) -> Self {
        self.at(file.display().to_string())
    }

    #[doc(hidden)]
    #[must_use]
    pub fn on_line(self, file: &Path, line: usize) -> Self {
        self.at(format!("{}, line {line}", file.display()))
    }

    /// Says what to do about it.
    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// What went wrong, without the place and the help.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        f.write_str(&self.cause)?;
        if let Some(help) = &self.help {
            write!(f, "\n  help: {help}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
