use std::io;

use swarmlet_sim::World;

use crate::testing::{FACILITY, MWIS, Problem, things, treasure};

/// The program for two things joined by an edge, with single spaces between its words.
fn program(robots: usize, problem: &Problem, names: [&str; 2]) -> io::Result<String> {
    let mut profiles = things(robots, 2 - robots);
    (profiles[1].cost, profiles[1].weight) = (2.0, 3.0);
    let (world, mut text) = (World::on_graph(&profiles, [(0, 1, 0.5)]), Vec::new());
    problem.write_lp(&world, &|id| names[id.number() as usize].into(), &mut text)?;
    let text = String::from_utf8(text).unwrap();
    Ok(text.split_whitespace().collect::<Vec<_>>().join(" "))
}

#[test]
fn facility_serves_each_robot_from_an_open_one() {
    assert_eq!(
        program(2, &FACILITY, ["a", "b"]).unwrap(),
        "Minimize objective: + open(a) + 0.5 serves(b,a) + 2.0 open(b) + 0.5 serves(a,b) \
         Subject To + serves(b,a) + open(a) >= 1 + serves(b,a) - open(b) <= 0 \
         + serves(a,b) + open(b) >= 1 + serves(a,b) - open(a) <= 0 Binary open(a) open(b) End"
    );
}

#[test]
fn a_treasure_needs_its_weight_in_strength() {
    assert_eq!(
        program(1, &treasure(false), ["r", "t"]).unwrap(),
        "Maximize objective: + lifted(t) Subject To + goes(r,t) - 3.0 lifted(t) >= 0 \
         + goes(r,t) <= 1 Binary lifted(t) goes(r,t) End"
    );
}

#[test]
fn names_cannot_break_out_of_their_variables() {
    assert_eq!(
        program(2, &MWIS, ["é +\n", &"x".repeat(300)]).unwrap(),
        "Maximize objective: + selected(#c3#a9#20#2b#0a) + 3.0 selected(@1) Subject To \
         + selected(#c3#a9#20#2b#0a) + selected(@1) <= 1 \
         Binary selected(#c3#a9#20#2b#0a) selected(@1) End"
    );
}
