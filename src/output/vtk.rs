//! VTK's XML image data (`.vti`) and rectilinear grids (`.vtr`), and ParaView's list of a series (`.pvd`).

use super::file::{numbered, write_durably};
use crate::error::{Error, Result};
use crate::snapshot::{Sink, Snapshot};
use crate::solver::Precision;
use crate::text::escaped;
use base64::prelude::{BASE64_STANDARD, Engine};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

/// The name under which VTK's readers look for a file's time.
const TIME: &str = "TimeValue";

/// Base64 keeps the file well-formed XML, which raw appended data would not.
fn write_array(
    file: &mut impl Write,
    name: &str,
    (count, precision): (usize, Precision),
    stream: impl FnOnce(Sink) -> io::Result<()>,
) -> io::Result<()> {
    write!(
        file,
        r#"<DataArray type="Float{}" Name="{}" NumberOfTuples="{count}" format="binary">"#,
        8 * precision.bytes(),
        escaped(name),
    )?;
    let mut encoder = base64::write::EncoderWriter::new(&mut *file, &BASE64_STANDARD);
    encoder.write_all(&(precision.bytes() as u64 * count as u64).to_le_bytes())?;
    stream(&mut |values| {
        values.chunks(3 << 10).try_for_each(|some| encoder.write_all(&precision.to_bytes(some)))
    })?;
    writeln!(encoder.finish()?, "</DataArray>")
}

pub(crate) fn write_image(path: &Path, snapshot: &Snapshot) -> Result<()> {
    let grid = snapshot.case.grid();
    let origin = |axis: usize| match axis {
        0 => grid.axes[0].range[0] + snapshot.moment.frame_position,
        _ => {
            if axis < grid.dimensions {
                grid.axes[axis].range[0]
            } else {
                0.0
            }
        }
    };
    let ([dx, dy, dz], [left, bottom, back]) = (grid.spacing(), std::array::from_fn(origin));
    let dz = if grid.dimensions == 3 { dz } else { dx };
    let back = if grid.dimensions == 3 { format!("{back:e}") } else { "0".into() };
    let place = format!(r#" Origin="{left:e} {bottom:e} {back}" Spacing="{dx:e} {dy:e} {dz:e}""#);
    write(path, snapshot, ["ImageData", &place], &[])
}

pub(crate) fn write_rectilinear(path: &Path, snapshot: &Snapshot) -> Result<()> {
    let [x, y, z] = corners(snapshot);
    let edges = [("x_edges", x), ("y_edges", y), ("z_edges", z)];
    write(path, snapshot, ["RectilinearGrid", ""], &edges)
}

/// Along an axis that the grid lacks there is only 0.
fn corners(snapshot: &Snapshot) -> [Vec<f64>; 3] {
    let mut edges = snapshot.edges();
    edges[snapshot.case.grid().dimensions..].fill(vec![0.0]);
    edges
}

/// A data set of some `kind`, whose place is given by `attributes` or by `coordinates`.
fn write(
    path: &Path,
    snapshot: &Snapshot,
    [kind, attributes]: [&str; 2],
    coordinates: &[(&str, Vec<f64>)],
) -> Result<()> {
    let grid = snapshot.case.grid();
    let extent = corners(snapshot).map(|edges| format!("0 {}", edges.len() - 1)).join(" ");
    let (single, precision) = ((1, Precision::F64), snapshot.case.plan().content.precision);
    write_durably(path, |file| {
        writeln!(file, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(
            file,
            r#"<VTKFile type="{kind}" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#
        )?;
        writeln!(file, "<{kind} WholeExtent=\"{extent}\"{attributes}>\n<FieldData>")?;
        write_array(file, TIME, single, |sink| sink(&[snapshot.time()]))?;
        if let Some(position) = super::frame_position(snapshot) {
            write_array(file, super::FRAME_POSITION, single, |sink| sink(&[position]))?;
        }
        writeln!(
            file,
            "</FieldData>\n<Piece Extent=\"{extent}\">\n<CellData Scalars=\"density\">"
        )?;
        for (name, field) in super::stored_fields(snapshot) {
            write_array(file, &name, (grid.cells(), precision), |sink| {
                snapshot.stream_field(field, sink)
            })?;
        }
        writeln!(file, "</CellData>")?;
        if !coordinates.is_empty() {
            writeln!(file, "<Coordinates>")?;
            for (name, edges) in coordinates {
                write_array(file, name, (edges.len(), Precision::F64), |sink| sink(edges))?;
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
    let attribute = format!(r#" Name="{}" "#, escaped(if name == "time" { TIME } else { name }));
    let element = find_element(path, &attribute).map_err(|cause| Error::reading(path, cause))?;
    let decode = |(tag, text): (String, Vec<u8>)| {
        let precision =
            if tag.contains(r#"type="Float32""#) { Precision::F32 } else { Precision::F64 };
        let bytes = BASE64_STANDARD.decode(text.strip_suffix(b"<")?.trim_ascii()).ok()?;
        Some(precision.read_bytes(bytes.get(size_of::<u64>()..)?))
    };
    (element.and_then(decode))
        .ok_or_else(|| Error::reading(path, format!("it has no whole array `{name}`")))
}

/// The first tag with an attribute, and what follows it up to the next `<`. A 3D file is too large to hold.
fn find_element(path: &Path, attribute: &str) -> io::Result<Option<(String, Vec<u8>)>> {
    let mut file = BufReader::with_capacity(1 << 16, File::open(path)?);
    while file.skip_until(b'<')? > 0 {
        let (mut tag, mut text) = (Vec::new(), Vec::new());
        file.read_until(b'>', &mut tag)?;
        let tag = String::from_utf8_lossy(&tag);
        if tag.contains(attribute) {
            file.read_until(b'<', &mut text)?;
            return Ok(Some((tag.into(), text)));
        }
    }
    Ok(None)
}
