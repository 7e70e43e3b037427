//! `swarmlet examples`.

use std::io;
use std::path::Path;

use clap::Args;

use super::{Status, terminal};
use crate::output::PendingFile;
use crate::scenario::examples::{ALL, Example, find};
use crate::{Error, Result};

#[derive(Args)]
pub struct Arguments {
    /// The scenario to write, with its data
    name: Option<String>,
}

impl Arguments {
    pub(super) fn execute(self) -> Result<Status> {
        let message = match &self.name {
            None => list(),
            Some(name) => write(named(name)?)?,
        };
        terminal::print(&message)?;
        Ok(Status::Done)
    }
}

/// Points a user whose scenario file does not exist to the built-in ones.
pub fn suggest_if_missing(scenario: &Path) -> Result<()> {
    if !matches!(scenario.try_exists(), Ok(false)) {
        return Ok(());
    }
    let help = match scenario.file_stem().and_then(|stem| find(stem.to_str()?)) {
        Some(Example { name, .. }) => format!("`swarmlet examples {name}` writes {name}.toml here"),
        None => "`swarmlet examples` lists scenarios to start from".into(),
    };
    Err(Error::input("no such file").in_file(scenario).help(help))
}

fn list() -> String {
    let width = ALL
        .iter()
        .map(|example| example.name.len())
        .max()
        .unwrap_or(0);
    let row = |example: &Example| format!("{:width$}  {}\n", example.name, example.description());
    let rows: String = ALL.iter().map(row).collect();
    format!("{rows}\nWrite one to this folder with: swarmlet examples NAME")
}

fn named(name: &str) -> Result<&'static Example> {
    find(name.strip_suffix(".toml").unwrap_or(name)).ok_or_else(|| {
        let names: Vec<_> = ALL.iter().map(|example| example.name).collect();
        Error::input(format!("there is no example {name:?}"))
            .help(format!("choose from {}", names.join(", ")))
    })
}

fn write(example: &Example) -> Result<String> {
    let scenario = format!("{}.toml", example.name);
    let files = [&[(scenario.as_str(), example.text)], example.files].concat();
    let names: Vec<_> = files.iter().map(|&(name, _)| name).collect();
    if let Some(&taken) = names
        .iter()
        .find(|name| Path::new(name).symlink_metadata().is_ok())
    {
        let error = Error::input("this file exists already, so nothing was written");
        return Err(error.at(taken).help("move it, or change to another folder"));
    }
    let prepare = |&(name, text): &(&str, &str)| {
        PendingFile::new(Path::new(name), |out| out.write_all(text.as_bytes()))
    };
    let pending: io::Result<Vec<PendingFile>> = files.iter().map(prepare).collect();
    pending
        .and_then(|pending| pending.into_iter().try_for_each(PendingFile::publish_new))
        .map_err(|cause| Error::failure(format!("cannot write to this folder: {cause}")))?;
    let command = match example.text.contains("\n[sweep]") {
        true => format!("sweep {scenario} --out {}", example.name),
        false => format!("run {scenario}"),
    };
    Ok(format!(
        "Wrote {}. Run it with: swarmlet {command}",
        names.join(" and ")
    ))
}
