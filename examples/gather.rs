//! Robots that steer: each drives to the middle of those it hears, until they stand together.
//!
//! ```sh
//! cargo run --example gather -- run examples/gather.toml --out trips
//! ```

use swarmlet::oracle::components;
use swarmlet::{
    Activation, Attribute, Kind, Mark, Objective, Parameters, Part, Point, Problem, Profile,
    Protocol, Registry, Result, Role, Senses, Turn, Variant, Verdict, World,
};

/// Robots this near to each other have met.
const NEAR: f64 = 0.01;
const ROBOT: Role = Role::new("robot", Mark::Ordinary);

struct ToTheMiddle;

impl Protocol for ToTheMiddle {
    type State = ();
    type Message = Point;
    type Output = ();

    fn range(&self, _: &Profile) -> f64 {
        f64::INFINITY
    }

    fn start(&self, _: &Senses<'_>) {}

    fn activate(&self, _: &mut (), now: &Activation<'_, Point>) -> Turn<Point> {
        let here = now.senses.position().unwrap_or_default();
        let to_middle = [0, 1, 2].map(|axis| {
            let heard = || now.inbox.iter().map(|letter| letter.message[axis]);
            let (least, most) = (
                heard().fold(here[axis], f64::min),
                heard().fold(here[axis], f64::max),
            );
            (least + most) / 2.0 - here[axis]
        });
        // The swarm is stable once nobody moves.
        match to_middle.iter().all(|part| part.abs() < NEAR / 10.0) {
            true => Turn::repeat(here),
            false => Turn::repeat(here).steer(to_middle),
        }
    }

    fn output(&self, _: &()) {}
}

struct Gather;

impl Problem for Gather {
    type Decision = ();

    const NAME: &'static str = "gather";
    const OBJECTIVE: Objective = Objective::least("groups");
    const ATTRIBUTES: &'static [Attribute] = &[Attribute::SPEED];

    fn new(parameters: &mut Parameters<'_>) -> Result<Self> {
        parameters.need_position().map(|()| Self)
    }

    fn check(&self, world: &World, _: &[()]) -> Verdict {
        Verdict::new(components(world, &world.slots_of(Kind::Robot), NEAR).len() as f64)
    }

    fn roles(&self, world: &World, _: &[()]) -> Vec<Part> {
        vec![ROBOT.alone(); world.len()]
    }
}

/// The built-in problems, and this one.
pub fn registry() -> Registry {
    Registry::new().with([Variant::new("middle", |_: &Gather, _| Ok(ToTheMiddle))])
}

fn main() -> std::process::ExitCode {
    swarmlet::main(registry())
}
