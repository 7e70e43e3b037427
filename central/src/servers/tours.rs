//! The inner problem: one path from home for each robot of a group.

use super::fleet::Fleet;

/// The exact method takes 3ⁿ steps for each robot.
const MOST_EXACT: usize = 12;

/// Paths that hold the most of these requests while none is longer than `limit` rounds, and of
/// those, ones whose longest is shortest. Also says whether that is sure.
pub(super) fn plan(fleet: &Fleet, requests: &[usize], limit: f64) -> (Vec<Vec<usize>>, bool) {
    let mut requests = requests.to_vec();
    requests.retain(|&slot| fleet.rounds_from_home(slot) <= limit);
    if requests.len() <= fleet.group {
        (requests.into_iter().map(|slot| vec![slot]).collect(), true)
    } else if requests.len() <= MOST_EXACT {
        (exact(fleet, &requests, limit), true)
    } else {
        (greedy(fleet, requests, limit), false)
    }
}

fn exact(fleet: &Fleet, requests: &[usize], limit: f64) -> Vec<Vec<usize>> {
    let paths = shortest_paths(fleet, requests);
    let sets = 0..paths.len();
    // For each number of robots and each set: its longest path, and the last robot's share.
    let mut layers = vec![Vec::from_iter(sets.clone().map(|set| (paths[set].0, set)))];
    for fewer in 0..fleet.group - 1 {
        let split = |set: usize| {
            let shares =
                std::iter::successors(Some(set), |&share| (share > 0).then(|| (share - 1) & set));
            let longest =
                shares.map(|share| (paths[share].0.max(layers[fewer][set ^ share].0), share));
            longest
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .unwrap_or_default()
        };
        layers.push(sets.clone().map(split).collect());
    }
    let longest = |set: usize| layers[fleet.group - 1][set].0;
    let fitting = sets.filter(|&set| longest(set) <= limit);
    let best = fitting.max_by(|&a, &b| {
        a.count_ones()
            .cmp(&b.count_ones())
            .then(longest(b).total_cmp(&longest(a)))
    });
    let mut rest = best.unwrap_or(0);
    let take_share = |layer: &Vec<(f64, usize)>| {
        let share = layer[rest].1;
        rest ^= share;
        paths[share].1.clone()
    };
    layers.iter().rev().map(take_share).collect()
}

/// For each set of requests, the shortest path through them and its length, by Held and Karp's method.
fn shortest_paths(fleet: &Fleet, requests: &[usize]) -> Vec<(f64, Vec<usize>)> {
    let count = requests.len();
    let leg =
        |a: usize, b: usize| fleet.rounds(&fleet.place(requests[a]), &fleet.place(requests[b]));
    let members = |set: usize| (0..count).filter(move |member| set >> member & 1 == 1);
    // For a set and its last request: the length, and the request before.
    let mut ends = vec![vec![(f64::INFINITY, None); count]; 1 << count];
    for set in 1..ends.len() {
        for last in members(set) {
            let rest = set ^ 1 << last;
            let ways = members(rest)
                .map(|before| (ends[rest][before].0 + leg(before, last), Some(before)));
            let direct = (fleet.rounds_from_home(requests[last]), None);
            ends[set][last] = ways.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or(direct);
        }
    }
    let path = |mut set: usize| {
        let mut last = members(set).min_by(|&a, &b| ends[set][a].0.total_cmp(&ends[set][b].0));
        let (length, mut path) = (last.map_or(0.0, |last| ends[set][last].0), Vec::new());
        while let Some(stop) = last {
            path.insert(0, requests[stop]);
            (last, set) = (ends[set][stop].1, set ^ 1 << stop);
        }
        (length, path)
    };
    (0..ends.len()).map(path).collect()
}

/// The shortest path so far takes the nearest request, for as long as one fits.
fn greedy(fleet: &Fleet, mut requests: Vec<usize>, limit: f64) -> Vec<Vec<usize>> {
    let mut growing = vec![(0.0, fleet.home, Vec::new()); fleet.group];
    let mut finished = Vec::new();
    while let Some(robot) =
        (0..growing.len()).min_by(|&a, &b| f64::total_cmp(&growing[a].0, &growing[b].0))
    {
        let (length, end, path) = &mut growing[robot];
        let legs = requests
            .iter()
            .map(|&slot| fleet.rounds(end, &fleet.place(slot)));
        match legs.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((nearest, leg)) if *length + leg <= limit => {
                let slot = requests.swap_remove(nearest);
                (*length, *end) = (*length + leg, fleet.place(slot));
                path.push(slot);
            }
            _ => finished.push(growing.swap_remove(robot).2),
        }
    }
    finished
}
