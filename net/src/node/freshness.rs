//! Tells new frames from recorded ones, with no clock and nothing stored between starts.
//!
//! Within one life of a sender, serials must rise. A life that is not known yet has to prove that
//! it is going on now: this node asks it in a frame, and it answers with that frame's stamp. No
//! recording holds a stamp that is newer than itself.

use std::collections::BTreeSet;

use foldhash::HashMap;
use swarmlet_sim::Id;

use super::Dropped;
use super::frame::{Frame, MOST_ANSWERS, MOST_ASKS, Stamp};

pub struct Freshness {
    /// Of the last frame that this node sent.
    own: Stamp,
    /// Only those that have answered, so at most the swarm.
    known: HashMap<Id, Known>,
    asks: BTreeSet<Id>,
    answers: Vec<Stamp>,
}

struct Known {
    newest: Stamp,
    /// This node's own serial when that came. A later life must answer a later frame.
    heard_after: u64,
}

impl Freshness {
    pub fn new(me: Id, life: u64) -> Self {
        Self {
            own: Stamp {
                sender: me,
                life,
                serial: 0,
            },
            known: HashMap::default(),
            asks: BTreeSet::new(),
            answers: Vec::new(),
        }
    }

    /// Whether this node sent it in this life. A broadcast comes back to its sender.
    pub fn is_own(&self, stamp: &Stamp) -> bool {
        (stamp.sender, stamp.life) == (self.own.sender, self.own.life)
    }

    /// Passes each frame of a living sender at most once.
    pub fn admit(&mut self, frame: &Frame<'_>) -> Result<(), Dropped> {
        let stamp = frame.stamp;
        let known = self.known.get(&stamp.sender);
        let same_life = known.filter(|known| known.newest.life == stamp.life);
        if same_life.is_some_and(|known| stamp.serial <= known.newest.serial) {
            return Err(Dropped::Replayed);
        }
        let since = known.map_or(0, |known| known.heard_after);
        let is_proof = |answer: &Stamp| self.is_own(answer) && answer.serial > since;
        let is_alive = same_life.is_some() || frame.answers.iter().any(is_proof);
        // Two strangers must each answer before they believe, or neither ever would.
        if frame.asks.contains(&self.own.sender) {
            self.answer(stamp);
        }
        if !is_alive {
            return Err(Dropped::Unconfirmed);
        }
        self.asks.remove(&stamp.sender);
        let known = Known {
            newest: stamp,
            heard_after: self.own.serial,
        };
        self.known.insert(stamp.sender, known);
        Ok(())
    }

    /// Asks a sender in the next frame. One that finds no room is asked when it is heard again.
    pub fn ask(&mut self, sender: Id) {
        if self.asks.len() < MOST_ASKS {
            self.asks.insert(sender);
        }
    }

    /// Each life has its own place, so that a recorded question does not push out a real one.
    fn answer(&mut self, question: Stamp) {
        let is_same = |old: &Stamp| (old.sender, old.life) == (question.sender, question.life);
        match self.answers.iter().position(is_same) {
            Some(at) => self.answers[at].serial = self.answers[at].serial.max(question.serial),
            None if self.answers.len() < MOST_ANSWERS => self.answers.push(question),
            None => {}
        }
    }

