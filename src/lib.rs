//! A solver for violent flows of a liquid and gases, on a GPU or the CPU.
//!
//! Build a [`Case`] from TOML, step a [`Simulation`] of it, and read fields from a [`Snapshot`]:
//!
//! ```
//! use shockdrop::{Case, Options, Simulation};
//!
//! let case = Case::shipped("sod")?.with(&["grid.cells=200"])?;
//! let mut simulation = Simulation::new(&case, &Options::default())?;
//! simulation.advance_to(case.end_time())?;
//!
//! let pressure = simulation.snapshot()?.field("pressure")?;
//! assert!((pressure[150] - 0.30313).abs() < 1e-3); // the exact value behind the shock
//! # Ok::<(), shockdrop::Error>(())
//! ```
//!
//! A [`Run`] also writes a folder, and [`Case::with_state`] starts from your own arrays.
//!
//! The method is that of Wong, Angel and Kiris, "A positivity-preserving Eulerian two-phase
//! approach with thermal relaxation for compressible flows with a liquid and gases"
//! (arXiv:2208.04488).

mod arrays;
mod case;
mod cli;
mod contour;
mod cpu;
mod error;
mod exact;
mod field;
mod gpu;
mod output;
mod panic;
mod peers;
mod ranks;
mod run;
mod simulation;
mod snapshot;
mod solver;
mod text;
mod verify;
mod views;

use shockdrop_physics::{self as physics, model, number};

pub use case::Case;
pub use cli::{command_line, command_line_with};
pub use error::{Error, ErrorKind};
pub use gpu::Kernel;
pub use run::{Run, Start};
pub use simulation::Simulation;
pub use simulation::options::{Backend, Options};
pub use snapshot::Snapshot;
pub use solver::Precision;
