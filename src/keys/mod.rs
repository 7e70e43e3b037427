//! TOML keys before they mean anything: their values, their overrides, and errors that name them.

mod draft;
pub(crate) mod explain;
mod scope;

pub(crate) use draft::{Draft, Origin, overlap, parse_value};
pub(crate) use scope::{MIN_POSITIVE, Scope};
