//! The workload on krABMaga: an agent for each robot, its schedule, and its `Field2D`.

use std::any::Any;
use std::fmt;

use krabmaga::engine::agent::Agent;
use krabmaga::engine::fields::field::Field;
use krabmaga::engine::fields::field_2d::{Field2D, Location2D};
use krabmaga::engine::location::Real2D;
use krabmaga::engine::schedule::Schedule;
use krabmaga::engine::state::State;
use swarmlet_sim::{Point, World};

use super::workload::{Form, Positions, RANGE, Record, Workload, in_range};

/// The field works in f32. It is asked for a little more than the range, so that rounding hides
/// no neighbour, and the range is then tested in f64.
const REACH: f32 = RANGE as f32 * 1.001;
/// A query reserves twice this many results. The field's own estimate would make it reallocate.
const HALF_CAPACITY: usize = 48;

/// A robot's entry in the field: its slot, and no more, since queries copy their results.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Marker(u32);

impl Location2D<Real2D> for Marker {
    fn get_location(self) -> Real2D {
        unreachable!("the relaxed query reads no locations")
    }

    fn set_location(&mut self, _: Real2D) {
        unreachable!("the field never moves its entries")
    }
}

impl fmt::Display for Marker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

fn location(&[x, y, _]: &Point) -> Real2D {
    Real2D {
        x: x as f32,
        y: y as f32,
    }
}

struct Swarm {
    field: Field2D<Marker>,
    positions: Positions,
    /// Every slot's neighbours, if the robots stand still.
    cached: Option<Vec<Vec<u32>>>,
    /// What each slot broadcast in the last round; empty in the first.
    said: Vec<u32>,
    least: Vec<u32>,
    deliveries: u64,
    /// If robots take turns: their world, and their order in this round.
    turns: Option<(World, Vec<u32>)>,
}

impl Swarm {
    fn fill_field(&mut self) {
        for (point, slot) in self.positions.points.iter().zip(0..) {
            self.field
                .set_object_location(Marker(slot), location(point));
        }
        self.field.lazy_update();
        self.field.density_estimation = HALF_CAPACITY;
    }

    /// The slots in the cells around a slot, each with whether it is a neighbour.
    fn candidates(&self, slot: usize) -> impl Iterator<Item = (u32, bool)> {
        let points = &self.positions.points;
        let here = points[slot];
        let found = self
            .field
            .get_neighbors_within_relax_distance(location(&here), REACH);
        found.into_iter().map(move |Marker(other)| {
            let there = &points[other as usize];
            let near = in_range(there[0] - here[0], there[1] - here[1]);
            (other, near & (other as usize != slot))
        })
    }

    fn neighbours(&self, slot: usize) -> Vec<u32> {
        let candidates = self.candidates(slot);
        let near = candidates.filter_map(|(other, near)| near.then_some(other));
        near.collect()
    }

    /// The least id that a slot knows after reading its letters, and their number.
    fn listen(&self, slot: usize) -> (u32, u64) {
        let said = &self.said;
        if let Some(cached) = &self.cached {
            let heard = cached[slot].iter().map(|&sender| said[sender as usize]);
            return (heard.fold(said[slot], u32::min), cached[slot].len() as u64);
        }
        let (mut least, mut heard) = (said[slot], 0);
        for (other, near) in self.candidates(slot) {
            // Without a branch, as in the bare loop.
            least = least.min(said[other as usize] | u32::from(near).wrapping_sub(1));
            heard += u64::from(near);
        }
        (least, heard)
    }
}

impl State for Swarm {
    fn init(&mut self, schedule: &mut Schedule) {
        let slots = 0..self.least.len();
        for slot in slots {
            schedule.schedule_repeating(Box::new(Robot { slot }), 0.0, 0);
        }
    }

    /// Called with 0 before the first round, and then after each round with its number.
    fn update(&mut self, round: u64) {
        if let Some((world, order)) = &mut self.turns {
            *order = Workload::order(world, round as u32 + 1);
        }
        if round == 0 || self.turns.is_some() {
            return;
        }
        self.said.clone_from(&self.least);
        if self.cached.is_none() {
            self.positions.advance(round as u32);
            self.fill_field();
        }
    }

    fn reset(&mut self) {
        unreachable!("a swarm runs once")
    }

    fn as_any(&self) -> &dyn Any {
        self
    }

    fn as_any_mut(&mut self) -> &mut dyn Any {
        self
    }

    fn as_state(&self) -> &dyn State {
        self
    }

    fn as_state_mut(&mut self) -> &mut dyn State {
        self
    }
}

/// If robots take turns, it stands for a place in their order. That spares the schedule's queue a
/// new priority for each agent in each round.
#[derive(Clone)]
struct Robot {
    slot: usize,
}

impl Agent for Robot {
    fn step(&mut self, state: &mut dyn State) {
        let swarm: &mut Swarm = state.as_any_mut().downcast_mut().expect("the only state");
        if let Some((_, order)) = &swarm.turns {
            let slot = order[self.slot] as usize;
            let (least, links) = swarm.listen(slot);
            swarm.least[slot] = swarm.least[slot].min(least);
            swarm.said[slot] = swarm.least[slot];
            swarm.deliveries += links;
        } else if !swarm.said.is_empty() {
            let (least, heard) = swarm.listen(self.slot);
            swarm.least[self.slot] = least;
            swarm.deliveries += heard;
        }
    }
}

/// `cells` to a range must be a power of two, for the field's division to be exact.
pub fn play(workload: &Workload, rounds: u32, cells: u8) -> Record {
    // A toroidal field clips a query at the walls, where the other kind wraps it around.
    let (side, toroidal) = (workload.side as f32 + REACH, true);
    let mut swarm = Swarm {
        field: Field2D::new(side, side, REACH / f32::from(cells), toroidal),
        positions: workload.positions(),
        cached: None,
        said: Vec::new(),
        least: workload.ids(),
        deliveries: 0,
        turns: None,
    };
    if workload.form == Form::Async {
        swarm.turns = Some((workload.world.clone(), Vec::new()));
        swarm.said = vec![u32::MAX; swarm.least.len()];
    }
    if workload.motion.is_none() {
        swarm.fill_field();
        let slots = 0..swarm.least.len();
        swarm.cached = Some(slots.map(|slot| swarm.neighbours(slot)).collect());
    }
    let (mut schedule, mut record) = (Schedule::new(), Record::default());
    swarm.init(&mut schedule);
    for _ in 0..rounds {
        schedule.step(&mut swarm);
        let deliveries = std::mem::take(&mut swarm.deliveries);
        match workload.form {
            Form::Async => record.end_async_round(deliveries),
            _ => record.end_round(deliveries),
        }
    }
    record.least = swarm.least;
    record
}
