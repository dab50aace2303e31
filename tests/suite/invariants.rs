//! Conservation and symmetry, on both back ends and in both precisions.

use crate::support::*;
use shockdrop::{Backend, Case, Snapshot};

/// A shocked drop in a square, which the settings move about.
fn shocked_drop(settings: &[&str]) -> Case {
    let text = r#"grid = { x = [-1, 1], y = [-1, 1], cells = [22, 18] }
        time = { end = 1e-3 }
        [[region]]
        fluid = "air"
        pressure = "1e6*(1 + 9*(abs(x) > 0.7))"
        temperature = 300
        [[region]]
        circle = { center = [0, 0], radius = 0.45 }
        fluid = "water"
        pressure = 1e6
        temperature = 300"#;
    Case::from_toml(text).unwrap().with(settings).unwrap()
}

/// Every back end and precision with the default scheme and with two temperatures, and the CPU with
/// the fractional model's sharp interfaces.
fn variants() -> Vec<(Target, &'static str)> {
    let models = ["scheme.model=fractional", "scheme.model=two-temperature"];
    let all = targets().into_iter().flat_map(|target| models.map(|model| (target, model)));
    all.chain([(CPU, "scheme.interface=sharp")]).collect()
}

/// Each fluid's mass, the momenta, and the energy by the stiffened-gas law.
fn totals(snapshot: &Snapshot) -> [f64; 5] {
    let [rho, u, v, p, water, air, of_water, of_air] = [
        "density",
        "velocity_x",
        "velocity_y",
        "pressure",
        "partial_density_water",
        "partial_density_air",
        "volume_fraction_water",
        "volume_fraction_air",
    ]
    .map(|name| snapshot.field(name).unwrap());
    let cell = |i: usize| {
        let internal = of_water[i] * (p[i] + 3.0 * 8.533e8) / 2.0 + of_air[i] * p[i] / 0.4;
        [
            water[i],
            air[i],
            rho[i] * u[i],
            rho[i] * v[i],
            internal + 0.5 * rho[i] * (u[i] * u[i] + v[i] * v[i]),
        ]
    };
    std::array::from_fn(|quantity| (0..rho.len()).map(|i| cell(i)[quantity]).sum())
}

#[test]
fn periodic_flow_conserves_for_thousands_of_steps() {
    let sides = "boundary={left='periodic',right='periodic',bottom='periodic',top='periodic'}";
    let case = shocked_drop(&[
        sides,
        "time.end=0.2",
        "time.dt=1e-5",
        "region.1.velocity=[90,-60]",
        "region.2.velocity=[70,40]",
    ]);
    for (target, scheme) in variants() {
        let mut simulation = target.start(&case.with(&[scheme]).unwrap());
        let before = totals(&simulation.snapshot().unwrap());
        let steps = if target.backend == Backend::Cpu { 5000 } else { 1000 };
        simulation.advance_to(1e-5 * steps as f64).unwrap();
        assert!(simulation.steps() >= steps);
        for (after, before) in totals(&simulation.snapshot().unwrap()).into_iter().zip(before) {
            assert_near(after, before, target.pick(1e-12, 1e-6));
        }
    }
}

#[test]
fn uniform_flow_stays_exactly_uniform() {
    let region =
        "region=[{fluid={water=0.3,air=0.7},pressure=3e5,temperature=311,velocity=[123.4,-56.7]}]";
    let case = shocked_drop(&[
        region,
        "grid.cells=[67,21]",
        "boundary={left='fixed',bottom='periodic',top='periodic'}",
    ]);
    for (target, scheme) in variants() {
        let mut simulation = target.start(&case.with(&[scheme]).unwrap());
        let before = simulation.snapshot().unwrap();
        simulation.advance_to(case.end_time()).unwrap();
        let after = simulation.snapshot().unwrap();
        for name in after.field_names() {
            let values = after.field(&name).unwrap();
            assert!(values.iter().all(|&value| value == values[0]), "{name}, {target:?}");
            assert_eq!(values, before.field(&name).unwrap(), "{name}, {target:?}");
        }
    }
}

#[test]
fn a_problem_along_y_equals_the_same_along_x() {
    let tube = |axis: &str, cells: &str| {
        let regions = format!(
            "region=[{{fluid='water',pressure=1e9,density=1000}},{{where='{axis} > 0.1',fluid='air',pressure=1e5,density=20}}]"
        );
        shocked_drop(&[&regions, cells, "time.end=3e-4"])
    };
    for (target, scheme) in variants() {
        let (along_x, along_y) = (
            target.solve(&tube("x", "grid.cells=[70,3]").with(&[scheme]).unwrap()),
            target.solve(&tube("y", "grid.cells=[3,70]").with(&[scheme]).unwrap()),
        );
        for (x_name, y_name) in [
            ("density", "density"),
            ("pressure", "pressure"),
            ("velocity_x", "velocity_y"),
            ("velocity_y", "velocity_x"),
        ] {
            let values = along_y.field(y_name).unwrap();
            let transposed: Vec<_> =
                (0..210).map(|cell| values[cell % 70 * 3 + cell / 70]).collect();
            assert_same(target, &transposed, &along_x.field(x_name).unwrap());
        }
    }
}

#[test]
fn a_wall_equals_the_mirrored_problem() {
    for (target, scheme) in variants() {
        let whole = target.solve(&shocked_drop(&[scheme]));
        let corners = [
            ("[0,1]", "[-1,0]", "{left='wall',top='wall'}", [11, 0]),
            ("[-1,0]", "[0,1]", "{right='wall',bottom='wall'}", [0, 9]),
        ];
        for (x, y, walls, [column, row]) in corners {
            let quarter = target.solve(&shocked_drop(&[
                &format!("grid={{x={x},y={y},cells=[11,9]}}"),
                &format!("boundary={walls}"),
                scheme,
            ]));
            for name in ["density", "pressure", "velocity_x", "velocity_y"] {
                let values = whole.field(name).unwrap();
                let part: Vec<_> = (0..99)
                    .map(|cell| values[(row + cell / 11) * 22 + column + cell % 11])
                    .collect();
                assert_same(target, &quarter.field(name).unwrap(), &part);
            }
        }
    }
}

/// To the bit on the CPU. A shader compiler may order each direction's arithmetic as it likes.
#[track_caller]
fn assert_same(target: Target, values: &[f64], expected: &[f64]) {
    let close =
        target.backend == Backend::Gpu && distance(values, expected) < target.pick(1e-9, 1e-4);
    assert!(values == expected || close, "{target:?}: {:e}", distance(values, expected));
}
