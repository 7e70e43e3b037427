//! `swarmlet run`.

use std::path::PathBuf;
use std::thread::available_parallelism;
use std::time::Instant;

use clap::{Args, ValueEnum, value_parser};
use swarmlet_sim::EngineKind;

use super::progress::Progress;
use super::source::Source;
use super::summary::{summary, trouble};
use super::{Status, terminal};
use crate::output::Folder;
use crate::report::Recorder;
use crate::run::{Placement, run};
use crate::{Error, Result, Scenario, interrupt};
use swarmlet_net::Hosting;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// Where the robots run; the result is the same
    #[arg(long, value_enum, default_value_t = Engine::Actors)]
    engine: Engine,
    /// The agents that --engine tcp starts [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    processes: Option<u16>,
}

/// What `run` and `hub` share.
#[derive(Args)]
pub struct Common {
    #[command(flatten)]
    source: Source,
    /// Worker threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Also write report.html, the result, the resolved scenario and tables here
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Engine {
    /// Each robot is a task that talks over channels
    Actors,
    /// Robots run in parallel loops, for the largest swarms
    Batch,
    /// Robots run in child processes, and talk over sockets
    Tcp,
}

impl Arguments {
    pub(super) fn execute(self) -> Result<Status> {
        self.common.execute(|_| self.placement())
    }

    fn placement(&self) -> Result<Placement> {
        let mut placement = Placement::default();
        match (self.engine, self.processes) {
            (Engine::Tcp, processes) => {
                let cores = || available_parallelism().map_or(1, usize::from);
                let processes = processes.map_or_else(cores, usize::from);
                placement.hosting = Some(Hosting::children(processes)?);
            }
            (_, Some(_)) => return Err(Error::input("--processes needs --engine tcp")),
            (Engine::Actors, None) => placement.engine = EngineKind::Actors,
            (Engine::Batch, None) => placement.engine = EngineKind::Batch,
        }
        Ok(placement)
    }
}

impl Common {
    /// Runs the scenario where `place` says, and reports on it.
    pub(super) fn execute(
        &self,
        place: impl FnOnce(&Scenario) -> Result<Placement>,
    ) -> Result<Status> {
        let started = Instant::now();
        let scenario = self.source.load()?;
        let inputs = self.source.inputs(&scenario);
        let folder = self
            .out
            .as_deref()
            .map(|out| Folder::prepare(out, inputs))
            .transpose()?;
        let length = scenario.settings.schedule.length;
        interrupt::catch(|| {
            terminal::note("Stopping. Press Ctrl-C again to quit without results.")
        });
        let placement = Placement {
            threads: self.threads.map(usize::from),
            ..place(&scenario)?
        };
        let mut recorder = Recorder::new();
        let finished = {
            let mut progress = Progress::new(length);
            match folder {
                Some(_) => run(&scenario, placement, &mut recorder.beside(progress)),
                None => run(&scenario, placement, &mut progress),
            }
        }
        .map_err(|error| error.in_file(&self.source.scenario))?;
        let (time, succeeded) = (started.elapsed(), finished.result.succeeded(length));

        // Either copy of the result must survive a failure of the other.
        let saved = folder.map_or(Ok(()), |folder| {
            folder.write(&scenario, &finished, &recorder.finish(&finished))
        });
        if self.json {
            let json = serde_json::to_string(&finished.result);
            terminal::print(&json.map_err(|cause| Error::failure(cause.to_string()))?)?;
            if !succeeded && let Some(trouble) = trouble(&finished, length) {
                terminal::note(&trouble);
            }
        } else {
            terminal::print(&summary(&finished, length, time))?;
        }
        saved?;
        Ok(if succeeded {
            Status::Done
        } else if finished.result.interrupted {
            Status::Interrupted
        } else {
            Status::Unsolved
        })
    }
}
