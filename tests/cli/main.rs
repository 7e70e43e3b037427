//! End-to-end tests, which drive the real executable.

mod bad_input;
mod examples;
mod faults;
mod json;
mod library;
mod mobility;
mod out_folder;
mod real_data;
mod reproducible;
mod summary;
mod support;
mod tcp;
