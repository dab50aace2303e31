//! A grid that travels with a fluid.

use super::{AIR, Verifier, WATER};
use crate::case::Case;
use crate::error::Result;
use crate::model::fluid::{Fluid, ROOM};

/// Compressed air drives a slab of water through air, for several times the grid's length. Each of its faces
/// sends out a simple wave, so its speed alone gives the pressures on them.
pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    const DRIVER: f64 = 1.5 * ROOM.pressure;
    let case = Case::from_toml(&format!(
        "grid = {{ x = [-0.02, 0.02], cells = 40, follow = 'water' }}
        time = {{ end = 0.008 }}
        scheme = {{ model = 'two-temperature' }}
        boundary = {{ left = 'open', right = 'open' }}
        region = [
            {{ {AIR} }},
            {{ where = 'x < 0', fluid = 'air', pressure = {DRIVER}, temperature = 298 }},
            {{ box = {{ x = [-0.004, 0.004] }}, {WATER} }},
        ]"
    ))?;
    let (air, mass) = (Fluid::AIR, 0.008 * Fluid::WATER.density(ROOM.pressure, ROOM.temperature));
    let sound = air.sound_speed(ROOM.pressure, ROOM.temperature);
    let ratio = |speed: f64| {
        (1.0 + 0.5 * (air.gamma - 1.0) * speed / sound).powf(2.0 * air.gamma / (air.gamma - 1.0))
    };
    let (dt, mut exact) = (1e-5 * case.end_time(), [0.0; 2]);
    for _ in 0..100_000 {
        let [place, speed] = exact;
        exact = [
            place + dt * speed,
            speed + dt * (DRIVER * ratio(-speed) - ROOM.pressure * ratio(speed)) / mass,
        ];
    }
    let mut simulation = verifier.start(&case)?;
    simulation.advance_to(case.end_time())?;
    let slab = simulation.totals()?.fluids[0];
    let found = [slab.moment[0] / slab.mass, slab.momentum[0] / slab.mass];
    verifier.near(
        "a slab that the grid follows: its path (m) and speed (m/s)",
        &exact,
        &found,
        0.01,
    );
    let stray = (found[0] - simulation.moment().frame_position).abs() / 1e-3;
    verifier.below("the cells by which it has strayed on the grid", 4.0, stray);
    Ok(())
}
