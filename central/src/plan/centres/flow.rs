//! The paper's edge covers and its perfect matching, as one flow of least cost.

use swarmlet_sim::world::Dijkstra;

use super::instance::Instance;

/// The cheapest sites from which every list of both sides can draw `each`. A site serves at most
/// one list of each side. `None` if there are no such sites, or if they plainly exceed the budget.
///
/// A unit flows from a list of the first side, through a site, to a list of the second. A hub stands
/// in at either end for a site that serves one side only.
pub fn cheapest_cover(
    instance: &Instance,
    sides: &[Vec<Vec<usize>>; 2],
    each: usize,
) -> Option<Vec<usize>> {
    let [first, second] = sides;
    if !instance.affords(instance.sites.get(..first.len().max(second.len()) * each)?) {
        return None;
    }
    let nodes = instance.nodes();
    let (entry, exit, hub) = (|site: usize| site, |site: usize| nodes + site, 2 * nodes);
    let mut network = FlowNetwork::new(hub + 1 + first.len() + second.len());
    let mut openings = Vec::new();
    for &site in &instance.sites {
        openings.push((
            site,
            network.join(entry(site), exit(site), instance.costs[site]),
        ));
        network.join(hub, entry(site), 0.0);
        network.join(exit(site), hub, 0.0);
    }
    let each = each as isize;
    for (list, sites) in (hub + 1..).zip(first) {
        network.surplus[list] = each;
        for &site in sites {
            network.join(list, entry(site), 0.0);
        }
    }
    for (list, sites) in (hub + 1 + first.len()..).zip(second) {
        network.surplus[list] = -each;
        for &site in sites {
            network.join(exit(site), list, 0.0);
        }
    }
    network.surplus[hub] = -network.surplus.iter().sum::<isize>();

    for source in hub..network.surplus.len() {
        while network.surplus[source] > 0 {
            network.send_from(source)?;
        }
    }
    let used = openings
        .into_iter()
        .filter(|&(_, arc)| !network.arcs[arc].free);
    Some(used.map(|(site, _)| site).collect())
}

/// It carries one unit. Arcs come in pairs, so that `index ^ 1` is the way back.
struct Arc {
    to: usize,
    cost: f64,
    free: bool,
}

struct FlowNetwork {
    arcs: Vec<Arc>,
    leaving: Vec<Vec<usize>>,
    surplus: Vec<isize>,
    /// Keeps the cost of every free arc from being negative, as Dijkstra's method needs.
    potential: Vec<f64>,
}

impl FlowNetwork {
    fn new(size: usize) -> Self {
        Self {
            arcs: Vec::new(),
            leaving: vec![Vec::new(); size],
            surplus: vec![0; size],
            potential: vec![0.0; size],
        }
    }

    fn join(&mut self, from: usize, to: usize, cost: f64) -> usize {
        for (from, to, cost, free) in [(from, to, cost, true), (to, from, -cost, false)] {
            self.leaving[from].push(self.arcs.len());
            self.arcs.push(Arc { to, cost, free });
        }
        self.arcs.len() - 2
    }

    /// Sends one unit along the cheapest path to any node that lacks one.
    fn send_from(&mut self, source: usize) -> Option<()> {
        let mut distance = vec![f64::INFINITY; self.leaving.len()];
        let mut arrival = vec![0; self.leaving.len()];
        let mut search = Dijkstra::new([source], &mut distance[..]);
        let sink = loop {
            let (node, reached) = search.next()?;
            if self.surplus[node] < 0 {
                break node;
            }
            for &index in self.leaving[node]
                .iter()
                .filter(|&&arc| self.arcs[arc].free)
            {
                let Arc { to, cost, .. } = self.arcs[index];
                let reduced = cost + self.potential[node] - self.potential[to];
                if search.offer(to, reached + reduced.max(0.0)) {
                    arrival[to] = index;
                }
            }
        };
        for (potential, reached) in self.potential.iter_mut().zip(&distance) {
            *potential += reached.min(distance[sink]);
        }
        let mut node = sink;
        while node != source {
            self.arcs[arrival[node]].free = false;
            let back = &mut self.arcs[arrival[node] ^ 1];
            back.free = true;
            node = back.to;
        }
        self.surplus[source] -= 1;
        self.surplus[sink] += 1;
        Some(())
    }
}
