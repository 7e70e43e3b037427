//! The keys of the random models.

use swarmlet_sim::mobility::{self, Model, Roaming};

use super::section::{Interval, MobilitySection, ModelName};
use crate::Result;
use crate::formats::MAX_MAGNITUDE;
use crate::keys::Scope;
use crate::scenario::layout::Area;

/// The default speed, as a share of the distance between robots.
const SPEED_SHARE: f64 = 0.05;
const DEFAULT_MEMORY: f64 = 0.75;
const ROBOTS_PER_GROUP: usize = 10;

impl Interval {
    fn resolve(self, scope: &Scope, name: &str) -> Result<[f64; 2]> {
        let [low, high] = match self {
            Self::Exactly(value) => [value; 2],
            Self::Between(ends) => ends,
        };
        if low > high {
            return Err(scope.error(
                name,
                format!("must be [low, high], but {low} is above {high}"),
            ));
        }
        Ok([amount(scope, name, low)?, amount(scope, name, high)?])
    }
}

fn amount(scope: &Scope, name: &str, value: f64) -> Result<f64> {
    scope.between(name, value, 0.0, MAX_MAGNITUDE)
}

impl MobilitySection {
    /// The motion of `count` robots that start within `home`.
    pub(super) fn roaming(&mut self, scope: &Scope, home: Area, count: usize) -> Result<Roaming> {
        let area = self.area(scope, home)?;
        let usual_speed = Interval::Exactly(SPEED_SHARE * area.side_of_part(count));
        let speed = self
            .speed
            .get_or_insert(usual_speed)
            .resolve(scope, "speed")?;
        let model = match self.model {
            Some(ModelName::Waypoint) => Model::Waypoint {
                pause: self.pause(scope, speed)?,
                steady: *self.steady.get_or_insert(true),
            },
            Some(ModelName::GaussMarkov) => Model::GaussMarkov {
                memory: scope.between(
                    "memory",
                    *self.memory.get_or_insert(DEFAULT_MEMORY),
                    0.0,
                    1.0,
                )?,
                deviation: amount(
                    scope,
                    "deviation",
                    *self.deviation.get_or_insert(speed[1] / 2.0),
                )?,
            },
            Some(ModelName::Group) => {
                let groups = *self
                    .groups
                    .get_or_insert(count.div_ceil(ROBOTS_PER_GROUP) as u32);
                let groups = scope.count("groups", groups, count as u32)?;
                let spread = *self
                    .spread
                    .get_or_insert(area.side_of_part(groups as usize) / 4.0);
                Model::Group {
                    groups,
                    spread: amount(scope, "spread", spread)?,
                    pause: self.pause(scope, speed)?,
                }
            }
            _ => Model::Direction,
        };
        let [low, high] = area.corners();
        let mut roaming = Roaming::new(model, speed, mobility::Area::new(low, high));
        roaming.until_round = self.until_round;
        Ok(roaming)
    }

    /// The rest at a waypoint, for the models that tour them.
    fn pause(&mut self, scope: &Scope, speed: [f64; 2]) -> Result<[f64; 2]> {
        if speed[0] == 0.0 {
            let complaint = "must stay above zero when `mobility.model` tours waypoints: ever more robots would be stuck on slow legs";
            return Err(scope.error("speed", complaint));
        }
        self.pause
            .get_or_insert(Interval::Exactly(0.0))
            .resolve(scope, "pause")
    }

    fn area(&self, scope: &Scope, home: Area) -> Result<Area> {
        let dimensions = home.dimensions;
        let mut corners = home.corners();
        for (corner, given) in corners.iter_mut().zip(self.area.iter().flatten()) {
            if given.len() != dimensions {
                return Err(scope.error("area", format!("must be two corners of {dimensions} numbers each, as the robots' places have")));
            }
            for (coordinate, &value) in corner.iter_mut().zip(given) {
                *coordinate = scope.between("area", value, -MAX_MAGNITUDE, MAX_MAGNITUDE)?;
            }
        }
        if corners[0] == corners[1] {
            return Err(scope
                .error("area", "is a single point, so no robot can move")
                .help("set it to two corners, such as [[0, 0], [10, 10]]"));
        }
        Ok(Area::around(dimensions, &corners))
    }
}
