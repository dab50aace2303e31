//! A slab of water drifting through air, which should leave p, T and u uniform.

use super::profile::{Profile, largest};
use super::{AS_PUBLISHED, Verifier, list};
use crate::case::Case;
use crate::error::Result;
use crate::output::picture::plot::{Curve, Plot};

const UNIFORM: [(&str, f64); 3] =
    [("velocity_x", 100.0), ("pressure", 101325.0), ("temperature", 298.0)];
/// The paper finds errors of the order of 1e-6 to 1e-5 at fifth order, and these at first order.
const FIFTH_ORDER: f64 = 1e-4;
const FIRST_ORDER: [f64; 3] = [1e-9, 1e-7, 1e-8];

/// The largest relative errors of u, p and T, and that of p along x.
fn errors(verifier: &Verifier, settings: &[&str]) -> Result<([f64; 3], Profile)> {
    let end = verifier
        .solve(&Case::shipped("interface-advection")?.with(&[AS_PUBLISHED])?.with(settings)?)?;
    let relative = |(name, exact): (&str, f64)| {
        Ok(end.field(name)?.iter().map(|value| (value / exact - 1.0).abs()).collect())
    };
    let errors = UNIFORM.into_iter().map(relative).collect::<Result<Vec<Vec<f64>>>>()?;
    let worst = [0, 1, 2].map(|field| largest(errors[field].iter().copied()));
    Ok((worst, end.x().into_iter().zip(errors[1].iter().copied()).collect()))
}

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    const OTHERS: &str = "smoothed edges, and first order: the same errors";
    let label = "as published, step edges: largest errors of u, p, T";
    if verifier.single() {
        verifier.needs_f64(label);
        verifier.needs_f64(OTHERS);
        return Ok(());
    }
    let (sharp, profile) = errors(verifier, &[])?;
    verifier.note(
        label,
        format!("under {FIFTH_ORDER:e}"),
        list(&sharp, 2),
        sharp.iter().all(|&error| error < FIFTH_ORDER),
    );
    if !verifier.runs_in_full(OTHERS) {
        return Ok(());
    }
    let (mut curves, mut largest) = (vec![Curve::line("sharp", profile)], vec![sharp]);
    for width in [4, 6, 8] {
        let (smooth, profile) = errors(verifier, &[&format!("region.2.smooth={width}")])?;
        curves.push(Curve::line(&format!("smooth = {width}"), profile));
        largest.push(smooth);
    }
    for (field, (name, _)) in UNIFORM.into_iter().enumerate() {
        let errors: Vec<_> = largest.iter().map(|errors| errors[field]).collect();
        verifier.falling(&format!("smoothed over 0, 4, 6, 8 cells: {name}"), &errors);
    }
    for model in ["four-equation", "five-equation", "fractional"] {
        let (found, _) = errors(
            verifier,
            &[&format!("scheme.model={model}"), "scheme.space=first-order", "time.dt=2.5e-4*dx"],
        )?;
        let passed = found.iter().zip(FIRST_ORDER).all(|(&found, bound)| found < bound);
        verifier.note(
            &format!("{model}, first order: errors of u, p, T"),
            format!("under {}", list(&FIRST_ORDER, 1)),
            list(&found, 2),
            passed,
        );
    }
    let labels = ["x (m)".into(), "relative error of pressure".into()];
    let ranges = [None, Some([1e-12, 1e-4])];
    verifier.plot(
        "advection",
        &[Plot {
            title: "Interface advection, after one period".into(),
            labels,
            ranges,
            log: [false, true],
            curves,
            ..Plot::default()
        }],
    );
    Ok(())
}
