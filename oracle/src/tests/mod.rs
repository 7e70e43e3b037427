//! The judges against brute force and the reference optima.

mod baselines;
mod bounds;
mod checks;
mod lp;
mod no_metric;
mod reach;
