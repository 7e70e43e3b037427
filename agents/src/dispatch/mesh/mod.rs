//! Dispatch over a short radio, with teams and without a leader.
//!
//! A treasure calls out where it is and whether a team is coming. A robot says where it is and
//! where it goes, and passes on one treasure a round. Each robot then chooses anew, so there is no
//! agreement that a lost message or a crash could break.

mod appointment;
mod choice;
mod message;
mod peers;
mod tasks;

use super::roaming::Roaming;
use super::{Body, Field};
use crate::mesh::silent;
use crate::{Activation, Hardware, Id, Kind, Profile, Protocol, Senses, Timing, Turn, in_range};
use choice::Chooser;
use message::{Call, Goal, Message, Status};
use peers::Peers;
use tasks::{Standing, Tasks};

/// After this many rounds of driving or waiting in vain, a robot puts appointments first.
const PATIENCE: u32 = 1024;

/// Dispatch for robots that sense nothing but their own position, and have a short radio.
#[derive(Clone, Debug)]
pub struct Mesh {
    field: Field,
    spreads: bool,
    range: f64,
    timing: Timing,
}

/// The memory of a robot. A treasure uses only its peers and its age.
#[derive(Default)]
pub struct State {
    peers: Peers,
    age: u32,
    tasks: Tasks,
    goal: Goal,
    /// Rounds in which it has had a goal, since it last saw one served.
    in_vain: u32,
    roaming: Roaming,
}

impl Mesh {
    /// If it `spreads`, idle robots share the field out, and search the parts where none listens.
    /// Otherwise they stay, and a treasure that none hears is never served.
    pub fn new(field: Field, spreads: bool, hardware: Hardware, timing: Timing) -> Self {
        let range = hardware.radio_range.unwrap_or(f64::INFINITY);
        Self {
            field,
            spreads,
            range,
            timing,
        }
    }

    fn call(&self, state: &mut State, me: &Body, now: &Activation<'_, Message>) -> Turn<Message> {
        let weight = now.senses.me().weight;
        let coming = state
            .peers
            .iter()
            .map(|peer| (peer.rounds_to(me.id, &me.place), peer.body.strength));
        let mut coming: Vec<(f64, f64)> = coming.collect();
        coming.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut strength = 0.0;
        let last = coming.into_iter().find(|robot| {
            strength += robot.1;
            in_range(weight, strength)
        });
        let call = Message::Treasure(Call {
            place: me.place,
            weight,
            age: state.age,
            due: last.map(|robot| robot.0.ceil() as u32),
        });
        state.age = state.age.saturating_add(1);
        if state.age == 1 {
            Turn::announce(call)
        } else {
            Turn::repeat(call)
        }
    }

    fn drive(&self, state: &mut State, me: &Body, now: &Activation<'_, Message>) -> Turn<Message> {
        let chooser = Chooser {
            me,
            goal: state.goal,
            peers: &state.peers,
            timing: self.timing,
        };
        let goal = state.goal.treasure().and_then(|id| state.tasks.get(id));
        if goal.is_some_and(|task| task.standing == Standing::Gone && me.is_at(&task.place)) {
            state.in_vain = 0;
        }
        state.goal = chooser.choose(&state.tasks, state.in_vain > PATIENCE);
        let place = match state.goal.treasure().and_then(|id| state.tasks.get(id)) {
            Some(task) => {
                state.in_vain = state.in_vain.saturating_add(1);
                state.roaming = Roaming::default();
                task.place
            }
            None if self.spreads => {
                let idle = state
                    .peers
                    .iter()
                    .filter(|peer| peer.goal == Goal::None && peer.body.speed > 0.0);
                let others = idle.map(|peer| peer.body.place);
                state
                    .roaming
                    .head((&self.field, self.range), me, others, || now.random())
            }
            None => me.place,
        };
        let status = Status {
            place: self.field.pack(&me.place),
            speed: me.speed as f32,
            strength: me.strength,
            goal: state.goal,
        };
        let message = Message::Robot(status, state.tasks.tell(self, state.goal.treasure()));
        // A robot that spreads may yet find a treasure, so it never rests.
        let turn = match self.spreads || state.tasks.iter().next().is_some() {
            true => Turn::announce(message),
            false => Turn::repeat(message),
        };
        turn.head_for(me.place, place)
    }
}

impl Protocol for Mesh {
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
        let (me, is_robot) = (
            Body::sense(&now.senses),
            now.senses.me().kind == Kind::Robot,
        );
        let matters = |goal: Goal| is_robot || goal.treasure() == Some(me.id);
        state
            .peers
            .hear(now, &self.field, self.timing.lease, matters);
        if is_robot {
            state.tasks.hear(self, &me, now);
        }
        match (now.elapsed, is_robot) {
            (0, _) => silent(false),
            (_, true) => self.drive(state, &me, now),
            (_, false) => self.call(state, &me, now),
        }
    }

    fn output(&self, state: &State) -> Option<Id> {
        state.goal.treasure()
    }

    fn bytes_per_neighbour(&self) -> usize {
        size_of::<peers::Peer>()
    }
}
