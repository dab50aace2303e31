//! Fluids with a covolume: real water against IAPWS-95, and shock tubes against exact solutions.

use super::profile::{front, largest, line};
use super::{REAL_WATER, Verifier, WATER, distance, list};
use crate::case::Case;
use crate::error::Result;
use crate::exact::riemann::{Riemann, Side};
use crate::model::fluid::ROOM;

/// IAPWS-95 at 101325 Pa and 298 K: the density, the sound speed and c_p.
const IAPWS: [f64; 3] = [997.086, 1496.30, 4181.38];
/// Its Hugoniot from there, as particle speeds and shock speeds. The last is at 1.2 GPa.
const HUGONIOT: [[f64; 2]; 5] =
    [[200.0, 1887.7], [490.0, 2464.9], [100.0, 1685.8], [300.0, 2089.4], [400.0, 2288.1]];

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    properties(verifier)?;
    shock_speeds(verifier)?;
    let water_into_air = [
        "fluid = 'water', density = 1200, pressure = 1e9",
        "fluid = 'air', density = 20, pressure = 1e5",
    ];
    tube(verifier, "water into air", "fractional", water_into_air, 1.5e-4)?;
    tube(verifier, "the same with two temperatures", "two-temperature", water_into_air, 1.5e-4)?;
    let gases = [
        "fluid = 'gas', density = 500, pressure = 1e8",
        "fluid = 'gas', density = 100, pressure = 1e7",
    ];
    tube(verifier, "a dense gas", "fractional", gases, 3e-4)
}

fn water_at_a_wall(region: &str, end: f64, cells: usize) -> Result<Case> {
    Case::from_toml(&format!(
        "grid = {{ x = [0, 1], cells = {cells} }}
        time = {{ end = {end:e} }}
        boundary = {{ left = 'wall' }}
        region = [{{ {region} }}]"
    ))?
    .with(&[REAL_WATER])
}

/// The heat capacity is the energy that it takes to warm the water at one pressure.
fn properties(verifier: &mut Verifier) -> Result<()> {
    let mut enthalpies = Vec::new();
    for temperature in [278, 318] {
        let region = format!("fluid = 'water', pressure = 101325, temperature = {temperature}");
        let totals = verifier.start(&water_at_a_wall(&region, 1.0, 4)?)?.totals()?;
        enthalpies.push((totals.energy + ROOM.pressure) / totals.fluids[0].mass);
    }
    let case = water_at_a_wall(&format!("{WATER}, velocity = -0.01"), 5e-4, 400)?;
    let end = verifier.solve(&case)?;
    let density = end.field("density")?[399];
    let sound_speed = (end.field("pressure")?[100] - ROOM.pressure) / (0.01 * density);
    let found = [density, sound_speed, (enthalpies[1] - enthalpies[0]) / 40.0];
    verifier.near("real water: density, sound speed and cp", &IAPWS, &found, 0.001);
    Ok(())
}

/// Water runs into a wall.
fn shock_speeds(verifier: &mut Verifier) -> Result<()> {
    let points = verifier.first_or_all(&HUGONIOT, 2, "three more shocks in real water");
    let speed = |&[particle, _]: &[f64; 2]| {
        let case = water_at_a_wall(&format!("{WATER}, velocity = -{particle}"), 4e-4, 400)?;
        let profile = line(&verifier.solve(&case)?, "velocity_x", [0, 0], [1, 0])?;
        Ok(front(&profile, -0.5 * particle) / case.end_time() + particle)
    };
    let found = points.iter().map(speed).collect::<Result<Vec<_>>>()?;
    let expected: Vec<_> = points.iter().map(|point| point[1]).collect();
    verifier.near("shocks in real water: IAPWS's speeds (m/s)", &expected, &found, 0.03);
    Ok(())
}

/// The errors of ρ, p and u on 500 cells, with covolumes and then without.
fn tube(
    verifier: &mut Verifier,
    name: &str,
    model: &str,
    [left, right]: [&str; 2],
    end: f64,
) -> Result<()> {
    let mut errors = Vec::new();
    for (fit, covolume) in [("real", 1e-3), ("paper", 0.0)] {
        let case = Case::from_toml(&format!(
            "grid = {{ x = [0, 1], cells = 500 }}
            time = {{ end = {end:e} }}
            scheme = {{ model = '{model}' }}
            fluid.water = {{ fit = '{fit}' }}
            fluid.air = {{ covolume = {covolume} }}
            fluid.gas = {{ gamma = 1.3, cp = 1800, covolume = {covolume} }}
            region = [{{ {left} }}, {{ where = 'x > 0.6', {right} }}]"
        ))?;
        let (fluids, start) = (&case.problem().fluids, verifier.start(&case)?.snapshot()?);
        let (density, pressure) = (start.field("density")?, start.field("pressure")?);
        let [left, right] =
            [(fluids[0], 0), (fluids[fluids.len() - 1], 499)].map(|(fluid, cell)| Side {
                fluid,
                density: density[cell],
                velocity: 0.0,
                pressure: pressure[cell],
            });
        let (exact, found) =
            (Riemann::solve(left, right).expect("no vacuum"), verifier.solve(&case)?);
        let states: Vec<_> = found.x().iter().map(|x| exact.sample((x - 0.6) / end)).collect();
        for (index, field) in ["density", "pressure", "velocity_x"].into_iter().enumerate() {
            let of = |state: &Side| [state.density, state.pressure, state.velocity][index];
            errors.push(distance(&found.field(field)?, &states.iter().map(of).collect::<Vec<_>>()));
        }
    }
    let (with, without) = errors.split_at(3);
    verifier.note(
        &format!("{name}, with covolumes: errors of ρ, p, u"),
        format!("under 1.5 times {}", list(without, 2)),
        list(with, 2),
        largest(with.iter().zip(without).map(|(with, without)| with / without)) < 1.5,
    );
    Ok(())
}
