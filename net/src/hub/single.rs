//! A node as the hub of its one robot, which runs in a user's program.

use std::sync::Arc;

use serde_json::value::RawValue;
use swarmlet_agents::Profile;
use swarmlet_sim::World;
use swarmlet_sim::engine::Scene;

use super::{Hosting, Hub, Program};
use crate::frames::Format;
use crate::node::{Host, Runner};
use crate::wire::{Cue, CueReport, Step, Work};
use crate::{Error, Result};

type Open = dyn Fn(&Hosting, &World) -> Result<Hub>;

struct Single {
    hub: Hub,
    program: Program,
    slot: usize,
    open: Box<Open>,
}

impl Host {
    /// Starts a program as the agent of one slot. `open` is [`Hub::open`], which knows the types.
    pub fn program(program: Program, world: &World, slot: usize, open: Box<Open>) -> Result<Self> {
        let hub = open(&hosting(&program, slot)?, world)?;
        Ok(Self(Box::new(Single {
            hub,
            program,
            slot,
            open,
        })))
    }
}

fn hosting(program: &Program, slot: usize) -> Result<Hosting> {
    Ok(Hosting {
        only: Some(slot),
        ..Hosting::program(program.clone(), 1)?
    })
}

impl Single {
    fn ask(&mut self, scene: &Arc<Scene>, work: Work) -> Result<CueReport> {
        self.hub.pool.submit(scene, &[self.slot], work);
        let cause = match self.hub.pool.collect(1).map(|mut answers| answers.pop()) {
            Ok(Some((_, Some(report)))) => return Ok(report),
            Ok(_) => "the agent was lost".into(),
            Err(cause) => cause.to_string(),
        };
        Err(Error::failure(self.hub.children.explain(cause)))
    }

    /// An agent is told a robot's attributes only when it joins, so new ones take a new agent.
    fn restart(&mut self, scene: &Arc<Scene>, work: &Work) -> Result<CueReport> {
        self.dismiss();
        self.hub.children = Default::default();
        let open = &self.open;
        self.hub = open(&hosting(&self.program, self.slot)?, &scene.world)?;
        let start = Cue {
            step: Step::Start,
            heard: Vec::new(),
            ..work.cues[0].clone()
        };
        let start = Work {
            round: work.round,
            cues: vec![start],
            ..Work::default()
        };
        self.ask(scene, start)
    }

    fn dismiss(&mut self) {
        self.hub.pool.dismiss();
        self.hub.children.await_end();
    }
}

impl Runner for Single {
    fn format(&self) -> Format {
        self.hub.pool.dialect.format
    }

    fn program(&self) -> Option<String> {
        self.hub.program()
    }

    fn range(&self, _: &Profile) -> f64 {
        self.hub.pool.run.robots[self.slot].range
    }

    fn follow(
        &mut self,
        scene: &Arc<Scene>,
        _: usize,
        mut work: Work,
    ) -> Result<(CueReport, usize)> {
        let (cue, mut listening) = (&work.cues[0], None);
        if cue.step == Step::Act && cue.senses_changed {
            listening = self
                .restart(scene, &work)?
                .listening
                .or(Some(f64::INFINITY));
        }
        let unreadable = match self.format() {
            Format::Json => keep_json(&mut work),
            Format::Binary => 0,
        };
        let mut report = self.ask(scene, work)?;
        report.listening = report.listening.or(listening);
        Ok((report, unreadable))
    }
}

impl Drop for Single {
    fn drop(&mut self) {
        self.dismiss();
    }
}

/// Removes and counts the letters that would break the agent's line of JSON.
fn keep_json(work: &mut Work) -> usize {
    let is_json =
        |text: &[u8]| !text.contains(&b'\n') && serde_json::from_slice::<&RawValue>(text).is_ok();
    let all = work.letters.len();
    let heard = work.letters.drain(..).zip(work.ranges.drain(..));
    let kept = heard
        .filter(|(letter, _)| is_json(&letter.message.0))
        .unzip();
    (work.letters, work.ranges) = kept;
    work.cues[0].heard.truncate(work.letters.len());
    all - work.letters.len()
}

#[cfg(test)]
mod tests {
    use swarmlet_agents::Id;

    use super::*;
    use crate::wire::{EncodedLetter, Payload};

    #[test]
    fn a_letter_that_is_no_line_of_json_is_left_out_with_its_distance() {
        let letter = |text: &str| EncodedLetter {
            from: Id::new(1),
            message: Payload(text.into()),
        };
        let cue = Cue {
            robot: Id::new(0),
            step: Step::Act,
            repeat: 0,
            senses_changed: false,
            heard: vec![0, 1, 2],
            sight: None,
        };
        let mut work = Work {
            round: 1,
            letters: ["{", "[1,\n2]", "[3]"].map(letter).into(),
            cues: vec![cue],
            ranges: vec![1.0, 2.0, 3.0],
        };
        assert_eq!(keep_json(&mut work), 2);
        assert_eq!(
            (work.letters, work.ranges),
            (vec![letter("[3]")], vec![3.0])
        );
        assert_eq!(work.cues[0].heard, [0]);
    }
}
