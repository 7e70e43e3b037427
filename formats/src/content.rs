//! Tells what a file holds, where no scenario says so.

use std::path::Path;

use crate::source::Source;
use crate::table::{Subject, Table};
use crate::{ReadOptions, json, parse, trace};

/// What a data file is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// Robots or treasures, each in one place.
    Things,
    /// Recorded motion.
    Trace,
    /// Measured links.
    Links,
}

impl Content {
    /// Judges a file by its text. What is none of the others counts as things, whose reader says
    /// what is wrong with it.
    pub fn of(text: &str) -> Self {
        let source = &Source {
            path: Path::new(""),
            text,
            options: &ReadOptions::default(),
        };
        if json::recognises(text) {
            Self::Things
        } else if Table::open(source, Subject::Links).is_ok_and(|table| table.has_header()) {
            Self::Links
        } else if trace::declares_itself(source)
            || trace::shows_motion(source) && parse(source).is_err()
        {
            Self::Trace
        } else {
            Self::Things
        }
    }
}
