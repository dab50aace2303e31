//! Reservoir, pressure and velocity sides, against acoustics and isentropic flow.

use super::profile::{largest, mean};
use super::{AIR, SOUND_IN_WATER, Verifier, WATER};
use crate::case::Case;
use crate::error::Result;
use crate::model::fluid::{Fluid, ROOM};
use std::f64::consts::TAU;

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    piston(verifier)?;
    ducts(verifier)?;
    if verifier.runs_in_full("a nozzle chokes") {
        nozzle(verifier)?;
    }
    Ok(())
}

/// The wave comes back from the pressure side as a rarefaction that doubles the speed.
fn piston(verifier: &mut Verifier) -> Result<()> {
    let case = Case::from_toml(&format!(
        "grid = {{ x = [0, 1], cells = 100 }}
        time = {{ end = '1.6/{SOUND_IN_WATER}' }}
        boundary = {{ left = 'velocity', right = 'pressure' }}
        region = [{{ {WATER} }}, {{ where = 'x < 0', {WATER}, velocity = 10 }}]"
    ))?;
    let mut simulation = verifier.start(&case)?;
    simulation.advance_to(0.5 * case.end_time())?;
    let found =
        mean(simulation.snapshot()?.field("pressure")?.into_iter().take(60)) - ROOM.pressure;
    let exact = Fluid::WATER.density(ROOM.pressure, ROOM.temperature) * SOUND_IN_WATER * 10.0;
    verifier.near("a side at 10 m/s sends ρcu into water (Pa)", &[exact], &[found], 0.01);
    simulation.advance_to(case.end_time())?;
    let found = mean(simulation.snapshot()?.field("velocity_x")?.into_iter().skip(60));
    verifier.near("a pressure side sends it back: speed (m/s)", &[20.0], &[found], 0.01);
    Ok(())
}

fn ducts(verifier: &mut Verifier) -> Result<()> {
    let ducts = [
        ("air", AIR, Fluid::AIR, 1.5 * ROOM.pressure, 0.06),
        ("water", WATER, Fluid::WATER, 5e7, 0.03),
    ];
    for (name, room, fluid, pressure, end) in ducts {
        let ratio = (ROOM.pressure + fluid.p_inf) / (pressure + fluid.p_inf);
        let cooling = ROOM.temperature * (1.0 - ratio.powf(1.0 - 1.0 / fluid.gamma));
        let exact = (2.0 * fluid.cp * cooling).sqrt();
        let case = Case::from_toml(&format!(
            "grid = {{ x = [0, 1], cells = 16 }}
            time = {{ end = {end} }}
            boundary = {{ left = 'pressure', right = 'reservoir' }}
            region = [{{ {room} }}, {{ where = 'x > 1', fluid = '{name}', pressure = {pressure}, temperature = 298 }}]"
        ))?;
        let speeds = verifier.solve(&case)?.field("velocity_x")?;
        let found = [mean(speeds.iter().map(|u| -u)), largest(speeds.iter().map(|u| -u))];
        let name = format!("{name} from a reservoir: mean and highest speed (m/s)");
        verifier.near(&name, &[exact; 2], &found, 0.01);
    }
    Ok(())
}

/// Air from 500 kPa and 300 K, through a throat of 10 mm radius.
fn nozzle(verifier: &mut Verifier) -> Result<()> {
    let case = Case::from_toml(
        "grid = { geometry = 'axisymmetric', x = [-0.05, 0.03], y = [0, 0.025], cells = [64, 20] }
        time = { end = 2.5e-3 }
        boundary = { left = 'reservoir', right = 'pressure', top = 'wall' }
        region = [
            { fluid = 'air', pressure = 2e4, temperature = 300 },
            { where = 'x < 0', fluid = 'air', pressure = 5e5, temperature = 300 },
        ]
        body = [{ where = 'y > 0.01 + 0.007*(1 - cos(pi*max(x, -0.04)/0.04))' }]",
    )?;
    let end = verifier.solve(&case)?;
    let [density, speed, solid] = ["density", "velocity_x", "solid"].map(|name| end.field(name));
    let (density, speed, solid) = (density?, speed?, solid?);
    let ring = |(row, y): (usize, f64)| {
        (1.0 - solid[64 * row]) * density[64 * row] * speed[64 * row] * TAU * y * 0.025 / 20.0
    };
    let flow = end.y().into_iter().enumerate().map(ring).sum();
    verifier.near("a choked nozzle's flow (kg/s)", &[0.366], &[flow], 0.015);
    Ok(())
}
