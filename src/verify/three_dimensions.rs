//! In 3D: a wave along the cube's diagonal, Sedov's sphere, and spheres that collapse, drift, rest and oscillate.

use super::capillarity::{SOFT, oscillating_octant};
use super::cavities::{MILD, bounce, radii};
use super::profile::{Profile, crossings, front, largest};
use super::{AIR, PAPERS_WATER, Verifier, WALLS, WATER, largest_error, list, norms};
use crate::case::Case;
use crate::error::Result;
use crate::snapshot::Snapshot;
use crate::solver::grid::{block, distance, number_in};
use std::f64::consts::PI;

const PERIODIC: &str = "boundary={left='periodic',right='periodic',bottom='periodic',top='periodic',back='periodic',front='periodic'}";

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    diagonal_wave(verifier)?;
    sedov(verifier)?;
    carried_sphere(verifier)?;
    laplace(verifier)?;
    if verifier.runs_in_full("octants that oscillate and collapse") {
        oscillating_octant(verifier)?;
        collapse(verifier)?;
    }
    Ok(())
}

/// The setting for a cube's grid.
fn cube(ends: &str, cells: usize) -> String {
    format!("grid={{x={ends},y={ends},z={ends},cells={:?}}}", [cells; 3])
}

/// A field in a cube of equal cells along a ray, from a point to the last cell centre, interpolated along each axis.
fn ray(snapshot: &Snapshot, values: &[f64], from: [f64; 3], towards: [f64; 3]) -> Profile {
    let (centres, shape) = (snapshot.x(), snapshot.cells_3d());
    let (spacing, length) = (centres[1] - centres[0], distance(towards, [0.0; 3]));
    let point = |step: usize| {
        let radius = 0.05 * spacing * step as f64;
        let at = [0, 1, 2].map(|axis| {
            ((from[axis] + radius * towards[axis] / length - centres[0]) / spacing).max(0.0)
        });
        let corners = block(at.map(|at| at as usize..at as usize + 2)).map(|corner| {
            let weights = corner.iter().zip(at).map(|(&index, at)| 1.0 - (at - index as f64).abs());
            weights.product::<f64>() * values[number_in(shape, corner)]
        });
        at.iter().all(|&at| at < (shape[0] - 1) as f64).then(|| (radius, corners.sum()))
    };
    (0..40 * shape[0]).map_while(point).collect()
}

fn diagonal_wave(verifier: &mut Verifier) -> Result<()> {
    let sizes = verifier.first_or_all(&[16, 32, 64], 2, "the diagonal wave on 64³ cells");
    let name = "a wave along the cube's diagonal: order from 16³ cells on";
    if verifier.single() {
        verifier.needs_f64(name);
        return Ok(());
    }
    let error = |&cells: &usize| {
        let end = verifier.solve(&Case::shipped("spatial-convergence")?.with(&[
            &cube("[-1,1]", cells),
            PERIODIC,
            "region.1.fluid={water='0.5 + 0.25*sin(pi*(x + y + z))',air='0.5 - 0.25*sin(pi*(x + y + z))'}",
            "region.1.velocity=[10,10,10]",
        ])?)?;
        let (centres, found) = (end.x(), end.field("volume_fraction_water")?);
        let exact = block([0..cells, 0..cells, 0..cells]).map(|at| {
            let sum: f64 = at.iter().map(|&index| centres[index]).sum();
            0.5 + 0.25 * (PI * (sum - 30.0 * end.time())).sin()
        });
        Ok(norms(found.iter().zip(exact).map(|(found, exact)| found - exact))[0])
    };
    let errors = sizes.iter().map(error).collect::<Result<Vec<_>>>()?;
    let orders = Vec::from_iter(errors.windows(2).map(|pair| (pair[0] / pair[1]).log2()));
    let passed = orders.iter().all(|&order| order > 4.8);
    verifier.note(name, "above 4.8, as in 2D".into(), list(&orders, 3), passed);
    Ok(())
}

fn sedov(verifier: &mut Verifier) -> Result<()> {
    let (cells, width) = if verifier.full { (56, 0.1) } else { (36, 0.15) };
    let end = verifier.solve(&Case::shipped("sedov")?.with(&[
        &cube("[0,1.1]", cells),
        &format!("constants.w={width}"),
        WALLS,
        "region.1.pressure=1e-5 + 0.4*energy * exp(-(hypot(x, y, z)/w)^2) / (sqrt(pi) * w)^3",
        "output={}",
    ])?)?;
    let density = end.field("density")?;
    let found = [[0, 0, 1], [1, 1, 0], [1, 1, 1]].map(|towards| {
        let profile = ray(&end, &density, [0.0; 3], towards.map(f64::from));
        // Halfway up the jump that the grid shows, which is well below the exact 6.
        front(&profile, 0.5 + 0.5 * largest(profile.iter().map(|point| point.1)))
    });
    let name = "Sedov's radius along an axis, a face's diagonal and the cube's";
    verifier.near(name, &[1.0; 3], &found, verifier.by_form(0.015, 0.025));
    Ok(())
}

