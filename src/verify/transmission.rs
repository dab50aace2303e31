//! Waves that cross a sharp interface: their peaks, their timing, and the heat that they leave.

use super::profile::{front, largest, least, line};
use super::{AIR, SOUND_IN_AIR, SOUND_IN_WATER, Verifier, WATER, list};
use crate::case::Case;
use crate::error::Result;
use crate::exact::riemann::{Riemann, Side};
use crate::model::fluid::{Fluid, ROOM};

/// `smooth`, and how far into its cell the surface lies.
const EDGES: [[f64; 2]; 5] = [[0.5, 0.25], [0.0, 0.0], [0.5, 0.0], [0.5, 0.5], [0.5, 0.75]];
const GASES: [(&str, Fluid); 2] = [("air", Fluid::AIR), ("helium", Fluid::HELIUM)];

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    let edges = verifier.first_or_all(&EDGES, 1, "other edges, helium, Mach 6 and a jet's heat");
    let (gases, machs) = if verifier.full { (2, 3) } else { (1, 2) };
    for &gas in &GASES[..gases] {
        for &mach in &[1.2, 2.4, 6.0][..machs] {
            let name = format!("Mach {mach} in {} on water", gas.0);
            let found = shocks(verifier, gas, mach, edges, &[])?;
            within_bounds(verifier, &name, &found);
        }
    }
    if verifier.full {
        // Of some hundred strengths and edges, this has the highest peak.
        let found = shocks(verifier, GASES[1], 1.9, &[[0.5, 0.11]], &[])?;
        within_bounds(verifier, "Mach 1.9 in helium on water", &found);
        let three_fluids = "region.1.fluid={air=0.999999,helium=1e-6}";
        let found = shocks(verifier, GASES[0], 1.2, edges, &[three_fluids])?;
        within_bounds(verifier, "Mach 1.2 with three fluids", &found);
        // With one temperature the water cools the gas, which lowers the plateau.
        let fractional = "scheme={model='fractional',interface='sharp'}";
        let found = shocks(verifier, GASES[0], 1.2, edges, &[fractional])?;
        within_bounds(verifier, "Mach 1.2 with one temperature", &found[..1]);
    }
    pulses(verifier, edges)?;
    if verifier.full { heat_of_a_jet(verifier) } else { Ok(()) }
}

fn still(fluid: Fluid) -> Side {
    let density = fluid.density(ROOM.pressure, ROOM.temperature);
    Side { fluid, density, velocity: 0.0, pressure: ROOM.pressure }
}

/// Cells of 1 m, with water from the `edge` on, and probes.
fn tube(
    [low, high]: [i32; 2],
    end: f64,
    gas: &str,
    water: &str,
    edge: [f64; 2],
    probes: &[f64],
) -> Result<Case> {
    let [smooth, surface] = edge;
    let probes: String =
        probes.iter().map(|at| format!("{{ name = 'at {at}', at = {at} }},")).collect();
    Case::from_toml(&format!(
        "grid = {{ x = [{low}, {high}], cells = {} }}
        time = {{ end = {end:e} }}
        scheme = {{ model = 'two-temperature' }}
        region = [{gas}, {{ box = {{ x = [{surface}, 1e4] }}, smooth = {smooth}, {water} }}]
        output = {{ probes = [{probes}] }}",
        high - low
    ))
}

fn within_bounds(verifier: &mut Verifier, name: &str, found: &[f64]) {
    let names = &["peak over exact", "cells late", "error behind"][..found.len()];
    let bounds = &[1.35, 3.0, 0.01][..found.len()];
    verifier.note(
        &format!("{name}: {}", names.join(", ")),
        format!("under {}", list(bounds, 3)),
        list(found, 3),
        found.iter().zip(bounds).all(|(found, bound)| found < bound),
    );
}

/// The worst peak, delay and plateau. Each run lasts until the wave is 100 cells deep in the water.
fn shocks(
    verifier: &Verifier,
    (name, gas): (&str, Fluid),
    mach: f64,
    edges: &[[f64; 2]],
    settings: &[&str],
) -> Result<[f64; 3]> {
    const START: f64 = -30.0;
    let (ahead, water, gamma) = (still(gas), still(Fluid::WATER), gas.gamma);
    let (speed, squared) = (mach * ahead.sound_speed(), mach * mach);
    let compression = (gamma + 1.0) * squared / ((gamma - 1.0) * squared + 2.0);
    let behind = Side {
        fluid: gas,
        density: ahead.density * compression,
        velocity: speed * (1.0 - 1.0 / compression),
        pressure: ROOM.pressure * (2.0 * gamma * squared - gamma + 1.0) / (gamma + 1.0),
    };
    let exact = Riemann::solve(behind, water).expect("a shock leaves no vacuum");
    let step = exact.pressure - ROOM.pressure;
    let transmitted = step / (water.density * exact.velocity);

    let state = format!("fluid = '{name}', pressure = 101325, temperature = 298");
    let regions = format!(
        "{{ {state} }}, {{ where = 'x < {START}', {state}, shock = {{ mach = {mach}, settled = true }} }}"
    );
    let mut worst = [f64::MIN; 3];
    for &edge @ [_, surface] in edges {
        let end = (surface - START) / speed + 100.0 / transmitted;
        let mut simulation = verifier.start(
            &tube([-250, 120], end, &regions, WATER, edge, &[10.5, 50.5])?.with(settings)?,
        )?;
        simulation.advance_to(end)?;
        let mut profile = line(&simulation.snapshot()?, "pressure", [0, 0], [1, 0])?;
        profile.iter_mut().for_each(|point| point.1 = (point.1 - ROOM.pressure) / step);
        let plateau = profile.iter().filter(|point| (10.0..40.0).contains(&point.0));
        let found = [
            (largest(simulation.peaks.probes.iter().copied()) - ROOM.pressure) / step,
            (surface + 100.0 - front(&profile, 0.5)).abs(),
            largest(plateau.map(|point| (point.1 - 1.0).abs())),
        ];
        worst = std::array::from_fn(|i| largest([worst[i], found[i]]));
    }
    Ok(worst)
}

