//! The robots that a thing hears.

use super::message::{Goal, Message};
use crate::dispatch::{Body, Field};
use crate::{Activation, Id, Point};

pub(super) struct Peer {
    /// As it was when it last spoke.
    pub body: Body,
    pub goal: Goal,
    /// Rounds since then.
    pub silence: u32,
}

impl Peer {
    /// One that drives there has come nearer while it was not heard.
    pub fn rounds_to(&self, treasure: Id, place: &Point) -> f64 {
        let driven = if self.goal.treasure() == Some(treasure) {
            self.silence
        } else {
            0
        };
        (self.body.rounds_to(place) - f64::from(driven)).max(0.0)
    }
}

/// Ascending by id, so that nothing depends on the order of the inbox.
#[derive(Default)]
pub(super) struct Peers(Vec<Peer>);

impl Peers {
    /// Keeps only robots whose goal is `wanted`.
    pub fn hear(
        &mut self,
        now: &Activation<'_, Message>,
        field: &Field,
        lease: u32,
        wanted: impl Fn(Goal) -> bool,
    ) {
        self.0
            .iter_mut()
            .for_each(|peer| peer.silence += now.elapsed);
        for letter in now.inbox.iter() {
            let Message::Robot(status, _) = &letter.message else {
                continue;
            };
            let body = Body {
                id: letter.from,
                place: field.unpack(status.place),
                speed: status.speed.into(),
                strength: status.strength,
            };
            let peer = Peer {
                body,
                goal: status.goal,
                silence: 0,
            };
            match self
                .0
                .binary_search_by_key(&letter.from, |peer| peer.body.id)
            {
                Ok(place) => self.0[place] = peer,
                Err(place) if wanted(peer.goal) => self.0.insert(place, peer),
                Err(_) => {}
            }
        }
        self.0
            .retain(|peer| peer.silence <= lease && wanted(peer.goal));
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Peer> {
        self.0.iter()
    }
}
