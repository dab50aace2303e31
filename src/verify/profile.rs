//! Reads positions and extremes off a line of cells, or off a history.

use crate::error::Result;
use crate::snapshot::Snapshot;

pub(super) type Profile = Vec<(f64, f64)>;

/// A field against distance, over the fluid cells from `first` on in steps of `stride`. The distance
/// is the coordinate along an axis, and from the origin along a diagonal.
pub(super) fn line(
    snapshot: &Snapshot,
    field: &str,
    first: [usize; 2],
    stride: [usize; 2],
) -> Result<Profile> {
    let (values, solid) = (snapshot.field(field)?, snapshot.field("solid")?);
    let (x, y) = (snapshot.x(), snapshot.y());
    let cells = (0..).map(|step| [0, 1].map(|axis| first[axis] + step * stride[axis]));
    let inside = cells.take_while(|&[i, j]| i < x.len() && j < y.len());
    let point = |[i, j]: [usize; 2]| {
        let distance = match stride {
            [_, 0] => x[i],
            [0, _] => y[j],
            _ => x[i].hypot(y[j]),
        };
        (solid[j * x.len() + i] == 0.0).then(|| (distance, values[j * x.len() + i]))
    };
    Ok(inside.filter_map(point).collect())
}

/// Where it passes a level, in order.
pub(super) fn crossings(profile: &[(f64, f64)], level: f64) -> Vec<f64> {
    let pairs = profile.windows(2).filter(|pair| (pair[0].1 < level) != (pair[1].1 < level));
    let between =
        |(x, a): (f64, f64), (next, b): (f64, f64)| x + (next - x) * (level - a) / (b - a);
    pairs.map(|pair| between(pair[0], pair[1])).collect()
}

/// The last place where it passes a level, or NaN.
pub(super) fn front(profile: &[(f64, f64)], level: f64) -> f64 {
    crossings(profile, level).last().copied().unwrap_or(f64::NAN)
}

/// How far a ray from a point runs until `fraction` falls to one half, or infinity if it never does.
pub(super) fn radius_along(
    snapshot: &Snapshot,
    fraction: &[f64],
    from: [f64; 2],
    angle: f64,
) -> f64 {
    let ([columns, rows], centres) = (snapshot.cells(), [snapshot.x(), snapshot.y()]);
    let spacing = snapshot.case.grid().spacing();
    let between = |row: &[f64], at: f64| {
        row[at as usize] + at.fract() * (row[at as usize + 1] - row[at as usize])
    };
    let outside = |radius: &f64| {
        let [x, y] =
            [(0, angle.cos(), columns), (1, angle.sin(), rows)].map(|(axis, along, cells)| {
                let (at, centres) = (from[axis] + radius * along, &centres[axis]);
                let before = centres.partition_point(|&centre| centre < at).clamp(1, cells - 1) - 1;
                let at = before as f64
                    + (at - centres[before]) / (centres[before + 1] - centres[before]);
                at.clamp(0.0, cells as f64 - 1.001)
            });
        between(&[0, 1].map(|up| between(&fraction[(y as usize + up) * columns..], x)), y.fract())
            < 0.5
    };
    let mut steps = (0..200 * columns).map(|step| step as f64 / 200.0 * spacing[0]);
    steps.find(outside).unwrap_or(f64::INFINITY)
}

pub(super) fn highest(profile: &[(f64, f64)]) -> (f64, f64) {
    profile.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((f64::NAN, f64::NAN))
}

/// The first trough, and all that follows it.
pub(super) fn from_trough(profile: &[(f64, f64)]) -> &[(f64, f64)] {
    let turns = |three: &[(f64, f64)]| three[0].1 > three[1].1 && three[1].1 <= three[2].1;
    let deep = |three: &[(f64, f64)]| turns(three) && three[1].1 < 0.9 * profile[0].1;
    profile.windows(3).position(deep).map_or(&[(f64::NAN, f64::NAN)], |at| &profile[at + 1..])
}

/// NaN if any value is, or if there are none, so that a check of it then fails.
pub(super) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    let larger = |a: f64, b: f64| if a > b || a.is_nan() { a } else { b };
    values.into_iter().reduce(larger).unwrap_or(f64::NAN)
}

pub(super) fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    -largest(values.into_iter().map(|value| -value))
}

pub(super) fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}
