//! `swarmlet export`.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, value_parser};
use swarmlet_oracle::{Problem, write_lp};

use super::source::Source;
use super::{Status, terminal};
use crate::output::Draft;
use crate::{Error, Result, registry};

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
    pub(super) fn execute(self) -> Result<Status> {
        let scenario = self.source.load()?;
        let in_scenario = |error: Error| error.in_file(&self.source.scenario);
        let spec = scenario.built_in().map_err(in_scenario)?;
        let problem = registry::problem(spec, scenario.timing())?;
        if let Problem::Beacon { .. } = problem {
            let cause = "`protocol.name = \"beacon\"` has nothing to optimize";
            return Err(in_scenario(Error::input(cause)));
        }
        if problem == Problem::Centre {
            let cause = "`protocol.name = \"centre\"` has no integer program";
            return Err(in_scenario(Error::input(cause)));
        }
        if let Some(out) = &self.out {
            check_replaceable(out, self.source.inputs(&scenario))?;
        }
        let swarm = scenario.swarm()?;
        let write =
            |out: &mut dyn Write| write_lp(&swarm.world, &problem, |id| swarm.names.of(id), out);

        // A dry run, since a solver must never be piped half a program.
        write(&mut Allowance(u64::from(self.max_megabytes) * 1_000_000))
            .map_err(|_| in_scenario(self.too_large()))?;
        match &self.out {
            None => terminal::printed(write(&mut io::stdout().lock()))?,
            Some(out) => (Draft::new(out, write).and_then(Draft::publish)).map_err(|cause| {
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
    let what = if (inputs.flat_map(fs::canonicalize)).any(|input| input == existing) {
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
        self.0 = (self.0.checked_sub(bytes.len() as u64)).ok_or(io::ErrorKind::FileTooLarge)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
