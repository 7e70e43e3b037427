//! The consensus-based bundle algorithm of Choi, Brunet and How (2009), with one iteration a round.
//!
//! The paper assigns a fixed list of tasks before anyone moves. Here the list travels with the bids,
//! and a robot drives along its path while the auction goes on.

mod bundle;
mod consensus;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::roaming::Roaming;
use super::{Body, Field};
use crate::mesh::silent;
use crate::{
    Activation, Hardware, Id, Kind, Point, Profile, Protocol, Senses, Timing, Turn, in_range,
};
use bundle::Bundle;
use consensus::{Stamps, Winner, resolve};

/// CBBA, for the treasures that one robot can serve.
#[derive(Clone, Debug)]
pub struct Cbba {
    tuning: Tuning,
    /// Where idle robots spread out, if they do.
    field: Option<Field>,
    range: f64,
    timing: Timing,
}

/// The settings of [`Cbba`]. The default is the best found for the mean wait.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Tuning {
    /// The paper's L: the most tasks in a bundle.
    pub bundle: usize,
    /// The paper's λ: what is left of a task's reward after one round.
    pub discount: f64,
    /// Whether a robot gives up its bundle whenever it learns of a task, which restarts the auction.
    pub replan: bool,
    /// The rounds for which a robot must have won its first task before it drives. Without any,
    /// every bidder sets out, and those that lose drift towards the middle of the field.
    pub hold: u32,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            bundle: 3,
            discount: 0.999,
            replan: true,
            hold: 0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Task {
    place: Point,
    weight: f64,
    /// On the robots' clock.
    released: u32,
    winner: Winner,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Message {
    Treasure { place: Point, weight: f64, age: u32 },
    Robot(Arc<Bulletin>),
}

/// All that a robot knows.
#[derive(Debug, Serialize, Deserialize)]
pub struct Bulletin {
    clock: u32,
    tasks: BTreeMap<Id, Task>,
    stamps: Stamps,
    /// Those that were served lately, or that a neighbour still lists.
    served: Vec<Id>,
    /// Its place, if it is idle and spreads out.
    idle_at: Option<Point>,
}

/// The memory of a robot. A treasure uses only its clock.
#[derive(Default)]
pub struct State {
    clock: u32,
    tasks: BTreeMap<Id, Task>,
    stamps: Stamps,
    bundle: Bundle,
    served: BTreeSet<Id>,
    /// Those of them that it tells of, each until a time.
    to_tell: BTreeMap<Id, u32>,
    has_new_task: bool,
    /// The first task of its path, and the rounds for which it has been.
    first: (Option<Id>, u32),
    /// Where idle neighbours are, and when they said so.
    idle: BTreeMap<Id, (Point, u32)>,
    roaming: Roaming,
}

impl Cbba {
    /// With a `field`, idle robots spread out over it as those of [`Mesh`](super::Mesh) do, which is
    /// not in the paper.
    pub fn new(tuning: Tuning, field: Option<Field>, hardware: Hardware, timing: Timing) -> Self {
        let range = hardware.radio_range.unwrap_or(f64::INFINITY);
        Self {
            tuning,
            field,
            range,
            timing,
        }
    }

    fn hear(&self, state: &mut State, me: Id, now: &Activation<'_, Message>) {
        // The outcome of Table I depends on the order, and the inbox promises none.
        let mut letters: Vec<_> = now.inbox.iter().collect();
        letters.sort_by_key(|letter| letter.from);
        for letter in letters {
            match &letter.message {
                &Message::Treasure { place, weight, age } => {
                    let released = state.clock.saturating_sub(age + 1);
                    state.learn(
                        letter.from,
                        Task {
                            place,
                            weight,
                            released,
                            winner: Winner::default(),
                        },
                    );
                }
                Message::Robot(bulletin) => self.hear_robot(state, me, letter.from, bulletin),
            }
        }
    }

    fn hear_robot(&self, state: &mut State, me: Id, sender: Id, bulletin: &Bulletin) {
        state.clock = state.clock.max(bulletin.clock);
        let until = state.clock + self.timing.lease;
        bulletin
            .served
            .iter()
            .for_each(|&id| state.note_served(id, until));
        for (&id, told) in &bulletin.tasks {
            match state.learn(id, *told) {
                None => _ = state.to_tell.insert(id, until),
                Some(own) => {
                    let winner = resolve(
                        (me, &state.stamps, own),
                        (sender, &bulletin.stamps, told.winner),
                    );
                    state
                        .tasks
                        .entry(id)
                        .and_modify(|task| task.winner = winner);
                }
            }
        }
        for (&robot, &stamp) in &bulletin.stamps {
            let known = state.stamps.entry(robot).or_default();
            *known = stamp.max(*known);
        }
        state.stamps.insert(sender, state.clock);
        match bulletin.idle_at {
            Some(place) => state.idle.insert(sender, (place, state.clock)),
            None => state.idle.remove(&sender),
        };
    }

    fn note_arrival(&self, state: &mut State, me: &Body) {
        let is_done = |task: &Task| me.is_at(&task.place) && in_range(task.weight, me.strength);
        let done = Vec::from_iter(
            state
                .tasks
                .iter()
                .filter(|task| is_done(task.1))
                .map(|task| *task.0),
        );
        done.into_iter()
            .for_each(|id| state.note_served(id, state.clock + self.timing.lease));
    }

    fn drive(&self, state: &mut State, me: &Body, now: &Activation<'_, Message>) -> Turn<Message> {
        state.bundle.release_outbid(me.id, &mut state.tasks);
        if std::mem::take(&mut state.has_new_task) && self.tuning.replan {
            state.bundle.release_from(0, me.id, &mut state.tasks);
        }
        state
            .bundle
            .build(me, state.clock, self.tuning, &mut state.tasks);

        state.to_tell.retain(|_, until| *until > state.clock);
        state
            .idle
            .retain(|_, (_, heard)| *heard + self.timing.lease >= state.clock);
        let goal = state.bundle.path.first().map(|id| state.tasks[id].place);
        let first = state.bundle.path.first().copied();
        state.first = (
            first,
            if state.first.0 == first {
                state.first.1 + 1
            } else {
                0
            },
        );
        let place = match (goal, &self.field) {
            (Some(_), _) if state.first.1 < self.tuning.hold => me.place,
            (None, Some(field)) => {
                let others = state.idle.values().map(|other| other.0);
                state
                    .roaming
                    .head((field, self.range), me, others, || now.random())
            }
            _ => {
                state.roaming = Roaming::default();
                goal.unwrap_or(me.place)
            }
        };
        let message = Message::Robot(Arc::new(Bulletin {
            clock: state.clock,
            tasks: state.tasks.clone(),
            stamps: state.stamps.clone(),
            served: state.to_tell.keys().copied().collect(),
            idle_at: (goal.is_none() && self.field.is_some()).then_some(me.place),
        }));
        let turn = match self.field.is_some() || goal.is_some() {
            true => Turn::announce(message),
            false => Turn::repeat(message),
        };
        turn.head_for(me.place, place)
    }
}

impl State {
    /// What it believes of a task, which it adds if that is new. `None` if the task is served.
    fn learn(&mut self, id: Id, task: Task) -> Option<Winner> {
        if self.served.contains(&id) {
            return None;
        }
        let new = || {
            self.has_new_task = true;
            Task {
                winner: Winner::default(),
                ..task
            }
        };
        Some(self.tasks.entry(id).or_insert_with(new).winner)
    }

    fn note_served(&mut self, id: Id, until: u32) {
        if self.served.insert(id) {
            self.tasks.remove(&id);
            self.to_tell.insert(id, until);
        }
    }
}

impl Protocol for Cbba {
    type State = State;
    type Message = Message;
    type Output = Option<Id>;

    fn range(&self, _: &Profile) -> f64 {
        self.range
    }

    fn sensing_range(&self, _: &Profile) -> f64 {
        0.0
    }

    fn start(&self, _: &Senses<'_>) -> State {
        State::default()
    }

    fn activate(&self, state: &mut State, now: &Activation<'_, Message>) -> Turn<Message> {
        let (me, thing) = (Body::sense(&now.senses), now.senses.me());
        state.clock += now.elapsed;
        // Before it hears, since a task that it learns of now was not there when the last round ended.
        if now.elapsed > 0 {
            self.note_arrival(state, &me);
        }
        if thing.kind == Kind::Robot {
            self.hear(state, me.id, now);
        }
        let call = |age| Message::Treasure {
            place: me.place,
            weight: thing.weight,
            age,
        };
        match (now.elapsed, thing.kind, state.clock) {
            (0, ..) => silent(false),
            (_, Kind::Robot, _) => self.drive(state, &me, now),
            (_, _, 1) => Turn::announce(call(0)),
            (_, _, clock) => Turn::repeat(call(clock - 1)),
        }
    }

    fn output(&self, state: &State) -> Option<Id> {
        state.bundle.path.first().copied()
    }
}
