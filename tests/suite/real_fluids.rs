//! Surface tension, viscosity, conduction and phase change: what must hold exactly.

use crate::support::*;
use shockdrop::{Backend, Case, Precision};

const REAL: &str = include_str!("real_fluids.toml");

fn case(settings: &[&str]) -> Case {
    Case::from_toml(REAL).unwrap().with(settings).unwrap()
}

fn history(case: &Case, flags: &str) -> std::collections::BTreeMap<String, Vec<f64>> {
    let dir = WorkDir::new();
    dir.write("case.toml", case.toml());
    dir.expect(0, &format!("run case.toml --out run --set output.images=[] {flags}"));
    read_csv(&dir.path("run/history.csv"))
}

/// One channel of viscous gas, driven along x, whose exact top speed is 0.01.
fn channel(settings: &[&str]) -> Case {
    let text = "grid = { x = [0, 1], y = [-0.5, 0.5], cells = [2, 12] }
        time = { end = 6 }
        physics = { viscosity = true, gravity = [0.016, 0] }
        boundary = { left = 'periodic', right = 'periodic', bottom = 'no-slip', top = 'no-slip' }
        fluid.gas = { gamma = 1.4, cp = 3.5, viscosity = 0.2, conductivity = 0.5 }
        region = [{ fluid = 'gas', density = 1, pressure = 1 }]";
    Case::from_toml(text).unwrap().with(settings).unwrap()
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn the_back_ends_agree_on_effects_that_each_matter() {
    let two = ["scheme.model=two-temperature", "physics={surface_tension=5e4,viscosity=true}"];
    let sphere = [
        "grid={geometry='spherical',x=[0,1],cells=45}",
        "boundary={right='open'}",
        "body=[]",
        "region.1.velocity=40*x*exp(-x)",
        "region.1.temperature=475",
        "region.2.velocity=9*x",
        "region.2.circle.center=0",
    ];
    for case in [case(&[]), case(&two), case(&sphere)] {
        let reference = CPU.solve(&case);
        for target in targets().into_iter().skip(1) {
            let end = target.solve(&case);
            for name in ["density", "pressure", "velocity_x", "partial_density_steam"] {
                let found = distance(&end.field(name).unwrap(), &reference.field(name).unwrap());
                assert!(found < target.pick(1e-8, 1e-4), "{name}, {target:?}: {found:e}");
            }
        }
    }
    let velocity = |settings: &[&str]| CPU.solve(&case(settings)).field("velocity_x").unwrap();
    for off in [
        &["physics.surface_tension=1e-9"][..],
        &["fluid.water.viscosity=0", "fluid.steam.viscosity=0"],
        &["physics.conduction=false"],
        &["physics={surface_tension=5e4,viscosity=true,conduction=true}"],
    ] {
        assert!(distance(&velocity(off), &velocity(&[])) > 5e-4, "{off:?}");
    }
}

#[test]
fn a_closed_vessel_keeps_its_mass_and_energy_while_it_boils() {
    let closed =
        case(&["boundary.right=wall", "physics.surface_tension=0", "region.2.temperature=490"]);
    for (flags, tolerance) in [("--backend cpu", 1e-12), ("--backend cpu --precision f32", 1e-6)] {
        let rows = history(&closed, flags);
        let (last, [water, steam]) =
            (rows["time"].len() - 1, [&rows["mass_water"], &rows["mass_steam"]]);
        assert_near(water[last] + steam[last], water[0] + steam[0], tolerance);
        assert_near(rows["energy"][last], rows["energy"][0], tolerance);
        assert!((steam[last] / steam[0] - 1.0).abs() > 1e-3);
    }
}

#[test]
fn a_run_resumes_bit_for_bit_on_any_number_of_threads() {
    for (first, second) in [("--threads 1", "--threads 5"), ("--backend gpu", "--backend gpu")] {
        let dir = WorkDir::new();
        dir.write("real.toml", REAL);
        dir.expect(0, &format!("run real.toml {first} --out whole"));
        dir.expect(0, &format!("run real.toml {second} --out parts --steps 7"));
        dir.expect(0, &format!("run real.toml {second} --out parts --resume"));
        assert!(dir.read("whole/final.npz") == dir.read("parts/final.npz"));
    }
}

#[test]
fn a_body_is_a_no_slip_wall_and_bears_the_fluids_weight() {
    let walled = CPU.solve(&channel(&[])).field("velocity_x").unwrap();
    assert_near(walled[12], 0.01, 0.01);
    let lined =
        channel(&["grid.y=[-0.75,0.75]", "grid.cells=[2,18]", "body=[{where='abs(y) > 0.5'}]"]);
    assert!(distance(&CPU.solve(&lined).field("velocity_x").unwrap()[6..30], &walled) < 1e-9);
    assert_near(*history(&lined, "--backend cpu")["force_x_1"].last().unwrap(), 0.016, 0.001);

    // At 45°, through cells that it cuts. The channel is 0.4√2 wide.
    let slanting = channel(&[
        "grid={x=[0,1],y=[0,1],cells=[40,40]}",
        "boundary={left='periodic',right='periodic',bottom='periodic',top='periodic'}",
        "physics.gravity=['0.05/sqrt(2)','0.05/sqrt(2)']",
        "body=[{where='abs(mod(y - x + 0.007, 1) - 0.5) > 0.4'}]",
        "time.end=1",
    ]);
    let fastest = CPU.solve(&slanting).field("speed").unwrap().into_iter().fold(0.0, f64::max);
    assert_near(fastest, 0.01, 0.06);
}

/// At constant pressure, a Gaussian of width w in d dimensions falls to (1 + 4αt/w²)^(−d/2) of its height.
#[test]
fn a_hot_spot_without_viscosity_spreads_as_the_heat_kernel_on_curved_grids() {
    let diffusivity = 0.02624 / (1.182 * 1007.0);
    let widening: f64 = 1.0 + 4.0 * diffusivity * 1e-8 / 1e-12;
    let axisymmetric = "geometry = 'axisymmetric', x = [0, 4e-6], y = [0, 4e-6], cells = [32, 32]";
    for (grid, radius, dimensions) in [
        ("geometry = 'spherical', x = [0, 4e-6], cells = 48", "x", 3.0),
        ("geometry = 'cylindrical', x = [0, 4e-6], cells = 48", "x", 2.0),
        (axisymmetric, "hypot(x, y)", 3.0),
    ] {
        let case = Case::from_toml(&format!(
            "grid = {{ {grid} }}
            time = {{ end = 1e-8 }}
            physics = {{ conduction = true }}
            boundary = {{ left = 'wall' }}
            region = [{{ fluid = 'air', pressure = 101325, temperature = '298 + exp(-({radius}/1e-6)^2)' }}]"
        ))
        .unwrap();
        for target in [CPU, Target { precision: Precision::F32, ..CPU }] {
            let centre = target.solve(&case).field("temperature").unwrap()[0];
            assert_near(centre - 298.0, widening.powf(-0.5 * dimensions), 0.01);
        }
    }
}

/// It starts without that pressure, so it rings about it.
#[test]
fn a_drop_in_1d_takes_on_laplaces_pressure() {
    for (geometry, curvature) in [("planar", 0.0), ("cylindrical", 1e6), ("spherical", 2e6)] {
        let case = Case::from_toml(&format!(
            "grid = {{ geometry = '{geometry}', x = [0, 2e-6], cells = 32 }}
            time = {{ end = 4e-8 }}
            scheme = {{ model = 'two-temperature' }}
            physics = {{ surface_tension = 0.072 }}
            boundary = {{ left = 'wall', right = 'wall' }}
            region = [
                {{ fluid = 'air', pressure = 1e6, temperature = 298 }},
                {{ where = 'x < 1e-6', fluid = 'water', pressure = 1e6, temperature = 298 }},
            ]"
        ))
        .unwrap();
        for target in [CPU, Target { precision: Precision::F32, ..best_gpu() }] {
            let mut simulation = target.start(&case);
            let jump = |sample: u32| {
                simulation.advance_to(2e-10 * f64::from(sample)).unwrap();
                let pressure = simulation.snapshot().unwrap().field("pressure").unwrap();
                pressure[6] - pressure[24]
            };
            let mean = (1..200).map(jump).sum::<f64>() / 199.0;
            assert!((mean - 0.072 * curvature).abs() < 3e3, "{geometry}, {target:?}: {mean}");
        }
    }
}

#[test]
fn a_saw_tooth_decays() {
    let teeth = "region=[{fluid='gas',pressure=1,temperature='1 + sin(pi*y/dy)/100',velocity=['sin(pi*y/dy)/100',0]}]";
    let settings = [
        teeth,
        "physics={viscosity=true,conduction=true}",
        "time.end=1",
        "boundary.bottom=periodic",
        "boundary.top=periodic",
    ];
    let end = CPU.solve(&channel(&settings));
    for name in ["velocity_x", "temperature"] {
        let values = end.field(name).unwrap();
        assert!(values.iter().all(|value| (value - values[0]).abs() < 1e-6), "{name}: {values:?}");
    }
}

#[test]
fn one_phase_alone_and_states_beyond_the_fit_boil_without_a_failure() {
    for target in targets().into_iter().filter(|target| target.backend == Backend::Cpu) {
        for fluid in ["'water'", "'steam'", "{ water = 0.5, steam = 0.5 }"] {
            for (pressure, temperature) in
                [(1e12, 30.0), (1e12, 1e5), (1e2, 30.0), (1e2, 1e5), (1e5, 298.0), (1e5, 500.0)]
            {
                let case = Case::from_toml(&format!(
                    "grid = {{ x = [0, 1], cells = 4 }}
                    time = {{ end = 1e3 }}
                    physics = {{ vapour = 'steam' }}
                    region = [{{ fluid = {fluid}, pressure = {pressure:e}, temperature = {temperature:e} }}]"
                ))
                .unwrap();
                let mut simulation = target.start(&case);
                let before = simulation.snapshot().unwrap().field("density").unwrap()[0];
                (0..10).for_each(|_| simulation.step().unwrap());
                let after = simulation.snapshot().unwrap();
                assert_near(after.field("density").unwrap()[0], before, target.pick(1e-12, 1e-6));
                assert!(
                    after.field("temperature").unwrap()[0] > 0.0 && simulation.retried_steps() == 0
                );
            }
        }
    }
}

#[test]
fn check_gives_the_numbers_and_what_limits_the_step() {
    let check = |arguments: &str| WorkDir::new().expect(0, &format!("check {arguments}"));
    // ρUD/µ, ρU²D/σ and µ/√(ρσD), with D = 61.75 µm.
    let stream = check("drop-in-stream --set region.1.velocity=[100,0]");
    assert_mentions(
        &stream,
        &["Reynolds 3906", "Weber 100", "Ohnesorge 0.0132", "limited by waves"],
    );
    assert_mentions(&check("viscous-shock-tube"), &["limited by conduction", "viscosity (Pa s)"]);
    assert_mentions(
        &check("oscillating-drop --set constants.sigma=1e7 --set region.2.pressure=1e5"),
        &["limited by surface tension"],
    );
}

#[test]
fn a_cases_own_steam_keeps_its_spelling_and_its_law() {
    let own = ["fluid={Steam={gamma=1.3,cp=2000}}", "physics={}", "boundary={}"];
    let start = CPU.start(&case(&own)).snapshot().unwrap();
    let [density, temperature] =
        ["partial_density_Steam", "temperature"].map(|name| start.field(name).unwrap()[44]);
    assert_near(density, 1.3e6 / (2000.0 * 0.3 / 1.3 * temperature), 1e-6);
}
