//! Too little memory, too much work, and files that may not grow.

use std::process::Command;

use crate::support::{MWIS, Ran, Sandbox};

fn under_limit(sandbox: &Sandbox, limit: &str, arguments: &str) -> Ran {
    let mut shell = Command::new("sh");
    shell
        .current_dir(sandbox.path(""))
        .arg("-c")
        .arg(format!("ulimit {limit}; exec \"$0\" {arguments}"));
    // Each thread reserves addresses, so their number must not depend on the machine.
    Ran::of(
        shell
            .arg(env!("CARGO_BIN_EXE_swarmlet"))
            .env("RAYON_NUM_THREADS", "2"),
    )
}

fn crowd(count: u32, protocol: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "swarm.toml",
        &format!("robots = {{ count = {count}, size = 1e-9 }}\n[protocol]\n{protocol}"),
    );
    sandbox
}

#[test]
fn a_swarm_beyond_the_limits_of_the_process_is_refused() {
    for limit in ["-v 2000000", "-d 2000000"] {
        let run = |sandbox| {
            under_limit(
                &sandbox,
                limit,
                "run swarm.toml --set schedule.max_work=1e12",
            )
        };
        run(crowd(50_000_000, "name = 'beacon'")).refuses(&["robots.count", "available"]);
        run(crowd(30_000, "name = 'beacon'")).refuses(&["neighbours each", "available"]);
        run(crowd(30_000, MWIS)).refuses(&["neighbours each", "available"]);
        run(crowd(30, MWIS)).exits(0);
    }
}

#[test]
fn a_file_beyond_the_limits_of_the_process_is_refused_before_it_is_parsed() {
    let sandbox = Sandbox::new();
    let run = |file| {
        let arguments = format!("run {file} --set protocol.name=mwis");
        under_limit(&sandbox, "-v 1000000", &arguments)
    };
    for (file, header) in [("walk.txt", "time id x y"), ("fleet.txt", "a b x y")] {
        sandbox.write(
            file,
            &format!("{header}\n{}", "0 a 1 2\n".repeat(8_000_000)),
        );
        run(file).refuses(&[file, "8000001 lines need", "available"]);
    }
    let sparse = std::fs::File::create(sandbox.path("huge.txt")).unwrap();
    sparse.set_len(1 << 30).unwrap();
    run("huge.txt").refuses(&["huge.txt", "too large", "available"]);
}

#[test]
fn memory_that_runs_out_after_all_is_a_failure_and_no_abort() {
    // Each round adds to the history, which no check before the run can foresee.
    let sandbox = crowd(1, "name = 'centre'");
    let endless = "run swarm.toml --set schedule.rounds=1000000000";
    under_limit(&sandbox, "-v 300000", endless)
        .exits(3)
        .complains(&["error: out of memory"]);
}

#[test]
fn a_crowd_is_refused_against_a_limit_of_work_that_can_be_raised() {
    let words = ["the limit is", "--set schedule.max_work="];
    for variant in ["classic", "refined", "kinetic"] {
        let protocol = format!("name = 'facility'\nvariant = '{variant}'");
        crowd(20_000, &protocol).run("").refuses(&words);
        crowd(20_000, &protocol)
            .run("--set robots.size=100 --set robots.cost=1e7")
            .refuses(&words);
        crowd(300, &protocol)
            .run("--set schedule.max_work=5e4")
            .refuses(&words);
        crowd(300, &protocol)
            .run("--set schedule.max_work=1e5")
            .exits(0);
    }
}

#[test]
fn a_limit_on_the_size_of_files_is_a_failure_that_leaves_nothing_behind() {
    for (limit, command) in [
        ("0", "run swarm.toml --out out"),
        ("8", "run swarm.toml --out out"),
        ("1", "export swarm.toml --out out/swarm.lp"),
    ] {
        let sandbox = Sandbox::with_random_robots(MWIS);
        std::fs::create_dir(sandbox.path("out")).unwrap();
        under_limit(&sandbox, &format!("-f {limit}"), command)
            .exits(3)
            .complains(&["too large"]);
        assert_eq!(sandbox.list("out"), [""; 0]);
    }
}
