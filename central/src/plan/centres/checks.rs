//! Refuses a request that is malformed or too large, before any work is done.

use super::{Limit, Request, Service, Slot};

/// Slots × nodes². Each radius that is tried looks at them all.
const MOST_PAIRS: f64 = 2e8;
/// As `MOST_PAIRS`, of the slots that are held as tables: 800 MB.
const MOST_STORED_PAIRS: f64 = 1e8;
/// Nodes × edges, which is the work of finding all shortest paths.
const MOST_PATH_STEPS: f64 = 1e10;

pub fn check_shape(request: &Request) -> Result<(), String> {
    let nodes = request.nodes;
    let require = |holds: bool, cause: &str| holds.then_some(()).ok_or_else(|| cause.to_owned());
    let is_amount = |value: &f64| value.is_finite() && *value >= 0.0;
    let are_amounts = |values: &Vec<f64>| values.len() == nodes && values.iter().all(is_amount);
    let fits = |slot: &Slot| match slot {
        Slot::Points(points) | Slot::Globe(points) => {
            points.len() == nodes && points.iter().flatten().all(|x| x.is_finite())
        }
        Slot::Graph(edges) => edges
            .iter()
            .all(|(a, b, length)| (*a.max(b) as usize) < nodes && is_amount(length)),
        Slot::Table(table) => {
            Some(table.len()) == nodes.checked_mul(nodes) && table.iter().all(|&d| d >= 0.0)
        }
    };
    require(
        nodes > 0 && !request.slots.is_empty(),
        "there must be a node and a slot",
    )?;
    require(
        request.slots.iter().all(fits),
        "a slot does not give distances for exactly these nodes",
    )?;
    match &request.limit {
        Limit::Count(count) => require(*count > 0, "k must be at least 1")?,
        Limit::Budget(budget, costs) => {
            require(
                is_amount(budget),
                "the budget must be a number of zero or more",
            )?;
            require(are_amounts(costs), "each node needs a cost of zero or more")?;
        }
    }
    let (Service::Fold(amount) | Service::Neighbours(amount) | Service::Capacity(amount)) =
        request.service;
    require(amount > 0, "α and the capacity must be at least 1")?;
    let is_capacity = matches!(request.service, Service::Capacity(_));
    require(
        is_capacity || amount <= nodes,
        "α exceeds the number of nodes",
    )?;
    require(
        request.weights.iter().all(are_amounts),
        "each node needs a weight of zero or more",
    )?;
    require(
        request.suppliers.iter().flatten().all(|&node| node < nodes),
        "a supplier is not a node",
    )?;
    let one_for_each_slot = |thresholds: &Vec<f64>| {
        thresholds.len() == request.slots.len()
            && thresholds.iter().all(|t| is_amount(t) && *t > 0.0)
    };
    require(
        request.thresholds.iter().all(one_for_each_slot),
        "each slot needs one threshold above zero",
    )
}

pub fn check_size(request: &Request) -> Result<(), String> {
    let (nodes, slots) = (request.nodes as f64, request.slots.len() as f64);
    let (mut stored, mut edges) = (0.0, 0.0);
    for slot in &request.slots {
        stored += f64::from(!matches!(slot, Slot::Points(_) | Slot::Globe(_)));
        if let Slot::Graph(list) = slot {
            edges += list.len() as f64;
        }
    }
    let most_nodes = (MOST_PAIRS / slots)
        .sqrt()
        .min((MOST_STORED_PAIRS / stored).sqrt())
        .min(MOST_PATH_STEPS / edges)
        .floor();
    if nodes > most_nodes {
        return Err(format!(
            "{nodes} nodes are too many: the limit is {most_nodes} for {slots} such slot(s)"
        ));
    }
    Ok(())
}
