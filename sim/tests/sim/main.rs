//! The runtime: engines, schedules, radio, faults and motion.

mod channel;
mod engines;
mod faults;
mod hardware;
mod mobility;
mod neighbours;
mod order;
mod radio;
