//! VTK's XML image data (`.vti`) and rectilinear grids (`.vtr`), and ParaView's list of a series (`.pvd`).

use super::file::{numbered, write_durably};
use crate::error::{Error, Result};
use crate::snapshot::{Sink, Snapshot};
use crate::solver::Precision;
use crate::text::escaped;
use base64::prelude::{BASE64_STANDARD, Engine};
use std::io::{self, Write};
use std::path::Path;

/// The name under which VTK's readers look for a file's time.
const TIME: &str = "TimeValue";

/// Base64 keeps the file well-formed XML, which raw appended data would not.
fn write_array(
    file: &mut impl Write,
    name: &str,
    count: usize,
    stream: impl FnOnce(Sink) -> io::Result<()>,
) -> io::Result<()> {
    write!(
        file,
        r#"<DataArray type="Float64" Name="{}" NumberOfTuples="{count}" format="binary">"#,
        escaped(name),
    )?;
    let mut encoder = base64::write::EncoderWriter::new(&mut *file, &BASE64_STANDARD);
    encoder.write_all(&(8 * count as u64).to_le_bytes())?;
    stream(&mut |values| {
        values
            .chunks(3 << 10)
            .try_for_each(|some| encoder.write_all(&Precision::F64.to_bytes(some)))
    })?;
    writeln!(encoder.finish()?, "</DataArray>")
}

pub(crate) fn write_image(path: &Path, snapshot: &Snapshot) -> Result<()> {
    let grid = snapshot.case.grid();
    let ([dx, dy], [left, bottom]) = (grid.spacing(), grid.axes.map(|axis| axis.range[0]));
    let (left, bottom) =
        (left + snapshot.moment.frame_position, if grid.dimensions == 1 { 0.0 } else { bottom });
    let place = format!(r#" Origin="{left:e} {bottom:e} 0" Spacing="{dx:e} {dy:e} {dx:e}""#);
    write(path, snapshot, ["ImageData", &place], &[])
}

pub(crate) fn write_rectilinear(path: &Path, snapshot: &Snapshot) -> Result<()> {
    let y = if snapshot.case.grid().dimensions == 1 { vec![0.0] } else { snapshot.y_edges() };
    let edges = [("x_edges", snapshot.x_edges()), ("y_edges", y), ("z_edges", vec![0.0])];
    write(path, snapshot, ["RectilinearGrid", ""], &edges)
}

/// A data set of some `kind`, whose place is given by `attributes` or by `coordinates`.
fn write(
    path: &Path,
    snapshot: &Snapshot,
    [kind, attributes]: [&str; 2],
    coordinates: &[(&str, Vec<f64>)],
) -> Result<()> {
    let grid = snapshot.case.grid();
    let extent = format!("0 {} 0 {} 0 0", grid.shape()[0], grid.shape()[1] * (grid.dimensions - 1));
    write_durably(path, |file| {
        writeln!(file, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(
            file,
            r#"<VTKFile type="{kind}" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#
        )?;
        writeln!(file, "<{kind} WholeExtent=\"{extent}\"{attributes}>\n<FieldData>")?;
        write_array(file, TIME, 1, |sink| sink(&[snapshot.time()]))?;
        if let Some(position) = super::frame_position(snapshot) {
            write_array(file, super::FRAME_POSITION, 1, |sink| sink(&[position]))?;
        }
        writeln!(
            file,
            "</FieldData>\n<Piece Extent=\"{extent}\">\n<CellData Scalars=\"density\">"
        )?;
        for (name, field) in super::stored_fields(snapshot) {
            write_array(file, &name, grid.cells(), |sink| snapshot.stream_field(field, sink))?;
        }
        writeln!(file, "</CellData>")?;
        if !coordinates.is_empty() {
            writeln!(file, "<Coordinates>")?;
            for (name, edges) in coordinates {
                write_array(file, name, edges.len(), |sink| sink(edges))?;
            }
            writeln!(file, "</Coordinates>")?;
        }
        writeln!(file, "</Piece>\n</{kind}>\n</VTKFile>")
    })
}

/// Lists the numbered files beside `path` with their times, but none that could not be written.
pub(crate) fn write_series(path: &Path, extension: &str, times: &[f64]) -> Result<()> {
    let exists =
        |index| path.parent().is_some_and(|folder| numbered(folder, index, extension).is_file());
    write_durably(path, |file| {
        writeln!(file, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(file, "<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>")?;
        for (index, time) in times.iter().enumerate().filter(|&(index, _)| exists(index)) {
            writeln!(file, r#"<DataSet timestep="{time:e}" file="{index:05}.{extension}"/>"#)?;
        }
        writeln!(file, "</Collection>\n</VTKFile>")
    })
}

/// Reads a field, or `time`, from a file that [`write()`] made.
pub(crate) fn read(path: &Path, name: &str) -> Result<Vec<f64>> {
    let text = std::fs::read_to_string(path).map_err(|cause| Error::reading(path, cause))?;
    let attribute = format!(r#" Name="{}" "#, escaped(if name == "time" { TIME } else { name }));
    let decode = || {
        let (data, _) = text.split_once(&attribute)?.1.split_once('>')?.1.split_once('<')?;
        let bytes = BASE64_STANDARD.decode(data.trim()).ok()?;
        Some(bytes.as_chunks().0.iter().skip(1).map(|&value| f64::from_le_bytes(value)).collect())
    };
    decode().ok_or_else(|| Error::reading(path, format!("it has no whole array `{name}`")))
}
