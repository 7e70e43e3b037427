//! Who acts when: one round of each schedule.

use std::collections::{HashSet, VecDeque};
use std::hint::black_box;
use std::sync::Arc;

use rand::Rng;
use rand::seq::SliceRandom;
use swarmlet_agents::Protocol;
use swarmlet_agents::random::Key;

use crate::engine::{ActivationLog, Cue, Engine, Event, ReportOf, Round, Scene, Timers, Turns};
use crate::radio::{Broadcasts, Mail, Radio};
use crate::{Mode, Order, RunError, Schedule, World};

/// How often the others act before the slow robot does.
const SLOW_LAPS: usize = 4;
/// The turns whose data is loaded together.
const LOOK_AHEAD: usize = 64;

pub(crate) struct Scheduler<'a> {
    schedule: &'a Schedule,
    key: Key,
    /// In the free schedule, whether a slot's timer is running or has rung.
    timed: Vec<bool>,
    /// In the free schedule, the slots whose timers rang too late for the last round.
    woken: VecDeque<usize>,
}

impl<'a> Scheduler<'a> {
    pub fn new(schedule: &'a Schedule, seed: u64) -> Self {
        Self {
            schedule,
            key: Key::new(seed, "order"),
            timed: Vec::new(),
            woken: VecDeque::new(),
        }
    }

    /// Plays one round, and sends its letters.
    pub fn play<P: Protocol>(
        &mut self,
        engine: &mut dyn Engine<P>,
        radio: &mut Radio<P::Message>,
        scene: &Arc<Scene>,
    ) -> Result<Vec<ActivationLog<P>>, RunError> {
        let mut logs = match self.schedule.mode {
            Mode::Sync => engine.act_together(Round {
                scene: Arc::clone(scene),
                inboxes: radio.deliver_all(),
            })?,
            Mode::Async => vec![self.one_at_a_time(engine, AsyncRound::new(radio, scene))?],
            Mode::Free => {
                let refusal = "the free schedule needs real timers, which the batch engine lacks";
                let timers = engine
                    .timers()
                    .ok_or(RunError::Unsupported(refusal.into()))?;
                vec![self.on_timers(timers, AsyncRound::new(radio, scene))?]
            }
        };
        let count = logs.iter().map(|log| log.broadcasts.letters.len()).sum();
        let mut broadcasts = Broadcasts::with_room(count);
        for log in &mut logs {
            radio.counts += log.counts;
            for &(slot, range) in &log.ranges {
                radio.set_range(slot as usize, range);
            }
            broadcasts.extend(std::mem::replace(
                &mut log.broadcasts,
                Broadcasts::with_room(0),
            ));
        }
        radio.send_all(broadcasts);
        Ok(logs)
    }

    fn one_at_a_time<P: Protocol>(
        &self,
        engine: &mut dyn Engine<P>,
        mut round: AsyncRound<'_, P>,
    ) -> Result<ActivationLog<P>, RunError> {
        let (mut turns, mut reports) = (round.no_turns(), Vec::new());
        let (order, most) = (
            self.order(&turns.scene.world, turns.scene.round),
            engine.most_turns(),
        );
        let (mut next, mut warm) = (0, 0);
        while next < order.len() {
            if next >= warm {
                warm = order.len().min(next + LOOK_AHEAD);
                round.warm(&order[next..warm]);
                engine.warm(&order[next..warm]);
            }
            while turns.cues.len() < most
                && let Some(&slot) = order.get(next)
                && round.may_join(&turns, slot as usize)
            {
                round.cue(slot as usize, &mut turns);
                next += 1;
            }
            engine.take_turns(&turns, &mut reports)?;
            turns.mail.clear();
            for (cue, report) in turns.cues.drain(..).zip(reports.drain(..)) {
                round.finish(cue.slot, report);
            }
        }
        Ok(round.log)
    }

    /// The slots in the order in which they act. It depends on ids, never on where robots are.
    fn order(&self, world: &World, round: u32) -> Vec<u32> {
        let live = world.slots_by_id().filter(|&slot| world.present()[slot]);
        let mut live: Vec<u32> = live.map(|slot| slot as u32).collect();
        if let Some(listed) = self.schedule.turns.get(round as usize - 1) {
            let slots = listed.iter().filter_map(|&id| world.slot_of(id));
            let present = slots.filter(|&slot| world.present()[slot]);
            let first: Vec<u32> = present.map(|slot| slot as u32).collect();
            let acted: HashSet<_> = first.iter().collect();
            live.retain(|slot| !acted.contains(slot));
            return [first, live].concat();
        }
        let mut random = self.key.with(round.into()).stream();
        match self.schedule.order {
            Order::Id => {}
            Order::Reversed => live.reverse(),
            Order::Shuffled => live.shuffle(&mut random),
            Order::Random => {
                let (mut order, mut acted) = (Vec::new(), vec![false; live.len()]);
                let mut waiting = live.len();
                while waiting > 0 {
                    let drawn = random.random_range(0..live.len() as u32) as usize;
                    waiting -= usize::from(!std::mem::replace(&mut acted[drawn], true));
                    order.push(live[drawn]);
                }
                return order;
            }
            Order::Slow => {
                let id = |slot: u32| world.profiles()[slot as usize].id.number();
                let lot = |&slot: &u32| self.key.with(u64::MAX).with(id(slot).into()).bits();
                let slow = live.iter().copied().min_by_key(lot);
                live.retain(|&slot| Some(slot) != slow);
                let mut order = Vec::new();
                for _ in 0..SLOW_LAPS {
                    live.shuffle(&mut random);
                    order.extend(&live);
                }
                order.extend(slow);
                return order;
            }
        }
        live
    }

