//! What an agent's robots have seen. It is asked of the hub in few questions, and kept while true.

use std::panic::resume_unwind;

use elsa::sync::FrozenVec;
use foldhash::HashMap;
use swarmlet_agents::{Id, Profile, Sensed, in_range};

use super::connection::{Connection, unexpected_message};
use super::forecast::Forecast;
use super::spread::Spread;
use crate::wire::{Hosted, Sight, ToAgent, ToHub, Work};
use crate::{Error, Result};

/// A look goes this much farther than asked, since the next often does.
const MARGIN: f64 = 1.25;

/// Distances, by id.
pub type Row = Vec<(Id, f64)>;

/// Only grows, so that it can lend profiles while it learns of others.
pub type Profiles = FrozenVec<Box<Profile>>;

pub fn find(row: &Row, id: Id) -> Option<f64> {
    let at = row.binary_search_by_key(&id, |entry| entry.0).ok()?;
    Some(row[at].1)
}

/// Ends the activation. Senses cannot fail, and a made-up answer could mislead the protocol.
pub fn abandon(error: Error) -> ! {
    resume_unwind(Box::new(error))
}

/// Everything within some radius of a robot.
pub struct View {
    /// Negative until it has looked.
    pub radius: f64,
    pub near: Row,
    /// Single things beyond the radius. One that it does not sense is infinitely far.
    pub far: Row,
    /// The round of the look.
    round: u32,
}

impl View {
    const NONE: Self = Self {
        radius: -1.0,
        near: Vec::new(),
        far: Vec::new(),
        round: 0,
    };
}

pub struct Views {
    pub connection: Connection,
    /// Where each thing is among the profiles. The agent's own robots come first, in their order.
    pub places: HashMap<Id, u32>,
    /// By place.
    robots: Vec<(Hosted, View)>,
    /// Distances from things whose own views cannot tell them. All the robots share these.
    rows: HashMap<Id, Row>,
    round: u32,
    /// The last round in which any robot's senses changed.
    last_change: u32,
    pub forecast: Forecast,
    pub spread: Spread,
}

impl Views {
    pub fn new(connection: Connection, robots: &[Hosted], profiles: &Profiles) -> Self {
        let mut views = Self {
            connection,
            places: HashMap::default(),
            robots: robots.iter().map(|&robot| (robot, View::NONE)).collect(),
            rows: HashMap::default(),
            round: 0,
            last_change: 0,
            forecast: Forecast::default(),
            spread: Spread::default(),
        };
        views.meet(robots.iter().map(|robot| robot.profile), profiles);
        views
    }

    fn meet(&mut self, things: impl IntoIterator<Item = Profile>, profiles: &Profiles) {
        for thing in things {
            let place = self.places.len() as u32;
            self.places.entry(thing.id).or_insert_with(|| {
                profiles.push(Box::new(thing));
                place
            });
        }
    }

    /// The place of one of the agent's own robots.
    pub fn own_place(&self, id: Id) -> Option<usize> {
        let place = *self.places.get(&id)? as usize;
        (place < self.robots.len()).then_some(place)
    }

    /// Forgets what is out of date, and takes in the work's sights. Returns each cue's place.
    pub fn begin(&mut self, work: &mut Work, profiles: &Profiles) -> Result<Vec<usize>> {
        self.round = work.round;
        let mut places = Vec::with_capacity(work.cues.len());
        for cue in &mut work.cues {
            let place = self.own_place(cue.robot).ok_or_else(unexpected_message)?;
            places.push(place);
            if !cue.senses_changed {
                continue;
            }
            // Nothing moves within a round.
            if std::mem::replace(&mut self.last_change, work.round) != work.round {
                self.rows.clear();
            }
            self.robots[place].1 = View::NONE;
            if let Some(sight) = cue.sight.take() {
                self.take_in(place, sight, f64::INFINITY, profiles);
            }
        }
        self.forecast = Forecast::new(places.clone());
        Ok(places)
    }

    fn take_in(&mut self, place: usize, sight: Sight, radius: f64, profiles: &Profiles) {
        self.meet(sight.profiles, profiles);
        self.robots[place].1 = View {
            radius,
            near: sight.near,
            far: Vec::new(),
            round: self.round,
        };
    }

