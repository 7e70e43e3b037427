//! Classic `treasure` on a perfect radio, with a viewing range of 1.

use rand::Rng;
use swarmlet_agents::random::Stream;
use swarmlet_agents::treasure::Classic;
use swarmlet_oracle::treasure::check;
use swarmlet_sim::testing::{random, scatter, settings};
use swarmlet_sim::{Id, Kind, Outcome, Point, Profile, World};

use crate::synchronizer::settle;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variant {
    EqualStrengths,
    UnequalStrengths,
    Skills,
}

pub const VARIANTS: [Variant; 3] = [
    Variant::EqualStrengths,
    Variant::UnequalStrengths,
    Variant::Skills,
];

impl Variant {
    pub fn protocol(self) -> Classic {
        Classic::new(1.0, self == Self::Skills)
    }

    fn thing(self, number: usize, kind: Kind, random: &mut Stream) -> Profile {
        let mut thing = Profile::new(Id::new(number as u32), kind);
        match self {
            Self::EqualStrengths => thing.weight = random.random_range(1..=3).into(),
            Self::UnequalStrengths => {
                thing.weight = random.random_range(1..=12).into();
                thing.strength = random.random_range(1..=8).into();
            }
            Self::Skills => thing.skills = random.random_range(1..=3),
        }
        thing
    }

    /// Treasures, which have the lowest ids, and robots in a square.
    pub fn scattered(self, seed: u64, treasures: usize, robots: usize, side: f64) -> World {
        let mut random = random(seed);
        let points = scatter(treasures + robots, side, &mut random);
        let thing = |number| {
            let kind = if number < treasures {
                Kind::Treasure
            } else {
                Kind::Robot
            };
            self.thing(number, kind, &mut random)
        };
        let profiles: Vec<Profile> = (0..points.len()).map(thing).collect();
        World::euclidean(2, &profiles, &points)
    }

    /// The treasures lifted, once the oracle finds every team able and every trip within 5v.
    pub fn valid_count(self, outcome: &Outcome<Option<Id>>) -> u32 {
        let verdict = check(&outcome.world, &outcome.outputs, 5.0, self == Self::Skills);
        assert!(verdict.valid, "{self:?}: {:?}", verdict.violations);
        verdict.objective as u32
    }

    fn lifts(self, team: &[&Profile], treasure: &Profile) -> bool {
        if self != Self::Skills {
            return team.iter().map(|robot| robot.strength).sum::<f64>() >= treasure.weight;
        }
        let skills = team.iter().fold(0, |skills, robot| skills | robot.skills);
        treasure.skills & !skills == 0 && team.len() >= treasure.skills.count_ones() as usize
    }

    /// The most treasures lifted when distance does not matter, by trying every team for each.
    pub fn optimum(self, world: &World) -> u32 {
        let (treasures, robots): (Vec<&Profile>, Vec<_>) = world
            .profiles()
            .iter()
            .partition(|thing| thing.kind == Kind::Treasure);
        let sets = 0..1usize << robots.len();
        let members = |set: usize| -> Vec<&Profile> {
            (0..robots.len())
                .filter(|at| set & (1 << at) != 0)
                .map(|at| robots[at])
                .collect()
        };
        let mut best = vec![0; sets.len()];
        for treasure in treasures {
            let before = best.clone();
            for team in sets
                .clone()
                .filter(|&set| self.lifts(&members(set), treasure))
            {
                for others in sets.clone().filter(|others| others & team == 0) {
                    best[others | team] = best[others | team].max(before[others] + 1);
                }
            }
        }
        best[sets.end - 1]
    }
}

/// Treasures as (x, weight) and then robots as (x, strength), on a line.
pub fn line(treasures: &[(f64, f64)], robots: &[(f64, f64)]) -> World {
    let kinds = treasures.iter().map(|thing| (Kind::Treasure, thing));
    let things = kinds.chain(robots.iter().map(|thing| (Kind::Robot, thing)));
    let place = |((kind, &(x, size)), number): ((Kind, &(f64, f64)), u32)| {
        let mut thing = Profile::new(Id::new(number), kind);
        (thing.weight, thing.strength) = (size, size);
        (thing, [x, 0.0, 0.0])
    };
    let (profiles, points): (Vec<Profile>, Vec<Point>) = things.zip(0..).map(place).unzip();
    World::euclidean(1, &profiles, &points)
}

