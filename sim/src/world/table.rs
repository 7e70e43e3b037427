//! A space whose distances are listed, pair by pair.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use rayon::prelude::*;
use swarmlet_agents::Profile;

use super::{Graph, Space, World};

/// Rounding in a table's last digits does not break the triangle inequality.
const ROUNDING: f64 = 1e-12;

impl World {
    /// Things whose distances are these, even where a detour would be shorter. An entry is two
    /// indices into `profiles` and their distance. A pair has one at most; without it there is no way.
    ///
    /// # Panics
    /// As [`on_graph`](Self::on_graph) does.
    pub fn on_table(profiles: &[Profile], distances: &[(u32, u32, f64)]) -> Self {
        let mut graph = Graph::new(profiles.len(), distances.iter().copied());
        let size = profiles.len();
        let has_gaps = distances.len() < size * size.saturating_sub(1) / 2;
        graph.is_direct = has_gaps || has_shortcut(size, distances);
        Self::new(profiles.into(), Space::Graph(Arc::new(graph)))
    }

    /// Whether the triangle inequality is certain to hold.
    #[inline]
    pub fn is_metric(&self) -> bool {
        self.triangle_factor() == Some(1.0)
    }

    /// No distance exceeds a detour through a third thing by more than this factor, if there is one.
    #[inline]
    pub fn triangle_factor(&self) -> Option<f64> {
        match self.graph() {
            Some(graph) if graph.is_direct => None,
            // Straight lines obey the inequality, and no arc is longer than a half circle.
            None if self.is_globe() => Some(FRAC_PI_2),
            _ => Some(1.0),
        }
    }
}

fn has_shortcut(size: usize, distances: &[(u32, u32, f64)]) -> bool {
    let mut rows = vec![vec![f64::INFINITY; size]; size];
    for &(a, b, distance) in distances {
        rows[a as usize][b as usize] = distance;
        rows[b as usize][a as usize] = distance;
    }
    distances.par_iter().any(|&(a, b, distance)| {
        let mut legs = rows[a as usize].iter().zip(&rows[b as usize]);
        legs.any(|(there, on)| (there + on) * (1.0 + ROUNDING) < distance)
    })
}
