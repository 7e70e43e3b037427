//! The arguments that name a scenario.

use std::iter::once;
use std::path::{Path, PathBuf};

use clap::Args;

use super::{examples, terminal};
use crate::keys::Draft;
use crate::{Registry, Result, Scenario};

#[derive(Args)]
pub struct Source {
    /// The scenario file; `swarmlet examples` offers some
    pub scenario: PathBuf,
    /// Override a key of the scenario, as in schedule.mode=async; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl Source {
    pub fn load(&self, registry: &Registry) -> Result<Scenario> {
        let scenario = Scenario::resolve(self.draft()?, registry)?;
        if scenario.has_sweep() {
            terminal::note(
                "This is the base case alone. `swarmlet sweep` runs the [sweep] section.",
            );
        }
        Ok(scenario)
    }

    pub fn draft(&self) -> Result<Draft> {
        examples::suggest_if_missing(&self.scenario)?;
        Draft::load_with(&self.scenario, &self.set)
    }

    /// The files that no output may replace.
    pub fn inputs<'a>(&'a self, scenario: &'a Scenario) -> impl Iterator<Item = &'a Path> {
        once(self.scenario.as_path()).chain(scenario.input_files())
    }
}
