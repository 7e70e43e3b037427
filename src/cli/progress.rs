//! The progress bar of one run.

use std::ops::ControlFlow;
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressStyle};
use swarmlet_sim::Length;
use tracing::Level;

use crate::problem::Moment;
use crate::run::Watcher;
use crate::{Names, interrupt};

/// Draws on standard error if that is a terminal and no logs go there. Dropping it clears it.
pub struct Progress {
    bar: ProgressBar,
}

impl Progress {
    pub fn new(length: Length) -> Self {
        let (bar, template) = match length {
            Length::Exactly(rounds) => (
                ProgressBar::new(rounds.into()),
                "{elapsed:>3} {bar:30} {wide_msg}",
            ),
            _ => (
                ProgressBar::new_spinner(),
                "{elapsed:>3} {spinner} {wide_msg}",
            ),
        };
        if bar.is_hidden() || tracing::enabled!(Level::INFO) {
            let bar = ProgressBar::hidden();
            return Self { bar };
        }
        let bar = bar
            .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
            .with_message("placing the robots")
            .with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_millis(100));
        Self { bar }
    }
}

impl Watcher for Progress {
    fn round(&mut self, now: &Moment<'_>, _: &Names) -> ControlFlow<()> {
        let figures = now.figures;
        let (changes, busy) = (HumanCount(figures.changes), HumanCount(figures.busy));
        let round = figures.round;
        self.bar.set_position(round.into());
        self.bar
            .set_message(format!("round {round}: {changes} changed, {busy} busy"));
        if interrupt::requested() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn judging(&mut self) {
        self.bar.set_message("checking the solution");
    }
}
