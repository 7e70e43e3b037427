//! Where an idle robot goes: to the middle of its share of the field, or out to where none listens.

use rand::Rng;

use super::{Body, Field, distance};
use crate::{Point, Stream};

/// The rounds for which a robot keeps its idea of where the middle is.
const LOOK_EVERY: u32 = 4;
/// A robot that has been idle for as long as it takes to drive this many ranges goes exploring,
/// in case its share has a corner that no ray found.
const RESTLESS_RANGES: f64 = 16.0;
/// A robot this near to the middle, as a share of its share's radius, stays.
const NEAR_ENOUGH: f64 = 0.1;
/// The powers of 1/x, where x⁴ = x + 1. Stops that are so far apart leave no part of the field out
/// for long, as random ones would.
const STRIDES: Point = [0.819_172_513_396, 0.671_043_606_704, 0.549_700_477_902];

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Roaming {
    /// Rounds since it last had a goal or explored.
    idle: u32,
    heading: Heading,
    /// Its last stop in a search, as shares of the field's sides.
    searched: Option<Point>,
}

#[derive(Clone, Copy, Debug, Default)]
enum Heading {
    #[default]
    Nowhere,
    Middle(Point),
    /// Until it gets there, or finds all its share in range.
    Search(Point),
    /// Until it gets there.
    Excursion(Point),
}

/// The part of the field that is nearer to a robot than to any that it hears.
struct Share {
    middle: Point,
    radius: f64,
    is_in_range: bool,
}

impl Roaming {
    /// Where to head in this round. `others` are the places of the robots that it hears.
    pub fn head(
        &mut self,
        (field, range): (&Field, f64),
        me: &Body,
        others: impl Iterator<Item = Point>,
        random: impl FnOnce() -> Stream,
    ) -> Point {
        if self.idle.is_multiple_of(LOOK_EVERY) && !field.rays.is_empty() {
            let others: Vec<Point> = others.collect();
            let range = range.min(2.0 * field.diagonal());
            let share = Share::of(field, range, &field.nearest_to(&me.place), &others);
            let is_settled =
                distance(&me.place, &share.middle) <= NEAR_ENOUGH * share.radius + me.speed;
            // Robots in one place have the same share, so only chance parts them.
            let is_crowded = others
                .iter()
                .any(|other| distance(other, &me.place) < 1e-3 * range.min(me.speed));
            self.heading = match self.heading {
                Heading::Excursion(place) if !me.is_at(&place) => self.heading,
                Heading::Search(place) if !me.is_at(&place) && !share.is_in_range => self.heading,
                Heading::Excursion(_) => {
                    self.idle = 0;
                    Heading::Middle(share.middle)
                }
                _ if f64::from(self.idle) * me.speed > RESTLESS_RANGES * range => {
                    Heading::Excursion(self.next_stop(field, random))
                }
                _ if is_crowded || (is_settled && !share.is_in_range) => {
                    Heading::Search(self.next_stop(field, random))
                }
                _ if is_settled => Heading::Nowhere,
                _ => Heading::Middle(share.middle),
            };
        }
        self.idle = self.idle.wrapping_add(1);
        match self.heading {
            Heading::Nowhere => me.place,
            Heading::Middle(place) | Heading::Search(place) | Heading::Excursion(place) => place,
        }
    }

    fn next_stop(&mut self, field: &Field, random: impl FnOnce() -> Stream) -> Point {
        let last = self.searched.unwrap_or_else(|| random().random());
        let next = [0, 1, 2].map(|axis| (last[axis] + STRIDES[axis]).fract());
        self.searched = Some(next);
        field.place_at(next)
    }
}

impl Share {
    /// Measures it along rays, each of which stands for a wedge.
    fn of(field: &Field, range: f64, here: &Point, others: &[Point]) -> Self {
        let offset = |other: &Point| [0, 1, 2].map(|axis| other[axis] - here[axis]);
        let dot = |a: &Point, b: &Point| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
        let dimensions = f64::from(field.dimensions);
        let (mut moment, mut mass, mut lengths, mut is_in_range) = ([0.0; 3], 0.0, 0.0, true);
        for ray in &field.rays {
            let mut length = field.room(here, ray);
            for other in others.iter().map(offset) {
                let (square, along) = (dot(&other, &other), 2.0 * dot(&other, ray));
                if square < length * along {
                    length = square / along;
                }
            }
            is_in_range &= length <= range;
            let length = length.min(range);
            let wedge = (0..field.dimensions)
                .map(|_| length / range)
                .product::<f64>();
            let arm = wedge * length * dimensions / (dimensions + 1.0);
            moment = [0, 1, 2].map(|axis| moment[axis] + arm * ray[axis]);
            (mass, lengths) = (mass + wedge, lengths + length);
        }
        Self {
            middle: [0, 1, 2].map(|axis| here[axis] + moment[axis] / mass.max(f64::MIN_POSITIVE)),
            radius: lengths / field.rays.len() as f64,
            is_in_range,
        }
    }
}
