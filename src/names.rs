//! Ids as the input spelled them.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::cmp::Ordering;
use std::collections::HashMap;
use std::sync::Arc;

use swarmlet_sim::Id;

use crate::formats::id_key;

/// The name of every robot and treasure.
///
/// An [`Id`] is the rank of a name in natural order, with robots before treasures.
#[derive(Clone, Debug)]
pub struct Names {
    pub(crate) robots: NameList,
    pub(crate) treasures: NameList,
}

/// The names of one kind of thing, in natural order.
#[derive(Clone, Debug)]
pub(crate) enum NameList {
    /// A prefix before each number from 1 to a count.
    Numbered(&'static str, usize),
    Listed(Arc<[String]>),
}

impl Names {
    /// The names must be in natural order.
    pub(crate) fn of_robots(names: Vec<String>) -> Self {
        Self {
            robots: NameList::Listed(names.into()),
            treasures: NameList::Numbered("", 0),
        }
    }

    /// The name of a robot or treasure.
    ///
    /// # Panics
    /// If the swarm has no such id.
    pub fn of(&self, id: Id) -> Cow<'_, str> {
        let rank = id.number() as usize;
        match rank.checked_sub(self.robots.len()) {
            None => self.robots.name(rank),
            Some(rank) => self.treasures.name(rank),
        }
    }

    /// The robot with this name, or with one that differs only as `7.0` does from `7`, or in how an
    /// accent is encoded.
    pub fn find(&self, name: &str) -> Option<Id> {
        self.robots.matcher()(name).map(|rank| Id::new(rank as u32))
    }

    /// As [`find`](Self::find) for many names, and among the treasures if no robot has one.
    pub(crate) fn matcher(&self) -> impl Fn(&str) -> Option<Id> {
        let (robot, treasure) = (self.robots.matcher(), self.treasures.matcher());
        move |name| {
            let rank = robot(name).or_else(|| Some(self.robots.len() + treasure(name)?))?;
            Some(Id::new(rank as u32))
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.robots.len() + self.treasures.len()
    }
}

impl NameList {
    pub fn len(&self) -> usize {
        match self {
            Self::Numbered(_, count) => *count,
            Self::Listed(names) => names.len(),
        }
    }

    fn name(&self, rank: usize) -> Cow<'_, str> {
        assert!(rank < self.len(), "the id belongs to this swarm");
        match self {
            Self::Numbered(prefix, _) => format!("{prefix}{}", rank + 1).into(),
            Self::Listed(names) => names[rank].as_str().into(),
        }
    }

    /// Finds the rank of a name as another file spells it.
    pub fn matcher(&self) -> impl Fn(&str) -> Option<usize> {
        let respelled = LazyCell::new(move || {
            let names: &[String] = match self {
                Self::Numbered(..) => &[],
                Self::Listed(names) => names,
            };
            let keys = names.iter().map(|name| id_key(name)).zip(0..);
            let differs = |(key, rank): &(Cow<str>, usize)| *key != names[*rank];
            keys.filter(differs).collect::<HashMap<_, _>>()
        });
        move |name| {
            self.rank(name).or_else(|| {
                let key = id_key(name);
                self.rank(&key).or_else(|| respelled.get(&*key).copied())
            })
        }
    }

    fn rank(&self, name: &str) -> Option<usize> {
        match self {
            Self::Numbered(prefix, count) => {
                let rank = name
                    .strip_prefix(prefix)?
                    .parse::<usize>()
                    .ok()?
                    .checked_sub(1)?;
                (rank < *count && self.name(rank) == name).then_some(rank)
            }
            Self::Listed(names) => names
                .binary_search_by(|other| natural_order(other, name))
                .ok(),
        }
    }
}

/// Compares runs of digits as numbers, of any length. Only equal texts tie: `07` comes before `7`.
pub(crate) fn natural_order(a: &str, b: &str) -> Ordering {
    pieces(a).cmp(pieces(b)).then_with(|| a.cmp(b))
}

/// Each run of digits as (`0`, length, digits) without leading zeros, and each other byte alone.
fn pieces(name: &str) -> impl Iterator<Item = (u8, usize, &[u8])> {
    let runs = name
        .as_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    runs.map(|run| {
        if !run[0].is_ascii_digit() {
            return (run[0], 0, run);
        }
        let zeros = run.iter().take_while(|&&digit| digit == b'0').count();
        (b'0', run.len() - zeros, &run[zeros..])
    })
}
