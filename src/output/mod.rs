//! What a run leaves on disk.

mod atomic;
mod folder;
mod tables;
pub(crate) mod text;

pub(crate) use atomic::Draft;
pub(crate) use folder::{Folder, check_replaceable, prepare_folder, publish_all};
