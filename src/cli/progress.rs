//! The progress bar of one run, or of a check.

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
        Self::styled(bar, template, "placing the robots")
    }

    /// For [`count`](Self::count) and [`say`](Self::say).
    pub fn counting() -> Self {
        Self::styled(
            ProgressBar::new(1),
            "{elapsed:>3} {bar:30} {wide_msg}",
            "starting",
        )
    }

    pub fn count(&self, done: u64, total: u64, noun: &str) {
        self.bar.set_length(total);
        self.bar.set_position(done);
        self.say(format!(
            "{} of {} {noun}",
            HumanCount(done),
            HumanCount(total)
        ));
    }

    pub fn say(&self, message: String) {
        self.bar.set_message(message);
    }

    fn styled(bar: ProgressBar, template: &str, message: &'static str) -> Self {
        if bar.is_hidden() || tracing::enabled!(Level::INFO) {
            let bar = ProgressBar::hidden();
            return Self { bar };
        }
        let bar = bar
            .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
            .with_message(message)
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
        interrupt::flow()
    }

    fn judging(&mut self) {
        self.bar.set_message("checking the solution");
    }
}
