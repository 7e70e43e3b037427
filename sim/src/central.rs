//! The loop of a run in which one algorithm sees everything, and no robot talks.

use serde::Serialize;

use crate::capacity::check_work;
use crate::environment::Environment;
use crate::observer::{Activity, Observer};
use crate::{Id, Length, Messages, Outcome, Point, RunError, Settings, Snapshot, Watch, World};

/// An algorithm that follows the whole swarm.
pub trait Central {
    /// One decision. Each is the default until round 1.
    type Output: Clone + Default + PartialEq + Serialize;

    /// Whether there is a decision for each slot, and not one for the swarm.
    const PER_ROBOT: bool;

    /// Follows the swarm to where it is in round 0, then in 1, 2, …, and returns the decisions.
    /// Every slot flew straight there, except those that `jumped`.
    fn advance(&mut self, world: &World, jumped: &[usize]) -> &[Self::Output];

    /// After [`advance`](Self::advance), the slots that it steers in this round, each by a vector
    /// that is shortened to the robot's `speed`.
    fn steps(&self) -> &[(u32, Point)] {
        &[]
    }

    /// Whether it has work left, even if nothing changes for a while.
    fn is_busy(&self) -> bool {
        false
    }

    /// Roughly the robots that it looks at for this one in a round, so that a run which would take
    /// too long is refused before it starts.
    fn work_for(&self, _world: &World, _slot: usize) -> usize {
        0
    }
}

/// Runs a central algorithm under the motion, the faults and the length of `settings`.
pub fn run_central<C: Central>(
    algorithm: &mut C,
    world: World,
    settings: &Settings,
    watch: &mut Watch<'_, C::Output>,
) -> Result<Outcome<C::Output>, RunError> {
    settings.validate()?;
    let mut environment = Environment::new(world, settings)?;
    check_work(&environment.world, settings, |slot| {
        algorithm.work_for(&environment.world, slot)
    })?;
    let decisions = algorithm.advance(&environment.world, &[]).len();
    let mut observer = Observer::new(vec![C::Output::default(); decisions]);
    let ranges = vec![0.0; environment.world.len()];
    let length = settings.schedule.length;
    let (Length::UntilStable(rounds) | Length::Exactly(rounds)) = length;
    let settle_rounds = settings.schedule.settle_rounds.unwrap_or(1);
    let (mut settled, mut stabilized, mut interrupted) = (false, false, false);
    for round in 1..=rounds {
        let disturbance = environment.advance(round, &[]);
        let world = &environment.world;
        if !disturbance.struck.is_empty() || environment.last_move() == round {
            observer.disturb(round, world, disturbance.struck, settled);
        }
        if disturbance.world_changed {
            observer.stir(round);
        }
        let outputs = algorithm.advance(world, &environment.jumped(round));
        let mut work = changes::<C>(world, &observer.outputs, outputs);
        work.busy = algorithm.is_busy().into();
        let figures = observer.close_round([work], 0)?;
        if let Some(hash) = environment.close(round, algorithm.steps())? {
            observer.note_driving(round, hash);
        }
        let verdict = watch(&Snapshot {
            figures,
            world: &environment.world,
            outputs: &observer.outputs,
            ranges: &ranges,
        });
        settled = environment.is_over || observer.quiet_rounds() >= settle_rounds;
        stabilized = settled && round >= environment.last_disturbance();
        if stabilized && matches!(length, Length::UntilStable(_)) {
            break;
        }
        if verdict.is_break() {
            interrupted = round < rounds;
            break;
        }
    }
    let mut recoveries = observer.take_recoveries(settled);
    if !C::PER_ROBOT {
        for recovery in &mut recoveries {
            (recovery.robots_changed, recovery.most_changes) = (0, 0);
            recovery.farthest_change = None;
        }
    }
    Ok(Outcome {
        stabilized,
        interrupted,
        failure: None,
        quiet_rounds: [observer.quiet_rounds(), settle_rounds],
        last_change: observer.last_change,
        recoveries,
        rounds: observer.rounds,
        digest: observer.digest.bits(),
        outputs: observer.outputs,
        longest_range: f64::INFINITY,
        longest_sensed: f64::INFINITY,
        airtimes: Vec::new(),
        loads: Vec::new(),
        messages: Messages::default(),
        world: environment.world,
    })
}

/// A round is one activation of the algorithm. As in a swarm, an absent robot changes nothing.
fn changes<C: Central>(world: &World, old: &[C::Output], new: &[C::Output]) -> Activity<C::Output> {
    let mut work = Activity {
        activations: 1,
        ..Activity::default()
    };
    for (slot, output) in new.iter().enumerate() {
        if *output == old[slot] {
            continue;
        }
        if !C::PER_ROBOT {
            work.add_change(slot, Id::new(0), output.clone());
        } else if world.present()[slot] {
            work.add_change(slot, world.profiles()[slot].id, output.clone());
        }
    }
    work
}
