//! Pictures of a line: x–t diagrams, and the positions and speeds of its surfaces.

use super::history_plot::Table;
use super::picture::diagram;
use super::picture::plot::{self, Curve};
use super::picture::scale::extremes;
use super::{lines, npz};
use crate::case::Case;
use crate::case::plan::{Image, Line};
use crate::error::{Error, Result};
use crate::text;
use std::path::Path;

/// A diagram without a range is logarithmic if its highest value is this many times its lowest.
const LOG_FROM: f64 = 300.0;
/// A speed is taken over at least this many cells of the path, since a position is good to a tenth of one.
const CELLS_FOR_A_SPEED: f64 = 2.0;
/// But over no more than this share of the rows to either side, so that a slow surface keeps its turning points.
const MOST_ROWS: f64 = 0.02;
/// A move of this many cells, and this many times as fast as the moves beside it, is to another surface.
const JUMP: [f64; 2] = [1.0, 4.0];

/// An x–t diagram of the `image`'s field, from the line's file in a `run`'s folder.
pub(crate) fn diagram(
    path: &Path,
    [run, history]: [&Path; 2],
    case: &Case,
    (line, image): (&Line, &Image),
) -> Result<()> {
    let file = lines::path(run, &line.name);
    let (times, values) = (npz::read(&file, "time")?, lines::read(&file, case, image.field)?);
    if values.len() != times.len() * line.distances.len() {
        return Err(Error::reading(&file, "it does not fit the line in the run's case.toml"));
    } else if times.len() < 2 {
        return Err(Error::reading(&file, "a diagram needs two outputs, and it has fewer"));
    }
    let table = Table::read(history)?;
    let column = |name: &str| table.column(name).unwrap_or_default().iter().copied();
    let surfaces = line.columns().map(|name| column("time").zip(column(&name)));
    let surfaces = Vec::from_iter(surfaces.into_iter().flatten().filter(|at| !at.1.is_nan()));
    let spans_decades = extremes(false, values.iter().copied())
        .is_some_and(|[low, high]| low > 0.0 && high > LOG_FROM * low);
    let image =
        &Image { log: image.log || (image.range.is_none() && spans_decades), ..image.clone() };
    diagram::draw(case, (line, image), (&times, &values), &surfaces).save(path)
}

/// The positions of the first and the last surface against time, and their speeds. Returns whether the line ever
/// meets one; if not, nothing is written.
pub(crate) fn surfaces(path: &Path, history: &Path, case: &Case, line: &Line) -> Result<bool> {
    let (table, grid) = (Table::read(history)?, case.grid());
    let (times, mut positions, mut rates) =
        (table.column("time").unwrap_or_default(), Vec::new(), Vec::new());
    let (unit, prefix) = text::prefix(line.segment.length());
    let cell = |distance: f64| match case.problem().followed {
        Some(_) => grid.widest_spacing(),
        None => grid.widest_at(line.segment.at(distance)),
    };
    let mut columns =
        Vec::from_iter(line.columns().map(|name| table.column(&name).unwrap_or_default()));
    columns.retain(|column| column.iter().any(|at| !at.is_nan()));
    columns.dedup_by(|a, b| a.iter().zip(*b).all(|(a, b)| a.to_bits() == b.to_bits()));
    let names = if columns.len() == 2 { ["first", "last"] } else { [""; 2] };
    for (distances, name) in columns.into_iter().zip(names) {
        let jumps = jumps(times, distances, cell);
        let broken = |mut curve: Curve| {
            jumps
                .iter()
                .rev()
                .for_each(|&row| curve.points.insert(row, (curve.points[row].0, f64::NAN)));
            curve
        };
        let scaled = Vec::from_iter(distances.iter().map(|distance| distance / unit));
        positions.push(broken(table.against_time(name, &scaled)));
        rates.push(broken(table.against_time(name, &speeds(times, distances, &jumps, cell))));
    }
    if positions.is_empty() {
        return Ok(false);
    }
    let mut plots = [
        table.plot(&format!("distance ({prefix}m)"), positions),
        table.plot("speed along the line (m/s)", rates),
    ];
    plots[0].title = line.name.clone();
    plot::write(path, &plots).map(|()| true)
}

/// The rows whose surface is another than that of the row before: one that has formed, or was hidden behind it.
fn jumps(times: &[f64], distances: &[f64], cell: impl Fn(f64) -> f64) -> Vec<usize> {
    let speed = |row: usize| match (1..distances.len()).contains(&row) {
        true => ((distances[row] - distances[row - 1]) / (times[row] - times[row - 1])).abs(),
        false => f64::NAN,
    };
    let is_jump = |&row: &usize| {
        let moved = (distances[row] - distances[row - 1]).abs();
        let beside = speed(row - 1).max(speed(row + 1));
        moved.is_nan() || (moved > JUMP[0] * cell(distances[row]) && speed(row) > JUMP[1] * beside)
    };
    (1..distances.len()).filter(is_jump).collect()
}

/// The rate at which the distance changes in each row, from rows of the same surface alone.
fn speeds(
    times: &[f64],
    distances: &[f64],
    jumps: &[usize],
    cell: impl Fn(f64) -> f64,
) -> Vec<f64> {
    let most = (MOST_ROWS * distances.len() as f64).ceil() as usize;
    let speed = |row: usize| {
        let next = jumps.partition_point(|&jump| jump <= row);
        let first = next.checked_sub(1).map_or(0, |before| jumps[before]);
        let last = jumps.get(next).unwrap_or(&distances.len()) - 1;
        let around = |reach: usize| [row.saturating_sub(reach).max(first), (row + reach).min(last)];
        let is_long = |&[a, b]: &[usize; 2]| {
            (distances[b] - distances[a]).abs() >= CELLS_FOR_A_SPEED * cell(distances[row])
        };
        let [a, b] = (1..most).map(around).find(is_long).unwrap_or(around(most));
        (distances[b] - distances[a]) / (times[b] - times[a])
    };
    (0..distances.len()).map(speed).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_speed_ignores_the_ripple_of_the_cells_and_the_jump_to_another_surface() {
        let times = Vec::from_iter((0..400).map(f64::from));
        let position = |&time: &f64| {
            let exact = if time < 250.0 { 0.3 * time } else { 300.0 - 0.4 * time };
            exact + 0.08 * (std::f64::consts::TAU * exact).sin()
        };
        let mut distances = Vec::from_iter(times.iter().map(position));
        distances[390..].fill(f64::NAN);
        let jumps = jumps(&times, &distances, |_| 1.0);
        assert_eq!(jumps[..2], [250, 390]);
        let found = speeds(&times, &distances, &jumps, |_| 1.0);
        assert!(found[..250].iter().all(|speed| (speed / 0.3 - 1.0).abs() < 0.08), "{found:?}");
        assert!(found[250..390].iter().all(|speed| (speed / -0.4 - 1.0).abs() < 0.08), "{found:?}");
        assert!(found[390..].iter().all(|speed| speed.is_nan()));
    }
}
