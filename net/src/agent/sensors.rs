//! Senses over the wire: a robot's questions are answered from its agent's [`Views`].

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use swarmlet_agents::{Id, Point, Profile, Sensed, Surroundings, in_range};
use swarmlet_sim::engine::FarthestLook;

use super::connection::{Connection, unexpected_message};
use super::views::{Profiles, Views, abandon, find};
use crate::Result;
use crate::wire::{Cue, EncodedLetter, Hosted, ToAgent, ToHub, Work};

/// A search for one thing begins at this share of the range, and doubles.
const FIRST_SEARCH: f64 = 1.0 / 64.0;
/// Once a view holds this many, it is cheaper to ask for the one thing.
const WIDEST_SEARCH: usize = 200;

/// What one agent's robots know of their surroundings.
pub struct SensorCache {
    robots: Vec<Hosted>,
    profiles: Profiles,
    views: Mutex<Views>,
    /// The distances to the senders of the work's letters, once the hub has been asked for them.
    pub ranges: OnceLock<Vec<f64>>,
    /// The farthest that the robots' sensors reach.
    sight: f64,
    looked: FarthestLook,
}

impl SensorCache {
    pub fn new(connection: Connection, robots: &[Hosted], sight: f64) -> Self {
        let profiles = Profiles::new();
        let limited = |robot: &Hosted| Hosted {
            range: robot.range.min(sight),
            ..*robot
        };
        let robots: Vec<_> = robots.iter().map(limited).collect();
        Self {
            views: Mutex::new(Views::new(connection, &robots, &profiles)),
            ranges: OnceLock::new(),
            robots,
            profiles,
            sight,
            looked: FarthestLook::default(),
        }
    }

    pub fn connection(&mut self) -> &mut Connection {
        let views = self.views.get_mut();
        &mut views.unwrap_or_else(PoisonError::into_inner).connection
    }

    fn views(&self) -> MutexGuard<'_, Views> {
        self.views.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// See [`Views::begin`].
    pub fn begin(&self, work: &mut Work) -> Result<Vec<usize>> {
        self.views().begin(work, &self.profiles)
    }

    pub fn farthest_look(&self) -> f64 {
        self.looked.get()
    }

    /// Those of the work's next robot.
    pub fn sensors<'a>(
        &'a self,
        (cue, place): (&'a Cue, usize),
        letters: &'a [EncodedLetter],
        heard_before: usize,
    ) -> Sensors<'a> {
        self.views().forecast.advance();
        Sensors {
            cache: self,
            cue,
            letters,
            place,
            heard_before,
            position: None,
        }
    }
}

/// One robot's surroundings.
pub struct Sensors<'a> {
    cache: &'a SensorCache,
    cue: &'a Cue,
    letters: &'a [EncodedLetter],
    /// Its number among the agent's robots.
    pub place: usize,
    /// The letters that the work's earlier cues hear.
    heard_before: usize,
    pub position: Option<Point>,
}

impl Sensors<'_> {
    pub fn me(&self) -> &Profile {
        &self.cache.robots[self.place].profile
    }

    pub fn sight(&self) -> f64 {
        self.cache.sight
    }

    /// The measured distance to the sender of the `nth` letter that the robot's cue lists.
    #[inline]
    pub fn range_of(&self, nth: usize) -> f64 {
        let ask = || match self.cache.views().ask(&ToHub::Ranging) {
            ToAgent::Ranges(ranges) => ranges,
            _ => abandon(unexpected_message()),
        };
        let range = self
            .cache
            .ranges
            .get_or_init(ask)
            .get(self.heard_before + nth);
        *range.unwrap_or_else(|| abandon(unexpected_message()))
    }

    /// Looks ever farther for a thing, since the whole range may hold thousands.
    fn search(&self, views: &mut Views, thing: Id, range: f64) -> Option<f64> {
        let (me, range) = (self.me().id, range.min(self.cache.robots[self.place].range));
        loop {
            let view = views.view(self.place);
            if let Some(distance) = find(&view.near, thing) {
                views.forecast.note(distance);
                return Some(distance);
            }
            if view.radius >= range {
                return None;
            }
            if view.near.len() >= WIDEST_SEARCH {
                break;
            }
            let radius = (2.0 * view.radius).max(FIRST_SEARCH * range).min(range);
            views.look(self.place, radius, &self.cache.profiles);
        }
        let view = views.view(self.place);
        if find(&view.far, thing).is_none() {
            // Most often it is one that the robot has heard, and the others come next.
            let heard = self.cue.heard.iter();
            let senders = heard.filter_map(|&letter| self.letters.get(letter as usize));
            let mut to: Vec<Id> = senders.map(|letter| letter.from).chain([thing]).collect();
            to.retain(|&id| find(&view.near, id).or(find(&view.far, id)).is_none());
            let found = views.measure(me, me, to);
            let far = &mut views.view(self.place).far;
            far.extend(found);
            far.sort_by_key(|entry| entry.0);
        }
        find(&views.view(self.place).far, thing).filter(|distance| distance.is_finite())
    }

    /// The distance between two other things. Those to the rest of the view are fetched with it.
    fn between(&self, views: &mut Views, from: Id, thing: Id) -> Option<f64> {
        if let Some(known) = find(views.row(from), thing) {
            return Some(known);
        }
        let near = views.view(self.place).near.iter().take(WIDEST_SEARCH);
        let mut to: Vec<Id> = near.map(|near| near.0).collect();
        let row = views.row(from);
        to.retain(|&id| id != thing && find(row, id).is_none());
        to.push(thing);
        find(views.extend_row(self.me().id, from, to), thing)
    }
}

