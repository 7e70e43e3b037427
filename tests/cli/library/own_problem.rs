//! A problem with parameters and attributes of its own.

use serde_json::{Value, json};
use swarmlet::{
    Activation, Agent, Attribute, Engine, ErrorKind, Mark, Objective, Parameters, Part, Problem,
    Profile, Protocol, Registry, Result, Role, Scenario, Senses, Turn, Variant, Verdict, World,
};

use crate::support::Sandbox;

/// A robot wakes if no neighbour has more charge, and its own is at least `least`.
#[derive(Clone, Copy)]
struct Sentry {
    range: f64,
    least: f64,
}

const ANY: Role = Role::new("any", Mark::Distinct);

impl Problem for Sentry {
    type Decision = bool;

    const NAME: &'static str = "sentry";
    const OBJECTIVE: Objective = Objective::most("charge");
    const PARAMETERS: &'static [&'static str] = &["range", "least"];
    const ATTRIBUTES: &'static [Attribute] = &[Attribute::robots("battery").between(0.0, 100.0)];

    fn new(parameters: &mut Parameters<'_>) -> Result<Self> {
        Ok(Self {
            range: parameters.range()?,
            least: parameters.between("least", 10.0, 0.0..=100.0)?,
        })
    }

    fn check(&self, world: &World, awake: &[bool]) -> Verdict {
        let awake = world.present_slots().filter(|&slot| awake[slot]);
        Verdict::new(
            awake
                .map(|slot| world.attribute(slot, "battery").unwrap())
                .sum(),
        )
    }

    fn roles(&self, world: &World, _: &[bool]) -> Vec<Part> {
        vec![ANY.alone(); world.len()]
    }
}

impl Protocol for Sentry {
    type State = bool;
    type Message = ();
    type Output = bool;

    fn range(&self, _: &Profile) -> f64 {
        self.range
    }

    fn start(&self, _: &Senses<'_>) -> bool {
        false
    }

    fn activate(&self, awake: &mut bool, now: &Activation<'_, ()>) -> Turn<()> {
        // It asks about every id, and must be told only of those in range.
        let known = (0..50).filter_map(|id| now.senses.attribute(swarmlet::Id::new(id), "battery"));
        let mine = now.senses.attribute(now.senses.me().id, "battery").unwrap();
        *awake = known.fold(self.least, f64::max) == mine;
        Turn::rest()
    }

    fn output(&self, awake: &bool) -> bool {
        *awake
    }
}

fn registry() -> Registry {
    Registry::new().with([Variant::new("fullest", |&sentry: &Sentry, _| Ok(sentry))])
}

fn load(table: &str, robots: &str, protocol: &str) -> Result<Scenario> {
    let sandbox = Sandbox::new();
    sandbox.write("fleet.csv", table);
    sandbox.write(
        "s.toml",
        &format!("[robots]\nfile = 'fleet.csv'\n{robots}\n[protocol]\n{protocol}"),
    );
    registry().load(sandbox.path("s.toml"))
}

const FLEET: &str = "id,x,y,battery\na,0,0,50\nb,1,0,70\nc,2,0,60\nd,3,0,65\ne,9,0,5\n";

fn result(scenario: &Scenario, engine: &Engine) -> Value {
    serde_json::from_str(&scenario.solve(engine).unwrap().to_json()).unwrap()
}

#[test]
fn an_attribute_comes_from_a_column_of_its_name_or_of_another() {
    let renamed = FLEET.replace("battery", "soc");
    for (table, robots) in [(FLEET, ""), (&renamed, "columns.battery = 'soc'")] {
        let result = result(
            &load(table, robots, "name = 'sentry'").unwrap(),
            &Engine::batch(),
        );
        assert_eq!(result["oracle"]["objective"], 135.0);
        assert_eq!(result["oracle"]["bound"], Value::Null);
        let awake = json!({"a": false, "b": true, "c": false, "d": true, "e": false});
        assert_eq!(result["solution"], json!({"decisions": awake}));
    }
}

#[test]
fn agents_get_the_parameters_and_the_attributes() {
    let text = "robots = { count = 40, battery = { uniform = [0, 100] } }
        protocol = { name = 'sentry', range = 1.5, least = 80 }";
    let scenario = registry().parse(text).unwrap();
    let hub = Engine::hub(([127, 0, 0, 1], 0).into(), 2).unwrap();
    let agent = Agent::new(hub.address().unwrap().to_string());
    let apart = std::thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| registry().serve(&agent).unwrap());
        }
        result(&scenario, &hub)
    });
    assert!(apart["oracle"]["objective"].as_f64().unwrap() >= 80.0);
    assert_eq!(apart, result(&scenario, &Engine::actors()));
}

#[test]
fn wrong_keys_and_values_are_refused_by_name() {
    let bare = "id,x,y\na,0,0\n";
    let cases = [
        (bare, "", "name = 'sentry'", "robots.battery"),
        (bare, "battery = 101", "name = 'sentry'", "robots.battery"),
        (bare, "batery = 1", "name = 'sentry'", "battery"),
        (bare, "battery = 1", "name = 'mwis'", "robots.battery"),
        (
            "id,x,y,battery\na,0,0,-3\n",
            "",
            "name = 'sentry'",
            "battery",
        ),
        (FLEET, "", "name = 'sentry'\nleast = 200", "protocol.least"),
        (
            FLEET,
            "",
            "name = 'sentry'\nleast = 'few'",
            "protocol.least",
        ),
        (FLEET, "", "name = 'sentry'\nleats = 2", "least"),
        (FLEET, "", "name = 'sentri'", "sentry"),
    ];
    for (table, robots, protocol, expected) in cases {
        let error = load(table, robots, protocol).expect_err(expected);
        assert_eq!(error.kind(), ErrorKind::BadInput);
        assert!(error.to_string().contains(expected), "{error}");
    }
}
