use std::fs;

use swarmlet_sim::world::squared_distance;
use swarmlet_sim::{Id, Kind};
use tempfile::TempDir;

use super::*;
use crate::names::natural_order;

const PATH_GRAPH: &str = "3 2 1\n1 2 5\n2 3 0.25\n";

/// A scenario beside the files `r` and `t`.
struct Folder(TempDir);

impl Folder {
    fn new(robots: &str, treasures: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let scenario = "\u{feff}[robots]\r\nfile = 'r'\r\n[protocol]\r\nname = 'facility'\r\n";
        for (name, text) in [("s.toml", scenario), ("r", robots), ("t", treasures)] {
            fs::write(folder.path().join(name), text).unwrap();
        }
        Self(folder)
    }

    fn load(&self, overrides: &[&str]) -> Result<Scenario> {
        load(&self.0.path().join("s.toml"), overrides)
    }
}

#[test]
fn names_sort_in_natural_order() {
    let sorted = [
        "-1",
        "02",
        "2",
        "10",
        "99999999999999999999999",
        "a",
        "r2",
        "r2b",
        "r10",
        "é",
    ];
    for (i, a) in sorted.iter().enumerate() {
        for (j, b) in sorted.iter().enumerate() {
            assert_eq!(natural_order(a, b), i.cmp(&j), "{a} and {b}");
        }
    }
}

#[test]
fn the_order_of_rows_never_matters() {
    let rows = ["r10,48.1,2.3,7", "r2,48.2,2.1,8", "r1,48.3,2.7,9"];
    let load = |order: [usize; 3]| {
        let folder = Folder::new(
            &format!("id,lat,lon,cost\n{}", order.map(|row| rows[row]).join("\n")),
            "",
        );
        folder.load(&["robots.demand.uniform=[1,2]"]).unwrap()
    };
    let scenario = load([0, 1, 2]);
    assert_eq!(things(&scenario), things(&load([2, 0, 1])));
    assert_eq!(values(&scenario, |robot| robot.cost), [9.0, 8.0, 7.0]);
    let names = scenario.swarm().unwrap().names;
    assert_eq!(
        (names.find("r10"), names.find("r3")),
        (Some(Id::new(2)), None)
    );
}

#[test]
fn an_attribute_comes_from_the_column_that_the_scenario_chooses() {
    let folder = Folder::new(
        "id,x,y,cost,price,weight\na,0,0,3,5,junk\nb,1,0,4,6,junk\n",
        "",
    );
    for (setting, costs) in [
        ("seed=1", [3.0, 4.0]),
        ("robots.cost=price", [5.0, 6.0]),
        ("robots.columns.cost=5", [5.0, 6.0]),
        ("robots.cost=9", [9.0, 9.0]),
    ] {
        let scenario = folder.load(&[setting]).unwrap();
        assert_eq!(values(&scenario, |robot| robot.cost), costs);
        assert_resolved_form_repeats(&scenario);
    }
    assert!(
        folder
            .load(&["protocol.name=mwis", "robots.weight=2"])
            .is_ok()
    );
    assert_refused(folder.load(&["robots.cost=fee"]), "fee");
    assert_refused(
        folder.load(&["robots.columns.weight=5"]),
        "`robots.columns.weight` does nothing",
    );
    assert_refused(
        folder.load(&["robots={file='r',cost=1,columns.cost=5}"]),
        "contradicts `robots.cost`",
    );
}

#[test]
fn a_graph_means_adjacency_for_mwis_and_paths_for_facility() {
    let folder = Folder::new(PATH_GRAPH, "");
    let across = |scenario: &Scenario| {
        scenario
            .swarm()
            .unwrap()
            .world
            .distance_within(0, 2, f64::INFINITY)
    };
    assert_eq!(across(&folder.load(&[]).unwrap()), Some(5.25));
    let beacon = folder.load(&["protocol.name=beacon"]).unwrap();
    assert_eq!(
        (across(&beacon), spec(&beacon)),
        (
            Some(2.0),
            Some(serde_json::json!({"beacon": {"range": 1.0}}))
        )
    );
    assert_resolved_form_repeats(&beacon);
    assert_refused(
        folder.load(&["protocol.name=mwis", "protocol.range=2"]),
        "share an edge",
    );
    assert_refused(
        folder.load(&["protocol.name=treasure", "treasures.count=2"]),
        "no positions",
    );
}

#[test]
fn robots_and_treasures_share_one_projection() {
    let folder = Folder::new("id,lat,lon\nr,0,10\n", "id,lat,lon\nt,0,10.001\n");
    let keys = [
        "protocol.name=treasure",
        "treasures.file=t",
        "protocol.range=200",
    ];
    let things = things(&folder.load(&keys).unwrap());
    assert_eq!(
        (things[1].0.as_str(), things[1].1.kind),
        ("t", Kind::Treasure)
    );
    assert!((squared_distance(&things[0].2, &things[1].2).sqrt() - 111.32).abs() < 0.01);
    assert_refused(folder.load(&keys[..2]), "in metres");
    assert_refused(
        Folder::new("x,y\n0,0\n", "lat,lon\n0,0\n").load(&keys),
        "`robots.file`",
    );
    let worldwide = Folder::new("lat,lon\n0,0\n50,90\n", "");
    assert_refused(worldwide.load(&[keys[0], "treasures.count=5"]), "flat map");
}

#[test]
fn generated_treasures_lie_among_the_robots_of_a_file() {
    let folder = Folder::new("x,y,skills\n-10,100,a\n-8,104,b\n", "");
    let scenario = folder
        .load(&[
            "protocol={name='treasure',skills=true}",
            "treasures.count=2",
        ])
        .unwrap();
    assert_eq!(
        scenario.bounds(),
        Some([[-10.0, 100.0, 0.0], [-8.0, 104.0, 0.0]])
    );
    assert!(
        things(&scenario)
            .iter()
            .all(|thing| (100.0..=104.0).contains(&thing.2[1]))
    );
    assert_eq!(
        values(&scenario, |thing| thing.skills.into()),
        [1.0, 2.0, 3.0, 3.0]
    );
}

#[test]
fn a_fault_in_a_data_file_names_that_file() {
    assert_refused(
        Folder::new("id,x,y\na,0,0\na,1,1\n", "").load(&[]),
        "r, line 3: the id `a` is repeated",
    );
    assert_refused(
        Folder::new("x,y,demand\n0,0,1e-300\n", "").load(&[]),
        "r: the demand of \"1\"",
    );
    assert_refused(
        Scenario::load("absent.toml"),
        "absent.toml: there is no such file",
    );
}
