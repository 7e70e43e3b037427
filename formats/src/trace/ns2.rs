//! ns-2 movement scripts, as `setdest` writes them.

use std::collections::BTreeMap;

use swarmlet_sim::Point;
use swarmlet_sim::mobility::Track;

use super::{Quantity, Source, Trace, finite, statements};
use crate::Result;
use crate::source::shown;

enum Command {
    Set {
        axis: usize,
        value: f64,
    },
    Head {
        x: f64,
        y: f64,
        z: Option<f64>,
        speed: f64,
    },
}

#[derive(Default)]
struct Node {
    first_line: usize,
    start: [Option<f64>; 3],
    commands: Vec<(f64, Command)>,
}

pub(super) fn recognises(source: &Source) -> bool {
    let is_command = |(_, text): (_, &str)| text.starts_with("$node_(") || text.starts_with("$ns_");
    // The search for one character spares a large table a pass over its lines.
    source.text.contains('$') && statements(source).any(is_command)
}

pub(super) fn read(source: &Source) -> Result<Trace> {
    let mut nodes: BTreeMap<&str, Node> = BTreeMap::new();
    // The "god" object holds hop counts, which say nothing of motion.
    for (line, text) in statements(source).filter(|(_, text)| !text.contains("god_")) {
        let (name, time, command) = statement(source, line, text)?;
        let node = nodes.entry(name).or_insert_with(|| Node {
            first_line: line,
            ..Node::default()
        });
        match (time, command) {
            (None, Command::Set { axis, value }) => node.start[axis] = Some(value),
            (time, command) => node.commands.push((time.unwrap_or(0.0), command)),
        }
    }
    let robots = nodes.into_iter().map(|(name, node)| {
        let line = node.first_line;
        let unplaced = || {
            source.error(
                line,
                format!(
                    "node {} has no `set X_` and `set Y_` to start from",
                    shown(name)
                ),
            )
        };
        Ok((name.to_owned(), node.track().ok_or_else(unplaced)?))
    });
    Ok(Trace::of_waypoints("ns-2", robots.collect::<Result<_>>()?))
}

/// A line's node, its time if it has one, and its command.
fn statement<'a>(
    source: &Source,
    line: usize,
    text: &'a str,
) -> Result<(&'a str, Option<f64>, Command)> {
    let unknown = || {
        source.error(
            line,
            format!("{} is cut off, or is no ns-2 movement command", shown(text)),
        )
    };
    let code = text.split([';', '#']).next().unwrap_or(text);
    if code.matches('"').count() % 2 == 1 {
        return Err(unknown());
    }
    let words: Vec<_> = code
        .split([' ', '\t', '"'])
        .filter(|word| !word.is_empty())
        .collect();
    let (time, words) = match &words[..] {
        ["$ns_" | "$ns", "at", time, rest @ ..] => {
            (Some(finite(source, line, "the time", time)?), rest)
        }
        all => (None, all),
    };
    let command = match *words {
        [_, "set", variable, value] => Command::Set {
            axis: ["X_", "Y_", "Z_"]
                .iter()
                .position(|&axis| axis == variable)
                .ok_or_else(unknown)?,
            value: finite(source, line, variable, value)?,
        },
        [_, "setdest", x, y, ref z @ .., speed] if z.len() <= 1 => Command::Head {
            x: finite(source, line, "x", x)?,
            y: finite(source, line, "y", y)?,
            z: z.first()
                .map(|z| finite(source, line, "z", z))
                .transpose()?,
            speed: source.number(line, "the speed", speed, Quantity::Amount)?,
        },
        _ => return Err(unknown()),
    };
    let name = words[0]
        .trim_start_matches('\\')
        .strip_prefix("$node_(")
        .and_then(|rest| rest.strip_suffix(')'));
    Ok((name.ok_or_else(unknown)?, time, command))
}

impl Node {
    fn track(mut self) -> Option<Track> {
        self.commands.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Some scripts place a node only at the time when it first appears.
        let first_set = |wanted: usize| {
            self.start[wanted].or_else(|| {
                self.commands
                    .iter()
                    .find_map(|(_, command)| match *command {
                        Command::Set { axis, value } if axis == wanted => Some(value),
                        _ => None,
                    })
            })
        };
        let start = [first_set(0)?, first_set(1)?, self.start[2].unwrap_or(0.0)];
        let since = self.commands.first().map_or(0.0, |first| first.0.min(0.0));
        let mut track = Track::new(vec![(since, start)]);
        for (time, command) in self.commands {
            let here = track.place_at(time)?;
            let underway = track.waypoints.pop_if(|arrival| arrival.0 > time);
            track.waypoints.push((time, here));
            track.waypoints.extend(
                command
                    .waypoints((time, here), underway)
                    .into_iter()
                    .flatten(),
            );
        }
        track.waypoints.dedup();
        Some(track)
    }
}

impl Command {
    /// Where this command takes a robot that is `underway` to a waypoint, or stands still.
    fn waypoints(
        self,
        (time, mut point): (f64, Point),
        mut underway: Option<(f64, Point)>,
    ) -> [Option<(f64, Point)>; 2] {
        match self {
            // A jump leaves the velocity alone, so the rest of the way moves with it.
            Self::Set { axis, value } => {
                if let Some((_, goal)) = &mut underway {
                    goal[axis] += value - point[axis];
                }
                point[axis] = value;
                [Some((time, point)), underway]
            }
            Self::Head { x, y, z, speed } => {
                let z = z.unwrap_or(point[2]);
                let duration = (x - point[0]).hypot(y - point[1]).hypot(z - point[2]) / speed;
                [
                    duration.is_finite().then_some((time + duration, [x, y, z])),
                    None,
                ]
            }
        }
    }
}
