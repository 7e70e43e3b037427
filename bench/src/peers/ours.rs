//! The workload on Swarmlet's engines, as any user of the library would run it.

use std::ops::ControlFlow;
use std::sync::Arc;

use anyhow::{Result, ensure};
use swarmlet_agents::beacon::Beacon;
use swarmlet_sim::{EngineKind, Length, Mode, Settings};

use super::workload::{Form, RANGE, Record, SEED, Workload};

pub fn play(
    workload: &Workload,
    rounds: u32,
    engine: EngineKind,
    threads: usize,
) -> Result<Record> {
    let mut settings = Settings::default();
    settings.seed = SEED;
    settings.engine = engine;
    settings.threads = Some(threads);
    settings.schedule.length = Length::Exactly(rounds);
    if workload.form == Form::Async {
        settings.schedule.mode = Mode::Async;
    }
    if let Some(motion) = workload.motion {
        settings.motion = Some(Arc::new(motion));
    }
    let (world, mut record) = (workload.world.clone(), Record::default());
    let outcome = swarmlet_sim::run(Beacon::new(RANGE), world, &settings, &mut |snapshot| {
        record.end_round(snapshot.figures.delivered);
        ControlFlow::Continue(())
    })?;
    let robots = workload.world.len() as u64;
    let all_acted = outcome
        .rounds
        .iter()
        .all(|round| round.activations == robots);
    ensure!(all_acted, "some robot did not act in every round");
    let output_of = |id| Some(outcome.outputs[outcome.world.slot_of(id)?].number());
    let profiles = workload.world.profiles().iter();
    record.least = profiles.filter_map(|robot| output_of(robot.id)).collect();
    Ok(record)
}
