//! What a column's name means, whatever its case, accents and unit.

use super::roles::Role;

/// Units of length, each with its spellings.
const LENGTHS: [&[&str]; 5] = [
    &["m", "meter", "meters", "metre", "metres"],
    &["km"],
    &["cm"],
    &["mm"],
    &["ft", "feet"],
];
const OTHER_UNITS: &[&str] = &[
    "px", "deg", "degree", "degrees", "dd", "kg", "g", "t", "lb", "n", "j", "wh", "kwh", "eur",
    "usd", "gbp", "chf", "unit", "units",
];
/// Words that say whose column it is.
const OWNERS: &[&str] = &[
    "robot", "node", "mote", "drone", "agent", "sensor", "station", "site", "stop", "treasure",
    "point",
];
/// Words that say that a column is a coordinate.
const PLACES: &[&str] = &[
    "position",
    "pos",
    "location",
    "loc",
    "coordinate",
    "coordinates",
    "coord",
    "coords",
    "coordonnees",
    "koordinate",
    "koordinaten",
];
const GEOGRAPHIC: &[&str] = &[
    "gps",
    "geo",
    "geopoint",
    "geographiques",
    "wgs84",
    "wgs",
    "84",
];
const FILLERS: &[&str] = &[
    "in", "of", "axis", "initial", "pose", "utm", "decimal", "2d",
];
const LATITUDES: &[&str] = &["lat", "latitude", "latitud", "breitengrad"];
const LONGITUDES: &[&str] = &["lon", "lng", "long", "longitude", "longitud", "langengrad"];
const IDS: &[&str] = &["id", "identifier", "identifiant"];

/// How surely a name has a role. Of two columns, the surer one takes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Certainty {
    Possible,
    Likely,
    Sure,
}

/// The role that a column's name suggests.
pub(super) fn recognise(name: &str) -> Option<(Role, Certainty)> {
    use Certainty::{Likely, Possible, Sure};
    let all = words(name.split(['(', '[', '{']).next().unwrap_or(name));
    let all: Vec<&str> = all.iter().map(String::as_str).collect();
    let has = |list: &[&str]| all.iter().any(|word| list.contains(word));
    let is_noise = |word: &&str| {
        is_unit_word(word)
            || [OWNERS, PLACES, GEOGRAPHIC, FILLERS]
                .iter()
                .any(|l| l.contains(word))
    };
    let core: Vec<&str> = all.iter().copied().filter(|word| !is_noise(word)).collect();
    Some(match core[..] {
        ["x" | "easting"] => (Role::X, Sure),
        ["y" | "northing"] => (Role::Y, Sure),
        ["z"] => (Role::Z, Sure),
        ["alt" | "altitude" | "elevation" | "ele" | "height"] => (Role::Z, Possible),
        [word] if LATITUDES.contains(&word) => (Role::Latitude, Sure),
        [word] if LONGITUDES.contains(&word) => (Role::Longitude, Sure),
        ["cost" | "costs"] | ["opening", "cost"] => (Role::Cost, Sure),
        ["demand" | "demands"] => (Role::Demand, Sure),
        ["weight" | "weights"] => (Role::Weight, Sure),
        ["strength" | "strengths"] => (Role::Strength, Sure),
        ["skill" | "skills"] => (Role::Skills, Sure),
        [word] if IDS.contains(&word) => (Role::Id, if all.len() == 1 { Sure } else { Likely }),
        ["mac" | "uuid"] => (Role::Id, Likely),
        ["name" | "nom" | "label"] => (Role::Id, Possible),
        [_, _] if has(LATITUDES) && has(LONGITUDES) => (Role::Position, Sure),
        [] if has(GEOGRAPHIC) => (Role::Position, Likely),
        [] if has(PLACES) => (Role::Position, Possible),
        [] if name == "#" || all.len() == 1 && has(OWNERS) => (Role::Id, Possible),
        _ => return None,
    })
}

/// Whether the name of a pair of degrees, such as "lon, lat", puts the longitude first.
pub(super) fn longitude_comes_first(name: &str) -> bool {
    let words = words(name);
    let find = |list: &[&str]| words.iter().position(|word| list.contains(&word.as_str()));
    matches!((find(LONGITUDES), find(LATITUDES)), (Some(lon), Some(lat)) if lon < lat)
}

pub(super) fn length_unit(name: &str) -> Option<&'static str> {
    let words = words(name);
    let is_used = |unit: &&[&str]| words.iter().any(|word| unit.contains(&word.as_str()));
    LENGTHS
        .into_iter()
        .find(is_used)
        .map(|spellings| spellings[0])
}

/// Whether a field holds a unit and no more, as in a row of units.
pub(crate) fn is_unit(field: &str) -> bool {
    is_bracketed(field) || words(field).iter().all(|word| is_unit_word(word))
}

pub(super) fn is_bracketed(field: &str) -> bool {
    field.starts_with(['(', '['])
        && field.ends_with([')', ']'])
        && !field.contains(char::is_numeric)
}

fn is_unit_word(word: &str) -> bool {
    OTHER_UNITS.contains(&word) || LENGTHS.iter().any(|unit| unit.contains(&word))
}

/// A name's words in lower case with no accents: `Pos_X`, `posX` and `posx` are all "pos", "x".
pub(crate) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_lower = false;
    for c in name
        .chars()
        .filter(|c| !('\u{300}'..='\u{36f}').contains(c))
        .take(200)
    {
        if after_lower && c.is_uppercase() {
            spaced.push(' ');
        }
        after_lower = c.is_lowercase();
        spaced.extend(c.to_lowercase().map(|c| match c {
            'é' | 'è' | 'ê' => 'e',
            'ä' | 'à' | 'á' => 'a',
            _ if c.is_alphanumeric() => c,
            _ => ' ',
        }));
    }
    spaced
        .split_whitespace()
        .flat_map(unglue)
        .map(str::to_owned)
        .collect()
}

/// Splits a word such as `moteid`, `xpos` or `latlon` in two.
fn unglue(word: &str) -> Vec<&str> {
    let is_part = |part: &str| {
        ["x", "y", "z", "id"].contains(&part)
            || [OWNERS, PLACES, LATITUDES, LONGITUDES]
                .iter()
                .any(|list| list.contains(&part))
    };
    (1..word.len())
        .filter_map(|at| word.split_at_checked(at))
        .find(|&(first, second)| is_part(first) && is_part(second))
        .map_or_else(|| vec![word], |(first, second)| vec![first, second])
}
