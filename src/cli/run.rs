//! `swarmlet run`.

use std::path::PathBuf;
use std::thread::available_parallelism;
use std::time::Instant;

use clap::{Args, ValueEnum, value_parser};

use super::programs::Programs;
use super::progress::Progress;
use super::source::Source;
use super::summary::summary;
use super::trouble::trouble;
use super::{Status, terminal, traffic};
use crate::output::Folder;
use crate::report::Recorder;
use crate::run::{Engine, run_until_failure};
use crate::{Error, Registry, Result, Scenario, interrupt};
use swarmlet_net::Hosting;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// Where the robots run; the result is the same [default: actors]
    #[arg(long, value_enum)]
    engine: Option<EngineName>,
    #[command(flatten)]
    programs: Programs,
    /// The agents to start [default: 1 with --agent, and one for each core with --engine tcp]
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
enum EngineName {
    /// Each robot is a task that talks over channels
    Actors,
    /// Robots run in parallel loops, for the largest swarms
    Batch,
    /// Robots run in child processes, and talk over sockets
    Tcp,
}

impl Arguments {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        let registry = self.programs.extend(registry)?;
        self.common.execute(&registry, |_| self.engine())
    }

    fn engine(&self) -> Result<Engine> {
        let processes = self.processes.map(usize::from);
        match (self.engine, &self.programs.agents()[..]) {
            (None | Some(EngineName::Tcp), [program]) => {
                Hosting::program(program.clone(), processes.unwrap_or(1)).map(Engine::hosted)
            }
            (_, [_]) => Err(Error::input("--agent runs on no engine but tcp")),
            (_, [_, ..]) => Err(Error::input("a run takes only one --agent-name")),
            (Some(EngineName::Tcp), []) => {
                let cores = || available_parallelism().map_or(1, usize::from);
                Hosting::children(processes.unwrap_or_else(cores)).map(Engine::hosted)
            }
            _ if processes.is_some() => {
                Err(Error::input("--processes needs --engine tcp or --agent"))
            }
            (Some(EngineName::Batch), []) => Ok(Engine::batch()),
            (None | Some(EngineName::Actors), []) => Ok(Engine::actors()),
        }
    }
}

impl Common {
    /// Runs the scenario on the engine that `choose` makes, and reports on it.
    pub(super) fn execute(
        &self,
        registry: &Registry,
        choose: impl FnOnce(&Scenario) -> Result<Engine>,
    ) -> Result<Status> {
        let started = Instant::now();
        let scenario = self.source.load(registry)?;
        let inputs = self.source.inputs(&scenario);
        let folder = self
            .out
            .as_deref()
            .map(|out| Folder::prepare(out, inputs))
            .transpose()?;
        let length = scenario.settings.schedule.length;
        interrupt::catch(terminal::stopping);
        let engine = choose(&scenario)?.threads(self.threads.map_or(0, usize::from));
        let mut recorder = Recorder::new();
        let finished = {
            let mut progress = Progress::new(length);
            match folder {
                Some(_) => run_until_failure(&scenario, &engine, &mut recorder.beside(progress)),
                None => run_until_failure(&scenario, &engine, &mut progress),
            }
        }
        .map_err(|error| error.in_file(&self.source.scenario))?;
        let (time, succeeded) = (started.elapsed(), finished.result.succeeded(length));

        // Either copy of the result must survive a failure of the other.
        let saved = folder.map_or(Ok(()), |folder| {
            folder.write(&scenario, &finished, &recorder.finish(&finished))
        });
        if self.json {
            terminal::print(&finished.to_json())?;
            if !succeeded && let Some(trouble) = trouble(&finished, &scenario.settings) {
                terminal::note(&trouble);
            }
            traffic::unheard(&finished).inspect(|text| terminal::note(text));
            traffic::unsent(&finished.result).inspect(|text| terminal::note(text));
        } else {
            terminal::print(&summary(&finished, &scenario.settings, time))?;
        }
        saved?;
        if let Some(failure) = finished.failure {
            return Err(failure.in_file(&self.source.scenario));
        }
        Ok(if succeeded {
            Status::Done
        } else if finished.result.interrupted {
            Status::Interrupted
        } else {
            Status::Unsolved
        })
    }
}
