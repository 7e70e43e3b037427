//! The arguments that name a scenario.

use std::iter::once;
use std::path::{Path, PathBuf};

use clap::Args;
use toml::Table;

use super::{examples, terminal};
use crate::formats::Content;
use crate::formats::text::read_text;
use crate::keys::Draft;
use crate::{Error, Registry, Result, Scenario};

#[derive(Args)]
pub struct Source {
    /// The scenario file, or a file of robots, a trace or links; `swarmlet examples` offers some
    pub scenario: PathBuf,
    /// Override a key of the scenario, as in schedule.mode=async; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl Source {
    pub fn load(&self, registry: &Registry) -> Result<Scenario> {
        let scenario = Scenario::resolve(self.draft()?, registry)?;
        if scenario.is_given("sweep") {
            terminal::note(
                "This is the base case alone. `swarmlet sweep` runs the [sweep] section.",
            );
        }
        Ok(scenario)
    }

    pub fn draft(&self) -> Result<Draft> {
        examples::suggest_if_missing(&self.scenario)?;
        let path = &self.scenario;
        // A pipe can be read only once.
        if path.is_file() && path.extension().is_none_or(|extension| extension != "toml") {
            let text = read_text(path)?;
            if !starts_as_toml(&text) {
                return self.around_data(&text);
            }
        }
        Draft::load_with(path, &self.set)
    }

    /// The scenario that consists of a data file and the overrides.
    fn around_data(&self, text: &str) -> Result<Draft> {
        let sets = |keys: &[&str]| {
            let is_set = |key: &&str| self.set.iter().any(|set| set.trim_start().starts_with(key));
            keys.iter().any(is_set)
        };
        let content = match () {
            _ if sets(&[
                "robots.columns",
                "robots.holds",
                "mobility.file",
                "network.links",
            ]) =>
            {
                Content::Things
            }
            _ if sets(&["mobility.columns"]) => Content::Trace,
            _ if sets(&["network.columns"]) => Content::Links,
            _ => Content::of(text),
        };
        let (section, key) = match content {
            Content::Things => ("robots", "file"),
            Content::Trace => ("mobility", "file"),
            Content::Links => ("network", "links"),
        };
        let refuse = |cause| Error::input(cause).in_file(&self.scenario);
        let file = self
            .scenario
            .to_str()
            .ok_or_else(|| refuse("the file's name is not UTF-8"))?;
        let keys = Table::from_iter([(key.to_owned(), file.into())]);
        let mut draft = Draft::of_keys(Table::from_iter([(section.to_owned(), keys.into())]));
        self.set
            .iter()
            .try_for_each(|assignment| draft.apply(assignment))?;
        if draft.get("protocol").is_none() {
            let error = refuse("this is no scenario, and a data file names no protocol");
            return Err(error.help("add one, as in --set protocol.name=mwis"));
        }
        Ok(draft)
    }

    /// The files that no output may replace.
    pub fn inputs<'a>(&'a self, scenario: &'a Scenario) -> impl Iterator<Item = &'a Path> {
        once(self.scenario.as_path()).chain(scenario.input_files())
    }
}

/// Whether the first statement is a `[section]` or a `key =`, so that a scenario with a slip
/// further down still gets TOML's error.
fn starts_as_toml(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim);
    let Some(line) = lines.find(|line| !line.is_empty() && !line.starts_with('#')) else {
        return true;
    };
    let key = match line.strip_prefix('[') {
        Some(rest) => rest.trim_start_matches('[').split(']').next(),
        None => line.split_once('=').map(|(key, _)| key),
    };
    let key = key.unwrap_or_default().trim().trim_matches(['"', '\'']);
    let is_bare = key
        .chars()
        .all(|c| c.is_ascii_lowercase() || "._".contains(c));
    // A table may name its separator in a first line such as `sep=;`.
    is_bare && !["", "sep"].contains(&key)
}
