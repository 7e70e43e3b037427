//! How a robot tells its neighbours that it hears them, a few in each frame.

use serde::{Deserialize, Serialize};

use crate::Id;

/// The room for the numbers of a roll. Any two fit.
const MOST_BYTES: usize = 12;

/// A stretch of the ids that a robot hears, in circular order: the first id, and then how many ids
/// lie before each next one. So it also shows who is not heard.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Roll(Box<[u32]>);

impl Roll {
    /// As many of `heard` as fit, and the last of them, with which the next roll should begin.
    pub fn call(first: Id, heard: impl Iterator<Item = Id>) -> (Self, Id) {
        let (mut numbers, mut last) = (vec![first.number()], first);
        let mut bytes = encoded_size(first.number());
        for id in heard {
            let skipped = id.number().wrapping_sub(last.number()).wrapping_sub(1);
            bytes += encoded_size(skipped);
            if bytes > MOST_BYTES {
                break;
            }
            numbers.push(skipped);
            last = id;
        }
        (Self(numbers.into()), last)
    }

    /// Whether the sender hears `me`, if this stretch tells.
    #[inline]
    pub fn includes(&self, me: Id) -> Option<bool> {
        let (first, gaps) = self.0.split_first()?;
        let mut ahead = me.number().wrapping_sub(*first);
        for &skipped in gaps {
            if ahead <= skipped {
                return Some(ahead == 0);
            }
            ahead -= skipped + 1;
        }
        (ahead == 0).then_some(true)
    }
}

/// The bytes of a variable-length integer on the wire.
fn encoded_size(number: u32) -> usize {
    match number {
        0..=250 => 1,
        251..=0xffff => 3,
        _ => 5,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_roll_tells_only_of_its_stretch() {
        let (roll, last) = Roll::call(Id::new(7), [9, 2, 4, 900_000].map(Id::new).into_iter());
        let told = [7, 8, 9, 10, 0, 2, 3, 4, 5, 6].map(|id| roll.includes(Id::new(id)));
        let (yes, no) = (Some(true), Some(false));
        assert_eq!(told, [yes, no, yes, no, no, yes, no, yes, None, None]);
        assert_eq!(last, Id::new(4));
    }
}
