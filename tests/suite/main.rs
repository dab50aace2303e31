//! Tests through the library's public face and the command line, in one binary to link once.

mod backends;
mod case_files;
mod combinations;
mod commands;
mod docs;
mod invariants;
mod lost_outputs;
mod mistakes;
mod outputs;
mod peaks;
mod published;
mod quiet;
mod real_fluids;
mod reference;
mod releases;
mod resume;
mod retries;
mod shapes;
mod shipped;
mod start;
mod start_files;
mod support;
mod surroundings;
mod timed_sides;
mod two_temperatures;
mod warnings;
