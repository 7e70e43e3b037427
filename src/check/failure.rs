//! The failure that a check hands back: its cause in a sentence, its scenario and its report.

use serde::Serialize;
use swarmlet_sim::{Fault, FaultKind, Id, Kind, Offer, Order, Victims};

use super::Checker;
use super::case::Case;
use super::keys::text;
use super::shrink::Found;
use super::trial::Manner;
use super::workers::{Ending, Pulse};
use crate::output::{Folder, SCENARIO_OPENING};
use crate::report::Recorder;
use crate::run::{Engine, run};
use crate::text::printable;
use crate::words::{counted, joined, listed};
use crate::{Result, Scenario};

/// How a run failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FailureKind {
    /// The swarm settled on a solution that breaks a rule.
    Invalid,
    /// It never settled.
    Unstable,
    /// The protocol or the problem panicked, or an agent died.
    Panic,
    /// A robot's turn never ended.
    Hang,
    /// Two runs of one scenario differed.
    Irreproducible,
    /// The ratio was worse than `oracle.worst_ratio`.
    Ratio,
}

/// The smallest failing scenario that a [`Check`](crate::Check) came to.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// How it fails.
    pub kind: FailureKind,
    /// What is done to the swarm and what comes of it, in a sentence. An agent's last output follows.
    pub cause: String,
    /// Its robots.
    pub robots: usize,
    /// Its treasures.
    pub treasures: usize,
    /// Its text, which names no other file.
    pub scenario: String,
    /// The report that replays it, if one was written.
    pub report: Option<std::path::PathBuf>,
}

impl Checker<'_> {
    pub fn failure(&mut self, found: &Found, folder: Option<&Folder>) -> Result<Failure> {
        let (case, symptom) = (&found.case, &found.symptom);
        let (scenario, keys) = self
            .examiner
            .scenario(case, Manner::to_show(symptom.kind))?;
        let cause = format!("With {}, {}", joined(&self.conditions(case)), symptom.words);
        let cause = if cause.contains('\n') {
            cause
        } else {
            format!("{}.", cause.trim_end_matches('.'))
        };
        let comment = printable(cause.lines().next().unwrap_or_default());
        let mut failure = Failure {
            kind: symptom.kind,
            robots: case.count(Kind::Robot),
            treasures: case.count(Kind::Treasure),
            scenario: format!(
                "{SCENARIO_OPENING} found by `swarmlet check`.\n# {comment}\n{}",
                text(&keys)
            ),
            cause,
            report: None,
        };
        if let Some(folder) = folder {
            self.store(&mut failure, &scenario, symptom.round, folder)?;
        }
        Ok(failure)
    }

    /// A run that cannot end is recorded up to its last whole round.
    fn store(
        &mut self,
        failure: &mut Failure,
        scenario: &Scenario,
        round: u32,
        folder: &Folder,
    ) -> Result<()> {
        let pulse = Pulse::default();
        let cannot_end = matches!(failure.kind, FailureKind::Panic | FailureKind::Hang);
        if cannot_end {
            pulse.stop_after(round);
        }
        let (copy, watcher, cause) = (scenario.clone(), pulse.clone(), failure.cause.clone());
        let record = move || {
            let mut recorder = Recorder::new();
            let mut finished = run(
                &copy,
                &Engine::batch().threads(1),
                &mut recorder.beside(watcher),
            )
            .ok()?;
            finished.findings.note(cause);
            Some((recorder.finish(&finished), finished))
        };
        let mut recorded = None;
        if !(cannot_end && round == 0)
            && let Ending::Returned(run) =
                self.workers[0].run(&pulse, self.examiner.stall(), record)?
        {
            recorded = run;
        }
        let run = recorded.as_ref().map(|(recording, run)| (run, recording));
        failure.report = run.map(|_| folder.page());
        folder.write_as(&failure.scenario, scenario, run)
    }

    fn conditions(&self, case: &Case) -> Vec<String> {
        let mut parts = vec![counted(case.count(Kind::Robot) as u64, "robot")];
        let treasures = case.count(Kind::Treasure) as u64;
        parts.extend((treasures > 0).then(|| counted(treasures, "treasure")));
        parts.extend(
            self.examiner
                .template
                .ties(case)
                .into_iter()
                .map(|tie| tie.0),
        );
        parts.dedup();
        parts.extend(case.order.map(|order| match order {
            _ if !case.turns.is_empty() => "turns in a listed order".into(),
            Order::Id => "turns by id".into(),
            Order::Reversed => "turns by descending id".into(),
            Order::Slow => "one slow robot".into(),
            _ => "turns in a random order".into(),
        }));
        parts.extend(case.chances.iter().map(|(key, value)| match key.as_str() {
            "burst" => "loss in bursts".into(),
            "fading" => "fading".into(),
            _ => format!("a {key} of {value}"),
        }));
        parts.extend(case.lost.iter().map(|&Offer { round, from, to }| {
            format!(
                "the message from {} to {} lost in round {round}",
                case.name(from),
                case.name(to)
            )
        }));
        parts.extend(
            case.mobility
                .as_ref()
                .map(|_| format!("motion until round {}", case.last_move())),
        );
        parts.extend(case.faults.iter().map(|fault| strike(case, fault)));
        parts
    }
}

fn strike(case: &Case, fault: &Fault) -> String {
    let who = match &fault.victims {
        Victims::Ids(ids) => {
            let names = Vec::from_iter(ids.iter().map(|&id: &Id| case.name(id)));
            format!(
                "robot{} {}",
                if ids.len() == 1 { "" } else { "s" },
                listed(&names)
            )
        }
        Victims::All if fault.kind == FaultKind::Heal => "the radio".into(),
        Victims::All if fault.kind == FaultKind::Restart => "the crashed robots".into(),
        Victims::All => "all robots".into(),
        _ => "some robots".into(),
    };
    let what = match fault.kind {
        FaultKind::Crash => "crashing",
        FaultKind::Restart => "restarting",
        FaultKind::Join => "joining",
        FaultKind::Partition => "cut off",
        FaultKind::Heal => "healed",
        _ => "corrupted",
    };
    format!("{who} {what} in round {}", fault.round)
}
