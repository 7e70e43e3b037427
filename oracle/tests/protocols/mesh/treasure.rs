use std::sync::Arc;

use rand::Rng;
use swarmlet_agents::treasure::Mesh;
use swarmlet_oracle::Effort;
use swarmlet_oracle::treasure::{bound, check};
use swarmlet_sim::testing::{play, random, scatter, schedules, settings, things, world_of};
use swarmlet_sim::{Fault, FaultKind, Id, Kind, LinkTable, Profile, Victims, World};

use super::{
    Case, Subject, Tally, clean, harsh, kilobot, limited, measured, random_graph, scaled_lattice,
    shared, with_one_way_links,
};
use crate::refined::TROUBLES;
use crate::treasure::{VARIANTS, Variant, line};

const fn lifting<const SKILLS: bool>() -> Subject<Mesh> {
    Subject {
        protocol: |settings| Mesh::new(1.0, SKILLS, settings.hardware(), settings.network.timing()),
        check: |world, goals, _| check(world, goals, 1.0, SKILLS),
        bound: |world, _| bound(world, 1.0, SKILLS, Effort::default()).value,
    }
}

const STRENGTHS: Subject<Mesh> = lifting::<false>();
const SKILLS: Subject<Mesh> = lifting::<true>();

fn subject(variant: Variant) -> Subject<Mesh> {
    match variant {
        Variant::Skills => SKILLS,
        _ => STRENGTHS,
    }
}

/// Robots and treasures in a square, with whole strengths and weights from 1 to the given most.
fn uniform(
    seed: u64,
    (robots, strongest): (u32, u32),
    (treasures, heaviest): (u32, u32),
    side: f64,
) -> World {
    let random = &mut random(seed);
    world_of(
        &scatter((robots + treasures) as usize, side, random),
        |thing| {
            if thing.id.number() >= robots {
                thing.kind = Kind::Treasure;
            }
            thing.strength = random.random_range(1..=strongest).into();
            thing.weight = random.random_range(1..=heaviest).into();
        },
    )
}

fn case(subject: &Subject<Mesh>, name: &str, seed: u64, world: World) -> Case {
    let bound = (subject.bound)(&world, &clean(seed, 1.0));
    (format!("{name}, seed {seed}"), world, bound)
}

/// Like the reference instances, each with the oracle's bound.
fn families(seed: u64) -> [Case; 5] {
    [
        ("small", (25, 3), (10, 6), 4.0),
        ("sparse", (1100, 3), (400, 8), 33.0),
        ("crowded", (400, 3), (150, 10), 14.0),
        ("equal", (300, 1), (150, 4), 14.0),
        ("scarce", (200, 5), (200, 9), 13.0),
    ]
    .map(|(name, robots, treasures, side)| {
        case(
            &STRENGTHS,
            name,
            seed,
            uniform(seed, robots, treasures, side),
        )
    })
}

fn assert_table(subject: &Subject<Mesh>, cases: &[Case]) {
    let on_clean = subject.tally(cases, |seed| clean(seed, 1.0));
    assert!(on_clean.mean >= 0.96 && on_clean.least >= 0.92 && on_clean.rounds <= 300);
    let Tally { mean, least, .. } = subject.tally(cases, |seed| harsh(seed, 1.0));
    assert!(mean >= 0.93 && least >= 0.89);
}

/// Makes every third thing a treasure.
fn every_third(thing: &mut Profile) {
    let number = thing.id.number();
    if number.is_multiple_of(3) {
        thing.kind = Kind::Treasure;
    }
    thing.weight = (1 + number % 4).into();
}

#[test]
fn it_is_near_the_optimum_on_a_clean_and_a_harsh_radio() {
    assert_table(&STRENGTHS, &families(1));
}

#[test]
fn it_does_as_well_with_skills() {
    let world = |seed| Variant::Skills.scattered(seed, 200, 300, 14.0);
    assert_table(
        &SKILLS,
        &[1, 2, 3].map(|seed| case(&SKILLS, "skills", seed, world(seed))),
    );
}

