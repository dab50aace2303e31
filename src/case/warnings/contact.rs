//! A liquid and a gas whose temperatures the model cannot get right.

use super::topmost;
use crate::case::Case;
use crate::case::initial::Initial;
use crate::case::initial::history::RegionHistory;
use crate::case::syntax::mistake::Mistake;
use crate::model::scheme::Model;
use crate::peers::Peers;
use crate::physics::state::conserved::Point;
use crate::physics::state::relaxation::thermodynamics;
use crate::physics::update::two_temperatures::RATIO_RANGE;
use crate::solver::grid::{GHOSTS, lines_along, signed, with_index};
use crate::text::number;
use rayon::prelude::*;

/// Closer temperatures than this make false waves of about a percent of the pressure.
const HARMLESS: [f64; 2] = [1.0 / 1.05, 1.05];
/// The liquid's volume fraction changes by more than this across an interface, and by less than
/// `LEVEL` from cell to cell beside it.
const JUMP: f32 = 0.1;
const LEVEL: f32 = 1e-3;

pub(super) fn shocked_mixture(case: &Case, initial: &Initial) -> Option<Mistake> {
    let mut regions = case.0.regions.iter().zip(&initial.regions);
    // Only a shock in a true mixture sets the two temperatures apart within a region.
    let (region, _) = regions.find(|(region, painted)| {
        region.data().is_none()
            && painted.sample.is_some_and(|(state, _)| {
                state.ratio != 1.0 && (1e-4..1.0 - 1e-4).contains(&state.fraction[0])
            })
    })?;
    Some(region.place.mistake(
        "with two temperatures, the jump of a shock in a mixture of liquid and gas is uncertain by some percent",
        "the model does not say which phase takes the shock's heat; the fractional model's jump is exact",
    ))
}

pub(super) fn hot_contact(case: &Case, initial: &Initial, peers: &dyn Peers) -> Option<Mistake> {
    let (problem, grid) = (case.problem(), &case.problem().grid);
    let [least, most] = match problem.scheme.model {
        _ if !problem.has_two_phases() => return None,
        Model::FiveEquation => return None,
        Model::TwoTemperature => RATIO_RANGE,
        Model::Fractional | Model::FourEquation => HARMLESS,
    };
    // A blurred edge has already levelled the cells' temperatures, so ask the regions for theirs.
    let region_at = |position: [isize; 3]| {
        let location = case.location(position, None);
        if problem.is_solid(grid.cell(grid.nearest(position))) {
            return None;
        }
        let index = topmost(case, location)?;
        let (state, _) = case.0.regions[index].state(problem, case.0.trace, location).ok()?;
        Some((index, state.temperature))
    };
    let found = interfaces(case, initial).find_map_first(|[in_liquid, in_gas]| {
        let ((one, liquid), (other, gas)) = (region_at(in_liquid)?, region_at(in_gas)?);
        // A run's own snapshot has levelled what it would.
        let has_run = one == other
            && case.0.regions[one].data().is_some_and(|data| data.file.time().is_some());
        let axis = (0..3).find(|&axis| in_liquid[axis] != in_gas[axis])?;
        let place = [
            axis,
            grid.along_side(axis, grid.nearest(in_liquid)),
            usize::from(in_gas[axis] < in_liquid[axis]),
            0,
        ];
        (!has_run && !(least..=most).contains(&(gas / liquid)))
            .then_some((place, (one.max(other), liquid, gas)))
    });
    // A region that comes later through a fixed side meets the cells as they start.
    let arrival = |(index, own): (usize, &RegionHistory)| {
        let (first, painted) = (own.first?, &initial.regions[index]);
        let (arriving, _) = painted.sample.filter(|_| painted.cells == 0)?;
        let location = case.location(first.beside, None);
        let region = &case.0.regions[topmost(case, location)?];
        let (inside, _) = region.state(problem, case.0.trace, location).ok()?;
        let jump = (arriving.fraction[0] - inside.fraction[0]) as f32;
        let [liquid, gas] = if jump > 0.0 { [arriving, inside] } else { [inside, arriving] }
            .map(|state| state.temperature);
        (jump.abs() > JUMP && !(least..=most).contains(&(gas / liquid)))
            .then_some((index, liquid, gas))
    };
    let arrivals = || initial.history.regions.iter().enumerate().find_map(arrival);
    let (later, liquid, gas) = peers.first(found).or_else(arrivals)?;

    // The later of the two regions is the one that was set against the other.
    let place = case.0.regions[later].temperature_place();
    let meeting = format!(
        "{} at {} K starts beside gas at {} K",
        case.fluids()[0],
        number(liquid, 3),
        number(gas, 3)
    );
    Some(if problem.scheme.two_temperatures() {
        place.mistake(
            format!("{meeting}, but where they mix the model holds the gas within {least:e} to {most:e} times the liquid's temperature"),
            "expect false waves from the interface while the two differ by more",
        )
    } else {
        place.mistake(
            format!("{meeting}; this model levels the two at once, which makes false pressure waves on any grid"),
            "set `model = \"two-temperature\"` under [scheme]; or, if they are meant to be equally warm, give the liquid's table `density` in place of `cp`",
        )
    })
}

/// The liquid's and the gas's side of each interface that a line along any axis crosses.
fn interfaces(case: &Case, initial: &Initial) -> impl ParallelIterator<Item = [[isize; 3]; 2]> {
    let (problem, grid, mix) = (case.problem(), &case.problem().grid, case.problem().mixture());
    let liquid =
        move |point: &Point| thermodynamics(&mix, problem.scheme, point, 0.0).fraction[0] as f32;
    let held = grid.ranges_of(initial.state.rows.clone());
    let cells = initial.state.cells(problem).into_par_iter().with_min_len(4096);
    let liquids: Vec<_> = cells.map(|cell| liquid(&initial.state.point(problem, cell))).collect();
    let lines: Vec<_> = (0..grid.dimensions)
        .flat_map(|axis| lines_along(axis, held.clone()).map(move |line| (axis, line)))
        .collect();
    lines.into_par_iter().flat_map_iter(move |(axis, line)| {
        let position = |along| with_index(signed(line), axis, along);
        let ghost = |slot: usize| {
            let edge = grid.axes[axis].nearest(grid.axes[axis].ghost_position(slot));
            let layer = &initial.surroundings.ghosts.layers[axis][slot];
            let point =
                layer.get(grid.along_side(axis, line)).filter(|_| held[axis].contains(&edge))?;
            Some((position(grid.axes[axis].ghost_position(slot)), liquid(point)))
        };
        let first = initial.state.cells(problem).start;
        let inside = (held[axis].clone()).map(|along| {
            (position(along as isize), liquids[grid.cell(with_index(line, axis, along)) - first])
        });
        let samples: Vec<_> =
            ghost(GHOSTS - 1).into_iter().chain(inside).chain(ghost(GHOSTS)).collect();
        let mut found = Vec::new();
        for towards_gas in [1.0, -1.0] {
            for slope in samples.chunk_by(|a, b| (a.1 - b.1) * towards_gas > LEVEL) {
                let (first, last) = (slope[0], slope[slope.len() - 1]);
                if (first.1 - last.1).abs() > JUMP {
                    found.push(if first.1 > last.1 {
                        [first.0, last.0]
                    } else {
                        [last.0, first.0]
                    });
                }
            }
        }
        found
    })
}
