//! The runs of a sweep, checked and numbered.

use swarmlet_net::Program;

use super::agents::Agents;
use super::case::{Case, hash};
use super::figures::fixed_names;
use super::numbering::Numbering;
use crate::keys::{Draft, Origin, overlap};
use crate::scenario::{Axis, SweepSettings};
use crate::{Error, Registry, Result, Scenario};

const MOST_COMBINATIONS: usize = 10_000;
pub(crate) const MOST_RUNS: usize = 100_000;
/// Another version may get other results, so its runs are never mixed with this one's.
pub(super) const VERSION: &str = env!("CARGO_PKG_VERSION");

pub(crate) struct Plan {
    draft: Draft,
    registry: Registry,
    /// A hash of this program, if the sweep runs code that [`VERSION`] does not vouch for.
    pub(super) program: Option<String>,
    agents: Agents,
    pub axes: Vec<Axis>,
    pub(super) first_seed: u64,
    pub(super) numbering: Numbering,
    /// By combination.
    cases: Vec<Case>,
}

impl Plan {
    /// Adds `--vary` and `--seeds` to the scenario's own sweep. Every combination must resolve,
    /// and pass `check`.
    pub fn new(
        draft: Draft,
        registry: &Registry,
        vary: &[String],
        seeds: Option<u32>,
        agents: Agents,
        check: impl Fn(&Scenario) -> Result<()>,
    ) -> Result<Self> {
        let section = SweepSettings::of(&draft)?;
        let seeds = seeds.unwrap_or(section.seeds);
        let mut axes = merge(&draft, section.axes, vary)?;
        agents.join(&mut axes)?;
        let combinations = count_combinations(&axes, seeds)?;
        let mut plan = Self {
            draft,
            registry: registry.clone(),
            program: None,
            agents,
            axes,
            first_seed: 0,
            numbering: Numbering::new(combinations, seeds as usize),
            cases: Vec::new(),
        };
        for combination in 0..combinations {
            let scenario = plan
                .resolve(combination)
                .and_then(|scenario| scenario.choice().and(check(&scenario)).map(|()| scenario))
                .map_err(|error| plan.blame(combination, error))?;
            plan.first_seed = scenario.settings.seed;
            if plan.program.is_none() && !scenario.choice()?.variant().is_built_in {
                plan.program = Some(hash_of_program()?);
            }
            plan.cases.push(Case::of(&scenario)?);
        }
        if i64::try_from(plan.first_seed + u64::from(seeds) - 1).is_err() {
            let cause = format!(
                "{seeds} seeds from `seed` on would pass the largest, {}",
                i64::MAX
            );
            return Err(Error::input(cause));
        }
        Ok(plan)
    }

    pub fn combinations(&self) -> usize {
        self.cases.len()
    }

    pub fn runs(&self) -> usize {
        self.combinations() * self.numbering.seeds()
    }

    fn locate(&self, run: usize) -> (usize, usize) {
        self.numbering.locate(run).expect("the run is in the plan")
    }

    fn combination(&self, run: usize) -> usize {
        self.locate(run).0
    }

    pub(super) fn seed(&self, run: usize) -> u64 {
        self.first_seed + self.locate(run).1 as u64
    }

    pub(super) fn case(&self, run: usize) -> &Case {
        &self.cases[self.combination(run)]
    }

    /// The value of each axis.
    pub(super) fn values(&self, mut combination: usize) -> Vec<&str> {
        let mut values = Vec::new();
        for axis in self.axes.iter().rev() {
            values.push(axis.values[combination % axis.values.len()].as_str());
            combination /= axis.values.len();
        }
        values.reverse();
        values
    }

    /// The overrides that make this run.
    pub fn describe(&self, run: usize) -> String {
        let mut assignments = self.assignments(self.combination(run));
        assignments.push(format!("seed={}", self.seed(run)));
        assignments.join(", ")
    }

    /// A hash of all that decides the rows. Comments, paths and the spelling of defaults do not.
    pub(super) fn fingerprint(&self, seeds: usize) -> String {
        let axes: Vec<_> = self
            .axes
            .iter()
            .map(|axis| (&axis.key, &axis.values))
            .collect();
        let cases: Vec<_> = self.cases.iter().map(|case| &case.text).collect();
        let version = self.program.as_deref().unwrap_or(VERSION);
        let all = serde_json::json!([version, axes, seeds, cases]).to_string();
        let commands = self.agents.fingerprint.as_deref().unwrap_or_default();
        hash((all + commands).as_bytes())
    }

    /// Reads the files again, since those of all combinations need not fit in memory together.
    pub(super) fn scenario(&self, run: usize) -> Result<Scenario> {
        let mut scenario = self.resolve(self.combination(run))?;
        for (hash, input) in &self.case(run).inputs {
            input.read(hash)?;
        }
        scenario.settings.seed = self.seed(run);
        Ok(scenario)
    }

