//! However the radio stores letters, robots read the same ones in the same order.

use std::sync::Arc;

use rand::Rng;
use swarmlet_agents::{Activation, Key, Protocol, Senses, Turn};
use swarmlet_sim::mobility::Model;
use swarmlet_sim::testing::{SIDE, play, random, roaming, scatter, schedules, world_of};
use swarmlet_sim::{Burst, EngineKind, Fault, FaultKind, Length, Profile, Settings, Victims};

/// Its output is a hash of all that it has heard. It talks much or little by turns, and now and
/// then changes its range.
struct Gossip;

struct Memory {
    hash: Key,
    range: f64,
    age: u32,
}

impl Protocol for Gossip {
    type State = Memory;
    type Message = u64;
    type Output = u64;

    fn range(&self, _: &Profile) -> f64 {
        2.0
    }

    fn listening_range(&self, _: &Profile, memory: &Memory) -> f64 {
        memory.range
    }

    fn start(&self, senses: &Senses<'_>) -> Memory {
        let number = senses.me().id.number();
        Memory {
            hash: Key::new(number.into(), "gossip"),
            range: 1.0 + 0.5 * f64::from(number % 3),
            age: 0,
        }
    }

    fn activate(&self, memory: &mut Memory, now: &Activation<'_, u64>) -> Turn<u64> {
        for letter in now.inbox.iter() {
            memory.hash = memory.hash.with(letter.message);
        }
        let random = &mut now.random();
        memory.age += now.elapsed;
        if random.random_bool(0.001) {
            memory.range = random.random_range(0.0..2.0);
        }
        match random.random_bool([0.9, 0.1][memory.age as usize / 6 % 2]) {
            true => Turn::announce(memory.hash.bits()),
            false => Turn::wait(),
        }
    }

    fn output(&self, memory: &Memory) -> u64 {
        memory.hash.bits()
    }
}

fn strike(settings: &mut Settings) {
    use FaultKind::{Crash, Join, Partition, Restart};
    let some = |(round, kind)| Fault::new(round, kind, Victims::Fraction(0.2));
    let faults = [(4, Crash), (9, Partition), (14, Restart), (15, Join)];
    settings.faults.extend(faults.map(some));
    let heal = Fault::new(16, FaultKind::Heal, Victims::All);
    settings.faults.push(heal);
}

type Condition = fn(&mut Settings);

/// Each with what the first release made of it, in all schedules together.
const CONDITIONS: [(Condition, u64); 7] = [
    (|_| {}, 0x8098_0124_6e26_00d1),
    (
        |settings| settings.network.loss = 0.2,
        0xd383_03af_7caf_a655,
    ),
    (
        |settings| settings.network.delay = [0, 2],
        0xe31d_8e8c_e767_7ba2,
    ),
    (
        |settings| (settings.network.delay, settings.network.duplication) = ([1, 7], 0.3),
        0x5955_9c01_3326_af44,
    ),
    (strike, 0x3f74_ddcc_cb41_477e),
    (
        |settings| settings.motion = Some(Arc::new(roaming(Model::Direction, [0.1; 2]))),
        0xeb48_2775_8f59_c83f,
    ),
    (
        |settings| {
            strike(settings);
            settings.network.delay = [0, 3];
            settings.network.burst = Some(Burst::new(0.1, 0.3, 0.9));
        },
        0x6429_ae1c_c4d2_72da,
    ),
];

#[test]
fn a_protocol_that_depends_on_the_order_of_letters_keeps_its_digest_and_counts() {
    let world = world_of(&scatter(150, SIDE, &mut random(1)), |_| {});
    for (engine, threads) in [(EngineKind::Batch, 1), (EngineKind::Actors, 2)] {
        let sums = CONDITIONS.map(|(condition, _)| {
            let sum = schedules(1).fold(Key::new(0, "sum"), |sum, mut settings| {
                (settings.engine, settings.threads) = (engine, Some(threads));
                settings.schedule.length = Length::Exactly(24);
                condition(&mut settings);
                let outcome = play(Gossip, &world, &settings);
                let counts = outcome.messages;
                let figures = [outcome.digest, counts.offered, counts.delivered];
                let rest = [counts.dropped, counts.in_flight, counts.duplicated];
                figures.into_iter().chain(rest).fold(sum, Key::with)
            });
            sum.bits()
        });
        assert_eq!(sums, CONDITIONS.map(|(_, released)| released));
    }
}
