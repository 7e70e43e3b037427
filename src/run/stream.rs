//! A run as an asynchronous stream of rounds.

use std::fmt;
use std::ops::ControlFlow;
use std::pin::Pin;
use std::task::{Context, Poll};

use swarmlet_oracle::Verdict;
use swarmlet_sim::RoundFigures;
use tokio::sync::{mpsc, oneshot};
use tokio_stream::wrappers::ReceiverStream;
use tokio_stream::{Stream, StreamExt};

use super::{Engine, Finished, Watcher, run};
use crate::problem::{Answer, Moment};
use crate::{Error, Names, Result, Scenario, Swarm};

/// The swarm at the end of one round.
pub struct Round {
    /// The round's number, and what happened in it.
    pub figures: RoundFigures,
    /// Where everything is.
    pub swarm: Swarm,
    answer: Box<dyn Answer>,
}

impl Round {
    /// Has the oracle check this round. Rounds that are not asked cost nothing.
    ///
    /// A problem whose robots [drive](crate::Problem::DRIVES) may have observed later rounds by then.
    pub fn verdict(&self) -> Verdict {
        self.answer.check(&self.swarm.world)
    }

    /// The decisions by slot, if `D` is the problem's [`Decision`](crate::Problem::Decision).
    pub fn decisions<D: 'static>(&self) -> Option<&[D]> {
        self.answer.decisions_as()
    }
}

impl fmt::Debug for Round {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.figures.fmt(f)
    }
}

/// The stream of a run's [`Round`]s. Dropping it ends the run after its current round.
///
/// The run is never more than two rounds ahead of its reader. The stream also ends when the run
/// fails, so call [`finish`](Self::finish) to learn how it went.
#[derive(Debug)]
#[must_use = "dropping the stream ends the run"]
pub struct Rounds {
    rounds: ReceiverStream<Round>,
    end: oneshot::Receiver<Result<Finished>>,
}

impl Scenario {
    /// As [`solve`](Self::solve), but on threads of its own, and round by round.
    ///
    /// It works under any executor. The [front page](crate) has an example.
    pub fn follow(&self, engine: &Engine) -> Rounds {
        let (mut sender, rounds) = mpsc::channel(1);
        let (ended, end) = oneshot::channel();
        let (scenario, engine) = (self.clone(), engine.clone());
        // A thread that cannot start drops both senders, as one that panics does.
        let thread = std::thread::Builder::new().name("swarmlet".into());
        drop(thread.spawn(move || ended.send(run(&scenario, &engine, &mut sender)).is_ok()));
        Rounds {
            rounds: ReceiverStream::new(rounds),
            end,
        }
    }
}

impl Rounds {
    /// Lets the run go on to its end, and gives its result.
    ///
    /// # Errors
    /// As [`Scenario::solve`], and if the protocol or the problem panics.
    pub async fn finish(mut self) -> Result<Finished> {
        while self.next().await.is_some() {}
        self.stop().await
    }

    /// Ends the run after its current round, and gives its result so far.
    ///
    /// # Errors
    /// As [`finish`](Self::finish).
    pub async fn stop(self) -> Result<Finished> {
        drop(self.rounds);
        let lost = |_| Error::failure("the run panicked, or its thread could not start");
        self.end.await.map_err(lost)?
    }
}

impl Stream for Rounds {
    type Item = Round;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Round>> {
        Pin::new(&mut self.rounds).poll_next(context)
    }
}

impl Watcher for mpsc::Sender<Round> {
    fn round(&mut self, now: &Moment<'_>, names: &Names) -> ControlFlow<()> {
        let round = Round {
            figures: now.figures,
            swarm: Swarm {
                world: now.world.clone(),
                names: names.clone(),
            },
            answer: now.answer.kept(),
        };
        match self.blocking_send(round) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    }
}
