//! Liquid with a tensile strength: waves keep their troughs, bubbles grow, and it breaks where it must.

use super::cavities::{air_bubble, plot, radii};
use super::profile::{highest, largest, least, mean};
use super::{AIR, Verifier, WATER, list};
use crate::case::Case;
use crate::error::Result;
use crate::model::fluid::ROOM;
use crate::simulation::Simulation;
use std::f64::consts::TAU;

const MODELS: [&str; 2] = ["two-temperature", "fractional"];
/// Of real water: the sound speed, and ρc.
const SOUND: f64 = 1496.3;
const IMPEDANCE: f64 = 997.086 * SOUND;

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    for model in verifier.first_or_all(&MODELS, 1, "tension with one temperature") {
        echo(verifier, model)?;
        tone(verifier, model)?;
        breakage(verifier, model, "air", 100)?;
        breakage(verifier, model, "steam", 101)?;
    }
    bubble(verifier)?;
    column(verifier)
}

/// A metre of real water, and these regions over it.
fn tube(model: &str, cells: usize, end: f64, regions: &str) -> Result<Case> {
    Case::from_toml(&format!(
        "grid = {{ x = [0, 1], cells = {cells} }}
        time = {{ end = {end:e} }}
        scheme = {{ model = '{model}' }}
        physics = {{ tensile_strength = 2.5e7 }}
        fluid.water = {{ fit = 'real' }}
        region = [{{ {WATER} }}, {regions}]"
    ))
}

fn pressures(simulation: &mut Simulation, time: f64) -> Result<Vec<f64>> {
    simulation.advance_to(time)?;
    simulation.snapshot()?.field("pressure")
}

/// The pulse is 50 cells wide at half its height.
fn echo(verifier: &mut Verifier, model: &str) -> Result<()> {
    let edges = [[0.5, 0.3], [0.0, 0.0], [0.5, 0.0], [0.5, 0.6]];
    let mut found = Vec::new();
    for [smooth, offset] in verifier.first_or_all(&edges, 1, "echoes from other edges") {
        let regions = format!(
            "{{ {WATER}, wave = {{ pressure = '1e7*exp(-((x - 0.55)/0.075)^2)' }} }},
            {{ box = {{ x = ['0.9 + {offset}*dx', 9] }}, smooth = {smooth}, {AIR} }}"
        );
        let case = tube(model, 400, 4.5e-4, &regions)?;
        let lowest = least(pressures(&mut verifier.start(&case)?, case.end_time())?);
        found.push((ROOM.pressure - lowest) / 1e7);
    }
    verifier.note(
        &format!("10 MPa on a free surface, {model}: the echo's share of that"),
        "0.93 to 1".into(),
        list(&found, 3),
        found.iter().all(|share| (0.93..=1.0).contains(share)),
    );
    Ok(())
}

/// At 25 cells a wavelength, ten wavelengths from its source.
fn tone(verifier: &mut Verifier, model: &str) -> Result<()> {
    let frequency = 20.0 * SOUND;
    let regions = format!(
        "{{ where = 'x < 0', {WATER}, wave = {{ pressure = '1e6*sin(2*pi*{frequency}*t)' }} }},
        {{ box = {{ x = [0.95, 0.97] }}, {AIR} }}"
    );
    let case = tube(model, 500, 13.0 / frequency, &regions)?.with(&["boundary.left=fixed"])?;
    let mut simulation = verifier.start(&case)?;
    let sample = |index: u32| {
        let time = case.end_time() - f64::from(50 - index) / (50.0 * frequency);
        Ok(pressures(&mut simulation, time)?[250] - ROOM.pressure)
    };
    let heard = (0..=50).map(sample).collect::<Result<Vec<_>>>()?;
    let found = [largest(heard.iter().copied()), least(heard)];
    let name = format!("a tone in water with a bubble, {model}: crest and trough (Pa)");
    verifier.near(&name, &[1e6, -1e6], &found, 0.02);
    Ok(())
}

