//! A network in several parts: each needs a gateway in range, and one gateway can serve several.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::cells::crossing;
use super::exact::DEEPEST;
use super::network::{FLOOD_STEPS, HopField, Network, UNREACHED};
use super::set_cover::SetCover;
use super::{Place, Steps};

/// Of six nodes in a gateway's range, two are linked (Lemma 1).
const MOST_JOINED: usize = 5;
const MOST_BITS: usize = 1 << 30;

pub struct Parts {
    /// Each node's part.
    pub of: Vec<usize>,
    /// Each part's first node and size.
    firsts: Vec<(usize, usize)>,
}

/// Sites that reach as many parts as were found possible.
pub struct Joining {
    pub sites: Vec<Place>,
    /// It is proven that fewer gateways cannot reach every part.
    pub needed: usize,
}

/// Sets of parts, each with a site that reaches them.
type Joints = Vec<(Vec<usize>, Place)>;

impl Parts {
    pub fn new(network: &Network) -> Self {
        let (mut of, mut firsts) = (vec![0; network.len()], Vec::new());
        let mut field = HopField::new(network);
        while field.worst() == UNREACHED {
            let first = field.farthest();
            let nodes = field.flood(&[network.points()[first]], 0.0, UNREACHED);
            nodes.iter().for_each(|&node| of[node] = firsts.len());
            firsts.push((first, nodes.len()));
        }
        Self { of, firsts }
    }

    pub fn len(&self) -> usize {
        self.firsts.len()
    }

    pub fn join(&self, network: &Network, count: usize) -> Joining {
        let (joints, complete) = self.joints(network);
        let mut sites = self.greedily(&joints, |_| 1);
        let mut needed = self.len().div_ceil(MOST_JOINED);
        if complete {
            needed = needed.max(self.shares(&joints));
        }
        let small = count <= DEEPEST && joints.len() * self.len() <= MOST_BITS;
        if needed <= count && count < sites.len() && small {
            let cover = SetCover::new(
                self.len(),
                joints.iter().map(|joint| joint.0.iter().copied()),
            );
            match cover.solve(count, &mut { Steps::QUICK }) {
                Some(Some(chosen)) => sites = chosen.iter().map(|&at| joints[at].1).collect(),
                Some(None) if complete => needed = count + 1,
                _ => {}
            }
        }
        if sites.len() > count {
            sites = self.greedily(&joints, |part| self.firsts[part].1);
            sites.truncate(count);
        }
        Joining { sites, needed }
    }

    /// What one gateway can reach, and whether the steps sufficed to find all of it. The disks of
    /// one node from each part meet in a corner that two of them make, so other pairs are skipped.
    fn joints(&self, network: &Network) -> (Joints, bool) {
        let alone =
            |(part, &(first, _)): (usize, &(usize, usize))| (vec![part], network.points()[first]);
        let mut joints: BTreeMap<_, _> = self.firsts.iter().enumerate().map(alone).collect();
        let largest = (0..self.len()).max_by_key(|&part| self.firsts[part].1);
        let mut steps = Steps(4 * Steps::QUICK.0);
        let mut search = |node: usize| {
            let near = network.within(network.points()[node], 2.0 * network.reach);
            steps.spend(FLOOD_STEPS + near.len())?;
            for &other in near
                .iter()
                .filter(|&&other| self.of[other] != self.of[node])
            {
                steps.spend(FLOOD_STEPS + near.len())?;
                let site = crossing(network, node.min(other), node.max(other));
                let heard = near.iter().filter(|&&node| network.hears(site, node));
                let mut parts: Vec<usize> = heard.map(|&node| self.of[node]).collect();
                parts.sort_unstable();
                parts.dedup();
                joints.entry(parts).or_insert(site);
            }
            Some(())
        };
        let mut others = (0..network.len()).filter(|&node| Some(self.of[node]) != largest);
        let complete = others.try_for_each(&mut search).is_some();
        (joints.into_iter().collect(), complete)
    }

    /// A bound on the gateways: each part takes at least its share of the largest set that it is in.
    fn shares(&self, joints: &Joints) -> usize {
        const WHOLE: usize = 60;
        let mut shares = vec![WHOLE; self.len()];
        for (parts, _) in joints {
            for &part in parts {
                shares[part] = shares[part].min(WHOLE / parts.len());
            }
        }
        shares.iter().sum::<usize>().div_ceil(WHOLE)
    }

    /// Sites for all parts, each adding the most `worth`.
    fn greedily(&self, joints: &Joints, worth: impl Fn(usize) -> usize) -> Vec<Place> {
        let (mut reached, mut sites) = (vec![false; self.len()], Vec::new());
        let mut queue: BinaryHeap<_> = (0..joints.len())
            .map(|at| (usize::MAX, Reverse(at)))
            .collect();
        while let Some((promised, Reverse(at))) = queue.pop() {
            let (parts, site) = &joints[at];
            let new = parts.iter().filter(|&&part| !reached[part]);
            let gain = new.map(|&part| worth(part)).sum();
            if gain == promised {
                parts.iter().for_each(|&part| reached[part] = true);
                sites.push(*site);
            } else if gain > 0 {
                queue.push((gain, Reverse(at)));
            }
        }
        sites
    }
}
