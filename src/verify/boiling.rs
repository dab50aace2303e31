//! Water and steam: saturation in a closed box, a boiling rarefaction, and cavitation.

use super::profile::least;
use super::{PAPERS_WATER, REAL_WATER, Verifier, list};
use crate::case::Case;
use crate::error::Result;

/// The saturation pressure of IAPWS, by the equation of Wagner and Pruss (1993).
fn saturation(temperature: f64) -> f64 {
    const TERMS: [(f64, f64); 6] = [
        (-7.85951783, 1.0),
        (1.84408259, 1.5),
        (-11.7866497, 3.0),
        (22.6807411, 3.5),
        (-15.9618719, 4.0),
        (1.80122502, 7.5),
    ];
    let reduced = temperature / 647.096;
    let sum: f64 = TERMS.iter().map(|(factor, power)| factor * (1.0 - reduced).powf(*power)).sum();
    22.064e6 * (sum / reduced).exp()
}

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    closed_box(verifier, "the paper's water", PAPERS_WATER)?;
    closed_box(verifier, "real water", REAL_WATER)?;
    rarefaction(verifier)?;
    column(verifier)
}

/// One step must bring the vapour to the saturation pressure of the temperature that it leaves.
fn closed_box(verifier: &mut Verifier, name: &str, water: &str) -> Result<()> {
    let temperatures = [298.0, 323.0, 355.0, 373.15, 423.0, 473.0];
    let chosen = temperatures.iter().step_by(if verifier.full { 1 } else { 5 });
    let starts = [(0.0, 0.3), (1e5, 3.0), (0.0, 3.0), (1e5, 0.3)];
    let rest = &format!("{name}: saturation from above, and from below with air");
    for &(air, factor) in verifier.first_or_all(&starts, 2, rest) {
        let settled = |&temperature: &f64| {
            let pressure = factor * saturation(temperature) + air;
            let (steam, air) = (0.03 * (1.0 - air / pressure), 0.03 * air / pressure);
            let mut simulation = verifier.start(
                &Case::from_toml(&format!(
                    "grid = {{ x = [0, 1], cells = 4 }}
                time = {{ end = 1 }}
                physics = {{ vapour = 'steam' }}
                boundary = {{ left = 'wall', right = 'wall' }}
                [[region]]
                fluid = {{ water = 0.97, steam = {steam}, air = {air} }}
                pressure = {pressure}
                temperature = {temperature}"
                ))?
                .with(&[water])?,
            )?;
            simulation.step()?;
            let now = simulation.snapshot()?;
            let first = |name: &str| Ok(now.field(name)?[0]);
            let (steam, air) = (first("volume_fraction_steam")?, first("volume_fraction_air")?);
            Ok(first("pressure")? * steam / (steam + air) / saturation(first("temperature")?))
        };
        let found = chosen.clone().map(settled).collect::<Result<Vec<_>>>()?;
        let (side, with) = (
            if factor < 1.0 { "below" } else { "above" },
            if air > 0.0 { ", with air" } else { "" },
        );
        verifier.note(
            &format!("{name}: saturation from {side}{with}, 298 to 473 K: over IAPWS's"),
            "1 ±3%".into(),
            list(&found, 4),
            found.iter().all(|ratio| (ratio - 1.0).abs() <= 0.03),
        );
    }
    Ok(())
}

/// The expected state is that of the exact simple wave, integrated along the isentrope of the saturated mixture.
fn rarefaction(verifier: &mut Verifier) -> Result<()> {
    let (papers, two) =
        ([PAPERS_WATER, "region.1.pressure=102604"], "scheme.model=two-temperature");
    let of_real = [83313.0, 367.44, 0.01025];
    let of_papers = [83358.0, 367.44, 0.01029];
    let variants: [(&str, &[&str], _); 4] = [
        ("the paper's water", &papers, of_papers),
        ("the paper's water, two temperatures", &[papers[0], papers[1], two], of_papers),
        ("real water", &[], of_real),
        ("real water, two temperatures", &[two], of_real),
    ];
    for (name, settings, exact) in verifier.first_or_all(&variants, 2, "two more boiling tubes") {
        let end = verifier.solve(&Case::shipped("cavitation-tube")?.with(settings)?)?;
        let at = |name: &str| Ok(end.field(name)?[24]);
        let found = [at("pressure")?, at("temperature")?];
        let name = format!("boiling rarefaction, {name}: p and T at 3 cm");
        verifier.near(&name, &exact[..2], &found, if *exact == of_real { 0.003 } else { 0.0005 });
        let share = at("partial_density_steam")? / at("density")?;
        verifier.near(
            "its vapour mass fraction",
            &exact[2..],
            &[share],
            if *exact == of_real { 0.01 } else { 0.005 },
        );
    }
    Ok(())
}

/// The echo would pull the water far into tension. Without a strength it boils at its vapour pressure instead.
fn column(verifier: &mut Verifier) -> Result<()> {
    let coarse = ["grid.cells=[108,54]", "time.end=21.3e-6", "physics={vapour='steam'}"];
    let models = [("two temperatures", "two-temperature"), ("one temperature", "fractional")];
    for (name, model) in verifier.first_or_all(&models, 1, "cavitating column, one temperature") {
        let scheme = format!("scheme={{model='{model}',interface='sharp'}}");
        let case = Case::shipped("cavitating-column")?.with(&coarse)?.with(&[&scheme])?;
        let lowest = least(verifier.solve(&case)?.field("pressure")?);
        let name = format!("cavitating column, {name}: lowest pressure (Pa)");
        verifier.near(&name, &[saturation(298.0)], &[lowest], 0.03);
    }
    Ok(())
}
