//! Water and steam: saturation in a closed box, a boiling rarefaction, and cavitation.

use super::{Verifier, list};
use crate::case::Case;
use crate::error::Result;

/// Temperatures, and IAPWS-95's saturation pressures at them.
const SATURATION: [(f64, f64); 6] = [
    (298.0, 3141.7),
    (323.0, 12260.0),
    (355.0, 51080.0),
    (373.15, 101418.0),
    (423.0, 474253.0),
    (473.0, 1550055.0),
];

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    closed_box(verifier)?;
    rarefaction(verifier)?;
    if verifier.full { column(verifier) } else { Ok(()) }
}

/// So much of the box is water that its temperature hardly changes.
fn closed_box(verifier: &mut Verifier) -> Result<()> {
    let chosen = SATURATION.iter().step_by(if verifier.full { 1 } else { 5 });
    for (air, factor) in [(0.0, 0.3), (0.0, 3.0), (0.02, 0.3), (0.02, 3.0)]
        .into_iter()
        .step_by(if verifier.full { 1 } else { 3 })
    {
        let settled = |&(temperature, saturation): &(f64, f64)| {
            let (steam, pressure) = (0.03 - air, factor * saturation * 0.03 / (0.03 - air));
            let mut simulation = verifier.start(&Case::from_toml(&format!(
                "grid = {{ x = [0, 1], cells = 4 }}
                time = {{ end = 1 }}
                physics = {{ vapour = 'steam' }}
                boundary = {{ left = 'wall', right = 'wall' }}
                [[region]]
                fluid = {{ water = 0.97, steam = {steam}, air = {air} }}
                pressure = {pressure}
                temperature = {temperature}"
            ))?)?;
            simulation.step()?;
            let now = simulation.snapshot()?;
            let first = |name: &str| Ok(now.field(name)?[0]);
            let (steam, air) = (first("volume_fraction_steam")?, first("volume_fraction_air")?);
            Ok(first("pressure")? * steam / (steam + air) / saturation)
        };
        let found = chosen.clone().map(settled).collect::<Result<Vec<_>>>()?;
        let (side, with) = (
            if factor < 1.0 { "below" } else { "above" },
            if air > 0.0 { ", with air" } else { "" },
        );
        verifier.note(
            &format!("saturation from {side}{with}, 298 to 473 K: over IAPWS's"),
            "1 ±3%".into(),
            list(&found, 4),
            found.iter().all(|ratio| (ratio - 1.0).abs() <= 0.03),
        );
    }
    Ok(())
}

fn rarefaction(verifier: &mut Verifier) -> Result<()> {
    let case = Case::shipped("cavitation-tube")?;
    let (case, cell) =
        if verifier.full { (case, 24) } else { (case.with(&["grid.cells=100"])?, 12) };
    let end = verifier.solve(&case)?;
    let at = |name: &str| Ok(end.field(name)?[cell]);
    let found = [at("pressure")?, at("temperature")?];
    verifier.near("boiling rarefaction: p and T at 3 cm", &[83358.0, 367.44], &found, 0.005);
    if verifier.full {
        let share = at("partial_density_steam")? / at("density")?;
        verifier.near("its vapour mass fraction", &[0.01029], &[share], 0.01);
    }
    Ok(())
}

/// The echo would pull the water far into tension, but it boils at its vapour pressure instead.
fn column(verifier: &mut Verifier) -> Result<()> {
    let case =
        Case::shipped("cavitating-column")?.with(&["grid.cells=[108,54]", "time.end=19e-6"])?;
    let lowest = verifier.solve(&case)?.field("pressure")?.into_iter().fold(f64::MAX, f64::min);
    verifier.near("cavitating column: lowest pressure (Pa)", &[SATURATION[0].1], &[lowest], 0.03);
    Ok(())
}
