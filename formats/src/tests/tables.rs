use super::*;

#[test]
fn a_table_without_a_header_is_an_optional_id_and_then_coordinates() {
    for text in ["1.5 2\n3 4.5", "1,1.5,2\n2,3,4.5", "a;1,5;2\nb;3;4,5"] {
        assert_eq!(load(text).geometry, plane(&[[1.5, 2.0], [3.0, 4.5]]));
    }
}

#[test]
fn degrees_come_from_two_columns_or_one() {
    for text in [
        "Lng,Lat\n2.25,48.5",
        "name;Coordonnées géographiques\nA;48.5, 2.25",
        "id;lon_lat\nA;2.25, 48.5",
    ] {
        assert_eq!(
            load(text).geometry,
            Geometry::Geographic(vec![[48.5, 2.25, 0.0]])
        );
    }
}

#[test]
fn bad_tables_are_refused_with_their_line_and_cause() {
    for (text, expected) in [
        ("x,y\n1,2\nNaN,3", "fleet, line 3: x `NaN` is not a number"),
        ("x,y\n1,inf", "line 2: y `inf` is not finite"),
        ("x,y,cost\n\n1,2,-1", "line 3: cost `-1` is negative"),
        ("x,y,demand\n1,2,0", "line 2: demand `0` must be above zero"),
        (
            "id,x,y\na,1,2\na,3,4",
            "line 3: the id `a` is repeated from line 2",
        ),
        ("id,x,y\na,1,2\nb,3", "line 3: the row is too short"),
        ("lat,lon\n91.5,0", "line 2: latitude `91.5` is not between"),
        ("id,x,y\n", "fleet: the file lists no robots"),
        (" \n", "fleet: the file is empty"),
    ] {
        assert_refused(text, expected);
    }
}

#[test]
fn an_ambiguous_table_names_the_key_that_settles_it() {
    assert_refused("x,X,y\n1,2,3", "`robots.columns.x`");
    assert_refused("x,y,lat,lon\n1,2,3,4", "`robots.columns.latitude`");
    assert_refused("x;y\n1,234;5", "`robots.decimal`");
}

#[test]
fn the_scenario_chooses_columns_and_the_decimal_mark() {
    let mut options = options();
    options.columns.x = Some(Column::Name("across".into()));
    options.columns.y = Some(Column::Number(1));
    options.decimal = Some(Decimal::Comma);
    let table = load_with("up;Across\n1,234;5", &options).unwrap();
    assert_eq!(table.geometry, plane(&[[5.0, 1.234]]));
}

#[test]
fn ids_written_as_floats_are_not_taken_for_x() {
    assert_refused("1.0,5.5,6\n2.0,7,8", "may be an id or x");
    assert_eq!(load("1.0,5.5,6,0\n2.0,7,8,0").names, ["1.0", "2.0"]);
}

#[test]
fn a_row_of_units_is_skipped() {
    for units in [",m,m", ",[km],[km]", ",-,-"] {
        assert_eq!(
            load(&format!("id,x,y\n{units}\na,1,2")).geometry,
            plane(&[[1.0, 2.0]])
        );
    }
}

#[test]
fn spaces_in_names_do_not_outvote_the_separator() {
    let table = load("robot id;home of robot name;x;y;node label\na 1;2 b c d;3;4;e f\nb;c;5;6;d");
    assert_eq!(table.geometry, plane(&[[3.0, 4.0], [5.0, 6.0]]));
}
