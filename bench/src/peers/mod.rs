//! The beacon workload on our engines and on their peers, which must all agree.

mod bare;
mod grid;
mod krab;
mod ours;
mod queues;
mod workload;

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use clap::value_parser;
use swarmlet_sim::EngineKind;

use crate::report::{self, Limit, Target, figure};
use Contestant::{Actors, Bare, Batch, BatchAlone, Krabmaga, Tokio};
use workload::{Form, Record, WARM_UP, Workload};

const THREADS: usize = 2;
/// Plain tokio is so slow that it plays only one timed round for this many of the others'.
const TOKIO_DIVISOR: u32 = 8;

#[derive(clap::Args)]
pub struct Options {
    /// The size of the swarm
    #[arg(long, default_value_t = 100_000, value_parser = value_parser!(u32).range(100..=10_000_000))]
    robots: u32,
    /// The timed rounds of a run
    #[arg(long, default_value_t = 40, value_parser = value_parser!(u32).range(1..=1_000_000))]
    rounds: u32,
    /// The runs of each contestant, of which the best counts
    #[arg(long, default_value_t = 3, value_parser = value_parser!(u32).range(1..))]
    repeats: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Contestant {
    Batch,
    BatchAlone,
    Actors,
    Krabmaga,
    Tokio,
    Bare,
}

impl Contestant {
    const ALL: [Self; 6] = [Batch, BatchAlone, Actors, Krabmaga, Tokio, Bare];

    fn name(self) -> &'static str {
        match self {
            Batch => "`batch`",
            BatchAlone => "`batch` on one thread",
            Actors => "`actors`",
            Krabmaga => "krABMaga",
            Tokio => "plain tokio",
            Bare => "bare loop",
        }
    }

    /// One run for each configuration that may be this contestant's best.
    fn play(self, workload: &Workload, rounds: u32) -> Result<Vec<Record>> {
        Ok(match self {
            BatchAlone | Tokio if workload.form == Form::Async => Vec::new(),
            Batch => vec![ours::play(workload, rounds, EngineKind::Batch, THREADS)?],
            BatchAlone => vec![ours::play(workload, rounds, EngineKind::Batch, 1)?],
            Actors => vec![ours::play(workload, rounds, EngineKind::Actors, THREADS)?],
            Krabmaga => {
                let cells: &[u8] = if workload.motion.is_some() {
                    &[1, 2]
                } else {
                    &[1]
                };
                let play = |&cells| krab::play(workload, rounds, cells);
                on_one_thread(|| cells.iter().map(play).collect())?
            }
            Tokio => vec![on_one_thread(|| queues::play(workload, rounds, THREADS))??],
            Bare => vec![on_one_thread(|| bare::play(workload, rounds))?],
        })
    }
}

/// Keeps the mobility model, which uses rayon, on a peer's own thread.
fn on_one_thread<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    Ok(pool.install(work))
}

/// Each contestant's best deliveries a second.
type Rates = BTreeMap<Contestant, f64>;

fn race(options: &Options, form: Form) -> Result<Rates> {
    let (workload, form) = (Workload::new(options.robots, form), form.name());
    let (mut rates, mut references) = (Rates::new(), BTreeMap::new());
    for repeat in 1..=options.repeats {
        eprintln!("{form} beacon, {repeat} of {}", options.repeats);
        for contestant in Contestant::ALL {
            let divisor = if contestant == Tokio {
                TOKIO_DIVISOR
            } else {
                1
            };
            let rounds = WARM_UP + options.rounds.div_ceil(divisor);
            let expected = references
                .entry(rounds)
                .or_insert_with(|| bare::play(&workload, rounds));
            for record in contestant.play(&workload, rounds)? {
                record.check_against(expected).with_context(|| {
                    format!(
                        "{} disagrees with the bare loop ({form})",
                        contestant.name()
                    )
                })?;
                let best = rates.entry(contestant).or_default();
                *best = best.max(record.rate());
            }
        }
    }
    Ok(rates)
}

pub fn compare(options: &Options) -> Result<()> {
    let (still, mobile) = (race(options, Form::Static)?, race(options, Form::Mobile)?);
    let in_turns = race(options, Form::Async)?;
    let heading = format!(
        "Beacon, {} robots: million deliveries a second",
        options.robots
    );
    report::table(&heading, &["Contestant", "Static", "Mobile", "Async"]);
    for contestant in Contestant::ALL {
        let rate = |rates: &Rates| figure(rates.get(&contestant).map(|rate| rate / 1e6));
        let rates = [&still, &mobile, &in_turns].map(rate).join(" | ");
        println!("| {} | {rates} |", contestant.name());
    }
    println!("\nAll agree on the final ids and on each round's deliveries. Set-up is not timed.");
    let (still, mobile) = (("static", &still), ("mobile", &mobile));
    let targets = [
        (Batch, Krabmaga, still, 15.0),
        (Batch, Krabmaga, mobile, 10.0),
        (Batch, Krabmaga, ("async", &in_turns), 1.0),
        (Actors, Krabmaga, still, 4.0),
        (Actors, Krabmaga, mobile, 5.0),
        (Actors, Tokio, still, 8.0),
        (Actors, Tokio, mobile, 8.0),
        (Batch, BatchAlone, mobile, 1.5),
    ];
    let targets = targets.map(|(ours, peer, (form, rates), least)| Target {
        name: format!("{} ÷ {}, {form}", ours.name(), peer.name()),
        limit: Limit::AtLeast(least),
        reached: Some(rates[&ours] / rates[&peer]),
    });
    report::print_targets("Targets beside the peers", &targets);
    Ok(())
}
