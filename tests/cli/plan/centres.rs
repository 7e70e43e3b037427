//! `swarmlet plan centres`.

use std::fs;

use serde_json::{Value, json};

use super::plan;
use crate::support::{Sandbox, project};

/// Five nodes on a line, which change places by night.
fn day_and_night() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "day.csv",
        "id,x,cost\na,0,1\nb,1,9\nc,2,1\nd,10,1\ne,11,1\n",
    );
    sandbox.write("night.csv", "id,x\ne,2\nd,20\nc,21.5\nb,1\na,0\n");
    sandbox
}

fn centres(sandbox: &Sandbox, arguments: &str) -> Value {
    plan(sandbox, &format!("centres --json {arguments}"))
        .exits(0)
        .json()
}

#[test]
fn centres_serve_both_slots_and_the_folder_says_who_serves_whom() {
    let sandbox = day_and_night();
    let result = centres(&sandbox, "day.csv night.csv --k 2 --out plan --show 2");
    assert_eq!(result["centres"], json!(["b", "d"]));
    assert_eq!(
        [&result["objective"], &result["bound"], &result["factor"]],
        [1.5, 1.5, 3.0]
    );
    assert_eq!(
        [&result["slots"][0]["radius"], &result["slots"][1]["radius"]],
        [1.0, 1.5]
    );
    assert_eq!(result["beta"], 20.5);
    assert!(sandbox.read("plan/points.csv").contains("c,served,b,d\n"));
    plan(&sandbox, "centres day.csv --k 2")
        .exits(0)
        .prints(&["2 centres for 5 nodes in 1 slot", "optimal"]);
}

#[test]
fn each_variant_has_its_own_optimum() {
    let sandbox = day_and_night();
    sandbox.write("weights.csv", "id,weight\na,1\nb,1\nc,1\nd,1\ne,10\n");
    for (options, objective, factor) in [
        ("--k 1", 9.0, Some(2.0)),
        ("--k 1 --attributes weights.csv", 10.0, Some(2.0)),
        (
            "--k 1 --attributes weights.csv --unweighted",
            9.0,
            Some(2.0),
        ),
        ("--budget 2", 2.0, Some(3.0)),
        ("--k 1 --suppliers a,e", 10.0, Some(3.0)),
        ("--k 3 --fold 2", 9.0, Some(3.0)),
        ("--k 4 --neighbours 2", 1.0, Some(2.0)),
        ("--k 3 --capacity 2", 1.0, None),
    ] {
        let result = centres(&sandbox, &format!("day.csv {options}"));
        assert_eq!(result["objective"], objective, "{options}");
        assert_eq!(result["factor"].as_f64(), factor, "{options}");
    }
}

#[test]
fn each_slot_can_have_its_own_radius() {
    let (sandbox, both) = (day_and_night(), "day.csv night.csv --k 2");
    assert_eq!(
        centres(&sandbox, &format!("{both} --within 1,6"))["objective"],
        1.0
    );
    plan(&sandbox, &format!("centres {both} --within 6,1"))
        .exits(1)
        .prints(&["No centres can meet"]);
}

#[test]
fn a_matrix_runs_from_its_rows_to_its_columns() {
    let sandbox = Sandbox::new();
    sandbox.write("named.csv", ",z,y,x\nz,0,1,2\ny,7,0,inf\nx,9,1,0\n");
    let result = centres(&sandbox, "named.csv --k 1 --out plan");
    assert_eq!(
        (&result["centres"], &result["objective"]),
        (&json!(["z"]), &json!(2.0))
    );
    assert_eq!(result["no_factor"], "the distances are asymmetric");

    sandbox.write("bare.txt", "0 1 2 3\n1 0 1 2\n2 1 0 1\n3 2 1 0\n");
    let result = centres(&sandbox, "bare.txt --k 1");
    assert_eq!([&result["objective"], &result["factor"]], [2.0; 2]);

    sandbox.write("small.txt", "0 4\n5 0\n");
    plan(&sandbox, "centres small.txt --k 1").refuses(&["distances or positions", "--matrix"]);
    assert_eq!(
        centres(&sandbox, "small.txt --k 1 --matrix")["objective"],
        4.0
    );
    sandbox.write("bad.txt", "0 4\n-5 0\n");
    plan(&sandbox, "centres bad.txt --k 1 --matrix").refuses(&["line 2", "negative"]);
}

