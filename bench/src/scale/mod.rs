//! Time and memory of the `swarmlet` binary as swarms grow.

mod cases;
mod child;
pub mod paths;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::value_parser;

use crate::report::Limit::{AtLeast, AtMost};
use crate::report::{self, Target, figure};
use cases::{CASES, Case, Check};
use child::Measurement;

const SPEED_UP_TURNS: usize = 3;

#[derive(clap::Args)]
pub struct Options {
    /// Run only the cases whose names contain one of these
    filters: Vec<String>,
    /// The swarmlet binary
    #[arg(long, env = "SWARMLET")]
    binary: PathBuf,
    /// Divide every size by this
    #[arg(long, default_value_t = 1, value_parser = value_parser!(u32).range(1..=10_000))]
    shrink: u32,
}

/// One case's runs by robots and threads, each made when a check first needs it.
struct Runs<'a> {
    binary: &'a Path,
    case: &'a Case,
    made: BTreeMap<(u32, u32), Option<Measurement>>,
}

impl Runs<'_> {
    /// A figure of a run, unless that failed.
    fn get(
        &mut self,
        robots: u32,
        threads: u32,
        of: fn(&Measurement) -> Option<f64>,
    ) -> Option<f64> {
        let made = self.made.entry((robots, threads)).or_insert_with(|| {
            let start = format!("| {} | {robots} | {threads} |", self.case.name);
            let run = child::run(
                self.binary,
                self.case.task,
                self.case.arguments,
                robots,
                threads,
            );
            match &run {
                Ok(run) => {
                    let costs = [run.seconds, run.cpu_seconds, run.mebibytes];
                    let costs = costs.map(|cost| figure(Some(cost))).join(" | ");
                    let rounds = run.result.rounds_run.map(|rounds| rounds.to_string());
                    let (rounds, ratio) = (rounds.unwrap_or_default(), figure(run.result.ratio()));
                    println!("{start} {costs} | {rounds} | {ratio} |");
                }
                Err(error) => {
                    println!("{start} **failed** | | | | |");
                    eprintln!("{} with {robots} robots: {error:#}", self.case.name);
                }
            }
            run.ok()
        });
        made.as_ref().and_then(of)
    }

    /// `earlier` has the seconds of the cases before this one.
    fn check(&mut self, check: Check, robots: u32, earlier: &BTreeMap<&str, f64>) -> Vec<Target> {
        let seconds = |run: &Measurement| Some(run.seconds);
        let memory = |run: &Measurement| Some(run.mebibytes);
        let (name, tenth) = (self.case.name, robots / 10);
        let target = |figure: &str, limit, reached| Target {
            name: format!("{name}: {figure}"),
            limit,
            reached,
        };
        match check {
            Check::Memory(most) => vec![target("MiB", AtMost(most), self.get(robots, 2, memory))],
            Check::Seconds(most) => vec![target(
                "seconds",
                AtMost(most),
                self.get(robots, 2, seconds),
            )],
            Check::Ratio(most) => {
                let ratio = self.get(robots, 2, |run| run.result.ratio());
                vec![target("certified ratio", AtMost(most), ratio)]
            }
            Check::Growth(most_time, most_memory) => {
                let time = factor(self.get(tenth, 2, seconds), self.get(robots, 2, seconds));
                let memory = factor(self.get(tenth, 2, memory), self.get(robots, 2, memory));
                vec![
                    target("tenfold growth, time", AtMost(most_time), time),
                    target("tenfold growth, memory", AtMost(most_memory), memory),
                ]
            }
            Check::Beside(other, most) => {
                let ratio = factor(earlier.get(other).copied(), self.get(robots, 2, seconds));
                vec![target(&format!("time ÷ {other}"), AtMost(most), ratio)]
            }
            Check::SpeedUp(least) => {
                // Makes the two runs that the table shows, and whose digests must agree.
                let first = [2, 1].map(|threads| self.get(tenth, threads, seconds));
                let gain = self.speed_up(tenth, first);
                vec![target("two threads against one", AtLeast(least), gain)]
            }
        }
    }

    /// The best time on one thread over the best on two. A machine's speed can drift by a third
    /// between two short runs, so they take turns.
    fn speed_up(&self, robots: u32, first: [Option<f64>; 2]) -> Option<f64> {
        let mut best = [first[0]?, first[1]?];
        for _ in 1..SPEED_UP_TURNS {
            for (best, threads) in best.iter_mut().zip([2, 1]) {
                let run = child::run(
                    self.binary,
                    self.case.task,
                    self.case.arguments,
                    robots,
                    threads,
                )
                .ok()?;
                *best = best.min(run.seconds);
            }
        }
        Some(best[1] / best[0])
    }

    /// Whether every run succeeded, with a result that the threads did not change.
    fn are_sound(&self) -> bool {
        let mut digests = BTreeMap::new();
        self.made.iter().all(|(&(robots, _), run)| {
            let digest = run.as_ref().map(|run| &run.result.digest);
            digest.is_some() && *digests.entry(robots).or_insert(digest) == digest
        })
    }
}

fn factor(from: Option<f64>, to: Option<f64>) -> Option<f64> {
    Some(to? / from?)
}

fn select(filters: &[String]) -> Result<Vec<&'static Case>> {
    let names: Vec<_> = CASES.iter().map(|case| case.name).collect();
    for filter in filters {
        let known = names.iter().any(|name| name.contains(filter));
        ensure!(
            known,
            "no case matches `{filter}`; there are: {}",
            names.join(", ")
        );
    }
    let wanted = |case: &&Case| filters.is_empty() || filters.iter().any(|f| case.name.contains(f));
    Ok(CASES.iter().filter(wanted).collect())
}

pub fn measure(options: &Options) -> Result<()> {
    let (binary, cases) = (&options.binary, select(&options.filters)?);
    ensure!(
        binary.is_file(),
        "there is no binary at {}",
        binary.display()
    );
    let columns = [
        "Case",
        "Robots",
        "Threads",
        "Seconds",
        "CPU seconds",
        "Peak MiB",
        "Rounds",
        "Certified ratio",
    ];
    report::table("Whole runs", &columns);
    let (mut targets, mut unsound, mut seconds) = (Vec::new(), Vec::new(), BTreeMap::new());
    for case in cases {
        let made = BTreeMap::new();
        let mut runs = Runs { binary, case, made };
        let robots = case.robots / options.shrink;
        for &check in case.checks {
            targets.extend(runs.check(check, robots, &seconds));
        }
        let took = runs.get(robots, 2, |run| Some(run.seconds));
        seconds.extend(took.map(|took| (case.name, took)));
        if !runs.are_sound() {
            unsound.push(case.name);
        }
    }
    report::print_targets("Targets at scale", &targets);
    if options.shrink > 1 {
        println!(
            "\nSizes are divided by {}, so these rows prove no target.",
            options.shrink
        );
    }
    ensure!(
        unsound.is_empty(),
        "failed, or changed with the threads: {}",
        unsound.join(", ")
    );
    Ok(())
}
