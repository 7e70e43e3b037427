//! Where generated things are.

use std::array;
use std::f64::consts::{PI, TAU};

use rand::Rng;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};
use swarmlet_agents::random::Key;
use swarmlet_sim::Point;

/// A box. Its sides past `dimensions` are zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Area {
    pub dimensions: usize,
    pub low: Point,
    pub size: Point,
}

impl Area {
    /// The least box around some points.
    pub fn around(dimensions: usize, points: &[Point]) -> Self {
        let along = |axis: usize| points.iter().map(move |point| point[axis]);
        let low: Point = array::from_fn(|axis| along(axis).fold(f64::INFINITY, f64::min));
        let size = array::from_fn(|axis| along(axis).fold(low[axis], f64::max) - low[axis]);
        Self {
            dimensions,
            low,
            size,
        }
    }

    pub fn corners(&self) -> [Point; 2] {
        [
            self.low,
            array::from_fn(|axis| self.low[axis] + self.size[axis]),
        ]
    }

    /// The side of a cube that holds one of `parts` equal parts of this box.
    pub fn side_of_part(&self, parts: usize) -> f64 {
        let sides = self.size.iter().filter(|&&side| side > 0.0);
        root(sides.clone().product::<f64>() / parts as f64, sides.count())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Shape {
    #[default]
    Uniform,
    Clusters,
    Lattice,
    Line,
    Ring,
}

impl Shape {
    /// The sides of the box in which `count` things of this shape have this density.
    pub fn size_for(self, count: usize, density: f64, dimensions: usize) -> Point {
        let size = match self {
            Self::Uniform | Self::Clusters => [root(count as f64 / density, dimensions); 3],
            Self::Lattice => {
                let spacing = root(1.0 / density, dimensions);
                cells(count, &[1.0; 3][..dimensions]).map(|cells| cells as f64 * spacing)
            }
            Self::Line => [count as f64, 1.0, 1.0].map(|steps| steps / density),
            Self::Ring => {
                let diameter = 1.0 / (PI / count.max(2) as f64).sin();
                [diameter, diameter, 1.0].map(|steps| steps / density)
            }
        };
        array::from_fn(|axis| if axis < dimensions { size[axis] } else { 0.0 })
    }
}

/// A [`Shape`] with its parameters.
#[derive(Clone, Copy, Debug)]
pub(super) enum Layout {
    Uniform,
    Clusters {
        clusters: usize,
        spread: f64,
    },
    /// The centres of a grid with this many cells along each axis. A line is a grid of one row.
    Grid([usize; 3]),
    Ring {
        count: usize,
    },
}

impl Layout {
    pub fn lattice(count: usize, area: &Area) -> Self {
        Self::Grid(cells(count, &area.size[..area.dimensions]))
    }

    /// Where the thing with this rank is.
    pub fn point(self, rank: usize, area: &Area, key: Key) -> Point {
        let own = key.with(0).with(rank as u64);
        let anywhere = |key: Key| -> Point {
            array::from_fn(|axis| key.with(axis as u64).unit() * area.size[axis])
        };
        let offset: Point = match self {
            Self::Uniform => anywhere(own),
            Self::Clusters { clusters, spread } => {
                let cluster = (own.unit() * clusters as f64) as u64;
                let centre = anywhere(key.with(1).with(cluster));
                let mut random = own.stream();
                array::from_fn(|axis| {
                    let stray = spread * random.sample::<f64, _>(StandardNormal);
                    reflect(centre[axis] + stray, area.size[axis])
                })
            }
            Self::Grid(cells @ [columns, rows, _]) => {
                let cell = [rank % columns, rank / columns % rows, rank / columns / rows];
                array::from_fn(|axis| {
                    (cell[axis] as f64 + 0.5) * (area.size[axis] / cells[axis] as f64)
                })
            }
            Self::Ring { count } => {
                let (sine, cosine) = (TAU * rank as f64 / count as f64).sin_cos();
                let direction = [cosine, sine, 0.0];
                array::from_fn(|axis| (1.0 + direction[axis]) * area.size[axis] / 2.0)
            }
        };
        array::from_fn(|axis| area.low[axis] + offset[axis])
    }
}

fn root(volume: f64, dimensions: usize) -> f64 {
    match dimensions {
        2 => volume.sqrt(),
        3 => volume.cbrt(),
        _ => volume,
    }
}

/// Divides a box into at least `count` cells, always across the axis on which they are longest.
fn cells(count: usize, sides: &[f64]) -> [usize; 3] {
    let mut cells = [1; 3];
    while cells.iter().product::<usize>() < count {
        let length = |axis: usize| sides[axis] / cells[axis] as f64;
        let longest = (1..sides.len()).fold(0, |best, axis| {
            if length(axis) > length(best) {
                axis
            } else {
                best
            }
        });
        cells[longest] += 1;
    }
    cells
}

/// Mirrors a coordinate at the walls until it is between 0 and `side`.
fn reflect(coordinate: f64, side: f64) -> f64 {
    if side == 0.0 {
        return 0.0;
    }
    side - (coordinate.rem_euclid(2.0 * side) - side).abs()
}
