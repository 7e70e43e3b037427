//! Centres that each serve a limited number of nodes in a slot. A matching assigns the nodes, and
//! local search keeps any swap of centres that leaves no more of them out. When it has stalled, it
//! keeps one swap that is worse.

use super::instance::{Instance, Solution};
use super::reach::{Bits, Reach};
use super::search::{MOVES_PER_NODE, STEPS, pick};

/// These centres if they have room for everyone, or else the cheapest that do, with the nodes dealt
/// out in order. `None` if the budget buys too little room.
pub fn start(instance: &Instance, mut centres: Vec<usize>, capacity: usize) -> Option<Solution> {
    let clients = instance.clients.len();
    if centres.len() < clients.div_ceil(capacity) {
        centres = instance.sites.get(..clients.div_ceil(capacity))?.to_vec();
    }
    let dealt = (0..instance.demands())
        .map(|demand| centres[demand % clients / capacity])
        .collect();
    instance
        .affords(&centres)
        .then(|| solution(instance, centres, dealt))
}

fn solution(instance: &Instance, centres: Vec<usize>, assigned: Vec<usize>) -> Solution {
    let lengths = assigned
        .iter()
        .enumerate()
        .map(|(demand, &centre)| instance.lengths(demand)(centre));
    Solution {
        radius: lengths.fold(0.0, f64::max),
        centres,
        assigned: Some(assigned),
    }
}

pub fn cover(
    instance: &Instance,
    reach: &Reach,
    start: &[usize],
    capacity: usize,
) -> Option<Solution> {
    let mut matching = Matching {
        instance,
        reach,
        capacity,
        open: Bits::new(instance.nodes()),
        centre_of: vec![None; instance.demands()],
    };
    start.iter().for_each(|&site| matching.open.set(site, true));
    let mut steps = 0;
    let mut left_out = matching.complete(&mut steps);
    let mut stalls_at = instance.nodes();
    for turn in 0..MOVES_PER_NODE * instance.nodes() {
        if left_out.is_empty() || steps > STEPS {
            break;
        }
        let mut trial = matching.clone();
        if trial.swap(&left_out, turn).is_some() {
            let still_out = trial.complete(&mut steps);
            let stalled = turn >= stalls_at;
            if stalled || still_out.len() < left_out.len() {
                stalls_at = turn + instance.nodes();
            }
            if stalled || still_out.len() <= left_out.len() {
                (matching, left_out) = (trial, still_out);
            }
        }
        steps += instance.demands();
    }
    let assigned = matching.centre_of.into_iter().collect::<Option<_>>()?;
    Some(solution(instance, matching.open.members(), assigned))
}

#[derive(Clone)]
struct Matching<'a> {
    instance: &'a Instance,
    reach: &'a Reach,
    capacity: usize,
    open: Bits,
    centre_of: Vec<Option<usize>>,
}

impl Matching<'_> {
    /// Opens a site, near a demand that is left out or anywhere, and closes others to pay for it.
    /// Every other turn it closes a centre nearby, which amounts to moving that centre a little.
    fn swap(&mut self, left_out: &[usize], turn: usize) -> Option<()> {
        let (instance, balls) = (self.instance, &self.reach.balls);
        let draw = |items: &[usize], which| pick(items, 4 * turn + which);
        let opened = match turn % 3 {
            0 => draw(&instance.sites, 0)?,
            _ => draw(&balls[draw(left_out, 0)?].members(), 1)?,
        };
        if self.open.has(opened) {
            return None;
        }
        let neighbour = draw(&self.reach.served()[opened].members(), 2)?;
        let mut nearby = self.centre_of[neighbour].filter(|_| turn.is_multiple_of(2));
        self.open.set(opened, true);
        while !instance.affords(&self.open.members()) {
            let mut others = self.open.members();
            others.retain(|&site| site != opened);
            self.open
                .set(nearby.take().or_else(|| draw(&others, 3))?, false);
        }
        for centre in &mut self.centre_of {
            centre.take_if(|centre| !self.open.has(*centre));
        }
        Some(())
    }

    /// Assigns as many demands as can be, and returns the others.
    fn complete(&mut self, steps: &mut usize) -> Vec<usize> {
        let (instance, mut left_out) = (self.instance, Vec::new());
        for slot in 0..instance.slots.len() {
            let (mut members, mut waiting) = (vec![Vec::new(); instance.nodes()], Vec::new());
            for demand in instance.demands_in(slot) {
                match self.centre_of[demand] {
                    Some(centre) => members[centre].push(demand),
                    None => waiting.push(demand),
                }
            }
            // A centre that a failed search has seen leads to no room, now or later.
            let mut unseen = self.open.clone();
            waiting.retain(|&demand| !self.make_room(demand, &mut members, &mut unseen, steps));
            left_out.extend(waiting);
            *steps += 4 * instance.nodes();
        }
        left_out
    }

    /// Assigns a demand, shifting others along the shortest chain that ends at a centre with room.
    fn make_room(
        &mut self,
        demand: usize,
        members: &mut [Vec<usize>],
        unseen: &mut Bits,
        steps: &mut usize,
    ) -> bool {
        // A demand that could move, the centre that it would go to, and the move that displaces it.
        let mut moves: Vec<(usize, usize, Option<usize>)> = Vec::new();
        let mut offer = |moves: &mut Vec<_>, mover: usize, cause| {
            let known = moves.len();
            *steps += self.reach.balls[mover]
                .each_shared(unseen, |centre| moves.push((mover, centre, cause)));
            moves[known..]
                .iter()
                .for_each(|&(_, centre, _)| unseen.set(centre, false));
        };
        offer(&mut moves, demand, None);
        let mut at = 0;
        loop {
            let Some(&(_, centre, _)) = moves.get(at) else {
                return false;
            };
            if members[centre].len() < self.capacity {
                break;
            }
            members[centre]
                .iter()
                .for_each(|&mover| offer(&mut moves, mover, Some(at)));
            at += 1;
        }
        for index in std::iter::successors(Some(at), |&index| moves[index].2) {
            let (mover, centre, _) = moves[index];
            if let Some(former) = self.centre_of[mover].replace(centre) {
                members[former].retain(|&member| member != mover);
            }
            members[centre].push(mover);
        }
        moves
            .iter()
            .for_each(|&(_, centre, _)| unseen.set(centre, true));
        true
    }
}
