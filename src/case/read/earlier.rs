//! Reads the checkpoint in a run's folder, for a region that starts `from` it.

use crate::case::region::data::Files;
use crate::case::remap::Earlier;
use crate::case::syntax::mistake::Source;
use crate::solver::checkpoint::{CheckpointFile, NAMES};
use crate::solver::frame::Frame;
use crate::solver::state::State;
use crate::solver::units::Units;
use crate::solver::{Precision, Problem};
use serde::Deserialize;
use std::fs::File;
use std::io::{self, BufReader};
use std::path::Path;

/// The part of a checkpoint's header that gives its state a meaning.
#[derive(Deserialize)]
struct Header {
    case: String,
    precision: Precision,
    progress: Progress,
    units: Option<Units>,
}

#[derive(Deserialize)]
struct Progress {
    time: f64,
    frame: Option<Frame>,
}

pub(super) fn read(folder: &Path) -> io::Result<Earlier> {
    let path = NAMES.map(|name| folder.join(name)).into_iter().find(|path| path.is_file());
    let path = path.ok_or_else(|| io::Error::other("it holds no checkpoint"))?;
    let opened = CheckpointFile::open(BufReader::new(File::open(&path)?));
    let (mut file, Header { case, precision, progress, units }) =
        opened.map_err(|cause| match cause.kind() {
            io::ErrorKind::UnexpectedEof => {
                io::Error::other("its checkpoint is truncated or damaged")
            }
            _ => cause,
        })?;
    let source = Source { label: "case".into(), text: case, notes: Vec::new() };
    let content = super::read(&source, Files::stored_in(folder)).map_err(|mistake| {
        io::Error::other(format!("its checkpoint's case is wrong: {}", mistake.cause))
    })?;
    let (problem, Progress { time, frame }) = (content.problem, progress);
    file.require_size_of(&problem)?;
    let state = State {
        units: units.unwrap_or(Units::SI),
        frame_velocity: frame.map_or(0.0, |frame| frame.velocity),
        ..file.read_rows(&problem, precision, 0..problem.grid.rows())?
    };
    if !state.units.are_valid() || !state.is_admissible(&problem) {
        return Err(io::Error::other("its checkpoint's state is not admissible"));
    }
    let problem = Problem { units: state.units, ..problem };
    let frame_position = frame.map_or(0.0, |frame| frame.position_at(time));
    Ok(Earlier { problem, fluid_names: content.fluid_names, state, time, frame_position })
}
