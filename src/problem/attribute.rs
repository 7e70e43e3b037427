//! The numbers that a problem gives each robot or treasure.

use swarmlet_sim::{Kind, RELEASE, SPEED};

use crate::formats::MAX_MAGNITUDE;
use crate::keys::MIN_POSITIVE;

/// The attributes that are fields of a `Profile`.
pub(crate) const STANDARD: [&str; 5] = ["cost", "demand", "weight", "strength", "skills"];

/// The keys of `[robots]` and of its `columns` that are no attributes.
#[rustfmt::skip]
pub(crate) const RESERVED: [&str; 25] = [
    "file", "columns", "decimal", "count", "layout", "dimensions", "size", "density", "clusters",
    "spread", "id", "x", "y", "z", "latitude", "longitude", "position", "point", "time", "date",
    "from", "to", "delivery", "length", "holds",
];

/// A number that each robot or treasure has. A scenario gives it as one value, a rule to draw it
/// by, or a column of a file.
///
/// A protocol reads it with [`Senses::attribute`](crate::Senses::attribute), and a problem with
/// [`World::attribute`](crate::World::attribute). `cost`, `demand`, `weight`, `strength` and
/// `skills` are also fields of a [`Profile`](crate::Profile); the first four are 1 by default, and
/// never negative.
///
/// ```
/// use swarmlet::Attribute;
///
/// const BATTERY: Attribute = Attribute::robots("battery").between(0.0, 100.0).or(100.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Attribute {
    pub(crate) kind: Kind,
    pub(crate) name: &'static str,
    default: Option<f64>,
    limits: [f64; 2],
    /// A parameter, and the value that it must have for the attribute to be used.
    pub(crate) condition: Option<(&'static str, bool)>,
}

impl Attribute {
    /// The farthest that a robot [steers](crate::Turn::steer) itself in a round.
    pub const SPEED: Self = Self::robots(SPEED).between(0.0, MAX_MAGNITUDE);
    /// The round in which a treasure appears; 0, the default, is from the start. A fraction is
    /// rounded up.
    pub const RELEASE: Self = Self::treasures(RELEASE).between(0.0, 1e9).or(0.0);

    /// A key of `[robots]`.
    pub const fn robots(name: &'static str) -> Self {
        Self::of(Kind::Robot, name)
    }

    /// A key of `[treasures]`.
    pub const fn treasures(name: &'static str) -> Self {
        Self::of(Kind::Treasure, name)
    }

    pub(crate) const fn of(kind: Kind, name: &'static str) -> Self {
        Self {
            kind,
            name,
            default: None,
            limits: [-MAX_MAGNITUDE, MAX_MAGNITUDE],
            condition: None,
        }
    }

    /// The value where a scenario gives none. Without one, it must.
    pub const fn or(mut self, default: f64) -> Self {
        self.default = Some(default);
        self
    }

    /// Refuses any value outside these, both included.
    pub const fn between(mut self, least: f64, most: f64) -> Self {
        self.limits = [least.max(-MAX_MAGNITUDE), most.min(MAX_MAGNITUDE)];
        self
    }

    /// Uses it only while a parameter, which is false unless given, has this value.
    pub const fn only_if(mut self, parameter: &'static str, value: bool) -> Self {
        self.condition = Some((parameter, value));
        self
    }

    pub(crate) fn is_standard(&self) -> bool {
        STANDARD.contains(&self.name)
    }

    pub(crate) fn default(&self) -> Option<f64> {
        self.default.or(self.is_standard().then_some(1.0))
    }

    pub(crate) fn limits(&self) -> [f64; 2] {
        let [least, most] = self.limits;
        match self.name {
            "demand" => [least.max(MIN_POSITIVE), most],
            _ if self.is_standard() => [least.max(0.0), most],
            _ => [least, most],
        }
    }
}
