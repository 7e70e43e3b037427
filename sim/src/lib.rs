//! Swarmlet's world, radio, schedules and engines.
