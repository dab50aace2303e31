//! Waves and interfaces that leave the fine part of a stretched grid.

use super::profile::{largest, least, radius_along};
use super::{AIR, PAPERS_WATER, SOUND_IN_AIR, Verifier, WATER, largest_error};
use crate::case::Case;
use crate::error::Result;
use crate::model::fluid::ROOM;
use std::f64::consts::TAU;

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    echoes(verifier)?;
    disc(verifier)?;
    if verifier.runs_in_full("a drop rests in stretched cells; a collapse at ratio 1400") {
        drop_at_rest(verifier)?;
        violent_collapse(verifier)?;
    }
    Ok(())
}

/// The largest error in the fine part, at many times after the wave has left it.
fn echoes(verifier: &mut Verifier) -> Result<()> {
    let pulse = format!("{{ {AIR}, wave = {{ pressure = '100*exp(-(10*(x - 0.5))^2)' }} }}");
    let shock = |fluid: &str, pressure: f64| {
        format!(
            "{{ where = 'x < 0.5', {fluid}, shock = {{ pressure = {pressure}, settled = true }} }}"
        )
    };
    let waves = [
        ("a pulse", AIR, pulse, ROOM.pressure, 100.0, 1.0 / SOUND_IN_AIR),
        ("a shock in air", AIR, shock(AIR, 3e5), 3e5, 2e5, 1.5e-3),
        ("a 1.9 GPa shock in water", WATER, shock(WATER, 1.9e9), 1.9e9, 1.9e9, 3e-4),
    ];
    for (name, fluid, wave, after, height, has_left) in waves {
        let case = Case::from_toml(&format!(
            "grid = {{ x = [0, 20], fine = {{ x = [0, 1] }}, cells = 100 }}
            time = {{ end = 1 }}
            boundary = {{ left = 'open' }}
            region = [{{ {fluid} }}, {wave}]"
        ))?;
        let (mut simulation, mut errors) = (verifier.start(&case)?, Vec::new());
        for tenths in 10..60 {
            simulation.advance_to(has_left * 0.1 * f64::from(tenths))?;
            let pressure = simulation.snapshot()?.field("pressure")?;
            errors.extend(pressure[..100].iter().map(|found| (found - after).abs() / height));
        }
        verifier.below(&format!("{name} leaves the fine part: its echo"), 0.01, largest(errors));
    }
    Ok(())
}

/// It starts with 24 cells a radius, off the grid's lines, and ends with 6 along x.
fn disc(verifier: &mut Verifier) -> Result<()> {
    let cells = if verifier.full { 24 } else { 16 };
    let case = Case::from_toml(&format!(
        "constants = {{ N = {cells} }}
        grid = {{ x = [-1.5, 11], y = [0, 1.5], fine = {{ x = [-1.5, 1.5] }}, cells = ['3*N', '1.5*N'], widest = '4/N', growth = 1.05 }}
        time = {{ end = '8/1500' }}
        scheme = {{ model = 'two-temperature' }}
        boundary = {{ left = 'fixed', bottom = 'wall' }}
        region = [
            {{ {AIR}, velocity = [1500, 0] }},
            {{ circle = {{ center = [0.013, 0], radius = 1, smooth = 0.5 }}, {WATER}, velocity = [1500, 0] }},
        ]"
    ))?;
    let mut simulation = verifier.start(&case)?;
    let before = simulation.totals()?.fluids[0].volume;
    simulation.advance_to(case.end_time())?;
    let (after, end) = (simulation.totals()?.fluids[0], simulation.snapshot()?);
    let name = "a disc in cells 4 times as long";
    verifier.near(&format!("{name}: volume (m²)"), &[before], &[after.volume], 1e-5);
    verifier.near(&format!("{name}: centre (m)"), &[8.013], &[after.moment[0] / after.mass], 0.002);
    let water = end.field("volume_fraction_water")?;
    let found = || {
        (0..=90).map(|ray| radius_along(&end, &water, [8.013, 0.0], TAU * f64::from(ray) / 180.0))
    };
    verifier.near(
        &format!("{name}: least, greatest radius (m)"),
        &[1.0; 2],
        &[least(found()), largest(found())],
        0.05,
    );
    Ok(())
}

/// Its surface lies where the cells grow by a tenth, along both axes.
fn drop_at_rest(verifier: &mut Verifier) -> Result<()> {
    let case = Case::from_toml(&format!(
        "constants = {{ R = 1e-6, sigma = 0.072 }}
        grid = {{ geometry = 'axisymmetric', x = [0, '2*R'], y = [0, '2*R'], fine = {{ x = [0, '0.6*R'], y = [0, '0.6*R'] }}, cells = [18, 18], growth = 1.1 }}
        time = {{ end = 1e-7 }}
        physics = {{ surface_tension = 'sigma', viscosity = true }}
        boundary = {{ left = 'wall', right = 'wall', top = 'wall' }}
        region = [
            {{ {AIR} }},
            {{ circle = {{ center = [0, 0], radius = 'R' }}, fluid = 'water', pressure = '101325 + 2*sigma/R', temperature = 298 }},
        ]"
    ))?;
    let end = verifier.solve(&case)?;
    let (pressure, water) = (end.field("pressure")?, end.field("volume_fraction_water")?);
    let jump = pressure[0] - pressure[pressure.len() - 1];
    verifier.near("a drop rests in stretched cells: Laplace's jump (Pa)", &[1.44e5], &[jump], 0.02);
    let found =
        || (0..=45).map(|ray| radius_along(&end, &water, [0.0; 2], TAU * f64::from(ray) / 180.0));
    verifier.near(
        "its least and greatest radius (m)",
        &[1e-6; 2],
        &[least(found()), largest(found())],
        0.01,
    );
    verifier.below("its radial speed (m/s)", 0.1, largest_error(&end, "velocity_y", 0.0)?);
    Ok(())
}

fn violent_collapse(verifier: &mut Verifier) -> Result<()> {
    let case = Case::shipped("spherical-collapse")?.with(&[
        "constants={R=1e-3,p_bubble=3550,p_far=5e6}",
        "grid={geometry='spherical',x=[0,'2*R'],fine={x=[0,'0.2*R']},cells=80}",
        PAPERS_WATER,
    ])?;
    let mut simulation = verifier.start(&case)?;
    // It turns within some nanoseconds.
    let radius = |sample: u32| {
        simulation.advance_to(13e-6 + 1e-9 * f64::from(sample))?;
        Ok((1.5 * simulation.totals()?.fluids[1].volume / TAU).cbrt() / 1e-3)
    };
    let found = least((0..1000).map(radius).collect::<Result<Vec<_>>>()?);
    let name =
        format!("collapse at ratio 1400 on {} cells: least radius", case.problem().grid.cells());
    verifier.near(&name, &[0.028], &[found], 0.05);
    Ok(())
}
