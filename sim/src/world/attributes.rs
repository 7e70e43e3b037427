//! Attributes that change, as those of a real robot can.

use std::sync::Arc;

use super::World;

impl World {
    /// Gives a slot another value of an attribute that it has.
    #[doc(hidden)]
    pub fn set_attribute(&mut self, slot: usize, name: &str, value: f64) {
        let profile = &mut Arc::make_mut(&mut self.profiles)[slot];
        match name {
            "cost" => profile.cost = value,
            "demand" => profile.demand = value,
            "weight" => profile.weight = value,
            "strength" => profile.strength = value,
            "skills" => profile.skills = value as u8,
            _ => {
                let mut columns = Arc::make_mut(&mut self.attributes).iter_mut();
                if let Some((_, values)) = columns.find(|column| column.0 == name) {
                    values[profile.id.number() as usize] = Some(value);
                }
            }
        }
    }
}
