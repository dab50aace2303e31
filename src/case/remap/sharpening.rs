//! Gives an interface the shape and the thickness that suit finer cells.
//!
//! Means alone would leave it in steps, and as thick as in the old cells. So neighbours trade liquid for as
//! much gas, each with its own mass, momentum and energy, until their odds of liquid are in the ratio that
//! the old interface's level gives.

use super::Edges;
use super::contents::Contents;
use crate::case::geometry::Profile;
use crate::solver::grid::{Grid, block, distance, number_in, with_index};
use rayon::prelude::*;

/// Beyond this logit a cell is of one phase.
const BULK: f64 = 9.0;
/// The rise of the logit over an old cell from which it shows a sharp interface, and a mixture that varies.
const SHARP_RISE: f64 = 2.0;
const LEAST_RISE: f64 = 0.05;
/// In old cells: how near both phases must be for that to count as an interface.
const REACH: usize = 2;
/// New cells that are coarser than this, in old ones, get an interface as thin as they can hold by themselves.
const COARSEST: f64 = 1.4;
/// No trade leaves a cell less of a phase than this.
const LEAST_FRACTION: f64 = 1e-6;
/// The largest difference of two neighbours' logits that is aimed at.
const STEEPEST: f64 = 8.0;
/// Trades spread as heat does, so their number goes with the square of the refinement.
const ROUNDS: (f64, f64) = (3.0, 1000.0);

/// The old interface at a new cell's centre.
#[derive(Clone, Copy)]
struct Level {
    logit: f64,
    /// Across the interface: how many new cells make an old one.
    refinement: f64,
    /// By how much the logit's slope is to grow.
    steepening: f64,
}

/// The first of the two old cells around a coordinate, the share of the way to the second, and the width of the one that holds it.
fn between(edges: &[f64], at: f64) -> (usize, f64, f64) {
    let Some(last) = edges.len().checked_sub(3) else { return (0, 0.0, f64::INFINITY) };
    let centre = |cell: usize| edges[cell].midpoint(edges[cell + 1]);
    let own = edges.partition_point(|&edge| edge <= at).clamp(1, last + 2) - 1;
    let first = own.saturating_sub(usize::from(at < centre(own))).min(last);
    let gap = centre(first + 1) - centre(first);
    (first, ((at - centre(first)) / gap).clamp(0.0, 1.0), edges[own + 1] - edges[own])
}

/// `None` away from an interface, beside a body, and in coarse cells.
fn level(
    (logits, old, profile): (&[f64], &Edges, Profile),
    (centre, widths): ([f64; 3], [f64; 3]),
    is_sharp: bool,
) -> Option<Level> {
    let (at, shape) = (profile.coordinates(centre), old.each_ref().map(|edges| edges.len() - 1));
    let around = [0, 1, 2].map(|axis| between(&old[axis], at[axis]));
    let blend = |a: f64, b: f64, share: f64| a + share * (b - a);
    // The logit at the point, but along one axis in the first or the second of the cells around it.
    let interpolated = |fixed: usize, end: usize| {
        let mut values = [0, 1, 2, 3, 4, 5, 6, 7].map(|corner: usize| {
            let step = |axis: usize| if axis == fixed { end } else { corner >> axis & 1 };
            logits[number_in(
                shape,
                [0, 1, 2].map(|axis| (around[axis].0 + step(axis)).min(shape[axis] - 1)),
            )]
        });
        for (_, share, _) in around {
            (0..4).for_each(|pair| {
                values[pair] = blend(values[2 * pair], values[2 * pair + 1], share)
            });
        }
        values[0]
    };
    let rises = [0, 1, 2].map(|axis| {
        if shape[axis] > 1 { interpolated(axis, 1) - interpolated(axis, 0) } else { 0.0 }
    });
    let (rise, [dx, dy, _]) = (distance(rises, [0.0; 3]), around.map(|cell| cell.2));
    let offsets =
        |origin: [f64; 3]| [0, 1, 2].map(|axis| (centre[axis] - origin[axis]) * widths[axis]);
    let new_rise = match profile {
        Profile::Same => {
            distance([0, 1, 2].map(|axis| rises[axis] * widths[axis] / around[axis].2), [0.0; 3])
        }
        Profile::Along(axis) => rise * widths[axis] / dx,
        Profile::Around(origin) => rise * distance(offsets(origin), [0.0; 3]) / (at[0] * dx),
        Profile::Revolved(origin) => {
            let [_, y, z] = offsets(origin);
            let radial_width = if at[1] > 0.0 { y.hypot(z) / at[1] } else { widths[1] };
            (rises[0] * widths[0] / dx).hypot(rises[1] * radial_width / dy)
        }
    };
    let refinement = rise / new_rise;
    // The edge of a cloud of cavities is steep too, but has no pure gas beside it.
    let has_nearby = |sign: f64| {
        let near = |axis: usize| {
            around[axis].0.saturating_sub(REACH)..shape[axis].min(around[axis].0 + REACH + 2)
        };
        block([0, 1, 2].map(near)).any(|cell| sign * logits[number_in(shape, cell)] > SHARP_RISE)
    };
    let is_interface = is_sharp && rise > SHARP_RISE && has_nearby(1.0) && has_nearby(-1.0);
    let steepening = if is_interface { refinement.max(1.0) } else { 1.0 };
    (rise > LEAST_RISE && refinement.is_finite() && refinement > COARSEST.recip())
        .then_some(Level { logit: interpolated(usize::MAX, 0), refinement, steepening })
}

