//! Tables as pandas, R, Mesa and GIS programs write them.

use super::*;

fn space(points: &[[f64; 3]]) -> Geometry {
    Geometry::Points {
        dimensions: 3,
        points: points.to_vec(),
    }
}

#[test]
fn an_index_and_numbered_names_are_no_data() {
    for (text, names) in [
        ("0,1\n1.5,2.0\n3.0,4.5", ["1", "2"]),
        (",0,1\n0,1.5,2.0\n1,3.0,4.5", ["1", "2"]),
        ("0,1,2\na,1.5,2.0\nb,3.0,4.5", ["a", "b"]),
        (",x,y\n4,1.5,2.0\n9,3.0,4.5", ["1", "2"]),
        ("Unnamed: 0,x,y\na,1.5,2.0\nb,3.0,4.5", ["a", "b"]),
        ("\"\",\"V1\",\"V2\"\n\"1\",1.5,2\n\"2\",3,4.5", ["1", "2"]),
        ("\"V1\" \"V2\"\n\"a\" 1.5 2\n\"b\" 3 4.5", ["a", "b"]),
        ("\"y\" \"x\"\n\"a\" 2 1.5\n\"b\" 4.5 3", ["a", "b"]),
        ("id x y\n1 a 1.5 2\n2 b 3 4.5", ["a", "b"]),
        ("     x    y\n0  1.5  2.0\n1  3.0  4.5", ["1", "2"]),
        ("X,Y,OBJECTID\n1.5,2,11\n3,4.5,12", ["11", "12"]),
        ("vehicle,x,y\ncar,1.5,2\ncar,3,4.5", ["1", "2"]),
        (
            "unique_id,pos\n5,\"(1.5, 2.0)\"\n6,\"(np.float64(3.0), np.float64(4.5))\"",
            ["5", "6"],
        ),
        ("id,pos\na,[1.5 2. ]\nb,[3.  4.5]", ["a", "b"]),
        ("size_x,centre_x,centre_y\n9,1.5,2\n9,3,4.5", ["1", "2"]),
    ] {
        let table = load(text);
        assert_eq!(table.geometry, plane(&[[1.5, 2.0], [3.0, 4.5]]), "{text}");
        assert_eq!(table.names, names, "{text}");
    }
}

#[test]
fn a_first_row_that_only_happens_to_count_is_data() {
    for text in [
        "0,1\n2,3",
        "0 1\n2.5 3.5",
        "0,1\n2.5,3\n4,5.5",
        "0,1,2\n1,2.5,3.5",
    ] {
        assert_eq!(load(text).names.len(), text.lines().count(), "{text}");
    }
    assert_eq!(load(",0,1\n7,2,3").geometry, plane(&[[2.0, 3.0]]));
    assert_refused("id,x,y\n1,2.5,3.5,9\n2,4.5,5.5,9", "the row is too long");
    assert_refused("\"x\",\"y\"\n\"a\",\"1\",\"2\"", "the row is too long");
}

#[test]
fn heights_are_read_in_the_unit_of_x() {
    for text in [
        "easting,northing,elevation\n1,2,3",
        "easting,northing,height\n1,2,3",
        "x,y,alt_amsl\n1,2,3",
        "x (m),y (cm),z (km)\n1,200,0.003",
        "x,y,z\ncm,mm,m\n1,20,0.03",
        "# id x y z\n# m m mm\na 1 2 3000",
        "WKT,name\nPOINT Z (1 2 3),a",
    ] {
        assert_eq!(load(text).geometry, space(&[[1.0, 2.0, 3.0]]), "{text}");
    }
    let feet = load("lat,lon,altitude (ft)\n1,2,1000").geometry;
    assert_eq!(feet, Geometry::Geographic(vec![[1.0, 2.0, 304.8]]));
    assert_eq!(load("x,y,height\n1,2,3").geometry, plane(&[[1.0, 2.0]]));
    assert_eq!(load("x,y,elevation\n1,2,").geometry, plane(&[[1.0, 2.0]]));
    assert_refused("x,y,elevation\n1,2,3\n1,2,", "set `robots.columns.z` to 0");
    let mut options = options();
    options.columns.z = Some(Column::Number(0));
    let flat = load_with("x,y,z\n1,2,3", &options).unwrap();
    assert_eq!(flat.geometry, plane(&[[1.0, 2.0]]));
}

#[test]
fn one_field_holds_degrees_only_if_its_name_or_its_values_say_so() {
    let paris = Geometry::Geographic(vec![[48.8566, 2.3522, 0.0]]);
    for text in [
        "id;location\na;(48.8566, 2.3522)",
        "id,geometry\na,POINT (2.3522 48.8566)",
    ] {
        assert_eq!(load(text).geometry, paris, "{text}");
    }
    assert_eq!(
        load("id;position\na;120.5, 2").geometry,
        plane(&[[120.5, 2.0]])
    );
    let unclear = "id;position\na;(1.5, 2)";
    assert_refused(unclear, "`robots.columns.point`");
    let mut options = options();
    options.columns.point = Some(Column::Number(2));
    assert_eq!(
        load_with(unclear, &options).unwrap().geometry,
        plane(&[[1.5, 2.0]])
    );
    assert_refused(
        "id;pos\na;(1, 2)\nb;(1, 2, 3)",
        "line 3: the position `(1, 2, 3)` is not `x, y`",
    );
}

#[test]
fn two_spellings_of_one_id_are_a_repeat() {
    assert_refused("id,x\n7,1\n7.0,2", "the id `7.0` is repeated from line 2");
    assert_refused("id,x\nZoë,1\nZoe\u{308},2", "is repeated from line 2");
    assert_refused("time,id,x\n0,a,1\n1,a,2", "`mobility.file`");
}

#[test]
fn a_column_that_the_table_has_no_use_for_is_refused() {
    let mut options = options();
    options.columns.time = Some(Column::Number(1));
    let error = load_with("t,x\n1,2", &options).unwrap_err().to_string();
    assert!(
        error.contains("`robots.columns.time` does nothing"),
        "{error}"
    );
}

#[test]
fn a_file_tells_what_it_is_about() {
    for (text, content) in [
        ("id,x,y\na,1,2", Content::Things),
        ("id,time,x,y\na,0,1,2\nb,0,3,4", Content::Things),
        ("1 0.5 2 3\n2 1.5 4 5", Content::Things),
        ("id,time,x,y\na,0,1,2\na,1,bad,4", Content::Trace),
        ("0 7 1.5 2\n0 8 1.5 2\n1 7 3.5 2", Content::Trace),
        ("<f><timestep time='0'>", Content::Trace),
        ("src,dst,pdr\na,b,1", Content::Links),
    ] {
        assert_eq!(Content::of(text), content, "{text}");
    }
}
