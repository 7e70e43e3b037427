//! What a check tried and found. `docs/reference/results.md` describes the fields.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::exhaust::Coverage;
use super::{Failure, Hazard};
use crate::words::{counted, joined, number};

/// The version of the JSON. A new field does not change it.
pub(super) const FORMAT: u32 = 1;

/// What a [`Check`](crate::Check) tried, and the failure if it found one. It prints as the command does.
#[derive(Clone, Debug, Default, Serialize)]
#[must_use = "a failure is no error; call `assert_passed`"]
pub struct Checked {
    pub(super) format: u32,
    pub(super) protocol: &'static str,
    pub(super) variant: String,
    pub(super) seed: u64,
    pub(super) runs: u64,
    /// Whether the first run was of the scenario itself.
    pub(super) own_swarm: bool,
    /// In any other run.
    pub(super) most_robots: usize,
    /// The runs that had each.
    pub(super) hazards: BTreeMap<Hazard, u64>,
    pub(super) left_out: BTreeMap<Hazard, &'static str>,
    pub(super) refused: u64,
    pub(super) paused: u64,
    pub(crate) interrupted: bool,
    pub(super) exhaustive: Option<Coverage>,
    pub(super) failure: Option<Failure>,
}

impl Checked {
    /// The failure, shrunk.
    pub fn failure(&self) -> Option<&Failure> {
        self.failure.as_ref()
    }

    /// The scenarios that were tried, up to the first failure.
    pub fn runs(&self) -> u64 {
        self.runs
    }

    /// For a test.
    ///
    /// # Panics
    /// If there is a failure, with its cause and its scenario.
    #[track_caller]
    pub fn assert_passed(&self) {
        assert!(self.failure.is_none(), "{self}");
    }

    /// As `check --json` prints it.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a check is strings and numbers")
    }

    fn searched(&self) -> Vec<String> {
        let own = self
            .own_swarm
            .then(|| "the scenario's own swarm".to_string());
        let robots = counted(self.most_robots as u64, "robot");
        let others = (self.most_robots > 0).then(|| format!("swarms of up to {robots}"));
        let tried = Vec::from_iter(own.into_iter().chain(others));
        let count = |(hazard, &runs): (&Hazard, &u64)| format!("{hazard} {}", number(runs as f64));
        let counts = Vec::from_iter(self.hazards.iter().map(count));
        let mut lines = vec![format!("  tried     {}", joined(&tried))];
        for (place, counts) in counts.chunks(7).enumerate() {
            let label = if place == 0 { "runs with" } else { "" };
            lines.push(format!("  {label:9} {}", counts.join(", ")));
        }
        lines
    }

    fn covered(&self, coverage: &Coverage) -> Vec<String> {
        let first = match coverage.depth {
            1 => "the first round".into(),
            depth => format!("the first {depth} rounds"),
        };
        let Some(most_lost) = coverage.most_lost else {
            return vec!["  covered   nothing in full".into()];
        };
        let sync = self
            .hazards
            .contains_key(&Hazard::Sync)
            .then(|| "synchronous rounds".to_string());
        let orders = format!(
            "all {} of turns in {first}, each thing acting once a round",
            counted(coverage.orders, "order")
        );
        let schedules = Vec::from_iter(
            sync.into_iter()
                .chain((coverage.orders > 0).then_some(orders)),
        );
        let losses = match (most_lost, coverage.complete) {
            _ if !self.hazards.contains_key(&Hazard::Loss) => "none".into(),
            (0, true) => format!("none, as no message is sent to anyone in {first}"),
            (_, true) => format!(
                "every pattern in {first}, which loses up to {}",
                counted(most_lost as u64, "message")
            ),
            _ => format!(
                "every pattern of up to {} in {first}",
                counted(most_lost as u64, "lost message")
            ),
        };
        let mut lines = vec![
            format!(
                "  swarm     the scenario's {}, and any faults that it names",
                counted(self.most_robots as u64, "robot")
            ),
            format!("  schedules {}", joined(&schedules)),
            format!("  losses    {losses}"),
            "  later     no loss or delay; where robots take turns, they do so by id".into(),
        ];
        let more =
            |runs| format!("  not tried patterns with more losses; one more takes --runs {runs}");
        lines.extend(coverage.runs_for_more.map(more));
        lines
    }

    fn remarks(&self) -> Vec<String> {
        let mut reasons = BTreeMap::<_, Vec<_>>::new();
        for (hazard, &reason) in &self.left_out {
            reasons.entry(reason).or_default().push(hazard.to_string());
        }
        let left_out =
            |(reason, names): (_, Vec<_>)| format!("  left out  {}: {reason}", names.join(", "));
        let mut lines = Vec::from_iter(reasons.into_iter().map(left_out));
        if self.refused > 0 {
            lines.push(format!(
                "  refused   {}, whose scenarios the variant does not take",
                counted(self.refused, "run")
            ));
        }
        if self.paused > 0 {
            let runs = counted(self.paused, "run");
            lines.push(format!("  paused    {runs} fell quiet while invalid, and mended later: raise schedule.settle_rounds"));
        }
        lines
    }
}

impl fmt::Display for Checked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (protocol, variant, runs) = (self.protocol, &self.variant, counted(self.runs, "run"));
        if let Some(failure) = &self.failure {
            let (run, seed) = (number(self.runs as f64), self.seed);
            writeln!(
                f,
                "{protocol} ({variant}) fails: found in run {run} of seed {seed}\n\n{}",
                failure.cause
            )?;
            let keys = failure
                .scenario
                .lines()
                .skip_while(|line| line.starts_with('#'));
            let indented =
                keys.map(|line| format!("\n    {line}").trim_end_matches(' ').to_owned());
            return f.write_str(&indented.collect::<String>());
        }
        let cut = if self.interrupted {
            ", until it was interrupted"
        } else {
            ""
        };
        writeln!(
            f,
            "{protocol} ({variant}) passed {runs} of seed {}{cut}\n",
            self.seed
        )?;
        let mut lines = self
            .exhaustive
            .as_ref()
            .map_or_else(|| self.searched(), |coverage| self.covered(coverage));
        lines.extend(self.remarks());
        f.write_str(&lines.join("\n"))
    }
}
