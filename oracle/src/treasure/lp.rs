//! Lifting treasures as an integer program.

use std::io::{self, Write};

use swarmlet_sim::{Id, Kind, World};

use super::SKILLS;
use crate::lp::{LONGEST_IN_PAIR, LpWriter, names, within};

/// Writes an integer program whose optimum is the problem's, with
/// [escaped names](crate#names-in-an-integer-program).
///
/// # Errors
/// If writing fails.
pub fn write_lp(
    world: &World,
    range: f64,
    skills: bool,
    name_of_id: &dyn Fn(Id) -> String,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (robots, names) = (
        &world.slots_of(Kind::Robot),
        &names(world, name_of_id, LONGEST_IN_PAIR),
    );
    let mut lp = LpWriter::new(out);
    let (profiles, treasures) = (world.profiles(), world.slots_of(Kind::Treasure));
    let lifted = |slot: usize| format!("lifted({})", names[slot]);
    let goes = |robot: usize, to: usize| format!("goes({},{})", names[robot], names[to]);
    let trips = |&robot: &usize| {
        let goals = within(world, robot, range, Kind::Treasure).into_iter();
        goals.map(move |(goal, _)| goes(robot, goal))
    };

    lp.objective(
        "Maximize",
        treasures.iter().map(|&slot| (1.0, lifted(slot))),
    )?;
    for &treasure in &treasures {
        let team = within(world, treasure, range, Kind::Robot);
        let mut require = |need: f64, amount: &dyn Fn(usize) -> f64| {
            let given = team
                .iter()
                .map(|&(robot, _)| (amount(robot).min(need), goes(robot, treasure)));
            lp.row(given.chain([(-need, lifted(treasure))]), ">= 0")
        };
        if !skills {
            require(profiles[treasure].weight, &|robot| profiles[robot].strength)?;
            continue;
        }
        // Hall's condition: any needed skills are held by at least as many robots.
        for set in [SKILLS[0], SKILLS[1], SKILLS[0] | SKILLS[1]] {
            if set & profiles[treasure].skills == set {
                let able = |robot: usize| f64::from(profiles[robot].skills & set != 0);
                require(f64::from(set.count_ones()), &able)?;
            }
        }
    }
    for trips in robots.iter().map(trips).filter(|trips| trips.len() > 0) {
        lp.row(trips.map(|trip| (1.0, trip)), "<= 1")?;
    }
    let lifts = treasures.iter().map(|&slot| lifted(slot));
    lp.finish(lifts.chain(robots.iter().flat_map(trips)))
}
