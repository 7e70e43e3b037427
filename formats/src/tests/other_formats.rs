use super::*;

pub(super) const TSPLIB: &str =
    "DIMENSION: 2\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 10.30 -2.45\n2 0 1e1\nEOF\n";
pub(super) const MATRIX: &str = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\n\
    EDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n4 5 6\n";
pub(super) const CRAZYSWARM: &str = "crazyflies:\n- id: 7\n  initialPosition: [1, 2, 0.5]\n";
pub(super) const CRAZYSWARM_2: &str = "robots:\n  7:\n    initial_position: [1, 2, 0.5]\n  \
    spare:\n    enabled: false\n    initial_position: [0, 0, 0]\n";
pub(super) const DIMACS: &str = "c path\np edge 3 2\nn 1 4\nn 2 5\nn 3 6\ne 1 2\ne 3 2\n";
pub(super) const METIS: &str = "% path\n3 2 10\n4 2\n5 1 3\n6 2\n";
pub(super) const OR_LIBRARY: &str = "3 3 2\n1 2 9\n2 3 5\n2 1 4\n";

#[test]
fn tsplib_coordinates_are_not_rounded() {
    assert_eq!(load(TSPLIB).geometry, plane(&[[10.3, -2.45], [0.0, 10.0]]));
}

#[test]
fn tsplib_geo_is_degrees_and_minutes() {
    let Geometry::Geographic(places) = load(&TSPLIB.replace("EUC_2D", "GEO")).geometry else {
        panic!("GEO is geographic");
    };
    assert!((places[0][0] - 10.5).abs() < 1e-12 && (places[0][1] + 2.75).abs() < 1e-12);
}

#[test]
fn every_matrix_layout_gives_the_same_distances() {
    for (layout, entries) in [
        ("UPPER_ROW", "4 5 6"),
        ("LOWER_ROW", "4 5 6"),
        ("UPPER_DIAG_ROW", "0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 4 0 5 6 0"),
        ("FULL_MATRIX", "0 4 5\n4 0 6\n5 6 0"),
    ] {
        let text = MATRIX
            .replace("UPPER_ROW", layout)
            .replace("4 5 6", entries);
        let distances = vec![(0, 1, 4.0), (0, 2, 5.0), (1, 2, 6.0)];
        assert_eq!(load(&text).geometry, Geometry::Distances(distances));
    }
}

#[test]
fn both_crazyswarm_schemas_give_the_enabled_drones() {
    let points = vec![[1.0, 2.0, 0.5]];
    let geometry = Geometry::Points {
        dimensions: 3,
        points,
    };
    let fleet = Dataset {
        format: "Crazyswarm",
        ..Dataset::new(vec!["7".into()], geometry)
    };
    assert_eq!(load(CRAZYSWARM), fleet);
    assert_eq!(load(CRAZYSWARM_2), fleet);
}

#[test]
fn dimacs_and_metis_give_the_same_weighted_graph() {
    let graph = load(DIMACS);
    assert_eq!(
        graph.geometry,
        Geometry::Graph(vec![(0, 1, 1.0), (1, 2, 1.0)])
    );
    assert_eq!(graph.weight, Some(vec![4.0, 5.0, 6.0]));
    assert_eq!(
        load(METIS),
        Dataset {
            format: "METIS",
            ..graph
        }
    );
}

#[test]
fn the_last_length_of_a_repeated_or_library_edge_counts() {
    assert_eq!(
        load(OR_LIBRARY).geometry,
        Geometry::Graph(vec![(0, 1, 4.0), (1, 2, 5.0)])
    );
}

#[test]
fn sizes_that_the_file_does_not_bear_out_are_refused() {
    assert_refused("p edge 99999999999 0", "line 1: the node count");
    assert_refused("p edge 40000000 0", "nodes are too many");
    assert_refused("p edge 3 99999999999\ne 1 2", "is it cut off?");
    assert_refused("p edge 3 1\ne 1 4", "line 2: `4` is not a node");
    assert_refused(
        &METIS.replace("3 2 10", "99999999999 2 10"),
        "declares 99999999999 nodes",
    );
    assert_refused(&TSPLIB.replace(": 2", ": 40000000"), "has 2 nodes");
    assert_refused(&MATRIX.replace(": 3", ": 40000000"), "distances, not 3");
}
