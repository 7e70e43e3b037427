use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::*;

pub(super) const SPARSE: &str = "%%MatrixMarket matrix coordinate real general\n% a path\n4 4 4\n1 1 -9\n2 1 1.5\n1 2 1.5\n3 2 4\n";
pub(super) const DENSE: &str =
    "%%MatrixMarket matrix array real symmetric\n3 3\n0\n1\n9\n0\n2\n0\n";
pub(super) const GEOMETRIC: &str = "p edge 2 1\nv 1 7\nv 2 8\nd 2 L2\nx MAXLENGTH 1.5\ne 1 2\n";

fn holding(holds: Holds) -> ReadOptions {
    ReadOptions {
        holds: Some(holds),
        ..options()
    }
}

/// A graph's edges by name, such as `a-b:1 b-c:2.5`.
#[track_caller]
pub(super) fn edges(things: &Dataset) -> String {
    let Geometry::Graph(edges) = &things.geometry else {
        panic!("{things:?} is no graph");
    };
    let name = |node: u32| &things.names[node as usize];
    let spell =
        |&(from, to, length): &(u32, u32, f64)| format!("{}-{}:{length}", name(from), name(to));
    edges.iter().map(spell).collect::<Vec<_>>().join(" ")
}

#[test]
fn an_edge_list_is_read_however_it_shows_itself() {
    for text in [
        "from,to\n1,2\n2,3",
        "Source;Target;Type\n1;2;Undirected\n2;3;Undirected",
        "kind,node_2,node_1\nroad,2,1\nroad,3,2",
        "# Directed graph\n# FromNodeId\tToNodeId\n1\t2\n2\t1\n2\t3\n3\t3",
        "% sym unweighted\n1 2\n2 3",
        ",u,v\n0,1,2\n1,2.0,3",
        "\"from\" \"to\"\n\"1\" 1 2\n\"2\" 2 3",
        "1 -> 2\n2 -> 3",
        "1 2 {}\n2 3 {'colour': 'red', 'lanes': 2}",
    ] {
        let graph = load(text);
        assert_eq!(
            (graph.format, &*edges(&graph)),
            ("edge list", "1-2:1 2-3:1"),
            "{text:?}"
        );
    }
    assert_eq!(edges(&load("u v\nv w")), "u-v:1 v-w:1");
    assert_eq!(edges(&load("x y\ny z")), "x-y:1 y-z:1");
    assert_eq!(
        edges(&load("0 1\n0 2\n1 2\n1 3\n2 3")),
        "0-1:1 0-2:1 1-2:1 1-3:1 2-3:1"
    );
}

#[test]
fn a_length_comes_from_a_column_or_a_dictionary() {
    for text in [
        "New York,Rome,2.5\nRome,Oslo,4",
        "from,to,weight,length (km)\nNew York,Rome,9,2.5\nRome,Oslo,9,4",
        "\"New York\" Rome {'lanes': 2, 'weight': 2.5}\nRome Oslo {'weight': np.float64(4.0)}",
    ] {
        assert_eq!(
            edges(&load(text)),
            "New York-Rome:2.5 Rome-Oslo:4",
            "{text:?}"
        );
    }
    assert_refused(
        "from,to,weight\na,b,-1",
        "line 2: the length `-1` is negative",
    );
    assert_refused(
        "from,to\na,b\nc",
        "line 3: the edge at `c` has 1 fields, not 2",
    );
    assert_refused("from,to\n,b", "line 2: an end of the edge is empty");
    assert_refused("from,to\n", "lists no edges");
    assert_refused(
        "1 2 {}\n2 3 {'weight': 1",
        "line 2: `{'weight': 1` is not a dictionary",
    );
}

