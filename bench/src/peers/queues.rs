//! The plain tokio design: a task for each robot, and a queue entry for each receiver.

use std::sync::Arc;

use anyhow::{Context, Result};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use super::grid::Adjacency;
use super::workload::{Record, Workload};

enum Mail {
    Letter { round: u32, id: u32 },
    Act { round: u32, links: Arc<Adjacency> },
}

struct Tally {
    slot: usize,
    least: u32,
    heard: u64,
}

struct Robot {
    slot: usize,
    least: u32,
    queues: Arc<[UnboundedSender<Mail>]>,
    reports: UnboundedSender<Tally>,
}

impl Robot {
    async fn live(mut self, mut queue: UnboundedReceiver<Mail>) -> Option<()> {
        // By the parity of the round, as a neighbour may act before this robot does.
        let mut inboxes = [Vec::new(), Vec::new()];
        loop {
            match queue.recv().await? {
                Mail::Letter { round, id } => inboxes[round as usize % 2].push(id),
                Mail::Act { round, links } => {
                    self.act(round, &links, &mut inboxes[(round as usize - 1) % 2])?;
                }
            }
        }
    }

    fn act(&mut self, round: u32, links: &Adjacency, inbox: &mut Vec<u32>) -> Option<()> {
        let (slot, heard) = (self.slot, inbox.len() as u64);
        let least = inbox.drain(..).fold(self.least, u32::min);
        self.least = least;
        for &receiver in links.of(slot) {
            let letter = Mail::Letter { round, id: least };
            self.queues[receiver as usize].send(letter).ok()?;
        }
        self.reports.send(Tally { slot, least, heard }).ok()
    }
}

pub fn play(workload: &Workload, rounds: u32, threads: usize) -> Result<Record> {
    let mut runtime = tokio::runtime::Builder::new_multi_thread();
    let runtime = runtime.worker_threads(threads).build()?;
    runtime.block_on(conduct(workload, rounds))
}

async fn conduct(workload: &Workload, rounds: u32) -> Result<Record> {
    let mut record = Record::default();
    record.least = workload.ids();
    let (queues, receivers): (Vec<_>, Vec<_>) =
        record.least.iter().map(|_| unbounded_channel()).unzip();
    let queues: Arc<[_]> = queues.into();
    let (reports, mut reported) = unbounded_channel();
    for (slot, queue) in receivers.into_iter().enumerate() {
        let robot = Robot {
            slot,
            least: record.least[slot],
            queues: Arc::clone(&queues),
            reports: reports.clone(),
        };
        tokio::spawn(robot.live(queue));
    }
    let mut positions = workload.positions();
    let mut links = Arc::new(Adjacency::new(workload.side, &positions.points));
    for round in 1..=rounds {
        if workload.motion.is_some() {
            positions.advance(round);
            links = Arc::new(Adjacency::new(workload.side, &positions.points));
        }
        for queue in queues.iter() {
            let links = Arc::clone(&links);
            queue.send(Mail::Act { round, links })?;
        }
        let mut deliveries = 0;
        for _ in 0..queues.len() {
            let report = reported.recv().await.context("the robots ended early")?;
            record.least[report.slot] = report.least;
            deliveries += report.heard;
        }
        record.end_round(deliveries);
    }
    Ok(record)
}
