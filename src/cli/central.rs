//! The summary's lines about a central algorithm.

use swarmlet_central::Voyage;

use super::figures::{counted, number};
use crate::run::Events;

pub fn events(work: &Events) -> String {
    let events = counted(work.events, "event");
    let Some(mean) = work.role_changes_per_event else {
        return events;
    };
    format!(
        "{events}; {} role changes each on average, and at most {}",
        number(mean),
        work.most_role_changes
    )
}

pub fn vehicle(place: Option<&[f64]>) -> String {
    let Some(place) = place else {
        return "no place for the vehicle, since no robot appeared".into();
    };
    let coordinates: Vec<String> = place.iter().copied().map(number).collect();
    format!("the vehicle ends at ({})", coordinates.join(", "))
}

pub fn worst_ratio(voyage: &Voyage) -> String {
    let worst = voyage.worst_ratio.map_or("infinitely many".into(), number);
    let promise = match voyage.proven_factor {
        Some(factor) => format!("at most {} is proven", number(factor)),
        None => "no factor is proven".into(),
    };
    format!("{worst} times the optimum; {promise}")
}

pub fn top_speed(voyage: &Voyage) -> String {
    format!(
        "up to {} times the fastest robot's; the limit is {}",
        number(voyage.top_speed),
        number(voyage.proven_speed)
    )
}

/// Why no factor is proven.
pub fn caveat(voyage: &Voyage) -> Option<String> {
    if voyage.rounds_catching_up == 0 {
        let advice = "A factor needs a faster vehicle: raise protocol.speed, or leave it out.";
        return voyage.proven_factor.is_none().then(|| advice.into());
    }
    let mut text = format!(
        "Robots came, left or jumped, which no proof covers: the vehicle spent {} catching up.",
        counted(voyage.rounds_catching_up as u64, "round")
    );
    if voyage.fastest_robot == 0.0 {
        text += "\nIts speed is a multiple of the robots', and none of them moved.";
    }
    Some(text)
}
