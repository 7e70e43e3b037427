//! Reference point group mobility: a member's place is its group's centre plus its own offset.

use swarmlet_agents::random::Stream;

use super::area::Area;
use super::mover::Mover;
use super::waypoint::{RandomWaypoint, Tour};
use crate::Point;

/// How fast members roam within their group, beside the speed of its centre.
const ROAMING_PACE: f64 = 0.5;

pub(super) struct Tours {
    centre: Tour,
    offset: Tour,
}

/// Members of a group draw its centre's way from equal streams, so they need not share it.
pub(super) struct GroupMember {
    centre: RandomWaypoint,
    offset: RandomWaypoint,
}

impl GroupMember {
    /// Centres keep far enough from the walls for every member to stay inside.
    pub fn tours(whole: Tour, spread: f64) -> Tours {
        let Area { low, high } = whole.area;
        let margin: Point = std::array::from_fn(|axis| spread.min((high[axis] - low[axis]) / 2.0));
        let inner = Area::new(
            std::array::from_fn(|axis| low[axis] + margin[axis]),
            std::array::from_fn(|axis| high[axis] - margin[axis]),
        );
        Tours {
            centre: Tour {
                area: inner,
                ..whole
            },
            offset: Tour {
                area: Area::new(margin.map(|margin| -margin), margin),
                speed: whole.speed.map(|speed| speed * ROAMING_PACE),
                pause: [0.0; 2],
            },
        }
    }

    pub fn new(tours: &Tours, group: Stream, own: Stream) -> Self {
        Self {
            centre: RandomWaypoint::in_steady_state(&tours.centre, group),
            offset: RandomWaypoint::in_steady_state(&tours.offset, own),
        }
    }
}

impl Mover for GroupMember {
    type Shared = Tours;

    fn step(&mut self, tours: &Tours, point: &mut Point, rounds: f64) {
        let mut offset = [0.0; 3];
        self.centre.step(&tours.centre, point, rounds);
        self.offset.step(&tours.offset, &mut offset, rounds);
        *point = std::array::from_fn(|axis| point[axis] + offset[axis]);
    }
}
