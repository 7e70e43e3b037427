//! Progress bars: of one run, of a check, and how any is drawn.

use std::ops::ControlFlow;
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressStyle};
use swarmlet_sim::Length;
use tracing::Level;

use crate::problem::Moment;
use crate::run::Watcher;
use crate::{Names, interrupt};

const BAR: &str = "{elapsed:>3} {bar:30} {wide_msg}";

/// Draws on standard error if that is a terminal and no logs go there. Dropping it clears it.
pub fn drawn(bar: ProgressBar, template: &str) -> ProgressBar {
    if bar.is_hidden() || tracing::enabled!(Level::INFO) {
        return ProgressBar::hidden();
    }
    let bar = bar
        .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
        .with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(100));
    bar
}

pub struct Progress {
    bar: ProgressBar,
}

impl Progress {
    pub fn new(length: Length) -> Self {
        let (bar, template) = match length {
            Length::Exactly(rounds) => (ProgressBar::new(rounds.into()), BAR),
            _ => (
                ProgressBar::new_spinner(),
                "{elapsed:>3} {spinner} {wide_msg}",
            ),
        };
        let bar = drawn(bar.with_message("placing the robots"), template);
        Self { bar }
    }

    /// For [`count`](Self::count) and [`say`](Self::say).
    pub fn counting() -> Self {
        let bar = drawn(ProgressBar::new(1).with_message("starting"), BAR);
        Self { bar }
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
