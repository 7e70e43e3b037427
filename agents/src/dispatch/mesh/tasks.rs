//! What a robot knows of treasures. Of two accounts, the one that was first-hand more recently counts.

use super::Mesh;
use super::appointment::FIRST_AGE;
use super::message::{Call, Message, Rumour};
use crate::dispatch::{Body, distance};
use crate::{Activation, Id, Point, in_range};

/// A robot that knows of this many listens to no rumour of another.
const MOST_RUMOURED: usize = 128;
/// Within this share of the range, a treasure that is silent for a lease is gone.
const EARSHOT: f64 = 0.9;

pub(super) struct Task {
    pub id: Id,
    pub place: Point,
    pub weight: f64,
    pub age: u32,
    pub standing: Standing,
    /// Rounds since `standing` was first-hand.
    pub staleness: u32,
    /// Rounds since this robot learned of it.
    pub known_for: u32,
    /// Rounds in earshot without a call.
    unheard: u32,
    /// Whether a neighbour wrongly takes it for open.
    is_misreported: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standing {
    Open,
    /// A team was this many rounds away.
    Due(u32),
    Gone,
}

/// Ascending by id.
#[derive(Default)]
pub(super) struct Tasks {
    known: Vec<Task>,
    /// Counts the rumours that it has told.
    told: usize,
}

impl Tasks {
    pub fn iter(&self) -> impl Iterator<Item = &Task> + Clone {
        self.known
            .iter()
            .filter(|task| task.standing != Standing::Gone)
    }

    pub fn get(&self, id: Id) -> Option<&Task> {
        let place = self.known.binary_search_by_key(&id, |task| task.id).ok()?;
        Some(&self.known[place])
    }

    fn get_mut(&mut self, id: Id) -> Option<&mut Task> {
        let place = self.known.binary_search_by_key(&id, |task| task.id).ok()?;
        Some(&mut self.known[place])
    }

    fn learn(&mut self, id: Id, place: Point, weight: f64, age: u32) -> &mut Task {
        let at = self.known.partition_point(|task| task.id < id);
        if self.known.get(at).is_none_or(|task| task.id != id) {
            let task = Task {
                id,
                place,
                weight,
                age,
                standing: Standing::Open,
                staleness: u32::MAX,
                known_for: 0,
                unheard: 0,
                is_misreported: false,
            };
            self.known.insert(at, task);
        }
        &mut self.known[at]
    }

    pub fn hear(&mut self, mesh: &Mesh, me: &Body, now: &Activation<'_, Message>) {
        for task in &mut self.known {
            for counter in [
                &mut task.age,
                &mut task.staleness,
                &mut task.known_for,
                &mut task.unheard,
            ] {
                *counter = counter.saturating_add(now.elapsed);
            }
        }
        for letter in now.inbox.iter() {
            match letter.message {
                Message::Treasure(call) => self.hear_call(letter.from, call),
                Message::Robot(_, rumour) => self.hear_rumour(mesh, me, rumour),
            }
        }
        self.known
            .iter_mut()
            .for_each(|task| task.notice_absence(mesh, me));
        // One that has waited long may wait as long again, and its next appointment must be kept.
        self.known.retain(|task| match task.standing {
            Standing::Open => {
                task.staleness
                    <= FIRST_AGE
                        .saturating_add(task.age.saturating_sub(task.staleness).saturating_mul(4))
            }
            Standing::Due(rounds) => task.staleness <= rounds.saturating_add(8 * mesh.timing.lease),
            Standing::Gone => task.staleness <= 8 * mesh.timing.lease,
        });
    }

    fn hear_call(&mut self, id: Id, call: Call) {
        let task = self.learn(id, call.place, call.weight, 0);
        (task.place, task.weight, task.age) = (call.place, call.weight, call.age.saturating_add(1));
        task.standing = call.due.map_or(Standing::Open, Standing::Due);
        (task.staleness, task.unheard) = (1, 0);
    }

    fn hear_rumour(&mut self, mesh: &Mesh, me: &Body, rumour: Rumour) {
        let (id, staleness, standing) = match rumour {
            Rumour::None => return,
            Rumour::Closed { id, staleness, due } => {
                (id, staleness, due.map_or(Standing::Gone, Standing::Due))
            }
            Rumour::Open {
                id,
                staleness,
                place,
                weight,
                age,
            } => {
                // A call for help spreads one range farther in every two leases.
                let (place, ranges) = (mesh.field.unpack(place), 1 + age / (2 * mesh.timing.lease));
                if self.known.len() < MOST_RUMOURED
                    && distance(&me.place, &place) <= mesh.range * f64::from(ranges)
                {
                    self.learn(id, place, weight.into(), age.saturating_add(1));
                }
                (id, staleness, Standing::Open)
            }
        };
        let Some(task) = self.get_mut(id) else {
            return;
        };
        let staleness = staleness.saturating_add(1);
        if staleness < task.staleness {
            (task.staleness, task.standing) = (staleness, standing);
        } else if standing == Standing::Open {
            task.is_misreported = task.standing != Standing::Open;
        }
    }

    /// A correction if one is owed. Otherwise, in turn, the robot's own goal and each treasure that
    /// those who hear it have left open.
    pub fn tell(&mut self, mesh: &Mesh, goal: Option<Id>) -> Rumour {
        let mut misreported = self.known.iter_mut().filter(|task| task.is_misreported);
        if let Some(task) = misreported.next() {
            task.is_misreported = false;
            let (id, staleness) = (task.id, task.staleness);
            let closed = |due| Rumour::Closed { id, staleness, due };
            match task.standing {
                Standing::Due(rounds) => return closed(Some(rounds)),
                Standing::Gone => return closed(None),
                Standing::Open => {}
            }
        }
        self.told = self.told.wrapping_add(1);
        let is_left = |task: &&Task| {
            task.standing == Standing::Open
                && task.age > task.staleness.saturating_add(mesh.timing.retry)
        };
        let mut open = self.iter().filter(is_left);
        let own = open
            .clone()
            .find(|task| Some(task.id) == goal)
            .filter(|_| self.told.is_multiple_of(2));
        let count = open.clone().count().max(1);
        own.or_else(|| open.nth(self.told / 2 % count))
            .map_or(Rumour::None, |task| Rumour::Open {
                id: task.id,
                staleness: task.staleness,
                place: mesh.field.pack(&task.place),
                // Rounded down, so that a team which suffices is seen to.
                weight: (task.weight as f32).next_down(),
                age: task.age,
            })
    }
}

impl Task {
    /// The rounds until its team has come, if it has one.
    pub fn due(&self) -> Option<f64> {
        match self.standing {
            Standing::Due(rounds) => Some(rounds.saturating_sub(self.staleness).into()),
            _ => None,
        }
    }

    /// A served treasure says no farewell. If it is taken for gone in error, its next call mends that.
    fn notice_absence(&mut self, mesh: &Mesh, me: &Body) {
        if self.standing == Standing::Gone {
            return;
        }
        if distance(&me.place, &self.place) > EARSHOT * mesh.range {
            self.unheard = 0;
        }
        let is_gone = match me.is_at(&self.place) {
            true => {
                in_range(self.weight, me.strength) && self.known_for > 0
                    || self.unheard > mesh.timing.retry + mesh.timing.lease / 4
            }
            false => self.unheard > mesh.timing.lease,
        };
        if is_gone {
            (self.standing, self.staleness) = (Standing::Gone, 0);
        }
    }
}
