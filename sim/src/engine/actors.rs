//! The engine in which each robot is a tokio task.
//!
//! For synchronous rounds the swarm is split into *squads*, each with a single-threaded runtime, and
//! threads take one squad after another. Waking a task costs half as much there as on a runtime
//! that threads share. The other schedules have one squad.

use std::collections::VecDeque;
use std::hint::black_box;
use std::panic::resume_unwind;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use swarmlet_agents::Protocol;
use tokio::runtime::{Builder, Runtime};
use tokio::task::JoinHandle;

use super::actor::{Command, Notice, Squad, Tally};
use super::channel::{Channel, lock};
use super::{
    ActivationLog, Boot, Booted, Engine, Event, ReportOf, Round, Scene, Timers, Turns, stretch,
};
use crate::{Mode, RunError};

/// The robots that are woken at a time, whose tasks then are still in the cache when they run.
const WOKEN_AT_ONCE: usize = 64;
/// Entering the runtime is shared by this many turns. Finding more that commute costs more than it saves.
const MOST_TURNS: usize = 16;

pub(crate) struct Actors<P: Protocol> {
    squads: Vec<(Runtime, Arc<Squad<P>>)>,
    /// By slot.
    tasks: Vec<JoinHandle<()>>,
    threads: usize,
    /// Timers that rang while robots were booting.
    backlog: Mutex<VecDeque<Event<P>>>,
}

impl<P: Protocol> Actors<P> {
    pub fn new(protocol: &Arc<P>, slots: usize, mode: Mode) -> Result<Self, RunError> {
        let threads = rayon::current_num_threads();
        let size = match mode {
            Mode::Sync => stretch(slots),
            _ => slots.max(1),
        };
        let mut tasks = Vec::with_capacity(slots);
        let start = |first_slot: usize| {
            let runtime = match mode {
                Mode::Free => Builder::new_multi_thread()
                    .worker_threads(threads)
                    .enable_time()
                    .build(),
                _ => Builder::new_current_thread()
                    .event_interval(u32::MAX)
                    .build(),
            };
            let runtime =
                runtime.map_err(|e| RunError::Failed(format!("cannot start tokio: {e}")))?;
            let own = first_slot..slots.min(first_slot + size);
            let squad = Arc::new(Squad {
                protocol: Arc::clone(protocol),
                first_slot,
                commands: own.clone().map(|_| Channel::new()).collect(),
                notices: Channel::new(),
                tally: Mutex::new(None),
            });
            tasks.extend(own.map(|slot| runtime.spawn(Arc::clone(&squad).live(slot))));
            Ok((runtime, squad))
        };
        let firsts = (0..slots.max(1)).step_by(size);
        Ok(Self {
            squads: firsts.map(start).collect::<Result<_, RunError>>()?,
            tasks,
            threads,
            backlog: Mutex::default(),
        })
    }

    /// What the work comes to for each squad, in their order.
    ///
    /// The threads are not rayon's: one that waits there within a squad's runtime could be given
    /// another squad, and runtimes do not nest.
    fn in_every_squad<T: Send>(&self, work: impl AsyncFn(&Squad<P>) -> T + Sync) -> Vec<T> {
        let mut results: Vec<_> = self.squads.iter().map(|_| None).collect();
        let waiting = Mutex::new(self.squads.iter().zip(&mut results));
        let next = || lock(&waiting).next();
        let serve = || {
            while let Some(((runtime, squad), result)) = next() {
                *result = Some(runtime.block_on(work(squad)));
            }
        };
        std::thread::scope(|scope| {
            // If the system refuses a thread, the others do its share.
            let help = |_| std::thread::Builder::new().spawn_scoped(scope, serve);
            let helpers = 1..self.threads.min(self.squads.len());
            let helpers: Vec<_> = helpers.flat_map(help).collect();
            serve();
            for helper in helpers {
                helper.join().unwrap_or_else(|panic| resume_unwind(panic));
            }
        });
        results.into_iter().flatten().collect()
    }
}

