//! A protocol of your own: every robot learns how many hops it is from the first robot.
//!
//! Run it with `cargo run --example own_protocol`.

use swarmlet::{Activation, Id, Profile, Protocol, Scenario, Senses, Turn};

/// Breadth-first distances by flooding.
pub struct Hops {
    /// How far the radio reaches.
    pub range: f64,
}

impl Protocol for Hops {
    type State = Option<u32>;
    type Message = u32;
    type Output = Option<u32>;

    fn range(&self, _me: &Profile) -> f64 {
        self.range
    }

    fn start(&self, senses: &Senses<'_>) -> Option<u32> {
        (senses.me().id == Id::new(0)).then_some(0)
    }

    fn activate(&self, hops: &mut Option<u32>, now: &Activation<'_, u32>) -> Turn<u32> {
        let offers = now.inbox.iter().map(|letter| letter.message + 1);
        match offers.chain(*hops).min() {
            None => Turn::rest(),
            Some(best) if *hops == Some(best) => Turn::repeat(best),
            Some(best) => {
                *hops = Some(best);
                Turn::announce(best)
            }
        }
    }

    fn output(&self, hops: &Option<u32>) -> Option<u32> {
        *hops
    }
}

/// Five robots, one unit apart.
pub const SCENARIO: &str = r#"robots = { count = 5, layout = "line", size = [4.0] }"#;

fn main() -> swarmlet::Result<()> {
    let report = Scenario::parse(SCENARIO)?.run(Hops { range: 1.0 })?;
    for (name, hops) in report.outputs() {
        println!("robot {name}: {hops:?}");
    }
    let (rounds, sent) = (report.rounds_to_stabilize, report.messages.broadcasts);
    println!("{rounds} rounds, {sent} broadcasts");
    Ok(())
}
