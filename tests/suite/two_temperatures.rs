//! The two-temperature model and settled shocks, beyond what `verify` checks.

use crate::support::*;
use shockdrop::Case;

fn case(regions: &str, settings: &[&str]) -> Case {
    let text = format!(
        "grid = {{ x = [0, 1], cells = 100 }}
        time = {{ end = 1e-3 }}
        scheme = {{ model = 'two-temperature' }}
        boundary = {{ left = 'periodic', right = 'periodic' }}
        region = [{regions}]"
    );
    Case::from_toml(&text).unwrap().with(settings).unwrap()
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn a_hypersonic_interface_leaves_no_gas_behind() {
    leave_no_gas_behind(vec![CPU]);
}

#[test]
#[ignore = "slower: ./test.sh --all runs it"]
fn a_hypersonic_interface_leaves_no_gas_behind_in_full() {
    leave_no_gas_behind(targets());
}

fn leave_no_gas_behind(targets: Vec<Target>) {
    let case = Case::from_file(repository("cases/three-fluid-shock.toml")).unwrap();
    let case = case.with(&["scheme.model=two-temperature", "grid.cells=1600"]).unwrap();
    for target in targets {
        let end = target.solve(&case);
        let [water, air] =
            ["volume_fraction_water", "partial_density_air"].map(|name| end.field(name).unwrap());
        let interface = water.iter().rposition(|&share| share > 0.5).unwrap();
        // The interface has a tail in the liquid, under 0.1% and some 30 cells long at this speed.
        assert!(water[..interface - 40].iter().all(|&share| share > 1.0 - 1e-6));
        // The shocked air has 7 kg/m³.
        assert!(air[..interface - 15].iter().all(|&mass| mass < 1e-3));
    }
}

#[test]
fn regions_that_meet_in_a_smooth_edge_keep_their_temperatures() {
    let regions = "{ fluid = { air = 0.5, sf6 = 0.5 }, pressure = 1e5, temperature = 900, velocity = 100 },
        { box = { x = [0.3, 0.7] }, smooth = 3, fluid = 'water', pressure = 1e5, temperature = 300, velocity = 100 }";
    for target in targets() {
        let mut simulation = target.start(&case(regions, &[]));
        for time in [0.0, 1e-3] {
            simulation.advance_to(time).unwrap();
            let now = simulation.snapshot().unwrap();
            let [water, liquid, gas, mean, pressure] = [
                "volume_fraction_water",
                "temperature_liquid",
                "temperature_gas",
                "temperature",
                "pressure",
            ]
            .map(|name| now.field(name).unwrap());
            let mixed: Vec<_> = (0..100).filter(|&i| (0.01..0.99).contains(&water[i])).collect();
            assert!(mixed.len() >= 4);
            for i in mixed {
                assert_near(liquid[i], 300.0, 1e-3);
                assert_near(gas[i], 900.0, 1e-3);
                assert!(300.0 < mean[i] && mean[i] < 900.0);
            }
            // A phase that is only a trace shows the mean.
            assert_eq!([liquid[0], gas[55]], [mean[0], mean[55]]);
            pressure
                .iter()
                .for_each(|&pressure| assert_near(pressure, 1e5, target.pick(1e-4, 1e-2)));
        }
    }
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn three_fluids_drift_at_one_pressure_and_temperature() {
    let state = "pressure = 1e5, temperature = 300, velocity = 100";
    let regions = format!(
        "{{ fluid = 'water', {state} }}, {{ box = {{ x = [0.2, 0.6] }}, fluid = 'air', {state} }},
        {{ box = {{ x = [0.23, 0.4] }}, fluid = 'helium', {state} }}"
    );
    for target in targets() {
        for model in ["scheme.model=two-temperature", "scheme.model=fractional"] {
            let end = target.solve(&case(&regions, &[model]));
            for (name, exact, tolerance) in
                [("pressure", 1e5, target.pick(1e-4, 5e-3)), ("temperature", 300.0, 1e-3)]
            {
                end.field(name)
                    .unwrap()
                    .iter()
                    .for_each(|&value| assert_near(value, exact, tolerance));
            }
        }
    }
}

#[test]
fn a_settled_shock_may_be_the_first_region() {
    let air = "fluid = 'air', pressure = 1e5, temperature = 300";
    let shock = "shock = { mach = 2, settled = true }";
    let [first, second] = [
        format!("{{ {air}, {shock} }}, {{ where = 'x > 0.3', {air} }}"),
        format!("{{ {air} }}, {{ where = 'x < 0.3', {air}, {shock} }}"),
    ]
    .map(|regions| CPU.start(&case(&regions, &[])).snapshot().unwrap().field("density").unwrap());
    assert_eq!(first, second);
}

/// A piston that moves slowly beside sound squeezes bubbly water without a shock.
#[test]
fn squeezed_bubbles_heat_along_their_isentrope() {
    let regions = "{ fluid = { water = 0.5, air = 0.5 }, pressure = 1e5, temperature = 300, velocity = '-3*sin(2*pi*x)' }";
    for target in targets() {
        let end = target.solve(&case(regions, &["time.end=8e-3", "grid.cells=64"]));
        let [pressure, gas] = ["pressure", "temperature_gas"].map(|name| end.field(name).unwrap());
        assert!(pressure[0] > 1.2e5);
        for (pressure, gas) in pressure.into_iter().zip(gas) {
            assert_near(gas, 300.0 * (pressure / 1e5).powf(0.4 / 1.4), 1e-4);
        }
    }
}

#[test]
fn snapshots_hold_both_temperatures_and_woods_sound_speed() {
    let dir = WorkDir::new();
    dir.expect(
        0,
        "run acoustic-pulse --backend cpu --steps 0 --out run --set scheme.model=two-temperature",
    );
    let stored = read_npz(&dir.path("run/final.npz"));
    assert_near(stored["sound_speed"].1[700], 23.540, 3e-5);
    ["temperature_liquid", "temperature_gas"]
        .iter()
        .for_each(|name| assert_near(stored[*name].1[700], 298.0, 1e-9));
    dir.expect(0, "render run --field temperature_gas");
}

#[test]
fn a_settled_shock_is_the_same_in_every_direction_and_leaves_a_drop_alone() {
    let start = |extent: &str, direction: &str, drop: &str| {
        let air = "fluid = 'air', pressure = 1e5, temperature = 300";
        let regions = format!(
            "{{ {air} }}, {{ where = '{extent}', {air}, shock = {{ mach = 2, direction = '{direction}', settled = true }} }},
            {{ box = {drop}, fluid = 'water', pressure = 1e5, temperature = 300 }}"
        );
        let square = Case::from_toml(&format!(
            "grid = {{ x = [-1, 1], y = [-1, 1], cells = [40, 40] }}
            time = {{ end = 1e-3 }}
            scheme = {{ model = 'two-temperature' }}
            region = [{regions}]"
        ))
        .unwrap();
        let mut simulation = CPU.start(&square);
        assert_eq!(simulation.warnings(), [""; 0]);
        simulation.snapshot().unwrap().field("density").unwrap()
    };
    let along_x = start("x < -0.5", "+x", "{ x = [0, 0.2] }");
    let against_y = start("y > 0.5", "-y", "{ y = [-0.2, 0] }");
    assert!((0..1600).all(|cell| along_x[cell] == against_y[(39 - cell % 40) * 40 + cell / 40]));
    // Mach 2 compresses air 8/3 times, here over some cells.
    let (behind, ahead) = (along_x[0], along_x[39]);
    assert_near(behind / ahead, 8.0 / 3.0, 1e-3);
    assert!(
        along_x[..20].iter().filter(|&&rho| 1.02 * ahead < rho && rho < 0.98 * behind).count() >= 2
    );
    along_x[20..24]
        .iter()
        .for_each(|&rho| assert_near(rho, (1e5 + 8.533e8) / (2800.0 * 300.0), 1e-7));
}

#[test]
fn a_case_rescaled_by_powers_of_two_gives_the_same_bits() {
    let solve = |target: Target, [mass, length, time]: [f64; 3]| {
        let (speed, pressure) = (length / time, mass / (length * time * time));
        let text = format!(
            "constants = {{ L = {length:e}, T = {time:e}, U = {speed:e}, P = {pressure:e} }}
            grid = {{ x = ['-L', 'L'], y = [0, 'L'], cells = [32, 16] }}
            time = {{ end = '4e-4*T' }}
            scheme = {{ model = 'two-temperature' }}
            boundary = {{ left = 'fixed', bottom = 'wall' }}
            fluid.water = {{ gamma = 3, p_inf = '8.533e8*P', cp = '4200*U^2', q = '-1.148e6*U^2' }}
            fluid.air = {{ gamma = 1.4, cp = '1007*U^2' }}
            region = [
                {{ fluid = 'water', pressure = '1e5*P', temperature = 300, velocity = ['10*U', 0] }},
                {{ where = 'x < -0.6*L', fluid = 'water', pressure = '1e5*P', temperature = 300, shock = {{ pressure = '1e9*P' }} }},
                {{ circle = {{ center = [0, 0], radius = '0.4*L' }}, fluid = 'air', pressure = '1e5*P', temperature = 600 }},
            ]"
        );
        let end = target.solve(&Case::from_toml(&text).unwrap());
        end.field("pressure").unwrap().into_iter().map(|value| value / pressure).collect::<Vec<_>>()
    };
    for target in targets() {
        let other = [-50, -10, -17].map(|power| 2f64.powi(power));
        assert!(solve(target, [1.0; 3]) == solve(target, other), "{target:?}");
    }
}
