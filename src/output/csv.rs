//! Tables of numbers: 1D snapshots, and reading any table back.

use super::file::write_durably;
use crate::error::{Error, Result};
use crate::snapshot::Snapshot;
use std::path::Path;

/// The shortest text that reads back as the same number. NaN stands for no value, and is left empty.
pub(crate) fn exact(value: f64) -> String {
    if value.is_nan() {
        String::new()
    } else if value == 0.0 || (1e-3..1e9).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

pub(crate) fn write(path: &Path, snapshot: &Snapshot) -> Result<()> {
    let [cells, _] = snapshot.cells();
    write_durably(path, |file| {
        let mut columns = vec![("x".to_string(), snapshot.x())];
        for (name, field) in super::stored_fields(snapshot) {
            columns.push((name, snapshot.values(field).map_err(std::io::Error::other)?));
        }
        columns.push(("time".into(), vec![snapshot.time(); cells]));
        let position = super::frame_position(snapshot);
        columns
            .extend(position.map(|position| (super::FRAME_POSITION.into(), vec![position; cells])));
        if snapshot.case.grid().is_stretched() {
            let edges = snapshot.x_edges();
            columns
                .extend([("x_left".into(), edges.clone()), ("x_right".into(), edges[1..].into())]);
        }
        let mut table = csv::Writer::from_writer(file);
        table.write_record(columns.iter().map(|(name, _)| name))?;
        for cell in 0..cells {
            table.write_record(columns.iter().map(|(_, values)| exact(values[cell])))?;
        }
        table.flush()
    })
}

/// A table's columns with their names.
pub(crate) fn read_columns(path: &Path) -> Result<Vec<(String, Vec<f64>)>> {
    let attempt = || {
        let mut table = csv::Reader::from_path(path)?;
        let mut columns: Vec<_> =
            table.headers()?.iter().map(|name| (name.to_string(), Vec::new())).collect();
        for row in table.deserialize::<Vec<Option<f64>>>() {
            columns
                .iter_mut()
                .zip(row?)
                .for_each(|((_, column), value)| column.push(value.unwrap_or(f64::NAN)));
        }
        Ok(columns)
    };
    attempt().map_err(|cause: csv::Error| Error::reading(path, cause))
}

pub(crate) fn read(path: &Path, name: &str) -> Result<Vec<f64>> {
    let column = read_columns(path)?.into_iter().find(|(known, _)| known == name);
    column
        .map(|(_, values)| values)
        .ok_or_else(|| Error::reading(path, format!("it has no column `{name}`")))
}
