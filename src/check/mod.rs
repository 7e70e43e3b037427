//! Searches for a scenario that breaks a protocol, and shrinks it.

mod case;
mod checked;
mod draw;
mod exhaust;
mod failure;
mod hazard;
mod keys;
mod search;
mod shrink;
mod simpler;
mod swarms;
mod template;
mod trial;
mod workers;

use std::path::{Path, PathBuf};
use std::thread::available_parallelism;
use std::time::Duration;

use crate::output::Folder;
use crate::{Error, Key, Result, Scenario};
pub use checked::Checked;
pub use failure::{Failure, FailureKind};
pub use hazard::Hazard;
use hazard::Hazards;
use swarms::Swarms;
use template::Template;
use trial::{Examiner, Manner};
use workers::{Pulse, Worker};

const RUNS: u64 = 2000;
/// Each run starts the program anew.
const RUNS_WITH_AGENT: u64 = 300;
const EXHAUSTIVE_RUNS: u64 = 200_000;
const ROBOTS: usize = 8;
const MOST_ROBOTS: usize = 200;
const MOST_DEPTH: u32 = 100;
const STALL: Duration = Duration::from_secs(30);

/// A search for a small scenario in which a protocol fails. The scenario's seed fixes its result.
///
/// ```
/// use swarmlet::{Check, Hazard, Scenario};
///
/// let scenario = Scenario::parse("robots.count = 20\nprotocol.name = 'mwis'")?;
/// let check = Check::new().runs(100).without([Hazard::Motion]);
/// scenario.check(&check)?.assert_passed();
/// # Ok::<(), swarmlet::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Check {
    runs: Option<u64>,
    robots: Option<usize>,
    only: Option<Vec<Hazard>>,
    without: Vec<Hazard>,
    depth: Option<u32>,
    threads: usize,
    stall: Option<Duration>,
    out: Option<PathBuf>,
}

impl Check {
    /// 2,000 runs on up to 8 robots, with all that the protocol claims to survive, on all cores.
    pub fn new() -> Self {
        Self::default()
    }

    /// The scenarios to try; for an exhaustive check, the most.
    pub fn runs(mut self, count: u64) -> Self {
        self.runs = Some(count);
        self
    }

    /// The most robots in a swarm. The scenario's own is then tried only if it has no more.
    pub fn robots(mut self, most: usize) -> Self {
        self.robots = Some(most);
        self
    }

    /// Tries these hazards and no others, even if the protocol says that it fails under them.
    /// With neither schedule among them, the scenario's is used.
    pub fn only(mut self, hazards: impl IntoIterator<Item = Hazard>) -> Self {
        self.only.get_or_insert_default().extend(hazards);
        self
    }

    /// Leaves these hazards out.
    pub fn without(mut self, hazards: impl IntoIterator<Item = Hazard>) -> Self {
        self.without.extend(hazards);
        self
    }

    /// In place of the search, tries every order of turns and every pattern of loss in the first
    /// `depth` rounds of the scenario's own swarm, which must be tiny.
    pub fn exhaustive(mut self, depth: u32) -> Self {
        self.depth = Some(depth);
        self
    }

    /// Limits the runs at a time. 0 means one for each core.
    pub fn threads(mut self, count: usize) -> Self {
        self.threads = count;
        self
    }

    /// The time after which a round in this process counts as hung; 30 seconds by default.
    pub fn stall(mut self, time: Duration) -> Self {
        self.stall = Some(time);
        self
    }

    /// Writes a failure's `scenario.toml`, its report and its result to this folder.
    pub fn out(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out = Some(folder.into());
        self
    }

    fn validate(&self) -> Result<()> {
        let complaint = if self.runs == Some(0) {
            "a check needs at least one run".into()
        } else if self
            .robots
            .is_some_and(|most| !(1..=MOST_ROBOTS).contains(&most))
        {
            format!("the swarms of a check must have from 1 to {MOST_ROBOTS} robots")
        } else if self
            .depth
            .is_some_and(|depth| !(1..=MOST_DEPTH).contains(&depth))
        {
            format!("the depth of an exhaustive check must be from 1 to {MOST_DEPTH} rounds")
        } else {
            return Ok(());
        };
        Err(Error::input(complaint))
    }
}

/// What a check is doing.
#[derive(Clone, Copy)]
pub(crate) enum Stage {
    Searching { done: u64, total: u64 },
    Shrinking { things: usize },
}

/// A check under way. Each of its stages is a module.
struct Checker<'a> {
    examiner: Examiner<'a>,
    hazards: &'a Hazards,
    workers: Vec<Worker>,
    progress: &'a (dyn Fn(Stage) + Sync),
    checked: Checked,
    /// Why the first refused scenario was.
    refusal: Option<Error>,
}

