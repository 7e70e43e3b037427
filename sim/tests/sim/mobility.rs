//! Each mobility model moves as it says.

use swarmlet_sim::mobility::{Model, Motion, Replay, Track};
use swarmlet_sim::testing::{
    GAUSS_MARKOV, GROUP, MODELS, SIDE, random, roaming, scatter, world_of,
};
use swarmlet_sim::world::squared_distance;
use swarmlet_sim::{Id, Point, World};

fn crowd(count: usize) -> World {
    world_of(&scatter(count, SIDE, &mut random(1)), |_| {})
}

/// The places of those present in each round, by id.
fn film(world: &World, motion: &dyn Motion, rounds: u32) -> Vec<Vec<Point>> {
    let (mut points, mut present) = (world.points().unwrap().to_vec(), world.present().to_vec());
    let mut movement = motion.begin(world, 1);
    let frame = |round| {
        movement.advance(round, &mut points, &mut present);
        let slots = world.slots_by_id().filter(|&slot| present[slot]);
        slots.map(|slot| points[slot]).collect()
    };
    (0..=rounds).map(frame).collect()
}

fn steps(frames: &[Vec<Point>]) -> impl Iterator<Item = f64> {
    let pairs = frames
        .windows(2)
        .flat_map(|pair| pair[0].iter().zip(&pair[1]));
    pairs.map(|(from, to)| squared_distance(from, to).sqrt())
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

#[test]
fn robots_stay_in_the_area_at_any_speed() {
    for model in MODELS {
        for speed in [0.3, 1e4] {
            let frames = film(&crowd(30), &roaming(model, [speed; 2]), 200);
            let inside =
                |[x, y, z]: &Point| [x, y].iter().all(|&&v| (0.0..=SIDE).contains(&v)) && *z == 0.0;
            assert!(frames.iter().flatten().all(inside), "{model:?}");
            assert!(mean(steps(&frames)) > 0.1, "{model:?}");
        }
    }
}

#[test]
fn direction_keeps_its_speed_and_starts_where_the_robots_are() {
    let world = crowd(50);
    let frames = film(&world, &roaming(Model::Direction, [0.05; 2]), 500);
    assert_eq!(frames[0], scatter(50, SIDE, &mut random(1)));
    assert!(steps(&frames).all(|step| step < 0.05 + 1e-12));
    assert!(mean(steps(&frames)) > 0.0497);
}

#[test]
fn waypoint_speed_and_density_are_the_same_early_and_late() {
    let drift = |steady| {
        let model = Model::Waypoint {
            pause: [0.0, 20.0],
            steady,
        };
        let frames = film(&crowd(6000), &roaming(model, [0.05, 1.0]), 300);
        let middle = [SIDE / 2.0, SIDE / 2.0, 0.0];
        let spread =
            |frame: &[Point]| mean(frame.iter().map(|point| squared_distance(point, &middle)));
        let speeds = mean(steps(&frames[..3])) / mean(steps(&frames[280..]));
        [speeds, spread(&frames[0]) / spread(&frames[300])].map(|ratio| (ratio - 1.0).abs())
    };
    assert!(
        drift(true).iter().all(|&drift| drift < 0.04),
        "{:?}",
        drift(true)
    );
    assert!(drift(false).iter().all(|&drift| drift > 0.15));
}

#[test]
fn gauss_markov_velocities_have_their_deviation_and_memory() {
    let frames = film(&crowd(300), &roaming(GAUSS_MARKOV, [0.0; 2]), 60);
    let velocity =
        |round: usize, robot: usize| frames[round + 1][robot][0] - frames[round][robot][0];
    let product = |lag: usize| {
        let moments = (0..50).flat_map(|round| (0..300).map(move |robot| (round, robot)));
        mean(moments.map(|(round, robot)| velocity(round, robot) * velocity(round + lag, robot)))
    };
    assert!((product(0).sqrt() - 0.02).abs() < 0.001);
    assert!((product(1) / product(0) - 0.8).abs() < 0.03);
}

#[test]
fn a_group_stays_together_and_apart_from_the_others() {
    let frames = film(&crowd(30), &roaming(GROUP, [0.2; 2]), 300);
    let gaps = |a: usize, b: usize| {
        frames
            .iter()
            .map(move |frame| squared_distance(&frame[a], &frame[b]).sqrt())
    };
    assert!(gaps(1, 4).all(|gap| gap <= 2f64.sqrt()));
    assert!(mean(gaps(1, 2)) > 2.0);
}

#[test]
fn a_trace_is_followed_through_pauses_jumps_and_absences() {
    let at = |x: f64| [x, 0.0, 0.0];
    let stops = [
        (0.1, 0.0),
        (0.2, 2.0),
        (0.3, 4.0),
        (0.5, 4.0),
        (0.6, 4.0),
        (0.6, 9.0),
    ];
    let stayer = Track::new(stops.map(|(time, x)| (time, at(x))).to_vec());
    let mut visitor = Track::new(vec![(0.3, at(-1.0)), (0.7, at(-1.0))]);
    assert_eq!(stayer.place_at(0.25), Some(at(3.0)));
    visitor.visits = Some(vec![0.3..=0.7]);
    let replay = Replay::new(vec![(Id::new(2), visitor), (Id::new(0), stayer)], 0.0, 0.1);
    let frames = film(&world_of(&[at(50.0); 3], |_| {}), &replay, 9);
    let way: Vec<f64> = frames.iter().map(|frame| frame[0][0]).collect();
    assert_eq!(way, [0.0, 0.0, 2.0, 4.0, 4.0, 4.0, 9.0, 9.0, 9.0, 9.0]);
    let present: Vec<usize> = frames.iter().map(Vec::len).collect();
    assert_eq!(present, [2, 2, 2, 3, 3, 3, 3, 3, 2, 2]);
    assert!(frames.iter().all(|frame| frame[1] == at(50.0)));
    assert_eq!(replay.last_round(), Some(8));
}
