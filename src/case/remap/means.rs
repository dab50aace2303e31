//! The means over new cells of what old ones hold. The outermost old cells go on without end.

use super::contents::Contents;
use crate::solver::grid::Grid;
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

/// The shells of a 1D run, which have these `edges`, around a centre on a 2D `grid`.
pub(super) fn around<'a>(
    old: &Contents<'a>,
    edges: &[f64],
    centre: [f64; 2],
    grid: &Grid,
) -> Contents<'a> {
    let new = [0, 1]
        .map(|axis| Vec::from_iter(grid.axes[axis].edges().iter().map(|at| at - centre[axis])));
    let is_sphere = grid.is_axisymmetric() && centre[1] == 0.0;
    old.filled(grid.shape(), |at, into| {
        let [x, y] = [0, 1].map(|axis| [new[axis][at[axis]], new[axis][at[axis] + 1]]);
        let nearest = 0f64.clamp(x[0], x[1]).hypot(0f64.clamp(y[0], y[1]));
        let farthest = x[1].max(-x[0]).hypot(y[1].max(-y[0]));
        let within = |radius: f64| {
            let corner = |i: usize, j: usize| corner_volume([x[i], y[j]], radius, is_sphere);
            (corner(1, 1) - corner(0, 1)) - (corner(1, 0) - corner(0, 0))
        };
        let whole = (x[1] - x[0]) * (y[1] - y[0]) * if is_sphere { y[1] + y[0] } else { 1.0 };
        let (shells, mut before) = (overlapping(edges, [nearest, farthest]), 0.0);
        for shell in shells.clone() {
            let is_last = shell + 1 == shells.end;
            let share =
                if is_last { 1.0 } else { (within(edges[shell + 1]) / whole).clamp(before, 1.0) };
            add(into, old.cell([shell, 0]), share - before);
            before = share;
        }
        let middle = [x, y].map(|[low, high]| low.midpoint(high));
        let distance = middle[0].hypot(middle[1]).max(f64::MIN_POSITIVE);
        Contents::direct(into, middle.map(|offset| offset / distance));
    })
}

/// The signed area of the rectangle from the origin to a corner that lies within a `radius`. For a sphere, the
/// volume of its ring over π.
fn corner_volume([x, y]: [f64; 2], radius: f64, is_sphere: bool) -> f64 {
    let (width, height) = (x.abs().min(radius), y.abs().min(radius));
    let half_chord = |at: f64| ((radius - at) * (radius + at)).sqrt();
    // Up to here the rectangle's own side bounds it, and from there on the circle.
    let turn = half_chord(height).min(width);
    let under = |at: f64| match is_sphere {
        true => (radius * radius - at * at / 3.0) * at,
        false => 0.5 * (at * half_chord(at) + radius * radius * at.atan2(half_chord(at))),
    };
    let straight = turn * if is_sphere { height * height } else { height };
    (straight + (under(width) - under(turn))) * x.signum() * y.signum()
}
