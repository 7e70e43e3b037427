//! The keys with which a scenario spells out its swarm, its turns and its losses.

use crate::support::Sandbox;

/// The least id travels along a row.
const ROW: &str = "robots.layout = { points = [[0], [1], [2], [3]] }\nprotocol.name = 'beacon'\n";

fn sandbox(more: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("swarm.toml", &format!("{ROW}{more}"));
    sandbox
}

#[test]
fn a_listed_loss_holds_the_news_back_by_a_round_on_every_engine() {
    let lost = "network.lost = [{ round = 2, from = 2, to = 3 }, { round = 9, from = 3, to = 1 }]";
    let perfect = sandbox("").run("--json").solved();
    for engine in ["actors", "batch", "tcp"] {
        let result = sandbox(lost)
            .run(&format!("--json --engine {engine}"))
            .solved();
        assert_eq!(
            result["rounds_to_stabilize"],
            perfect["rounds_to_stabilize"].as_u64().unwrap() + 1
        );
        // The second pair is out of range, but the run waits for its round.
        assert_eq!(result["messages"]["dropped"], 1);
        assert!(result["rounds_run"].as_u64().unwrap() > 9);
    }
}

#[test]
fn listed_turns_come_first_and_the_others_follow_by_id() {
    let rounds = |turns: &str| {
        let more = format!("schedule = {{ mode = 'async', order = 'reversed', turns = {turns} }}");
        sandbox(&more).run("--json").solved()["rounds_to_stabilize"].take()
    };
    assert_eq!(rounds("[[]]"), 1);
    assert_eq!(rounds("[[1, 2, 4]]"), 2);
    assert_eq!(rounds("[[2, 1, 2]]"), 1);
    assert_eq!(rounds("[]"), 4);
}

#[test]
fn listed_places_and_values_are_stored_and_read_back() {
    let sandbox = Sandbox::new();
    let swarm = "robots = { layout = { points = [[0, 0], [2, 0], [2, 1]] }, skills = { each = ['a', 'b', 'a'] } }
        treasures.layout = { points = [[2, 0.5]] }\nprotocol = { name = 'treasure', skills = true }";
    sandbox.write("swarm.toml", swarm);
    let result = sandbox.run("--json --out kept").solved();
    assert_eq!(
        result["solution"]["assignment"],
        serde_json::json!({"2": "t1", "3": "t1"})
    );
    assert_eq!(
        sandbox
            .run_file("kept/scenario.toml".as_ref(), "--json")
            .solved(),
        result
    );
}

#[test]
fn a_list_that_does_not_fit_is_refused() {
    for (setting, words) in [
        ("robots.count=3", "is 3, but `robots.layout.points` has 4"),
        ("robots.size=3", "does nothing with `robots.layout"),
        ("robots.layout={points=[]}", "one, two or three coordinates"),
        (
            "robots.layout={points=[[0],[1,1]]}",
            "one, two or three coordinates",
        ),
        ("robots.layout={points=[[nan]]}", "finite"),
        ("robots.layout={}", "needs `points` or `edges`"),
        ("robots.layout={point=[[0]]}", "did you mean `points`"),
        ("robots.layout=rnig", "did you mean `ring`"),
        ("robots.layout={edges=[[1,2]]}", "`robots.count` is missing"),
        (
            "robots={count=2,layout={edges=[[1,3]]}}",
            "two numbers from 1 to 2",
        ),
        (
            "robots={count=2,layout={edges=[[1,2],[2,1]]}}",
            "repeats an edge",
        ),
        (
            "robots={count=2,layout={edges=[[1,2,-1]]}}",
            "must not be negative",
        ),
        (
            "protocol.name=mwis --set robots.weight={each=[1,2]}",
            "lists 2 values, but `robots` has 4",
        ),
        (
            "network.lost=[{round=1,from=1,to=9}]",
            "names \"9\", which is not in the swarm",
        ),
        (
            "network.lost=[{round=1,from=1,to=1}]",
            "is the sender itself",
        ),
        ("network.lost=[{round=0,from=1,to=2}]", "must be from 1"),
        ("network.lost=[{round=1,from=1}]", "to"),
        (
            "network.lost=[{round=20000,from=1,to=2}]",
            "ends the run at 10000",
        ),
        (
            "schedule.turns=[[1]]",
            "does nothing while `schedule.mode` is not set",
        ),
        ("schedule={mode='async',turns=[[1.5]]}", "must hold names"),
        ("oracle.worst_ratio=1", "needs a problem with an optimum"),
        ("oracle.reruns=0", "must be from 1 to 1000"),
    ] {
        sandbox("")
            .run(&format!("--set {setting}"))
            .refuses(&[words]);
    }
}
