//! A throwaway index of one round's senders. It is far quicker to build and to ask than a tree,
//! but only suits points that are spread out.

use crate::Point;

/// More points in one cell, or more rows under one question, and a tree does better.
const FULLEST_CELL: u32 = 128;
const MOST_ROWS: f64 = 256.0;
const CELLS_PER_POINT: f64 = 2.0;

/// Points sorted into rows along x. A row's cells are narrow, so a question reads little but a few
/// unbroken runs of memory.
pub(super) struct Grid {
    axes: [Axis; 3],
    starts: Vec<u32>,
    places: Vec<[f64; 2]>,
    /// Empty if all points have the z of `floor`.
    heights: Vec<f64>,
    floor: f64,
    labels: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Axis {
    low: f64,
    cells_per_unit: f64,
    cells: usize,
}

impl Axis {
    fn new(low: f64, width: f64, cells: f64) -> Self {
        let cells = if width > 0.0 {
            (cells as usize).max(1)
        } else {
            1
        };
        let cells_per_unit = if cells > 1 { cells as f64 / width } else { 0.0 };
        Self {
            low,
            cells_per_unit,
            cells,
        }
    }

    /// Never falls as the coordinate rises, whatever the rounding.
    #[inline]
    fn cell(&self, coordinate: f64) -> usize {
        (((coordinate - self.low) * self.cells_per_unit) as u32 as usize).min(self.cells - 1)
    }
}

impl Grid {
    /// Labels the points from 0. `usual` and `longest` are the limits that it will be asked about.
    pub fn new(
        points: impl ExactSizeIterator<Item = Point> + Clone,
        usual: f64,
        longest: f64,
    ) -> Option<Self> {
        let count = points.len();
        let (low, high) = corners(points.clone());
        let widths: Point = std::array::from_fn(|axis| high[axis] - low[axis]);
        let row = usual.max(spacing(widths, count));
        let [y, z] = [1, 2].map(|axis| {
            Axis::new(
                low[axis],
                widths[axis],
                (widths[axis] / row).min(count as f64),
            )
        });
        let rows = (y.cells * z.cells) as f64;
        let rows_under =
            |axis: Axis| (2.0 * longest * axis.cells_per_unit + 2.0).min(axis.cells as f64);
        if rows > 4.0 * count as f64 || rows_under(y) * rows_under(z) > MOST_ROWS {
            return None;
        }
        let x = Axis::new(low[0], widths[0], CELLS_PER_POINT * count as f64 / rows);
        let cell_of = |point: Point| {
            ((z.cell(point[2]) * y.cells + y.cell(point[1])) * x.cells + x.cell(point[0])) as u32
        };
        let cells: Vec<u32> = points.clone().map(cell_of).collect();

        // A counting sort. Each cell's start is kept two places on until its points are in.
        let mut starts = vec![0u32; x.cells * y.cells * z.cells + 2];
        cells
            .iter()
            .for_each(|&cell| starts[cell as usize + 2] += 1);
        let (mut total, mut fullest) = (0, 0);
        for start in &mut starts {
            fullest = fullest.max(*start);
            total += *start;
            *start = total;
        }
        if fullest > FULLEST_CELL {
            return None;
        }
        let (mut places, mut labels) = (vec![[0.0; 2]; count], vec![0; count]);
        let mut heights = vec![0.0; if widths[2] > 0.0 { count } else { 0 }];
        for ((point, cell), label) in points.zip(cells).zip(0..) {
            let next = &mut starts[cell as usize + 1];
            (places[*next as usize], labels[*next as usize]) = ([point[0], point[1]], label);
            if let Some(height) = heights.get_mut(*next as usize) {
                *height = point[2];
            }
            *next += 1;
        }
        Some(Self {
            axes: [x, y, z],
            starts,
            places,
            heights,
            floor: low[2],
            labels,
        })
    }