impl Checker<'_> {
    fn usual_runs(&self) -> u64 {
        match self.examiner.template.scenario.agent {
            Some(_) => RUNS_WITH_AGENT,
            None => RUNS,
        }
    }
}

impl Scenario {
    /// Keeps this scenario's problem, protocol and hardware, and searches for a swarm, a schedule
    /// and faults under which the protocol fails. Panics on the check's threads are not printed.
    ///
    /// # Errors
    /// If the scenario has no `[protocol]`, the check does not suit it, or its folder cannot be
    /// written. A failure of the protocol is no error.
    pub fn check(&self, check: &Check) -> Result<Checked> {
        run(self, check, self.input_files(), &|_| ())
    }
}

/// `inputs` are the files that no output may replace.
pub(crate) fn run<'a>(
    scenario: &Scenario,
    check: &Check,
    inputs: impl IntoIterator<Item = &'a Path>,
    progress: &(dyn Fn(Stage) + Sync),
) -> Result<Checked> {
    check.validate()?;
    let choice = scenario.choice()?;
    if scenario.agent.is_some() {
        choice.check_runs_in_robots()?;
    }
    let folder = check
        .out
        .as_deref()
        .map(|out| Folder::prepare(out, inputs))
        .transpose()?;
    let template = Template::new(scenario)?;
    let examiner = Examiner {
        template: &template,
        stall: check.stall.unwrap_or(STALL),
    };
    let threads = match check.threads {
        0 => available_parallelism().map_or(1, usize::from),
        count => count,
    };
    let mut workers: Vec<_> = (0..threads).map(|_| Worker::new()).collect::<Result<_>>()?;
    let declared = declared(&examiner, &mut workers[0])?;
    let mut hazards = Hazards::choose(scenario, check, &declared)?;
    let fits = |own: &case::Case| {
        check
            .robots
            .is_none_or(|most| own.count(crate::Kind::Robot) <= most)
    };
    let own = template.own_case(&hazards).filter(fits);
    let mut tried = Vec::from_iter(
        Hazard::ALL
            .into_iter()
            .filter(|&hazard| hazards.has(hazard)),
    );
    if check.depth.is_some() {
        let varied = [Hazard::Sync, Hazard::Async, Hazard::Loss];
        tried.retain(|hazard| varied.contains(hazard));
        hazards.left_out.retain(|hazard, _| varied.contains(hazard));
    }
    let program = scenario
        .agent
        .as_ref()
        .map(|program| program.variant.as_str());
    let mut checker = Checker {
        checked: Checked {
            format: checked::FORMAT,
            protocol: choice.problem.name,
            variant: program.unwrap_or(choice.variant().name).into(),
            seed: scenario.settings.seed,
            hazards: tried.into_iter().map(|hazard| (hazard, 0)).collect(),
            left_out: hazards.left_out.clone(),
            ..Checked::default()
        },
        examiner,
        hazards: &hazards,
        workers,
        progress,
        refusal: None,
    };
    let found = match check.depth {
        Some(depth) => checker.exhaust(own, depth, check.runs.unwrap_or(EXHAUSTIVE_RUNS))?,
        None => checker.search(
            own,
            check.runs.unwrap_or(checker.usual_runs()),
            check.robots.unwrap_or(ROBOTS),
        )?,
    };
    if let Some(found) = found {
        let found = checker.shrink(found)?;
        checker.checked.failure = Some(checker.failure(&found, folder.as_ref())?);
    }
    match checker.refusal {
        Some(error) if checker.checked.refused == checker.checked.runs => Err(Error::input(
            format!("every scenario of the check is refused: {}", error.cause()),
        )),
        _ => Ok(checker.checked),
    }
}

/// What the protocol says it fails under. A program says so as it joins, here with one robot.
fn declared(examiner: &Examiner, worker: &mut Worker) -> Result<Vec<Hazard>> {
    let scenario = examiner.template.scenario;
    if scenario.agent.is_none() {
        let variant = scenario.choice()?.variant();
        // What it has decided may rest on a robot that then crashes.
        let usual: &[_] = if variant.is_one_shot {
            &[Hazard::Crash]
        } else {
            &[]
        };
        return Ok(variant.fails_under.unwrap_or(usual).to_vec());
    }
    let lone =
        Swarms::new(examiner.template, &Hazards::none()).draw(1, &mut Key::new(0, "lone").stream());
    let pulse = Pulse::default();
    pulse.stop_after(1);
    if let Ok((scenario, _)) = examiner.scenario(&lone, Manner::default()) {
        examiner.play(worker, scenario, &pulse)?;
    }
    let names = pulse.declared().unwrap_or_default().iter();
    let blame = |error: Error| error.at("the program's `fails_under`");
    names.map(|name| name.parse().map_err(blame)).collect()
}
