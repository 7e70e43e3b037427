//! The key `format`.

use crate::Result;
use crate::keys::Scope;

/// The newest version of the scenario format.
pub(super) const FORMAT: u32 = 1;

/// Comes first, since a later format may hold keys that are unknown here.
pub(super) fn check_format(top: &Scope) -> Result<()> {
    match top.draft.get("format").and_then(toml::Value::as_integer) {
        Some(format) if format > FORMAT.into() => {
            let complaint =
                format!("is {format}, but this version of Swarmlet reads only {FORMAT}");
            Err(top
                .error("format", complaint)
                .help("install a newer Swarmlet"))
        }
        Some(format) => top.count("format", format, FORMAT.into()).map(drop),
        None => Ok(()),
    }
}
