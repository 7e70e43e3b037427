//! Ids as the input spelled them.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use swarmlet_sim::Id;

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

    /// The robot with this name.
    pub fn find(&self, name: &str) -> Option<Id> {
        self.robots.rank(name).map(|rank| Id::new(rank as u32))
    }

    /// The robot with this name, or else the treasure.
    pub(crate) fn find_any(&self, name: &str) -> Option<Id> {
        let treasure = || {
            Some(Id::new(
                (self.robots.len() + self.treasures.rank(name)?) as u32,
            ))
        };
        self.find(name).or_else(treasure)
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

    pub fn rank(&self, name: &str) -> Option<usize> {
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
