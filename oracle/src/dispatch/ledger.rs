//! Follows a run: every step of every robot, and what becomes of each treasure.

use swarmlet_sim::world::squared_distance;
use swarmlet_sim::{Kind, Point, RELEASE, SPEED, World, range_limit};

use super::instance::Instance;
use crate::treasure::strength_needed;
use crate::{Baseline, Bound, Effort, Verdict};

/// A robot stands on a treasure within this share of its largest coordinate, which covers rounding.
const MARGIN: f64 = 1e-12;

/// The distance from a place that counts as none.
fn reach_of(place: &Point) -> f64 {
    MARGIN
        * place
            .iter()
            .fold(0.0, |largest: f64, part| largest.max(part.abs()))
}

/// What has become of a treasure so far.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// It has not appeared.
    Due,
    /// The robots that are present could serve it.
    Waiting,
    /// All the robots that are present could not.
    Unservable,
    /// These slots stood on it as this round ended.
    Served {
        /// From 1.
        round: u32,
        /// Ascending by id.
        robots: Vec<usize>,
    },
}

/// The account of one run.
#[derive(Clone, Debug, Default)]
pub struct Ledger {
    start: World,
    round: u32,
    /// Each robot's slot, its speed, and where it was last.
    robots: Vec<(usize, f64, Point)>,
    /// Each treasure's slot, its release and its fate, ascending by slot.
    treasures: Vec<(usize, f64, Fate)>,
    distance: f64,
    /// The first round in which each robot went too far, and its slot.
    speeding: Vec<(u32, usize)>,
}

impl Ledger {
    /// Opens the account on the world before the first round.
    pub fn new(world: &World) -> Self {
        let points = world.points().unwrap_or_default();
        let of_kind =
            |kind| (0..points.len()).filter(move |&slot| world.profiles()[slot].kind == kind);
        let value = |slot, name| world.attribute(slot, name).unwrap_or(0.0);
        Self {
            start: world.clone(),
            robots: of_kind(Kind::Robot)
                .map(|slot| (slot, value(slot, SPEED), points[slot]))
                .collect(),
            treasures: of_kind(Kind::Treasure)
                .map(|slot| (slot, value(slot, RELEASE), Fate::Due))
                .collect(),
            ..Self::default()
        }
    }

    /// Takes in the end of a round, and returns the slots of the treasures that it served.
    pub fn observe(&mut self, round: u32, world: &World) -> Vec<usize> {
        self.round = round;
        self.follow_robots(world);
        let (points, profiles) = (world.points().unwrap_or_default(), world.profiles());
        let mut present: Vec<_> = self
            .robots
            .iter()
            .filter(|robot| world.present()[robot.0])
            .collect();
        present.sort_by(|a, b| a.2[0].total_cmp(&b.2[0]));
        let mobile = present.iter().filter(|robot| robot.1 > 0.0);
        let mobile = mobile
            .map(|robot| profiles[robot.0].strength)
            .reduce(|a, b| a + b);
        let mut served = Vec::new();
        for (slot, release, fate) in &mut self.treasures {
            if *release > f64::from(round) || matches!(fate, Fate::Served { .. }) {
                continue;
            }
            let (place, reach) = (&points[*slot], reach_of(&points[*slot]));
            let first = present.partition_point(|robot| robot.2[0] < place[0] - reach);
            let abreast = present[first..]
                .iter()
                .take_while(|robot| robot.2[0] <= place[0] + reach);
            let team = abreast.filter(|robot| squared_distance(&robot.2, place).sqrt() <= reach);
            let strength = |robot: &&(usize, f64, Point)| profiles[robot.0].strength;
            let suffices = |sum: Option<f64>| sum >= Some(strength_needed(&profiles[*slot]));
            let stuck = team.clone().filter(|robot| robot.1 <= 0.0).map(strength);
            *fate = if world.present()[*slot]
                && suffices(team.clone().map(strength).reduce(|a, b| a + b))
            {
                served.push(*slot);
                let mut robots: Vec<usize> = team.map(|robot| robot.0).collect();
                robots.sort_by_key(|&slot| profiles[slot].id);
                Fate::Served { round, robots }
            } else if suffices(stuck.chain(mobile).reduce(|a, b| a + b)) {
                Fate::Waiting
            } else {
                Fate::Unservable
            };
        }
        served
    }

    fn follow_robots(&mut self, world: &World) {
        let points = world.points().unwrap_or_default();
        for (slot, speed, place) in &mut self.robots {
            let step = squared_distance(place, &points[*slot]).sqrt();
            let allowed = if world.present()[*slot] {
                range_limit(*speed)
            } else {
                0.0
            };
            if step > allowed + reach_of(place)
                && self.speeding.iter().all(|known| known.1 != *slot)
            {
                self.speeding.push((self.round, *slot));
            }
            self.distance += step;
            *place = points[*slot];
        }
    }

    /// Each treasure's slot and fate.
    pub fn fates(&self) -> impl Iterator<Item = (usize, &Fate)> {
        self.treasures.iter().map(|(slot, _, fate)| (*slot, fate))
    }

    /// Whether any treasure waits that could be served.
    pub fn has_work(&self) -> bool {
        self.fates().any(|(_, fate)| *fate == Fate::Waiting)
    }

    /// Whether any treasure appears after the first round.
    pub fn has_releases(&self) -> bool {
        self.treasures.iter().any(|one| one.1 > 1.0)
    }

    /// How long each treasure waited, or has so far. One that none could serve does not count.
    pub fn waits(&self) -> impl Iterator<Item = f64> {
        self.treasures
            .iter()
            .filter_map(|(_, release, fate)| match fate {
                Fate::Served { round, .. } => Some(f64::from(*round) - release),
                Fate::Waiting => Some(f64::from(self.round) - release),
                _ => None,
            })
    }

    /// What all robots have driven.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// Whether every robot has kept to its speed, and the mean wait so far.
    pub fn check(&self, world: &World) -> Verdict {
        let mut verdict =
            Verdict::new(self.waits().sum::<f64>() / self.waits().count().max(1) as f64);
        for &(round, slot) in &self.speeding {
            verdict.reject(
                world,
                format!("in round {round} a robot is above its speed"),
                &[slot],
            );
        }
        verdict
    }

    /// The least mean wait of the served treasures, for robots that know the future and never fail.
    /// `None` while any waits, or if none was served.
    pub fn bound(&self, effort: Effort) -> Option<Bound> {
        self.instance()
            .map(|instance| super::bound::bound(&instance, &self.start, effort))
    }

    /// What `nearest` makes of the same treasures: a central dispatcher that always pairs the
    /// nearest idle robot and waiting treasure. Its robots never fail.
    pub fn baselines(&self) -> Vec<Baseline> {
        let wait = |instance: Instance| Some(instance.mean_wait(super::nearest::total(&instance)?));
        Vec::from_iter(
            self.instance()
                .and_then(wait)
                .map(|wait| Baseline::new("nearest", wait)),
        )
    }

    fn instance(&self) -> Option<Instance> {
        let served = self
            .treasures
            .iter()
            .filter(|one| matches!(one.2, Fate::Served { .. }));
        let (robots, served) = (
            self.robots.iter().map(|robot| (robot.0, robot.1)),
            served.map(|one| (one.0, one.1)),
        );
        let points = self.start.points()?;
        let reach = served
            .clone()
            .map(|(slot, _)| reach_of(&points[slot]))
            .reduce(f64::max)?;
        (!self.has_work()).then(|| Instance::new(&self.start, robots, served, reach))
    }
}
