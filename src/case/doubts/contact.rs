//! A liquid and a gas that start side by side at temperatures that the model cannot keep apart.

use crate::case::Case;
use crate::case::paint::Initial;
use crate::case::reader::mistake::Mistake;
use crate::case::region::Region;
use crate::case::site::Site;
use crate::model::scheme::Model;
use crate::physics::state::conserved::Point;
use crate::physics::state::relaxation::thermodynamics;
use crate::physics::update::two_temperatures::RATIO_RANGE;
use crate::solver::grid::GHOSTS;
use crate::text::number;
use rayon::prelude::*;

/// Closer temperatures than this make false waves of about a percent of the pressure.
const HARMLESS: [f64; 2] = [1.0 / 1.05, 1.05];
/// The liquid's volume fraction changes by more than this across an interface, and by less than
/// `LEVEL` from cell to cell beside it.
const JUMP: f32 = 0.1;
const LEVEL: f32 = 1e-3;

#[derive(Clone, Copy)]
struct Look {
    liquid: f32,
    temperature: f32,
}

pub(super) fn hot_contact(case: &Case, initial: &Initial) -> Option<Mistake> {
    let (problem, grid) = (case.problem(), &case.problem().grid);
    let [least, most] = match problem.scheme.model {
        _ if !problem.has_two_phases() => return None,
        Model::FiveEquation => return None,
        Model::TwoTemperature => RATIO_RANGE,
        Model::Fractional | Model::FourEquation => HARMLESS,
    };
    let (positions, [liquid, gas]) = find(case, initial, |ratio| !(least..=most).contains(&ratio))?;

    // The later of the two regions is the one that was set against the other.
    let covers = |region: &&Region| {
        let cover = |&position| region.extent.cover(Site { grid, point: grid.centre(position) });
        positions.iter().any(|position| cover(position).is_ok_and(|cover| cover >= 0.5))
    };
    let place = case.0.regions.iter().rfind(covers)?.temperature_place();
    let meeting = format!(
        "{} at {} K starts beside gas at {} K",
        case.fluids()[0],
        number(liquid.temperature.into(), 3),
        number(gas.temperature.into(), 3)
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

/// The positions and looks of a liquid's and a gas's side of an interface, where the gas's
/// temperature over the liquid's is `suspect`.
fn find(
    case: &Case,
    initial: &Initial,
    suspect: impl Fn(f64) -> bool,
) -> Option<([[isize; 2]; 2], [Look; 2])> {
    let (problem, grid, mix) = (case.problem(), &case.problem().grid, case.problem().mixture());
    let look = |point: &Point| {
        let state = thermodynamics(&mix, problem.scheme, point, 0.0);
        Look { liquid: state.fraction[0] as f32, temperature: state.temperature as f32 }
    };
    let cells = (0..grid.cells()).into_par_iter().with_min_len(4096);
    let looks: Vec<_> = cells.map(|cell| look(&initial.state.point(problem, cell))).collect();
    let differ = |a: (isize, Look), b: (isize, Look)| {
        let [wet, dry] = if a.1.liquid > b.1.liquid { [a, b] } else { [b, a] };
        let ratio = f64::from(dry.1.temperature / wet.1.temperature);
        (wet.1.liquid - dry.1.liquid > JUMP && suspect(ratio)).then_some([wet, dry])
    };
    let lines = (0..grid.dimensions)
        .flat_map(|axis| (0..grid.shape()[1 - axis]).map(move |line| (axis, line)));
    lines.into_iter().find_map(|(axis, line)| {
        let ([columns, _], length) = (grid.shape(), grid.shape()[axis]);
        let at = |along: usize| {
            looks[if axis == 0 { line * columns + along } else { along * columns + line }]
        };
        let ghost = |slot: usize| {
            let point = initial.ghosts.layers[axis][slot].get(line)?;
            Some((grid.axes[axis].ghost_position(slot), look(point)))
        };
        let inside = (0..length).map(|along| (along as isize, at(along)));
        let mut line_of_looks = ghost(GHOSTS - 1).into_iter().chain(inside).chain(ghost(GHOSTS));
        // A blurred edge is judged by the level ground on its two sides.
        let mut last = line_of_looks.next()?;
        let mut level = last;
        let sides = line_of_looks.find_map(|this| {
            let mut found = differ(last, this);
            if (this.1.liquid - last.1.liquid).abs() < LEVEL {
                found = differ(std::mem::replace(&mut level, this), this);
            }
            last = this;
            found
        })?;
        let position = |(along, _): (isize, Look)| {
            if axis == 0 { [along, line as isize] } else { [line as isize, along] }
        };
        Some((sides.map(position), sides.map(|(_, look)| look)))
    })
}
