//! Factors and bounds against brute force, which works from the request alone.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;

type Table = Vec<Vec<f64>>;
const SLACK: f64 = 1.0 + 1e-9;

fn table(slot: &Slot, nodes: usize) -> Table {
    let mut table = vec![vec![f64::INFINITY; nodes]; nodes];
    let pairs = || (0..nodes).flat_map(|a| (0..nodes).map(move |b| (a, b)));
    match slot {
        Slot::Points(at) => pairs()
            .for_each(|(a, b)| table[a][b] = (at[a][0] - at[b][0]).hypot(at[a][1] - at[b][1])),
        Slot::Globe(at) => pairs()
            .for_each(|(a, b)| table[a][b] = swarmlet_sim::world::ground_distance(&at[a], &at[b])),
        Slot::Table(given) => pairs().for_each(|(a, b)| table[a][b] = given[a * nodes + b]),
        Slot::Graph(edges) => {
            for &(a, b, length) in edges {
                table[a as usize][b as usize] = length;
                table[b as usize][a as usize] = length;
            }
            for via in 0..nodes {
                pairs().for_each(|(a, b)| {
                    table[a][b] = table[a][b].min(table[a][via] + table[via][b])
                });
            }
        }
    }
    (0..nodes).for_each(|node| table[node][node] = 0.0);
    table
}

fn subsets<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (1..1 << items.len()).map(|mask: usize| {
        let members = (0..items.len()).filter(|at| mask >> at & 1 == 1);
        members.map(|at| items[at].clone()).collect()
    })
}

/// The objective of some centres, which is infinite if they break a constraint.
fn objective(request: &Request, tables: &[Table], centres: &[usize]) -> f64 {
    let is_supplier = |node: &usize| request.suppliers.as_ref().map(|all| all.contains(node));
    let affordable = match &request.limit {
        Limit::Count(count) => centres.len() <= *count,
        Limit::Budget(budget, costs) => centres.iter().map(|&c| costs[c]).sum::<f64>() <= *budget,
    };
    if !affordable
        || centres
            .iter()
            .any(|centre| is_supplier(centre) == Some(false))
    {
        return f64::INFINITY;
    }
    let weight = |node: usize| request.weights.as_ref().map_or(1.0, |all| all[node]);
    let nth = |mut lengths: Vec<f64>, rank: usize| {
        lengths.sort_by(f64::total_cmp);
        lengths.get(rank - 1).copied().unwrap_or(f64::INFINITY)
    };
    let mut clients: Vec<_> = (0..request.nodes).collect();
    clients.retain(|node| is_supplier(node) != Some(true) && weight(*node) > 0.0);
    if let Service::Neighbours(_) = request.service {
        clients.retain(|node| !centres.contains(node));
    }
    let mut worst = 0.0;
    for (slot, table) in tables.iter().enumerate() {
        let threshold = request.thresholds.as_ref().map_or(1.0, |all| all[slot]);
        let length = |centre: usize, node: usize| weight(node) * table[centre][node] / threshold;
        // By Hall's theorem, every group of clients needs enough centres within reach of a member.
        let groups: Vec<(Vec<usize>, usize)> = match request.service {
            Service::Fold(alpha) | Service::Neighbours(alpha) => {
                clients.iter().map(|&node| (vec![node], alpha)).collect()
            }
            Service::Capacity(capacity) => subsets(&clients)
                .map(|group| (group.clone(), group.len().div_ceil(capacity)))
                .collect(),
        };
        for (group, needed) in groups {
            let to_group = |&centre: &usize| {
                group
                    .iter()
                    .map(|&node| length(centre, node))
                    .fold(f64::INFINITY, f64::min)
            };
            worst = nth(centres.iter().map(to_group).collect(), needed).max(worst);
        }
    }
    worst
}

