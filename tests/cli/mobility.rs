//! Swarms that move.

use std::collections::BTreeSet;
use std::fs;

use crate::support::{BEACON, FACILITY, Sandbox, project};

#[test]
fn every_random_model_moves_robots_and_then_settles() {
    let sandbox = Sandbox::with_random_robots(FACILITY);
    let solution = |options: &str| {
        sandbox
            .run(&format!(
                "--json --engine batch --set oracle.bound=false {options}"
            ))
            .solved()["solution"]
            .clone()
    };
    let still = solution("");
    for model in ["direction", "waypoint", "gauss-markov", "group"] {
        assert_ne!(
            solution(&format!(
                "--set mobility.model={model} --set mobility.until_round=30"
            )),
            still
        );
    }
}

#[test]
fn endless_motion_needs_a_fixed_length() {
    let sandbox = Sandbox::with_random_robots(BEACON);
    let endless = "--set mobility.model=direction --set mobility.speed=0.05";
    sandbox
        .run(endless)
        .refuses(&["mobility.until_round", "schedule.rounds"]);
    sandbox
        .run(&format!("{endless} --set schedule.rounds=20"))
        .exits(0);
}

/// The robots, numbered from 1, that Mettu-Plaxton opens on a line with unit costs and demands.
fn mettu_plaxton(places: &[f64]) -> BTreeSet<usize> {
    let radius = |robot: usize| {
        let mut distances: Vec<_> = places
            .iter()
            .map(|place| (place - places[robot]).abs())
            .collect();
        distances.sort_by(f64::total_cmp);
        let shared_by =
            |count: usize| (1.0 + distances[..count].iter().sum::<f64>()) / count as f64;
        (1..=places.len())
            .map(shared_by)
            .fold(f64::INFINITY, f64::min)
    };
    let mut order: Vec<_> = (0..places.len())
        .map(|robot| (radius(robot), robot))
        .collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut open = BTreeSet::new();
    for (radius, robot) in order {
        if open
            .iter()
            .all(|other: &usize| (places[other - 1] - places[robot]).abs() > 2.0 * radius)
        {
            open.insert(robot + 1);
        }
    }
    open
}

#[test]
fn one_move_changes_most_central_roles_and_few_local_ones() {
    let trace = fs::read_to_string(project("configs/domino.txt")).unwrap();
    let x = |row: &str| row.split(' ').nth(2).unwrap().parse::<f64>().unwrap();
    let mut places: Vec<_> = trace
        .lines()
        .filter(|row| row.starts_with("0 "))
        .map(x)
        .collect();
    let before = mettu_plaxton(&places);
    places[0] = x(trace.lines().last().unwrap());
    let central = before.symmetric_difference(&mettu_plaxton(&places)).count();
    assert!(central >= places.len() * 2 / 3, "{central}");

    let open = |options: &str| -> BTreeSet<usize> {
        let result = Sandbox::new()
            .run_file(&project("configs/domino.toml"), options)
            .solved();
        let names = result["solution"]["open"].as_array().unwrap();
        names
            .iter()
            .map(|name| name.as_str().unwrap().parse().unwrap())
            .collect()
    };
    let local = &open("--json --set mobility.until_round=200") ^ &open("--json");
    println!("changed roles: {central} central, {local:?} local");
    assert!(
        !local.is_empty() && local.iter().all(|&robot| robot <= 5),
        "{local:?}"
    );
}
