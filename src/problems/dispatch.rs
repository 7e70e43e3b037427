//! Dispatch: driving to treasures that appear over time.

use serde_json::{Map, json};
use swarmlet::central::{Guarantee, Routing, Servers};
use swarmlet::oracle::dispatch::{Fate, Ledger};
use swarmlet::protocols::dispatch::{Cbba, Field, Mesh, Tuning};
use swarmlet::words::{counted, listed, number};
use swarmlet::{
    Attribute, Baseline, Bound, Effort, Findings, Hazard, Id, Mark, Objective, Parameters, Part,
    Problem, Result, Role, Ruling, Swarm, Variant, Verdict, World,
};

const DRIVING: Role = Role::new("driving", Mark::Ordinary).partner("goes to");
const IDLE: Role = Role::new("idle", Mark::Idle);
const DUE: Role = Role::new("due", Mark::Unseen);
const WAITING: Role = Role::new("waiting", Mark::Waiting);
const CLAIMED: Role = Role::new("claimed", Mark::Taken).dependants("Team");
const SERVED: Role = Role::new("served", Mark::Done);
const UNSERVABLE: Role = Role::new("unservable", Mark::Failed);

const MOST_BUNDLE: usize = 100;
/// Other strengths and weights would call for teams.
const CBBA_FAILS_UNDER: &[Hazard] = &[
    Hazard::Crash,
    Hazard::Restart,
    Hazard::Corruption,
    Hazard::Values,
];

/// Serve each treasure as soon as may be after it appears.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Dispatch {
    ledger: Ledger,
    round: u32,
    /// Robots fail or come late, so the optimum for those that do not may be out of reach.
    has_faults: bool,
}

impl Dispatch {
    pub(crate) fn variants() -> [Variant<Self>; 3] {
        let mesh = Variant::new("mesh", |_, parameters| {
            parameters.need_position()?;
            let (spreads, field) = (parameters.get_or("spread", true)?, field(parameters)?);
            Ok(Mesh::new(
                field,
                spreads,
                parameters.hardware(),
                parameters.timing(),
            ))
        });
        let cbba = Variant::new("cbba", |_, parameters| {
            parameters.need_position()?;
            let (spreads, tuning) = (parameters.get_or("spread", false)?, tuning(parameters)?);
            let field = spreads.then(|| field(parameters)).transpose()?;
            Ok(Cbba::new(
                tuning,
                field,
                parameters.hardware(),
                parameters.timing(),
            ))
        });
        [
            mesh.parameters(&["spread", "field"]).assumes(
                "a radio, messages of 60 bytes, its own position, and the field's corners",
            ),
            cbba.parameters(&["spread", "field", "bundle", "discount", "replan", "hold"])
                .fails_under(CBBA_FAILS_UNDER)
                .assumes("a radio, messages of any length, and its own position"),
            Variant::central("central", |_, parameters| servers(parameters), conclude)
                .parameters(&["algorithm", "group"])
                .assumes("a base station that knows where every robot and treasure is"),
        ]
    }

    /// Names the treasures that were not served, and says what the mean wait makes of them.
    fn account_for_the_rest(
        &self,
        swarm: &Swarm,
        fates: &[(usize, &Fate)],
        findings: &mut Findings,
    ) {
        let slots = |fate: Fate| {
            fates
                .iter()
                .filter(move |one| *one.1 == fate)
                .map(|one| one.0)
        };
        let name = |slot: usize| swarm.name_of(swarm.world.profiles()[slot].id);
        let [unservable, waiting, due] = [Fate::Unservable, Fate::Waiting, Fate::Due]
            .map(|fate| Vec::from_iter(slots(fate).map(name)));
        if !unservable.is_empty() {
            let names = listed(&unservable);
            findings.note(format!("No team of the robots that are left could serve {names}. The mean wait leaves that out."));
        }
        if !due.is_empty() {
            let names = listed(&due);
            findings.note(format!(
                "The run ended before {names} appeared. The mean wait leaves that out."
            ));
        }
        if !waiting.is_empty() {
            findings.note(
                "What still waits counts only up to the last round, so the mean wait is too low.",
            );
        } else if self.ledger.has_releases() && self.ledger.waits().next().is_some() {
            findings.note("The optimum is for robots that know every treasure before it appears.");
        }
        for slot in slots(Fate::Waiting) {
            findings.reject_things(
                self.round,
                "a treasure that could be served still waits",
                &[slot],
            );
        }
        findings.detail("unservable", unservable);
        findings.detail("waiting", waiting);
        findings.detail("due", due);
    }
}