    pub fn ask(&mut self, question: &ToHub) -> ToAgent {
        let sent = self.connection.send(question);
        let answer = sent.and_then(|()| self.connection.receive());
        answer.unwrap_or_else(|error| abandon(error))
    }

    pub fn view(&mut self, place: usize) -> &mut View {
        &mut self.robots[place].1
    }

    /// Makes the view of the robot that is acting reach at least this far.
    #[inline]
    pub fn look(&mut self, place: usize, radius: f64, profiles: &Profiles) {
        self.forecast.note(radius);
        if self.robots[place].1.radius < radius {
            let (usual, companions) = self.forecast.miss();
            let lacks = |&&other: &&usize| self.robots[other].1.radius < usual;
            let others = companions.iter().filter(lacks).map(|&other| (other, usual));
            let looks: Vec<_> = [(place, radius.max(usual))]
                .into_iter()
                .chain(others)
                .collect();
            self.fetch(&looks, profiles);
        }
    }

    /// Another thing's view, if it is the agent's own and senses that far. Of the things that the
    /// acting robot senses, it gives the present distances. The companions will be asked for next.
    pub fn view_of(
        &mut self,
        id: Id,
        radius: f64,
        companions: &[Sensed<'_>],
        profiles: &Profiles,
    ) -> Option<&View> {
        let sees_that_far = |&place: &usize| in_range(radius, self.robots[place].0.range);
        let place_of = |id| self.own_place(id).filter(sees_that_far);
        // In an asynchronous round, a robot may yet be told that its senses have changed.
        let lacks = |&place: &usize| {
            let view = &self.robots[place].1;
            view.radius < radius || view.round < self.last_change
        };
        let place = place_of(id)?;
        if lacks(&place) {
            let others = companions
                .iter()
                .filter_map(|thing| place_of(thing.profile.id));
            let others = others.filter(lacks).filter(|&other| other != place);
            let looks = [place]
                .into_iter()
                .chain(others)
                .map(|place| (place, radius));
            self.fetch(&looks.collect::<Vec<_>>(), profiles);
        }
        Some(&self.robots[place].1)
    }

    fn fetch(&mut self, looks: &[(usize, f64)], profiles: &Profiles) {
        let widened = |&(place, radius): &(usize, f64)| {
            let robot = &self.robots[place].0;
            // Only a look at the whole range makes the hub send it at every change.
            let wider = Some(MARGIN * radius).filter(|&wider| wider < robot.range);
            (robot.profile.id, wider.unwrap_or(radius))
        };
        let question: Vec<_> = looks.iter().map(widened).collect();
        match self.ask(&ToHub::Looks(question.clone())) {
            ToAgent::Sights(sights) if !sights.is_empty() => {
                for ((sight, &(place, _)), (_, radius)) in
                    sights.into_iter().zip(looks).zip(question)
                {
                    self.take_in(place, sight, radius, profiles);
                }
            }
            _ => abandon(unexpected_message()),
        }
    }

    /// The distances from a thing to others, or infinity for those that the robot does not sense.
    pub fn measure(&mut self, robot: Id, from: Id, to: Vec<Id>) -> Row {
        let question = ToHub::Measure {
            robot,
            from,
            to: to.clone(),
        };
        let ToAgent::Distances(distances) = self.ask(&question) else {
            abandon(unexpected_message())
        };
        let distances = distances
            .into_iter()
            .map(|gap| gap.unwrap_or(f64::INFINITY));
        to.into_iter().zip(distances).collect()
    }

    /// The shared distances from a thing.
    pub fn row(&mut self, from: Id) -> &mut Row {
        self.rows.entry(from).or_default()
    }

    /// Adds the distances to these things, which the robot senses, to the shared ones.
    pub fn extend_row(&mut self, robot: Id, from: Id, to: Vec<Id>) -> &Row {
        let more = self.measure(robot, from, to);
        let row = self.row(from);
        row.extend(more.into_iter().filter(|entry| entry.1.is_finite()));
        row.sort_by_key(|entry| entry.0);
        row
    }
}
