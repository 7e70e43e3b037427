//! A cell list, from which the bare loop and plain tokio get their neighbours.

use std::ops::Range;

use swarmlet_sim::{Point, range_limit};

use super::workload::{RANGE, in_range};

/// Robots sorted by cell, row after row. A border of empty cells spares the tests for walls.
#[derive(Default)]
pub struct Grid {
    columns: usize,
    starts: Vec<u32>,
    pub slots: Vec<u32>,
    pub xs: Vec<f64>,
    pub ys: Vec<f64>,
}

impl Grid {
    pub fn new(side: f64, points: &[Point]) -> Self {
        let mut grid = Self {
            columns: (side / RANGE) as usize + 3,
            slots: vec![0; points.len()],
            xs: vec![0.0; points.len()],
            ys: vec![0.0; points.len()],
            ..Self::default()
        };
        grid.sort(points);
        grid
    }

    fn cell(&self, x: f64, y: f64) -> usize {
        let along = |coordinate: f64| (coordinate * range_limit(RANGE).recip()) as u32 as usize + 1;
        along(y) * self.columns + along(x)
    }

    pub fn sort(&mut self, points: &[Point]) {
        self.starts.clear();
        self.starts.resize(self.columns * self.columns + 1, 0);
        for &[x, y, _] in points {
            let cell = self.cell(x, y);
            self.starts[cell] += 1;
        }
        for cell in 1..self.starts.len() {
            self.starts[cell] += self.starts[cell - 1];
        }
        // Each cell fills from its end, which leaves its start behind.
        for (&[x, y, _], slot) in points.iter().zip(0..) {
            let cell = self.cell(x, y);
            self.starts[cell] -= 1;
            let place = self.starts[cell] as usize;
            (self.slots[place], self.xs[place], self.ys[place]) = (slot, x, y);
        }
    }

    /// The places of the robots in the nine cells around a point.
    #[inline]
    pub fn around(&self, x: f64, y: f64) -> [Range<usize>; 3] {
        let cell = self.cell(x, y);
        [cell - self.columns, cell, cell + self.columns]
            .map(|middle| self.starts[middle - 1] as usize..self.starts[middle + 2] as usize)
    }
}

/// Every slot's neighbours, in one array.
pub struct Adjacency {
    starts: Vec<usize>,
    neighbours: Vec<u32>,
}

impl Adjacency {
    pub fn new(side: f64, points: &[Point]) -> Self {
        let grid = Grid::new(side, points);
        let (mut starts, mut neighbours) = (vec![0], Vec::new());
        for (&[x, y, _], slot) in points.iter().zip(0..) {
            for place in grid.around(x, y).into_iter().flatten() {
                if grid.slots[place] != slot && in_range(grid.xs[place] - x, grid.ys[place] - y) {
                    neighbours.push(grid.slots[place]);
                }
            }
            starts.push(neighbours.len());
        }
        Self { starts, neighbours }
    }

    #[inline]
    pub fn of(&self, slot: usize) -> &[u32] {
        &self.neighbours[self.starts[slot]..self.starts[slot + 1]]
    }
}
