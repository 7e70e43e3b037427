//! Refuses a variant that cannot work within the radio's or the sensors' range.

use swarmlet_sim::{Settings, in_range};

use super::population::Population;
use crate::Result;
use crate::keys::Scope;
use crate::problem::Task;
use crate::registry::Choice;
use crate::words::number;

pub(super) fn check(
    top: &Scope,
    settings: &Settings,
    choice: &Choice,
    task: &dyn Task,
    population: &Population,
) -> Result<()> {
    let hardware = settings.hardware();
    if !choice.variant().needs_full_range || !hardware.is_limited() {
        return Ok(());
    }
    population.check_memory(top, swarmlet_sim::available_memory())?;
    let ranges = population
        .profiles(settings.seed)
        .into_iter()
        .map(|thing| task.range(&thing));
    let needed = ranges.fold(0.0, f64::max);
    let is_short = |range: &f64| !in_range(needed, *range);
    let (key, has, needs) = if hardware.measured_links {
        (
            "network.links",
            "gives measured links".into(),
            "hear everything within",
        )
    } else if let Some(range) = hardware.radio_range.filter(is_short) {
        ("network.range", format!("is {range}"), "listen as far as")
    } else if let Some(range) = hardware.sensing_range.filter(is_short) {
        ("sensing.range", format!("is {range}"), "sense as far as")
    } else {
        return Ok(());
    };
    let (problem, variant) = (&choice.problem, choice.variant().name);
    let complaint = format!(
        "{has}, but {variant} {} needs to {needs} {}",
        problem.name,
        number(needed)
    );
    let other = &problem.variants[problem.default_position(&hardware)].traits;
    Err(top
        .error(key, complaint)
        .help(match other.needs_full_range {
            true => format!("raise `{key}`, or leave it out"),
            false => format!(
                "use `{} = {:?}`, which works within these limits",
                choice.variant_key(),
                other.name
            ),
        }))
}
