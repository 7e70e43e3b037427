//! Draws small swarms: like the scenario's own, or awkward.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use swarmlet_sim::world::Bounds;
use swarmlet_sim::{Id, Kind, Point};

use super::case::{Case, Thing, id};
use super::hazard::{Hazard, Hazards};
use super::template::Template;
use crate::Stream;
use crate::formats::MAX_MAGNITUDE;

/// How far apart things stand in a row or on a grid, in scales.
const EXACT_STEPS: [f64; 6] = [1.0, 1.0, 1.0, 0.5, 0.25, 2.0];

pub(super) struct Swarms<'a> {
    template: &'a Template<'a>,
    /// The slots of the scenario's robots, and of its treasures.
    slots: [Vec<usize>; 2],
    with_ties: bool,
    with_new_values: bool,
}

impl<'a> Swarms<'a> {
    pub fn new(template: &'a Template<'a>, hazards: &Hazards) -> Self {
        let slots = [Kind::Robot, Kind::Treasure].map(|kind| template.world.slots_of(kind));
        Self {
            template,
            slots,
            with_ties: hazards.has(Hazard::Ties),
            with_new_values: hazards.has(Hazard::Values),
        }
    }

    /// A swarm to which nothing is done yet.
    pub fn draw(&self, robots: usize, random: &mut Stream) -> Case {
        let treasures = match self.slots[1].is_empty() {
            true => 0,
            false => random.random_range(1..=robots.div_ceil(2) + 1),
        };
        let mut things = self.things(0, robots, random);
        things.extend(self.things(1, treasures, random));
        let mut case = Case::default();
        if self.template.is_graph() {
            case.edges = Some(self.edges(robots, random));
        } else {
            let mut places = self.places(things.len(), random);
            self.template.area.inspect(|&area| fit(&mut places, area));
            // Ids that are sorted in space make long chains of waiting, so they are kept often.
            if treasures > 0 || random.random_bool(0.5) {
                places.shuffle(random);
            }
            (things.iter_mut().zip(places)).for_each(|(thing, place)| thing.place = place);
        }
        case.things = things;
        case
    }

    fn things(&self, kind: usize, count: usize, random: &mut Stream) -> Vec<Thing> {
        let slots = &self.slots[kind];
        let mut drawn: Vec<usize> = slots.choose_multiple(random, count).copied().collect();
        let repeats = (drawn.len()..count).flat_map(|_| slots.choose(random));
        drawn.extend(repeats);
        let mut things: Vec<Thing> = drawn
            .iter()
            .map(|&slot| self.template.thing(slot))
            .collect();
        let Some(first) = things.first().cloned() else {
            return things;
        };
        for (place, attribute) in self.template.attributes(first.kind).iter().enumerate() {
            let (usual, [least, most]) = (first.values[place], attribute.limits());
            let style = random.random_range(0..if self.with_ties { 6 } else { 3 });
            for (rank, thing) in things.iter_mut().enumerate() {
                let value = match style {
                    0 => continue,
                    _ if attribute.name == "skills" => f64::from(random.random_range(0..4)),
                    // Only the scenario says what values of a problem's own attribute are sound.
                    1 | 2 | 4 if !attribute.is_standard() => continue,
                    1 => usual * random.random_range(-2.0..2.0_f64).exp2(),
                    2 => usual * (1.0 + rank as f64 / count as f64),
                    3 => usual,
                    4 => f64::from(random.random_range(1..=3)),
                    _ if random.random_bool(0.3) && least.abs() < MAX_MAGNITUDE => least.round(),
                    _ => continue,
                };
                let is_allowed =
                    self.with_new_values || self.template.has_value(first.kind, place, value);
                if is_allowed && (least..=most).contains(&value) {
                    thing.values[place] = value;
                }
            }
        }
        things
    }

    fn places(&self, count: usize, random: &mut Stream) -> Vec<Point> {
        let dimensions = self.template.dimensions;
        // The first scale says most about who can talk to whom.
        let scales = if random.random() {
            1
        } else {
            self.template.scales.len()
        };
        let scale = self.template.scales[random.random_range(0..scales)];
        let exact = scale * EXACT_STEPS[random.random_range(0..EXACT_STEPS.len())];
        let side = (count as f64).powf(1.0 / dimensions as f64);
        let point = |coordinate: &mut dyn FnMut() -> f64| {
            std::array::from_fn(|axis| if axis < dimensions { coordinate() } else { 0.0 })
        };
        let row = |step: f64| {
            (0..count)
                .map(|rank| [rank as f64 * step, 0.0, 0.0])
                .collect()
        };
        match random.random_range(0..if self.with_ties { 8 } else { 4 }) {
            0 if let Some(patch) = self.patch(count, random) => patch,
            1 => row(scale * random.random_range(0.3..0.99)),
            4 => row(exact),
            5 => vec![[0.0; 3]; count],
            6 | 7 => {
                let last = side.ceil() as u32;
                let mut step = || exact * f64::from(random.random_range(0..=last));
                (0..count).map(|_| point(&mut step)).collect()
            }
            _ => {
                let side = side * scale * random.random_range(0.2..1.2);
                (0..count)
                    .map(|_| point(&mut || side * random.random::<f64>()))
                    .collect()
            }
        }
    }

    /// Places of the scenario's own swarm that lie together, as slots that follow each other do.
    fn patch(&self, count: usize, random: &mut Stream) -> Option<Vec<Point>> {
        let points = self.template.world.points()?;
        let first = random.random_range(0..=points.len().checked_sub(count)?);
        Some(points[first..first + count].to_vec())
    }

    /// A path, a ring, a star or a random graph, with lengths of the scenario's own edges.
    fn edges(&self, count: usize, random: &mut Stream) -> Vec<(Id, Id, f64)> {
        let (shape, density) = (random.random_range(0..6), random.random_range(0.2..1.0));
        let world = &self.template.world;
        let mut edges = Vec::new();
        for (a, b) in (0..count).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let is_edge = match shape {
                0 => b == a + 1,
                1 => b == a + 1 || b - a == count - 1,
                2 => a == 0,
                _ => random.random_bool(density),
            };
            let node = random.random_range(0..world.len());
            let own = world
                .graph()
                .and_then(|graph| graph.edges_at(node).choose(random));
            edges.extend(is_edge.then_some((id(a), id(b), own.map_or(1.0, |edge| edge.1))));
        }
        edges
    }
}

/// Moves places into a box, and shrinks them if they need it.
fn fit(places: &mut [Point], Bounds { low, high }: Bounds) {
    let Bounds {
        low: least,
        high: most,
    } = Bounds::around(places.iter().copied());
    let room = (0..3)
        .filter(|&axis| high[axis] > low[axis])
        .map(|axis| (high[axis] - low[axis]) / (most[axis] - least[axis]));
    let scale = room.fold(1.0, f64::min);
    for place in places {
        *place =
            [0, 1, 2].map(|axis| (low[axis] + scale * (place[axis] - least[axis])).min(high[axis]));
    }
}
