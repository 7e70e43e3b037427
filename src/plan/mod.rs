//! What the planners share: their input, their result, and the folder that keeps it.

mod folder;
mod input;
mod result;

pub(crate) use folder::{Folder, Table};
pub(crate) use input::Input;
pub(crate) use result::{Goal, Plan};

use swarmlet_central::plan::Refusal;

use crate::Error;

pub(crate) fn refused(refusal: Refusal) -> Error {
    let error = Error::input(refusal.to_string());
    match refusal {
        Refusal::TooSlow { instead, .. } => error.help(format!("use --method {instead}")),
        _ => error,
    }
}
