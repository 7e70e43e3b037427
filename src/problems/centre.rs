//! The mobile centre.

use swarmlet::central::{Strategy, Vehicle, Voyage};
use swarmlet::oracle::centre as oracle;
use swarmlet::words::{counted, number};
use swarmlet::{
    Bound, Effort, Findings, Mark, Objective, Parameters, Part, Point, Problem, Result, Role,
    Swarm, Variant, Verdict, World,
};

const DEFAULT_EPSILON: f64 = 0.1;

const SERVED: Role = Role::new("served", Mark::Ordinary);

/// Keep one vehicle where the farthest robot is nearest.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Centre;

impl Centre {
    pub(crate) fn variants() -> [Variant<Self>; 5] {
        let variant = |name, strategy| {
            Variant::central(
                name,
                move |_, parameters| Ok(Vehicle::new(strategy, speed(strategy, parameters)?)),
                conclude,
            )
        };
        [
            variant("follow", Strategy::Follow),
            variant("mass", Strategy::Mass),
            variant("box", Strategy::Box),
            variant("mix", Strategy::Mix),
            variant("chase", Strategy::Chase)
                .parameters(&["epsilon"])
                .by_default(),
        ]
    }
}

impl Problem for Centre {
    /// Where the vehicle is, once a robot has appeared. There is one for the whole swarm.
    type Decision = Option<Point>;

    const NAME: &'static str = "centre";
    const OBJECTIVE: Objective = Objective::least("farthest");
    const PARAMETERS: &'static [&'static str] = &["speed"];
    const VARIANT_KEY: &'static str = "strategy";

    fn new(_: &mut Parameters<'_>) -> Result<Self> {
        Ok(Self)
    }

    fn check(&self, world: &World, vehicle: &[Option<Point>]) -> Verdict {
        oracle::check(world, vehicle[0])
    }

    fn roles(&self, world: &World, _: &[Option<Point>]) -> Vec<Part> {
        vec![SERVED.alone(); world.len()]
    }

    fn describe(&self, swarm: &Swarm, vehicle: &[Option<Point>]) -> Findings {
        let dimensions = swarm.world.dimensions().unwrap_or(0);
        let place = vehicle[0].as_ref().map(|place| &place[..dimensions]);
        let sentence = match place {
            None => "no place for the vehicle, since no robot appeared".into(),
            Some(place) => {
                let coordinates: Vec<_> = place.iter().copied().map(number).collect();
                format!("the vehicle ends at ({})", coordinates.join(", "))
            }
        };
        Findings::new("vehicle", place, sentence)
    }

    fn bound(&self, world: &World, _: Effort) -> Option<Bound> {
        Some(oracle::bound(world))
    }
}

/// As a multiple of the fastest robot's.
fn speed(strategy: Strategy, parameters: &mut Parameters<'_>) -> Result<f64> {
    let dimensions = parameters.dimensions().unwrap_or(1);
    if strategy == Strategy::Chase {
        parameters.either("speed", "epsilon")?;
        if !parameters.has("speed") {
            let epsilon = parameters.between("epsilon", DEFAULT_EPSILON, 1e-9..=1.0)?;
            return Ok(Strategy::chase_speed(epsilon));
        }
    }
    let usual = match strategy {
        Strategy::Mix => 1.0_f64.midpoint(Strategy::Box.least_speed(dimensions)),
        _ => strategy.least_speed(dimensions),
    };
    parameters.positive("speed", usual)
}

/// A vehicle is judged by its whole path, and not by where it ends.
fn conclude(vehicle: &Vehicle, findings: &mut Findings) {
    let log = vehicle.log();
    for (round, stop) in (0..).zip(log) {
        let rules = [
            (stop.too_far, "is beyond its proven factor"),
            (stop.too_fast, "is above its speed"),
        ];
        for (_, rule) in rules.into_iter().filter(|&(broken, _)| broken) {
            findings.reject_round(round, format!("in round {round} the vehicle {rule}"));
        }
    }
    findings.bounds(log.iter().map(|stop| stop.radius));
    findings.path("vehicle", log.iter().map(|stop| stop.place));
    findings.column("speed", log.iter().map(|stop| stop.speed));
    findings.column("catching_up", log.iter().map(|stop| stop.catching_up));
    report(&vehicle.voyage(), findings);
}

fn report(voyage: &Voyage, findings: &mut Findings) {
    findings.detail("centre", voyage);
    findings.figure("worst_ratio", voyage.worst_ratio.unwrap_or(f64::INFINITY));
    let mut promise = "no factor is proven".into();
    if let Some(factor) = voyage.proven_factor {
        findings.figure("proven_factor", factor);
        promise = format!("at most {} is proven", number(factor));
    }
    findings.figure("top_speed", voyage.top_speed);
    let worst = voyage.worst_ratio.map_or("infinitely many".into(), number);
    findings.line("at worst", format!("{worst} times the optimum; {promise}"));
    let (top, limit) = (number(voyage.top_speed), number(voyage.proven_speed));
    findings.line(
        "speed",
        format!("up to {top} times the fastest robot's; the limit is {limit}"),
    );
    if let Some(caveat) = caveat(voyage) {
        findings.note(caveat);
    }
}

/// Why no factor is proven.
fn caveat(voyage: &Voyage) -> Option<String> {
    if voyage.rounds_catching_up == 0 {
        let advice = "A factor needs a faster vehicle: raise protocol.speed, or leave it out.";
        return voyage.proven_factor.is_none().then(|| advice.into());
    }
    let mut text = format!(
        "Robots came, left or jumped, which no proof covers: the vehicle spent {} catching up.",
        counted(voyage.rounds_catching_up as u64, "round")
    );
    if voyage.fastest_robot == 0.0 {
        text += "\nIts speed is a multiple of the robots', and none of them moved.";
    }
    Some(text)
}