/// The number of each robot's treasure, by id.
fn goals(world: &World) -> Vec<Option<u32>> {
    let outcome = settle(Classic::new(1.0, false), world, &settings(0));
    Variant::UnequalStrengths.valid_count(&outcome);
    let robots = world
        .slots_by_id()
        .filter(|&slot| world.profiles()[slot].kind == Kind::Robot);
    robots
        .map(|slot| outcome.outputs[slot].map(Id::number))
        .collect()
}

#[test]
fn all_to_all_lifts_at_least_half_of_the_optimum() {
    for variant in VARIANTS {
        for seed in 0..200 {
            // So small a square is one cluster.
            let world = variant.scattered(seed, 1 + seed as usize % 6, seed as usize % 8, 0.5);
            let lifted = variant.valid_count(&settle(variant.protocol(), &world, &settings(0)));
            let best = variant.optimum(&world);
            assert!(
                (lifted..=2 * lifted).contains(&best),
                "{variant:?}, seed {seed}: {lifted} of {best}"
            );
            assert!(
                variant != Variant::EqualStrengths || lifted == best,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn teams_are_valid_and_no_treasure_gets_two() {
    for variant in VARIANTS {
        for seed in 0..40 {
            // With few robots, clusters that share a treasure often share no robot.
            let world = variant.scattered(seed, 80, [30, 200][seed as usize % 2], 20.0);
            let outcome = settle(variant.protocol(), &world, &settings(0));
            assert!(variant.valid_count(&outcome) > 0);
            for treasure in world.profiles() {
                let sent =
                    (0..world.len()).filter(|&slot| outcome.outputs[slot] == Some(treasure.id));
                let mut team: Vec<_> = sent.map(|slot| &world.profiles()[slot]).collect();
                // One team needs its strongest robot; two teams would not.
                team.sort_by(|a, b| a.strength.total_cmp(&b.strength));
                let spare = team.pop().is_some() && variant.lifts(&team, treasure);
                assert!(!spare, "{variant:?}, seed {seed}: treasure {}", treasure.id);
            }
        }
    }
}

#[test]
fn a_treasure_in_two_chosen_clusters_gets_one_team() {
    let world = line(
        &[(0.0, 9.0), (4.0, 9.0), (2.0, 1.0)],
        &[(-3.0, 1.0), (7.0, 1.0)],
    );
    assert_eq!(goals(&world), [Some(2), None]);
}

#[test]
fn the_weakest_robot_that_suffices_goes() {
    let world = line(
        &[(0.0, 2.0), (0.0, 9.0)],
        &[(0.0, 9.0), (0.0, 1.0), (0.0, 3.0)],
    );
    assert_eq!(goals(&world), [Some(1), None, Some(0)]);
}

#[test]
fn robots_that_cannot_lift_a_treasure_stay_free() {
    let world = line(&[(0.0, 2.0), (0.0, 3.0)], &[(0.0, 1.0); 4]);
    assert_eq!(goals(&world), [Some(0), Some(0), None, None]);
}

#[test]
fn rounding_does_not_cost_a_team_its_treasure() {
    assert_eq!(
        goals(&line(&[(0.0, 1.0)], &[(0.0, 0.1); 10])),
        [Some(0); 10]
    );
}

#[test]
fn of_two_clusters_that_share_a_robot_the_one_that_lifts_more_goes_ahead() {
    let world = line(
        &[(0.0, 1.0), (6.0, 1.0), (7.0, 1.0)],
        &[(3.0, 1.0), (8.0, 1.0)],
    );
    assert_eq!(goals(&world), [Some(1), Some(2)]);
}

#[test]
fn rounds_do_not_grow_on_a_line_with_sorted_ids() {
    let rounds = |count: u32| {
        let things: Vec<_> = (0..count).map(|n| (2.0 * f64::from(n), 1.0)).collect();
        let outcome = settle(
            Classic::new(1.0, false),
            &line(&things, &things),
            &settings(0),
        );
        assert!(Variant::EqualStrengths.valid_count(&outcome) > 0);
        outcome.rounds.len()
    };
    let (short, long) = (rounds(200), rounds(10_000));
    println!("{short} rounds for 200 treasures, {long} for 10,000");
    assert!(long <= short, "{short} rounds grew to {long}");
}
