//! The writers, one file a format, and the readers that resuming and rendering need.

pub(crate) mod animation;
pub(crate) mod checkpoint;
pub(crate) mod csv;
pub(crate) mod file;
pub(crate) mod history;
pub(crate) mod history_plot;
pub(crate) mod line_plot;
pub(crate) mod lines;
pub(crate) mod npz;
pub(crate) mod page;
pub(crate) mod picture;
pub(crate) mod saved;
pub(crate) mod series;
pub(crate) mod summary;
mod units;
pub(crate) mod vtk;

use crate::field::Field;
use crate::snapshot::Snapshot;
use crate::solver::frame::FRAME_POSITION;

/// The fields of a snapshot file, with their names.
fn stored_fields(snapshot: &Snapshot) -> impl Iterator<Item = (String, Field)> {
    let fields = Field::stored(snapshot.case.problem());
    fields.into_iter().map(|field| (field.name(snapshot.case.fluids()), field))
}

/// How far the snapshot's grid has travelled, if it follows a fluid.
fn frame_position(snapshot: &Snapshot) -> Option<f64> {
    snapshot.case.problem().followed.map(|_| snapshot.moment.frame_position)
}
