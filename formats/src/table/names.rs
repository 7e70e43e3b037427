//! What a column's name means, whatever its case, accents and unit.

use super::roles::{Role, Subject};
use super::units::{PERCENT, is_unit_word};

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
/// Things that move, whose name may also stand above their kind.
const MOVERS: &[&str] = &[
    "vehicle",
    "uav",
    "person",
    "pedestrian",
    "ped",
    "pers",
    "track",
    "device",
    "tag",
    "object",
    "bot",
    "car",
    "taxi",
    "user",
    "sys",
    "system",
];
const HEIGHTS: &[&str] = &["alt", "altitude", "elevation", "elev", "ele", "height"];
/// Words that say what a height is above.
const SEA_LEVEL: &[&str] = &[
    "msl", "amsl", "asl", "above", "sea", "level", "abs", "absolute",
];
const OTHER_LEVELS: &[&str] = &["agl", "ground", "rel", "relative", "ellipsoid"];
/// Words beside an axis that say that it is no position.
const NOT_PLACES: &[&str] = &[
    "v",
    "vel",
    "velocity",
    "speed",
    "a",
    "acc",
    "accel",
    "acceleration",
    "angular",
    "gyro",
    "mag",
    "force",
    "orientation",
    "q",
    "quat",
    "rot",
    "rotation",
    "size",
    "scale",
    "err",
    "error",
    "std",
    "var",
    "delta",
];
/// What counts time without a clock.
const COUNTS: &[&str] = &["frame", "seconds", "step", "round"];
const LINK_NAMES: [(Role, &[&str]); 3] = [
    (
        Role::From,
        &["from", "src", "source", "sender", "tx", "transmitter"],
    ),
    (
        Role::To,
        &[
            "to",
            "dst",
            "dest",
            "destination",
            "target",
            "receiver",
            "rx",
        ],
    ),
    (
        Role::Delivery,
        &[
            "delivery",
            "pdr",
            "prr",
            "reception",
            "success",
            "reliability",
            "probability",
            "prob",
            "share",
        ],
    ),
];
/// Words that may stand beside those.
const LINK_FILLERS: &[&str] = &[
    "id", "node", "robot", "mote", "mac", "addr", "address", "link", "packet", "frame", "mean",
    "avg", "average", "ratio", "rate", "in",
];

/// How surely a name has a role. Of two columns, the surer one takes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Certainty {
    /// One word of several says so, as in `center_x`.
    Vague,
    /// It will do if nothing else does, and if its values fit.
    Spare,
    Possible,
    Likely,
    Sure,
}

use Certainty::{Likely, Possible, Spare, Sure, Vague};

/// The role that a column's name suggests in a table of this subject.
pub(super) fn recognise(name: &str, subject: Subject) -> Option<(Role, Certainty)> {
    let all = words_before_unit(name);
    let all: Vec<&str> = all.iter().map(String::as_str).collect();
    let guess = match subject {
        Subject::Things => of_thing(name, &all).or_else(|| by_one_word(&all)),
        Subject::Trace => of_time(&all)
            .or_else(|| of_mover(&all))
            .or_else(|| of_thing(name, &all).filter(|_| all != ["label"]))
            .or_else(|| by_one_word(&all)),
        Subject::Links => of_link(&all),
    };
    guess.filter(|guess| subject.has(guess.0))
}

/// How surely a name is that of a position, which a height alone is not.
pub(crate) fn place_certainty(name: &str) -> Option<Certainty> {
    let (role, certainty) = recognise(name, Subject::Things)?;
    (role.is_place() && role != Role::Z).then_some(certainty)
}

fn words_before_unit(name: &str) -> Vec<String> {
    words(name.split(['(', '[', '{']).next().unwrap_or(name))
}

fn has_any(words: &[&str], list: &[&str]) -> bool {
    words.iter().any(|word| list.contains(word))
}

fn of_thing(name: &str, all: &[&str]) -> Option<(Role, Certainty)> {
    let has = |list| has_any(all, list);
    let is_noise = |word: &&str| {
        is_unit_word(word)
            || [OWNERS, PLACES, GEOGRAPHIC, FILLERS]
                .iter()
                .any(|l| l.contains(word))
    };
    let core: Vec<&str> = all.iter().copied().filter(|word| !is_noise(word)).collect();
    let is_among = |lists: &[&[&str]]| {
        let is_listed = |word| lists.iter().any(|list| list.contains(word));
        core.iter().all(is_listed)
    };
    Some(match core[..] {
        ["x" | "easting"] => (Role::X, Sure),
        ["y" | "northing"] => (Role::Y, Sure),
        ["z"] => (Role::Z, Sure),
        ["height"] => (Role::Z, Possible),
        _ if has(HEIGHTS) && is_among(&[HEIGHTS, SEA_LEVEL]) => (Role::Z, Likely),
        _ if has(HEIGHTS) && is_among(&[HEIGHTS, SEA_LEVEL, OTHER_LEVELS]) => (Role::Z, Possible),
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
        ["unique", "id"] | ["fid" | "oid" | "gid" | "uid"] => (Role::Id, Spare),
        [word] | [word, "id"] if MOVERS.contains(&word) && !has(PLACES) => (Role::Id, Spare),
        [_, _] if has(LATITUDES) && has(LONGITUDES) => (Role::Position, Sure),
        ["wkt" | "geometry" | "geom"] | ["the", "geom"] => (Role::Position, Spare),
        [] if has(GEOGRAPHIC) => (Role::Position, Likely),
        [] if has(PLACES) => (Role::Position, Possible),
        [] if name == "#" || all.len() == 1 && has(OWNERS) => (Role::Id, Possible),
        _ => return None,
    })
}

