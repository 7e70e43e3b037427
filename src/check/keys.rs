//! A case as the keys of a scenario, and as its text.

use std::fmt::Write;

use swarmlet_sim::{Fault, Id, Kind, Point, Victims};
use toml::{Table, Value};

use super::case::{Case, Thing};
use super::template::Template;
use crate::words::word;

const SKILLS: [&str; 4] = ["none", "a", "b", "ab"];

fn table<const N: usize>(entries: [(&str, Value); N]) -> Table {
    Table::from_iter(entries.map(|(key, value)| (key.into(), value)))
}

/// The section of this name, made if need be.
pub(super) fn section<'a>(keys: &'a mut Table, name: &str) -> &'a mut Table {
    let section = keys.entry(name).or_insert_with(|| Table::new().into());
    section.as_table_mut().expect("a section is a table")
}

fn list<T: Into<Value>>(items: impl IntoIterator<Item = T>) -> Value {
    Value::Array(items.into_iter().map(Into::into).collect())
}

impl Template<'_> {
    pub fn keys_of(&self, case: &Case) -> Table {
        let mut keys = table([("format", 1.into()), ("seed", (case.seed as i64).into())]);
        keys.insert("robots".into(), self.group(case, Kind::Robot).into());
        if case.count(Kind::Treasure) > 0 {
            keys.insert("treasures".into(), self.group(case, Kind::Treasure).into());
        }
        keys.extend(self.keys.clone());

        let schedule = section(&mut keys, "schedule");
        if let Some(order) = case.order {
            schedule.extend(table([
                ("mode", "async".into()),
                ("order", word(&order).into()),
            ]));
        }
        if !case.turns.is_empty() {
            schedule.insert(
                "turns".into(),
                list(case.turns.iter().map(|ids| names(case, ids))),
            );
        }
        let network = section(&mut keys, "network");
        network.extend(case.chances.clone());
        network.extend(case.lease.map(|lease| ("lease".into(), lease.into())));
        if !case.lost.is_empty() {
            let offers = case.lost.iter().map(|offer| {
                let (from, to) = (name(case, offer.from), name(case, offer.to));
                table([("round", offer.round.into()), ("from", from), ("to", to)])
            });
            network.insert("lost".into(), list(offers));
        }
        keys.extend(
            case.mobility
                .clone()
                .map(|keys| ("mobility".into(), keys.into())),
        );
        let faults = case.faults.iter().map(|fault| self.fault(case, fault));
        keys.insert("faults".into(), list(faults));
        keys
    }

    pub fn point(&self, point: &Point) -> Value {
        list(point[..self.dimensions].iter().copied())
    }

    fn group(&self, case: &Case, kind: Kind) -> Table {
        let things: Vec<&Thing> = case.things.iter().filter(|one| one.kind == kind).collect();
        let layout = match &case.edges {
            None => table([(
                "points",
                list(things.iter().map(|one| self.point(&one.place))),
            )]),
            Some(edges) => {
                let edge = |&(a, b, length): &(Id, Id, f64)| {
                    list([name(case, a), name(case, b), length.into()])
                };
                table([("edges", list(edges.iter().map(edge)))])
            }
        };
        let mut keys = table([
            ("count", (things.len() as i64).into()),
            ("layout", layout.into()),
        ]);
        for (place, attribute) in self.attributes(kind).iter().enumerate() {
            let values = things.iter().map(|thing| thing.values[place]);
            let each = match attribute.name {
                "skills" => list(values.map(|bits| SKILLS[bits as usize])),
                _ => list(values),
            };
            keys.insert(attribute.name.into(), table([("each", each)]).into());
        }
        keys
    }

    fn fault(&self, case: &Case, fault: &Fault) -> Table {
        let mut keys = table([
            ("round", fault.round.into()),
            ("kind", word(&fault.kind).into()),
        ]);
        keys.extend(match &fault.victims {
            Victims::Ids(ids) => table([("ids", names(case, ids))]),
            Victims::Fraction(share) => table([("fraction", (*share).into())]),
            Victims::Box(low, high) => table([("box", list([self.point(low), self.point(high)]))]),
            Victims::Ball(centre, radius) => {
                let ball = table([("centre", self.point(centre)), ("radius", (*radius).into())]);
                table([("ball", ball.into())])
            }
            _ => Table::new(),
        });
        keys
    }
}

fn name(case: &Case, id: Id) -> Value {
    let name = case.name(id);
    name.parse::<i64>().map_or(name.into(), Value::from)
}

fn names(case: &Case, ids: &[Id]) -> Value {
    list(ids.iter().map(|&id| name(case, id)))
}

/// TOML with one line for each key of a section. The crate's own writer nests sections instead.
pub(super) fn text(keys: &Table) -> String {
    let (mut top, mut sections) = (String::new(), String::new());
    let mut add = |heading: String, section: &Value| {
        let entries = section.as_table().into_iter().flatten();
        for (place, (key, value)) in entries.enumerate() {
            let heading = if place == 0 { heading.as_str() } else { "" };
            let is_bare = key
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
            let quote = if is_bare { "" } else { "\"" };
            writeln!(sections, "{heading}{quote}{key}{quote} = {value}")
                .expect("a string takes any text");
        }
    };
    for (name, value) in keys {
        match value {
            Value::Table(_) => add(format!("\n[{name}]\n"), value),
            Value::Array(items) => items
                .iter()
                .for_each(|item| add(format!("\n[[{name}]]\n"), item)),
            _ => top += &format!("{name} = {value}\n"),
        }
    }
    top + &sections
}
