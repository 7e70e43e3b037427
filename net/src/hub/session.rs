//! The conversation with one agent. All that it learns of the world passes through here.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use foldhash::HashSet;
use swarmlet_agents::{Id, Point, Surroundings};
use swarmlet_sim::engine::Scene;
use tokio::sync::mpsc;
use tokio::time::{Instant, MissedTickBehavior, interval, sleep_until};

use super::{AgentEvent, HANG_UP_TIMEOUT, Job, RunInfo};
use crate::BEATS_PER_TIMEOUT;
use crate::frames::{ConnectionError, Format, Reader, Writer, within};
use crate::wire::{
    Attributes, CueReport, FIRST_VERSION, Hello, Sight, Step, ToAgent, ToHub, Welcome,
};

/// Unless the scenario says otherwise, work may take this many timeouts, and more for each robot.
const TIMEOUTS_FOR_WORK: u32 = 10;
const TIME_FOR_A_CUE: Duration = Duration::from_millis(10);
/// An answer to several looks ends once it holds this many things.
const MOST_SEEN: usize = 50_000;
const LONGEST_REASON: usize = 500;

pub struct Session<'a> {
    run: &'a RunInfo,
    shard: usize,
    slots: Range<usize>,
    reader: Reader,
    writer: Writer,
    /// The things whose profiles the agent has.
    introduced: HashSet<Id>,
    /// The attributes of things that the next message introduces.
    unsent: Vec<(Id, Attributes)>,
    /// For each of its robots, whether it gets its neighbours without asking.
    subscribed: Vec<bool>,
    version: u8,
    /// Whether the agent says how far its robots look. Otherwise they look as far as it is shown.
    reports_looks: bool,
    wants_ranges: bool,
}

/// A job that the agent has yet to report on.
struct Assigned {
    scene: Arc<Scene>,
    cues: Vec<(Id, Step)>,
    ranges: Vec<f64>,
    /// The numbers of the cues whose robots are now dormant.
    dormant: Vec<u32>,
    steps: Vec<(u32, Point)>,
    since: Instant,
    allowed: Duration,
}

impl<'a> Session<'a> {
    pub fn new(
        run: &'a RunInfo,
        shard: usize,
        hello: &Hello,
        reader: Reader,
        writer: Writer,
    ) -> Self {
        let slots = run.shards[shard].clone();
        Self {
            run,
            shard,
            subscribed: vec![!hello.asks; slots.len()],
            version: hello.version,
            reports_looks: hello.version > FIRST_VERSION
                && hello.asks
                && reader.format() == Format::Binary,
            wants_ranges: false,
            slots,
            reader,
            writer,
            introduced: HashSet::default(),
            unsent: Vec::new(),
        }
    }

    /// Has the agent do one job after another, until their queue is closed.
    pub async fn serve(
        mut self,
        mut jobs: mpsc::Receiver<Job>,
        events: &mpsc::Sender<(usize, AgentEvent)>,
    ) -> Result<(), ConnectionError> {
        let welcome = Welcome {
            robots: self.run.robots[self.slots.clone()].to_vec(),
            ..self.run.welcome.clone()
        };
        self.send(&ToAgent::Welcome(welcome)).await?;
        if self.version > FIRST_VERSION {
            self.send(&ToAgent::Hardware(self.run.hardware)).await?;
        }
        for slot in self.slots.clone() {
            self.note_attributes(slot);
        }
        let timeout = self.run.timeout;
        let mut beat = interval(timeout / BEATS_PER_TIMEOUT);
        beat.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let (mut current, mut deadline) = (None::<Assigned>, Instant::now() + timeout);
        loop {
            // Pings and answers pass through here, so that even a busy connection is checked.
            if let Some(job) = current
                .as_ref()
                .filter(|job| job.since.elapsed() > job.allowed)
            {
                return Err(ConnectionError::Overdue(job.allowed));
            }
            tokio::select! {
                biased;
                _ = beat.tick() => self.send(&ToAgent::Ping).await?,
                frame = self.reader.frame() => {
                    let message = self.reader.format().decode(&frame?)?;
                    if let Some(reports) = self.hear(message, current.as_mut()).await? {
                        current = None;
                        events.send((self.shard, AgentEvent::Done(reports))).await.ok();
                    }
                    deadline = Instant::now() + timeout;
                }
                job = jobs.recv(), if current.is_none() => match job {
                    Some(job) => current = Some(self.assign(job).await?),
                    None => return self.part().await,
                },
                () = sleep_until(deadline) => return Err(ConnectionError::Silent(timeout)),
            }
        }
    }

