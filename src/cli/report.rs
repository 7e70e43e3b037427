//! `swarmlet report`.

use std::path::PathBuf;

use clap::Args;

use super::{Status, terminal};
use crate::text::printable;
use crate::{Result, report};

#[derive(Args)]
pub struct Arguments {
    /// The folder that --out of a run or a sweep named
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Arguments {
    pub(super) fn execute(self) -> Result<Status> {
        let page = report::write(&self.folder)?;
        terminal::print(&printable(&page.to_string_lossy()))?;
        Ok(Status::Done)
    }
}
