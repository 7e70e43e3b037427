//! The runtime: engines, schedules, radio, faults and motion.

mod engines;
mod faults;
mod mobility;
mod neighbours;
mod radio;
