//! `swarmlet plan`: each planner's arguments, input and output. The solvers are in `swarmlet-central`.

mod centres;
mod cover;
mod folder;
mod gateways;
mod input;
mod reading;
mod result;
mod summary;

use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, Subcommand};
use swarmlet_central::plan::Refusal;

use crate::cli::{Status, terminal};
use crate::report::Recording;
use crate::report::map::Map;
use crate::{Error, Result};
use folder::{Folder, Table};
use input::Input;
use reading::Reading;
use result::{Goal, Plan};

#[derive(Args)]
pub struct Arguments {
    #[command(subcommand)]
    planner: Planner,
}

#[derive(Subcommand)]
enum Planner {
    /// Choose centres that are near every node in every time slot
    Centres(centres::Centres),
    /// Place disks over the most weight, or one over the least
    Cover(cover::Arguments),
    /// Place gateways anywhere in the plane, for the fewest hops
    Gateways(gateways::Arguments),
}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        match self.planner {
            Planner::Centres(centres) => centres.execute(),
            Planner::Cover(arguments) => arguments.execute(),
            Planner::Gateways(arguments) => arguments.execute(),
        }
    }
}

/// The options of every planner.
#[derive(Args)]
#[command(next_display_order = 50)]
struct Common {
    #[command(flatten)]
    reading: Reading,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Also write report.html, the result and a table of the points here
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

/// A plan, and how to show it.
struct Answer {
    plan: Plan,
    /// What was asked, such as "3 gateways for 54 nodes".
    heading: String,
    /// The objective in words, and whatever else the summary should say. Labels have at most nine
    /// letters. The sites or centres come before them; quality, method and time after.
    rows: Vec<(&'static str, String)>,
    /// Why the plan does not do what was asked. It makes the exit status 1.
    trouble: Option<String>,
    /// Called only for `--out`.
    files: Box<dyn FnOnce() -> (Table, Map)>,
}

impl Common {
    /// Makes a plan from the files `inputs`, and reports on it.
    fn execute(&self, inputs: &[PathBuf], plan: impl FnOnce() -> Result<Answer>) -> Result<Status> {
        let started = Instant::now();
        let prepare = |out| Folder::prepare(out, inputs);
        let folder = self.out.as_deref().map(prepare).transpose()?;
        let answer = plan()?;
        let (facts, text) = (
            summary::facts(&answer),
            summary::text(&answer, started.elapsed()),
        );

        // Either copy of the result must survive a failure of the other.
        let saved = folder.map_or(Ok(()), |folder| {
            let (table, map) = (answer.files)();
            let subtitle = answer.trouble.clone().unwrap_or_default();
            let recording = Recording::still(answer.heading, subtitle, facts, map);
            folder.write(&answer.plan, &table, &recording)
        });
        if self.json {
            let json = serde_json::to_string(&answer.plan);
            terminal::print(&json.map_err(|cause| Error::failure(cause.to_string()))?)?;
            answer.trouble.as_deref().inspect(|why| terminal::note(why));
        } else {
            terminal::print(&text)?;
        }
        saved?;
        Ok(answer.trouble.map_or(Status::Done, |_| Status::Unsolved))
    }
}

fn refused(refusal: Refusal) -> Error {
    let error = Error::input(refusal.to_string());
    match refusal {
        Refusal::TooSlow { instead, .. } => error.help(format!("use --method {instead}")),
        _ => error,
    }
}

/// Parses a range or a radius.
fn length(text: &str) -> std::result::Result<f64, String> {
    match text.parse() {
        Ok(length) if (1e-30..=1e30).contains(&length) => Ok(length),
        _ => Err("expected a number above zero, from 1e-30 to 1e30".into()),
    }
}

/// Parses how many things to place.
fn at_least_one(text: &str) -> std::result::Result<usize, String> {
    match text.parse() {
        Ok(count @ 1..) => Ok(count),
        _ => Err("expected a whole number, at least 1".into()),
    }
}
