//! The beacon workload: agree on one id in each component that hops within `range` connect.

use swarmlet_sim::{Id, Kind, World};

use crate::space::components;
use crate::{Bound, Verdict};

/// Judges the id that each robot follows. The objective is the number of leaders.
///
/// If the world is `unchanged` since the start, each leader must be its component's least id.
///
/// # Panics
/// Unless there is a leader for each slot.
pub fn check(world: &World, leaders: &[Id], range: f64, unchanged: bool) -> Verdict {
    assert_eq!(leaders.len(), world.len(), "one leader for each slot");
    let id = |slot: usize| world.profiles()[slot].id;
    let mut verdict = Verdict::new(0.0);
    for mut members in components(world, &world.slots_of(Kind::Robot), range) {
        let least = members
            .iter()
            .copied()
            .min_by_key(|&slot| id(slot))
            .unwrap_or(0);
        let agreed = members
            .iter()
            .map(|&slot| leaders[slot])
            .fold(id(least), Id::min);
        for &slot in &members {
            if leaders[slot] > id(least) || (unchanged && leaders[slot] != id(least)) {
                let rule = "a robot does not follow the least id of its component";
                verdict.reject(world, rule, &[slot, least]);
            } else if leaders[slot] != agreed {
                let rule = "a robot follows a larger id than another in its component";
                verdict.reject(world, rule, &[slot]);
            }
        }
        members.sort_unstable_by_key(|&slot| leaders[slot]);
        members.dedup_by_key(|slot| leaders[*slot]);
        verdict.objective += members.len() as f64;
    }
    verdict
}

/// The number of components, which is the fewest leaders.
pub fn bound(world: &World, range: f64) -> Bound {
    let count = components(world, &world.slots_of(Kind::Robot), range).len();
    Bound::new(count as f64, true)
}