/// Two slugs of water part faster than it bears. The air's pressure stops them and brings them back,
/// and they meet with Joukowsky's pressure ρcu. With an odd number of `cells` they part within one.
fn breakage(verifier: &mut Verifier, model: &str, gas: &str, cells: usize) -> Result<()> {
    const STRENGTH: f64 = 2e6;
    const SPEED: f64 = 2.0;
    let regions = format!(
        "{{ {WATER}, velocity = 'if(abs(x - 0.5) < dx/4, 0, {SPEED}*sign(x - 0.5))' }},
        {{ where = 'abs(x - 0.5) > 0.2', {AIR} }}"
    );
    let vapour = if gas == "steam" { ",vapour='steam'" } else { "" };
    let physics = format!("physics={{tensile_strength={STRENGTH}{vapour}}}");
    let case = tube(model, cells, 1e-2, &regions)?
        .with(&[&physics, "output.probes=[{name='slug',at=0.455}]"])?;
    let (mut simulation, name) = (verifier.start(&case)?, format!("{model}, {gas}, {cells} cells"));
    let beside = &pressures(&mut simulation, 1e-4)?[cells / 2 - 3..=cells / 2 + 3];
    let left = -least(beside.iter().copied()) / STRENGTH;
    verifier.below(&format!("water that breaks, {name}: share of its tension left"), 0.1, left);
    while simulation.peaks.probes[0] < 0.5 * IMPEDANCE * SPEED && !simulation.is_finished() {
        simulation.advance_to(case.end_time().min(simulation.time() + 2e-5))?;
    }
    let closed = simulation.time();
    simulation.advance_to(case.end_time().min(closed + 3e-4))?;
    let expected = [2.0 * 997.086 * 0.2 * SPEED / ROOM.pressure, IMPEDANCE * SPEED];
    let found = [closed, simulation.peaks.probes[0]];
    verifier.near("its cavity closes: time (s) and pressure (Pa)", &expected, &found, 0.1);
    Ok(())
}

fn bubble(verifier: &mut Verifier) -> Result<()> {
    let grid = if verifier.full { "grid.cells=60" } else { "grid.cells=18" };
    let case = Case::shipped("ultrasound-bubble")?.with(&[grid, "time.end=13e-6"])?;
    let found = radii(verifier, &case, 1.0)?;
    let theory = air_bubble(&case, 50e-6, ROOM.pressure, ROOM.pressure)
        .history(case.end_time(), |time| ROOM.pressure * (1.0 - 1.2 * (TAU * 50e3 * time).sin()));
    let top = highest(&theory).0;
    let error = |&(time, radius): &(f64, f64)| {
        (radius / theory[theory.partition_point(|point| point.0 < time)].1 - 1.0).abs()
    };
    let worst = largest(found.iter().take_while(|point| point.0 < top).map(error));
    verifier.below(
        "a bubble in ultrasound: its radius from Keller–Miksis, to the largest",
        0.03,
        worst,
    );
    verifier.plot("ultrasound-bubble", &[plot("ultrasound-bubble", found, theory)]);
    Ok(())
}

/// The wave starts at the column's nose, and the far side is a mirror with the focal length D/4. So the rays
/// near the axis meet D/3 from it, and the others nearer. The wave's front is a jump, whose focus has no
/// bound. What converges is the pressure on a gauge, here a disc of D/4 that lies D/4 from the far side.
fn column(verifier: &mut Verifier) -> Result<()> {
    const DIAMETER: f64 = 0.022;
    let grids = verifier.first_or_all(&[40, 80, 160, 320], 1, "the column on finer grids");
    let (mut gauges, mut focus) = (Vec::new(), (f64::NAN, 0.0));
    for across in grids {
        let cells = [13 * across / 10, 8 * across / 10];
        let grid = format!("grid={{x=['-0.7*D','0.6*D'],y=[0,'0.8*D'],cells={cells:?}}}");
        let mut simulation = verifier.start(&Case::shipped("sembian-column")?.with(&[&grid])?)?;
        let (mut readings, mut troughs) = (Vec::new(), Vec::new());
        for tenths in 195..=230 {
            let pressure = pressures(&mut simulation, 1e-7 * f64::from(tenths))?;
            let now = simulation.snapshot()?;
            let (x, y) = (now.x(), now.y());
            let on_gauge = |&cell: &usize| {
                (x[cell % x.len()] - 0.25 * DIAMETER).hypot(y[cell / x.len()]) < 0.125 * DIAMETER
            };
            readings.push(mean((0..pressure.len()).filter(on_gauge).map(|cell| pressure[cell])));
            troughs.extend(x.iter().zip(&pressure).map(|(x, p)| (0.5 - x / DIAMETER, -p)));
        }
        gauges.push(least(readings));
        focus = highest(&troughs);
    }
    verifier.note(
        "Sembian's column: its focus from the far side, in diameters; its tension (Pa)",
        "1/6 to 1/3; over 1e5".into(),
        list(&[focus.0, focus.1], 3),
        (1.0 / 6.0..=1.0 / 3.0).contains(&focus.0) && focus.1 > 1e5,
    );
    if let [_, coarse, middle, fine] = gauges[..] {
        verifier.note(
            "the lowest pressure on a gauge there, on four grids (Pa)",
            "the last change under 0.6 of the one before".into(),
            list(&gauges, 3),
            (fine - middle).abs() < 0.6 * (middle - coarse).abs(),
        );
    }
    Ok(())
}
