//! The Protocol trait and Swarmlet's protocols, as pure state machines.