#[test]
fn the_scenario_names_the_columns_of_an_edge_list() {
    let mut options = options();
    options.columns.from = Some(Column::Name("caller".into()));
    options.columns.to = Some(Column::Name("called".into()));
    let text = "minutes,called,caller,cost\n3,bob,ann,7\n";
    assert_eq!(edges(&load_with(text, &options).unwrap()), "ann-bob:7");
    for (length, expected) in [(0, "ann-bob:1"), (1, "ann-bob:3")] {
        options.columns.length = Some(Column::Number(length));
        assert_eq!(edges(&load_with(text, &options).unwrap()), expected);
    }
}

#[test]
fn rows_that_may_be_edges_or_positions_need_the_key() {
    for text in [
        "1 2\n3 1\n2 3",
        "1 2 0.5\n2 3 1.5\n1 3 2.5",
        "1.0e+00 2.0e+00\n3.0e+00 1.0e+00\n2.0e+00 3.0e+00",
        "# graph x\n0 1\n1 2\n0 2",
        "901,77\n77,5040\n901,5040",
        "from,to,x,y\n1,2,0,0\n2,3,1,1",
    ] {
        assert_refused(
            text,
            "`robots.holds = \"edges\"`, or `robots.holds = \"positions\"`",
        );
        assert!(edges(&load_with(text, &holding(Holds::Edges)).unwrap()).contains(' '));
    }
    let points = load_with("1 2\n3 1\n2 3", &holding(Holds::Positions)).unwrap();
    assert_eq!(
        points.geometry,
        plane(&[[1.0, 2.0], [3.0, 1.0], [2.0, 3.0]])
    );
    assert_refused(
        "person,friend\nann,bob\nbob,cy",
        "may be an edge, or a header",
    );
    let error = load_with(SPARSE, &holding(Holds::Positions)).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("this Matrix Market file holds edges"),
        "{error}"
    );
}

#[test]
fn whole_numbers_that_are_unlike_a_graph_stay_positions() {
    for text in [
        "1 2\n3 4\n5 6",
        "0 0\n3 4\n4 3",
        "1 1\n1 2\n1 3\n2 1\n2 2\n2 3\n3 1\n3 2\n3 3",
        "565 575\n25 185\n345 750\n945 685",
        "-1 2\n2 1\n1 -1",
        "# x y\n1 2\n3 1\n2 3",
        "1 5 5\n2 6 7\n3 1 2\n4 9 9",
        "id,x,y,from,to\n1,0,0,1,2\n2,1,1,2,3",
    ] {
        assert!(
            matches!(load(text).geometry, Geometry::Points { .. }),
            "{text:?}"
        );
    }
}

#[test]
fn no_connected_graph_becomes_points() {
    for seed in 0..1500 {
        let rng = &mut Pcg64::seed_from_u64(seed);
        let (nodes, start, stride) = (
            rng.random_range(4..60),
            rng.random_range(0..2),
            [1, 1, 977][seed as usize % 3],
        );
        let mut pairs: Vec<_> = (1..nodes)
            .map(|node| [node, rng.random_range(0..node)])
            .collect();
        // A star is also a line of points, so the tree starts with a path.
        pairs[..3].copy_from_slice(&[[1, 0], [2, 1], [3, 2]]);
        for _ in 0..rng.random_range(0..3) * nodes {
            let pair = [(); 2].map(|()| rng.random_range(0..nodes));
            pairs.extend((pair[0] != pair[1] || nodes > 20).then_some(pair));
        }
        if rng.random_bool(0.5) {
            pairs.shuffle(rng);
            pairs.iter_mut().for_each(|pair| pair.shuffle(rng));
        }
        let (gap, length) = (
            [" ", ",", "\t"][rng.random_range(0..3)],
            ["", "3", "0.25"][rng.random_range(0..3)],
        );
        let row = |pair: &[u32; 2]| {
            let [from, to] = pair.map(|node| start + node * stride);
            format!("{from}{gap}{to}{gap}{length}")
                .trim_end_matches(gap)
                .to_owned()
                + "\n"
        };
        let text: String = pairs.iter().map(row).collect();
        if let Ok(things) = load_with(&text, &options()) {
            assert!(
                matches!(things.geometry, Geometry::Graph(_)),
                "seed {seed}:\n{text}"
            );
        }
    }
}

