//! The robots that take part, their routes, and the requests that they know of.

use std::collections::{BTreeSet, VecDeque};

use swarmlet_sim::world::{Bounds, squared_distance};
use swarmlet_sim::{Kind, Point, SPEED, World, in_range, range_limit};

/// A robot is named by its place in `robots`, and a request by its slot.
pub(super) struct Fleet {
    /// Their slots, by id.
    pub robots: Vec<usize>,
    /// The robots in a group.
    pub group: usize,
    /// The paper's origin: the middle of where the robots began.
    pub home: Point,
    /// That of the slowest, which all plans go by.
    pub speed: f64,
    pub routes: Vec<VecDeque<usize>>,
    pub waiting: Vec<usize>,
    pub seen: BTreeSet<usize>,
    /// The first treasure that is too heavy for some robot, though not for all together.
    pub heavy: Option<usize>,
    /// Why the paper's proofs do not hold.
    pub doubt: Option<&'static str>,
    weakest: f64,
    world: World,
}

fn speed(world: &World, slot: usize) -> f64 {
    world.attribute(slot, SPEED).unwrap_or(0.0)
}

impl Fleet {
    pub fn movers(world: &World) -> Vec<usize> {
        let is_robot = |slot: usize| world.profiles()[slot].kind == Kind::Robot;
        let moves =
            |&slot: &usize| world.present()[slot] && is_robot(slot) && speed(world, slot) > 0.0;
        world.slots_by_id().filter(moves).collect()
    }

    /// `None` without robots.
    pub fn new(world: &World, robots: Vec<usize>, group: Option<usize>) -> Option<Self> {
        let (points, &first) = (world.points()?, robots.first()?);
        let least = |value: &dyn Fn(usize) -> f64| {
            robots
                .iter()
                .map(|&slot| value(slot))
                .fold(f64::INFINITY, f64::min)
        };
        let is_like_first = |&slot: &usize| {
            points[slot] == points[first] && speed(world, slot) == speed(world, first)
        };
        let is_uniform = world.slots_of(Kind::Robot).iter().all(is_like_first);
        Some(Self {
            group: group.unwrap_or(usize::MAX).clamp(1, robots.len()),
            home: Bounds::around(robots.iter().map(|&slot| points[slot])).centre(),
            speed: least(&|slot| speed(world, slot)),
            weakest: least(&|slot| world.profiles()[slot].strength),
            routes: vec![VecDeque::new(); robots.len()],
            waiting: Vec::new(),
            seen: BTreeSet::new(),
            heavy: None,
            doubt: (!is_uniform).then_some("the robots do not all start in one place at one speed"),
            world: world.clone(),
            robots,
        })
    }

    /// Takes in a round's world, and says whether it has a new request.
    pub fn look(&mut self, world: &World) -> bool {
        self.world = world.clone();
        let (profiles, known) = (world.profiles(), self.seen.len());
        let lifts = |strength: f64| move |slot: &usize| in_range(profiles[*slot].weight, strength);
        let treasures = world.slots_of(Kind::Treasure).into_iter();
        let (light, heavy): (Vec<_>, Vec<_>) = treasures.partition(lifts(self.weakest));
        let is_liftable = |&slot: &usize| {
            let can_be_there =
                |&robot: &usize| speed(world, robot) > 0.0 || self.place(robot) == self.place(slot);
            let team = world.slots_of(Kind::Robot).into_iter().filter(can_be_there);
            lifts(team.map(|robot| profiles[robot].strength).sum())(&slot)
        };
        let kept = self.heavy.filter(|&slot| world.present()[slot]);
        (self.waiting, self.heavy) = (light, kept.or_else(|| heavy.into_iter().find(is_liftable)));
        if self.heavy.is_some() {
            self.doubt = Some("a treasure is too heavy for one robot");
        }
        self.routes
            .iter_mut()
            .for_each(|route| route.retain(|&slot| world.present()[slot]));
        self.seen.extend(&self.waiting);
        self.seen.len() > known
    }

    pub fn groups(&self) -> usize {
        self.robots.len() / self.group
    }

    /// The waiting requests that are on no route.
    pub fn unplanned(&self) -> Vec<usize> {
        let planned: BTreeSet<_> = self.routes.iter().flatten().collect();
        Vec::from_iter(
            self.waiting
                .iter()
                .filter(|slot| !planned.contains(slot))
                .copied(),
        )
    }

    /// Of any slot.
    pub fn place(&self, slot: usize) -> Point {
        self.world.points().unwrap_or_default()[slot]
    }

    pub fn place_of(&self, robot: usize) -> Point {
        self.place(self.robots[robot])
    }

    /// Where a robot's route leads next.
    pub fn next_stop(&self, robot: usize) -> Option<Point> {
        self.routes[robot].front().map(|&slot| self.place(slot))
    }

    pub fn rounds(&self, from: &Point, to: &Point) -> f64 {
        (squared_distance(from, to).sqrt() / range_limit(self.speed)).ceil()
    }

    /// Even a request at home takes a round to serve.
    pub fn rounds_from_home(&self, slot: usize) -> f64 {
        self.rounds(&self.home, &self.place(slot)).max(1.0)
    }

    /// Adds one path to the route of each robot of a group.
    pub fn assign(&mut self, group: usize, paths: Vec<Vec<usize>>, is_exact: bool) {
        if !is_exact {
            self.doubt = Some("too many treasures waited at once to solve the tours exactly");
        }
        for (route, path) in self.routes[group * self.group..].iter_mut().zip(paths) {
            route.extend(path);
        }
    }
}
