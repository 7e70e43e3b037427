//! Flight plans, and the times at which one robot crosses a cube around another.
//!
//! A plan predicts positions only to within its margin. So a crossing has a time from which it is
//! in doubt, and a later one at which it is sure. It is due when it is sure, or at the end of a
//! round in between, where exact positions decide.

use std::array::from_fn;

use swarmlet_sim::Point;

/// A plan's margin, as a share of the size of its coordinates.
const MARGIN: f64 = 1.0 / (1u64 << 36) as f64;
/// Events this near in time count as simultaneous, since rounding parts the two sides of one
/// crossing. A robot flies at most a quarter of its margin in that time.
pub const MOMENT: f64 = 16.0 * MARGIN;
/// More than the relative error of a few operations.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// Whether a point is in the closed cube of this radius around a centre.
pub fn in_cube(centre: &Point, radius: f64, point: &Point) -> bool {
    (0..3).all(|axis| (point[axis] - centre[axis]).abs() <= radius)
}

/// Straight flight at a steady speed. Time is in rounds.
#[derive(Clone, Copy, Debug, Default)]
pub struct Flight {
    origin: Point,
    since: f64,
    pub velocity: Point,
    /// Twice the most that the robot strays from the plan; 0 along an axis on which it rests.
    pub margin: Point,
}

impl Flight {
    /// The flight that is at `from` now, and at `to` a round later.
    pub fn new(from: Point, to: Point, now: f64) -> Self {
        let velocity: Point = from_fn(|axis| to[axis] - from[axis]);
        let margin = from_fn(|axis| match velocity[axis].abs() {
            0.0 => 0.0,
            speed => MARGIN * (from[axis].abs() + speed * (now + 64.0)),
        });
        Self {
            origin: from,
            since: now,
            velocity,
            margin,
        }
    }

    pub fn at(&self, time: f64) -> Point {
        from_fn(|axis| self.origin[axis] + self.velocity[axis] * (time - self.since))
    }

    /// Whether the plan still holds for a robot that is at `point` at this time.
    pub fn predicts(&self, point: &Point, time: f64) -> bool {
        let planned = self.at(time);
        (0..3).all(|axis| {
            let error = (planned[axis] - point[axis]).abs();
            match self.margin[axis] {
                0.0 => error == 0.0,
                margin => error + ROUNDING * point[axis].abs() <= margin / 2.0,
            }
        })
    }

    /// This flight as another robot sees it, from now on.
    pub fn seen_from(&self, other: &Self, now: f64) -> Passage {
        let (here, there) = (self.at(now), other.at(now));
        Passage {
            now,
            offset: from_fn(|axis| here[axis] - there[axis]),
            velocity: from_fn(|axis| self.velocity[axis] - other.velocity[axis]),
            margin: from_fn(|axis| self.margin[axis] + other.margin[axis]),
        }
    }
}

/// A flight relative to the centre of a cube.
pub struct Passage {
    now: f64,
    offset: Point,
    velocity: Point,
    margin: Point,
}

impl Passage {
    /// When its entry into the cube is due, if that may begin by `horizon`.
    pub fn entry(&self, radius: f64, horizon: f64) -> Option<f64> {
        let [doubt, gone] = self.stay(radius, 1.0).filter(|stay| stay[0] <= horizon)?;
        let sure = self
            .stay(radius, -1.0)
            .map_or(f64::INFINITY, |stay| stay[0]);
        let due = sure.min(self.end_of_round(doubt));
        (self.now < due && due <= gone).then_some(due)
    }

    /// When its exit from the cube is due, if it may be inside now and may leave by `horizon`.
    pub fn exit(&self, radius: f64, horizon: f64) -> Option<f64> {
        let [_, sure] = self.stay(radius, 1.0).filter(|stay| stay[0] <= self.now)?;
        let doubt = self.surely_inside_until(radius);
        let due = sure.min(self.end_of_round(doubt));
        (doubt <= horizon).then_some(due.max(self.now.next_up()))
    }

    /// The time until which it is in the cube beyond doubt; now, if it is not.
    pub fn surely_inside_until(&self, radius: f64) -> f64 {
        let stay = self.stay(radius, -1.0).filter(|stay| stay[0] <= self.now);
        stay.map_or(self.now, |stay| stay[1])
    }

    /// The first end of a round that is after now and not before `time`.
    fn end_of_round(&self, time: f64) -> f64 {
        time.ceil().max(self.now.floor() + 1.0)
    }

    /// The first and the last time from now on in the cube, grown by `margins` times the margin.
    fn stay(&self, radius: f64, margins: f64) -> Option<[f64; 2]> {
        let (mut first, mut last) = (0.0, f64::INFINITY);
        for axis in 0..3 {
            let radius = match self.margin[axis] {
                0.0 => radius,
                margin => radius + margins * (margin + ROUNDING * radius),
            };
            let (offset, velocity) = (self.offset[axis], self.velocity[axis]);
            if velocity != 0.0 {
                let (ahead, speed) = (-offset * velocity.signum(), velocity.abs());
                first = f64::max(first, (ahead - radius) / speed);
                last = f64::min(last, (ahead + radius) / speed);
            } else if offset.abs() > radius {
                return None;
            }
        }
        (first <= last).then_some([self.now + first, self.now + last])
    }
}