    /// Writes the label of every point at most `limit` from `centre`, but for `except`, to the
    /// front of `found`, and returns how many there are.
    #[inline]
    pub fn find(&self, centre: &Point, limit: f64, except: u32, found: &mut Vec<u32>) -> usize {
        let (squared, wide) = (limit * limit, limit * (1.0 + 1e-12));
        let span = |axis: usize| {
            let cell = |coordinate| self.axes[axis].cell(coordinate);
            cell(centre[axis] - wide)..cell(centre[axis] + wide) + 1
        };
        let (columns, rows, mut count) = (span(0), span(1), 0);
        for layer in span(2) {
            for row in rows.clone() {
                let first = (layer * self.axes[1].cells + row) * self.axes[0].cells;
                let run = self.starts[first + columns.start] as usize
                    ..self.starts[first + columns.end] as usize;
                if found.len() < count + run.len() {
                    found.resize(count + run.len(), 0);
                }
                let found = &mut found[..];
                // Every label is written, and kept only by moving on: a branch here would be
                // mispredicted every other time.
                let mut test = |&[x, y]: &[f64; 2], z: f64, &label: &u32| {
                    let [x, y, z] = [x - centre[0], y - centre[1], z - centre[2]];
                    found[count] = label;
                    count += usize::from((x * x + y * y + z * z <= squared) & (label != except));
                };
                let entries = self.places[run.clone()]
                    .iter()
                    .zip(&self.labels[run.clone()]);
                match self.heights.get(run) {
                    Some(heights) => entries
                        .zip(heights)
                        .for_each(|((place, label), &z)| test(place, z, label)),
                    None => entries.for_each(|(place, label)| test(place, self.floor, label)),
                }
            }
        }
        count
    }
}

fn corners(points: impl Iterator<Item = Point>) -> (Point, Point) {
    let (mut low, mut high) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
    for point in points {
        for (axis, coordinate) in point.into_iter().enumerate() {
            low[axis] = if coordinate < low[axis] {
                coordinate
            } else {
                low[axis]
            };
            high[axis] = if coordinate > high[axis] {
                coordinate
            } else {
                high[axis]
            };
        }
    }
    (low, high)
}

/// The usual gap between points that fill a box evenly.
fn spacing(widths: Point, count: usize) -> f64 {
    let real = || widths.into_iter().filter(|&width| width > 0.0);
    (real().product::<f64>() / count as f64).powf(1.0 / real().count().max(1) as f64)
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use swarmlet_agents::random::Key;

    use super::*;
    use crate::world::squared_distance;

    #[test]
    fn the_grid_equals_brute_force() {
        let mut built = 0;
        for seed in 0..300 {
            let mut random = Key::new(seed, "grid").stream();
            let shift = [0.0, -77.7, 4e9][seed as usize % 3];
            let sizes = [(); 3].map(|()| [1, 4, 30][random.random_range(0..3)]);
            let (count, limit) = (
                random.random_range(1..200),
                [0.0, 0.1, 0.25, 9.0][seed as usize % 4],
            );
            let mut lattice_point =
                || sizes.map(|size| shift + 0.1 * f64::from(random.random_range(0..size)));
            let points: Vec<Point> = (0..count).map(|_| lattice_point()).collect();
            let Some(grid) = Grid::new(points.iter().copied(), limit, limit) else {
                continue;
            };
            built += 1;
            for centre in [
                points[0],
                lattice_point(),
                points[0].map(|value| value - 0.1),
            ] {
                let mut found = Vec::new();
                let hits = grid.find(&centre, limit, 1, &mut found);
                found[..hits].sort_unstable();
                let near = |&label: &u32| {
                    squared_distance(&points[label as usize], &centre) <= limit * limit
                };
                let expected: Vec<u32> = (0..count)
                    .filter(near)
                    .filter(|&label| label != 1)
                    .collect();
                assert_eq!(found[..hits], expected, "seed {seed}");
            }
        }
        assert!(built > 250);
    }

    #[test]
    fn a_heap_with_an_outlier_is_left_to_the_tree() {
        let point = |i: u32| [if i == 0 { 1e9 } else { f64::from(i) }, 0.0, 0.0];
        assert!(Grid::new((0..1000).map(point), 1.0, 1.0).is_none());
    }
}
