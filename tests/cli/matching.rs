//! `examples/matching`, which has the whole command line for a problem of its own.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use serde_json::json;
use swarmlet::rand::Rng;
use swarmlet::{Engine, Id, Key, Profile, Registry, World};

use crate::support::{ROW, Ran, Sandbox, project};

#[path = "../../examples/matching/problem.rs"]
mod problem;

const MATCHING: &str = "name = 'matching'";

pub static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| {
    let name = format!("examples/matching{}", std::env::consts::EXE_SUFFIX);
    let path = Path::new(env!("CARGO_BIN_EXE_swarmlet")).with_file_name(name);
    assert!(
        path.exists(),
        "`cargo test` builds the examples, but not with --test or --tests"
    );
    path
});

fn random_robots() -> Sandbox {
    Sandbox::with_random_robots(MATCHING).for_program(&PROGRAM)
}

#[test]
fn it_pairs_robots_by_name_and_draws_them() {
    let table = "id,x,y\n=a,0,0\nb,1,0\nfar,9,9\n";
    let sandbox = Sandbox::with_robots(MATCHING, table).for_program(&PROGRAM);
    let result = sandbox.run("--json --out out").solved();
    assert_eq!(result["solution"], json!({"pairs": [["=a", "b"]]}));
    assert_eq!(
        (&result["figures"], &result["oracle"]["ratio"]),
        (&json!({"singles": 1.0}), &json!(1.0))
    );
    assert!(
        sandbox
            .read("out/robots.csv")
            .contains("b,robot,paired,'=a,1.0,")
    );
    let page = sandbox.read("out/report.html");
    assert!(page.contains("paired with") && page.contains(r#""objective":"pairs""#));
    sandbox.swarmlet(&["report", "out"]).exits(0);
    assert_eq!(sandbox.read("out/report.html"), page);
    sandbox
        .run("")
        .exits(0)
        .prints(&["matching (degree)", "1 pair; 1 single", "optimal"]);
    sandbox
        .on_swarm("export", "")
        .refuses(&["has no integer program"]);
}

#[test]
fn every_engine_gives_the_same_result() {
    let sandbox = random_robots();
    for options in [
        "--json",
        "--json --set schedule.mode=async --set network.loss=0.2 --set robots.count=60",
    ] {
        let expected = sandbox.run(options).solved();
        for engine in ["batch", "tcp --processes 2"] {
            assert_eq!(
                sandbox
                    .run(&format!("{options} --engine {engine}"))
                    .solved(),
                expected
            );
        }
    }
}

#[test]
fn an_agent_that_lacks_the_problem_says_so() {
    let (sandbox, plain) = (random_robots(), Sandbox::new());
    let (_hub, address) = sandbox.hub("");
    plain
        .agent(&address, "")
        .exits(2, "cannot run the hub's protocol");
}

#[test]
fn it_recovers_from_any_disturbance() {
    let sandbox = random_robots();
    for options in [
        "--set faults=[{round=30,kind='corrupt',fraction=1.0}]",
        "--set faults=[{round=30,kind='crash',fraction=0.3},{round=60,kind='restart'}]",
        "--set mobility={model='direction',speed=0.1,until_round=20}",
        "--set network.delay=[0,3] --set network.loss=0.3 --set network.duplication=0.2",
    ] {
        for mode in ["sync", "async"] {
            sandbox
                .run(&format!(
                    "--json --engine batch --set schedule.mode={mode} {options}"
                ))
                .solved();
        }
    }
    sandbox
        .run_file(&project("examples/matching/scenario.toml"), "--json")
        .solved();
}

#[test]
fn it_sweeps_and_compares_with_its_own_figure() {
    let sandbox = random_robots();
    let options =
        "--vary protocol.variant=degree,random --vary protocol.range=0.5,1 --seeds 2 --out out";
    sandbox
        .on_swarm("sweep", options)
        .exits(0)
        .prints(&["8 of 8 runs"]);
    let runs = sandbox.read("out/runs.csv");
    assert!(
        runs.lines()
            .next()
            .unwrap()
            .ends_with(",role_changes_per_event,singles")
    );
    assert!(sandbox.read("out/report.html").contains("singles_median"));
    sandbox
        .on_swarm("compare", "")
        .exits(0)
        .prints(&["degree", "random", "singles", "at least"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_sweep_never_mixes_the_runs_of_two_builds() {
    let sandbox = random_robots();
    sandbox.on_swarm("sweep", "--out out").exits(0);
    sandbox
        .on_swarm("sweep", "--out out")
        .exits(0)
        .complains(&["Found 1 of 1"]);
    // Written by another process, so that no child of this one holds it open when it is started.
    let script = r#"cp "$0" rebuilt && echo >> rebuilt"#;
    Ran::of(
        Command::new("sh")
            .args(["-c", script])
            .arg(&*PROGRAM)
            .current_dir(sandbox.path("")),
    )
    .exits(0);
    let rebuilt = sandbox.path("rebuilt");
    sandbox
        .for_program(&rebuilt)
        .on_swarm("sweep", "--out out")
        .refuses(&["rebuilt"]);
}

#[test]
fn the_built_in_problems_are_still_there() {
    let sandbox = Sandbox::with_robots("name = 'mwis'", ROW).for_program(&PROGRAM);
    assert_eq!(sandbox.run("--json").solved()["oracle"]["objective"], 10.0);
}

/// The fewest pairs that leave no link between two single robots, by trying everything.
fn fewest_pairs(world: &World, is_paired: &mut [bool]) -> usize {
    let is_single = |robot: &usize| !is_paired[*robot];
    let links_at = |a: usize| {
        world
            .neighbours(a, 1.0)
            .into_iter()
            .filter(is_single)
            .map(move |b| (a, b))
    };
    let Some((a, b)) = (0..world.len()).filter(is_single).flat_map(links_at).next() else {
        return 0;
    };
    let choices: Vec<_> = links_at(a).chain(links_at(b)).collect();
    let with = |(a, b): (usize, usize)| {
        (is_paired[a], is_paired[b]) = (true, true);
        let pairs = 1 + fewest_pairs(world, is_paired);
        (is_paired[a], is_paired[b]) = (false, false);
        pairs
    };
    choices.into_iter().map(with).min().unwrap()
}

#[test]
fn the_bound_is_true_and_the_swarm_is_within_twice_the_optimum() {
    let registry = Registry::new().with(problem::variants());
    let mut random = Key::new(1, "matching").stream();
    for seed in 0..150 {
        let (count, size) = (random.random_range(1..12), random.random_range(1.0..4.0));
        let text = format!(
            "seed = {seed}\nrobots = {{ count = {count}, size = {size} }}\nprotocol.{MATCHING}"
        );
        let run = registry
            .parse(&text)
            .unwrap()
            .solve(&Engine::batch())
            .unwrap();
        let optimum = fewest_pairs(&run.swarm().world, &mut vec![false; count]) as f64;
        assert!(
            run.verdict().valid && run.bound().unwrap().value <= optimum,
            "{text}"
        );
        assert!(
            (optimum..=2.0 * optimum).contains(&run.verdict().objective),
            "{text}"
        );
    }
}

#[test]
fn the_check_names_each_broken_rule() {
    use swarmlet::Problem;

    let profiles = [0, 1, 2].map(|id| Profile::new(Id::new(id), swarmlet::Kind::Robot));
    let world = World::on_graph(&profiles, [(0, 1, 1.0), (1, 2, 1.0)]);
    let rule = |partners: [Option<u32>; 3]| {
        let verdict =
            problem::Matching { range: 1.0 }.check(&world, &partners.map(|id| id.map(Id::new)));
        verdict
            .violations
            .first()
            .map(|violation| violation.rule.to_string())
    };
    assert_eq!(rule([Some(1), Some(0), None]), None);
    assert!(rule([None; 3]).unwrap().contains("two single"));
    assert!(
        rule([Some(2), None, Some(0)])
            .unwrap()
            .contains("not in range")
    );
    assert!(
        rule([Some(1), Some(2), Some(1)])
            .unwrap()
            .contains("does not agree")
    );
}
