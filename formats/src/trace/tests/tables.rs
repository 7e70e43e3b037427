use super::*;
use crate::{Column, Columns};

#[test]
fn logs_give_the_same_way_whatever_wrote_them() {
    for text in [
        "# walkers\n# id frame x/m y/m\n7\t0\t1\t2\n7\t4\t5\t2",
        "#X,Y: the agents coordinates\n#ID\tFR\tX\tY\n7\t0\t1\t2\n7\t4\t5\t2",
        "# columns: id, time, x, y\n7 0 1 2\n7 4 5 2",
        "# id frame x y z heading\n7 0 1 2 0 90\n7 4 5 2 0 90",
        "# x and y coordinates\n0 7 1 2\n4 7 5 2",
        "time,label,vehicle,x,y\n0,bus,7,1,2\n4,bus,7,5,2",
        "# time walker x y\n0 7 1 2\n4 7 5 2",
        "# the time step and x are exact\n0 7 1 2\n#2 7 9 9\n4 7 5 2",
        "id,t,x,y\n,s,m,cm\n7,0,1,200\n7.0,4,5,200",
        "RunId,iteration,Step,AgentID,pos\n0,0,0,7,\"(1, 2)\"\n0,0,4,7,\"(5, 2)\"",
        ",sim_time,track_id,vel_x,center_x,center_y,accel_z\n0,0,7,9,1,2,9\n1,4,7,9,5,2,9",
        "0,1,2,3\n0.0,7.0,1.0,2.0\n4.0,7.0,5.0,2.0",
        ",0,1,2,3\n0,0,7,1,2\n1,4,7,5,2",
        "\"id\" \"time\" \"x\" \"y\"\n\"1\" 7 0 1 2\n\"2\" 7 4 5 2",
        "time,id,x,y\n0:00:00,7,1,2\n00:00:04.0,7,5,2",
        "time,id,x,y\n0 days 00:00:00,7,1,2\n0 days 00:00:04,7,5,2",
        "time,id,x,y\n2024-03-01T01:00:04+01:00,7,5,2\n2024-03-01 00:00:00Z,7,1,2",
        ",id,x,y\n2024-03-01,7,1,2\n2024-03-01 00:00:04,7,5,2",
        "time id x y\n2024-03-01 00:00:00 7 1 2\n2024-03-01 00:00:04 7 5 2",
        "2024-03-01 00:00:00 7 1 2\n2024-03-01 00:00:04 7 5 2",
        "time;id;x;y\n3/1/2024 12:00:00 AM;7;1;2\n3/1/2024 12:00:04 AM;7;5;2",
    ] {
        let trace = load(text);
        assert_eq!(names(&trace), ["7"], "{text}");
        let way = [(0.0, [1.0, 2.0, 0.0]), (4.0, [5.0, 2.0, 0.0])];
        assert_eq!(trace.robots[0].1.waypoints, way, "{text}");
    }
}

#[test]
fn dates_run_on_across_midnight_and_a_leap_day() {
    for [early, late] in [
        ["2024-02-28 23:59:59.5", "2024-03-01 00:00:01"],
        ["28.02.2024 23:59:59.5", "01.03.2024 00:00:01"],
        ["2/28/24 11:59:59.5 PM", "3/1/24 12:00:01 AM"],
        ["28/02/2024 23:59:59.5", "01/03/2024 00:00:01"],
        ["28-Feb-2024 23:59:59.5", "March 1 2024 00:00:01"],
    ] {
        let apart = |time: &str| {
            let (day, _) = time.split_once(':').unwrap().0.rsplit_once(' ').unwrap();
            format!("{day},{}", &time[day.len()..])
        };
        for text in [
            format!("time,id,x,y\n{late},a,1,0\n{early},a,0,0"),
            format!(
                "date,time,id,x,y\n{},a,0,0\n{},a,1,0",
                apart(early),
                apart(late)
            ),
        ] {
            assert_eq!(load(&text).span(), [86_399.5, 172_801.0], "{text}");
        }
    }
}

#[test]
fn a_flight_log_is_one_robot_in_degrees() {
    let trace = load(
        "timestamp,timestamp_sample,latitude_deg,longitude_deg,altitude_ellipsoid_m,altitude_msl_m\n\
         1000,990,47.000,8.5,147,100\n2000,1990,47.001,8.5,177,130",
    );
    let [from, to] = [1000.0, 2000.0].map(|time| place(&trace, time));
    assert_eq!((names(&trace), trace.step), (vec!["1"], 1000.0));
    assert!(trace.was_geographic && (to[1] - from[1] - 111.17).abs() < 0.01);
    assert_eq!([from[2], to[2]], [100.0, 130.0]);
}

#[test]
fn accents_match_however_they_are_encoded() {
    assert_eq!(names(&load("0 Zoe\u{308} 0 0\n1 Zoë 1 0")), ["Zoë"]);
    assert_eq!(names(&load("0.5 1.1 0 0\n0.5 1.10 1 0")), ["1.1", "1.10"]);
}

#[test]
fn the_scenario_chooses_columns() {
    let columns = Columns {
        id: Some(Column::Number(1)),
        ..Columns::default()
    };
    let options = ReadOptions {
        columns,
        ..ReadOptions::default()
    };
    let trace = read_with("7 0 1 2\n7 0.5 5 2", options.clone()).unwrap();
    assert_eq!((names(&trace), trace.span()), (vec!["7"], [0.0, 0.5]));
    let error = read_with("$node_(0) set X_ 1\n$node_(0) set Y_ 1", options).unwrap_err();
    assert!(
        error.to_string().contains("remove `mobility.columns`"),
        "{error}"
    );
}

#[test]
fn what_could_be_misread_is_refused() {
    for (text, expected) in [
        (
            "7 0 1 2\n7 0.5 5 2",
            "line 2: the table has no header, and the id `0.5` looks like a time",
        ),
        ("# who when x y\n7 0 1 2", "`mobility.columns.time`"),
        ("# id time x y\n7 0 1 2 3", "the row is too long"),
        (
            "time,who,x,y\n0,a,0,0\n1,b,9,9\n2,a,0,0\n3,b,9,9",
            "column 2 may name robots",
        ),
        ("time,x,y\n0,0,0\n0,9,9", "`mobility.columns.id`"),
        (
            "time,id,x,y\n23:59:59,a,0,0\n00:00:00,a,1,0",
            "line 3: the clock goes back",
        ),
        (
            "time,id,x,y\n01/02/2024,a,0,0\n01/03/2024,a,1,0",
            "line 3: the day may come before",
        ),
        (
            "time,id,x,y\n2024-02-28,a,0,0\n2024-02-30,a,1,0",
            "line 3: time `2024-02-30` is no date",
        ),
        (
            "time,id,x,y\n10:00:00,a,0,0\n5,a,1,0",
            "line 3: time `5` is no clock time",
        ),
        ("time,id,x,y\n0,,1,2", "line 2: the id is empty"),
    ] {
        assert_refused(text, expected);
    }
}