impl<P: Protocol> Engine<P> for Actors<P> {
    fn boot(&mut self, scene: &Arc<Scene>, boots: &[(usize, Boot)]) -> Result<Booted<P>, RunError> {
        let standings = self.in_every_squad(async |squad| {
            let from = |slot: usize| boots.partition_point(|boot| boot.0 < slot);
            let own = &boots[from(squad.first_slot)..from(squad.first_slot + squad.commands.len())];
            for &(slot, boot) in own {
                squad.command(slot, Command::Boot(Arc::clone(scene), boot));
            }
            let mut standings = Vec::with_capacity(own.len());
            while standings.len() < own.len() {
                match squad.next_notice().await {
                    Notice::Booted(slot, standing) => standings.push((slot, standing)),
                    Notice::Event(event) => lock(&self.backlog).push_back(event),
                    _ => {}
                }
            }
            standings
        });
        Ok(standings.into_iter().flatten().collect())
    }

    fn act_together(
        &mut self,
        round: Round<P::Message>,
    ) -> Result<Vec<ActivationLog<P>>, RunError> {
        let round = Arc::new(round);
        let tallies = self.in_every_squad(async |squad| {
            let present = &round.scene.world.present()[squad.first_slot..][..squad.commands.len()];
            *lock(&squad.tally) = Some(Tally {
                round: Arc::clone(&round),
                log: ActivationLog::with_room(present.len()),
                awaited: 0,
                scratch: Vec::new(),
            });
            let groups = squad.commands.chunks(WOKEN_AT_ONCE);
            for (robots, present) in groups.zip(present.chunks(WOKEN_AT_ONCE)) {
                let count = present.iter().filter(|&&is_present| is_present).count();
                lock(&squad.tally).as_mut()?.awaited = count;
                for (robot, _) in robots.iter().zip(present).filter(|robot| *robot.1) {
                    robot.send(Command::ActTogether);
                }
                if count > 0 {
                    squad.next_notice().await;
                }
            }
            lock(&squad.tally).take()
        });
        Ok(tallies
            .into_iter()
            .flatten()
            .map(|tally| tally.log)
            .collect())
    }

    fn take_turns(
        &mut self,
        turns: &Turns<P::Message>,
        reports: &mut Vec<ReportOf<P>>,
    ) -> Result<(), RunError> {
        let ((runtime, squad), turns) = (&self.squads[0], Arc::new(turns.clone()));
        let mut arrived: [_; MOST_TURNS] = std::array::from_fn(|_| None);
        runtime.block_on(async {
            for (cue, number) in turns.cues.iter().zip(0..) {
                squad.command(cue.slot, Command::TakeTurn(Arc::clone(&turns), number));
            }
            for _ in &turns.cues {
                if let Notice::Event(Event::Acted(slot, report)) = squad.next_notice().await
                    && let Some(number) = turns.cues.iter().position(|cue| cue.slot == slot)
                {
                    arrived[number] = Some(report);
                }
            }
        });
        reports.extend(arrived.into_iter().flatten());
        Ok(())
    }

    fn warm(&self, slots: &[u32]) {
        for &slot in slots {
            self.squads[0].1.commands[slot as usize].warm();
            black_box(self.tasks[slot as usize].is_finished());
        }
    }

    fn most_turns(&self) -> usize {
        MOST_TURNS
    }

    fn timers(&mut self) -> Option<&mut dyn Timers<P>> {
        Some(self)
    }
}

impl<P: Protocol> Timers<P> for Actors<P> {
    fn set_timer(&mut self, slot: usize, sleep: Duration) -> Result<(), RunError> {
        self.squads[0].1.command(slot, Command::Sleep(sleep));
        Ok(())
    }

    fn begin(&mut self, turn: Turns<P::Message>) -> Result<(), RunError> {
        let (squad, slot) = (&self.squads[0].1, turn.cues[0].slot);
        squad.command(slot, Command::TakeTurn(Arc::new(turn), 0));
        Ok(())
    }

    fn next_event(&mut self) -> Result<Event<P>, RunError> {
        if let Some(event) = lock(&self.backlog).pop_front() {
            return Ok(event);
        }
        let (runtime, squad) = &self.squads[0];
        loop {
            if let Notice::Event(event) = runtime.block_on(squad.next_notice()) {
                return Ok(event);
            }
        }
    }
}
