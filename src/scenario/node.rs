//! What a scenario means for a node, whose radio and clock are real.

use std::fmt::Write;
use std::time::Duration;

use swarmlet_sim::{Id, Kind};

use super::Scenario;
use crate::keys::Scope;
use crate::problem::STANDARD;
use crate::{Attribute, Error, Names, Result};

const DEFAULT_ROUND: Duration = Duration::from_millis(100);
/// Timeouts allow at least for this much loss, and for this many rounds of delay.
const LOSS: f64 = 0.3;
const DELAY: u32 = 2;

impl Scenario {
    /// The same scenario, with timeouts that suit real links.
    pub(crate) fn on_real_links(mut self) -> Self {
        let network = &mut self.settings.network;
        network.loss = network.loss.max(LOSS);
        network.delay[1] = network.delay[1].max(DELAY);
        self
    }

    /// How long a node's round lasts.
    pub(crate) fn node_round(&self) -> Duration {
        // The defaults of both keys are for a simulation, but a radio's at least suits its rate.
        let has_period = self.is_given("schedule.period_ms") && !self.is_given("network.round_ms");
        match self.settings.network.channel {
            _ if has_period => self.settings.schedule.period,
            Some(channel) => Duration::from_secs_f64(channel.round),
            None => DEFAULT_ROUND,
        }
    }

    /// Refuses a variant that is known to need more than a radio.
    pub(crate) fn check_runs_on_nodes(&self) -> Result<()> {
        let choice = self.choice()?;
        if choice.problem.drives || self.settings.sensing_position {
            let cause = "a node has no wheels and no position, so its robot cannot steer";
            return Err(
                Error::input(cause).help("use `swarmlet run`, or `swarmlet hub` with agents")
            );
        }
        let lack = match choice.variant() {
            variant if variant.is_central => "runs centrally, so it has no robots for nodes to run",
            variant if variant.needs_full_range && self.agent.is_none() => {
                "senses its surroundings, and a node has only a radio"
            }
            _ => return Ok(()),
        };
        let (problem, variant) = (&choice.problem, choice.variant().name);
        let error = Error::input(format!("{variant} {} {lack}", problem.name));
        let mut variants = problem.variants.iter().map(|other| &other.traits);
        Err(match variants.find(|other| other.is_default_under_limits) {
            Some(other) => error.help(format!(
                "use `{} = {:?}`, and give the radio's `network.range`",
                choice.variant_key(),
                other.name
            )),
            None => error.help("use `swarmlet run`"),
        })
    }

    /// All that nodes must agree on to understand each other. Positions and attributes are not
    /// part of it, since each node may know only its own.
    pub(crate) fn swarm_identity(&self, names: &Names) -> Result<String> {
        let (protocol, range) = (self.choice()?.spec(), self.settings.network.range);
        let mut text = serde_json::json!([protocol, self.settings.seed, range]).to_string();
        for id in (0..names.len() as u32).map(Id::new) {
            write!(text, "\n{}", names.of(id)).expect("a string takes any text");
        }
        Ok(text)
    }

    /// The attributes that things of a kind have in this scenario.
    pub(crate) fn attributes(&self, kind: Kind) -> Result<Vec<Attribute>> {
        let (choice, top) = (self.choice()?, Scope::top(&self.draft));
        let names = STANDARD
            .into_iter()
            .chain(self.registry.own_attributes(kind));
        let declared = names.filter_map(|name| choice.attribute(&top, kind, name).ok());
        Ok(declared.collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_round_is_the_radios_or_else_the_schedules_or_else_a_tenth_of_a_second() {
        let (radio, timer) = ("network.rate = 1e6\n", "schedule.mode = 'free'\n");
        for (keys, millis) in [
            (String::new(), 100),
            (timer.into(), 100),
            (radio.into(), 500),
            (format!("{radio}{timer}schedule.period_ms = 7"), 7),
            (
                format!("{radio}network.round_ms = 30\n{timer}schedule.period_ms = 7"),
                30,
            ),
        ] {
            let scenario = Scenario::parse(&format!("robots.count = 2\n{keys}")).unwrap();
            assert_eq!(scenario.node_round().as_millis(), millis, "{keys}");
        }
    }

    #[test]
    fn timeouts_allow_for_real_links_or_for_worse_ones_that_the_scenario_states() {
        for (keys, retry, lease) in [
            ("", 5, 23),
            ("network = { loss = 0.5, delay = 4 }", 7, 39),
            ("network.lease = 9", 5, 9),
        ] {
            let scenario = Scenario::parse(&format!("robots.count = 2\n{keys}")).unwrap();
            let timing = scenario.on_real_links().timing();
            assert_eq!((timing.retry, timing.lease), (retry, lease), "{keys}");
        }
    }
}