/// `old` has the logits of the old cells, their edges, and how they lie on the new `grid`.
pub(super) fn restore_interface(
    contents: &mut Contents,
    (grid, new): (&Grid, &Edges),
    old: (&[f64], &Edges, Profile),
) {
    let (shape, is_sharp) = (grid.shape(), contents.problem.scheme.sharp);
    let of_cell = |cell: usize| {
        let at = grid.indices(cell);
        let ends = [0, 1, 2].map(|axis| [new[axis][at[axis]], new[axis][at[axis] + 1]]);
        let place = (ends.map(|[a, b]| a.midpoint(b)), ends.map(|[a, b]| b - a));
        level(old, place, is_sharp).filter(|_| contents.weight(contents.cell(at)) > 0.999)
    };
    let levels: Vec<_> = (0..grid.cells()).into_par_iter().map(of_cell).collect();
    let sections = [0, 1, 2].map(|axis| {
        Vec::from_iter((0..grid.shape()[axis]).map(|cell| grid.section(axis, cell as isize).1))
    });
    let (mut pairs, mut finest) = (Vec::new(), 1f64);
    for (cell, own) in levels.iter().enumerate().filter_map(|(cell, own)| Some((cell, (*own)?))) {
        let at = grid.indices(cell);
        for next in (0..3).map(|axis| {
            (at[axis] + 1 < shape[axis]).then(|| grid.cell(with_index(at, axis, at[axis] + 1)))
        }) {
            let Some((next, other)) = next.and_then(|next| Some((next, levels[next]?))) else {
                continue;
            };
            if own.logit.abs().min(other.logit.abs()) < BULK {
                let rise = (other.logit - own.logit) * own.steepening.midpoint(other.steepening);
                let most = STEEPEST.max((other.logit - own.logit).abs());
                let cells = if rise > 0.0 { [cell, next] } else { [next, cell] };
                let volumes = cells
                    .map(|cell| grid.indices(cell))
                    .map(|[i, j, k]| sections[0][i] * sections[1][j] * sections[2][k]);
                pairs.push((cells, volumes, rise.abs().min(most).exp()));
                finest = finest.max(own.refinement);
            }
        }
    }
    for _ in 0..(ROUNDS.0 * finest * finest + 10.0).min(ROUNDS.1) as usize {
        // Both ways, so that no direction is favoured.
        for &(cells, volumes, odds) in pairs.iter().chain(pairs.iter().rev()) {
            trade(contents, cells, volumes, odds);
        }
    }
}

/// Makes the odds of liquid in the second of two cells so many times those in the first.
fn trade(contents: &mut Contents, cells: [usize; 2], volumes: [f64; 2], odds: f64) {
    let (stride, [v, w]) = (contents.stride, volumes);
    let shares = cells.map(|cell| contents.volumes(&contents.values[cell * stride..][..stride]));
    // The first cell's new fraction α solves αv + w·odds·α/(1 + (odds − 1)α) = liquid.
    let liquid = shares[0][0] * v + shares[1][0] * w;
    let linear = v + odds * w - liquid * (odds - 1.0);
    let root = (linear * linear + 4.0 * v * (odds - 1.0) * liquid).sqrt();
    let fraction = if linear > 0.0 {
        2.0 * liquid / (linear + root)
    } else {
        (root - linear) / (2.0 * v * (odds - 1.0))
    };
    let wanted = (shares[0][0] - fraction) * v;
    // For each phase, the cell that gives it.
    let givers = if wanted > 0.0 { [0, 1] } else { [1, 0] };
    let spare =
        |phase: usize| (shares[givers[phase]][phase] - LEAST_FRACTION) * volumes[givers[phase]];
    let moved = wanted.abs().min(spare(0)).min(spare(1));
    if moved < 1e-9 * v.min(w) {
        return;
    }
    for (phase, places) in contents.phases().into_iter().enumerate() {
        let (from, to) = (givers[phase], 1 - givers[phase]);
        for place in places {
            let amount =
                contents.values[cells[from] * stride + place] * (moved / shares[from][phase]);
            contents.values[cells[from] * stride + place] -= amount / volumes[from];
            contents.values[cells[to] * stride + place] += amount / volumes[to];
        }
    }
}
