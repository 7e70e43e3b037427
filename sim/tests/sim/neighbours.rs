//! The index finds what comparing all pairs finds, and the senses stop at the range.

use rand::Rng;
use swarmlet_agents::Senses;
use swarmlet_sim::testing::{random, scatter, world_of};
use swarmlet_sim::{Id, Point, World};

fn found(world: &World, slot: usize, range: f64) -> Vec<usize> {
    let mut found = Vec::new();
    world.visit_within(slot, range, |other, _| found.push(other));
    found.sort_unstable();
    found
}

#[test]
fn the_index_equals_brute_force() {
    for seed in 0..30 {
        let random = &mut random(seed);
        let mut points = scatter(random.random_range(1..300), 10.0, random);
        for index in 1..points.len() {
            match random.random_range(0..8) {
                0 => points[index] = points[index - 1],
                1 => points[index][2] = random.random_range(-2.0..2.0),
                2 => points[index][0] *= 1e6,
                _ => {}
            }
        }
        let (world, range) = (world_of(&points, |_| {}), random.random_range(0.0..3.0));
        let points = world.points().unwrap();
        for (slot, [x, y, z]) in points.iter().enumerate() {
            let near = |[a, b, c]: Point| (a - x).hypot(b - y).hypot(c - z) <= range;
            let all = (0..points.len()).filter(|&other| other != slot && near(points[other]));
            assert_eq!(found(&world, slot, range), all.collect::<Vec<_>>());
        }
    }
}

#[test]
fn a_lattice_spaced_at_the_range_is_linked_wherever_it_lies() {
    for (spacing, shift) in [(1.0, 0.0), (0.1, 0.0), (0.1, -77.7), (1.0, 4e9), (0.3, 1e5)] {
        let at = |step: u32| shift + f64::from(step) * spacing;
        let points: Vec<Point> = (0..400).map(|i| [at(i % 20), at(i / 20), 0.0]).collect();
        let world = world_of(&points, |_| {});
        let links: usize = (0..400)
            .map(|slot| found(&world, slot, spacing).len())
            .sum();
        assert_eq!(links, 4 * 20 * 19, "spacing {spacing}, shift {shift}");
    }
}

#[test]
fn robots_at_one_position_are_neighbours_but_not_their_own() {
    let world = world_of(&[[3.0, 3.0, 0.0]; 40], |_| {});
    let others: Vec<usize> = (0..40).filter(|&slot| slot != 7).collect();
    assert_eq!(found(&world, 7, 0.0), others);
}

#[test]
fn a_robot_senses_nothing_beyond_its_range() {
    let world = world_of(&[-1.0, 0.0, 1.0, 1.5].map(|x| [x, 0.0, 0.0]), |_| {});
    let [left, me, right, far] = [0, 1, 2, 3].map(Id::new);
    let profile = &world.profiles()[world.slot_of(me).unwrap()];
    let senses = Senses::new(profile, 1.0, &world);
    let seen: Vec<Id> = senses.within(9.0).iter().map(|s| s.profile.id).collect();
    assert_eq!(seen, [left, right]);
    assert_eq!(senses.distance_between(left, right), Some(2.0));
    assert_eq!(senses.distance_between(right, far), None);
    assert!(senses.find(far).is_none() && senses.find(Id::new(99)).is_none());
}

#[test]
fn distances_on_a_graph_are_shortest_paths() {
    let profiles = world_of(&[[0.0; 3]; 4], |_| {}).profiles().to_vec();
    let world = World::on_graph(&profiles, [(0, 1, 1.0), (1, 2, 1.5), (0, 2, 9.0)]);
    assert_eq!(world.distance_within(0, 2, 2.5), Some(2.5));
    assert_eq!(world.distance_within(0, 2, 2.4), None);
    assert_eq!(world.distance_within(0, 3, f64::INFINITY), None);
    assert_eq!(found(&world, 2, 2.0), [1]);
}

#[test]
fn a_survey_gives_the_distances_that_the_senses_give() {
    let world = world_of(&scatter(60, 4.0, &mut random(1)), |_| {});
    let senses = Senses::new(&world.profiles()[30], 2.0, &world);
    let survey = senses.survey(9.0);
    let id = |index: usize| survey.things()[index].profile.id;
    assert_eq!(survey.things().len(), senses.neighbours().len() + 1);
    assert_eq!(id(survey.me()), senses.me().id);
    for a in 0..survey.things().len() {
        assert_eq!(survey.index_of(id(a)), Some(a));
        let mut distances = Vec::new();
        survey.distances_from(a, &mut distances);
        for (b, distance) in distances.into_iter().enumerate() {
            assert_eq!(Some(distance), senses.distance_between(id(a), id(b)));
            assert_eq!(survey.within(a, b, 1.0), distance <= 1.0);
        }
    }
}