/// In the air the pulse is 30 cells wide at half its height.
fn pulses(verifier: &mut Verifier, edges: &[[f64; 2]]) -> Result<()> {
    // The air gets a two-thousandth of a pulse from the water, and f32 resolves only 0.01 Pa there.
    let heights = [100.0, if verifier.single() { 1e4 } else { 100.0 }];
    let duration = 18.0 / SOUND_IN_AIR;
    let [air, water] =
        [Fluid::AIR, Fluid::WATER].map(|fluid| still(fluid).density * still(fluid).sound_speed());
    let pulse = |fluid: &str, height: f64, speed: f64, impedance: f64| {
        let width = duration * speed;
        let shape = format!("{height}*exp(-(x/{width} + 3)^2)");
        format!(
            "fluid = '{fluid}', temperature = 298, pressure = '101325 + {shape}', velocity = '{shape}/{impedance}'"
        )
    };
    // At one temperature a pulse has an entropy wave too, which stays behind.
    let from_air = format!("{{ {} }}", pulse("air", heights[0], SOUND_IN_AIR, air));
    let (still_air, from_water) =
        (format!("{{ {} }}", AIR), pulse("water", heights[1], -SOUND_IN_WATER, -water));
    let ways = [
        ("air into water", [-110, 70], &from_air[..], WATER, 50.5, water),
        ("water into air", [-40, 500], &still_air, &from_water, -19.5, air),
    ];
    for ((name, range, gas, liquid, probe, beyond), height) in ways.into_iter().zip(heights) {
        let mut found = Vec::new();
        for &edge in edges {
            let case = tube(range, 5.5 * duration, gas, liquid, edge, &[probe])?;
            let mut simulation = verifier.start(&case)?;
            simulation.advance_to(case.end_time())?;
            found.push(simulation.peaks.probes[0] - ROOM.pressure);
        }
        let exact = 2.0 * height * beyond / (air + water);
        let extremes = [least(found.iter().copied()), largest(found)];
        let name = format!("{height} Pa from {name}: least and greatest height (Pa)");
        verifier.near(&name, &[exact; 2], &extremes, 0.1);
    }
    Ok(())
}

/// The tutorial's case, at 32 cells a radius. Nothing may cool, and only shocks raise the air's entropy.
fn heat_of_a_jet(verifier: &mut Verifier) -> Result<()> {
    let case = Case::from_toml(&format!(
        "grid = {{ geometry = 'axisymmetric', x = [-5e-3, 1.5e-3], y = [0, 3e-3], cells = [208, 96] }}
        time = {{ end = 2e-6 }}
        scheme = {{ model = 'two-temperature' }}
        boundary = {{ left = 'open', right = 'wall', top = 'open' }}
        region = [
            {{ {WATER} }},
            {{ where = 'x < -1.5e-3', {WATER}, shock = {{ pressure = 5e8, settled = true }} }},
            {{ circle = {{ center = [0, 0], radius = 1e-3, smooth = 0.5 }}, {} }},
        ]",
        AIR
    ))?;
    let (mut simulation, mut coldest, mut entropies) =
        (verifier.start(&case)?, f64::MAX, Vec::new());
    for sample in 1..=40 {
        simulation.advance_to(case.end_time() * (f64::from(sample) / 40.0))?;
        let now = simulation.snapshot()?;
        coldest = least(now.field("temperature")?.into_iter().chain([coldest]));
        let (air, pressure) = (now.field("volume_fraction_air")?, now.field("pressure")?);
        let cells = now.field("temperature_gas")?.into_iter().zip(pressure).zip(air);
        entropies.extend(cells.filter(|&(_, air)| air >= 0.5).map(
            |((temperature, pressure), _)| {
                temperature / ROOM.temperature / (pressure / ROOM.pressure).powf(2.0 / 7.0)
            },
        ));
    }
    verifier.note(
        "a jet in a bubble: coldest cell (K)",
        "over 290".into(),
        list(&[coldest], 4),
        coldest > 290.0,
    );
    let range = [least(entropies.iter().copied()), largest(entropies)];
    verifier.note(
        "its air's T/p^(2/7) over that at the start",
        "0.8 to 4".into(),
        list(&range, 3),
        range.iter().all(|ratio| (0.8..=4.0).contains(ratio)),
    );
    Ok(())
}
