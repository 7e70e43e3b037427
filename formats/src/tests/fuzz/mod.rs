//! Gives damaged files to every reader. Each must give sound data, or an error that names the file.
//!
//! `SWARMLET_FUZZ_SECONDS` makes it run that long, and `SWARMLET_FUZZ_SEED` is the first seed.

mod damage;
mod samples;

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::*;
use crate::matrix::{Matrix, read_attributes};
use crate::trace::Trace;

const QUICK_INPUTS: u64 = 1500;
/// A reader that takes this long over a small file hangs, even on a busy machine.
const PATIENCE: Duration = Duration::from_secs(30);

fn setting(name: &str) -> Option<u64> {
    Some(std::env::var(name).ok()?.parse().expect("a whole number"))
}

#[test]
fn no_damaged_file_makes_a_reader_panic_or_hang() {
    let first = setting("SWARMLET_FUZZ_SEED").unwrap_or(0);
    let deadline =
        setting("SWARMLET_FUZZ_SECONDS").map(|time| Instant::now() + Duration::from_secs(time));
    let goes_on =
        move |seed: &u64| deadline.map_or(seed - first < QUICK_INPUTS, |end| Instant::now() < end);
    let folder = tempfile::tempdir().unwrap();
    let (path, (starting, started)) = (folder.path().join("input"), channel());
    let worker = std::thread::spawn(move || {
        let mut accepted = [0; 5];
        for seed in (first..).take_while(goes_on) {
            starting.send(seed).unwrap();
            let (bytes, options) = input(seed);
            std::fs::write(&path, bytes).unwrap();
            for (count, is_read) in accepted.iter_mut().zip(read_every_way(&path, &options)) {
                *count += u64::from(is_read);
            }
        }
        accepted
    });
    let mut seed = first;
    let has_ended = loop {
        match started.recv_timeout(PATIENCE) {
            Ok(next) => seed = next,
            Err(error) => break error == RecvTimeoutError::Disconnected,
        }
    };
    let Some(Ok(accepted)) = has_ended.then(|| worker.join()) else {
        let (what, (bytes, options)) = (if has_ended { "fails" } else { "hangs" }, input(seed));
        panic!(
            "seed {seed} {what}: {:?}\n{options:?}",
            String::from_utf8_lossy(&bytes)
        );
    };
    println!(
        "{} inputs; read as things, traces, links, matrices, attributes: {accepted:?}",
        seed - first + 1
    );
    assert!(!accepted.contains(&0), "a reader saw nothing but rubbish");
}

fn input(seed: u64) -> (Vec<u8>, ReadOptions) {
    let rng = &mut Pcg64::seed_from_u64(seed);
    (damage::file(rng), any_options(rng))
}

fn any_options(rng: &mut Pcg64) -> ReadOptions {
    let mut options = options();
    if rng.random_bool(0.1) {
        options.decimal = Some(pick(rng, &[Decimal::Point, Decimal::Comma]));
    }
    if rng.random_bool(0.15) {
        options.holds = Some(pick(
            rng,
            &[Holds::Positions, Holds::Edges, Holds::Distances],
        ));
    }
    if rng.random_bool(0.1) {
        options.own_attributes.push("speed");
    }
    while rng.random_bool(0.15) {
        let column = match rng.random_bool(0.5) {
            true => Column::Number(rng.random_range(0..6)),
            false => {
                Column::Name(pick(rng, &["id", "x", "y", "from", "to", "time", "pos", ""]).into())
            }
        };
        let Columns {
            id,
            x,
            y,
            z,
            latitude,
            position,
            point,
            time,
            date,
            from,
            to,
            length,
            delivery,
            cost,
            ..
        } = &mut options.columns;
        let keys = [
            id, x, y, z, latitude, position, point, time, date, from, to, length, delivery, cost,
        ];
        *keys[rng.random_range(0..keys.len())] = Some(column);
    }
    options
}

fn pick<T: Copy>(rng: &mut Pcg64, choices: &[T]) -> T {
    *choices.choose(rng).unwrap()
}

/// Says which readers accept the file.
fn read_every_way(path: &Path, options: &ReadOptions) -> [bool; 5] {
    fn judge<T>(path: &Path, result: Result<T>, is_sound: impl Fn(&T) -> bool) -> bool {
        match &result {
            Ok(data) => assert!(is_sound(data), "unsound {}", std::any::type_name::<T>()),
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::BadInput);
                assert!(
                    error.to_string().starts_with(path.to_str().unwrap()),
                    "{error}"
                );
            }
        }
        result.is_ok()
    }
    if let Ok(text) = text::read_text(path) {
        Content::of(&text);
    }
    let matrix = Matrix::read(path, options.decimal, options.holds.is_some()).transpose();
    [
        judge(path, read(path, options), are_sound_things),
        judge(path, Trace::read(path, options), is_sound_trace),
        judge(
            path,
            links::read_columns(path, options.columns.clone()),
            |file| {
                let is_link = |&(from, to, share): &(u32, u32, f64)| {
                    from != to
                        && (from.max(to) as usize) < file.names.len()
                        && share > 0.0
                        && share <= 1.0
                };
                are_distinct(file.names.iter()) && file.links.iter().all(is_link)
            },
        ),
        matrix.is_some_and(|matrix| {
            judge(path, matrix, |matrix| {
                matrix.distances.len() == matrix.names.len().pow(2)
                    && matrix.distances.iter().all(|&entry| entry >= 0.0)
            })
        }),
        judge(path, read_attributes(path, options.decimal), |table| {
            table.names.is_empty() || are_sound_things(table)
        }),
    ]
}

fn are_distinct<'a>(mut names: impl Iterator<Item = &'a String>) -> bool {
    let mut seen = std::collections::HashSet::new();
    names.all(|name| seen.insert(name))
}

fn are_sound_things(things: &Dataset) -> bool {
    let count = things.names.len();
    let is_amount = |value: &f64| (0.0..=MAX_MAGNITUDE).contains(value);
    let are_points = |points: &[[f64; 3]]| {
        points.len() == count && points.iter().flatten().all(|value| value.is_finite())
    };
    let is_placed = match &things.geometry {
        Geometry::Points { points, dimensions } => {
            (1..=3).contains(dimensions) && are_points(points)
        }
        Geometry::Geographic(places) => {
            let mut points = places.clone();
            project_to_metres(&mut points);
            are_points(&points)
        }
        Geometry::Graph(edges) | Geometry::Distances(edges) => {
            edges.is_sorted_by(|a, b| (a.0, a.1) < (b.0, b.1))
                && edges.iter().all(|(from, to, length)| {
                    from < to && (*to as usize) < count && is_amount(length)
                })
        }
    };
    let mut columns = [
        &things.cost,
        &things.demand,
        &things.weight,
        &things.strength,
    ]
    .into_iter()
    .flatten();
    count > 0
        && is_placed
        && are_distinct(things.names.iter())
        && columns.all(|all| all.len() == count && all.iter().all(is_amount))
}

fn is_sound_trace(trace: &Trace) -> bool {
    let is_finite = |(time, point): &(f64, [f64; 3])| {
        time.is_finite() && point.iter().all(|value| value.is_finite())
    };
    let mut tracks = trace.robots.iter().map(|(_, track)| &track.waypoints);
    let [start, end] = trace.span();
    tracks.all(|way| {
        !way.is_empty() && way.is_sorted_by(|a, b| a.0 <= b.0) && way.iter().all(is_finite)
    }) && trace.step > 0.0
        && are_sound_things(&trace.snapshot(start.midpoint(end)))
}
