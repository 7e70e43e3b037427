//! One slot's distances, and whether they are a metric.

use rayon::prelude::*;
use swarmlet_sim::world::{ground_distance, squared_distance};
use swarmlet_sim::{Id, Kind, Point, Profile, World};

use super::Slot;

/// Rounding in a table's last digits does not break the triangle inequality.
const ROUNDING: f64 = 1e-12;

pub enum Distances {
    Points(Vec<Point>),
    Globe(Vec<Point>),
    /// A row holds the distances *to* one node, which is the order in which they are read.
    Table {
        rows: Vec<Vec<f64>>,
        of_paths: bool,
    },
}

impl Distances {
    pub fn new(slot: Slot, nodes: usize) -> Self {
        match slot {
            Slot::Points(points) => Self::Points(points),
            Slot::Globe(points) => Self::Globe(points),
            Slot::Graph(edges) => Self::Table {
                rows: shortest_paths(&edges, nodes),
                of_paths: true,
            },
            Slot::Table(table) => {
                // Adding zero turns -0 into 0, whose bits sort first.
                let entry = |from, to| {
                    if from == to {
                        0.0
                    } else {
                        table[from * nodes + to] + 0.0
                    }
                };
                let row = |to| (0..nodes).map(|from| entry(from, to)).collect();
                Self::Table {
                    rows: (0..nodes).map(row).collect(),
                    of_paths: false,
                }
            }
        }
    }

    #[inline]
    pub fn between(&self, centre: usize, node: usize) -> f64 {
        match self {
            Self::Points(points) => squared_distance(&points[centre], &points[node]).sqrt(),
            Self::Globe(points) => ground_distance(&points[centre], &points[node]),
            Self::Table { rows, .. } => rows[node][centre],
        }
    }

    /// The rows of a table that is not a metric by construction.
    pub fn given_table(&self) -> Option<&[Vec<f64>]> {
        match self {
            Self::Table {
                rows,
                of_paths: false,
            } => Some(rows),
            _ => None,
        }
    }
}

pub fn is_symmetric(rows: &[Vec<f64>]) -> bool {
    (0..rows.len()).all(|a| (0..a).all(|b| rows[a][b] == rows[b][a]))
}

/// The table must be symmetric.
pub fn obeys_triangle_inequality(rows: &[Vec<f64>]) -> bool {
    rows.par_iter().enumerate().all(|(a, from_a)| {
        from_a.iter().zip(rows).all(|(first_leg, from_via)| {
            let mut pairs = from_a[..a].iter().zip(from_via);
            pairs.all(|(direct, second_leg)| *direct <= (first_leg + second_leg) * (1.0 + ROUNDING))
        })
    })
}

fn shortest_paths(edges: &[(u32, u32, f64)], nodes: usize) -> Vec<Vec<f64>> {
    let profile = |node| Profile::new(Id::new(node), Kind::Robot);
    let profiles: Vec<_> = (0..nodes as u32).map(profile).collect();
    let world = World::on_graph(&profiles, edges.iter().copied());
    let row = |from: usize| {
        let mut row = vec![f64::INFINITY; nodes];
        world.visit_within(from, f64::INFINITY, |to, distance| row[to] = distance);
        row[from] = 0.0;
        row
    };
    let mut rows: Vec<_> = (0..nodes).into_par_iter().map(row).collect();
    // A path's length rounds differently from its two ends.
    for a in 0..nodes {
        let (earlier, rest) = rows.split_at_mut(a);
        for (entry, mirror) in rest[0].iter_mut().zip(earlier) {
            *entry = mirror[a];
        }
    }
    rows
}
