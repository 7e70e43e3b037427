//! The mesh protocols come close to the optimum with nothing but a short radio.

mod facility;
mod limits;
mod mwis;
mod shared;
mod treasure;

use std::ops::ControlFlow;
use std::sync::Arc;

use rand::Rng;
use swarmlet_agents::Protocol;
use swarmlet_oracle::Verdict;
use swarmlet_sim::mobility::{Area, Model, Roaming};
use swarmlet_sim::testing::{assert_same_everywhere, play, random, settings, things, world_of};
use swarmlet_sim::{
    Access, Channel, Length, LinkTable, Outcome, Profile, Settings, Snapshot, World,
};

use crate::recovery::every_schedule;
use crate::refined::{TROUBLES, lattice};

const MOST_BYTES: u64 = 60;

/// A name, a world, and its optimum or a bound on that.
type Case = (String, World, f64);

/// The ratios to the optimum over some cases, and the most rounds that one took.
#[derive(Debug)]
struct Tally {
    mean: f64,
    least: f64,
    most: f64,
    rounds: usize,
}

/// A mesh protocol, and how the oracle reads it.
struct Subject<P: Protocol> {
    protocol: fn(&Settings) -> P,
    check: fn(&World, &[P::Output], &Settings) -> Verdict,
    /// The oracle's bound on the optimum.
    bound: fn(&World, &Settings) -> f64,
}

impl<P: Protocol + Copy> Subject<P> {
    /// Demands a stable and valid end within the hardware's limits, and gives its objective too.
    fn settle(&self, world: &World, settings: &Settings) -> (Outcome<P::Output>, f64) {
        let outcome = play((self.protocol)(settings), world, settings);
        let verdict = (self.check)(&outcome.world, &outcome.outputs, settings);
        assert!(outcome.stabilized, "{settings:?}");
        assert!(verdict.valid, "{:?} in {settings:?}", verdict.violations);
        assert!(outcome.messages.largest <= MOST_BYTES);
        assert_eq!(outcome.longest_sensed, 0.0);
        let robots = world.len() as u64;
        assert!(outcome.rounds.iter().all(|r| r.broadcasts <= robots));
        (outcome, verdict.objective)
    }

    /// The end's ratio to the oracle's bound, and the rounds that it took.
    fn ratio(&self, world: &World, settings: &Settings) -> (f64, usize) {
        let (outcome, objective) = self.settle(world, settings);
        let bound = (self.bound)(&outcome.world, settings);
        (objective / bound, outcome.rounds.len())
    }

    /// Settles each case, with its place in the list as the seed.
    fn tally(&self, cases: &[Case], settings: impl Fn(u64) -> Settings) -> Tally {
        let (mut ratios, mut rounds) = (Vec::new(), 0);
        for (seed, (name, world, optimum)) in (0..).zip(cases) {
            let (outcome, objective) = self.settle(world, &settings(seed));
            let (ratio, took) = (objective / optimum, outcome.rounds.len());
            println!("{name}: {ratio:.3} in {took} rounds");
            ratios.push(ratio);
            rounds = rounds.max(took);
        }
        let tally = Tally {
            mean: ratios.iter().sum::<f64>() / ratios.len() as f64,
            least: ratios.iter().copied().fold(f64::INFINITY, f64::min),
            most: ratios.iter().copied().fold(0.0, f64::max),
            rounds,
        };
        println!("{tally:.4?}");
        tally
    }

    /// While the swarm roams: the mean ratio to the bound in every 20th round, and the mean share
    /// of robots in a broken rule.
    fn moving(&self, world: &World, side: f64, settings: Settings) -> (f64, f64) {
        let (mut ratios, mut shares, mut changes, bound) =
            (Vec::new(), Vec::new(), Vec::new(), self.bound);
        self.roam(world, side, settings.clone(), |now, verdict| {
            shares.push(verdict.violators() as f64 / world.len() as f64);
            changes.push(now.figures.changes as f64);
            if now.figures.round % 20 == 0 {
                ratios.push(verdict.objective / bound(now.world, &settings));
            }
        });
        let [ratio, share, changes] =
            [ratios, shares, changes].map(|all| all.iter().sum::<f64>() / all.len() as f64);
        println!("moving: {ratio:.4}, {share:.4} in a broken rule, {changes:.1} changes a round");
        (ratio, share)
    }

