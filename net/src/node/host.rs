//! Where a node's one robot runs.

use std::sync::Arc;

use swarmlet_agents::Profile;
use swarmlet_sim::engine::Scene;

use crate::agent::Body;
use crate::frames::Format;
use crate::wire::{CueReport, Work};
use crate::{Result, Robots};

/// The holder of a robot's state: this process, or a program that it has started.
pub struct Host(pub(crate) Box<dyn Runner>);

pub(crate) trait Runner {
    /// How messages and outputs are encoded.
    fn format(&self) -> Format;

    /// The name of a program's own protocol.
    fn program(&self) -> Option<String>;

    /// The farthest that the robot ever listens.
    fn range(&self, me: &Profile) -> f64;

    /// Follows the work's one cue. Also counts the letters that could not be read.
    fn follow(&mut self, scene: &Arc<Scene>, slot: usize, work: Work)
    -> Result<(CueReport, usize)>;
}

impl From<Robots> for Host {
    fn from(robots: Robots) -> Self {
        Self(Box::new(robots))
    }
}

impl Runner for Robots {
    fn format(&self) -> Format {
        Format::Binary
    }

    fn program(&self) -> Option<String> {
        None
    }

    fn range(&self, me: &Profile) -> f64 {
        self.0.range(me)
    }

    fn follow(
        &mut self,
        scene: &Arc<Scene>,
        slot: usize,
        work: Work,
    ) -> Result<(CueReport, usize)> {
        let unreadable = self.0.open(&work.letters);
        let body = Body {
            place: 0,
            me: &scene.world.profiles()[slot],
            surroundings: &**scene,
            sight: scene.sight,
            key: scene.key,
            range_of: &|nth| work.ranges[nth],
        };
        Ok((self.0.follow(&work.cues[0], work.round, &body)?, unreadable))
    }
}
