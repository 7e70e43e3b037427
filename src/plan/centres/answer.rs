//! A placement of centres as a result, a summary, a table and a map.

use serde_json::{Value, json};
use swarmlet_central::plan::centres::{Limit, Placement, Service};
use swarmlet_sim::Id;

use super::Centres;
use super::slots::Period;
use crate::plan::{Answer, Goal, Input, Plan, Table};
use crate::report::map::{Map, Standing};
use crate::text::cell;
use crate::words::{counted, listed, number};
use crate::{Mark, Role};

pub fn describe(
    asked: &Centres,
    mut periods: Vec<Period>,
    placement: Placement,
    weighted: bool,
    limit: &Limit,
) -> Answer {
    let cost = match limit {
        Limit::Budget(_, costs) => {
            Some(placement.centres.iter().map(|&centre| costs[centre]).sum())
        }
        _ => None,
    };
    let heading = format!(
        "{} for {} in {}",
        counted(placement.centres.len() as u64, "centre"),
        counted(periods[0].input.len() as u64, "node"),
        counted(periods.len() as u64, "slot"),
    );
    let plan = plan(asked, &periods, &placement)
        .with("weighted", weighted)
        .with("cost", cost);
    let (shown, input) = (asked.show - 1, periods.swap_remove(asked.show - 1).input);
    Answer {
        plan,
        heading,
        rows: rows(asked, &placement, weighted, cost),
        trouble: trouble(asked, &placement),
        files: Box::new(move || (table(&input, &placement), map(&input, &placement, shown))),
    }
}

fn plan(asked: &Centres, periods: &[Period], placement: &Placement) -> Plan {
    let input = &periods[0].input;
    let name = |node: usize| input.data.names[node].clone();
    let slot = |(index, period): (usize, &Period)| {
        let mut slot = json!({"source": period.label, "radius": placement.radii[index]});
        if asked.capacity.is_some() {
            let pairs = placement.assignment[index].iter().enumerate();
            let pairs = pairs.filter_map(|(node, &centre)| Some((name(node), name(centre?))));
            slot["assignment"] = pairs.collect();
        }
        slot
    };
    let mut plan = Plan::new("centres", "threshold", input, Goal::Least);
    plan.centres = Some(placement.centres.iter().copied().map(name).collect());
    plan.judged(
        Some(placement.objective),
        Some(placement.bound),
        placement.factor.ok(),
    )
    .with("no_factor", placement.factor.err())
    .with("beta", placement.beta)
    .with(
        "slots",
        periods.iter().enumerate().map(slot).collect::<Value>(),
    )
}

fn rows(
    asked: &Centres,
    placement: &Placement,
    weighted: bool,
    cost: Option<f64>,
) -> Vec<(&'static str, String)> {
    let distance = if weighted {
        "weighted distance"
    } else {
        "distance"
    };
    let centre = match asked.service() {
        Service::Fold(1) => "its nearest centre".into(),
        Service::Fold(alpha) | Service::Neighbours(alpha) => {
            format!("the last of its {alpha} nearest centres")
        }
        _ => "its assigned centre".to_owned(),
    };
    let objective = number(placement.objective);
    let mut rows = vec![match asked.within.is_empty() {
        true => (
            "radius",
            format!("{objective}, the greatest {distance} from a node to {centre}"),
        ),
        false => (
            "objective",
            format!("{objective}, the greatest ratio of a slot's radius to the one wanted"),
        ),
    }];
    if placement.radii.len() > 1 || !asked.within.is_empty() {
        let radii: Vec<_> = placement.radii.iter().copied().map(number).collect();
        let beta = if placement.beta.is_finite() {
            number(placement.beta)
        } else {
            "infinite".into()
        };
        rows.push(("by slot", listed(&radii)));
        rows.push((
            "β",
            format!("{beta}, the most that a distance changes between slots"),
        ));
    }
    if let Some((cost, budget)) = cost.zip(asked.budget) {
        rows.push(("cost", format!("{} of {}", number(cost), number(budget))));
    }
    rows.extend(placement.factor.err().map(|why| ("no factor", why.into())));
    rows
}

fn trouble(asked: &Centres, placement: &Placement) -> Option<String> {
    let missed = !asked.within.is_empty() && placement.objective > 1.0;
    missed.then(|| match placement.bound > 1.0 {
        true => "No centres can meet every radius of --within.".into(),
        false => {
            "These centres miss a radius of --within, though others might meet them all.".into()
        }
    })
}

fn role(placement: &Placement, node: usize) -> &'static Role {
    const CENTRE: Role = Role::new("centre", Mark::Chosen);
    const SERVED: Role = Role::new("served", Mark::Ordinary);
    const IDLE: Role = Role::new("idle", Mark::Idle);
    match placement.centres.binary_search(&node) {
        Ok(_) => &CENTRE,
        Err(_) if placement.assignment[0][node].is_some() => &SERVED,
        Err(_) => &IDLE,
    }
}

fn table(input: &Input, placement: &Placement) -> Table {
    let names = &input.data.names;
    let mut table = Table::new((1..=placement.radii.len()).map(|slot| format!("centre_{slot}")));
    for (node, name) in names.iter().enumerate() {
        let centres = placement.assignment.iter().map(|slot| slot[node]);
        let cells =
            centres.map(|centre| centre.map_or(String::new(), |at| cell(&names[at]).into()));
        table.push(name, role(placement, node).name, cells);
    }
    table
}

fn map(input: &Input, placement: &Placement, shown: usize) -> Map {
    let swarm = input.swarm();
    Map::still(&swarm, |slot| {
        let node = swarm.world.profiles()[slot].id.number() as usize;
        let centre = placement.assignment[shown][node].filter(|&centre| centre != node);
        Standing {
            role: role(placement, node),
            partner: centre.map(|centre| Id::new(centre as u32)),
            range: 0.0,
        }
    })
}
