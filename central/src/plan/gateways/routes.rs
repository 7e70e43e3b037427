//! Counts the hops from the sites alone. It shares no code with the searches that chose them.

use std::collections::{BTreeMap, BTreeSet};

use swarmlet_sim::world::{KdTree, squared_distance};

use super::{Place, Route};

/// Each node's route, found hop by hop. A first hop may be `reach` long, and the others `link`.
pub fn routes(points: &[Place], sites: &[Place], reach: f64, link: f64) -> Vec<Option<Route>> {
    let lift = |[x, y]: Place| [x, y, 0.0];
    let square = |place: Place| place.map(|value| (value / (1.01 * reach)).floor() as i64);
    let mut waiting: BTreeMap<[i64; 2], Vec<usize>> = BTreeMap::new();
    for (node, &point) in points.iter().enumerate() {
        waiting.entry(square(point)).or_default().push(node);
    }
    let mut routes: Vec<Option<Route>> = vec![None; points.len()];
    let (mut senders, mut hops): (Vec<usize>, _) = ((0..sites.len()).collect(), 1);
    while !senders.is_empty() {
        let (places, limit) = if hops == 1 {
            (sites, reach)
        } else {
            (points, link)
        };
        senders.sort_by_key(|&sender| (places[sender].map(f64::to_bits), sender));
        senders.dedup_by_key(|sender| places[*sender]);
        let tree = KdTree::new(
            senders
                .iter()
                .map(|&at| (lift(places[at]), at as u32))
                .collect(),
        );
        let nearby: BTreeSet<[i64; 2]> = senders
            .drain(..)
            .map(|at| square(places[at]))
            .flat_map(|[x, y]| (0..9).map(move |at| [x + at % 3 - 1, y + at / 3 - 1]))
            .collect();
        for square in nearby {
            let Some(nodes) = waiting.get_mut(&square) else {
                continue;
            };
            nodes.retain(|&node| {
                let here = lift(points[node]);
                let sender = tree.nearest(&here).expect("there are senders").0 as usize;
                if squared_distance(&here, &lift(places[sender])) <= limit * limit {
                    let via = (hops > 1).then_some(sender);
                    let gateway = via
                        .and_then(|via| routes[via])
                        .map_or(sender, |way| way.gateway);
                    routes[node] = Some(Route { hops, gateway, via });
                    senders.push(node);
                }
                routes[node].is_none()
            });
        }
        hops += 1;
    }
    routes
}