/// Positions on a small lattice, which coincide and tie; graphs in several parts; or any table.
fn random_slots(rng: &mut Pcg64Mcg, nodes: usize, metric: bool) -> Vec<Slot> {
    let kind = rng.random_range(0..if metric { 3 } else { 4 });
    let mut draw = |below: u32| f64::from(rng.random_range(0..below));
    let homes: Vec<_> = (0..nodes).map(|_| [draw(100), draw(100)]).collect();
    let count = [1, 2, 2, 3, 4][draw(5) as usize];
    let slot = |_| match kind {
        0 => Slot::Points((0..nodes).map(|_| [draw(6), draw(6), 0.0]).collect()),
        1 => Slot::Points(
            homes
                .iter()
                .map(|[x, y]| [x + draw(4), y + draw(4), 0.0])
                .collect(),
        ),
        2 => {
            let pairs = (0..nodes as u32).flat_map(|b| (0..b).map(move |a| (a, b)));
            let edges = pairs.map(|(a, b)| (a, b, draw(60)));
            Slot::Graph(edges.filter(|edge| edge.2 < 20.0).collect())
        }
        _ => Slot::Table((0..nodes * nodes).map(|_| draw(30).powi(2)).collect()),
    };
    (0..count).map(slot).collect()
}

fn random_request(seed: u64, most_nodes: usize, service: fn(usize) -> Service) -> Request {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let nodes = rng.random_range(4..=most_nodes);
    let service = service(rng.random_range(1..=3));
    let general = !matches!(service, Service::Neighbours(_));
    let slots = random_slots(&mut rng, nodes, !general);
    let mut request = Request::new(nodes, slots, Limit::Count(rng.random_range(1..=5)));
    request.service = service;
    let mut sometimes = |count: usize, least: u32| {
        let values: Vec<_> = (0..count)
            .map(|_| f64::from(rng.random_range(least..6)))
            .collect();
        rng.random_bool(0.3).then_some(values)
    };
    if let Some(costs) = sometimes(nodes, 0) {
        request.limit = Limit::Budget(costs[0] + costs[1] + costs[2], costs);
    }
    request.thresholds = sometimes(request.slots.len(), 1);
    if general {
        request.weights = sometimes(nodes - 1, 0).map(|others| [vec![2.0], others].concat());
        request.suppliers = rng.random_bool(0.3).then(|| (nodes / 2..nodes).collect());
    }
    request
}

/// Checks the paper's methods before any polish, and then the whole. Returns whether the answer
/// has a factor and whether it is optimal.
fn check(request: Request) -> Option<(bool, bool)> {
    let tables: Vec<_> = request
        .slots
        .iter()
        .map(|slot| table(slot, request.nodes))
        .collect();
    let value = |centres: &[usize]| objective(&request, &tables, centres);
    let nodes: Vec<_> = (0..request.nodes).collect();
    let optimum = subsets(&nodes)
        .map(|centres| value(&centres))
        .fold(f64::INFINITY, f64::min);
    let answer = place(request.clone());
    if optimum.is_infinite() {
        assert!(
            answer.unwrap_err().to_string().contains("serve every node"),
            "{request:?}"
        );
        return None;
    }
    let instance = Instance::new(request.clone()).unwrap();
    let start = approximate::solve(&instance, instance.beta()).unwrap();
    let answer = answer.unwrap_or_else(|refusal| panic!("{refusal}: {request:?}"));
    assert!(
        start.bound <= answer.bound && answer.bound <= optimum * SLACK,
        "{request:?}"
    );
    assert!(
        value(&answer.centres) <= answer.objective * SLACK,
        "{request:?}"
    );
    if !matches!(request.service, Service::Capacity(_)) {
        assert!(
            answer.objective <= value(&answer.centres).min(value(&start.centres)) * SLACK,
            "{request:?}"
        );
    }
    if let Ok(factor) = answer.factor {
        assert!(
            value(&start.centres) <= factor * start.bound * SLACK,
            "{request:?}"
        );
    }
    Some((answer.factor.is_ok(), answer.objective <= optimum * SLACK))
}

