//! What may happen to a file on its way.

use std::ops::Range;

use rand::Rng;
use rand_pcg::Pcg64;

use super::samples::SAMPLES;
use super::{gzip, pick};

const MARKS: &[&str] = &[
    "\"", "\n", "\r", ",", ";", "\t", "|", " ", "-", ".", "#", "%", ":", "[", "]", "{", "}", "(",
    ")", "<", ">", "/", "\\", "&a ", "*a", "&#0;", "é", "e\u{301}", "\u{a0}", "\u{feff}", "\0",
    "sep=",
];
const VALUES: &[&str] = &[
    "",
    "0",
    "1",
    "2",
    "3",
    "-1",
    "-0",
    "0.5",
    "1,5",
    "7.0",
    "90",
    "-180",
    "NaN",
    "inf",
    "null",
    "1e30",
    "-1e30",
    "1e308",
    "1e999",
    "1e-320",
    "65536",
    "50000000",
    "4294967295",
    "4294967296",
    "9223372036854775807",
    "18446744073709551615",
    "[]",
    "{}",
    "23:59:60",
    "9999-12-31",
];
const LARGEST: usize = 1 << 15;

/// A sample, damaged up to four times, and now and then packed or in UTF-16.
pub fn file(rng: &mut Pcg64) -> Vec<u8> {
    let mut bytes = pick(rng, SAMPLES).as_bytes().to_vec();
    for _ in 0..pick(rng, &[0, 1, 1, 1, 1, 2, 2, 2, 3, 4]) {
        damage(rng, &mut bytes);
        bytes.truncate(LARGEST);
    }
    let mut saved = match rng.random_range(0..40) {
        0 => gzip(&bytes),
        1 => String::from_utf8_lossy(&bytes)
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        _ => return bytes,
    };
    if rng.random_bool(0.5) {
        damage(rng, &mut saved);
    }
    saved
}

fn damage(rng: &mut Pcg64, bytes: &mut Vec<u8>) {
    let other = pick(rng, SAMPLES).as_bytes();
    let at = rng.random_range(0..=bytes.len());
    let few = at..bytes.len().min(at + rng.random_range(0..4));
    let (own_word, own_line) = (word(rng, bytes), line(rng, bytes));
    let (old, new) = match rng.random_range(0..100) {
        0..5 => (at..bytes.len(), Vec::new()),
        5..10 => (few, vec![rng.random()]),
        10..18 => (few, Vec::new()),
        18..35 => (few, pick(rng, MARKS).into()),
        35..62 => (own_word, pick(rng, VALUES).into()),
        62..70 => (own_word, bytes[word(rng, bytes)].into()),
        70..77 => (own_word, other[word(rng, other)].into()),
        77..84 => (own_line, Vec::new()),
        84..92 => (
            own_line.start..own_line.start,
            bytes[line(rng, bytes)].into(),
        ),
        92..99 => (
            own_line.start..own_line.start,
            other[line(rng, other)].into(),
        ),
        // Deep nesting, wide rows and long files.
        _ => {
            let part = if rng.random_bool(0.7) { few } else { own_line };
            (part.clone(), bytes[part].repeat(rng.random_range(2..2000)))
        }
    };
    bytes.splice(old, new);
}

fn word(rng: &mut Pcg64, bytes: &[u8]) -> Range<usize> {
    stretch(rng, bytes, |byte| {
        !byte.is_ascii_alphanumeric() && !b"._-".contains(byte)
    })
}

/// With its end.
fn line(rng: &mut Pcg64, bytes: &[u8]) -> Range<usize> {
    let line = stretch(rng, bytes, |&byte| byte == b'\n');
    line.start..bytes.len().min(line.end + 1)
}

/// What lies between two gaps, around some place.
fn stretch(rng: &mut Pcg64, bytes: &[u8], is_gap: fn(&u8) -> bool) -> Range<usize> {
    let at = rng.random_range(0..=bytes.len());
    let start = bytes[..at]
        .iter()
        .rposition(is_gap)
        .map_or(0, |gap| gap + 1);
    start
        ..bytes[at..]
            .iter()
            .position(is_gap)
            .map_or(bytes.len(), |gap| at + gap)
}
