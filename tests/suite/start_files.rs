//! No array of a file is passed over in silence, and no file takes another's place.

use crate::support::*;
use shockdrop::{Case, Options, Run, Simulation, Start};

type Array = (&'static str, Vec<usize>, Vec<f64>);

const TUBE: &str = "grid = { x = [0, 1], cells = 4 }\ntime.end = 1e-2\noutput.images = []
    region = [{ fluid = 'air', pressure = 1e5, temperature = 300 }]";
const TWO: &str = "scheme.model=two-temperature";

fn uniform(values: &[(&'static str, f64)]) -> Vec<Array> {
    let still = [("velocity_x", 0.0), ("velocity_y", 0.0)];
    still.iter().chain(values).map(|&(name, value)| (name, vec![], vec![value])).collect()
}

fn tube(settings: &[&str]) -> Case {
    Case::from_toml(TUBE).unwrap().with(settings).unwrap()
}

fn first_cell(simulation: &mut Simulation, field: &str) -> f64 {
    simulation.snapshot().unwrap().field(field).unwrap()[0]
}

#[test]
fn one_phases_temperature_is_used_or_gets_a_warning() {
    let mixture = [("volume_fraction_water", 0.5), ("volume_fraction_air", 0.5), ("pressure", 1e5)];
    let with = |settings: &[&str], more: &[(&'static str, f64)]| {
        tube(settings).with_state(uniform(&[&mixture, more].concat()))
    };
    for (own, other) in
        [("temperature_gas", "temperature_liquid"), ("temperature_liquid", "temperature_gas")]
    {
        let given = [("temperature", 300.0), (own, 360.0)];
        let mut simulation = CPU.start(&with(&[TWO], &given).unwrap());
        assert_eq!(simulation.warnings(), [""; 0]);
        assert_near(first_cell(&mut simulation, own), 360.0, 1e-9);
        assert_near(first_cell(&mut simulation, other), 300.0, 1e-9);

        let unused = format!("`{own}` is not used");
        let with_density = with(&[TWO], &[("density", 500.0), (own, 360.0)]);
        for case in [with(&[], &given), with_density] {
            assert_mentions(
                &CPU.start(&case.unwrap()).warnings().concat(),
                &[&unused, "two-temperature"],
            );
        }
        let alone = with(&[TWO], &[(own, 360.0)]).unwrap_err().to_string();
        assert_mentions(&alone, &["no array `temperature`", "the other phase's"]);
    }

    let gas = tube(&[]).with_state(uniform(&[("pressure", 1e5), ("temperature_gas", 360.0)]));
    assert_near(first_cell(&mut CPU.start(&gas.unwrap()), "temperature"), 360.0, 1e-12);
}

#[test]
fn a_file_far_larger_than_the_domain_gets_a_warning_and_a_zoom_none() {
    let warnings = |grid: &str, axes: &[&'static str], (points, length): (usize, f64)| {
        let centres =
            Vec::from_iter((0..points).map(|i| (i as f64 + 0.5) / points as f64 * length));
        let mut arrays = uniform(&[("pressure", 1e5), ("temperature", 300.0)]);
        arrays.extend(axes.iter().map(|&axis| (axis, vec![points], centres.clone())));
        CPU.start(&tube(&[grid]).with_state(arrays).unwrap()).warnings().concat()
    };
    let layouts: [(_, &[_]); 4] = [
        ("grid.cells=4", &["x"]),
        ("grid={x=[0,1],y=[0,1],cells=[4,4]}", &["x", "y"]),
        ("grid={x=[0,1],y=[0,0.001],cells=[4,4]}", &["x", "y"]),
        ("grid={geometry='axisymmetric',x=[-0.7,0.7],y=[0,0.7],cells=[4,4]}", &["x"]),
    ];
    for (grid, axes) in layouts {
        let fine = if axes.len() == 1 { 50_000 } else { 200 };
        for in_millimetres in [(64, 1e3), (fine, 1e3), (200, 100.0)] {
            assert_mentions(&warnings(grid, axes, in_millimetres), &["from", "millimetres"]);
        }
        for zoom in [(64, 1.0), (32, 10.0), (200, 40.0), (fine, fine as f64 / 150.0)] {
            assert_eq!(warnings(grid, axes, zoom), "", "{grid}: {zoom:?}");
        }
    }
}

#[test]
fn two_files_with_one_crc_stay_apart() {
    // Adding the CRC's own polynomial to a message leaves its remainder as it is.
    let pressures = [1e5, f64::from_bits(1e5f64.to_bits() ^ (0x1_db71_0641 << 19))];
    let [one, other] = pressures.map(|pressure| crc32fast::hash(&pressure.to_le_bytes()));
    assert!(one == other && (pressures[0] - pressures[1]).abs() > 1e3);
    let [a, b] =
        pressures.map(|pressure| uniform(&[("pressure", pressure), ("temperature", 300.0)]));
    let both = |first: &[Array], second: &[Array]| {
        let case =
            tube(&[]).with_state(first.to_vec()).unwrap().with_state(second.to_vec()).unwrap();
        case.with(&["region.3.where=x > 0.5"]).unwrap()
    };
    let assert_halves = |case: &Case, [left, right]: [f64; 2]| {
        let found = CPU.start(case).snapshot().unwrap().field("pressure").unwrap();
        assert!(distance(&found, &[left, left, right, right]) < 1e-12, "{found:?}");
    };
    assert_halves(&both(&a, &b), pressures);

    let (dir, options) = (WorkDir::new(), Options::default().backend(CPU.backend));
    let run = |case: &Case, start| Run::new(case, &options, Some(&dir.path("out")), start);
    let stored = || Case::from_file(dir.path("out/case.toml")).unwrap();
    let copies = || dir.list("out").iter().filter(|name| name.starts_with("start-")).count();
    run(&both(&a, &b), Start::New).unwrap().finish(Some(2), |_| true).unwrap();
    assert_halves(&stored(), pressures);
    assert_mentions(&run(&both(&b, &a), Start::Resume).unwrap_err().to_string(), &["arrays"]);
    dir.expect(0, "run out/case.toml --resume --steps 4");
    assert_eq!(copies(), 2);

    run(&both(&b, &b), Start::Replace).unwrap().finish(Some(2), |_| true).unwrap();
    assert_halves(&stored(), [pressures[1]; 2]);
    assert_eq!(copies(), 1);
}
