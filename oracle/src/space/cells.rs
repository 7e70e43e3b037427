//! A coarser world, for crowds too dense to link robot by robot.

use swarmlet_sim::world::squared_distance;
use swarmlet_sim::{Id, Kind, Point, Profile, World};

use super::near::Near;
use super::tree::{Entry, demand_tree};

/// Balls that each stand for the robots in them: their least cost, greatest weight and whole demand.
pub struct Cells {
    world: World,
    slots: Vec<usize>,
    spreads: Vec<f64>,
}

impl Cells {
    /// Merges the largest boxes of robots for which `merges` accepts the joint profile and the
    /// diagonal. A graph has no cells, and those of the globe are straight lines apart.
    pub fn new(
        world: &World,
        robots: &[usize],
        merges: impl Fn(&Profile, f64) -> bool,
    ) -> Option<Self> {
        let tree = demand_tree(world, world.points()?, robots);
        let (mut profiles, mut points, mut spreads) = (Vec::new(), Vec::new(), Vec::new());
        let mut add = |entries: &[Entry], centre: Point| {
            let mut profile = joint_profile(world, entries);
            profile.id = Id::new(profiles.len() as u32);
            let squares = entries.iter().map(|e| squared_distance(&e.point, &centre));
            spreads.push(squares.fold(0.0, f64::max).sqrt() * (1.0 + 1e-9));
            profiles.push(profile);
            points.push(centre);
        };
        let mut waiting = vec![0];
        while let Some(node) = waiting.pop() {
            let (entries, bounds) = (tree.entries_of(node), &tree.nodes[node].bounds);
            if merges(&joint_profile(world, entries), bounds.diagonal()) {
                add(entries, bounds.centre());
            } else if let Some(children) = tree.children(node) {
                waiting.extend(children);
            } else {
                entries.chunks(1).for_each(|one| add(one, one[0].point));
            }
        }
        let world = World::euclidean(world.dimensions()?, &profiles, &points);
        let spread = |cell: &Profile| spreads[cell.id.number() as usize];
        Some(Self {
            slots: (0..world.len()).collect(),
            spreads: world.profiles().iter().map(spread).collect(),
            world,
        })
    }

    pub fn near(&self) -> Near<'_> {
        Near::of_balls(&self.world, &self.slots, &self.spreads)
    }
}

fn joint_profile(world: &World, entries: &[Entry]) -> Profile {
    let mut joint = Profile::new(Id::new(0), Kind::Robot);
    (joint.cost, joint.demand, joint.weight) = (f64::INFINITY, 0.0, 0.0);
    for robot in entries.iter().map(|entry| &world.profiles()[entry.slot]) {
        joint.cost = joint.cost.min(robot.cost);
        joint.demand += robot.demand;
        joint.weight = joint.weight.max(robot.weight);
    }
    joint
}
