//! The keys that spell out what is otherwise drawn: `network.lost` and `schedule.turns`.

use serde::{Deserialize, Serialize};
use swarmlet_sim::{Id, Losses, Offer, Settings};
use toml::Value;

use super::document::Document;
use super::rules::check_in_time;
use crate::keys::Scope;
use crate::{Names, Result};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LostSection {
    round: u32,
    from: Value,
    to: Value,
}

pub(super) fn resolve(
    document: &Document,
    top: &Scope,
    names: &Names,
    settings: &mut Settings,
) -> Result<()> {
    let matcher = names.matcher();
    let find = |scope: &Scope, key: &str, value: &Value| -> Result<Id> {
        let name = name_in(scope, key, value)?;
        let stranger = || scope.error(key, format!("names {name:?}, which is not in the swarm"));
        matcher(&name).ok_or_else(stranger)
    };
    let mut lost = Vec::new();
    for (number, section) in document.network.lost.iter().flatten().enumerate() {
        let scope = top.within(&format!("network.lost.{number}"));
        let offer = Offer {
            round: scope.count("round", section.round, u32::MAX)?,
            from: find(&scope, "from", &section.from)?,
            to: find(&scope, "to", &section.to)?,
        };
        check_in_time(&scope, offer.round, settings.schedule.length)?;
        if offer.from == offer.to {
            return Err(scope.error("to", "is the sender itself"));
        }
        lost.push(offer);
    }
    settings.losses = Losses::new(lost);
    settings.network.listed_silence = settings.losses.longest_silence();
    for round in document.schedule.turns.iter().flatten() {
        let ids = round.iter().map(|name| find(top, "schedule.turns", name));
        settings.schedule.turns.push(ids.collect::<Result<_>>()?);
    }
    Ok(())
}

/// A name, which needs no quotes if it is a whole number.
pub(super) fn name_in(scope: &Scope, key: &str, value: &Value) -> Result<String> {
    match value {
        Value::String(name) => Ok(name.clone()),
        Value::Integer(number) => Ok(number.to_string()),
        _ => Err(scope.error(
            key,
            format!("must hold names or whole numbers, not {value}"),
        )),
    }
}
