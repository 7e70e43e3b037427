//! Steering in a protocol of one's own.

use swarmlet::{Activation, Engine, Kind, Point, Profile, Protocol, Scenario, Senses, Turn};

use crate::support::project;

#[path = "../../../examples/gather.rs"]
#[expect(dead_code, reason = "its `main` is not called")]
mod gather;

/// Takes the same step in its first rounds, and puts out its position and who is around.
struct Straight(Point, u32);

impl Protocol for Straight {
    type State = (u32, Option<Point>, usize);
    type Message = ();
    type Output = (Option<Point>, usize);

    fn range(&self, _: &Profile) -> f64 {
        1.0
    }

    fn start(&self, _: &Senses<'_>) -> Self::State {
        (0, None, 0)
    }

    fn activate(&self, state: &mut Self::State, now: &Activation<'_, ()>) -> Turn<()> {
        state.0 += now.elapsed;
        if now.senses_changed || state.0 == 1 {
            (state.1, state.2) = (now.senses.position(), now.senses.neighbours().len());
        }
        match state.0 <= self.1 && now.senses.me().kind == Kind::Robot {
            true => Turn::rest().steer(self.0),
            false => Turn::rest(),
        }
    }

    fn output(&self, state: &Self::State) -> Self::Output {
        (state.1, state.2)
    }
}

const LONE: &str = "robots = { layout = { points = [[0, 0]] }, speed = 0.5 }\n";

fn end(more: &str, step: Point) -> swarmlet::Result<(Option<Point>, usize)> {
    let report = Scenario::parse(&format!("{LONE}{more}"))?.run(Straight(step, 4))?;
    Ok(*report.output("1").unwrap())
}

#[test]
fn a_step_is_cut_to_the_speed_and_to_the_worlds_axes_once_a_round() {
    for keys in [
        "",
        "sensing.range = 0",
        "schedule = { mode = 'async', turns = [[1, 1, 1]] }",
    ] {
        let place = |step| {
            end(&format!("sensing.position = true\n{keys}"), step)
                .unwrap()
                .0
                .unwrap()
        };
        assert_eq!(place([0.25, 0.0, 0.0]), [1.0, 0.0, 0.0]);
        assert_eq!(place([0.0, -1e300, 7.0]), [0.0, -2.0, 0.0]);
        let [x, y, _] = place([3.0, 4.0, 0.0]);
        assert!((x - 1.2).abs() < 1e-12 && (y - 1.6).abs() < 1e-12);
    }
}

#[test]
fn a_robot_knows_its_position_only_if_told_and_senses_a_treasure_only_once_it_appears() {
    let treasure = "treasures = { layout = { points = [[3, 0]] }, release = 20 }\n";
    assert_eq!(end(treasure, [1.0, 0.0, 0.0]).unwrap(), (None, 1));
    assert_eq!(
        end(&format!("{treasure}schedule.rounds = 19"), [1.0, 0.0, 0.0]).unwrap(),
        (None, 0)
    );
}

#[test]
fn steering_that_cannot_be_followed_is_an_error() {
    let complaint = |text: &str, step| {
        let run = Scenario::parse(text).and_then(|scenario| scenario.run(Straight(step, 1)));
        run.unwrap_err().to_string()
    };
    let east = [1.0, 0.0, 0.0];
    assert!(complaint(LONE, [f64::NAN, 0.0, 0.0]).contains("no direction"));
    assert!(complaint("robots.count = 1", east).contains("it has no `speed`"));
    assert!(
        complaint(
            "robots = { count = 2, speed = 1 }\nmobility.until_round = 5",
            east
        )
        .contains("`mobility` moves")
    );
    let graph = "robots = { count = 2, speed = 1, layout = { edges = [[1, 2]] } }\n";
    assert!(complaint(graph, east).contains("no coordinates"));
    assert!(
        complaint(&format!("{graph}sensing.position = true"), east).contains("needs coordinates")
    );
}

#[test]
fn the_example_gathers_with_the_digest_that_python_gets() {
    let scenario = gather::registry()
        .load(project("examples/gather.toml"))
        .unwrap();
    for engine in [Engine::actors(), Engine::batch()] {
        let run = scenario.solve(&engine).unwrap();
        assert_eq!(run.verdict().objective, 1.0);
        let pinned = format!("\"{:016x}\"", run.digest());
        assert!(include_str!("../../../python/tests/test_steering.py").contains(&pinned));
    }
}
