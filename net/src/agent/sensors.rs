//! Senses over the wire: a robot's questions go to the hub, and the answers are kept while true.

use std::collections::HashMap;
use std::panic::resume_unwind;
use std::sync::{Mutex, MutexGuard, PoisonError};

use elsa::sync::FrozenMap;
use swarmlet_agents::{Id, Profile, Surroundings, in_range};

use super::line::{Line, confused};
use crate::wire::{Hosted, Sight, ToAgent, ToHub};
use crate::{Error, Result};

/// A search for one thing begins at this share of the range, and doubles.
const FIRST_SEARCH: f64 = 1.0 / 8.0;

/// Distances, by id.
type Row = Vec<(Id, f64)>;

fn find(row: &Row, id: Id) -> Option<f64> {
    let at = row.binary_search_by_key(&id, |entry| entry.0).ok()?;
    Some(row[at].1)
}

/// What one agent's robots know of their surroundings.
pub struct Station {
    robots: HashMap<Id, Hosted>,
    /// Only grows, so that it can lend profiles while it learns of others.
    profiles: FrozenMap<Id, Box<Profile>>,
    memory: Mutex<Memory>,
}

struct Memory {
    line: Line,
    views: HashMap<Id, View>,
    /// Distances between sensed things, which all the robots share.
    rows: HashMap<Id, Row>,
    /// The round in which `rows` was last emptied.
    rows_since: u32,
    /// The radius of the latest look, among whose things the next pairs are likely to be.
    focus: f64,
}

/// Everything within some radius of a robot.
struct View {
    radius: f64,
    near: Row,
}

impl Station {
    pub fn new(line: Line, robots: &[Hosted]) -> Self {
        let profiles = FrozenMap::new();
        for robot in robots {
            profiles.insert(robot.profile.id, Box::new(robot.profile));
        }
        Self {
            robots: (robots.iter().map(|robot| (robot.profile.id, *robot))).collect(),
            profiles,
            memory: Mutex::new(Memory {
                line,
                views: HashMap::new(),
                rows: HashMap::new(),
                rows_since: 0,
                focus: 0.0,
            }),
        }
    }

    pub fn line(&mut self) -> &mut Line {
        let memory = self.memory.get_mut();
        &mut memory.unwrap_or_else(PoisonError::into_inner).line
    }

    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Forgets what a robot sensed, and takes in its whole range if the hub sent that.
    pub fn refresh(&self, robot: Id, round: u32, sight: Option<Sight>) {
        let mut memory = self.memory();
        // Nothing moves within a round.
        if std::mem::replace(&mut memory.rows_since, round) != round {
            memory.rows.clear();
        }
        match sight {
            Some(sight) => memory.views.insert(robot, self.view(sight, f64::INFINITY)),
            None => memory.views.remove(&robot),
        };
    }

    fn view(&self, Sight { near, profiles }: Sight, radius: f64) -> View {
        for profile in profiles {
            self.profiles.insert(profile.id, Box::new(profile));
        }
        View { radius, near }
    }

    pub fn sensors(&self, robot: Id) -> Result<Sensors<'_>> {
        Ok(Sensors {
            station: self,
            robot: self.robots.get(&robot).ok_or_else(confused)?,
        })
    }
}

impl Memory {
    fn ask(&mut self, question: &ToHub) -> ToAgent {
        let answer = self.line.send(question).and_then(|()| self.line.receive());
        answer.unwrap_or_else(|error| abandon(error))
    }
}

/// Ends the activation. Senses cannot fail, and a made-up answer could mislead the protocol.
fn abandon(error: Error) -> ! {
    resume_unwind(Box::new(error))
}

/// One robot's surroundings.
pub struct Sensors<'a> {
    station: &'a Station,
    robot: &'a Hosted,
}

impl Sensors<'_> {
    pub fn me(&self) -> &Profile {
        &self.robot.profile
    }

    /// A view that reaches at least this far.
    fn look<'m>(&self, memory: &'m mut Memory, radius: f64) -> &'m View {
        let robot = self.me().id;
        if (memory.views.get(&robot)).is_none_or(|view| view.radius < radius) {
            let ToAgent::Seen(sight) = memory.ask(&ToHub::Look { robot, radius }) else {
                abandon(confused())
            };
            memory.views.insert(robot, self.station.view(sight, radius));
        }
        &memory.views[&robot]
    }

    /// Looks ever farther for a thing, since the whole range may hold thousands.
    fn search(&self, memory: &mut Memory, thing: Id, range: f64) -> Option<f64> {
        let range = range.min(self.robot.range);
        let mut radius = if memory.views.contains_key(&self.me().id) {
            0.0
        } else {
            FIRST_SEARCH * range
        };
        loop {
            let view = self.look(memory, radius);
            let found = find(&view.near, thing);
            if found.is_some() || view.radius >= range {
                return found;
            }
            radius = (2.0 * view.radius).max(FIRST_SEARCH * range).min(range);
        }
    }

    /// Fetches the distances from `from` to `thing`, and to the rest of the latest look.
    fn measure(&self, memory: &mut Memory, from: Id, thing: Id) -> Option<f64> {
        let (robot, focus) = (self.me().id, memory.focus);
        let mut row = memory.rows.remove(&from).unwrap_or_default();
        let near = self.look(memory, 0.0).near.iter();
        let likely = near.filter(|near| in_range(near.1, focus));
        let mut to: Vec<Id> = likely.map(|near| near.0).chain([robot]).collect();
        to.retain(|&id| id != thing && find(&row, id).is_none());
        to.push(thing);
        let question = ToHub::Measure {
            robot,
            from,
            to: to.clone(),
        };
        let ToAgent::Distances(distances) = memory.ask(&question) else {
            abandon(confused())
        };
        row.extend((to.into_iter().zip(distances)).filter_map(|(id, gap)| Some((id, gap?))));
        row.sort_by_key(|entry| entry.0);
        find(memory.rows.entry(from).or_insert(row), thing)
    }
}

/// [`Senses`](swarmlet_agents::Senses) checks that a thing is in range before it asks for its
/// profile or for a pair, so what the robots share tells none of them more than it senses.
impl Surroundings for Sensors<'_> {
    fn profile(&self, id: Id) -> Option<&Profile> {
        self.station.profiles.get(&id)
    }

    fn attribute(&self, id: Id, name: &str) -> Option<f64> {
        let memory = self.station.memory();
        memory.line.attributes.get(&id)?.get(name).copied()
    }

    fn distance_within(&self, a: Id, b: Id, range: f64) -> Option<f64> {
        let memory = &mut *self.station.memory();
        let distance = if a == b {
            Some(0.0)
        } else if a == self.me().id {
            self.search(memory, b, range)
        } else {
            let known = memory.rows.get(&a).and_then(|row| find(row, b));
            known.or_else(|| self.measure(memory, a, b))
        };
        distance.filter(|&distance| in_range(distance, range))
    }

    fn visit_within<'a>(&'a self, _me: Id, radius: f64, visit: &mut dyn FnMut(&'a Profile, f64)) {
        let memory = &mut *self.station.memory();
        memory.focus = radius;
        for &(id, distance) in &self.look(memory, radius).near {
            if in_range(distance, radius) {
                visit(
                    self.profile(id).unwrap_or_else(|| abandon(confused())),
                    distance,
                );
            }
        }
    }
}
