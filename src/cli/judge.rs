//! `swarmlet judge`.

use std::path::PathBuf;

use clap::Args;

use super::source::Source;
use super::summary::{beaten_bound, heading, solution_rows, table};
use super::trouble::violations;
use super::{Status, terminal};
use crate::output::Folder;
use crate::report::Recording;
use crate::run::{Finished, judge_logs};
use crate::words::{counted, listed};
use crate::{Registry, Result};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// What the nodes printed; the last line of each robot counts
    #[arg(value_name = "LOG", required = true)]
    logs: Vec<PathBuf>,
    /// Add the problem that this program describes and judges
    #[arg(long, value_name = "COMMAND")]
    problem: Option<String>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Also write report.html, the result, the resolved scenario and tables here
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        let scenario = match &self.problem {
            Some(command) => self.source.load(&registry.clone().with_external(command)?),
            None => self.source.load(registry),
        }?;
        let logs = self.logs.iter().map(PathBuf::as_path);
        let inputs = self.source.inputs(&scenario).chain(logs);
        let folder = self.out.as_deref().map(|out| Folder::prepare(out, inputs));
        let folder = folder.transpose()?;
        let judged = judge_logs(&scenario, &self.logs)?;

        // Either copy of the result must survive a failure of the other.
        let saved = folder.map_or(Ok(()), |folder| {
            folder.write(&scenario, &judged, &Recording::of_logs(&scenario, &judged)?)
        });
        if self.json {
            terminal::print(&judged.to_json())?;
            trouble(&judged).for_each(|text| terminal::note(&text));
        } else {
            terminal::print(&summary(&judged))?;
        }
        saved?;
        Ok(match judged.result.oracle.valid {
            true => Status::Done,
            false => Status::Unsolved,
        })
    }
}

fn summary(judged: &Finished) -> String {
    let nodes = judged.swarm.world.present_slots().count();
    let source = format!("from the logs of {}", counted(nodes as u64, "node"));
    let mut paragraphs = vec![
        heading(&judged.result, &source),
        table(solution_rows(judged)),
    ];
    paragraphs.extend(beaten_bound(judged));
    paragraphs.extend(judged.findings.notes.iter().cloned());
    paragraphs.extend(trouble(judged));
    paragraphs.join("\n\n")
}

fn trouble(judged: &Finished) -> impl Iterator<Item = String> {
    let absent = judged.absent.as_ref().filter(|absent| !absent.is_empty());
    let absent = absent.map(|absent| format!("Absent, for lack of a log: {}.", listed(absent)));
    let broken = violations(&judged.result.oracle).join("\n");
    absent
        .into_iter()
        .chain((!broken.is_empty()).then_some(broken))
}