    fn resolve(&self, combination: usize) -> Result<Scenario> {
        let mut draft = self.draft.clone();
        for (axis, value) in self.axes.iter().zip(self.values(combination)) {
            if self.agents.named(&axis.key, value).is_none() {
                draft.set_from(axis.origin, &axis.key, value)?;
            }
        }
        let mut scenario = Scenario::resolve(draft, &self.registry)?;
        scenario.agent = self.agent_of(combination).cloned();
        if scenario.agent.is_some() {
            scenario.choice()?.check_runs_in_robots()?;
        }
        Ok(scenario)
    }

    fn agent_of(&self, combination: usize) -> Option<&Program> {
        self.agents.running(&self.axes, &self.values(combination))
    }

    /// The user's program that runs the robots, if any does.
    pub(super) fn agent(&self, run: usize) -> Option<&Program> {
        self.agent_of(self.combination(run))
    }

    fn assignments(&self, combination: usize) -> Vec<String> {
        let pairs = self.axes.iter().zip(self.values(combination));
        pairs
            .map(|(axis, value)| format!("{}={value}", axis.key))
            .collect()
    }

    fn blame(&self, combination: usize, error: Error) -> Error {
        if self.axes.is_empty() {
            return error;
        }
        let assignments = self.assignments(combination).join(", ");
        Error::input(format!("{error}\n  in the combination {assignments}"))
    }
}

pub(super) fn hash_of_program() -> Result<String> {
    let program = std::env::current_exe().and_then(std::fs::read);
    let unreadable =
        |cause| Error::failure(format!("cannot read this program's own file: {cause}"));
    Ok(hash(&program.map_err(unreadable)?))
}

/// `--vary` replaces the section's values for a key, and `--set` fixes the key.
fn merge(draft: &Draft, mut axes: Vec<Axis>, vary: &[String]) -> Result<Vec<Axis>> {
    axes.retain(|axis| !draft.is_set(&axis.key));
    for assignment in vary {
        let new = Axis::parse(assignment)?;
        let same = |old: &&mut Axis| old.key == new.key && old.origin == Origin::SweepSection;
        match axes.iter_mut().find(same) {
            Some(old) => *old = new,
            None => axes.push(new),
        }
    }
    for (number, axis) in axes.iter().enumerate() {
        if let Some(objection) = objection(draft, &axis.key, &axes[..number]) {
            let cause = format!("`{}` cannot be varied: {objection}", axis.key);
            return Err(Error::input(cause).at(draft.place_of_override(&axis.key, axis.origin)));
        }
    }
    Ok(axes)
}

fn objection(draft: &Draft, key: &str, earlier: &[Axis]) -> Option<String> {
    if let Some(other) = earlier.iter().find(|other| overlap(key, &other.key)) {
        return Some(format!("`{}` is varied already", other.key));
    }
    let objection = match key {
        "seed" => "--seeds N takes N seeds, from the scenario's `seed` on",
        _ if overlap(key, "sweep") => "it describes the sweep, and not a run",
        _ if draft.is_set(key) => "--set fixes it",
        _ if fixed_names().any(|name| name == key) => {
            "a figure has that name, so vary the keys within it"
        }
        _ => return None,
    };
    Some(objection.into())
}

fn count_combinations(axes: &[Axis], seeds: u32) -> Result<usize> {
    let combinations: f64 = axes.iter().map(|axis| axis.values.len() as f64).product();
    let runs = combinations * f64::from(seeds);
    let (count, what, most) = if combinations > MOST_COMBINATIONS as f64 {
        (combinations, "combinations", MOST_COMBINATIONS)
    } else if runs > MOST_RUNS as f64 {
        (runs, "runs", MOST_RUNS)
    } else {
        return Ok(combinations as usize);
    };
    let cause = format!("the sweep has {count} {what}, and the limit is {most}");
    Err(Error::input(cause).help("split it into several sweeps"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_changes_during_the_sweep_fails_its_runs() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "id,x,y\na,0,0\n").unwrap();
        let text = format!(
            "protocol.name = 'mwis'\nrobots.file = '{}'",
            file.path().display()
        );
        let plan = Plan::new(
            Draft::parse(&text).unwrap(),
            &Registry::new(),
            &[],
            None,
            Agents::default(),
            |_| Ok(()),
        )
        .unwrap();
        assert!(plan.scenario(0).is_ok());
        std::fs::write(&file, "id,x,y\na,0,1\n").unwrap();
        assert!(
            plan.scenario(0)
                .unwrap_err()
                .cause()
                .contains("has changed")
        );
    }
}
