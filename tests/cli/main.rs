//! End-to-end tests, which drive the real executable.

mod background;
mod bad_input;
mod central;
mod check;
mod compare;
mod dispatch;
mod distances;
mod examples;
mod export;
mod faults;
mod graph_files;
mod hardware;
mod inputs;
mod json;
mod judge;
mod library;
#[cfg(target_os = "linux")]
mod limits;
mod matching;
mod mobility;
#[cfg(target_os = "linux")]
mod node;
mod out_folder;
mod plan;
mod programs;
#[path = "../../examples/matching/protocol.rs"]
mod protocol;
mod real_data;
mod released;
mod report;
mod reproducible;
mod summary;
mod support;
mod sweep;
mod tcp;
