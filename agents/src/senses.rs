//! What a robot can see: ids, fixed attributes and distances, within its range.

use crate::{Id, Profile, Survey};

/// Coordinates; those past the world's dimensions are zero.
pub type Point = [f64; 3];

/// The largest computed distance that counts as within `range`.
///
/// A distance equal to the range is in range. The margin of one part in a billion keeps that true
/// after rounding, as on a lattice spaced at 0.1.
#[inline]
pub fn range_limit(range: f64) -> f64 {
    range * (1.0 + 1e-9)
}

/// Whether `distance` is within `range`. See [`range_limit`].
#[inline]
pub fn in_range(distance: f64, range: f64) -> bool {
    distance <= range_limit(range)
}

/// The source behind [`Senses`]. An engine implements it; a protocol never gets hold of one.
#[doc(hidden)]
pub trait Surroundings: Sync {
    /// The thing with this id, if it is present.
    fn profile(&self, id: Id) -> Option<&Profile>;

    /// The distance between two present things, if it is within `range`.
    fn distance_within(&self, a: Id, b: Id, range: f64) -> Option<f64>;

    /// Visits every other present thing within `radius` of `centre`, in any order.
    fn visit_within<'a>(&'a self, centre: Id, radius: f64, visit: &mut dyn FnMut(&'a Profile, f64));

    /// A thing's value of an attribute that its [`Profile`] has no field for.
    fn attribute(&self, _id: Id, _name: &str) -> Option<f64> {
        None
    }

    /// Where a robot is, if robots know that of themselves.
    fn position(&self, _me: Id) -> Option<Point> {
        None
    }

    /// Learns that a robot has looked this far.
    fn note_look(&self, _radius: f64) {}

    /// Where these things are, if every distance is exactly that between such points. It is a
    /// shortcut for [`Survey`], which keeps them to itself.
    fn places(&self, _things: &[Sensed<'_>]) -> Option<Vec<[f64; 3]>> {
        None
    }

    /// Whether a [`Survey`] should ask for whole [`row`](Self::row)s, since each question is dear.
    fn measures_in_rows(&self) -> bool {
        false
    }

    /// The distances from one of a survey's things to each. Those beyond `range` may be infinite.
    fn row(&self, from: usize, things: &[Sensed<'_>], range: f64) -> Vec<f64> {
        let from = things[from].profile.id;
        let distance = |to: &Sensed<'_>| self.distance_within(from, to.profile.id, range);
        let distances = things.iter().map(distance);
        distances.map(|gap| gap.unwrap_or(f64::INFINITY)).collect()
    }
}

/// Something that a robot senses.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sensed<'a> {
    /// Its id and fixed attributes.
    pub profile: &'a Profile,
    /// How far away it is.
    pub distance: f64,
}

/// One robot's view. No question about anything beyond its range is answered.
#[derive(Clone, Copy)]
pub struct Senses<'a> {
    me: &'a Profile,
    range: f64,
    surroundings: &'a dyn Surroundings,
}

impl<'a> Senses<'a> {
    #[doc(hidden)]
    #[inline]
    pub fn new(me: &'a Profile, range: f64, surroundings: &'a dyn Surroundings) -> Self {
        Self {
            me,
            range,
            surroundings,
        }
    }

    /// The robot's own id and attributes.
    #[inline]
    pub fn me(&self) -> &'a Profile {
        self.me
    }

    /// The robot's own coordinates, if the scenario has `sensing.position`.
    pub fn position(&self) -> Option<Point> {
        self.surroundings.position(self.me.id)
    }

    /// How far the robot senses.
    pub fn range(&self) -> f64 {
        self.range
    }

    /// Everything else in range, by id.
    pub fn neighbours(&self) -> Vec<Sensed<'a>> {
        self.within(self.range)
    }

    /// Everything else in range and within `radius`, by id.
    pub fn within(&self, radius: f64) -> Vec<Sensed<'a>> {
        let mut found = Vec::with_capacity(32);
        self.surroundings.note_look(radius.min(self.range));
        self.surroundings.visit_within(
            self.me.id,
            radius.min(self.range),
            &mut |profile, distance| {
                found.push(Sensed { profile, distance });
            },
        );
        found.sort_unstable_by_key(|sensed| sensed.profile.id);
        found
    }

    /// The robot itself and everything [`within`](Self::within) `radius`, for many questions about
    /// the distances between them.
    pub fn survey(&self, radius: f64) -> Survey<'a> {
        let mut things = self.within(radius);
        let me = things.partition_point(|other| other.profile.id < self.me.id);
        things.insert(
            me,
            Sensed {
                profile: self.me,
                distance: 0.0,
            },
        );
        Survey::new(things, me, self.surroundings)
    }

    /// The thing with this id, if it is in range. A robot finds itself, at distance 0.
    pub fn find(&self, id: Id) -> Option<Sensed<'a>> {
        let distance = self.distance_to(id)?;
        Some(Sensed {
            profile: self.surroundings.profile(id)?,
            distance,
        })
    }

    /// An attribute of the robot itself, or of a thing in range, by the name that its problem
    /// or variant declares. `None` if the thing is out of range, or has no such attribute.
    pub fn attribute(&self, id: Id, name: &str) -> Option<f64> {
        let thing = match id == self.me.id {
            true => self.me,
            false => self.find(id)?.profile,
        };
        let declared = || self.surroundings.attribute(id, name);
        thing.attribute(name).or_else(declared)
    }

    /// How far away a thing is, if it is in range.
    pub fn distance_to(&self, id: Id) -> Option<f64> {
        let distance = self
            .surroundings
            .distance_within(self.me.id, id, self.range);
        self.surroundings.note_look(distance.unwrap_or(self.range));
        distance
    }

    /// The distance between two things, if both are in range.
    pub fn distance_between(&self, a: Id, b: Id) -> Option<f64> {
        self.distance_to(a)?;
        self.distance_to(b)?;
        self.surroundings.distance_within(a, b, 2.0 * self.range)
    }
}
