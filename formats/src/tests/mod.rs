mod exports;
mod fuzz;
mod graphs;
mod json;
mod other_formats;
mod properties;
mod real_files;
mod tables;

use super::*;

fn options() -> ReadOptions {
    ReadOptions {
        section: "robots",
        attributes: vec!["cost", "demand", "weight", "strength", "skills"],
        ..ReadOptions::default()
    }
}

fn load_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Dataset> {
    let path = Path::new("fleet");
    let text = &text::decode(bytes.as_ref().to_vec(), 1 << 20).map_err(|e| e.in_file(path))?;
    parse(&Source {
        path,
        text,
        options,
    })
}

fn load(text: &str) -> Dataset {
    load_with(text, &options()).unwrap_or_else(|error| panic!("{text:?}: {error}"))
}

#[track_caller]
fn assert_refused(text: &str, expected: &str) {
    let error = load_with(text, &options()).expect_err(text);
    assert_eq!(error.kind(), crate::ErrorKind::BadInput);
    assert!(error.to_string().contains(expected), "{text:?}: {error}");
}

fn plane(points: &[[f64; 2]]) -> Geometry {
    let points = points.iter().map(|&[x, y]| [x, y, 0.0]).collect();
    Geometry::Points {
        dimensions: 2,
        points,
    }
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packer, bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn gzip_that_unpacks_past_the_limit_is_refused() {
    let error = load_with(gzip(&vec![b'1'; 2 << 20]), &options()).unwrap_err();
    assert!(error.to_string().contains("limit of 1 MiB"), "{error}");
}

#[test]
fn every_line_end_becomes_a_line_feed() {
    let text = text::decode(b"a\r\nb\rc\r\r\nd\ne\r".to_vec(), 99).unwrap();
    assert_eq!(text, "a\nb\nc\n\nd\ne\n");
}

#[test]
fn skills_are_letters_in_any_order_and_case() {
    let skills = ["", "a", "b", "ab", "B+A", "c"].map(parse_skills);
    assert_eq!(skills, [Some(0), Some(1), Some(2), Some(3), Some(3), None]);
}

#[test]
fn projection_keeps_distances_across_the_date_line() {
    let mut points = [[0.0, 179.5, 0.0], [0.0, -179.5, 0.0]];
    assert_eq!(project_to_metres(&mut points), 2);
    // One degree of the equator.
    assert!((points[1][0] - points[0][0] - 111_319.49).abs() < 0.1);
}

#[test]
fn places_too_far_apart_for_a_map_stay_on_the_globe() {
    let mut points = [[90.0, 0.0, 0.0], [-90.0, 0.0, 0.0]];
    assert_eq!(project_to_metres(&mut points), 3);
    assert!((points[0][2] - points[1][2] - 12_713_504.6).abs() < 1.0);
}
