//! Shock tubes against exact solutions.

use super::profile::{largest, least};
use super::{AS_PUBLISHED, Verifier, distance, list};
use crate::case::Case;
use crate::error::Result;
use crate::exact::riemann::{Riemann, Side};
use crate::exact::shock::shock_to_pressure;
use crate::model::fluid::{Equilibrium, Fluid, weighted};
use crate::output::picture::plot::{Curve, Plot, Style};
use crate::snapshot::Snapshot;

struct Tube {
    case: &'static str,
    sides: [Side; 2],
    /// The position and the time at which the two sides meet.
    origin: [f64; 2],
    grids: [usize; 3],
}

/// The default and two temperatures; then, with the paper's numerics, the variants that it compares,
/// its limiter, and the model without relaxation.
const VARIANTS: [(&str, &[&str]); 7] = [
    ("default", &[]),
    ("two temperatures", &["scheme.model=two-temperature"]),
    ("lean", &[AS_PUBLISHED]),
    ("first order", &[AS_PUBLISHED, "scheme.space=first-order"]),
    ("four-equation", &[AS_PUBLISHED, "scheme.model=four-equation"]),
    ("full", &[AS_PUBLISHED, "scheme.limiters=full"]),
    ("five-equation", &[AS_PUBLISHED, "scheme.model=five-equation"]),
];

/// The three-fluid problem's pressure errors in an independent transcription of the paper.
const THREE_FLUID_ERRORS: [(&str, [f64; 3]); 2] =
    [("lean", [5.5e-3, 2.8e-3, 1.5e-3]), ("full", [1.13e-2, 6.7e-3, 4.0e-3])];

fn still(fluid: Fluid, density: f64, pressure: f64) -> Side {
    Side { fluid, density, velocity: 0.0, pressure }
}

fn tubes() -> [Tube; 4] {
    let water_into_air = |case, pressure| Tube {
        case,
        sides: [still(Fluid::WATER, 1000.0, pressure), still(Fluid::AIR, 20.0, 1e5)],
        origin: [0.8, 0.0],
        grids: [250, 500, 1000],
    };
    let fluids = [Fluid::WATER, Fluid::AIR, Fluid::SF6];
    let ambient = |water: f64| {
        Equilibrium::still(&[water, 0.5 - 0.5 * water, 0.5 - 0.5 * water], 101325.0, 298.0)
    };
    let shock = shock_to_pressure(&fluids, false, &ambient(1.0), 1e12, [1.0, 0.0, 0.0]);
    let driver = Side {
        velocity: shock.behind.velocity[0],
        ..still(Fluid::WATER, shock.behind.density(&fluids), 1e12)
    };
    // Ideal gases at one temperature are one ideal gas.
    let (mass, density) = (ambient(0.0).partial_densities(&fluids), ambient(0.0).density(&fluids));
    let [cp, cv] =
        [|fluid: &Fluid| fluid.cp, Fluid::cv].map(|heat| weighted(&fluids, &mass, heat) / density);
    [
        Tube {
            case: "sod",
            sides: [still(Fluid::AIR, 1.0, 1.0), still(Fluid::AIR, 0.125, 0.1)],
            origin: [0.5, 0.0],
            grids: [100, 200, 400],
        },
        water_into_air("gas-liquid-tube", 1e9),
        water_into_air("extreme-tube", 1e12),
        Tube {
            case: "three-fluid-shock",
            sides: [driver, still(Fluid::gas(cp / cv, cp), density, 101325.0)],
            origin: [0.3, 0.15 / shock.speed],
            grids: [400, 800, 1600],
        },
    ]
}

const FIELDS: [(&str, &str); 4] =
    [("density", "kg/m³"), ("pressure", "Pa"), ("velocity_x", "m/s"), ("temperature", "K")];

impl Tube {
    /// The exact [`FIELDS`] at a snapshot's cells.
    fn exact(&self, snapshot: &Snapshot) -> [Vec<f64>; 4] {
        let riemann =
            Riemann::solve(self.sides[0], self.sides[1]).expect("these tubes have no vacuum");
        let sample =
            |x: &f64| riemann.sample((x - self.origin[0]) / (snapshot.time() - self.origin[1]));
        let states: Vec<_> = snapshot.x().iter().map(sample).collect();
        let temperature = |s: &Side| s.fluid.density(s.pressure, 1.0) / s.density;
        [|s: &Side| s.density, |s: &Side| s.pressure, |s: &Side| s.velocity, temperature]
            .map(|field| states.iter().map(field).collect())
    }

    fn case(&self, cells: usize, settings: &[&str]) -> Result<Case> {
        Case::shipped(self.case)?.with(&[&format!("grid.cells={cells}")])?.with(settings)
    }
}

pub(super) fn check(verifier: &mut Verifier) -> Result<()> {
    let tubes = tubes();
    tubes.iter().try_for_each(|tube| converge(verifier, tube))?;
    undershoot(verifier, &tubes[2])
}

