//! The workload as a plain loop on one thread, with no runtime around it.

use super::grid::{Adjacency, Grid};
use super::workload::{Form, Record, Workload, in_range};

pub fn play(workload: &Workload, rounds: u32) -> Record {
    let mut record = Record::default();
    record.least = workload.ids();
    match workload.form {
        Form::Static => play_static(workload, rounds, &mut record),
        Form::Mobile => play_mobile(workload, rounds, &mut record),
        Form::Async => play_async(workload, rounds, &mut record),
    }
    record
}

fn play_async(workload: &Workload, rounds: u32, record: &mut Record) {
    let adjacency = Adjacency::new(workload.side, &workload.positions().points);
    let mut said = vec![u32::MAX; record.least.len()];
    for round in 1..=rounds {
        let mut links = 0;
        for slot in Workload::order(&workload.world, round) {
            let (slot, senders) = (slot as usize, adjacency.of(slot as usize));
            let heard = senders.iter().map(|&sender| said[sender as usize]);
            record.least[slot] = heard.fold(record.least[slot], u32::min);
            said[slot] = record.least[slot];
            links += senders.len() as u64;
        }
        record.end_async_round(links);
    }
}

fn play_static(workload: &Workload, rounds: u32, record: &mut Record) {
    let adjacency = Adjacency::new(workload.side, &workload.positions().points);
    let mut said = record.least.clone();
    // Nothing has been sent before the first round.
    record.end_round(0);
    for _ in 2..=rounds {
        std::mem::swap(&mut said, &mut record.least);
        let mut deliveries = 0;
        for (slot, least) in record.least.iter_mut().enumerate() {
            let senders = adjacency.of(slot);
            let heard = senders.iter().map(|&sender| said[sender as usize]);
            *least = heard.fold(said[slot], u32::min);
            deliveries += senders.len() as u64;
        }
        record.end_round(deliveries);
    }
}

fn play_mobile(workload: &Workload, rounds: u32, record: &mut Record) {
    let mut positions = workload.positions();
    let mut grid = Grid::new(workload.side, &positions.points);
    let mut said = Vec::new();
    record.end_round(0);
    for round in 2..=rounds {
        // A broadcast reaches those who were in range when it was sent.
        positions.advance(round - 1);
        grid.sort(&positions.points);
        said.clear();
        said.extend(grid.slots.iter().map(|&slot| record.least[slot as usize]));
        let mut deliveries = 0;
        for (place, &slot) in grid.slots.iter().enumerate() {
            let (least, heard) = listen(&grid, &said, place);
            record.least[slot as usize] = least;
            deliveries += u64::from(heard);
        }
        record.end_round(deliveries);
    }
}

/// The least id in range of a place, its own included, and how many others it hears.
fn listen(grid: &Grid, said: &[u32], place: usize) -> (u32, u32) {
    let (x, y) = (grid.xs[place], grid.ys[place]);
    let (mut least, mut near) = (u32::MAX, 0);
    for row in grid.around(x, y) {
        let points = grid.xs[row.clone()].iter().zip(&grid.ys[row.clone()]);
        for ((other_x, other_y), id) in points.zip(&said[row]) {
            // A mask, since a branch here cannot be predicted.
            let hit = u32::from(in_range(other_x - x, other_y - y));
            least = least.min(id | hit.wrapping_sub(1));
            near += hit;
        }
    }
    (least, near - 1)
}
