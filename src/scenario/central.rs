//! What a central algorithm rules out: it has no radio, no senses and no state in the robots.

use swarmlet_sim::{FaultKind, Mode, Network, Settings};

use super::faults::scope_of;
use crate::Result;
use crate::keys::Scope;
use crate::problem::Space;
use crate::registry::Choice;

pub(super) fn check(top: &Scope, settings: &Settings, choice: &Choice, space: Space) -> Result<()> {
    if !choice.variant().is_central {
        return Ok(());
    }
    let drives = choice.problem.drives;
    let choice = choice.setting_for(|variant| variant.is_central);
    let refuse = |scope: &Scope, key: &str, reason: &str| {
        let error = scope.error(key, format!("cannot go with `{choice}`"));
        Err(error.help(format!("this algorithm runs centrally, {reason}")))
    };
    if matches!(space, Space::Graph | Space::Distances) {
        let reason = "on coordinates, and the file gives a graph or distances";
        return refuse(top, "robots.file", reason);
    }
    // Where robots drive, it is the yardstick for those on a radio, and so runs in their scenarios.
    if settings.network != Network::default() && !drives {
        return refuse(top, "network", "and sends no message to lose or delay");
    }
    if settings.sensing_range.is_some() && !drives {
        return refuse(top, "sensing.range", "and sees every robot");
    }
    if settings.sensing_noise > 0.0 && !drives {
        return refuse(top, "sensing.noise", "and knows every place exactly");
    }
    if settings.schedule.mode != Mode::Sync {
        return refuse(
            top,
            "schedule.mode",
            "so robots take no turns: use \"sync\"",
        );
    }
    for (number, fault) in settings.faults.iter().enumerate() {
        let reason = match fault.kind {
            FaultKind::Corrupt => "so robots hold no state to corrupt",
            FaultKind::Partition | FaultKind::Heal => "and has no radio to divide",
            _ => continue,
        };
        return refuse(&scope_of(top, number), "kind", reason);
    }
    Ok(())
}
