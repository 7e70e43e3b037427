use super::*;

/// A car that drives `north` in a second, below a `head`.
fn drive(head: &str, north: f64, speed: &str) -> String {
    let step = |time, y| {
        format!("<timestep time='{time}'><vehicle id='a' x='13' y='{y}' {speed}/></timestep>")
    };
    format!("{head}<f>{}{}</f>", step(0, 52.0), step(1, 52.0 + north))
}

#[test]
fn the_geo_option_counts_however_it_is_recorded() {
    for (head, in_degrees) in [
        ("<!-- <fcd-output.geo value=\"1\"/> -->", true),
        ("<!-- <fcd-output.geo  value='Yes' /> -->", true),
        ("<!-- sumo --fcd-output.geo --end 9 -->", true),
        ("<metadata><fcd-output.geo value=\"on\"/></metadata>", true),
        ("<!-- <fcd-output.geo value=\"False\"/> -->", false),
        (
            "<!-- <fcd-output value=\"my-fcd-output.geo.xml\"/> -->",
            false,
        ),
        ("", false),
    ] {
        let trace = load(&drive(head, 1e-4, ""));
        assert_eq!(trace.was_geographic, in_degrees, "{head}");
    }
}

#[test]
fn the_motion_settles_what_the_geo_option_leaves_open() {
    let geo = "<!-- <fcd-output.geo value=\"true\"/> -->";
    for (head, north, in_degrees) in [
        (geo, 11.0, false),
        (geo, 99.0, false),
        ("", 1e-4, true),
        ("", 11.0, false),
    ] {
        let trace = load(&drive(head, north, "speed='11'"));
        let driven = place(&trace, 1.0)[1] - place(&trace, 0.0)[1];
        assert_eq!(trace.was_geographic, in_degrees, "{head} {north}");
        assert_eq!(driven.round(), if in_degrees { 11.0 } else { north });
    }
}

#[test]
fn kinds_keep_their_ids_apart_in_every_form() {
    for (text, expected) in [
        (
            "<f><timestep time='0'><container id='1' x='3' y='0'/><person id='1' x='2' y='0'/>\
             <vehicle id='1' x='1' y='0'/><person id='1.0' x='4' y='0'/></timestep></f>",
            ["1", "1.0", "container:1", "person:1"].as_slice(),
        ),
        (
            "timestep_time;vehicle_id;vehicle_x;vehicle_y;person_id;person_x;person_y\n\
             0.00;1;1;0;;;\n0.00;;;;1;2;0",
            &["1", "person:1"],
        ),
        (
            "timestep_time;vehicle_id;vehicle_x;vehicle_y;vehicle_type\n\
             0.00;1;1;0;car\n0.00;1;2;0;walker\n1.00;1;1;0;taxi",
            &["1", "walker:1"],
        ),
    ] {
        let trace = load(text);
        assert_eq!(
            (&names(&trace)[..], place(&trace, 0.0)),
            (expected, [1.0, 0.0, 0.0])
        );
    }
}

#[test]
fn a_robot_is_away_in_the_timesteps_that_lack_it() {
    let is_there = [false, true, true, false, true, true, false];
    let (mut xml, mut csv) = (String::new(), String::new());
    for (time, is_there) in is_there.into_iter().enumerate() {
        let car = if is_there {
            "<vehicle id='a' x='1' y='2'/>"
        } else {
            ""
        };
        xml += &format!("<timestep time='1:00:00:0{time}'>{car}</timestep>");
        csv += &format!(
            "{};{}\n",
            86_400 + time,
            if is_there { "a;1;2" } else { ";;" }
        );
    }
    for text in [
        format!("<f>{xml}</f>"),
        format!("timestep_time;vehicle_id;vehicle_x;vehicle_y\n{csv}"),
        format!("time;id;x;y\n{csv}"),
    ] {
        let mut trace = load(&text);
        trace.limit_visits();
        let visits = vec![86_401.0..=86_402.0, 86_404.0..=86_405.0];
        assert_eq!(trace.robots[0].1.visits, Some(visits), "{text}");
    }
}
