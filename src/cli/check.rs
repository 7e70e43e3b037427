//! `swarmlet check`.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::programs::Programs;
use super::progress::Progress;
use super::source::Source;
use super::worker::Threads;
use super::{Status, terminal};
use crate::check::{Stage, run};
use crate::{Check, Error, Failure, Hazard, Registry, Result, interrupt};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// The scenarios to try [default: 2000; 300 with --agent; at most 200000 with --exhaustive]
    #[arg(long, value_name = "N")]
    runs: Option<u64>,
    /// The most robots in a swarm [default: 8]
    #[arg(long, value_name = "N", conflicts_with = "exhaustive")]
    robots: Option<usize>,
    /// Try only these hazards, even if the protocol says that it fails under them
    #[arg(long, value_name = "HAZARDS", value_delimiter = ',', value_parser = hazard())]
    only: Option<Vec<Hazard>>,
    /// Leave these hazards out
    #[arg(long, value_name = "HAZARDS", value_delimiter = ',', value_parser = hazard(), hide_possible_values = true)]
    without: Vec<Hazard>,
    /// Fail a run whose ratio to the bound is worse; short for --set oracle.worst_ratio=RATIO
    #[arg(long, value_name = "RATIO")]
    worst_ratio: Option<f64>,
    /// Try every order of turns and pattern of loss in the first rounds of the scenario's own tiny swarm
    #[arg(long, value_name = "DEPTH")]
    exhaustive: Option<u32>,
    #[command(flatten)]
    programs: Programs,
    #[command(flatten)]
    threads: Threads,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Write a failure's scenario.toml, report.html and result here
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

fn hazard() -> impl TypedValueParser<Value = Hazard> {
    PossibleValuesParser::new(Hazard::ALL.map(Hazard::name)).try_map(|name| name.parse::<Hazard>())
}

impl Arguments {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        let mut scenario = self.source.load(&self.programs.extend(registry)?)?;
        if let Some(ratio) = self.worst_ratio {
            scenario.set("oracle.worst_ratio", format!("{ratio:?}"))?;
        }
        let mut agents = self.programs.agents();
        scenario.agent = agents.pop();
        if !agents.is_empty() {
            return Err(Error::input("a check takes only one --agent-name"));
        }
        interrupt::catch(terminal::stopping);
        let progress = Progress::counting();
        let show = |stage| match stage {
            Stage::Searching { done, total } => progress.count(done, total, "runs"),
            Stage::Shrinking { things } => progress.say(format!(
                "shrinking a failure; the swarm is down to {things}"
            )),
        };
        let checked = run(
            &scenario,
            &self.check(),
            self.source.inputs(&scenario),
            &show,
        )
        .map_err(|error| error.in_file(&self.source.scenario))?;
        drop(progress);

        if self.json {
            terminal::print(&checked.to_json())?;
        } else {
            terminal::print(&format!("{checked}{}", self.next_step(checked.failure())))?;
        }
        Ok(match checked.failure() {
            Some(_) => Status::Unsolved,
            None if checked.interrupted => Status::Interrupted,
            None => Status::Done,
        })
    }

    fn check(&self) -> Check {
        let threads = self.threads.count();
        let mut check = Check::new().threads(threads).without(self.without.clone());
        check = self.runs.into_iter().fold(check, Check::runs);
        check = self.robots.into_iter().fold(check, Check::robots);
        check = self.only.clone().into_iter().fold(check, Check::only);
        check = self.exhaustive.into_iter().fold(check, Check::exhaustive);
        self.out.iter().fold(check, Check::out)
    }

    fn next_step(&self, failure: Option<&Failure>) -> String {
        let stored = self.out.as_ref().map(|out| out.join("scenario.toml"));
        match (failure, stored) {
            (Some(_), None) => {
                "\n\nGive --out DIR to keep this scenario, with a report that replays it.".into()
            }
            (Some(failure), Some(stored)) => {
                let watch = |report: &PathBuf| format!("\nTo watch it:  {}", report.display());
                let report = failure.report.as_ref().map(watch).unwrap_or_default();
                format!("\n\nTo replay it: {}{report}", self.replay(&stored))
            }
            (None, Some(stored)) if stored.exists() => {
                format!("\n\n{} is from an earlier run.", stored.display())
            }
            (None, _) => String::new(),
        }
    }

    fn replay(&self, stored: &Path) -> String {
        let words = [
            terminal::program(),
            "run".into(),
            stored.display().to_string(),
        ];
        let words = Vec::from_iter(words.into_iter().chain(self.programs.as_typed()));
        shlex::try_join(words.iter().map(String::as_str)).unwrap_or_else(|_| words.join(" "))
    }
}