#[test]
fn a_first_row_that_counts_nodes_and_edges_is_no_edge() {
    let graph = load("5 3\n0 1\n1 2\n3 1");
    assert_eq!(
        (graph.names.len(), &*edges(&graph)),
        (5, "0-1:1 1-2:1 1-3:1")
    );
    let error = load_with("4 3\n3 2\n2 1\n1 4", &holding(Holds::Edges)).unwrap_err();
    assert!(
        error.cause().contains("an edge, or count the nodes"),
        "{error}"
    );
}

#[test]
fn a_sparse_matrix_is_a_graph_whose_entries_are_lengths_unless_one_is_negative() {
    let graph = load(SPARSE);
    assert_eq!((graph.names.len(), &*edges(&graph)), (4, "1-2:1.5 2-3:4"));
    let pattern = "%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2";
    for text in [pattern, &SPARSE.replace("2 4", "2 -4")] {
        let graph = load(text);
        assert_eq!(
            (graph.format, &*edges(&graph)),
            ("Matrix Market pattern", "1-2:1 2-3:1")
        );
    }
    assert_refused(
        &SPARSE.replace("4 4 4", "4 4 5"),
        "declares 5 entries, but the file has 4",
    );
    assert_refused(&SPARSE.replace("4 4 4", "4 5 4"), "this one is 4 by 5");
    assert_refused(
        &SPARSE.replace("3 2 4", "0 2 4"),
        "line 7: `0` is not a node",
    );
}

#[test]
fn a_dense_matrix_is_distances_or_coordinates() {
    let distances = Geometry::Distances(vec![(0, 1, 1.0), (0, 2, 9.0), (1, 2, 2.0)]);
    for text in [DENSE, ",a,b,c\na,0,1,9\nb,1,0,2\nc,9,2,0"] {
        assert_eq!(load(text).geometry, distances);
    }
    let bare = "0 1 9\n1 0 2\n9 2 0";
    assert_refused(bare, "could hold distances, edges or positions");
    assert_eq!(
        load_with(bare, &holding(Holds::Distances))
            .unwrap()
            .geometry,
        distances
    );
    assert!(matches!(
        load("0 1 2 3\n1 0 1 2\n2 1 0 1\n3 2 1 0").geometry,
        Geometry::Distances(_)
    ));
    assert_refused(
        ",a,b\na,0,1\nb,2,0",
        "from `a` to `b` differs from the way back",
    );
    let points = "%%MatrixMarket matrix array real general\n3 2\n1\n2\n3\n-4\n5\n6";
    assert_eq!(
        load(points).geometry,
        plane(&[[1.0, -4.0], [2.0, 5.0], [3.0, 6.0]])
    );
}

#[test]
fn an_adjacency_matrix_is_not_taken_for_distances() {
    let text = "0 1 0 0\n1 0 2 0\n0 2 0 0\n0 0 0 0";
    assert_refused(text, "a distance, or the lack of an edge");
    assert_eq!(
        edges(&load_with(text, &holding(Holds::Edges)).unwrap()),
        "1-2:1 2-3:2"
    );
}

#[test]
fn a_dimacs_node_weighs_one_by_default_and_its_place_is_no_weight() {
    assert_eq!(
        load("p edge 3 1\nn 3 8\ne 1 2").weight,
        Some(vec![1.0, 1.0, 8.0])
    );
    assert_eq!(load(GEOMETRIC).weight, None);
    assert_eq!(
        load(&GEOMETRIC.replace("d 2 L2\n", "")).weight,
        Some(vec![7.0, 8.0])
    );
}

#[test]
fn metis_takes_no_weights_per_node_for_the_default() {
    assert_eq!(edges(&load("2 1 1 0\n2 6\n1 6")), "1-2:6");
    assert_eq!(load("2 1 10 0\n4 2\n5 1").weight, Some(vec![4.0, 5.0]));
}
