//! Swarmlet's central knowledge: validity checks, optima and bounds.
