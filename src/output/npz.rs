//! Snapshots as NumPy's `.npz`, with one array for each field.

use super::file::write_durably;
use crate::arrays::{self, Arrays, Writer};
use crate::error::{Error, Result};
use crate::snapshot::{Sink, Snapshot};
use crate::solver::Precision;
use crate::solver::grid::AXIS_NAMES;
use std::path::Path;

pub(crate) fn write(path: &Path, snapshot: &Snapshot) -> Result<()> {
    let (grid, precision) = (snapshot.case.grid(), snapshot.case.plan().content.precision);
    let shape = Vec::from_iter(grid.shape().into_iter().take(grid.dimensions).rev());
    write_durably(path, |file| {
        let mut archive = Writer::new(file);
        archive.add("time", &[], &[snapshot.time()])?;
        if let Some(position) = super::frame_position(snapshot) {
            archive.add(super::FRAME_POSITION, &[], &[position])?;
        }
        let names = &AXIS_NAMES[..grid.dimensions];
        for (name, centres) in names.iter().zip([snapshot.x(), snapshot.y(), snapshot.z()]) {
            archive.add(name, &[centres.len()], &centres)?;
        }
        for (name, edges) in names.iter().zip(snapshot.edges()).filter(|_| grid.is_stretched()) {
            archive.add(&format!("{name}_edges"), &[edges.len()], &edges)?;
        }
        for (name, field) in super::stored_fields(snapshot) {
            let stream = |sink: Sink| snapshot.stream_field(field, sink);
            match precision {
                Precision::F32 => {
                    archive.add_converted(&name, &shape, |value| value as f32, stream)?
                }
                Precision::F64 => archive.add_streamed(&name, &shape, stream)?,
            }
        }
        archive.finish()
    })
}

pub(crate) fn write_arrays(path: &Path, arrays: &Arrays) -> Result<()> {
    write_durably(path, |file| {
        let mut archive = Writer::new(file);
        arrays.iter().try_for_each(|(name, array)| {
            archive.add_streamed(name, &array.shape, |sink| array.stream(sink))
        })?;
        archive.finish()
    })
}

pub(crate) fn read(path: &Path, name: &str) -> Result<Vec<f64>> {
    arrays::read_one(path, name).map_err(|cause| Error::reading(path, cause))
}