    /// The next frame, unless there is nothing to say, to ask or to answer.
    pub fn frame<'a>(
        &mut self,
        position: [f64; 3],
        message: Option<&'a [u8]>,
    ) -> Option<Frame<'a>> {
        if message.is_none() && self.asks.is_empty() && self.answers.is_empty() {
            return None;
        }
        self.own.serial += 1;
        Some(Frame {
            stamp: self.own,
            position,
            asks: std::mem::take(&mut self.asks).into_iter().collect(),
            answers: std::mem::take(&mut self.answers),
            message,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn start(id: u32, life: u64) -> Freshness {
        Freshness::new(Id::new(id), life)
    }

    fn speak(node: &mut Freshness) -> Frame<'static> {
        node.frame([0.0; 3], Some(b"")).unwrap()
    }

    fn hear(node: &mut Freshness, frame: &Frame<'_>) -> bool {
        let verdict = node.admit(frame);
        if verdict == Err(Dropped::Unconfirmed) {
            node.ask(frame.stamp.sender);
        }
        verdict.is_ok()
    }

    /// Five rounds, after the second of which both must believe each other. Returns `a`'s frames.
    #[track_caller]
    fn talk(a: &mut Freshness, b: &mut Freshness) -> Vec<Frame<'static>> {
        let round = |round| {
            let (from_a, from_b) = (speak(a), speak(b));
            let believed = [hear(b, &from_a), hear(a, &from_b)];
            assert!(round < 2 || believed == [true; 2]);
            from_a
        };
        (0..5).map(round).collect()
    }

    #[track_caller]
    fn assert_refused(node: &mut Freshness, recorded: &[Frame<'_>]) {
        for frame in recorded {
            assert!(!hear(node, frame), "{frame:?}");
            speak(node);
        }
    }

    #[test]
    fn a_frame_passes_once() {
        let (mut a, mut b) = (start(0, 10), start(1, 20));
        for frame in talk(&mut a, &mut b) {
            assert_eq!(b.admit(&frame), Err(Dropped::Replayed));
        }
    }

    #[test]
    fn a_recording_fails_after_its_sender_has_restarted() {
        let mut b = start(1, 20);
        let mut recorded = Vec::new();
        for life in 10..14 {
            let mut a = start(0, life);
            recorded.extend(talk(&mut a, &mut b));
            assert_refused(&mut b, &recorded);
            assert!(hear(&mut b, &speak(&mut a)));
        }
    }

    #[test]
    fn a_recording_fails_after_its_receiver_has_restarted() {
        let mut a = start(0, 10);
        let recorded = talk(&mut a, &mut start(1, 20));
        let mut b = start(1, 21);
        assert_refused(&mut b, &recorded);
        talk(&mut a, &mut b);
        assert_refused(&mut b, &recorded);
    }

    #[test]
    fn recorded_questions_do_not_keep_a_restarted_node_out() {
        let (mut old, mut b) = (start(0, 10), start(1, 20));
        let recorded = talk(&mut old, &mut b);
        let mut a = start(0, 11);
        let mut round = || {
            let (from_a, from_b) = (speak(&mut a), speak(&mut b));
            let believed = [hear(&mut b, &from_a), hear(&mut a, &from_b)];
            assert!(recorded.iter().all(|frame| !hear(&mut b, frame)));
            believed
        };
        assert_eq!([(); 3].map(|()| round())[2], [true; 2]);
    }

    #[test]
    fn strangers_take_bounded_room_and_a_crowd_gets_in_by_turns() {
        let mut hub = start(0, 1);
        let mut crowd: Vec<_> = (1..=300).map(|id| start(id, 2)).collect();
        let mut believed = 0;
        for _ in 0..20 {
            let frame = speak(&mut hub);
            assert!(frame.asks.len() <= MOST_ASKS && frame.answers.len() <= MOST_ANSWERS);
            let both_ways =
                |node: &mut Freshness| hear(node, &frame) & hear(&mut hub, &speak(node));
            believed = crowd.iter_mut().map(both_ways).filter(|&ok| ok).count();
        }
        assert_eq!(believed, 300);

        let mut deaf = start(0, 1);
        for life in 0..1000 {
            let mut stranger = start(life as u32 + 1, life);
            stranger.ask(Id::new(0));
            assert!(!hear(&mut deaf, &speak(&mut stranger)));
        }
        let room = (deaf.known.len(), deaf.asks.len(), deaf.answers.len());
        assert_eq!(room, (0, MOST_ASKS, MOST_ANSWERS));
    }
}
