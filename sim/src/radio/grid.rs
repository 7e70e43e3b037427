//! A throwaway index of one round's senders. It is far quicker to build and to ask than a tree,
//! but only suits points that are spread out.

use wide::{CmpLe, f64x4};

use crate::Point;
use crate::world::Bounds;

/// More points in one cell, or more rows under one question, and a tree does better.
const FULLEST_CELL: u32 = 128;
const MOST_ROWS: f64 = 256.0;
const CELLS_PER_POINT: f64 = 2.0;
/// The points that are tested together.
const BLOCK: usize = 16;

/// For each byte, the places of its set bits and their number.
static SET_BITS: [([u32; 8], u32); 256] = {
    let mut table = [([0; 8], 0); 256];
    let mut at = 0;
    while at < 256 * 8 {
        let (byte, place) = (at / 8, at % 8);
        let (places, count) = &mut table[byte];
        if byte >> place & 1 == 1 {
            places[*count as usize] = place as u32;
            *count += 1;
        }
        at += 1;
    }
    table
};

/// Points sorted into rows along x. A row's cells are narrow, so a question reads little but a few
/// unbroken runs of memory.
pub(super) struct Grid {
    axes: [Axis; 3],
    starts: Vec<u32>,
    /// By axis, with a spare block at the end. The last is empty if every z is `floor`.
    coordinates: [Vec<f64>; 3],
    floor: f64,
    labels: Vec<u32>,
    /// Where each label is.
    entries: Vec<u32>,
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
        let Bounds { low, high } = Bounds::around(points.clone());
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
        let mut entries: Vec<u32> = points.clone().map(cell_of).collect();

        // A counting sort. Each cell's start is kept two places on until its points are in.
        let mut starts = vec![0u32; x.cells * y.cells * z.cells + 2];
        entries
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
        let mut labels = vec![0; count];
        for (entry, label) in entries.iter_mut().zip(0..) {
            let next = &mut starts[*entry as usize + 1];
            (*entry, labels[*next as usize]) = (*next, label);
            *next += 1;
        }
        let mut coordinates = [true, true, widths[2] > 0.0]
            .map(|kept| vec![0.0; if kept { count + BLOCK } else { 0 }]);
        for (point, &entry) in points.zip(&entries) {
            for (along, coordinate) in coordinates.iter_mut().zip(point) {
                if let Some(place) = along.get_mut(entry as usize) {
                    *place = coordinate;
                }
            }
        }
        Some(Self {
            axes: [x, y, z],
            starts,
            coordinates,
            floor: low[2],
            labels,
            entries,
        })
    }

    /// Fills the empty `found` with the label of every point at most `limit` from `centre`, but one.
    #[inline]
    pub fn find(&self, centre: &Point, limit: f64, except: u32, found: &mut Vec<u32>) {
        let (squared, wide) = (limit * limit, limit * (1.0 + 1e-12));
        let span = |axis: usize| {
            let cell = |coordinate| self.axes[axis].cell(coordinate);
            cell(centre[axis] - wide)..cell(centre[axis] + wide) + 1
        };
        let except = self
            .entries
            .get(except as usize)
            .map_or(usize::MAX, |&entry| entry as usize);
        let (columns, rows) = (span(0), span(1));
        for layer in span(2) {
            for row in rows.clone() {
                let cell = (layer * self.axes[1].cells + row) * self.axes[0].cells;
                let [mut first, end] =
                    [columns.start, columns.end].map(|column| self.starts[cell + column] as usize);
                while first < end {
                    // A mask, since a branch for each point would be mispredicted every other time.
                    let mut hits = self.test_block(first, centre, squared);
                    hits &= (1 << (end - first).min(BLOCK)) - 1;
                    hits &= !(1 << except.wrapping_sub(first).min(BLOCK));
                    for (byte, first) in [(hits as u8, first), ((hits >> 8) as u8, first + 8)] {
                        let (places, count) = &SET_BITS[usize::from(byte)];
                        let kept = found.len() + *count as usize;
                        found.extend_from_slice(&places.map(|place| first as u32 + place));
                        found.truncate(kept);
                    }
                    first += BLOCK;
                }
            }
        }
        found
            .iter_mut()
            .for_each(|entry| *entry = self.labels[*entry as usize]);
    }

    /// One bit for each point of a block that is near enough.
    #[inline]
    fn test_block(&self, first: usize, centre: &Point, squared: f64) -> u32 {
        let block = |axis: usize| {
            self.coordinates[axis]
                .get(first..first + BLOCK)
                .map(|block| block.as_chunks::<4>().0)
        };
        let (Some(xs), Some(ys), zs) = (block(0), block(1), block(2)) else {
            return 0;
        };
        let gap = |along: [f64; 4], axis: usize| f64x4::new(along) - centre[axis];
        let flat = |part: usize| {
            let (x, y) = (gap(xs[part], 0), gap(ys[part], 1));
            x * x + y * y
        };
        let mask = |part: usize, squares: f64x4| {
            (squares.cmp_le(f64x4::splat(squared)).move_mask() as u32) << (4 * part)
        };
        if zs.is_none() && centre[2] == self.floor {
            return (0..BLOCK / 4).fold(0, |hits, part| hits | mask(part, flat(part)));
        }
        (0..BLOCK / 4).fold(0, |hits, part| {
            let z = gap(zs.map_or([self.floor; 4], |zs| zs[part]), 2);
            hits | mask(part, flat(part) + z * z)
        })
    }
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
                grid.find(&centre, limit, 1, &mut found);
                found.sort_unstable();
                let near = |&label: &u32| {
                    squared_distance(&points[label as usize], &centre) <= limit * limit
                };
                let expected: Vec<u32> = (0..count)
                    .filter(near)
                    .filter(|&label| label != 1)
                    .collect();
                assert_eq!(found, expected, "seed {seed}");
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