impl Problem for Dispatch {
    /// The treasure that the robot drives to. Only where it goes is judged.
    type Decision = Option<Id>;

    const NAME: &'static str = "dispatch";
    const OBJECTIVE: Objective = Objective::least("mean wait");
    const ATTRIBUTES: &'static [Attribute] = &[
        Attribute::SPEED,
        Attribute::robots("strength"),
        Attribute::RELEASE,
        Attribute::treasures("weight"),
    ];
    const TREASURES: bool = true;
    const DRIVES: bool = true;
    const RANGE_ADVICE: &'static str = "lower network.range";

    fn new(_: &mut Parameters<'_>) -> Result<Self> {
        Ok(Self::default())
    }

    fn relax_for_change(&mut self) {
        self.has_faults = true;
    }

    fn observe(&mut self, round: u32, world: &World) -> Ruling {
        let mut ruling = Ruling::default();
        if round == 0 {
            self.ledger = Ledger::new(world);
        } else {
            ruling.leaving = self.ledger.observe(round, world);
            ruling.is_over = !self.ledger.has_work();
        }
        self.round = round;
        ruling
    }

    fn check(&self, world: &World, _: &[Option<Id>]) -> Verdict {
        self.ledger.check(world)
    }

    fn roles(&self, world: &World, goals: &[Option<Id>]) -> Vec<Part> {
        let (mut parts, mut is_claimed) =
            (vec![IDLE.alone(); world.len()], vec![false; world.len()]);
        for robot in world.present_slots() {
            if let Some((id, goal)) = goals[robot].and_then(|id| Some((id, world.slot_of(id)?))) {
                (parts[robot], is_claimed[goal]) = (DRIVING.with(id), true);
            }
        }
        for (slot, fate) in self.ledger.fates() {
            parts[slot] = match fate {
                Fate::Served { .. } => SERVED.alone(),
                Fate::Unservable => UNSERVABLE.alone(),
                Fate::Waiting if is_claimed[slot] => CLAIMED.alone(),
                Fate::Waiting => WAITING.alone(),
                _ => DUE.alone(),
            };
        }
        parts
    }

    fn describe(&self, swarm: &Swarm, _: &[Option<Id>]) -> Findings {
        let id = |slot: usize| swarm.world.profiles()[slot].id;
        let mut fates: Vec<_> = self.ledger.fates().collect();
        fates.sort_by_key(|&(slot, _)| id(slot));
        let (mut served, mut last) = (Map::new(), 0);
        for &(slot, fate) in &fates {
            if let Fate::Served { round, robots } = fate {
                let robots: Vec<_> = robots
                    .iter()
                    .map(|&robot| swarm.name_of(id(robot)))
                    .collect();
                served.insert(
                    swarm.name_of(id(slot)),
                    json!({"round": round, "robots": robots}),
                );
                last = last.max(*round);
            }
        }
        let count = served.len() as f64;
        let all = counted(fates.len() as u64, "treasure");
        let mut findings = Findings::new(
            "served",
            served,
            format!("{} of {all} served", number(count)),
        );
        let (longest, distance) = (
            self.ledger.waits().fold(0.0, f64::max),
            self.ledger.distance(),
        );
        findings.figure("treasures_served", count);
        findings.figure("longest_wait", longest);
        if count > 0.0 {
            findings.figure("last_completion", last.into());
            let (longest, last) = (number(longest), number(last.into()));
            findings.line(
                "longest",
                format!("a wait of {longest}; the last was served in round {last}"),
            );
        }
        findings.figure("distance_driven", distance);
        findings.line("driven", number(distance));
        // The bound is for all the treasures, and says nothing of a round on the way.
        findings.bounds([f64::NAN]);
        self.account_for_the_rest(swarm, &fates, &mut findings);
        findings
    }

    fn bound(&self, _: &World, effort: Effort) -> Option<Bound> {
        let bound = self.ledger.bound(effort)?;
        Some(Bound::new(bound.value, bound.exact && !self.has_faults))
    }

    fn baselines(&self, _: &World) -> Vec<Baseline> {
        self.ledger.baselines()
    }
}