fn converge(verifier: &mut Verifier, tube: &Tube) -> Result<()> {
    let mut plots = FIELDS.map(|(name, unit)| Plot {
        labels: ["x (m)".into(), format!("{name} ({unit})")],
        log: [false, name == "pressure"],
        ..Plot::default()
    });
    let mut finest = None;
    let rest = format!("{}: the other models and schemes", tube.case);
    let variants = match tube.case {
        "sod" => &VARIANTS[..1],
        "three-fluid-shock" => verifier.first_or_all(&VARIANTS, 3, &rest),
        _ => verifier.first_or_all(&VARIANTS, 2, &rest),
    };
    let mut of_default = Vec::new();
    for &(variant, settings) in variants {
        let label = format!("{}, {variant}, {:?} cells", tube.case, tube.grids);
        if verifier.single() && tube.case(1, settings)?.problem().scheme.needs_f64() {
            verifier.needs_f64(&label);
            continue;
        }
        let mut errors = [const { Vec::new() }; FIELDS.len()];
        for cells in tube.grids {
            let end = verifier.solve(&tube.case(cells, settings)?)?;
            for ((errors, (name, _)), exact) in errors.iter_mut().zip(FIELDS).zip(tube.exact(&end))
            {
                errors.push(distance(&end.field(name)?, &exact));
            }
            finest = Some(end);
        }
        match (variant, &finest) {
            ("default", _) => of_default = errors.concat(),
            ("two temperatures", Some(end)) => {
                beats_the_default(verifier, &label, &errors.concat(), &of_default);
                shocked_gas(verifier, tube, end)?;
            }
            _ => {}
        }
        let [of_density, of_pressure, ..] = errors;
        verifier.falling(&format!("{label}: ρ"), &of_density);
        match THREE_FLUID_ERRORS
            .iter()
            .find(|(name, _)| *name == variant && tube.case == "three-fluid-shock")
        {
            Some((_, expected)) => {
                verifier.near(&format!("{label}: p"), expected, &of_pressure, 0.05)
            }
            None => verifier.falling(&format!("{label}: p"), &of_pressure),
        }
        for (plot, (name, _)) in plots.iter_mut().zip(FIELDS) {
            let Some(end) = &finest else { continue };
            plot.curves.push(Curve::line(variant, end.x().into_iter().zip(end.field(name)?)));
        }
    }
    if let Some(end) = finest {
        for (plot, exact) in plots.iter_mut().zip(tube.exact(&end)) {
            plot.curves
                .push(Curve::line("exact", end.x().into_iter().zip(exact)).styled(Style::Exact));
        }
    }
    plots[0].title = format!("{}, {} cells", tube.case, tube.grids[2]);
    verifier.plot(tube.case, &plots);
    Ok(())
}

/// The errors are those of each of the [`FIELDS`] on each grid.
fn beats_the_default(verifier: &mut Verifier, label: &str, errors: &[f64], of_default: &[f64]) {
    let ratios: Vec<_> =
        errors.iter().zip(of_default).map(|(error, other)| error / other).collect();
    let worst: Vec<_> = ratios.chunks(3).map(|ratios| largest(ratios.iter().copied())).collect();
    let expected = "errors of ρ, p, u, T at most 1 times the default's".into();
    verifier.note(label, expected, list(&worst, 3), ratios.iter().all(|&ratio| ratio <= 1.0));
}

/// The gas's temperature, averaged over the middle half of its way from the interface to its shock.
fn shocked_gas(verifier: &mut Verifier, tube: &Tube, end: &Snapshot) -> Result<()> {
    let [density, .., exact] = tube.exact(end);
    let shock = density.iter().rposition(|&rho| rho != tube.sides[1].density).unwrap_or_default();
    let length = density[..=shock].iter().rev().take_while(|&&rho| rho == density[shock]).count();
    let middle = &end.field("temperature_gas")?[shock + 1 - 3 * length / 4..][..length / 2];
    let name = format!("{}, two temperatures: the gas behind its shock (K)", tube.case);
    verifier.near(
        &name,
        &[exact[shock]],
        &[middle.iter().sum::<f64>() / middle.len() as f64],
        0.006,
    );
    Ok(())
}

/// The paper's appendix: without blending the pressure dips ahead of the shock.
fn undershoot(verifier: &mut Verifier, extreme: &Tube) -> Result<()> {
    let mut curves = Vec::new();
    for (name, blending, expected) in
        [("with blending", true, [0.99e5, 1.01e5]), ("without blending", false, [0.0, 0.5e5])]
    {
        let end = verifier.solve(&extreme.case(
            1000,
            &[AS_PUBLISHED, "time.dt=8e-9", &format!("scheme.blending={blending}")],
        )?)?;
        let pressure = end.field("pressure")?;
        let lowest = least(pressure.iter().copied());
        let passed = expected[0] < lowest && lowest < expected[1];
        verifier.note(
            &format!("extreme-tube {name}: lowest p (Pa)"),
            format!("{} to {}", expected[0], expected[1]),
            format!("{lowest:.0}"),
            passed,
        );
        curves.push(Curve::line(name, end.x().into_iter().zip(pressure)));
    }
    let labels = ["x (m)".into(), "pressure (Pa)".into()];
    verifier.plot(
        "blending",
        &[Plot {
            title: "The extreme tube's shock".into(),
            labels,
            ranges: [Some([1.2, 1.3]), None],
            log: [false, true],
            curves,
            ..Plot::default()
        }],
    );
    Ok(())
}