    fn note_attributes(&mut self, slot: usize) {
        if let Some(attributes) = self.run.attributes.get(slot) {
            let id = self.run.robots[slot].profile.id;
            self.unsent.push((id, attributes.clone()));
        }
    }

    async fn send(&mut self, message: &ToAgent) -> Result<(), ConnectionError> {
        let format = self.reader.format();
        if !self.unsent.is_empty() {
            let frame = format.frame(&ToAgent::Attributes(std::mem::take(&mut self.unsent)))?;
            self.writer.send(&frame, self.run.timeout).await?;
        }
        let frame = format.frame(message)?;
        self.writer.send(&frame, self.run.timeout).await
    }

    /// Lets the agent hang up first, since closing on unread bytes could discard the last frame.
    async fn part(mut self) -> Result<(), ConnectionError> {
        self.send(&ToAgent::End).await?;
        let drain = async {
            while self.reader.frame().await.is_ok() {}
            Ok(())
        };
        within(HANG_UP_TIMEOUT, drain).await
    }

    async fn assign(&mut self, Job { scene, mut work }: Job) -> Result<Assigned, ConnectionError> {
        for cue in work.cues.iter_mut().filter(|cue| cue.senses_changed) {
            let slot = self.own_slot(&scene, cue.robot)?;
            if self.subscribed[slot - self.slots.start] {
                cue.sight = Some(self.look(&scene, slot, f64::INFINITY));
            }
        }
        let cues = work.cues.iter().map(|cue| (cue.robot, cue.step)).collect();
        let usual = self.run.timeout * TIMEOUTS_FOR_WORK + TIME_FOR_A_CUE * work.cues.len() as u32;
        let mut ranges = std::mem::take(&mut work.ranges);
        if self.wants_ranges {
            self.send(&ToAgent::Ranges(std::mem::take(&mut ranges)))
                .await?;
        }
        if self.run.hardware.position && self.version > FIRST_VERSION {
            let positions = work.cues.iter().filter_map(|cue| scene.position(cue.robot));
            self.send(&ToAgent::Positions(positions.collect())).await?;
        }
        self.send(&ToAgent::Work(work)).await?;
        Ok(Assigned {
            scene,
            cues,
            ranges,
            dormant: Vec::new(),
            steps: Vec::new(),
            since: Instant::now(),
            allowed: self.run.work_timeout.unwrap_or(usual),
        })
    }

    /// Answers a question, or returns the reports that end the job.
    async fn hear(
        &mut self,
        message: ToHub,
        job: Option<&mut Assigned>,
    ) -> Result<Option<Vec<CueReport>>, ConnectionError> {
        let answer = match (message, job) {
            (ToHub::Alive, _) => return Ok(None),
            (ToHub::Failed { robot, reason }, Some(job)) => {
                self.own_slot(&job.scene, robot)?;
                let name = serde_json::Value::from((self.run.name_of)(robot));
                let reason: String = reason.chars().take(LONGEST_REASON).collect();
                return Err(ConnectionError::Rule(format!(
                    "robot {name} failed: {reason}"
                )));
            }
            (ToHub::Dormant(numbers), Some(job)) => {
                job.dormant = numbers;
                return Ok(None);
            }
            (ToHub::Steps(steps), Some(job)) => {
                job.steps = steps;
                return Ok(None);
            }
            (ToHub::Done(mut reports), Some(job)) => {
                self.check(&reports, &job.cues)?;
                for &number in &job.dormant {
                    numbered(&mut reports, number)?.is_dormant = true;
                }
                for &(number, step) in &job.steps {
                    let report = numbered(&mut reports, number)?;
                    (report.step, report.is_dormant) = (Some(Box::new(step)), false);
                }
                return Ok(Some(reports));
            }
            (ToHub::Ranging, job) if !self.wants_ranges => {
                self.wants_ranges = true;
                let Some(job) = job else { return Ok(None) };
                ToAgent::Ranges(job.ranges.clone())
            }
            (ToHub::Looked(radius), Some(job)) => {
                job.scene.note_look(radius);
                return Ok(None);
            }
            (ToHub::Look { robot, radius }, Some(Assigned { scene, .. })) => {
                ToAgent::Seen(self.look(scene, self.own_slot(scene, robot)?, radius))
            }
            (ToHub::Looks(looks), Some(Assigned { scene, .. })) => {
                let (mut sights, mut seen) = (Vec::new(), 0);
                for (robot, radius) in looks {
                    let sight = self.look(scene, self.own_slot(scene, robot)?, radius);
                    seen += 1 + sight.near.len();
                    sights.push(sight);
                    if seen >= MOST_SEEN {
                        break;
                    }
                }
                ToAgent::Sights(sights)
            }
            (ToHub::Measure { robot, from, to }, Some(Assigned { scene, .. })) => {
                ToAgent::Distances(self.measure(scene, self.own_slot(scene, robot)?, from, &to))
            }
            _ => return Err(ConnectionError::Rule("it spoke out of turn".into())),
        };
        self.send(&answer).await?;
        Ok(None)
    }

