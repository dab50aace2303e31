//! What a fixed side does between the run's samples of it is found before the run.

use crate::support::*;
use shockdrop::{Case, Options, Precision, Simulation};

/// Sound crosses a cell in 29 µs, so a step is 14 µs.
const TUBE: &str = r#"[grid]
x = [0, 1]
cells = 100
[time]
end = 1.5e-3
[boundary]
left = "fixed"
right = "wall"
[[region]]
fluid = "air"
pressure = 1e5
temperature = 300
[[region]]
where = "x < 0"
fluid = "air"
pressure = 1e5
temperature = 300
"#;

const PLANE: &str = "grid={x=[0,1],y=[0,1],cells=[20,200]}";
const LONG: &str = "time.end=1000";

/// A setting without a table is the second region's. One like `+key=value` is a third region's.
fn case(settings: &[&str]) -> Case {
    let whole = |setting: &&str| match setting.split(['.', '=']).next().unwrap() {
        "grid" | "time" | "region" => setting.to_string(),
        key if key.starts_with('+') => setting.replacen('+', "region.3.", 1),
        _ => format!("region.2.{setting}"),
    };
    let has_third = settings.iter().any(|setting| setting.starts_with('+'));
    let third = "[[region]]\nfluid = 'air'\npressure = 1e5\ntemperature = 300";
    let case = Case::from_toml(&[TUBE, if has_third { third } else { "" }].concat()).unwrap();
    let settings: Vec<_> = settings.iter().map(whole).collect();
    case.with(&Vec::from_iter(settings.iter().map(String::as_str))).unwrap()
}

fn warnings(settings: &[&str]) -> Vec<String> {
    CPU.start(&case(settings)).warnings().to_vec()
}

#[track_caller]
fn assert_warns(settings: &[&str], parts: &[&str]) {
    let found = warnings(settings);
    assert_eq!(found.len(), 1, "{settings:?}: {found:#?}");
    assert_mentions(&found[0], parts);
}

#[test]
fn a_short_pulse_gets_a_warning_whose_remedy_lets_it_enter() {
    let pulse = "pressure=if(0.000506 < t < 0.000511, 1e6, 1e5)";
    assert_warns(
        &[pulse],
        &["16 | pressure", "pulse of 5 µs", "shorter than a step", "`dt = 5e-7`"],
    );
    let mut simulation = CPU.start(&case(&[pulse, "time.dt=5e-7", "time.end=5.3e-4"]));
    assert_eq!(simulation.warnings(), [""; 0]);
    simulation.advance_to(5.3e-4).unwrap();
    assert!(simulation.snapshot().unwrap().field("pressure").unwrap()[0] > 1.1e5);
}

#[test]
fn a_short_pulse_is_found_however_it_is_written() {
    let third = "+where=x < 0 && t > 7.00001e-4";
    let pulses: [(&[&str], &[&str]); 21] = [
        (&["velocity=10*sin(2e4*t) + (5.06e-4 < t < 5.11e-4)"], &["of 5 µs"]),
        (&["pressure=if(7e-4 < t < 7e-4 + 1e-13, 2e5, 1e5)"], &["16 | "]),
        (&["pressure=if(t < 1e-9, 2e5, 1e5)"], &["16 | ", "of 1 ns"]),
        // The width of a Gaussian at half its height is 2 sqrt(ln 2) = 1.665.
        (&["pressure=1e5 + 1e3*exp(-((t - 7e-4)/1e-9)^2)"], &["16 | ", "of 1.6"]),
        (&["temperature=300 - 100/cosh((t - 7e-4)/1e-10)^2"], &["17 | "]),
        (
            &["velocity=tanh((t - 7e-4)/1e-10) - tanh((t - 7.001e-4)/1e-10)"],
            &["velocity", "of 100 ns"],
        ),
        (&["pressure=1e5*(1 + max(0, 1 - abs(t - 7e-4)/1e-8))"], &["16 | "]),
        (&["pressure=1e5*(1 + (t > 7e-4)*exp(-abs(t - 7e-4)/1e-8))"], &["16 | "]),
        (&["where=x < 0 && abs(t - 7e-4) < 1e-9", "pressure=2e5"], &["14 | ", "of 2 ns"]),
        (&["where=x < 0 && t > 7e-4", "pressure=2e5", third], &["of 1 ns"]),
        (
            &["circle={center=['1e7*(t - 7e-4)'],radius=0.05}", "pressure=2e5"],
            &["circle", "of 10 ns"],
        ),
        (&["wave.pressure=1e4*exp(-((t - 7e-4)/1e-9)^2)"], &["20 | "]),
        (&["wave.pressure=1e4*exp(-((t - 5e-9)/1e-9)^2)"], &["20 | "]),
        (&["wave.pressure=1e4*(7e-4 < t < 7.00001e-4)", "temperature=300 + 1e4*t"], &["20 | "]),
        (&["wave.pressure=1e3*sin(2*pi*1e9*t)"], &["20 | "]),
        // It is at rest in every frame.
        (&["velocity=sin(2*pi*2^20*t)"], &["velocity"]),
        (&["velocity=sin(100*t^2)", LONG], &["velocity"]),
        (&["velocity=10*sin(6e3*t) + 0.5*(abs(t - 777.7) < 1e-7)", LONG], &["near t = 777.7 s"]),
        (&["velocity=mod(t + 5e-4, 1e-3) < 1e-9", LONG], &["velocity"]),
        (&["velocity=sin(1e8*t)", "where=x < 0 && 500 < t < 500.001", LONG], &["velocity"]),
        (
            &["pressure=1e5 + 1e5*(abs(y - 0.3025) < 1e-3 && abs(t - 7e-4) < 1e-9)", PLANE],
            &["| pressure"],
        ),
    ];
    for (settings, parts) in pulses {
        assert_warns(settings, &[parts, &["shorter than"]].concat());
    }
}

