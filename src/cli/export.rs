//! `swarmlet export`.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, value_parser};

use super::source::Source;
use super::{Status, terminal};
use crate::output::PendingFile;
use crate::{Error, Registry, Result};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Write to this file, and not to standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Refuse a program larger than this
    #[arg(long, value_name = "N", default_value_t = 256, value_parser = value_parser!(u32).range(1..))]
    max_megabytes: u32,
}

impl Arguments {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        let scenario = self.source.load(registry)?;
        let in_scenario = |error: Error| error.in_file(&self.source.scenario);
        let problem = &scenario.choice().map_err(in_scenario)?.problem;
        if let Some(out) = &self.out {
            check_replaceable(out, self.source.inputs(&scenario))?;
        }
        let (swarm, task) = (scenario.swarm()?, scenario.task()?);
        let write = |out: &mut dyn Write| task.write_lp(&swarm, out);

        // A dry run, since a solver must never be piped half a program.
        if let Err(cause) = write(&mut Allowance(u64::from(self.max_megabytes) * 1_000_000)) {
            let lacks =
                |what| Error::input(format!("`protocol.name = {:?}` has {what}", problem.name));
            return Err(in_scenario(match (cause.kind(), problem.objective.aim) {
                (io::ErrorKind::FileTooLarge, _) => self.too_large(),
                (io::ErrorKind::Unsupported, None) => lacks("nothing to optimize"),
                (io::ErrorKind::Unsupported, _) => lacks("no integer program"),
                _ => Error::failure(format!("cannot write the program: {cause}")),
            }));
        }
        match &self.out {
            None => terminal::printed(write(&mut io::stdout().lock()))?,
            Some(out) => PendingFile::new(out, write)
                .and_then(PendingFile::publish)
                .map_err(|cause| {
                    Error::failure(format!("cannot write the program: {cause}")).in_file(out)
                })?,
        }
        Ok(Status::Done)
    }

    fn too_large(&self) -> Error {
        let limit = self.max_megabytes;
        Error::input(format!("the program would be larger than {limit} MB"))
            .help("raise --max-megabytes, or export a smaller or sparser swarm")
    }
}

fn check_replaceable<'a>(out: &Path, inputs: impl Iterator<Item = &'a Path>) -> Result<()> {
    let Ok(existing) = fs::canonicalize(out) else {
        return Ok(());
    };
    let what = if inputs
        .flat_map(fs::canonicalize)
        .any(|input| input == existing)
    {
        "an input of this scenario"
    } else if !existing.is_file() {
        "something that is not a file"
    } else {
        return Ok(());
    };
    Err(Error::input(format!("the program would overwrite {what}"))
        .in_file(out)
        .help("give --out another file"))
}

/// Discards this many bytes, and then fails.
struct Allowance(u64);

impl Write for Allowance {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self
            .0
            .checked_sub(bytes.len() as u64)
            .ok_or(io::ErrorKind::FileTooLarge)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
