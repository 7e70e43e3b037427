//! The model in which the thesis proves its theorems: a robot that acts sees the present role and
//! radius of every other. The decisions are those of the real protocol.

use super::*;
use crate::random::Key;
use crate::{Inbox, Kind, Letter, Surroundings};

#[derive(Clone, Debug)]
pub struct Swarm {
    pub points: Vec<[f64; 2]>,
    profiles: Vec<Profile>,
    radii: Vec<Radius>,
}

impl Swarm {
    pub fn new(robots: &[([f64; 2], f64)]) -> Self {
        let profile = |(&(_, cost), number)| Profile {
            cost,
            ..Profile::new(Id::new(number), Kind::Robot)
        };
        let mut swarm = Self {
            points: robots.iter().map(|robot| robot.0).collect(),
            profiles: robots.iter().zip(0..).map(profile).collect(),
            radii: Vec::new(),
        };
        swarm.measure_radii();
        swarm
    }

    pub fn moved(&self, robot: usize, to: [f64; 2]) -> Self {
        let mut swarm = self.clone();
        swarm.points[robot] = to;
        swarm.measure_radii();
        swarm
    }

    fn measure_radii(&mut self) {
        let measure = |robot| Radius::measure(&self.senses(robot), None);
        self.radii = (0..self.len()).map(measure).collect();
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    pub fn radius(&self, robot: usize) -> f64 {
        self.radii[robot].length()
    }

    pub fn distinct_radii(&self) -> usize {
        let distinct: std::collections::BTreeSet<_> = self.radii.iter().collect();
        distinct.len()
    }

    pub fn distance(&self, a: usize, b: usize) -> f64 {
        let ([x, y], [u, v]) = (self.points[a], self.points[b]);
        ((x - u).powi(2) + (y - v).powi(2)).sqrt()
    }

    fn senses(&self, robot: usize) -> Senses<'_> {
        let me = &self.profiles[robot];
        Senses::new(me, Classic::new(Timing::default()).range(me), self)
    }

    /// Whether this robot is open after it acts.
    pub fn decide(&self, robot: usize, open: &[bool]) -> bool {
        let role = |robot: usize| Role {
            open: open[robot],
            radius: self.radii[robot],
        };
        let others = (0..self.len()).filter(|&other| other != robot && open[other]);
        let letter = |other: usize| Letter::new(self.profiles[other].id, role(other));
        let board: Vec<_> = others.map(letter).collect();
        let picks: Vec<u32> = (0..board.len() as u32).collect();
        let inbox = Inbox::picked(&board, &picks);
        let now = Activation::new(self.senses(robot), inbox, Key::new(0, "unused"), 0);
        let mut state = State {
            role: role(robot),
            facilities: Vec::new(),
            attuning: 0,
            measured: true,
        };
        Classic::new(Timing::default()).activate(&mut state, &now);
        state.role.open
    }

    /// Section 9.2.1, word for word.
    pub fn keeps_invariant(&self, open: &[bool]) -> bool {
        (0..self.len()).all(|i| {
            let facility_within = |radii: f64| {
                (0..self.len()).any(|j| {
                    let near = self.distance(i, j) <= radii * self.radius(i);
                    j != i && open[j] && self.radius(j) <= self.radius(i) && near
                })
            };
            if open[i] {
                !facility_within(2.0)
            } else {
                facility_within(4.0)
            }
        })
    }
}

impl Surroundings for Swarm {
    fn profile(&self, id: Id) -> Option<&Profile> {
        self.profiles.get(id.number() as usize)
    }

    fn distance_within(&self, a: Id, b: Id, range: f64) -> Option<f64> {
        let distance = self.distance(a.number() as usize, b.number() as usize);
        in_range(distance, range).then_some(distance)
    }

    fn visit_within<'a>(&'a self, me: Id, radius: f64, visit: &mut dyn FnMut(&'a Profile, f64)) {
        for other in self.profiles.iter().filter(|other| other.id != me) {
            if let Some(distance) = self.distance_within(me, other.id, radius) {
                visit(other, distance);
            }
        }
    }
}
