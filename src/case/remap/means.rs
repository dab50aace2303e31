//! The means over new cells of what old ones hold. The outermost old cells go on without end.

use super::contents::Contents;
use super::overlap::{share_of_box, share_of_rectangle};
use crate::solver::grid::{Grid, distance, with_index};
use std::ops::Range;

/// Cells whose neighbours differ by more than this in the liquid's volume fraction have no slope.
const INTERFACE: f64 = 1e-3;

/// The old cells that reach into a span.
fn overlapping(edges: &[f64], [low, high]: [f64; 2]) -> Range<usize> {
    let inner = &edges[1..edges.len() - 1];
    let first = inner.partition_point(|&edge| edge <= low);
    first..inner.partition_point(|&edge| edge < high).max(first) + 1
}

fn add(into: &mut [f64], terms: &[f64], factor: f64) {
    into.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term * factor);
}

/// Onto the cells of a `grid` along one axis. The old cells, which have these `edges`, are linear in the
/// volume that lies before a point.
pub(super) fn along<'a>(
    old: Contents<'a>,
    axis: usize,
    edges: &[f64],
    grid: &Grid,
) -> Contents<'a> {
    let power = if grid.radial() == Some(axis) { grid.rings() as i32 } else { 0 };
    let volumes = |edges: &[f64]| Vec::from_iter(edges.iter().map(|&x| x * x.abs().powi(power)));
    let (edges, new) = (volumes(edges), volumes(&grid.axes[axis].edges()));
    let (slopes, mut shape, last) = (slopes(&old, axis, &edges), old.shape, edges.len() - 2);
    shape[axis] = new.len() - 1;
    old.filled(shape, |mut at, into| {
        let [low, high] = [new[at[axis]], new[at[axis] + 1]];
        for cell in overlapping(&edges, [low, high]) {
            let from = if cell == 0 { low } else { low.max(edges[cell]) };
            let to = if cell == last { high } else { high.min(edges[cell + 1]) };
            let offset = 0.5 * ((from - edges[cell]) + (to - edges[cell + 1]));
            let share = (to - from) / (high - low);
            at[axis] = cell;
            add(into, old.cell(at), share);
            add(into, slopes.cell(at), share * offset);
        }
    })
}

/// By the minmod rule. There is none at a side, an interface or a body, nor where an end would be inadmissible
/// or have a pressure beyond the neighbours'.
fn slopes<'a>(old: &Contents<'a>, axis: usize, edges: &[f64]) -> Contents<'a> {
    old.filled(old.shape, |at, into| {
        let Some(&[a, b, c, d]) =
            at[axis].checked_sub(1).and_then(|first| edges[first..].first_chunk())
        else {
            return;
        };
        let [before, own, after] = [0, 1, 2].map(|step| {
            let mut beside = at;
            beside[axis] = at[axis] + step - 1;
            old.cell(beside)
        });
        let is_interface = |other: &[f64]| {
            old.problem.has_two_phases()
                && (old.volumes(other)[0] - old.volumes(own)[0]).abs() > INTERFACE
        };
        if [before, own, after].iter().any(|cell| old.weight(cell) < 0.999 || is_interface(cell)) {
            return;
        }
        for (i, slope) in into.iter_mut().enumerate() {
            let [back, front] = [(own[i] - before[i]) / (c - a), (after[i] - own[i]) / (d - b)];
            *slope = 2.0 * (back.min(front).max(0.0) + back.max(front).min(0.0));
        }
        let pressures = [before, own, after].map(|cell| old.pressure(cell).unwrap_or(f64::NAN));
        let [lowest, highest] =
            [f64::min, f64::max].map(|pick| pressures.into_iter().fold(pressures[1], pick));
        let slack = 1e-9 * highest.abs().max(lowest.abs());
        let is_valid = |slopes: &[f64], offset: f64| {
            let mut end = own.to_vec();
            add(&mut end, slopes, offset * (c - b));
            old.pressure(&end)
                .is_some_and(|found| (lowest - slack..=highest + slack).contains(&found))
        };
        if !is_valid(into, -0.5) || !is_valid(into, 0.5) {
            into.fill(0.0);
        }
    })
}

/// The shells of a run whose last axis, the `radius`, has these `edges`, around a centre on a `grid`. The axes before
/// that already have the grid's cells.
pub(super) fn around<'a>(
    old: &Contents<'a>,
    (radius, edges): (usize, &[f64]),
    centre: [f64; 3],
    grid: &Grid,
) -> Contents<'a> {
    let new = [0, 1, 2]
        .map(|axis| Vec::from_iter(grid.axes[axis].edges().iter().map(|at| at - centre[axis])));
    let (axes, is_ring) = (radius..grid.dimensions, grid.is_axisymmetric() && centre[1] == 0.0);
    old.filled(grid.shape(), |at, into| {
        let ends = [0, 1, 2].map(|axis| {
            if axes.contains(&axis) {
                [new[axis][at[axis]], new[axis][at[axis] + 1]]
            } else {
                [0.0; 2]
            }
        });
        let length = |offset: fn([f64; 2]) -> f64| distance(ends.map(offset), [0.0; 3]);
        let (nearest, farthest) =
            (length(|[low, high]| 0f64.clamp(low, high)), length(|[low, high]| high.max(-low)));
        let (shells, mut before) = (overlapping(edges, [nearest, farthest]), 0.0);
        for shell in shells.clone() {
            let share = match ends[axes.clone()] {
                _ if shell + 1 == shells.end => 1.0,
                [x, y] => share_of_rectangle([x, y], edges[shell + 1], is_ring).clamp(before, 1.0),
                _ => share_of_box(ends, edges[shell + 1]).clamp(before, 1.0),
            };
            add(into, old.cell(with_index([at[0], 0, 0], radius, shell)), share - before);
            before = share;
        }
        let away = length(|[low, high]| low.midpoint(high)).max(f64::MIN_POSITIVE);
        Contents::direct(into, radius, ends.map(|[low, high]| low.midpoint(high) / away));
    })
}
