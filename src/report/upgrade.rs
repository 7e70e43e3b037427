//! The first release's recordings do not say how they are shown, since its page knew each problem.

use swarmlet_central::Voyage;

use super::map::Look;
use super::recording::{Recording, fact};
use crate::Mark;
use crate::words::{counted, number};

/// Gives such a recording what it lacks. Any other stays as it is.
pub(super) fn fill_in(recording: &mut Recording) {
    let map = &mut recording.map;
    if !map.looks.is_empty() {
        return;
    }
    map.looks = map.role_names.iter().map(|role| look(role)).collect();
    let Some(run) = &mut recording.run else {
        return;
    };
    run.objective = objective(&run.protocol).into();
    let voyage = run.centre.clone().map(serde_json::from_value::<Voyage>);
    let Some(Ok(voyage)) = voyage else {
        return;
    };
    (run.central, run.decides_for_all) = (true, true);
    let facts = &mut recording.facts;
    facts.push(fact(
        "worst ratio",
        voyage.worst_ratio.unwrap_or(f64::INFINITY),
    ));
    facts.push((
        "proven factor".into(),
        voyage.proven_factor.map_or("none".into(), number),
    ));
    facts.push(fact("top speed", voyage.top_speed));
    facts.push(fact("speed limit", voyage.proven_speed));
    if voyage.rounds_catching_up > 0 {
        let rounds = counted(voyage.rounds_catching_up as u64, "round");
        recording.notes.push(format!(
            "The vehicle spent {rounds} catching up, which no proof covers."
        ));
    }
}

fn objective(protocol: &str) -> &'static str {
    match protocol {
        "facility" => "cost",
        "mwis" => "weight",
        "treasure" => "lifted",
        "beacon" => "leaders",
        "centre" => "farthest robot",
        _ => "objective",
    }
}

fn look(role: &str) -> Look {
    let (mark, partner, dependants) = match role {
        "open" => (Mark::Chosen, None, Some("Serves")),
        "leader" => (Mark::Chosen, None, Some("Followers")),
        "selected" | "centre" => (Mark::Chosen, None, None),
        "closed" => (Mark::Ordinary, Some("served by"), None),
        "assigned" => (Mark::Ordinary, Some("goes to"), None),
        "follower" => (Mark::Ordinary, Some("follows"), None),
        "unselected" | "served" | "covered" => (Mark::Ordinary, None, None),
        "idle" | "uncovered" => (Mark::Idle, None, None),
        "claimed" => (Mark::Taken, None, Some("Team")),
        "unclaimed" => (Mark::Waiting, None, None),
        "unreached" => (Mark::Failed, None, None),
        "absent" => (Mark::Absent, None, None),
        _ => (Mark::Distinct, None, None),
    };
    Look {
        mark,
        partner: partner.map(String::from),
        dependants: dependants.map(String::from),
    }
}
