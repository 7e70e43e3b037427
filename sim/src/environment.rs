//! Changes the world between rounds: motion, faults, and things that come and go.

use std::sync::Arc;

use swarmlet_agents::random::Key;

use crate::driving::{Ruling, release_round, take_steps};
use crate::engine::Boot;
use crate::mobility::Movement;
use crate::{Fault, FaultKind, Kind, Length, Point, RunError, Settings, Victims, World};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Life {
    Unborn,
    Running,
    Crashed,
    Gone,
}

/// What the start of a round did to the swarm.
#[derive(Default)]
pub(crate) struct Disturbance {
    /// Whether anything moved, came or went.
    pub world_changed: bool,
    /// Slots whose earlier life has ended.
    pub ended: Vec<usize>,
    /// Slots that need a new state, in order.
    pub boots: Vec<(usize, Boot)>,
    /// Each fault that struck, and the slots that it hit.
    pub struck: Vec<(FaultKind, Vec<usize>)>,
}

pub(crate) struct Environment<'a> {
    pub world: World,
    /// The part of the radio that each slot is in, while it is divided.
    pub sides: Option<Arc<[u32]>>,
    key: Key,
    /// For each join fault, the slots that wait for it.
    joiners: Vec<Vec<usize>>,
    lives: Vec<Life>,
    /// False while the motion has a slot out of the scene.
    on_scene: Vec<bool>,
    movement: Option<Box<dyn Movement>>,
    last_move: u32,
    /// The round and the slot of each treasure that is yet to appear, the next one last.
    releases: Vec<(u32, usize)>,
    last_release: u32,
    settings: &'a Settings,
    /// The world as it was last sensed, if the end of that round changed it.
    pub outdated: Option<World>,
    /// The slots that left as the last round ended.
    left: Vec<usize>,
    /// Whether the referee sees nothing left to do.
    pub is_over: bool,
}

impl<'a> Environment<'a> {
    pub fn new(world: World, settings: &'a Settings) -> Result<Self, RunError> {
        let motion = settings.motion.as_ref();
        let releases = releases(&world, settings)?;
        let mut environment = Self {
            sides: None,
            key: Key::new(settings.seed, "fault"),
            joiners: Vec::new(),
            lives: vec![Life::Running; world.len()],
            on_scene: world.present().to_vec(),
            movement: motion.map(|motion| motion.begin(&world, settings.seed)),
            last_move: motion.map_or(0, |motion| motion.last_round().unwrap_or(u32::MAX)),
            last_release: releases.first().map_or(0, |release| release.0),
            releases,
            settings,
            outdated: None,
            left: Vec::new(),
            is_over: false,
            world,
        };
        for &(_, slot) in &environment.releases {
            environment.lives[slot] = Life::Unborn;
        }
        environment.move_things(0);
        for (number, fault) in settings.faults.iter().enumerate() {
            let joins = fault.kind == FaultKind::Join;
            let running =
                |slot| environment.is_robot(slot) && environment.lives[slot] == Life::Running;
            let joiners = environment.choose(number, |slot| joins && running(slot));
            joiners
                .iter()
                .for_each(|&slot| environment.lives[slot] = Life::Unborn);
            environment.joiners.push(joiners);
        }
        environment.world = environment.world.with_present(environment.presence());
        if let Some(referee) = &settings.referee {
            referee.observe(0, &environment.world);
        }
        Ok(environment)
    }

    /// The last round in which anything moves; 0 if nothing does.
    pub fn last_move(&self) -> u32 {
        self.last_move
    }

    /// The last round that is scheduled to change anything.
    pub fn last_disturbance(&self) -> u32 {
        let faults = self.settings.faults.iter().map(|fault| fault.round);
        faults.fold(self.last_move.max(self.last_release), u32::max)
    }

    /// Opens a round. `outages` are slots whose host was lost (`false`) or is back (`true`).
    pub fn advance(&mut self, round: u32, outages: &[(usize, bool)]) -> Disturbance {
        let mut disturbance = Disturbance {
            world_changed: round <= self.last_move && self.move_things(round),
            ended: std::mem::take(&mut self.left),
            ..Disturbance::default()
        };
        disturbance.world_changed |= self.outdated.take().is_some();
        while let Some((_, slot)) = self.releases.pop_if(|release| release.0 <= round) {
            self.lives[slot] = Life::Running;
            disturbance.world_changed = true;
        }
        for (back, kind) in [(false, FaultKind::Crash), (true, FaultKind::Restart)] {
            let slots = outages.iter().filter(|outage| outage.1 == back);
            let born = |&slot: &usize| !matches!(self.lives[slot], Life::Unborn | Life::Gone);
            let slots: Vec<usize> = slots.map(|outage| outage.0).filter(born).collect();
            if !slots.is_empty() {
                self.strike(kind, slots, 0, &mut disturbance);
            }
        }
        for (number, fault) in self.settings.faults.iter().enumerate() {
            if fault.round == round {
                let victims = self.victims(number, fault);
                self.strike(fault.kind, victims, number, &mut disturbance);
            }
        }
        if disturbance.world_changed || !disturbance.struck.is_empty() {
            self.update_presence(&mut disturbance);
        }
        disturbance
    }