fn field(parameters: &mut Parameters<'_>) -> Result<Field> {
    let dimensions = parameters.dimensions();
    let area = parameters.area().unwrap_or_default();
    let usual = area.map(|corner| corner[..dimensions.unwrap_or(0)].to_vec());
    let corners: [Vec<f64>; 2] = parameters.get_or("field", usual)?;
    let wanted = dimensions.unwrap_or(corners[0].len());
    if corners
        .iter()
        .any(|corner| corner.len() != wanted || corner.iter().any(|part| part.abs() > 1e30))
    {
        return Err(parameters.error(
            "field",
            format!("must be two corners of {wanted} numbers each, up to 1e30"),
        ));
    }
    Ok(Field::new(corners.map(|corner| {
        std::array::from_fn(|axis| corner.get(axis).copied().unwrap_or(0.0))
    })))
}

fn tuning(parameters: &mut Parameters<'_>) -> Result<Tuning> {
    let mut tuning = Tuning::default();
    tuning.bundle = parameters.get_or("bundle", tuning.bundle)?;
    if !(1..=MOST_BUNDLE).contains(&tuning.bundle) {
        return Err(parameters.error("bundle", format!("must be from 1 to {MOST_BUNDLE}")));
    }
    tuning.discount = parameters.between("discount", tuning.discount, 0.01..=0.999_999)?;
    tuning.replan = parameters.get_or("replan", tuning.replan)?;
    tuning.hold = parameters.get_or("hold", tuning.hold)?;
    Ok(tuning)
}

fn servers(parameters: &mut Parameters<'_>) -> Result<Servers> {
    let routing = parameters.get_or("algorithm", Routing::GroupInterval)?;
    if routing == Routing::GeometricSpeeds {
        return match parameters.dimensions() {
            None | Some(1) => Ok(Servers::new(routing, None)),
            Some(dimensions) => {
                let complaint = format!("is for a line, but the swarm has {dimensions} dimensions");
                Err(parameters
                    .error("algorithm", complaint)
                    .help("give places with one coordinate"))
            }
        };
    }
    match parameters
        .has("group")
        .then(|| parameters.get("group"))
        .transpose()?
    {
        Some(0) => Err(parameters.error("group", "must be at least 1")),
        group => Ok(Servers::new(routing, group)),
    }
}

fn conclude(servers: &Servers, findings: &mut Findings) {
    let guarantee = servers.guarantee();
    findings.detail("guarantee", guarantee.ok());
    let proven = match guarantee {
        Err(doubt) => format!("nothing, since {doubt}"),
        Ok(Guarantee {
            of_last,
            of_mean,
            ratio,
            rounds,
            robots,
            ..
        }) => {
            findings.figure("competitive_ratio", ratio);
            let measure = match (of_last, of_mean) {
                (true, true) => "the last and the mean round of service are",
                (true, false) => "the last round of service is",
                _ => "the mean round of service is",
            };
            let (ratio, robots) = (number(ratio), counted(robots as u64, "robot"));
            let more = if rounds == 0 {
                String::new()
            } else {
                format!(", plus {}", counted(rounds as u64, "round"))
            };
            format!("{measure} at most {ratio} times the optimum for {robots}{more}")
        }
    };
    findings.line("proven", proven);
}
