//! The loop of a run: disturb the world, play a round, observe it.

use std::ops::ControlFlow;
use std::sync::Arc;

use swarmlet_agents::Protocol;

use crate::capacity::{check_memory, check_work, met_at_start};
use crate::engine::{ActivationLog, Actors, Batch, Boot, Engine, Scene};
use crate::environment::Environment;
use crate::observer::Observer;
use crate::radio::Radio;
use crate::scene::{Changed, FarthestLook};
use crate::schedule::Scheduler;
use crate::{EngineKind, Length, Outcome, RunError, Settings, Snapshot, World};

/// Sees the swarm after every round, and may end the run.
pub type Watch<'a, O> = dyn FnMut(&Snapshot<'_, O>) -> ControlFlow<()> + Send + 'a;

/// Runs a protocol in this process.
///
/// # Panics
/// If the protocol does.
pub fn run<P: Protocol>(
    protocol: P,
    world: World,
    settings: &Settings,
    watch: &mut Watch<'_, P::Output>,
) -> Result<Outcome<P::Output>, RunError> {
    let protocol = Arc::new(protocol);
    let start_engine = |world: &World| -> Result<Box<dyn Engine<P>>, RunError> {
        Ok(match settings.engine {
            EngineKind::Batch => Box::new(Batch::new(Arc::clone(&protocol), world.len())),
            EngineKind::Actors => {
                Box::new(Actors::new(&protocol, world.len(), settings.schedule.mode)?)
            }
        })
    };
    run_on(&*protocol, world, settings, watch, start_engine)
}

/// Runs a protocol on the engine that `start_engine` makes once the run is known to fit.
pub fn run_on<'e, P: Protocol>(
    protocol: &P,
    world: World,
    settings: &Settings,
    watch: &mut Watch<'_, P::Output>,
    start_engine: impl FnOnce(&World) -> Result<Box<dyn Engine<P> + 'e>, RunError> + Send,
) -> Result<Outcome<P::Output>, RunError> {
    settings.validate()?;
    let threads = settings.threads.unwrap_or_else(rayon::current_num_threads);
    // A pool of its own also lets a caller inside a tokio runtime start the actors' runtime.
    on_threads(threads, || {
        let environment = Environment::new(world, settings)?;
        let (world, looked) = (environment.world.clone(), FarthestLook::default());
        let scene = Arc::new(Scene::new(world, 0, settings, Changed::Nobody, &looked));
        check_memory(protocol, &scene, settings)?;
        check_work(&scene.world, settings, |slot| {
            met_at_start(protocol, &scene, settings, slot)
        })?;
        let engine = start_engine(&environment.world)?;
        let run = Run::boot(protocol, settings, environment, engine, &scene, looked)?;
        drop(scene);
        run.play(watch)
    })?
}

/// Does some work in a pool of this many threads.
pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> Result<T, RunError> {
    // Starting a thread would take longer than a tiny run.
    if threads == 1 && rayon::current_thread_index().is_some() && rayon::current_num_threads() == 1
    {
        return Ok(work());
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let refusal = |cause| RunError::Failed(format!("cannot start {threads} threads: {cause}"));
    Ok(pool.map_err(refusal)?.install(work))
}

struct Run<'a, P: Protocol> {
    protocol: &'a P,
    settings: &'a Settings,
    environment: Environment<'a>,
    engine: Box<dyn Engine<P> + 'a>,
    radio: Radio<P::Message>,
    observer: Observer<P::Output>,
    looked: FarthestLook,
    /// Whether anything has moved or failed yet.
    disturbed: bool,
}

impl<'a, P: Protocol> Run<'a, P> {
    fn boot(
        protocol: &'a P,
        settings: &'a Settings,
        environment: Environment<'a>,
        mut engine: Box<dyn Engine<P> + 'a>,
        scene: &Arc<Scene>,
        looked: FarthestLook,
    ) -> Result<Self, RunError> {
        let world = &scene.world;
        let mut radio = Radio::new(world, settings, P::SLEEPS);
        let boots: Vec<_> = world.present_slots().map(|s| (s, Boot::Fresh)).collect();
        let mut outputs: Vec<_> = (0..world.len()).map(|_| None).collect();
        for (slot, standing) in engine.boot(scene, &boots)? {
            radio.set_range(slot, standing.listening);
            outputs[slot] = Some(standing.output);
        }
        // A robot that has yet to appear shows the output of one that senses nothing.
        let unbooted = |slot| scene.robot(protocol, slot).boot(Boot::Fresh, 0).1.output;
        let outputs = outputs
            .into_iter()
            .enumerate()
            .map(|(slot, output)| output.unwrap_or_else(|| unbooted(slot)));
        Ok(Self {
            protocol,
            settings,
            environment,
            engine,
            radio,
            observer: Observer::new(outputs.collect()),
            looked,
            disturbed: false,
        })
    }