fn by_one_word(all: &[&str]) -> Option<(Role, Certainty)> {
    let has = |list| has_any(all, list);
    let role = match () {
        _ if has(IDS) => Role::Id,
        _ if has(NOT_PLACES) => return None,
        _ if has(&["x"]) || all == ["east"] => Role::X,
        _ if has(&["y"]) || all == ["north"] => Role::Y,
        _ if has(&["z"]) || all == ["up"] || all == ["down"] => Role::Z,
        _ if has(LATITUDES) => Role::Latitude,
        _ if has(LONGITUDES) => Role::Longitude,
        _ if has(&["name", "no", "nr", "number", "index"]) && (has(OWNERS) || has(MOVERS)) => {
            Role::Id
        }
        _ => return None,
    };
    Some((role, Vague))
}

fn of_time(all: &[&str]) -> Option<(Role, Certainty)> {
    let certainty = match all {
        ["date"] => return Some((Role::Date, Sure)),
        ["time"] => Sure,
        ["t"] | ["t", "s" | "sec" | "ms" | "us" | "ns"] => Likely,
        _ if has_any(all, &["time", "timestamp", "datetime", "stamp"]) => Likely,
        [word] if COUNTS.contains(word) => Possible,
        ["timestep" | "tick" | "iteration" | "fr" | "epoch" | "utc" | "ts" | "sec"] => Spare,
        _ if has_any(all, COUNTS) || has_any(all, &["t"]) => Vague,
        _ => return None,
    };
    Some((Role::Time, certainty))
}

/// In a trace, such a column tells the robots apart, where a `label` tells their kinds.
fn of_mover(all: &[&str]) -> Option<(Role, Certainty)> {
    match all {
        [word, "id"] if MOVERS.contains(word) => Some((Role::Id, Likely)),
        [word] if MOVERS.contains(word) => Some((Role::Id, Possible)),
        _ => None,
    }
}

fn of_link(all: &[&str]) -> Option<(Role, Certainty)> {
    let is_called = |names: &[&str]| {
        let is_known = |word| {
            [names, LINK_FILLERS, PERCENT]
                .iter()
                .any(|l| l.contains(word))
        };
        has_any(all, names) && all.iter().all(is_known)
    };
    let (role, _) = LINK_NAMES.into_iter().find(|entry| is_called(entry.1))?;
    Some((role, Likely))
}

/// A name's words but for its axis and its unit.
pub(super) fn stem(name: &str) -> Vec<String> {
    const AXES: &[&str] = &["x", "y", "z", "east", "north", "up", "down"];
    let is_axis = |word| {
        [AXES, LATITUDES, LONGITUDES]
            .iter()
            .any(|l| l.contains(&word))
    };
    let words = words_before_unit(name);
    let kept = words
        .iter()
        .filter(|word| !is_axis(word.as_str()) && !is_unit_word(word));
    kept.cloned().collect()
}

fn mentions(name: &str, list: &[&str]) -> bool {
    words(name).iter().any(|word| list.contains(&word.as_str()))
}

pub(super) fn is_easting(name: &str) -> bool {
    mentions(name, &["easting", "east"])
}

pub(super) fn is_prose(name: &str) -> bool {
    mentions(name, &["and", "the", "is", "are", "then", "with", "for"])
}

pub(super) fn means_loss(name: &str) -> bool {
    mentions(name, &["loss", "lost", "per", "plr", "error", "drop"])
}

/// Whether the name of a pair of degrees, such as "lon, lat", puts the longitude first.
pub(super) fn longitude_comes_first(name: &str) -> bool {
    let words = words(name);
    let find = |list: &[&str]| words.iter().position(|word| list.contains(&word.as_str()));
    matches!((find(LONGITUDES), find(LATITUDES)), (Some(lon), Some(lat)) if lon < lat)
}

pub(super) fn is_bracketed(field: &str) -> bool {
    field.starts_with(['(', '['])
        && field.ends_with([')', ']'])
        && !field.contains(char::is_numeric)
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
            || [OWNERS, MOVERS, PLACES, LATITUDES, LONGITUDES]
                .iter()
                .any(|list| list.contains(&part))
    };
    (1..word.len())
        .filter_map(|at| word.split_at_checked(at))
        .find(|&(first, second)| is_part(first) && is_part(second))
        .map_or_else(|| vec![word], |(first, second)| vec![first, second])
}