#[test]
fn jumps_ramps_and_resolved_tones_get_none() {
    let third = "+where=x < 0 && t > 7.5e-4";
    let fine: [&[&str]; 16] = [
        &["pressure=if(t > 0, 3e5, 1e5)"],
        &["pressure=if(t > 0, 3e5, 0.99e5)"],
        &["pressure=1e5*(1 + min(t/1e-9, 1))"],
        &["pressure=1e5*(2 + tanh((t - 7e-4)/1e-9))"],
        &["pressure=if(5e-4 < t < 6e-4, 3e5, 1e5)"],
        &["pressure=1e5*(t < 7.5e-4) + 2e5*(t > 7.5e-4)"],
        &["where=x < 0 && t < 7.5e-4", "pressure=2e5", third, "+pressure=2e5"],
        &["pressure=1e5*(1 + if(t > 7e-4, exp(-(t - 7e-4)/1e-4), 0))"],
        &["wave.pressure=1e4*exp(-((t - 7e-4)/5e-5)^2)"],
        &["wave.pressure=1e3*sin(2*pi*3e3*t)", LONG],
        &["velocity=abs(sin(6e3*t)) + sqrt(abs(cos(5e3*t)))", LONG],
        &["velocity=sign(sin(4321*t)) + sin(1e4*t)", "time.end=0.9"],
        &["velocity=if(t > 3.1e-4, sin(1e4*t), 0)"],
        &["wave.pressure=1e3*sin(5e3*(t - hypot(x - 0.5, y - 0.5)/347))", PLANE, LONG],
        // The state does not change, or the region is hidden when it does.
        &["where=x < 0 && abs(t - 7e-4) < 1e-9"],
        &["where=x < 0 && t < 5e-4", "pressure=if(abs(t - 7e-4) < 1e-9, 2e5, 1e5)"],
    ];
    for settings in fine {
        assert_eq!(warnings(settings), [""; 0], "{settings:?}");
    }
}

#[test]
fn a_formula_that_fails_briefly_is_named_before_the_run() {
    let between = "pressure=if(abs(t - 7e-4) < 1e-9, -1, 1e5)";
    assert_warns(&[between], &["16 | ", "must be positive", "less than a step"]);
    let in_a_frame = case(&["pressure=if(abs(t - 777) < 1e-4, -1, 1e5)", LONG]);
    let error = Simulation::new(&in_a_frame, &Options::default().backend(CPU.backend)).unwrap_err();
    assert_mentions(&error.to_string(), &["16 | ", "t = 777 s"]);
}

#[test]
fn a_region_that_comes_later_is_checked_like_any_other() {
    let late = "where=x < 0 && t > 1e-3";
    assert_eq!(warnings(&[late, "shock={mach=20}"]), [""; 0]);
    let nozzle = "where=x < 0 && abs(y - 0.3025) < 1e-3 && 777 < t < 777.001";
    assert_eq!(warnings(&[nozzle, "velocity=[50,0]", PLANE, LONG]), [""; 0]);
    let uncovered = "+where=x < 0 && t < 1e-3";
    assert_eq!(warnings(&[uncovered]), [""; 0]);

    for never in ["where=x < 0 && t > 1", "where=x < -1 && t > 1e-3", "where=x > 0.5 && t > 1e-3"] {
        assert_mentions(&warnings(&[never])[0], &["13 | ", "covers no cell"]);
    }
    let over = "+where=x < 0";
    assert_mentions(&warnings(&[late, over])[0], &["13 | ", "paint over all"]);

    assert_warns(&[late, "temperature=20"], &["17 | ", "Celsius"]);
    assert_warns(
        &[late, "temperature=900", "region.1.fluid=water"],
        &["17 | ", "beside gas at 900 K"],
    );
    let single = Options::default().backend(CPU.backend).precision(Precision::F32);
    let error = Simulation::new(&case(&[late, "velocity=1e6"]), &single).unwrap_err();
    assert_mentions(&error.to_string(), &["beyond what f32 can resolve"]);
}