    fn play(mut self, watch: &mut Watch<'_, P::Output>) -> Result<Outcome<P::Output>, RunError> {
        let (schedule, mut interrupted) = (&self.settings.schedule, false);
        let (Length::UntilStable(rounds) | Length::Exactly(rounds)) = schedule.length;
        let mut failure = None;
        let mut scheduler = Scheduler::new(schedule, self.settings.seed);
        for round in 1..=rounds {
            let delivered = self.radio.counts.delivered;
            let before = self.environment.world.clone();
            let sensed = self.environment.outdated.clone();
            let played = self
                .open_round(round, sensed.as_ref().unwrap_or(&before))
                .and_then(|scene| scheduler.play(&mut *self.engine, &mut self.radio, &scene));
            let mut logs = match played {
                Ok(played) => played,
                Err(RunError::Failed(cause)) if round > 1 => {
                    (interrupted, failure) = (true, Some(cause));
                    self.environment.world = before;
                    break;
                }
                Err(error) => return Err(error),
            };
            drop((before, sensed));
            let steps = Vec::from_iter(logs.iter_mut().flat_map(|log| log.steps.drain(..)));
            let delivered = self.radio.counts.delivered - delivered;
            let activity = logs.into_iter().map(ActivationLog::into_activity);
            let figures = self.observer.close_round(activity, delivered)?;
            if let Some(hash) = self.environment.close(round, &steps)? {
                self.observer.note_driving(round, hash);
            }
            tracing::debug!(round, figures.changes, figures.busy, figures.broadcasts);
            let verdict = watch(&Snapshot {
                figures,
                world: &self.environment.world,
                outputs: &self.observer.outputs,
                ranges: self.radio.ranges(),
            });
            if matches!(schedule.length, Length::UntilStable(_)) && self.is_stable() {
                break;
            }
            if verdict.is_break() {
                interrupted = round < rounds;
                break;
            }
        }
        let (stabilized, settled) = (self.is_stable(), self.has_settled());
        let (airtimes, loads) = self.radio.take_usage();
        Ok(Outcome {
            airtimes,
            loads,
            longest_sensed: self.looked.get(),
            stabilized,
            interrupted,
            failure,
            quiet_rounds: [
                self.observer.quiet_rounds(),
                self.settings.settle_rounds(self.disturbed),
            ],
            last_change: self.observer.last_change,
            recoveries: self.observer.take_recoveries(settled),
            rounds: self.observer.rounds,
            digest: self.observer.digest.bits(),
            outputs: self.observer.outputs,
            longest_range: self.radio.longest_range(),
            messages: self.radio.close(),
            world: self.environment.world,
        })
    }

    fn has_settled(&self) -> bool {
        let needed = self.settings.settle_rounds(self.disturbed);
        self.environment.is_over || self.observer.quiet_rounds() >= needed
    }

    fn is_stable(&self) -> bool {
        self.observer.rounds.len() as u32 >= self.environment.last_disturbance()
            && self.has_settled()
    }

    /// Moves the world on, and applies the round's faults.
    fn open_round(&mut self, round: u32, before: &World) -> Result<Arc<Scene>, RunError> {
        let disturbance = self.environment.advance(round, &self.engine.outages()?);
        let world = &self.environment.world;
        let changed = if disturbance.world_changed {
            let sight = self.settings.sensing_range.unwrap_or(f64::INFINITY);
            Changed::between(before, world, sight, |me| self.protocol.sensing_range(me))
        } else {
            Changed::Nobody
        };
        let world_changed = !matches!(changed, Changed::Nobody);
        if world_changed || !disturbance.struck.is_empty() || !disturbance.boots.is_empty() {
            self.radio.wake_everyone();
        }
        let motion_ends = self.environment.last_move() == round;
        if !disturbance.struck.is_empty() || motion_ends {
            let settled = self.has_settled();
            self.observer
                .disturb(round, world, disturbance.struck, settled);
            self.disturbed = true;
        }
        if world_changed {
            self.observer.stir(round);
            self.disturbed = true;
        }
        if round <= self.settings.losses.last_round() {
            self.observer.stir(round);
        }
        disturbance
            .ended
            .iter()
            .for_each(|&slot| self.radio.forget(slot));
        self.radio
            .open_round(round, world, world_changed, self.environment.sides.clone());
        let scene = Arc::new(Scene::new(
            world.clone(),
            round,
            self.settings,
            changed,
            &self.looked,
        ));
        if !disturbance.boots.is_empty() {
            for (slot, standing) in self.engine.boot(&scene, &disturbance.boots)? {
                self.radio.set_range(slot, standing.listening);
                self.observer.impose(world, slot, standing.output);
            }
        }
        Ok(scene)
    }
}