    /// Ends a round in which these slots steered. If that changes the world, it gives a hash of how.
    pub fn close(&mut self, round: u32, steps: &[(u32, Point)]) -> Result<Option<u64>, RunError> {
        let mut hash = None;
        if let Some((world, places)) = take_steps(&self.world, steps, self.settings)? {
            self.outdated = Some(std::mem::replace(&mut self.world, world));
            hash = Some(places);
        }
        let Some(referee) = &self.settings.referee else {
            return Ok(hash);
        };
        let Ruling { leaving, is_over } = referee.observe(round, &self.world);
        (self.left, self.is_over) = (leaving, is_over);
        self.left
            .retain(|&slot| self.world.present().get(slot) == Some(&true));
        if !self.left.is_empty() {
            self.left
                .iter()
                .for_each(|&slot| self.lives[slot] = Life::Gone);
            let world = self.world.with_present(self.presence());
            let before = std::mem::replace(&mut self.world, world);
            self.outdated.get_or_insert(before);
            hash.get_or_insert(0);
        }
        Ok(hash)
    }

    /// The present slots that did not fly to where they are in the round just opened, ascending.
    pub fn jumped(&self, round: u32) -> Vec<usize> {
        let Some(movement) = self.movement.as_ref().filter(|_| round <= self.last_move) else {
            return Vec::new();
        };
        let slots = self.world.present_slots();
        slots.filter(|&slot| movement.jumps(round, slot)).collect()
    }

    fn move_things(&mut self, round: u32) -> bool {
        let (Some(movement), Some(points)) = (&mut self.movement, self.world.points()) else {
            return false;
        };
        let mut points = points.to_vec();
        movement.advance(round, &mut points, &mut self.on_scene);
        self.world = self.world.moved(points);
        true
    }

    fn is_robot(&self, slot: usize) -> bool {
        self.world.profiles()[slot].kind == Kind::Robot
    }

    fn choose(&self, number: usize, eligible: impl Fn(usize) -> bool) -> Vec<usize> {
        let key = self.key.with(number as u64);
        self.settings.faults[number]
            .victims
            .choose(&self.world, key, eligible)
    }

    fn victims(&self, number: usize, fault: &Fault) -> Vec<usize> {
        let robot_that = |life| move |slot| self.is_robot(slot) && self.lives[slot] == life;
        let (running, crashed) = (robot_that(Life::Running), robot_that(Life::Crashed));
        match fault.kind {
            FaultKind::Corrupt | FaultKind::Crash => {
                self.choose(number, |slot| running(slot) && self.on_scene[slot])
            }
            FaultKind::Restart if fault.victims == Victims::All => self.choose(number, crashed),
            FaultKind::Restart => self.choose(number, |slot| running(slot) || crashed(slot)),
            FaultKind::Join => self.joiners[number].clone(),
            FaultKind::Partition => self.choose(number, |_| true),
            FaultKind::Heal => {
                let cut_off = |slot| self.sides.as_ref().is_some_and(|sides| sides[slot] != 0);
                self.choose(number, cut_off)
            }
        }
    }

    fn strike(&mut self, kind: FaultKind, slots: Vec<usize>, number: usize, out: &mut Disturbance) {
        match kind {
            FaultKind::Corrupt => out.boots.extend(slots.iter().map(|&s| (s, Boot::Corrupt))),
            FaultKind::Crash => slots.iter().for_each(|&s| self.lives[s] = Life::Crashed),
            FaultKind::Restart | FaultKind::Join => {
                for &slot in &slots {
                    self.lives[slot] = Life::Running;
                    out.ended.push(slot);
                    out.boots.push((slot, Boot::Fresh));
                }
            }
            FaultKind::Partition => self.assign_side(&slots, number as u32 + 1),
            FaultKind::Heal => self.assign_side(&slots, 0),
        }
        out.struck.push((kind, slots));
    }

    fn assign_side(&mut self, slots: &[usize], side: u32) {
        let undivided = || vec![0; self.world.len()];
        let mut sides = self.sides.as_deref().map_or_else(undivided, <[_]>::to_vec);
        slots.iter().for_each(|&slot| sides[slot] = side);
        self.sides = sides.iter().any(|&side| side != 0).then(|| sides.into());
    }

    fn presence(&self) -> Vec<bool> {
        let pairs = self.lives.iter().zip(&self.on_scene);
        pairs
            .map(|(&life, &on)| on & (life == Life::Running))
            .collect()
    }

    fn update_presence(&mut self, disturbance: &mut Disturbance) {
        let present = self.presence();
        if present != self.world.present() {
            let mut arrivals = Vec::new();
            for (slot, (&was, &is)) in self.world.present().iter().zip(&present).enumerate() {
                match (was, is) {
                    (true, false) => disturbance.ended.push(slot),
                    (false, true) => arrivals.push((slot, Boot::Fresh)),
                    _ => {}
                }
            }
            disturbance.boots.splice(0..0, arrivals);
            disturbance.world_changed = true;
            self.world = self.world.with_present(present);
        }
        // Of several boots of one slot, the last counts.
        disturbance
            .boots
            .retain(|boot| self.world.present()[boot.0]);
        disturbance.boots.reverse();
        disturbance.boots.sort_by_key(|boot| boot.0);
        disturbance.boots.dedup_by_key(|boot| boot.0);
    }
}

fn releases(world: &World, settings: &Settings) -> Result<Vec<(u32, usize)>, RunError> {
    let treasures = world.slots_of(Kind::Treasure).into_iter();
    let mut releases: Vec<_> = treasures
        .map(|slot| (release_round(world, slot), slot))
        .collect();
    releases.retain(|release| release.0 > 0);
    releases.sort_unstable_by(|a, b| b.cmp(a));
    match (releases.first(), settings.schedule.length) {
        (Some(&(last, _)), Length::UntilStable(most)) if last > most => {
            Err(RunError::Unsupported(format!(
                "`treasures.release` goes up to {last}, but `schedule.max_rounds` ends the run at {most}"
            )))
        }
        _ => Ok(releases),
    }
}
