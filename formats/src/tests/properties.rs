use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::*;

fn pick<T: Copy>(rng: &mut Pcg64, choices: &[T]) -> T {
    *choices.choose(rng).unwrap()
}

/// Writes rows of an id, x and y as some program might.
fn save(rng: &mut Pcg64, names: &[String], points: &[[f64; 2]]) -> String {
    let separator = pick(rng, &[",", ";", "\t", "|", " "]);
    let decimal = pick(rng, &[".", ","]);
    let quotes_all = rng.random_bool(0.3);
    let row = |fields: [&str; 3]| {
        let quote = |field: &str| match quotes_all || field.contains(separator) {
            true => format!("\"{field}\""),
            false => field.to_owned(),
        };
        fields.map(quote).join(separator)
    };
    let mut lines = Vec::new();
    if rng.random_bool(0.2) {
        lines.push(format!("sep={separator}"));
    }
    if rng.random_bool(0.3) {
        lines.push("Fleet survey of the north hall".to_owned());
    }
    let headers = [
        ["id", "x", "y"],
        ["ID", "X (m)", "Y (m)"],
        ["Name", "pos_x", "pos_y"],
        [""; 3],
    ];
    lines.push(row(pick(rng, &headers)));
    for (name, point) in names.iter().zip(points) {
        let [x, y] = point.map(|value| value.to_string().replace('.', decimal));
        lines.push(row([name, &x, &y]));
        if rng.random_bool(0.1) {
            lines.push(separator.repeat(pick(rng, &[0, 2])));
        }
    }
    let end = pick(rng, &["\n", "\r\n", "\r"]);
    lines.join(end) + pick(rng, &["", end])
}

fn encode(rng: &mut Pcg64, text: &str) -> Vec<u8> {
    let marked = format!("{}{text}", pick(rng, &["", "\u{feff}"]));
    let bytes = match rng.random_range(0..4) {
        0 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        2 => encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
        _ => marked.into_bytes(),
    };
    if rng.random_bool(0.2) {
        gzip(&bytes)
    } else {
        bytes
    }
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    for seed in 0..2000 {
        let rng = &mut Pcg64::seed_from_u64(seed);
        let names: Vec<_> = (0..rng.random_range(1..12))
            .map(|row| format!("{}{row}", pick(rng, &["r", "Zoë", "bay €"])))
            .collect();
        let mut coordinate = || f64::from(rng.random_range(-200_000..200_000)) / 100.0;
        let points: Vec<_> = names.iter().map(|_| [coordinate(), coordinate()]).collect();
        let text = save(rng, &names, &points);
        let table = load_with(encode(rng, &text), &options()).map_err(|error| error.to_string());
        let without_legend = |table| Dataset {
            legend: Legend::default(),
            ..table
        };
        assert_eq!(
            table.map(without_legend),
            Ok(Dataset::new(names, plane(&points))),
            "seed {seed}: {text:?}"
        );
    }
}
