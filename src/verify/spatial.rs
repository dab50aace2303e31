//! The paper's spatial convergence table.

use super::temporal::RESOLVED_IN_F32;
use super::{Verifier, norms};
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

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    let [water, air] = [Fluid::WATER, Fluid::AIR].map(|fluid| fluid.density(101325.0, 298.0));
    let mut points = Vec::new();
    for (cells, expected) in TABLE.into_iter().take(if verifier.full { 5 } else { 4 }) {
        let label = format!("{cells}×{cells} cells: L2, L∞ of ρ and of α");
        if verifier.single() && expected[2] < RESOLVED_IN_F32 {
            verifier.needs_f64(&label);
            continue;
        }
        let end = verifier.solve(
            &Case::shipped("spatial-convergence")?
                .with(&[&format!("grid.cells=[{cells},{cells}]")])?,
        )?;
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
            end.field("volume_fraction_water")?
                .iter()
                .zip(&exact)
                .map(|(found, alpha)| found - alpha),
        );
        // At 128² in f64, and at 8² in f32, rounding reaches the third digit.
        let tolerance = if cells == 128 || verifier.single() { 0.01 } else { 0.001 };
        verifier.near(&label, &expected, &[of_density, of_fraction].concat(), tolerance);
        points.push((cells as f64, of_density[0]));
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
    )
}
