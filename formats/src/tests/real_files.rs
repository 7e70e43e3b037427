use std::path::PathBuf;

use super::*;

fn shared(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../shared")
        .join(name)
}

#[test]
#[ignore = "needs the public data files"]
fn public_files_load_with_their_published_sizes() {
    for (name, count, kind) in [
        ("positions/mote_locs.txt", 54, "2-D"),
        ("positions/iotlab_grenoble.csv", 250, "3-D"),
        ("positions/london.stations.csv", 302, "degrees"),
        (
            "positions/velib-emplacement-des-stations.csv",
            1468,
            "degrees",
        ),
        ("positions/crazyswarm_all49.yaml", 49, "3-D"),
        ("positions/crazyswarm2_crazyflies.yaml", 1, "3-D"),
        ("tsplib/berlin52.tsp", 52, "2-D"),
        ("tsplib/a280.tsp", 280, "2-D"),
        ("tsplib/pcb442.tsp", 442, "2-D"),
        ("tsplib/ulysses22.tsp", 22, "degrees"),
        ("tsplib/pr226.tsp", 226, "2-D"),
        ("tsplib/pr1002.tsp", 1002, "2-D"),
        ("tsplib/usa13509.tsp", 13509, "2-D"),
        ("tsplib/bayg29.tsp", 29, "matrix"),
        ("graphs/chesapeake.gph", 39, "graph"),
        ("graphs/es60fst02.gph", 186, "graph"),
        ("graphs/sloane_1dc_64.gph", 64, "graph"),
        ("graphs/C125-9.gph", 125, "graph"),
        ("graphs/frb30-15-1.mis", 450, "graph"),
        ("graphs/Grids_12.mwvc", 373, "graph"),
        ("graphs/weight_nodes.graph", 6, "graph"),
        ("orlib/pmed1.txt", 100, "graph"),
        ("orlib/pmed2.txt", 100, "graph"),
        ("orlib/pmed5.txt", 100, "graph"),
    ] {
        let things = read(&shared("data").join(name), &options()).unwrap();
        let found = match things.geometry {
            Geometry::Points { dimensions, .. } => &format!("{dimensions}-D"),
            Geometry::Geographic(_) => "degrees",
            Geometry::Graph(_) => "graph",
            Geometry::Distances(_) => "matrix",
        };
        assert_eq!((things.names.len(), found), (count, kind), "{name}");
    }
}

#[test]
#[ignore = "needs the reference scenarios"]
fn reference_tables_load_with_every_row_and_attribute() {
    let tables: Vec<_> = shared("reference")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "csv"))
        .collect();
    assert!(!tables.is_empty());
    for path in tables {
        let text = std::fs::read_to_string(&path).unwrap();
        let things = read(&path, &options()).unwrap();
        assert_eq!(things.names.len(), text.lines().count() - 1, "{path:?}");
        assert_eq!(
            [things.cost, things.demand, things.weight, things.strength].map(|c| c.is_some()),
            ["cost", "demand", "weight", "strength"].map(|name| text.contains(name)),
            "{path:?}"
        );
    }
}