    fn own_slot(&self, scene: &Scene, robot: Id) -> Result<usize, ConnectionError> {
        scene
            .world
            .slot_of(robot)
            .filter(|slot| self.slots.contains(slot))
            .ok_or_else(|| {
                ConnectionError::Rule(format!("it asked for robot {robot}, which is not its own"))
            })
    }

    fn look(&mut self, scene: &Scene, slot: usize, radius: f64) -> Sight {
        let (robot, mut sight) = (self.run.robots[slot], Sight::default());
        let range = robot.range.min(scene.sight);
        self.subscribed[slot - self.slots.start] |= radius >= range;
        let radius = radius.min(range).max(0.0);
        if !self.reports_looks {
            scene.note_look(radius);
        }
        scene.visit_within(robot.profile.id, radius, &mut |profile, distance| {
            sight.near.push((profile.id, distance));
            if self.introduced.insert(profile.id) {
                sight.profiles.push(*profile);
            }
        });
        // The index's own order would hint at coordinates.
        sight.near.sort_unstable_by_key(|&(id, _)| id);
        sight.profiles.sort_unstable_by_key(|profile| profile.id);
        let introduced = sight.profiles.iter();
        for slot in introduced.filter_map(|profile| scene.world.slot_of(profile.id)) {
            self.note_attributes(slot);
        }
        sight
    }

    fn measure(&self, scene: &Scene, slot: usize, from: Id, to: &[Id]) -> Vec<Option<f64>> {
        let (robot, range) = (
            self.run.robots[slot].profile.id,
            self.run.robots[slot].range.min(scene.sight),
        );
        let sensed = |thing| scene.distance_within(robot, thing, range);
        let origin = sensed(from);
        let distance = |&thing: &Id| {
            origin.and(sensed(thing))?;
            scene.distance_within(from, thing, f64::INFINITY)
        };
        to.iter().map(distance).collect()
    }

    fn check(&self, reports: &[CueReport], cues: &[(Id, Step)]) -> Result<(), ConnectionError> {
        if reports.len() != cues.len() {
            let (got, due) = (reports.len(), cues.len());
            return Err(ConnectionError::Rule(format!(
                "it sent {got} reports for {due} cues"
            )));
        }
        for (report, &(cued, step)) in reports.iter().zip(cues) {
            let robot = report.robot;
            let complaint = if robot != cued {
                format!("it spoke for robot {robot} in the turn of robot {cued}")
            } else if step != Step::Act && report.message.is_some() {
                format!("robot {robot} broadcast while it was starting")
            } else if (self.run.check_output)(self.reader.format(), &report.output).is_err() {
                let problem = &self.run.welcome.protocol.name;
                format!("the output of robot {robot} is not of the kind that {problem} takes")
            } else {
                continue;
            };
            return Err(ConnectionError::Rule(complaint));
        }
        Ok(())
    }
}

fn numbered(reports: &mut [CueReport], number: u32) -> Result<&mut CueReport, ConnectionError> {
    let rule = || ConnectionError::Rule(format!("its work has no cue {number}"));
    reports.get_mut(number as usize).ok_or_else(rule)
}
