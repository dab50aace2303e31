//! The paper's spatial convergence table, and the order of the other schemes on the same wave.

use super::temporal::RESOLVED_IN_F32;
use super::{AS_PUBLISHED, Verifier, list, norms};
use crate::case::Case;
use crate::error::Result;
use crate::model::fluid::Fluid;
use crate::output::picture::plot::{Curve, Plot, Style};
use std::f64::consts::PI;

/// Cells a side; L2 and L∞ of the density, then of the volume fraction.
const TABLE: [(usize, [f64; 4]); 5] = [
    (8, [3.203e-2, 3.594e-2, 3.136e-5, 3.518e-5]),
    (16, [1.550e-4, 3.109e-4, 1.517e-7, 3.044e-7]),
    (32, [4.960e-6, 7.385e-6, 4.855e-9, 7.229e-9]),
    (64, [1.715e-7, 2.432e-7, 1.679e-10, 2.381e-10]),
    (128, [5.498e-9, 7.781e-9, 5.382e-12, 7.616e-12]),
];

/// The four errors of a row of the table.
fn errors(verifier: &Verifier, cells: usize, setting: &str) -> Result<Vec<f64>> {
    let [water, air] = [Fluid::WATER, Fluid::AIR].map(|fluid| fluid.density(101325.0, 298.0));
    let case = Case::shipped("spatial-convergence")?
        .with(&[&format!("grid.cells=[{cells},{cells}]"), setting])?;
    let end = verifier.solve(&case)?;
    let (x, time) = (end.x(), end.time());
    let exact: Vec<_> = end
        .y()
        .iter()
        .flat_map(|y| x.iter().map(move |x| 0.5 + 0.25 * (PI * (x + y - 20.0 * time)).sin()))
        .collect();
    let of_density = norms(
        end.field("density")?
            .iter()
            .zip(&exact)
            .map(|(rho, alpha)| rho - (alpha * water + (1.0 - alpha) * air)),
    );
    let of_fraction = norms(
        end.field("volume_fraction_water")?.iter().zip(&exact).map(|(found, alpha)| found - alpha),
    );
    Ok([of_density, of_fraction].concat())
}

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    table(verifier)?;
    for (name, setting) in [
        ("fractional", "scheme.interface=sharp"),
        ("two temperatures", "scheme.model=two-temperature"),
    ] {
        let label = format!("{name}, sharp: order from 16² to 32² to 64² cells");
        if verifier.single() {
            verifier.needs_f64(&label);
            continue;
        }
        let found = [16, 32, 64].map(|cells| Ok(errors(verifier, cells, setting)?[0]));
        let found = found.into_iter().collect::<Result<Vec<_>>>()?;
        let orders: Vec<_> = found.windows(2).map(|pair| (pair[0] / pair[1]).log2()).collect();
        // The paper's table has 4.97 and 4.85 here.
        verifier.note(
            &label,
            "above 4.8".into(),
            list(&orders, 3),
            orders.iter().all(|&order| order > 4.8),
        );
    }
    Ok(())
}

fn table(verifier: &mut Verifier) -> Result<()> {
    let mut points = Vec::new();
    for &(cells, expected) in
        verifier.first_or_all(&TABLE, 4, "128×128 cells: L2, L∞ of ρ and of α")
    {
        let label = format!("{cells}×{cells} cells: L2, L∞ of ρ and of α");
        if verifier.single() && expected[2] < RESOLVED_IN_F32 {
            verifier.needs_f64(&label);
            continue;
        }
        let found = errors(verifier, cells, AS_PUBLISHED)?;
        // At 128² in f64, and at 8² in f32, rounding reaches the third digit.
        let tolerance = if cells == 128 || verifier.single() { 0.01 } else { 0.001 };
        verifier.near(&label, &expected, &found, tolerance);
        points.push((cells as f64, found[0]));
    }
    let paper =
        Curve::line("paper", TABLE.map(|(cells, row)| (cells as f64, row[0]))).styled(Style::Exact);
    let curves = vec![Curve::line("shockdrop", points).styled(Style::Marked), paper];
    let labels = ["cells a side".into(), "L2 error of density (kg/m³)".into()];
    verifier.plot(
        "spatial",
        &[Plot {
            title: "Spatial convergence".into(),
            labels,
            ranges: [Some([7.0, 150.0]), None],
            log: [true; 2],
            curves,
            ..Plot::default()
        }],
    );
    Ok(())
}
