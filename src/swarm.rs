//! The world, with the names of what is in it.

use swarmlet_sim::{Id, World};

use crate::names::Names;

/// A scenario's robots and treasures at one moment.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Swarm {
    /// Where they are, and their attributes.
    pub world: World,
    /// What the input calls them.
    pub names: Names,
}

impl Swarm {
    /// A thing's name. A corrupted robot can speak of an id that nothing has, which is `unknown`.
    pub fn name_of(&self, id: Id) -> String {
        match self.world.slot_of(id) {
            Some(_) => self.names.of(id).into_owned(),
            None => format!("unknown #{id}"),
        }
    }

    /// The name and the slot of each thing that is present, in the order of their ids, if its slot
    /// is `wanted`.
    pub fn named(&self, wanted: impl Fn(usize) -> bool) -> impl Iterator<Item = (String, usize)> {
        let slots = self.world.slots_by_id();
        slots
            .filter(move |&slot| self.world.present()[slot] && wanted(slot))
            .map(|slot| (self.name_of(self.world.profiles()[slot].id), slot))
    }
}
