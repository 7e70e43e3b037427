//! Teams within one cluster, where every robot can reach every treasure.
//!
//! Both rules lift at least half as many treasures as the best teams would. A treasure that needs
//! nothing gets no team.

use super::team::{Team, suffices};
use crate::{Id, Profile};

const A: u8 = 1;
const B: u8 = 2;

/// Degener's Algorithm 2, AllToAll.
pub(super) fn by_strength(mut treasures: Vec<&Profile>, mut robots: Vec<&Profile>) -> Vec<Team> {
    treasures.retain(|treasure| !suffices(0.0, treasure));
    treasures.sort_by(|a, b| a.weight.total_cmp(&b.weight));
    robots.sort_by(|a, b| a.strength.total_cmp(&b.strength));

    // Lines 3 to 5. A robot too weak for one treasure is too weak for all later ones.
    let (mut teams, mut spare) = (Vec::new(), Vec::new());
    let mut treasures = treasures.into_iter().peekable();
    for robot in robots {
        match treasures.next_if(|treasure| suffices(robot.strength, treasure)) {
            Some(treasure) => teams.push(Team {
                treasure: treasure.id,
                robots: vec![robot.id],
            }),
            None => spare.push(robot),
        }
    }

    // Lines 6 to 11. The robots that are still gathering at the end go free.
    let (mut gathering, mut strength) = (Vec::new(), 0.0);
    for robot in spare {
        gathering.push(robot.id);
        strength += robot.strength;
        if let Some(treasure) = treasures.next_if(|treasure| suffices(strength, treasure)) {
            teams.push(Team {
                treasure: treasure.id,
                robots: std::mem::take(&mut gathering),
            });
            strength = 0.0;
        }
    }
    teams
}

/// The greedy rule of section 4.6: treasures that need a, then b, then a robot for each.
pub(super) fn by_skills(treasures: Vec<&Profile>, robots: Vec<&Profile>) -> Vec<Team> {
    let mut free = [A, B, A | B].map(|skills| with_skills(&robots, skills));
    let mut teams = Vec::new();
    for needs in [A, B, A | B] {
        for treasure in with_skills(&treasures, needs) {
            let [only_a, only_b, both] = &mut free;
            // Specialists go first, which keeps the others for whichever skill runs short.
            let robots: Option<Vec<Id>> = [(A, only_a), (B, only_b)]
                .into_iter()
                .filter(|(skill, _)| needs & skill != 0)
                .map(|(_, specialists)| specialists.next().or_else(|| both.next()))
                .collect();
            let Some(robots) = robots else { break };
            teams.push(Team { treasure, robots });
        }
    }
    teams
}

fn with_skills(things: &[&Profile], skills: u8) -> impl Iterator<Item = Id> {
    let matching = things
        .iter()
        .filter(move |thing| thing.skills & (A | B) == skills);
    matching.map(|thing| thing.id)
}
