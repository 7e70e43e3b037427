//! The library, as another crate sees it.

use swarmlet::Scenario;

#[path = "../../examples/own_protocol.rs"]
#[expect(dead_code, reason = "the example's main is not called here")]
mod own_protocol;

use own_protocol::{Hops, SCENARIO};

#[test]
fn the_example_protocol_counts_hops_in_both_schedules() {
    for mode in ["sync", "async"] {
        let scenario = Scenario::parse(&format!("{SCENARIO}\nschedule.mode = '{mode}'")).unwrap();
        let report = scenario.run(Hops { range: 1.0 }).unwrap();
        let outputs: Vec<_> = report
            .outputs()
            .map(|(name, hops)| format!("{name}:{}", hops.unwrap()))
            .collect();
        assert_eq!(outputs, ["1:0", "2:1", "3:2", "4:3", "5:4"]);
        assert_eq!(
            (report.output("4"), report.output("6")),
            (Some(&Some(3)), None)
        );
        assert!(report.stabilized && report.rounds_to_stabilize <= 5);
        assert!(report.messages.broadcasts >= 5);
    }
}
