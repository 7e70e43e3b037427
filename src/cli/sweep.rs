//! `swarmlet sweep`.

use std::collections::{BTreeMap, BTreeSet};
use std::iter::once;
use std::path::PathBuf;

use clap::{Args, value_parser};
use indicatif::{HumanCount, ProgressBar};
use tracing::info;

use super::programs::Programs;
use super::source::Source;
use super::worker::{Access, Threads};
use super::{Status, progress, terminal, traffic};
use crate::sweep::queue::Dispatcher;
use crate::sweep::{Agents, CONFIDENCE, Folder, Group, Plan, groups, local};
use crate::text::printable;
use crate::words::{counted, number};
use crate::{Error, Registry, Result, interrupt, report};

const BAR: &str = "{elapsed:>3} {bar:30} {human_pos} of {human_len} runs  {wide_msg}";
const ROWS_SHOWN: usize = 40;
const FAILURES_SHOWN: usize = 5;
/// For dispatch, a vehicle, a moving swarm, and any other: the first set whose first figure applies.
const FIGURES_SHOWN: [&[&str]; 4] = [
    &["treasures_served", "objective", "baseline_nearest"],
    &["worst_ratio", "mean_ratio", "proven_factor"],
    &[
        "valid_share",
        "mean_ratio",
        "role_changes",
        "rounds_to_recover",
    ],
    &["rounds_to_stabilize", "rounds_to_recover", "ratio"],
];

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Give a key each of these values, as in network.loss=0,0.1,0.2; may be repeated
    #[arg(long, value_name = "KEY=A,B,C")]
    vary: Vec<String>,
    /// Run each combination with this many seeds, from the scenario's on; raise it to extend a sweep [default: sweep.seeds, or 1]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    seeds: Option<u32>,
    /// The folder for the results; a sweep that was stopped there goes on
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    programs: Programs,
    #[command(flatten)]
    threads: Threads,
    /// Queue the runs on this NATS server, for `swarmlet worker`; for a cluster, several with commas between
    #[arg(long, value_name = "URL", conflicts_with = "threads")]
    nats: Vec<String>,
    #[command(flatten)]
    access: Access,
}

/// Why runs failed, by their numbers.
type Failures = BTreeMap<usize, String>;

impl Arguments {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        let mut plan = Plan::new(
            self.source.draft()?,
            &self.programs.extend(registry)?,
            &self.vary,
            self.seeds,
            Agents::new(self.programs.agents(), self.programs.commands()),
            |scenario| match self.nats.is_empty() {
                true => scenario.check_memory(),
                false => Ok(()),
            },
        )?;
        let name = self.source.scenario.file_stem().unwrap_or_default();
        let mut folder = Folder::open(&self.out, &name.to_string_lossy(), &mut plan)?;
        let failures = self.run_missing(&plan, &mut folder)?;
        folder.write_tables(&plan)?;
        report::write(&self.out)?;

        let (done, all) = (folder.records().len(), counted(plan.runs() as u64, "run"));
        let (table, out) = (table(&plan, &folder), self.out.display());
        terminal::print(&format!(
            "{table}\n\n{} of {all} in {out}: see runs.csv, summary.csv and report.html.",
            HumanCount(done as u64)
        ))?;
        if folder.records().values().any(|record| record.json_messages) {
            terminal::note(&format!("The program's bytes {}.", traffic::JSON_BYTES));
        }
        if done + failures.len() < plan.runs() {
            terminal::note("The same command goes on from here.");
            Ok(Status::Interrupted)
        } else if failures.is_empty() {
            Ok(Status::Done)
        } else {
            Err(explain(&plan, &failures))
        }
    }

    fn run_missing(&self, plan: &Plan, folder: &mut Folder) -> Result<Failures> {
        let is_missing = |run: &usize| !folder.records().contains_key(run);
        let missing: Vec<_> = (0..plan.runs()).filter(is_missing).collect();
        let (done, mut failures) = (folder.records().len(), Failures::new());
        if done > 0 {
            terminal::note(&format!(
                "Found {} of {} done.",
                HumanCount(done as u64),
                counted(plan.runs() as u64, "run")
            ));
        }
        if missing.is_empty() {
            return Ok(failures);
        }
        let dispatcher = match self.nats.is_empty() {
            true => None,
            false => Some(self.connect(folder)?),
        };
        interrupt::catch(|| terminal::note("Stopping. The finished runs are kept."));
        let bar = ProgressBar::new(plan.runs() as u64).with_position(done as u64);
        let bar = progress::drawn(bar, BAR);
        let mut collect = |run, outcome| {
            match outcome {
                Ok(record) => folder.record(run, record)?,
                Err(cause) => {
                    failures.insert(run, cause);
                    bar.set_message(format!("{} failed", failures.len()));
                }
            }
            info!("finished {}", printable(&plan.describe(run)));
            bar.inc(1);
            Ok(())
        };
        match dispatcher {
            Some(dispatcher) => dispatcher.run(plan, &missing, &mut collect)?,
            None => local::run(plan, &missing, self.threads.count(), &mut collect)?,
        }
        Ok(failures)
    }

    fn connect(&self, folder: &Folder) -> Result<Dispatcher> {
        let server = self.access.server(&self.nats);
        let dispatcher = Dispatcher::connect(&server, folder.queue_id()?)?;
        let address = server.address();
        terminal::note(&format!(
            "Queueing the runs for: {} worker --nats {address}",
            terminal::program()
        ));
        Ok(dispatcher)
    }
}