/// Through a periodic cube and back to its start, in the full form twice.
fn carried_sphere(verifier: &mut Verifier) -> Result<()> {
    const RADIUS: f64 = 0.3;
    let (cells, passes) = if verifier.full { (35, 2) } else { (24, 1) };
    let moving = "velocity = [1000, 1000, 1000]";
    let end = verifier.solve(&Case::from_toml(&format!(
        "{}
        {PERIODIC}
        time = {{ end = {passes}e-3 }}
        scheme = {{ model = 'two-temperature' }}
        region = [{{ {AIR}, {moving} }}, {{ sphere = {{ center = [0.5, 0.5, 0.5], radius = {RADIUS}, smooth = 0.5 }}, {WATER}, {moving} }}]",
        cube("[0,1]", cells)
    ))?)?;
    let water = end.field("volume_fraction_water")?;
    let rays = block([0..3, 0..3, 0..3]).map(|at| at.map(|index| index as f64 - 1.0));
    let errors = rays.filter(|towards| *towards != [0.0; 3]).map(|towards| {
        let profile = ray(&end, &water, [0.5; 3], towards);
        crossings(&profile, 0.5).first().map_or(f64::NAN, |radius| (radius / RADIUS - 1.0).abs())
    });
    let name = format!("sphere after {} cells along each axis: error of 26 radii", passes * cells);
    verifier.below(&name, 0.05, largest(errors));
    Ok(())
}

/// A micrometre of soft water. The quick form has an octant, and the full one a whole drop off the grid's lines.
fn laplace(verifier: &mut Verifier) -> Result<()> {
    let (jump, capillary_speed) = (2.0 * 0.072 / 1e-6, (0.072 / 1022.77e-6f64).sqrt());
    let (grid, centre, end) = match verifier.full {
        true => (cube("[-1.5e-6,1.5e-6]", 30), [1.3e-8, -2.9e-8, 4.1e-8], 1e-7),
        false => (cube("[0,1.5e-6]", 15), [0.0; 3], 2e-8),
    };
    let case = Case::from_toml(&format!(
        "{grid}
        {WALLS}
        {SOFT}
        time = {{ end = {end:e} }}
        scheme = {{ model = 'two-temperature' }}
        physics = {{ surface_tension = 0.072 }}
        region = [{{ {AIR} }}, {{ sphere = {{ center = {centre:?}, radius = 1e-6 }}, fluid = 'water', pressure = '101325 + {jump}', temperature = 298 }}]"
    ))?;
    let (mut simulation, mut found, mut currents) = (verifier.start(&case)?, 0.0, 0.0);
    for sample in 21..=40 {
        simulation.advance_to(end * (f64::from(sample) / 40.0))?;
        let now = simulation.snapshot()?;
        let (pressure, shape) = (now.field("pressure")?, now.cells_3d());
        let inside = number_in(shape, [now.x().partition_point(|&x| x < 0.0); 3]);
        found += (pressure[inside] - pressure[pressure.len() - 1]) / 20.0;
        currents = largest([largest_error(&now, "speed", 0.0)? / capillary_speed, currents]);
    }
    verifier.near("a sphere at rest: Laplace's jump (Pa)", &[jump], &[found], 0.03);
    verifier.below("its false currents over √(σ/ρR)", 0.04, currents);
    Ok(())
}

/// At 25 cells a radius. The sides are so far that their echo comes after the rebound.
fn collapse(verifier: &mut Verifier) -> Result<()> {
    let (ends, fine) = ("[0,'12*R']", "[0,'1.04*R']");
    let case = Case::shipped("spherical-collapse")?.with(&[
        &format!("grid={{x={ends},y={ends},z={ends},fine={{x={fine},y={fine},z={fine}}},cells=[26,26,26],growth=1.15}}"),
        WALLS,
        "time.end=12e-6",
        PAPERS_WATER,
        "region.1.pressure=p_far + min(1, R/hypot(x, y, z)) * (p_bubble - p_far)",
        "region.2.where=hypot(x, y, z) < R",
    ])?;
    let found = bounce(&radii(verifier, &case, 0.125)?, 1e-3)[0];
    verifier.near("collapse at ratio 10, in an octant: least radius", &MILD[..1], &[found], 0.03);
    Ok(())
}
