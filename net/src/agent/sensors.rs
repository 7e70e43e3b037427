//! Senses over the wire: a robot's questions go to the hub, and the answers are kept while true.

use std::collections::HashMap;
use std::panic::resume_unwind;
use std::sync::{Mutex, MutexGuard, PoisonError};

use elsa::sync::FrozenMap;
use swarmlet_agents::{Id, Profile, Surroundings, in_range};
use swarmlet_sim::engine::FarthestLook;

use super::connection::{Connection, unexpected_message};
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
pub struct SensorCache {
    robots: HashMap<Id, Hosted>,
    /// Only grows, so that it can lend profiles while it learns of others.
    profiles: FrozenMap<Id, Box<Profile>>,
    cached: Mutex<Cached>,
    /// The farthest that the robots' sensors reach.
    sight: f64,
    looked: FarthestLook,
}

struct Cached {
    connection: Connection,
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

impl SensorCache {
    pub fn new(connection: Connection, robots: &[Hosted], sight: f64) -> Self {
        let profiles = FrozenMap::new();
        for robot in robots {
            profiles.insert(robot.profile.id, Box::new(robot.profile));
        }
        Self {
            robots: robots
                .iter()
                .map(|robot| (robot.profile.id, *robot))
                .collect(),
            profiles,
            sight,
            looked: FarthestLook::default(),
            cached: Mutex::new(Cached {
                connection,
                views: HashMap::new(),
                rows: HashMap::new(),
                rows_since: 0,
                focus: 0.0,
            }),
        }
    }

    pub fn connection(&mut self) -> &mut Connection {
        let cached = self.cached.get_mut();
        &mut cached.unwrap_or_else(PoisonError::into_inner).connection
    }

    fn cached(&self) -> MutexGuard<'_, Cached> {
        self.cached.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Forgets what a robot sensed, and takes in its whole range if the hub sent that.
    pub fn refresh(&self, robot: Id, round: u32, sight: Option<Sight>) {
        let mut cached = self.cached();
        // Nothing moves within a round.
        if std::mem::replace(&mut cached.rows_since, round) != round {
            cached.rows.clear();
        }
        match sight {
            Some(sight) => cached.views.insert(robot, self.view(sight, f64::INFINITY)),
            None => cached.views.remove(&robot),
        };
    }

    fn view(&self, Sight { near, profiles }: Sight, radius: f64) -> View {
        for profile in profiles {
            self.profiles.insert(profile.id, Box::new(profile));
        }
        View { radius, near }
    }

    pub fn farthest_look(&self) -> f64 {
        self.looked.get()
    }

    pub fn sensors(&self, robot: Id, heard_before: usize) -> Result<Sensors<'_>> {
        Ok(Sensors {
            heard_before,
            cache: self,
            robot: self.robots.get(&robot).ok_or_else(unexpected_message)?,
        })
    }
}

impl Cached {
    fn ask(&mut self, question: &ToHub) -> ToAgent {
        let answer = self
            .connection
            .send(question)
            .and_then(|()| self.connection.receive());
        answer.unwrap_or_else(|error| abandon(error))
    }
}

/// Ends the activation. Senses cannot fail, and a made-up answer could mislead the protocol.
fn abandon(error: Error) -> ! {
    resume_unwind(Box::new(error))
}

/// One robot's surroundings.
pub struct Sensors<'a> {
    cache: &'a SensorCache,
    robot: &'a Hosted,
    /// The letters that the work's earlier cues hear.
    heard_before: usize,
}

