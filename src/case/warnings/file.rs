//! A file whose coordinates or time do not suit the case.

use super::topmost;
use crate::case::Case;
use crate::case::geometry::Profile;
use crate::case::region::data::Data;
use crate::case::syntax::interval::Interval;
use crate::case::syntax::mistake::Mistake;
use crate::solver::grid::{GHOSTS, Grid, Indices, block, lines_along, signed, with_index};
use crate::text::{counted, number, seconds};

/// A file is suspect if it is this many times the domain's size, and has fewer points than this
/// across the domain.
const TOO_COARSE: [(f64, usize); 2] = [(20.0, 4), (100.0, 16)];
/// So is one that, in one of these units, would have the domain's size to within the factor `FIT`.
const UNITS: [(f64, &str); 2] = [(1e3, "millimetres"), (1e6, "micrometres")];
const FIT: f64 = 2.0;

pub(super) fn unsuitable_files(case: &Case) -> impl Iterator<Item = Mistake> {
    case.data().flat_map(|(index, data)| {
        let grid = case.grid();
        // Only a first region must cover everything.
        let size = too_large(data, &grid)
            .filter(|_| data.file.remapped().is_none())
            .or_else(|| too_small(data, &grid).filter(|_| index == 0));
        let moved = [other_cells(case, data), sides_from_a_run(case, data).filter(|_| index == 0)];
        size.into_iter().chain(wrong_time(case, data)).chain(moved.into_iter().flatten())
    })
}

/// A run's own copy of an earlier run's state, in a case whose grid has been changed since.
fn other_cells(case: &Case, data: &Data) -> Option<Mistake> {
    let grid = &case.problem().grid;
    let is_same =
        (0..grid.dimensions).all(|axis| data.lattice.nodes[axis] == grid.axes[axis].centres());
    (data.file.remapped().is_some() && !is_same).then(|| {
        data.place.mistake(
            "this copy of a run's state was made for another grid, so it is only interpolated",
            "to keep its masses and its sharp interfaces, name that run's folder",
        )
    })
}

fn sides_from_a_run(case: &Case, data: &Data) -> Option<Mistake> {
    let grid = &case.problem().grid;
    let is_fed_by_it = |(axis, end): (usize, usize)| {
        let (own, lines) = (&grid.axes[axis], lines_along(axis, grid.visible_ranges()));
        let ghosts = lines
            .filter_map(|line| case.ghost_location((axis, end * GHOSTS), line, case.start_time()));
        own.conditions[end].is_some()
            && ghosts.into_iter().any(|ghost| topmost(case, ghost) == Some(0))
    };
    (data.file.remapped().is_some() && grid.sides().any(is_fed_by_it)).then(|| {
        data.place.mistake(
            "a reservoir, pressure or velocity side now gets the state of that run's last cells, not the one that it had",
            "keep that run's regions, and add this one after them",
        )
    })
}

/// The ranges of the file's coordinates within the domain.
fn seen(profile: Profile, grid: &Grid) -> [Interval; 3] {
    let domain = grid.axes.map(|axis| Interval::new(axis.range[0], axis.range[1]));
    let radii = |centre: [f64; 3], first: usize| {
        let offsets = (first..grid.dimensions)
            .map(|axis| domain[axis].minus(Interval::point(centre[axis])).abs());
        offsets.fold(Interval::point(0.0), |all, one| {
            Interval::new(all.low.hypot(one.low), all.high.hypot(one.high))
        })
    };
    match profile {
        Profile::Same => domain,
        Profile::Along(axis) => [domain[axis]; 3],
        Profile::Around(centre) => [radii(centre, 0); 3],
        Profile::Revolved(centre) => {
            with_index([radii(centre, 1); 3], 0, domain[0].minus(Interval::point(centre[0])))
        }
    }
}

fn too_large(data: &Data, grid: &Grid) -> Option<Mistake> {
    let (lattice, seen) = (&data.lattice, seen(data.lattice.profile, grid));
    let axes = (0..3).filter(|&axis| lattice.nodes[axis].len() > 1).map(|axis| {
        let ([low, high], own) = (lattice.range(axis), seen[axis]);
        let points = lattice.nodes[axis].iter().filter(|&&node| own.contains(node)).count();
        ((high - low) / (own.high - own.low), points, high - low)
    });
    // A narrow strip of a file is a fair use, so the axis that fits best decides.
    let (ratio, points, length) = axes.min_by(|a, b| a.0.total_cmp(&b.0))?;
    let unit = UNITS.into_iter().find(|(factor, _)| (factor / FIT..factor * FIT).contains(&ratio));
    // A stretched file may be meant to reach far, and then has many of its points in view.
    let is_stretched =
        points as f64 * ratio > 10.0 * lattice.nodes.iter().map(Vec::len).max()? as f64;
    let is_coarse = TOO_COARSE.iter().any(|&(times, fewest)| ratio >= times && points < fewest);
    let cause = format!(
        "this file spans {} m, {} times as much as the domain, and has {} across that",
        number(length, 3),
        number(ratio, 3),
        counted(points, "point")
    );
    let remedy = match unit {
        Some((factor, name)) => format!("its coordinates must be in metres; if they are in {name}, divide them by {factor}"),
        None => "its coordinates must be in metres, not millimetres or centimetres; if they are, use a finer file".into(),
    };
    (is_coarse || (unit.is_some() && !is_stretched)).then(|| data.place.mistake(cause, remedy))
}

fn too_small(data: &Data, grid: &Grid) -> Option<Mistake> {
    let corner = |ends: Indices| {
        grid.centre(signed([0, 1, 2].map(|axis| ends[axis] * (grid.axes[axis].cells - 1))))
    };
    let point =
        block([0..2, 0..2, 0..2]).map(corner).find(|&point| !data.footprint().holds(point))?;
    Some(data.place.mistake(
        format!("the file does not reach {}, so its nearest values are repeated there", grid.describe(point)),
        "check the units of its coordinates; to choose the state around it, put another region before this one",
    ))
}

fn wrong_time(case: &Case, data: &Data) -> Option<Mistake> {
    let start = case.start_time();
    let time = data.file.time().filter(|&time| case.has_timed_sides() && time != start)?;
    let [of_file, of_case] = [time, start].map(seconds);
    Some(data.place.mistake(
        format!("the file is of t = {of_file}, but the fixed sides follow the time from {of_case}"),
        format!("to go on from the file's time, set start = {time:e} in [time]"),
    ))
}