fn explain(plan: &Plan, failures: &Failures) -> Error {
    let heading = format!("{} failed", counted(failures.len() as u64, "run"));
    let shown = failures.iter().take(FAILURES_SHOWN);
    let lines = shown.map(|(&run, cause)| format!("  {}: {cause}", plan.describe(run)));
    Error::failure(Vec::from_iter(once(heading).chain(lines)).join("\n"))
        .help("the other runs are in the tables, and the same command tries only the failed again")
}

/// The first combinations, with the main figures that apply to them.
fn table(plan: &Plan, folder: &Folder) -> String {
    let groups: Vec<_> = groups(plan, folder.records()).take(ROWS_SHOWN).collect();
    let applies = |name: &&str| groups.iter().any(|group| group.spread(name).is_some());
    let set = FIGURES_SHOWN.into_iter().find(|set| applies(&set[0]));
    let figures: Vec<_> = set.into_iter().flatten().copied().filter(applies).collect();
    let keys = plan.axes.iter().map(|axis| axis.key.as_str());
    let heading = keys.chain(Group::COUNTS).chain(figures.iter().copied());
    let mut rows = vec![Vec::from_iter(heading.map(String::from))];
    for group in &groups {
        let values = group.values.iter().map(|value| printable(value).into());
        let counts = group.counts().map(|count| count.to_string());
        let medians = figures.iter().map(|name| median(group, name));
        rows.push(values.chain(counts).chain(medians).collect());
    }
    let mut lines = aligned(&rows);
    if plan.combinations() > ROWS_SHOWN {
        lines.push(format!("and {} more", plan.combinations() - ROWS_SHOWN));
    }
    let spreads = groups
        .iter()
        .flat_map(|group| figures.iter().filter_map(|name| group.spread(name)));
    if let Some(levels) = span_of_levels(spreads.filter_map(|spread| spread.level)) {
        lines.push(format!("\nMedians, with {levels} confidence intervals."));
    }
    lines.join("\n")
}

/// As in `95%`, or `50% to 75%` where runs are missing or left out. It never overstates.
fn span_of_levels(levels: impl Iterator<Item = f64>) -> Option<String> {
    let percent = |level: f64| (level.min(CONFIDENCE) * 100.0 + 1e-9) as u8;
    let percents: BTreeSet<_> = levels.map(percent).collect();
    Some(match (percents.first()?, percents.last()?) {
        (least, most) if least == most => format!("{least}%"),
        (least, most) => format!("{least}% to {most}%"),
    })
}

/// A question mark stands for what lies among the runs that never settled.
fn median(group: &Group, figure: &str) -> String {
    let Some(spread) = group.spread(figure) else {
        return String::new();
    };
    let [median, low, high] = [spread.median, spread.ci_low, spread.ci_high]
        .map(|value| value.map_or("?".into(), number));
    match spread.ci_low {
        Some(_) => format!("{median} [{low}, {high}]"),
        None => median,
    }
}

fn aligned(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let line = |row: &Vec<String>| {
        let cells = row.iter().enumerate();
        let cells = cells.map(|(column, cell)| format!("{cell:0$}  ", width(column).unwrap_or(0)));
        cells.collect::<String>().trim_end().into()
    };
    rows.iter().map(line).collect()
}
