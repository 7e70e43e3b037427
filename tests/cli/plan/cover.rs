//! `swarmlet plan cover`.

use serde_json::json;

use super::plan;
use crate::support::Sandbox;

/// The heaviest disk takes b and c, which is a mistake for two disks.
fn row() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "row.csv",
        "id,x,y,weight\na,0,0,2\nb,2,0,3\nc,4,0,3\nd,6,0,2\ne,20,0,1\n",
    );
    sandbox
}

fn crowd() -> Sandbox {
    let sandbox = Sandbox::new();
    let rows: String = (0..3000)
        .map(|i| format!("{},{}\n", i * 37 % 101, i * 53 % 103))
        .collect();
    sandbox.write("crowd.csv", &format!("x,y\n{rows}"));
    sandbox
}

#[test]
fn two_disks_beat_the_greedy_choice_and_hold_the_points_on_their_rims() {
    let sandbox = row();
    let ran = plan(
        &sandbox,
        "cover row.csv --radius 1 --disks 2 --json --out out",
    );
    let result = ran.exits(0).json();
    assert_eq!(
        (&result["objective"], &result["exact"]),
        (&json!(10.0), &json!(true))
    );
    let sites = result["sites"].as_array().unwrap();
    assert!(sites.contains(&json!([1.0, 0.0])) && sites.contains(&json!([5.0, 0.0])));
    assert!(
        sandbox
            .read("out/points.csv")
            .ends_with("d,covered,2\ne,uncovered,1\n")
    );
}

#[test]
fn spare_disks_are_counted() {
    let ran = plan(&row(), "cover row.csv --radius 10 --disks 4");
    ran.exits(0).prints(&[
        "(10, 0)",
        "5 of 5 points",
        "3 disks, with nothing left",
        "optimal",
    ]);
}

#[test]
fn the_least_disk_stays_in_its_region() {
    let ran = plan(
        &row(),
        "cover row.csv --radius 1.5 --least --region -1,0,4,0 --json",
    );
    let result = ran.exits(0).json();
    assert_eq!(
        (&result["objective"], &result["bound"]),
        (&json!(2.0), &json!(2.0))
    );
    assert!((-1.0..0.5).contains(&result["sites"][0][0].as_f64().unwrap()));
}

#[test]
fn a_region_is_in_degrees_if_the_file_is() {
    let sandbox = Sandbox::new();
    sandbox.write("two.csv", "latitude,longitude\n50,8\n50,8.1\n");
    let least = |region| {
        plan(
            &sandbox,
            &format!("cover two.csv --radius 500 --least --json --region {region}"),
        )
    };
    assert_eq!(
        least("49.999,8.099,50.001,8.101").exits(0).json()["objective"],
        1.0
    );
    least("0,0,500,500").refuses(&["--region", "degrees"]);
}

#[test]
fn a_gap_that_is_not_proven_is_not_claimed() {
    let options = "cover crowd.csv --radius 35 --disks 3 --effort 1";
    plan(&crowd(), options)
        .exits(0)
        .prints(&["no factor is proven", "--effort"]);
    let ran = plan(&crowd(), &format!("{options} --epsilon 0.001 --json"));
    let result = ran.exits(1).complains(&["0.001"]).json();
    assert!(result["factor"].is_null() && result["bound"].as_f64() > result["objective"].as_f64());
}

#[test]
fn a_hopeless_exact_search_names_the_other_method() {
    plan(
        &crowd(),
        "cover crowd.csv --radius 30 --disks 3 --method exact",
    )
    .refuses(&["--method approx"]);
}

#[test]
fn bad_options_are_named() {
    for (options, word) in [
        ("--radius 1 --disks 0", "--disks"),
        ("--radius 0", "--radius"),
        ("--radius -1", "--radius"),
        ("--radius nan", "--radius"),
        ("--radius 1 --epsilon 1", "--epsilon"),
        ("--radius 1 --least --disks 2", "--least"),
        ("--radius 1 --least --region 0,0,1", "--region"),
        ("--radius 1 --region 0,0,1,1", "--least"),
    ] {
        plan(&row(), &format!("cover row.csv {options}")).refuses(&[word]);
    }
}
