//! Shocks: as narrow in any units, plane when disturbed, and clean when they start settled.

use super::profile::{crossings, largest, line};
use super::{Verifier, distance, largest_error, list};
use crate::case::Case;
use crate::error::Result;
use crate::snapshot::Snapshot;

/// In cells.
const WIDEST: f64 = 4.0;

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    low_pressure(verifier)?;
    other_units(verifier)?;
    odd_even(verifier)?;
    settled(verifier)?;
    if verifier.runs_in_full("the helium cylinder") { helium_cylinder(verifier) } else { Ok(()) }
}

/// Haas and Sturtevant's speeds of the interface on the axis, with their uncertainty of a tenth.
fn helium_cylinder(verifier: &mut Verifier) -> Result<()> {
    let half = ["grid.y=[0,0.0445]", "grid.cells=[576,96]", "output={}"];
    let mut simulation = verifier.start(&Case::shipped("helium-cylinder")?.with(&half)?)?;
    let mut ends = [[f64::NAN; 2]; 4];
    for (ends, time) in ends.iter_mut().zip([10e-6, 52e-6, 140e-6, 240e-6]) {
        simulation.advance_to(time)?;
        let axis = line(&simulation.snapshot()?, "volume_fraction_bubble", [0, 0], [1, 0])?;
        *ends = crossings(&axis, 0.5).try_into().unwrap_or(*ends);
    }
    let [a, b, c, d] = ends;
    let speeds = [(b[0] - a[0]) / 42e-6, (d[0] - c[0]) / 100e-6, (d[1] - c[1]) / 100e-6];
    let name = "helium cylinder: upstream side, jet, downstream side (m/s)";
    verifier.near(name, &[170.0, 230.0, 145.0], &speeds, 0.1);
    Ok(())
}

/// The cells in which the pressure is from 10% to 90% of the way up a shock that runs along +x,
/// right of the cell `behind`.
fn width(snapshot: &Snapshot, behind: usize) -> Result<f64> {
    let pressure = &snapshot.field("pressure")?[behind..];
    Ok(pressure.iter().filter(|&p| (0.1..0.9).contains(&(p / pressure[0]))).count() as f64)
}

fn no_wider(verifier: &mut Verifier, name: &str, usual: f64, found: f64) {
    verifier.note(
        name,
        format!("1 to {WIDEST}, and at most the {usual} of SI at 1 atm"),
        found.to_string(),
        (1.0..=usual).contains(&found) && usual <= WIDEST,
    );
}

fn low_pressure(verifier: &mut Verifier) -> Result<()> {
    let at = |pressure: f64| {
        let water =
            format!("fluid = {{ water = 1, air = 0 }}, pressure = {pressure}, temperature = 298");
        let case = Case::from_toml(&format!(
            "grid = {{ x = [0, 1], cells = 400 }}
            time = {{ end = 3e-4 }}
            region = [{{ {water} }}, {{ where = 'x < 0.1', {water}, shock = {{ pressure = 1e8 }} }}]"
        ))?;
        width(&verifier.solve(&case)?, 150)
    };
    let (usual, found) = (at(101325.0)?, at(500.0)?);
    no_wider(verifier, "shock into water at 500 Pa: cells", usual, found);
    Ok(())
}

/// A gas against a liquid, in units of mass, length and time in which all is near 1, and in others.
fn other_units(verifier: &mut Verifier) -> Result<()> {
    let solve = |[mass, length, time]: [f64; 3]| {
        let (density, speed) = (mass / length.powi(3), length / time);
        let pressure = density * speed * speed;
        verifier.solve(&Case::from_toml(&format!(
            r#"constants = {{ L = {length:e}, T = {time:e}, R = {density:e}, P = {pressure:e} }}
            grid = {{ x = [0, "L"], cells = 400 }}
            time = {{ end = "0.1*T" }}
            fluid.gas = {{ gamma = 1.4, cp = "P/R" }}
            fluid.liquid = {{ gamma = 5.5, p_inf = "1.505*P", cp = "P/R" }}
            region = [
                {{ fluid = "gas", density = "1.241*R", pressure = "2.753*P" }},
                {{ where = "x > L/2", fluid = "liquid", density = "0.991*R", pressure = "3.059e-4*P" }},
            ]"#
        ))?)
    };
    let plain = solve([1.0; 3])?;
    // Here the liquid has 991 kg/m³ and is at one atmosphere.
    let usual = width(&solve([1e3, 1.0, 1.7375e-3])?, 260)?;
    let mut distances = Vec::new();
    for [mass, length, time] in
        [[30, -3, 5], [-40, 2, -9]].map(|powers| powers.map(|power| 2f64.powi(power)))
    {
        let other = solve([mass, length, time])?;
        let unit = mass / (length * time * time);
        let pressure: Vec<_> =
            other.field("pressure")?.iter().map(|pressure| pressure / unit).collect();
        distances.push(distance(&pressure, &plain.field("pressure")?));
    }
    no_wider(verifier, "shock in units near 1: cells", usual, width(&plain, 260)?);
    let same = distances.iter().all(|&distance| distance == 0.0);
    verifier.note(
        "the same, rescaled by powers of two: distance of p",
        "0".into(),
        list(&distances, 2),
        same,
    );
    Ok(())
}

/// Quirk's test (Int. J. Numer. Methods Fluids 18, 1994): a plane shock should stay plane.
fn odd_even(verifier: &mut Verifier) -> Result<()> {
    for mach in verifier.first_or_all(&[6, 3, 20], 1, "disturbed plane shock at Mach 3 and 20") {
        let case = Case::from_toml(&format!(
            r#"grid = {{ x = [0, 1], y = [0, 0.05], cells = [400, 20] }}
            time = {{ end = "2.16e-3/{mach}" }}
            boundary = {{ left = "fixed", bottom = "wall", top = "wall" }}
            region = [
                {{ fluid = "air", pressure = 101325, temperature = "298*(1 + 1e-3*(abs(y - 0.026) < dy/2)*(x < 0.1))" }},
                {{ where = "x < 0.05", fluid = "air", pressure = 101325, temperature = 298, shock = {{ mach = {mach} }} }},
            ]"#
        ))?;
        let sideways = largest_error(&verifier.solve(&case)?, "velocity_y", 0.0)?;
        verifier.below(
            &format!("disturbed plane shock at Mach {mach}: largest v (m/s)"),
            0.01 * f64::from(*mach),
            sideways,
        );
    }
    Ok(())
}

fn settled(verifier: &mut Verifier) -> Result<()> {
    for (name, fluid, strength, end) in [
        ("Mach 1.47 in air", "'air'", "mach = 1.47", 6e-4),
        ("1.9 GPa in water", "{ water = 1, air = 0 }", "pressure = 1.9e9", 1.2e-4),
    ] {
        let stripes = |settled: bool| {
            let state = format!("fluid = {fluid}, pressure = 101325, temperature = 298");
            let end = verifier.solve(&Case::from_toml(&format!(
                "grid = {{ x = [0, 1], cells = 400 }}
                time = {{ end = {end:e} }}
                region = [{{ {state} }}, {{ where = 'x < 0.5', {state}, shock = {{ {strength}, settled = {settled} }} }}]"
            ))?)?;
            // The shock has run 120 cells from the middle, and nothing has reached the first cell.
            let behind = &end.field("density")?[..290];
            Ok(largest(behind.iter().map(|density| (density / behind[0] - 1.0).abs())))
        };
        let share = stripes(true)? / stripes(false)?;
        verifier.below(&format!("settled shock, {name}: stripes beside a step's"), 0.003, share);
    }
    Ok(())
}
