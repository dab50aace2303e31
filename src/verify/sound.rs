//! Sound waves: they keep their height, their speed in a mixture, and their digits in f32.

use super::profile::largest;
use super::{PAPERS_WATER, REAL_WATER, SOUND_IN_WATER, Verifier, simulate};
use crate::case::Case;
use crate::error::Result;
use crate::simulation::options::{Backend, Choice, Options};
use crate::snapshot::Snapshot;
use crate::solver::Precision;
use std::f64::consts::TAU;

/// The paper's value of Wood's speed for equal volumes of water and air.
const WOOD: f64 = 23.54;

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    sine_wave(verifier)?;
    bubbly_water(verifier)?;
    faint_pulse(verifier)
}

/// The height and the phase of a pressure wave sin(2πx − phase) on the unit interval.
fn wave(snapshot: &Snapshot) -> Result<(f64, f64)> {
    let points: Vec<_> = snapshot.x().into_iter().zip(snapshot.field("pressure")?).collect();
    let part = |mode: fn(f64) -> f64| {
        points.iter().map(|(x, pressure)| mode(TAU * x) * pressure).sum::<f64>() * 2.0
            / points.len() as f64
    };
    let (sine, cosine) = (part(f64::sin), part(f64::cos));
    Ok((sine.hypot(cosine), (-cosine).atan2(sine)))
}

fn periodic(cells: usize, end: f64, region: &str) -> Result<Case> {
    Case::from_toml(&format!(
        r#"grid = {{ x = [0, 1], cells = {cells} }}
        time = {{ end = {end:e} }}
        boundary = {{ left = "periodic", right = "periodic" }}
        region = [{{ temperature = 298, {region} }}]"#
    ))
}

fn sine_wave(verifier: &mut Verifier) -> Result<()> {
    let region = &format!(
        "fluid = 'water', pressure = '101325 + 5e4*sin(2*pi*x)', velocity = '5e4/(1022.77*{SOUND_IN_WATER})*sin(2*pi*x)'"
    );
    for (cells, least) in [(20, 0.98), (10, 0.7)] {
        let kept =
            wave(&verifier.solve(&periodic(cells, 10.0 / SOUND_IN_WATER, region)?)?)?.0 / 5e4;
        let name = format!("sine at {cells} cells a wavelength: height after ten periods");
        verifier.note(
            &name,
            format!("{least} to 1"),
            format!("{kept:.4}"),
            (least..=1.0).contains(&kept),
        );
    }
    Ok(())
}

/// A standing wave of 10 Pa, which starts as velocity alone and so needs no matching temperatures.
/// Its pressure is −10 sin(2πct) cos(2πx), so it passes through zero after half a period.
fn bubbly_water(verifier: &mut Verifier) -> Result<()> {
    let region = format!(
        r#"fluid = {{ water = 0.5, air = 0.5 }}, pressure = 101325, velocity = "10/(512*{WOOD})*sin(2*pi*x)""#
    );
    let case = periodic(32, 1.0 / WOOD, &region)?.with(&["scheme.model=two-temperature"])?;
    let mut simulation = verifier.start(&case)?;
    let times = [0.49 / WOOD, 0.51 / WOOD];
    let mut signed_height = |time| {
        simulation.advance_to(time)?;
        wave(&simulation.snapshot()?).map(|(height, phase)| height * phase.sin())
    };
    let (before, after) = (signed_height(times[0])?, signed_height(times[1])?);
    let half_period = times[0] + (times[1] - times[0]) * before / (before - after);
    let name = "sound in bubbly water, two temperatures: Wood's speed (m/s)";
    verifier.near(name, &[WOOD], &[0.5 / half_period], 0.0005);
    Ok(())
}

fn faint_pulse(verifier: &mut Verifier) -> Result<()> {
    let single = Choice { precision: Precision::F32, ..verifier.choice.clone() };
    let double = Choice::make(&Options::default().backend(Backend::Cpu), false)?;
    let (alone, with_air) = ("'water'", "{ water = 1, air = 0 }");
    for (height, fluid, name, fit) in [
        (1000, alone, "water", PAPERS_WATER),
        (10, alone, "water", PAPERS_WATER),
        (10, with_air, "water", PAPERS_WATER),
        (1000, alone, "real water", REAL_WATER),
        (1000, with_air, "real water", REAL_WATER),
    ] {
        let pulse = format!("{height}*exp(-((x - 0.2)/0.03)^2)");
        let region = format!(
            "fluid = {fluid}, pressure = '101325 + {pulse}', velocity = '{pulse}/(1022.77*{SOUND_IN_WATER})'"
        );
        let case = periodic(400, 3e-4, &region)?.with(&[fit])?;
        let [found, expected] = [&single, &double].map(|choice| {
            let mut simulation = simulate(choice, &case)?;
            simulation.advance_to(case.end_time())?;
            simulation.snapshot()?.field("pressure")
        });
        let error = largest(found?.iter().zip(expected?).map(|(a, b)| (a - b).abs()));
        let trace = if case.fluids().len() > 1 { " with a trace of air" } else { "" };
        verifier.below(
            &format!("pulse of {height} Pa in {name}{trace}: f32 from f64 (Pa)"),
            1.0,
            error,
        );
    }
    Ok(())
}
