//! What the awkward paths cost, each as a multiple of the time on an easy one.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::value_parser;

use super::cases::{
    ACTORS, ASYNC, BATCH, BEACON, BLIND, DISPATCH, FACILITY, FACILITY_RADIO, LOSS, MWIS, REFINED,
    SHORT_RADIO, TCP, TREASURE, Task,
};
use super::child;
use crate::report::{self, Limit, Target, figure};

const THREADS: u32 = 2;
const ROUNDS: &str = "--set=schedule.rounds=40";
const DELAY: &str = "--set=network.delay=[0,2]";
const TASKS_3000: &str = "--set=treasures.count=3000";
const TASKS_30000: &str = "--set=treasures.count=30000";
const CSMA: &str = r#"--set=network={range=1.0,radio="802.15.4"}"#;

#[derive(clap::Args)]
pub struct Options {
    /// Run only the paths whose names contain one of these
    filters: Vec<String>,
    /// The swarmlet binary
    #[arg(long, env = "SWARMLET")]
    binary: PathBuf,
    /// The runs on each path, of which the best counts
    #[arg(long, default_value_t = 5, value_parser = value_parser!(u32).range(1..))]
    repeats: u32,
}

struct Path {
    name: String,
    task: Task,
    /// This and the arguments are those of the awkward run, and then of the easy one.
    robots: [u32; 2],
    arguments: [Vec<&'static str>; 2],
    most: f64,
    /// Whether both must end with the same digest.
    must_agree: bool,
}

fn beacon(name: &str, engine: &'static str, trouble: &'static str, most: f64) -> Path {
    Path {
        name: format!("{name}, `{}`", engine.trim_start_matches("--engine=")),
        task: BEACON,
        robots: [100_000; 2],
        arguments: [vec![engine, ROUNDS, trouble], vec![engine, ROUNDS]],
        most,
        must_agree: false,
    }
}

fn tcp(name: &str, task: Task, variant: &[&'static str], most: f64) -> Path {
    Path {
        name: format!("`tcp` ÷ `actors`, {name}"),
        task,
        robots: [10_000; 2],
        arguments: [&[TCP, "--processes=2"][..], &[ACTORS]]
            .map(|engine| [engine, variant].concat()),
        most,
        must_agree: true,
    }
}

/// Ten times the robots and the treasures.
fn dispatch(name: &str, robots: u32, larger: &[&'static str], smaller: &[&'static str]) -> Path {
    Path {
        name: format!("mesh `dispatch`, tenfold {name}"),
        task: DISPATCH,
        robots: [10 * robots, robots],
        arguments: [larger, smaller].map(|arguments| [&[BATCH], arguments].concat()),
        most: 14.0,
        must_agree: false,
    }
}

fn paths() -> Vec<Path> {
    let mut paths = Vec::new();
    for (name, trouble, most) in [
        ("`async` ÷ `sync`", ASYNC, 8.0),
        ("delay of 0 to 2 ÷ perfect radio", DELAY, 5.0),
        ("10% loss ÷ perfect radio", LOSS, 2.0),
        ("CSMA ÷ ideal channel", CSMA, 10.0),
    ] {
        paths.extend([BATCH, ACTORS].map(|engine| beacon(name, engine, trouble, most)));
    }
    paths.extend([
        tcp("refined `facility`", FACILITY, &[REFINED], 5.0),
        tcp("refined `mwis`", MWIS, &[REFINED], 5.0),
        tcp("refined `treasure`", TREASURE, &[REFINED], 5.0),
        tcp("mesh `facility`", FACILITY, &[FACILITY_RADIO, BLIND], 3.0),
        tcp("mesh `mwis`", MWIS, &[SHORT_RADIO, BLIND], 3.0),
        tcp("mesh `treasure`", TREASURE, &[SHORT_RADIO, BLIND], 3.0),
        dispatch("at one density", 30, &[TASKS_3000], &[]),
        dispatch("again", 300, &[TASKS_30000], &[TASKS_3000]),
    ]);
    paths
}

/// The best time of each run. They take turns, since a machine's speed drifts.
fn time(path: &Path, options: &Options) -> Result<[f64; 2]> {
    let mut best = [f64::INFINITY; 2];
    for _ in 0..options.repeats {
        let mut digests = Vec::new();
        for ((best, arguments), robots) in best.iter_mut().zip(&path.arguments).zip(path.robots) {
            let run = child::run(&options.binary, path.task, arguments, robots, THREADS)?;
            *best = best.min(run.seconds);
            digests.push(run.result.digest);
        }
        let agree = !path.must_agree || digests[0] == digests[1];
        ensure!(agree, "the digests differ: {}", path.name);
    }
    Ok(best)
}

pub fn measure(options: &Options) -> Result<()> {
    let mut paths = paths();
    let filters = &options.filters;
    paths.retain(|path| filters.is_empty() || filters.iter().any(|f| path.name.contains(f)));
    ensure!(!paths.is_empty(), "no path matches {filters:?}");
    report::table("Awkward paths", &["Path", "Robots", "Seconds", "Against"]);
    let mut targets = Vec::new();
    for path in paths {
        let [awkward, easy] = time(&path, options)?;
        let seconds = [awkward, easy].map(|time| figure(Some(time))).join(" | ");
        println!("| {} | {} | {seconds} |", path.name, path.robots[0]);
        targets.push(Target {
            name: path.name,
            limit: Limit::AtMost(path.most),
            reached: Some(awkward / easy),
        });
    }
    report::print_targets("Targets on the awkward paths", &targets);
    Ok(())
}
