//! BonnMotion: a line for each robot, of `time x y` or `time x y z` over and over.

use swarmlet_sim::Point;
use swarmlet_sim::mobility::Track;

use super::{Source, Trace, finite, statements};
use crate::Result;
use crate::table::layout::starts_as_one;

fn widths(source: &Source) -> impl Iterator<Item = usize> {
    statements(source).map(|(_, text)| text.split_whitespace().count())
}

pub(super) fn declares_height(source: &Source) -> bool {
    source.text.trim_start().starts_with("#3D")
}

/// All robots start at one time, and the rows of a table of samples have four fields or five.
pub(super) fn recognises(source: &Source) -> bool {
    let mut starts =
        statements(source).map(|(_, text)| text.split_whitespace().next()?.parse::<f64>().ok());
    let start_together = starts
        .next()
        .flatten()
        .is_some_and(|first| starts.all(|start| start == Some(first)));
    let top: Vec<_> = widths(source).take(2).collect();
    declares_height(source)
        || start_together && matches!(top[..], [3 | 6.., ..]) && !starts_as_one(&top)
}

pub(super) fn read(source: &Source) -> Result<Trace> {
    let all_divide_by = |stride| widths(source).all(|width| width % stride == 0);
    let has_height = declares_height(source) || all_divide_by(4) && !all_divide_by(3);
    let robots = statements(source)
        .enumerate()
        .map(|(number, (line, text))| {
            let waypoints = waypoints(source, line, text, if has_height { 4 } else { 3 })?;
            Ok((number.to_string(), Track::new(waypoints)))
        });
    Ok(Trace::of_waypoints(
        "BonnMotion",
        robots.collect::<Result<_>>()?,
    ))
}

fn waypoints(source: &Source, line: usize, text: &str, stride: usize) -> Result<Vec<(f64, Point)>> {
    let words: Vec<_> = text.split_whitespace().collect();
    let mut waypoints: Vec<(f64, Point)> = Vec::new();
    for words in words.chunks(stride) {
        if words.len() < stride {
            let cause = format!(
                "the last waypoint is cut off: each has {stride} numbers in this BonnMotion trace"
            );
            return Err(source.error(line, cause));
        }
        let time = finite(source, line, "the time", words[0])?;
        if let Some((before, _)) = waypoints.last().filter(|last| last.0 > time) {
            return Err(source.error(line, format!("the time goes back from {before} to {time}")));
        }
        let mut point = [0.0; 3];
        for (coordinate, word) in point.iter_mut().zip(&words[1..]) {
            *coordinate = finite(source, line, "the coordinate", word)?;
        }
        waypoints.push((time, point));
    }
    Ok(waypoints)
}