impl Sensors<'_> {
    pub fn me(&self) -> &Profile {
        &self.robot.profile
    }

    pub fn sight(&self) -> f64 {
        self.cache.sight
    }

    /// The measured distance to the sender of the `nth` letter that the robot's cue lists.
    pub fn range_of(&self, nth: usize) -> f64 {
        let mut cached = self.cache.cached();
        if cached.connection.ranges.is_none()
            && let ToAgent::Ranges(ranges) = cached.ask(&ToHub::Ranging)
        {
            cached.connection.ranges = Some(ranges);
        }
        let ranges = cached.connection.ranges.as_deref().unwrap_or_default();
        *ranges
            .get(self.heard_before + nth)
            .unwrap_or_else(|| abandon(unexpected_message()))
    }

    /// A view that reaches at least this far.
    fn look<'m>(&self, cached: &'m mut Cached, radius: f64) -> &'m View {
        let robot = self.me().id;
        if cached
            .views
            .get(&robot)
            .is_none_or(|view| view.radius < radius)
        {
            let ToAgent::Seen(sight) = cached.ask(&ToHub::Look { robot, radius }) else {
                abandon(unexpected_message())
            };
            cached.views.insert(robot, self.cache.view(sight, radius));
        }
        &cached.views[&robot]
    }

    /// Looks ever farther for a thing, since the whole range may hold thousands.
    fn search(&self, cached: &mut Cached, thing: Id, range: f64) -> Option<f64> {
        let range = range.min(self.robot.range);
        let mut radius = if cached.views.contains_key(&self.me().id) {
            0.0
        } else {
            FIRST_SEARCH * range
        };
        loop {
            let view = self.look(cached, radius);
            let found = find(&view.near, thing);
            if found.is_some() || view.radius >= range {
                return found;
            }
            radius = (2.0 * view.radius).max(FIRST_SEARCH * range).min(range);
        }
    }

    /// Fetches the distances from `from` to `thing`, and to the rest of the latest look.
    fn measure(&self, cached: &mut Cached, from: Id, thing: Id) -> Option<f64> {
        let (robot, focus) = (self.me().id, cached.focus);
        let mut row = cached.rows.remove(&from).unwrap_or_default();
        let near = self.look(cached, 0.0).near.iter();
        let likely = near.filter(|near| in_range(near.1, focus));
        let mut to: Vec<Id> = likely.map(|near| near.0).chain([robot]).collect();
        to.retain(|&id| id != thing && find(&row, id).is_none());
        to.push(thing);
        let question = ToHub::Measure {
            robot,
            from,
            to: to.clone(),
        };
        let ToAgent::Distances(distances) = cached.ask(&question) else {
            abandon(unexpected_message())
        };
        row.extend(
            to.into_iter()
                .zip(distances)
                .filter_map(|(id, gap)| Some((id, gap?))),
        );
        row.sort_by_key(|entry| entry.0);
        find(cached.rows.entry(from).or_insert(row), thing)
    }
}

/// [`Senses`](swarmlet_agents::Senses) checks that a thing is in range before it asks for its
/// profile or for a pair, so what the robots share tells none of them more than it senses.
impl Surroundings for Sensors<'_> {
    fn profile(&self, id: Id) -> Option<&Profile> {
        self.cache.profiles.get(&id)
    }

    fn attribute(&self, id: Id, name: &str) -> Option<f64> {
        let cached = self.cache.cached();
        cached.connection.attributes.get(&id)?.get(name).copied()
    }

    fn note_look(&self, radius: f64) {
        self.cache.looked.note(radius);
    }

    fn distance_within(&self, a: Id, b: Id, range: f64) -> Option<f64> {
        let cached = &mut *self.cache.cached();
        let distance = if a == b {
            Some(0.0)
        } else if a == self.me().id {
            self.search(cached, b, range)
        } else {
            let known = cached.rows.get(&a).and_then(|row| find(row, b));
            known.or_else(|| self.measure(cached, a, b))
        };
        distance.filter(|&distance| in_range(distance, range))
    }

    fn visit_within<'a>(&'a self, _me: Id, radius: f64, visit: &mut dyn FnMut(&'a Profile, f64)) {
        let cached = &mut *self.cache.cached();
        cached.focus = radius;
        for &(id, distance) in &self.look(cached, radius).near {
            if in_range(distance, radius) {
                visit(
                    self.profile(id)
                        .unwrap_or_else(|| abandon(unexpected_message())),
                    distance,
                );
            }
        }
    }
}
