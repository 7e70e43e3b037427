//! Scenario files: what the user typed, and what it resolves to.

pub(crate) mod examples;
mod names;
mod protocol;

use std::path::Path;

use swarmlet_sim::{Settings, World};

use crate::{Error, Result};
pub use names::Names;
pub(crate) use protocol::{ProtocolSpec, Variant};

/// A checked scenario.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(crate) protocol: Option<ProtocolSpec>,
    pub(crate) settings: Settings,
    pub(crate) oracle: OracleSettings,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct OracleSettings {
    pub bound: bool,
    pub effort: u32,
}

/// A scenario's robots and treasures at the start of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Swarm {
    /// Where they are, and their attributes.
    pub world: World,
    /// What the input calls them.
    pub names: Names,
}

impl Scenario {
    /// Reads a scenario file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path, &[])
    }

    /// Reads a scenario from text.
    pub fn parse(_text: &str) -> Result<Self> {
        Err(Error::failure("scenarios cannot be read yet"))
    }

    pub(crate) fn load_with(path: impl AsRef<Path>, _overrides: &[String]) -> Result<Self> {
        Self::parse(&crate::formats::text::read_text(path.as_ref())?)
    }

    pub(crate) fn resolved_toml(&self) -> String {
        String::new()
    }

    pub(crate) fn input_files(&self) -> Vec<&Path> {
        Vec::new()
    }

    /// Places the robots and treasures.
    pub fn swarm(&self) -> Result<Swarm> {
        Err(Error::failure("scenarios cannot be read yet"))
    }
}