    fn on_timers<P: Protocol>(
        &mut self,
        timers: &mut dyn Timers<P>,
        mut round: AsyncRound<'_, P>,
    ) -> Result<ActivationLog<P>, RunError> {
        let world = &round.scene.world;
        let key = self.key.with(round.scene.round.into());
        let sleep = |slot: usize, repeat: u32| {
            let draw = key.with(slot as u64).with(repeat.into()).unit();
            self.schedule.period.mul_f64(0.5 + draw)
        };
        self.timed.resize(world.len(), false);
        let (mut yet_to_act, mut acting) = (0usize, 0usize);
        for slot in world.present_slots() {
            yet_to_act += 1;
            if !std::mem::replace(&mut self.timed[slot], true) {
                timers.set_timer(slot, sleep(slot, 0))?;
            }
        }
        let mut early = std::mem::take(&mut self.woken);
        while yet_to_act + acting > 0 {
            let event = early.pop_front().map(Event::Woke);
            match event.map_or_else(|| timers.next_event(), Ok)? {
                Event::Woke(slot) if !world.present()[slot] => self.timed[slot] = false,
                Event::Woke(slot) if yet_to_act == 0 => self.woken.push_back(slot),
                Event::Woke(slot) => {
                    yet_to_act -= usize::from(round.repeats[slot] == 0);
                    acting += 1;
                    let mut turn = round.no_turns();
                    round.cue(slot, &mut turn);
                    turn.mail.detach();
                    timers.begin(turn)?;
                }
                Event::Acted(slot, report) => {
                    acting -= 1;
                    round.finish(slot, report);
                    timers.set_timer(slot, sleep(slot, round.repeats[slot]))?;
                }
            }
        }
        self.woken.extend(early);
        Ok(round.log)
    }
}

/// A round in which each robot's letter leaves as soon as it has acted.
struct AsyncRound<'a, P: Protocol> {
    radio: &'a mut Radio<P::Message>,
    scene: &'a Arc<Scene>,
    /// How often each slot has acted.
    repeats: Vec<u32>,
    log: ActivationLog<P>,
}

impl<'a, P: Protocol> AsyncRound<'a, P> {
    fn new(radio: &'a mut Radio<P::Message>, scene: &'a Arc<Scene>) -> Self {
        Self {
            radio,
            scene,
            repeats: vec![0; scene.world.len()],
            log: ActivationLog::default(),
        }
    }

    fn no_turns(&self) -> Turns<P::Message> {
        Turns {
            scene: Arc::clone(self.scene),
            cues: Vec::new(),
            mail: Mail::default(),
        }
    }

    fn warm(&self, slots: &[u32]) {
        let profiles = self.scene.world.profiles();
        let load = |&slot: &u32| self.repeats[slot as usize] ^ profiles[slot as usize].id.number();
        black_box(slots.iter().map(load).max());
        self.radio.warm(slots);
    }

    /// Whether a slot's turn comes out the same if it does not wait for these.
    #[inline]
    fn may_join(&self, turns: &Turns<P::Message>, slot: usize) -> bool {
        let matters = |cue: &Cue| cue.slot == slot || self.radio.reaches_at_once(cue.slot, slot);
        !turns.cues.iter().any(matters)
    }

    #[inline]
    fn cue(&mut self, slot: usize, turns: &mut Turns<P::Message>) {
        turns.cues.push(Cue {
            slot,
            tick: self.scene.tick(slot, self.repeats[slot]),
            heard: self.radio.deliver(slot, &mut turns.mail),
        });
    }

    #[inline]
    fn finish(&mut self, slot: usize, report: ReportOf<P>) {
        let tick = self.scene.tick(slot, self.repeats[slot]);
        self.repeats[slot] += 1;
        let id = self.scene.world.profiles()[slot].id;
        self.log.add(slot, id, tick, report);
        self.radio.send(&mut self.log.broadcasts, tick.repeat);
    }
}