#[test]
fn each_part_of_a_graph_needs_a_centre() {
    let sandbox = Sandbox::new();
    sandbox.write("parts.txt", "4 3 2\n1 2 9\n3 4 2\n2 1 5\n");
    assert_eq!(centres(&sandbox, "parts.txt --k 2")["objective"], 5.0);
    plan(&sandbox, "centres parts.txt --k 1").refuses(&["cannot serve every node"]);
}

#[test]
fn slots_are_sampled_from_a_trace() {
    let sandbox = Sandbox::new();
    sandbox.write("walk.txt", "0 a 0 0\n0 b 2 0\n10 a 0 0\n10 b 12 0\n");
    let result = centres(&sandbox, "walk.txt --k 1 --samples 3");
    assert_eq!(
        result["slots"][1],
        json!({"source": "time 5", "radius": 7.0})
    );
    assert_eq!(
        [&result["objective"], &result["beta"], &result["factor"]],
        [12.0, 6.0, 7.0]
    );
    assert_eq!(
        centres(&sandbox, "walk.txt --k 1 --at 0,1")["objective"],
        3.0
    );
    plan(&sandbox, "centres walk.txt --k 1").refuses(&["a trace", "--samples"]);
    plan(&sandbox, "centres walk.txt --k 1 --at 11").refuses(&["--at 11", "0 to 10"]);
}

#[test]
fn bad_requests_name_their_cause() {
    let sandbox = day_and_night();
    sandbox.write("other.csv", "id,x\na,0\nb,1\nc,2\nd,3\nf,4\n");
    sandbox.write("dear.csv", "id,x,cost\na,0,2\nb,1,2\nc,2,2\nd,3,2\ne,4,2\n");
    for (arguments, words) in [
        ("day.csv other.csv --k 1", ["other.csv", "lacks e"]),
        ("day.csv --k 0", ["--k", "at least 1"]),
        ("day.csv --k 1 --budget 2", ["--k", "--budget"]),
        (
            "day.csv --k 2 --fold 2 --capacity 3",
            ["--fold", "--capacity"],
        ),
        (
            "day.csv --k 2 --neighbours 2 --suppliers a,b",
            ["no method", "suppliers"],
        ),
        (
            "day.csv --k 2 --capacity 2",
            ["so few centres", "every node"],
        ),
        ("day.csv --k 1 --suppliers q", ["--suppliers", "\"q\""]),
        ("day.csv --k 1 --within 1,2", ["--within", "1 slot"]),
        ("night.csv --budget 2", ["--budget", "cost"]),
        ("day.csv dear.csv --budget 2", ["dear.csv", "costs differ"]),
    ] {
        plan(&sandbox, &format!("centres {arguments}")).refuses(&words);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn published_optima_lie_between_the_bound_and_a_tenth_below_the_objective() {
    let sandbox = Sandbox::new();
    for (file, k, optimum) in [
        ("orlib/pmed1.txt", 5, 127.0),
        ("orlib/pmed2.txt", 10, 98.0),
        ("orlib/pmed5.txt", 33, 48.0),
        ("tsplib/pr226.tsp", 5, 3721.0),
        ("tsplib/pr226.tsp", 10, 2326.0),
        ("tsplib/pr226.tsp", 20, 1366.0),
        ("tsplib/pr226.tsp", 40, 650.0),
    ] {
        fs::copy(project("../shared/data").join(file), sandbox.path("slot")).unwrap();
        let result = centres(&sandbox, &format!("slot --k {k}"));
        // The published figures are rounded.
        let [objective, bound] =
            ["objective", "bound"].map(|field| result[field].as_f64().unwrap().round());
        println!("{file}, k = {k}: {objective}, bound {bound}, published {optimum}");
        assert!(bound <= optimum && (optimum..=1.1 * optimum).contains(&objective));
        fs::remove_file(sandbox.path("slot")).unwrap();
    }
}
