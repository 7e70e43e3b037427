//! What a run leaves on disk.

mod atomic;
mod folder;
mod tables;

pub(crate) use atomic::PendingFile;
pub(crate) use folder::{Folder, SCENARIO_OPENING, check_replaceable, prepare_folder, publish_all};