/// [`Senses`](swarmlet_agents::Senses) checks that a thing is in range before it asks for its
/// profile or for a pair, so what the robots share tells none of them more than it senses.
impl Surroundings for Sensors<'_> {
    fn profile(&self, id: Id) -> Option<&Profile> {
        let (views, profiles) = (&mut *self.cache.views(), &self.cache.profiles);
        if !views.places.contains_key(&id) {
            // It was measured, and is yet to be seen.
            let distance = self.search(views, id, f64::INFINITY)?;
            views.look(self.place, distance, profiles);
        }
        profiles.get(*views.places.get(&id)? as usize)
    }

    fn attribute(&self, id: Id, name: &str) -> Option<f64> {
        let views = self.cache.views();
        views.connection.attributes.get(&id)?.get(name).copied()
    }

    fn position(&self, _me: Id) -> Option<Point> {
        self.position
    }

    fn note_look(&self, radius: f64) {
        self.cache.looked.note(radius);
    }

    fn distance_within(&self, a: Id, b: Id, range: f64) -> Option<f64> {
        let views = &mut *self.cache.views();
        let distance = if a == b {
            Some(0.0)
        } else if a == self.me().id {
            self.search(views, b, range)
        } else {
            self.between(views, a, b)
        };
        distance.filter(|&distance| distance.is_finite() && in_range(distance, range))
    }

    fn visit_within<'a>(&'a self, _me: Id, radius: f64, visit: &mut dyn FnMut(&'a Profile, f64)) {
        let (views, profiles) = (&mut *self.cache.views(), &self.cache.profiles);
        views.look(self.place, radius, profiles);
        let near = std::mem::take(&mut views.view(self.place).near);
        for &(id, distance) in near.iter().filter(|near| in_range(near.1, radius)) {
            let place = views.places.get(&id);
            let profile = place.and_then(|&place| profiles.get(place as usize));
            visit(
                profile.unwrap_or_else(|| abandon(unexpected_message())),
                distance,
            );
        }
        views.view(self.place).near = near;
    }

    fn measures_in_rows(&self) -> bool {
        true
    }

    fn row(&self, from: usize, things: &[Sensed<'_>], range: f64) -> Vec<f64> {
        let (views, origin) = (&mut *self.cache.views(), things[from].profile.id);
        let (mut spread, profiles) = (std::mem::take(&mut views.spread), &self.cache.profiles);
        spread.clear();
        spread.add(&[(origin, 0.0)]);
        // Who asks about a short range does so for one thing after another.
        let (enough, companions) = if range.is_finite() {
            (range, things)
        } else {
            let widest = things
                .iter()
                .map(|thing| thing.distance)
                .fold(0.0, f64::max);
            (things[from].distance + widest, &[][..])
        };
        let view = views.view_of(origin, enough, companions, profiles);
        let is_whole = view.inspect(|view| spread.add(&view.near)).is_some() && range.is_finite();
        let mut distances = spread.pick(things, if is_whole { f64::INFINITY } else { f64::NAN });
        // The thing may be another agent's, or the triangle inequality may fail.
        if !is_whole && distances.iter().any(|distance| distance.is_nan()) {
            spread.add(views.row(origin));
            let unknown = things.iter().zip(spread.pick(things, f64::NAN));
            let unknown = unknown.filter(|(_, distance)| distance.is_nan());
            let to: Vec<Id> = unknown.map(|(thing, _)| thing.profile.id).collect();
            if !to.is_empty() {
                spread.add(views.extend_row(self.me().id, origin, to));
            }
            distances = spread.pick(things, f64::INFINITY);
        }
        views.spread = spread;
        distances
    }
}