    /// In each schedule, under one kind of trouble after another. `side` is the world's, and
    /// `worst` the share by which the end may miss the bound.
    fn assert_recovers(&self, world: &World, side: f64, range: f64, worst: f64) {
        for (number, trouble) in TROUBLES.into_iter().enumerate() {
            for (turn, schedule) in every_schedule(number as u64).enumerate() {
                // Each trouble meets the synchronous schedule and two of the six others.
                if turn == 0 || turn % 3 == number % 3 {
                    let mut settings = limited(schedule, range);
                    trouble(&mut settings, side);
                    let (ratio, rounds) = self.ratio(world, &settings);
                    println!("trouble {number}, schedule {turn}: {ratio:.3} in {rounds} rounds");
                    assert!((ratio - 1.0).abs() <= worst, "{settings:?}");
                }
            }
        }
        let mut settings = clean(1, range);
        for trouble in TROUBLES {
            trouble(&mut settings, side);
        }
        assert_same_everywhere((self.protocol)(&settings), world, &settings);
    }

    /// Moves the swarm at 0.02 a round, and shows `look` each round from the 300th to the 500th.
    fn roam(
        &self,
        world: &World,
        side: f64,
        mut settings: Settings,
        mut look: impl FnMut(&Snapshot<'_, P::Output>, Verdict) + Send,
    ) {
        let area = Area::new([0.0; 3], [side, side, 0.0]);
        settings.motion = Some(Arc::new(Roaming::new(Model::Direction, [0.02; 2], area)));
        settings.schedule.length = Length::Exactly(500);
        let (protocol, check) = ((self.protocol)(&settings), self.check);
        let mut watch = |now: &Snapshot<'_, P::Output>| {
            if now.figures.round >= 300 {
                look(now, check(now.world, now.outputs, &settings));
            }
            ControlFlow::Continue(())
        };
        swarmlet_sim::run(protocol, world.clone(), &settings, &mut watch).unwrap();
    }
}

/// No sensing, and a radio of this range with frames of 60 bytes.
fn limited(mut settings: Settings, range: f64) -> Settings {
    settings.sensing_range = Some(0.0);
    settings.network.range = Some(range);
    settings.network.payload = Some(60);
    settings
}

/// A short radio that loses nothing.
fn clean(seed: u64, range: f64) -> Settings {
    limited(settings(seed), range)
}

/// IEEE 802.15.4 in rounds of 500 ms, with 20% further loss and 5% noise.
fn harsh(seed: u64, range: f64) -> Settings {
    let mut settings = clean(seed, range);
    settings.network.channel = Some(Channel::new(Access::Csma, 250e3, 17, 0.5));
    settings.network.loss = 0.2;
    settings.sensing_noise = 0.05;
    settings
}

/// A Kilobot's frames of 9 bytes.
fn kilobot(seed: u64, range: f64) -> Settings {
    let mut settings = clean(seed, range);
    settings.network.channel = Some(Channel::new(Access::Csma, 30e3, 3, 0.5));
    settings.network.payload = Some(9);
    settings
}

/// Measured links, of which those that robots rely on deliver at least half.
fn measured(seed: u64) -> Settings {
    let mut settings = clean(seed, 0.0);
    (settings.network.range, settings.network.worst_link) = (None, Some(0.5));
    settings
}

/// The world with measured links between all things within `range`. This share is one-way.
fn with_one_way_links(world: &World, range: f64, share: f64, seed: u64) -> World {
    let (random, mut links) = (&mut random(seed), Vec::new());
    let id = |slot: usize| world.profiles()[slot].id;
    for (a, b) in (0..world.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        if world.distance_within(a, b, range).is_some() {
            let (from, to) = if random.random() { (a, b) } else { (b, a) };
            links.push((id(from), id(to), random.random_range(0.5..=1.0)));
            if !random.random_bool(share) {
                links.push((id(to), id(from), random.random_range(0.5..=1.0)));
            }
        }
    }
    let links = LinkTable::new(world.len(), links);
    world.clone().with_links(Arc::new(links))
}

/// Ten by ten robots, `unit` apart.
fn scaled_lattice(unit: f64, equip: impl FnMut(&mut Profile)) -> World {
    let scale = |point: [f64; 3]| point.map(|x| x * unit);
    world_of(
        &lattice(10).into_iter().map(scale).collect::<Vec<_>>(),
        equip,
    )
}

/// 200 robots, and 300 edges of lengths around 1.
fn random_graph(equip: impl FnMut(&mut Profile)) -> World {
    let (random, mut profiles) = (&mut random(1), things(200, 0));
    profiles.iter_mut().for_each(equip);
    let edge = |_| {
        let [a, b] = [(); 2].map(|()| random.random_range(0..200));
        (a, b, random.random_range(0.3..1.3))
    };
    World::on_graph(&profiles, (0..300).map(edge))
}
