//! `--agent` and `--problem`: a user's programs as the robots and as the judge.

use crate::support::{MWIS, Ran, Sandbox, project};

/// This very program is the simplest agent that needs nothing installed.
pub fn own_agent() -> String {
    format!("'{}' agent", env!("CARGO_BIN_EXE_swarmlet"))
}

fn with_agent(sandbox: &Sandbox, command: &str, options: &str, agent: &str) -> Ran {
    let options = options.split_whitespace();
    let arguments = [command, "swarm.toml", "--agent", agent].into_iter();
    sandbox.swarmlet(&Vec::from_iter(arguments.chain(options)))
}

#[test]
fn the_program_finds_its_hub_and_its_output_stays_out_of_the_result() {
    let sandbox = Sandbox::with_random_robots(MWIS);
    let agent = format!(
        "echo I am $SWARMLET_VARIANT; {}; echo and done",
        own_agent()
    );
    let ran = with_agent(&sandbox, "run", "--json --processes 2", &agent);
    assert_eq!(ran.stderr.matches("I am agent\nand done\n").count(), 2);
    assert_eq!(ran.solved(), sandbox.run("--json").solved());
}

#[test]
fn a_program_that_fails_is_named_with_its_last_output() {
    let sandbox = Sandbox::with_random_robots(MWIS);
    let words = ["`seq 100 >&2; exit 7`", "exit status: 7", "\n    100\n"];
    for (command, options) in [("run", ""), ("compare", ""), ("sweep", "--out curves")] {
        let ran = with_agent(&sandbox, command, options, "seq 100 >&2; exit 7");
        let ran = ran.exits(3).complains(&words);
        assert!(ran.stderr.starts_with("1\n2\n") && !ran.stderr.contains("    60\n"));
    }
    with_agent(&sandbox, "run", "", "no-such-program")
        .exits(3)
        .complains(&["not found", "SWARMLET_HUB"]);
}

#[test]
fn what_a_program_has_started_ends_with_the_run() {
    let sandbox = Sandbox::with_random_robots(MWIS);
    let agent = format!("sleep 600 & echo $! >pid; {}", own_agent());
    with_agent(&sandbox, "run", "", &agent).exits(0);
    let state = std::fs::read_to_string(format!("/proc/{}/stat", sandbox.read("pid").trim()));
    assert!(state.is_err() || state.is_ok_and(|state| state.contains(") Z ")));
}

#[test]
fn a_sweep_runs_it_under_its_name_and_notices_an_edit() {
    let sandbox = Sandbox::with_random_robots("name = 'mwis'");
    let script = format!("echo $SWARMLET_VARIANT >>started; exec {}", own_agent());
    sandbox.write("agent.sh", &script);
    let sweep = |options| with_agent(&sandbox, "sweep", options, "sh agent.sh");
    let beside = "--vary protocol.variant=classic --agent-name mine --seeds 2 --out beside";
    sweep(beside)
        .exits(0)
        .prints(&["classic", "mine", "4 of 4"]);
    sweep("--vary network.loss=0,0.1,0.2 --out alone").exits(0);
    assert_eq!(sandbox.read("started"), "mine\nmine\nagent\nagent\nagent\n");
    sweep(beside).exits(0).complains(&["Found 4 of 4"]);
    sandbox.write("agent.sh", &format!("{script} # edited"));
    sweep(beside).refuses(&["different sweep", "edited"]);
}

#[test]
fn options_that_do_not_fit_are_refused() {
    let sandbox = Sandbox::with_random_robots("name = 'facility'");
    let refusal = |options, agent| with_agent(&sandbox, "run", options, agent);
    refusal("--engine batch", "true").refuses(&["--agent", "tcp"]);
    refusal("--set protocol.variant=kinetic", "true").refuses(&["runs centrally"]);
    refusal("--agent-name a --agent-name b", "true").refuses(&["only one"]);
    refusal("--agent-name a,b", "true").refuses(&["letter"]);
    refusal("", " ").refuses(&["empty"]);
}

#[test]
fn a_judge_that_breaks_the_conversation_is_named() {
    let sandbox = Sandbox::with_random_robots(MWIS);
    for (judge, status, words) in [
        ("echo hello", 3, "malformed"),
        ("echo oops >&2", 3, "oops"),
        (
            r#"echo '{"version":2,"name":"a","objective":"b"}'"#,
            3,
            "version",
        ),
        (
            r#"echo '{"version":1,"name":"a","objective":"b","attributes":{"x":1}}'"#,
            2,
            "cannot call an attribute \"x\"",
        ),
    ] {
        let arguments = ["run", "swarm.toml", "--agent", "true", "--problem", judge];
        sandbox
            .swarmlet(&arguments)
            .exits(status)
            .complains(&[words]);
    }
}

#[test]
#[ignore = "needs Python 3.10"]
fn a_json_agent_stands_beside_the_variants_with_a_word_on_its_bytes() {
    let sandbox = Sandbox::with_random_robots(MWIS);
    let agent = format!("python3 '{}'", project("examples/mwis_agent.py").display());
    let run = with_agent(&sandbox, "run", "--json", &agent).solved();
    assert_eq!(run["json_messages"], true);
    let columns = with_agent(&sandbox, "compare", "--json", &agent)
        .exits(0)
        .json();
    let column = &columns["variants"][3];
    assert_eq!(
        (&column["variant"], &column["oracle"]),
        (&run["variant"], &run["oracle"])
    );
    with_agent(&sandbox, "compare", "", &agent).prints(&["The bytes of greedy", "JSON text"]);
    with_agent(&sandbox, "sweep", "--out curves", &agent).complains(&["JSON text"]);
}