#[test]
#[ignore = "takes a minute"]
fn it_is_near_the_optimum_on_ten_more_seeds() {
    assert_table(&STRENGTHS, &(2..12).flat_map(families).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs ../shared"]
fn it_is_near_the_reference_optima() {
    let cases = shared::references("optima.tsv", "treasure");
    assert_table(&STRENGTHS, &cases);
    STRENGTHS.tally(&cases, |seed| kilobot(seed, 1.0));
}

#[test]
#[ignore = "needs ../shared"]
fn it_is_valid_on_the_links_of_a_testbed() {
    let grenoble = case(&STRENGTHS, "grenoble", 0, shared::grenoble(every_third));
    STRENGTHS.tally(&vec![grenoble; 10], measured);
}

#[test]
fn it_keeps_up_with_a_moving_swarm() {
    let world = uniform(1, (1000, 3), (400, 8), 31.6);
    let (ratio, share_of_things) = STRENGTHS.moving(&world, 31.6, clean(1, 1.0));
    assert!(ratio >= 0.80 && share_of_things * 1400.0 / 1000.0 <= 0.02);
}

#[test]
fn it_recovers_from_loss_faults_and_motion() {
    for variant in [Variant::UnequalStrengths, Variant::Skills] {
        let world = variant.scattered(1, 70, 130, 10.0);
        subject(variant).assert_recovers(&world, 10.0, 1.0, 0.08);
    }
}

#[test]
fn it_recovers_from_any_state() {
    for seed in 0..60 {
        // With so few ids, a corrupted memory often names real neighbours.
        let variant = VARIANTS[seed as usize % 3];
        let world = variant.scattered(seed, 25, 45, 4.0);
        let mut settings = match seed % 4 {
            0 => harsh(seed, 1.0),
            _ => limited(schedules(seed).nth(seed as usize / 4 % 6).unwrap(), 1.0),
        };
        let victims = Victims::Fraction([1.0, 0.3][seed as usize / 30]);
        settings
            .faults
            .push(Fault::new(40, FaultKind::Corrupt, victims));
        let (ratio, _) = subject(variant).ratio(&world, &settings);
        assert!(ratio >= 0.85, "{ratio} in {settings:?}");
    }
}

#[test]
fn it_is_valid_on_kilobot_frames() {
    let (ratio, _) = STRENGTHS.ratio(&uniform(1, (150, 3), (60, 8), 10.0), &kilobot(1, 1.0));
    assert!(ratio >= 0.92, "{ratio}");
}

#[test]
fn teams_form_only_over_links_that_work_both_ways() {
    for (seed, share) in (0..).zip([0.0, 0.1, 0.5, 1.0]) {
        let world = with_one_way_links(&uniform(seed, (150, 3), (60, 8), 9.0), 1.3, share, seed);
        let (outcome, lifted) = STRENGTHS.settle(&world, &measured(seed));
        let links = world.links().unwrap();
        for (robot, goal) in world.profiles().iter().zip(&outcome.outputs) {
            let both_ways = |goal| links.delivery(robot.id, goal) * links.delivery(goal, robot.id);
            assert!(goal.is_none_or(|goal| both_ways(goal) > 0.0));
        }
        let ratio = lifted / (STRENGTHS.bound)(&world, &measured(seed));
        println!(
            "{share} one-way: {ratio:.3} in {} rounds",
            outcome.rounds.len()
        );
        assert!(share > 0.0 || ratio >= 0.92);
    }
}

#[test]
fn troubles_with_noise_and_one_way_links_end_valid() {
    for (seed, variant) in (0..6).zip(VARIANTS.into_iter().cycle()) {
        let world = with_one_way_links(&variant.scattered(seed, 20, 40, 4.0), 1.5, 0.3, seed);
        // Measured links do not move, so the last trouble is left out.
        let troubles = TROUBLES[..5].iter().cycle().skip(seed as usize);
        for (schedule, trouble) in schedules(seed).zip(troubles) {
            let mut settings = measured(seed);
            (settings.schedule, settings.sensing_noise) = (schedule.schedule, 0.05);
            trouble(&mut settings, 4.0);
            subject(variant).settle(&world, &settings);
        }
    }
}

#[test]
fn a_radio_that_reaches_farther_does_no_harm() {
    let world = uniform(1, (200, 3), (80, 8), 10.0);
    for (settings, least) in [
        (settings(1), 0.92),
        (clean(1, 2.5), 0.92),
        (harsh(1, 2.0), 0.89),
    ] {
        let (ratio, rounds) = STRENGTHS.ratio(&world, &settings);
        println!(
            "range {:?}: {ratio:.3} in {rounds} rounds",
            settings.network.range
        );
        assert!(ratio >= least);
    }
}

#[test]
fn tiny_swarms_come_near_brute_force_in_every_schedule() {
    let (mut lifted, mut most) = (0.0, 0.0);
    for (seed, variant) in (0..60).zip(VARIANTS.into_iter().cycle()) {
        // In so small a square, every robot reaches every treasure.
        let world = variant.scattered(seed, 1 + seed as usize % 5, seed as usize % 7, 0.5);
        for schedule in schedules(seed) {
            lifted += subject(variant).settle(&world, &limited(schedule, 1.0)).1;
            most += f64::from(variant.optimum(&world));
        }
    }
    assert!(lifted >= 0.98 * most, "{lifted} of {most}");
}

#[test]
fn a_chain_of_raids_lifts_one_more() {
    // Each robot stands exactly in range of the treasures on either side.
    let treasures: Vec<_> = (0..5).map(|at| (2.0 * f64::from(at), 1.0)).collect();
    let robots: Vec<_> = treasures.iter().map(|&(x, _)| (x + 1.0, 1.0)).collect();
    for seed in 0..10 {
        assert_eq!(
            STRENGTHS
                .settle(&line(&treasures, &robots), &clean(seed, 1.0))
                .1,
            5.0
        );
    }
}

#[test]
fn zeros_fractions_and_crowds_get_teams_with_no_robot_to_spare() {
    for (treasures, robots, lifted, sent) in [
        ((3, 0.0), (3, 1.0), 3.0, 0),
        ((3, 1.0), (3, 0.0), 0.0, 0),
        ((1, 1.0), (12, 0.1), 1.0, 10),
        ((2, 1e300), (3, 1e300), 2.0, 2),
        ((60, 2.0), (61, 1.0), 30.0, 60),
        ((3, 100.0), (250, 1.0), 2.0, 200),
    ] {
        let heap = |(count, size): (usize, f64)| vec![(0.0, size); count];
        let world = line(&heap(treasures), &heap(robots));
        let (outcome, count) = STRENGTHS.settle(&world, &clean(1, 1.0));
        println!("{treasures:?} {robots:?}: {} rounds", outcome.rounds.len());
        assert_eq!(
            (count, outcome.outputs.iter().flatten().count()),
            (lifted, sent)
        );
    }
}

#[test]
fn the_longest_ids_and_a_large_team_fit_a_frame() {
    // No id takes more bytes than those from 2^16 on.
    let (first, count) = (1 << 16, 33);
    let mut profiles = things(first + count - 3, 3);
    profiles.iter_mut().for_each(|thing| thing.weight = 15.0);
    let ids = || (first..first + count).map(|number| number as u32);
    let pairs = || ids().flat_map(|a| ids().map(move |b| (a, b)));
    let links = pairs().map(|(a, b)| (Id::new(a), Id::new(b), 1.0));
    let edges = pairs().filter(|(a, b)| a < b).map(|(a, b)| (a, b, 1.0));
    let world = World::on_graph(&profiles, edges)
        .with_links(Arc::new(LinkTable::new(first + count, links)))
        .with_present((0..first + count).map(|slot| slot >= first).collect());
    let (outcome, lifted) = STRENGTHS.settle(&world, &measured(1));
    assert_eq!((outcome.messages.largest, lifted), (58, 2.0));
}

#[test]
fn it_works_on_a_lattice_at_the_range_in_any_units() {
    for unit in [1e-60, 0.1, 1e60] {
        let world = scaled_lattice(unit, |thing| {
            every_third(thing);
            (thing.weight, thing.strength) = (unit * thing.weight, unit);
        });
        let settings = clean(1, unit);
        let protocol = Mesh::new(unit, false, settings.hardware(), settings.network.timing());
        let outcome = play(protocol, &world, &settings);
        let verdict = check(&world, &outcome.outputs, unit, false);
        let most = bound(&world, unit, false, Effort::default()).value;
        assert!(outcome.stabilized && verdict.valid);
        assert!(verdict.objective >= 0.92 * most, "{verdict:?} of {most}");
    }
}

#[test]
fn it_works_on_a_graph() {
    let (ratio, _) = STRENGTHS.ratio(&random_graph(every_third), &clean(1, 1.0));
    assert!(ratio >= 0.92, "{ratio}");
}
