use super::graphs::edges;
use super::*;

pub(super) const FEATURES: &str = r#"{"type": "FeatureCollection", "features": [
{"type": "Feature", "id": "a", "properties": {"cost": 3, "x": 9, "lat": 9}, "geometry": {"type": "Point", "coordinates": [2.25, 48.5, 30]}},
{"type": "Feature", "id": 7, "properties": {"cost": 4}, "geometry": {"type": "MultiPoint", "coordinates": [[2, 48], [3, 49]]}}]}"#;

#[test]
fn records_are_read_wherever_they_stand() {
    let list = r#"[{"id": "a", "x": 1.5, "y": "2"}, {"y": 4, "id": "b", "x": 3, "note": "say \"hi\",\nthen go"}]"#;
    for text in [
        list,
        &list[1..list.len() - 1].replace("}, {", "}\n{"),
        &format!(r#"{{"version": 2, "data": {{"stations": {list}}}}}"#),
        &format!(r#"{{"walls": [{{"x": 0, "y": 0}}], "robots": {list}}}"#),
        r#"{"a": {"X (m)": 1.5, "Y (m)": 2}, "b": {"X (m)": 3, "Y (m)": 4}}"#,
        r#"{"a": [1.5, 2], "b": [3, 4]}"#,
        r#"{"id": ["a", "b"], "x": [1.5, 3], "y": [2, 4]}"#,
        r#"{"id": {"0": "a", "1": "b"}, "x": {"0": 1.5, "1": 3}, "y": {"0": 2, "1": 4}}"#,
        r#"[{"name": "a", "pos": [1.5, 2]}, {"name": "b", "pos": [3, 4]}]"#,
        r#"[{"id": "a", "pose": {"position": {"x": 1.5, "y": 2}, "orientation": {"x": 0, "y": 0}}},
            {"id": "b", "pose": {"position": {"x": 3, "y": 4}, "orientation": {"x": 0, "y": 1}}}]"#,
        r#"{"columns": ["y", "x", "id"], "index": [0, 1], "data": [[2, 1.5, "a"], [4, 3, "b"]]}"#,
        r#"[["a", 1.5, 2], ["b", 3, 4]]"#,
    ] {
        let things = load(text);
        assert_eq!(things.geometry, plane(&[[1.5, 2.0], [3.0, 4.0]]), "{text}");
        assert_eq!(
            (things.format, things.names),
            ("JSON records", vec!["a".into(), "b".into()]),
            "{text}"
        );
    }
}

#[test]
fn keys_are_columns() {
    let robot = load(r#"{"lng": 2.25, "lat": 48.5, "weight": 3, "skills": ["b", "a"]}"#);
    assert_eq!(
        robot.geometry,
        Geometry::Geographic(vec![[48.5, 2.25, 0.0]])
    );
    assert_eq!(
        (robot.weight, robot.skills),
        (Some(vec![3.0]), Some(vec![3]))
    );
    let mut options = options();
    options.columns.x = Some(Column::Name("at.across".into()));
    options.columns.y = Some(Column::Name("at.along".into()));
    let things = load_with(
        r#"{"fleet": [{"at": {"along": 1, "across": 2}}]}"#,
        &options,
    )
    .unwrap();
    assert_eq!(things.geometry, plane(&[[2.0, 1.0]]));
}

#[test]
fn degrees_in_a_list_need_an_order() {
    let place = Geometry::Geographic(vec![[48.125, 11.625, 0.0]]);
    for text in [
        r#"[{"home": {"type": "Point", "coordinates": [11.625, 48.125]}}]"#,
        r#"[{"lon_lat": [11.625, 48.125]}]"#,
    ] {
        assert_eq!(load(text).geometry, place);
    }
    let text = r#"[{"coordinates": [11.625, 48.125]}]"#;
    for text in [text, &text.replace("11.", "151.")] {
        assert_refused(text, "may put the latitude or the longitude first");
    }
    let mut options = options();
    options.columns.longitude = Some(Column::Name("coordinates.1".into()));
    options.columns.latitude = Some(Column::Name("coordinates.2".into()));
    assert_eq!(load_with(text, &options).unwrap().geometry, place);
}

#[test]
fn edges_in_json_do_not_become_points() {
    assert_eq!(
        edges(&load(r#"[{"source": 1, "target": 2, "weight": 5}]"#)),
        "1-2:5"
    );
    assert_refused("[[1, 2], [3, 1], [2, 3]]", "`robots.holds = \"edges\"`");
    assert_refused(
        r#"{"1": [2, 3], "2": [1, 3], "3": [1, 2]}"#,
        "`robots.holds",
    );
    let graph = r#"{"nodes": [{"id": 1, "x": 5, "y": 6}], "links": []}"#;
    assert_refused(graph, "a graph in JSON");
    let options = ReadOptions {
        holds: Some(Holds::Positions),
        ..options()
    };
    assert_eq!(
        load_with(graph, &options).unwrap().geometry,
        plane(&[[5.0, 6.0]])
    );
}

#[test]
fn an_error_names_the_record() {
    for (second, expected) in [
        (r#"{"id": "b", "x": null}"#, "fleet, record 2: x is empty"),
        (
            r#"{"id": "a", "x": 2}"#,
            "record 2: the id `a` is repeated from record 1",
        ),
        ("{}", "record 2 holds no values"),
        ("\n{\"id\": ", "invalid JSON: expected value at line 2"),
    ] {
        assert_refused(&format!(r#"[{{"id": "a", "x": 1}}, {second}]"#), expected);
    }
}

#[test]
fn geojson_puts_the_longitude_first_and_the_geometry_above_the_properties() {
    let things = load(FEATURES);
    let places = vec![[48.5, 2.25, 30.0], [48.0, 2.0, 0.0], [49.0, 3.0, 0.0]];
    assert_eq!(
        (things.format, things.geometry),
        ("GeoJSON", Geometry::Geographic(places))
    );
    assert_eq!(things.names, ["a", "7/1", "7/2"]);
    assert_eq!(things.cost, Some(vec![3.0, 4.0, 4.0]));
    assert_refused(
        &FEATURES.replace("MultiPoint", "LineString"),
        "feature 2 is a `LineString`",
    );
    assert_refused(
        &FEATURES.replace("[2, 48]", "[48, 120]"),
        "point 2: latitude `120`",
    );
    assert_refused(
        r#"{"type": "Feature", "geometry": null}"#,
        "feature 1 has no geometry",
    );
}

#[test]
fn geojson_in_a_projection_is_flat() {
    let text = r#"{"type": "Point", "crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}, "coordinates": [6e5, 5e6]}"#;
    assert_eq!(load(text).geometry, plane(&[[6e5, 5e6]]));
    assert_refused(&text.replace("25832", "3857"), "Mercator");
}

#[test]
fn other_documents_are_refused_as_what_they_are() {
    for (text, what) in [
        (
            "{\n\"name\": \"app\",\n\"port\": 8080\n}",
            "JSON with no position among the keys `name`, `port`",
        ),
        (
            r#"[{"user": "a", "age": 31}, {"user": "b", "age": 45}]"#,
            "JSON with no position among the keys `user`, `age`",
        ),
        (
            r#"{"gains": [[1, 2], [3, 4]]}"#,
            "JSON with no position among the keys `gains`",
        ),
        ("[\n1,\n2\n]", "JSON with no records"),
        (
            "<?xml version=\"1.0\"?>\n<graphml>\n1 2\n</graphml>",
            "a GraphML graph in XML",
        ),
        (
            "<fleet>\n<robot x=\"1\" y=\"2\"/>\n</fleet>",
            "XML with the root element `fleet`",
        ),
        ("<fcd-export></fcd-export>", "a SUMO trace"),
        ("graph [\n node [\n id 0\n ]\n]", "a GML graph"),
        ("strict digraph G {\n1 -> 2\n}", "a Graphviz graph"),
        ("*Vertices 2\n*Edges\n1 2", "a Pajek graph"),
    ] {
        assert_refused(text, &format!("this is {what}"));
        assert_refused(text, "the formats read are tables, JSON records");
    }
}

#[test]
fn a_table_may_start_with_a_bracket() {
    for top in ["{\"site\": 4}\nx,y", "[1] Survey\nx,y", "<x>,<y>"] {
        assert_eq!(load(&format!("{top}\n1,2")).geometry, plane(&[[1.0, 2.0]]));
    }
}