/// Returns how many answers had a factor. Nearly all must be optimal.
fn check_many(cases: u64, most_nodes: usize, service: fn(usize) -> Service) -> usize {
    let results: Vec<_> = (0..cases)
        .filter_map(|seed| check(random_request(seed, most_nodes, service)))
        .collect();
    let optimal = results.iter().filter(|result| result.1).count();
    assert!(
        optimal * 100 >= results.len() * 97,
        "{optimal} of {}",
        results.len()
    );
    assert!(results.len() as u64 > cases / 3);
    results.iter().filter(|result| result.0).count()
}

#[test]
fn single_cover_keeps_its_factor_and_bound() {
    assert!(check_many(500, 9, |_| Service::Fold(1)) > 200);
}

#[test]
fn alpha_fold_cover_keeps_its_factor_and_bound() {
    assert!(check_many(400, 9, Service::Fold) > 100);
}

#[test]
fn alpha_neighbours_keep_their_factor_and_bound() {
    assert!(check_many(500, 9, Service::Neighbours) > 150);
}

#[test]
fn capacities_keep_their_bound_and_claim_no_factor() {
    assert_eq!(check_many(200, 7, |size| Service::Capacity(size + 1)), 0);
}

fn line(places: &[f64]) -> Slot {
    Slot::Points(places.iter().map(|&x| [x, 0.0, 0.0]).collect())
}

#[test]
fn the_factor_is_the_least_that_applies() {
    let factor = |stretches: &[f64], limit| {
        let slots = stretches
            .iter()
            .map(|&by| line(&[0.0, by, 2.0 * by]))
            .collect();
        place(Request::new(3, slots, limit)).unwrap().factor
    };
    let budget = || Limit::Budget(1.0, vec![1.0; 3]);
    assert_eq!(factor(&[1.0], Limit::Count(1)), Ok(2.0));
    assert_eq!(factor(&[1.0], budget()), Ok(3.0));
    assert_eq!(factor(&[1.0, 1.5], Limit::Count(1)), Ok(2.5));
    assert_eq!(factor(&[1.0, 8.0], budget()), Ok(3.0));
    assert_eq!(factor(&[1.0, 2.0, 4.0], Limit::Count(1)), Ok(5.0));
    assert_eq!(factor(&[1.0, 2.0, 4.0], budget()), Ok(9.0));
    assert_eq!(factor(&[1.0, 2.0, 0.0], budget()), Err("β is infinite"));
}

#[test]
fn a_table_has_a_factor_only_if_it_is_a_metric() {
    let factor = |there, back| {
        let table = vec![0.0, 1.0, there, 1.0, 0.0, 1.0, back, 1.0, 0.0];
        place(Request::new(3, vec![Slot::Table(table)], Limit::Count(1)))
            .unwrap()
            .factor
    };
    assert_eq!(factor(2.0, 2.0), Ok(2.0));
    assert_eq!(factor(2.0, 1.0), Err("the distances are asymmetric"));
    assert_eq!(
        factor(3.0, 3.0),
        Err("the distances break the triangle inequality")
    );
}

#[test]
fn malformed_and_oversized_requests_are_refused() {
    let refusal = |nodes, slot, k| {
        place(Request::new(nodes, vec![slot], Limit::Count(k)))
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(2, line(&[0.0, 1.0]), 0).contains("at least 1"));
    assert!(refusal(3, line(&[0.0, 1.0]), 1).contains("exactly these nodes"));
    assert!(refusal(2, line(&[0.0, f64::NAN]), 1).contains("exactly these nodes"));
    assert!(refusal(20_000, line(&[0.0; 20_000]), 1).contains("the limit is 14142"));
    assert!(refusal(12_000, Slot::Graph(Vec::new()), 1).contains("the limit is 10000"));
}
