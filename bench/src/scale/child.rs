//! One run of the `swarmlet` binary, and what it cost.

use std::fs::{self, File};
use std::io::{BufReader, BufWriter, Write};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use serde::Deserialize;
use wait4::Wait4;

use super::cases::Task;

const ROBOTS_PER_TREASURE: u32 = 4;

pub struct Measurement {
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub mebibytes: f64,
    pub result: Summary,
}

/// Leaves out the solution. This process must stay small, as a child's peak memory starts from it.
#[derive(Deserialize)]
pub struct Summary {
    #[serde(alias = "points")]
    robots: u32,
    pub rounds_run: Option<u32>,
    pub digest: Option<String>,
    /// A plan has its ratio here, and a run in `oracle`.
    ratio: Option<f64>,
    oracle: Option<Verdict>,
}

#[derive(Deserialize)]
struct Verdict {
    ratio: Option<f64>,
}

impl Summary {
    pub fn ratio(&self) -> Option<f64> {
        self.oracle
            .as_ref()
            .map_or(self.ratio, |oracle| oracle.ratio)
    }
}

pub fn run(
    binary: &Path,
    task: Task,
    arguments: &[&str],
    robots: u32,
    threads: u32,
) -> Result<Measurement> {
    let folder = tempfile::tempdir()?;
    let (output, log) = (folder.path().join("output"), folder.path().join("log"));
    let mut command = Command::new(binary);
    match task {
        Task::Run(text) => {
            let scenario = folder.path().join("scenario.toml");
            write_scenario(&scenario, text, robots)?;
            command
                .arg("run")
                .arg(scenario)
                .arg(format!("--threads={threads}"));
        }
        Task::Plan(planner, tables) => {
            command
                .args(["plan", planner])
                .env("RAYON_NUM_THREADS", threads.to_string());
            for seed in 1..=tables {
                let table = folder.path().join(format!("{seed}.csv"));
                write_table(&table, robots, seed)?;
                command.arg(table);
            }
        }
    }
    command.args(arguments).arg("--json");
    command
        .stdout(File::create(&output)?)
        .stderr(File::create(&log)?);

    let start = Instant::now();
    let cannot_start = || format!("cannot start {}", binary.display());
    let end = command.spawn().with_context(cannot_start)?.wait4()?;
    let seconds = start.elapsed().as_secs_f64();

    ensure!(
        end.status.success(),
        "{}\n{}",
        end.status,
        fs::read_to_string(&log)?
    );
    let result: Summary = serde_json::from_reader(BufReader::new(File::open(&output)?))
        .context("cannot read the result")?;
    ensure!(result.robots == robots, "{} robots ran", result.robots);
    Ok(Measurement {
        seconds,
        cpu_seconds: (end.rusage.utime + end.rusage.stime).as_secs_f64(),
        mebibytes: end.rusage.maxrss as f64 / f64::from(1 << 20),
        result,
    })
}

fn write_scenario(path: &Path, text: &str, robots: u32) -> Result<()> {
    const TABLE: &str = "robots.csv";
    if text.contains("{table}") {
        write_table(&path.with_file_name(TABLE), robots, 1)?;
    }
    let treasures = robots.div_ceil(ROBOTS_PER_TREASURE);
    let text = text
        .replace("{robots}", &robots.to_string())
        .replace("{treasures}", &treasures.to_string())
        .replace("{table}", TABLE);
    Ok(fs::write(path, text)?)
}

/// One robot for each unit of area.
fn write_table(path: &Path, robots: u32, seed: u64) -> Result<()> {
    let side = f64::from(robots).sqrt();
    let mut random = Pcg64::seed_from_u64(seed);
    let mut table = BufWriter::new(File::create(path)?);
    writeln!(table, "id,x,y")?;
    for id in 1..=robots {
        let [x, y] = [(); 2].map(|()| random.random_range(0.0..side));
        writeln!(table, "r{id},{x:.4},{y:.4}")?;
    }
    Ok(table.flush()?)
}
