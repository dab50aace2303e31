//! The stage kernel's shapes, slabs and batches.

use super::{adapter, precisions};
use crate::case::Case;
use crate::cpu;
use crate::gpu::tile::{Compiler, Shape};
use crate::gpu::{Gpu, Tuning};
use crate::simulation::Simulation;
use crate::simulation::options::{Backend, Choice, Options};
use crate::solver::rescaled::rescaled;
use crate::solver::{Precision, Problem, Solver};
use crate::verify::{distance, snapshot_distance};

pub(super) const TILED: Shape = Shape::Tiled { memory: 16 << 10 };
pub(super) const FOR_FXC: Shape = Shape::Sweeps(Compiler::Fxc);
pub(super) const SOFTWARE: Shape = Shape::Sweeps(Compiler::Software);

/// Smooth flow of four fluids on a grid that fits no tile, with the given sides.
fn case(sides: [&str; 4], settings: &[&str]) -> Case {
    let [left, right, bottom, top] = sides;
    let text = format!(
        r#"grid = {{ x = [0, 1], y = [0, 1], cells = [71, 37] }}
        time = {{ end = 1e-4, cfl = 0.5 }}
        boundary = {{ left = "{left}", right = "{right}", bottom = "{bottom}", top = "{top}" }}
        [[region]]
        fluid = {{ water = "0.3 + 0.1*sin(2*pi*x)", air = "0.3 - 0.1*sin(2*pi*x)", sf6 = "0.2 + 0.1*cos(2*pi*y)", helium = "0.2 - 0.1*cos(2*pi*y)" }}
        pressure = "1e8*(2 + sin(2*pi*(x + y)))"
        temperature = "300 + 20*cos(2*pi*(x - y))"
        velocity = ["60 + 30*sin(2*pi*y)", "-40 + 30*cos(2*pi*x)"]"#
    );
    Case::from_toml(&text).unwrap().with(settings).unwrap()
}

const SIDES: [[&str; 4]; 3] =
    [["periodic"; 4], ["wall", "fixed", "fixed", "outflow"], ["fixed", "outflow", "wall", "fixed"]];

pub(super) fn start(case: &Case, precision: Precision, solver: Box<dyn Solver>) -> Simulation {
    let choice =
        Choice::make(&Options::default().backend(Backend::Cpu).precision(precision), false)
            .unwrap();
    Simulation::load(case, choice, solver, None).unwrap()
}

/// The back end, and what `look` finds in it.
fn inspected<T>(
    problem: &Problem,
    precision: Precision,
    tuning: Tuning,
    look: fn(&Gpu) -> T,
) -> (Box<dyn Solver>, T) {
    let mut found = None;
    let solver = rescaled(problem, |problem| {
        let gpu = Gpu::new(&adapter(), problem, precision, tuning)?;
        found = Some(look(&gpu));
        Ok(Box::new(gpu))
    });
    (solver.unwrap(), found.unwrap())
}

pub(super) fn gpu(problem: &Problem, precision: Precision, tuning: Tuning) -> Box<dyn Solver> {
    inspected(problem, precision, tuning, |_| ()).0
}

fn cpu(case: &Case) -> Box<dyn Solver> {
    rescaled(case.problem(), |problem| Ok(cpu::solver(problem, Precision::F64, 1)?)).unwrap()
}

fn finished(case: &Case, precision: Precision, solver: Box<dyn Solver>) -> Simulation {
    let mut simulation = start(case, precision, solver);
    simulation.advance_to(case.end_time()).unwrap();
    assert!(simulation.steps() > 10);
    simulation
}

pub(super) fn with(shape: Shape) -> Tuning {
    Tuning { shape, ..Tuning::of(&adapter(), Case::shipped("sod").unwrap().problem(), None) }
}

/// Software drivers have sweeps of their own, so this is what covers the kernels that real cards run.
#[test]
fn the_tiled_kernel_matches_the_cpu() {
    let flat = [
        "grid={x=[0,1],cells=301}",
        "boundary={left='wall',right='fixed'}",
        "region=[{fluid='air',density=1,pressure='1e6*(2+sin(6*x))'}]",
    ];
    let cases = [
        case(SIDES[1], &[]),
        case(
            SIDES[2],
            &[
                "scheme.model=five-equation",
                "time.integrator=ssp-rk2",
                "region.1.fluid={water='0.5+0.2*sin(6*x*y)',air='0.5-0.2*sin(6*x*y)'}",
            ],
        ),
        case(SIDES[0], &flat),
        case(SIDES[0], &["scheme.model=two-temperature"]),
    ];
    let [single, double] = [Precision::F32, Precision::F64];
    let kernels = [(TILED, single), (TILED, double), (TILED, double), (FOR_FXC, single)];
    for (case, (shape, precision)) in cases.into_iter().zip(kernels) {
        if precisions().contains(&precision) {
            let mut tiled = finished(&case, precision, gpu(case.problem(), precision, with(shape)));
            let mut reference = finished(&case, Precision::F64, cpu(&case));
            let found =
                snapshot_distance(&tiled.snapshot().unwrap(), &reference.snapshot().unwrap())
                    .unwrap();
            assert!(
                found < if precision == Precision::F64 { 1e-11 } else { 1e-5 },
                "{found:e} in {precision}"
            );
        }
    }
}

#[test]
fn the_carbuncle_fix_matches_the_cpu_at_corners_and_seams() {
    let blasts =
        "region=[{fluid='air',density=1,pressure='1e5*exp(5*sin(25*x + 1)*sin(19*y + 2))'}]";
    let tunings = [with(SOFTWARE), Tuning { binding_bytes: 26_000, ..with(TILED) }];
    for (sides, tuning) in [SIDES[0], ["fixed"; 4]].into_iter().zip(tunings) {
        let fixed = case(sides, &[blasts, "scheme.carbuncle_fix=true", "time.end=5e-5"]);
        let on_cpu = |case: &Case| finished(case, Precision::F64, cpu(case)).snapshot().unwrap();
        let on_gpu = finished(&fixed, Precision::F32, gpu(fixed.problem(), Precision::F32, tuning))
            .snapshot()
            .unwrap();
        let found = snapshot_distance(&on_gpu, &on_cpu(&fixed)).unwrap();
        let effect = snapshot_distance(
            &on_gpu,
            &on_cpu(&fixed.with(&["scheme.carbuncle_fix=false"]).unwrap()),
        )
        .unwrap();
        assert!(
            found < 1e-5 && effect > 1e-2,
            "{found:e} from the CPU, {effect:e} from plain HLLC"
        );
    }
}

#[test]
fn tiles_conserve_across_their_seams() {
    let drop = "region=[{fluid='air',pressure=1e5,temperature=300,velocity=[50,70]},{circle={center=[0.9,0.4],radius=0.2},fluid='water',pressure=1e8,temperature=300,velocity=[50,70]}]";
    let case = case(SIDES[0], &[drop, "time.end=2e-4", "scheme.model=two-temperature"]);
    let totals = |simulation: &mut Simulation| {
        let state = simulation.solver.state().unwrap();
        let cells =
            || (0..case.problem().grid.cells()).map(|cell| state.point(case.problem(), cell));
        [0, 1, 2, 3, 4].map(|variable| {
            cells().map(|point| point.variable(case.problem().layout(), variable)).sum::<f64>()
        })
    };
    let mut simulation =
        start(&case, Precision::F32, gpu(case.problem(), Precision::F32, with(TILED)));
    let before = totals(&mut simulation);
    simulation.advance_to(case.end_time()).unwrap();
    for (after, before) in totals(&mut simulation).into_iter().zip(before) {
        assert!((after / before - 1.0).abs() < 1e-7, "{before} became {after}");
    }
}

#[test]
fn slabs_and_folded_dispatches_change_no_bit() {
    let fluids = "region.1.fluid={water='0.5+0.2*sin(6*x*y)',air='0.5-0.2*sin(6*x*y)'}";
    let probes = "output.probes=[{name='a',at=[0.3,0.9]},{name='b',at=[1,0]},{name='c',at=[0,1]}]";
    for (sides, shape) in SIDES.into_iter().zip([SOFTWARE, TILED, FOR_FXC]) {
        let case = case(sides, &[fluids, probes]);
        let tuning = Tuning { shape, binding_bytes: 26_000, most_groups: 2 };
        let (narrow, slabs) =
            inspected(case.problem(), Precision::F32, tuning, |gpu| gpu.slabs.len());
        assert_eq!(slabs, 4);
        let [whole, split] =
            [gpu(case.problem(), Precision::F32, with(shape)), narrow].map(|solver| {
                let Simulation { solver, peaks, probed, .. } =
                    &mut finished(&case, Precision::F32, solver);
                assert_eq!(*probed, solver.points(&case.problem().probes).unwrap());
                let measured = format!("{:?} {probed:?} {peaks:?}", solver.totals().unwrap());
                (solver.state().unwrap(), solver.schlieren().unwrap()().unwrap(), measured)
            });
        assert!(whole == split, "{sides:?}");
    }
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn surroundings_match_the_cpus_in_any_shape_slabs_and_batches() {
    let case = Case::from_toml(include_str!("../../../tests/suite/surroundings.toml")).unwrap();
    let mut reference = finished(&case, Precision::F64, cpu(&case));
    let measured = |simulation: &mut Simulation| {
        let totals = simulation.solver.totals().unwrap();
        let sums =
            [totals.energy, totals.fluids[1].moment[1], totals.forces[0][0], totals.forces[1][0]];
        let schlieren = simulation.solver.schlieren().unwrap()().unwrap();
        (sums, schlieren.into_iter().map(f64::from).collect::<Vec<_>>())
    };
    let expected = measured(&mut reference);
    for shape in [TILED, FOR_FXC] {
        let mut whole =
            finished(&case, Precision::F32, gpu(case.problem(), Precision::F32, with(shape)));
        let found = snapshot_distance(&whole.snapshot().unwrap(), &reference.snapshot().unwrap());
        assert!(found.unwrap() < 1e-5);
        let (sums, schlieren) = measured(&mut whole);
        assert!(sums.iter().zip(expected.0).all(|(a, b)| (a / b - 1.0).abs() < 1e-5), "{sums:?}");
        assert!(distance(&schlieren, &expected.1) < 1e-4);

        let tuning = Tuning { shape, binding_bytes: 60_000, most_groups: 2 };
        let (solver, slabs) =
            inspected(case.problem(), Precision::F32, tuning, |gpu| gpu.slabs.len());
        let mut split = start(&case, Precision::F32, solver);
        while !split.is_finished() {
            split.step().unwrap();
        }
        assert!(slabs > 2 && split.solver.state().unwrap() == whole.solver.state().unwrap());
        assert!(measured(&mut split) == (sums, schlieren));
    }
}

#[test]
fn real_fluids_match_the_cpus_in_tiles_and_in_slabs() {
    let case = Case::from_toml(include_str!("../../../tests/suite/real_fluids.toml")).unwrap();
    let reference = finished(&case, Precision::F64, cpu(&case)).snapshot().unwrap();
    let [whole, split] = [1 << 20, 20_000].map(|binding_bytes| {
        let solver = gpu(case.problem(), Precision::F32, Tuning { binding_bytes, ..with(TILED) });
        let mut simulation = finished(&case, Precision::F32, solver);
        (simulation.snapshot().unwrap(), simulation.solver.state().unwrap())
    });
    assert!(snapshot_distance(&whole.0, &reference).unwrap() < 1e-4);
    assert!(whole.1 == split.1);
}

/// Software drivers have sweeps of their own, so this is what covers the kernels that real cards run in 3D.
#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn three_axes_match_the_cpus_in_a_cards_sweeps_and_in_slabs() {
    let case = Case::from_toml(include_str!("../../../tests/suite/everything_in_3d.toml")).unwrap();
    let sides = "boundary={left='wall',right='outflow',bottom='no-slip',top='fixed',back='periodic',front='periodic'}";
    let case = case.with(&["scheme.model=two-temperature", "time.end=5e-5", sides]).unwrap();
    let reference = finished(&case, Precision::F64, cpu(&case)).snapshot().unwrap();
    let [whole, split] = [1 << 30, 450_000].map(|binding_bytes| {
        let tuning =
            Tuning { shape: Shape::Sweeps(Compiler::Card), binding_bytes, most_groups: 50 };
        let (solver, slabs) =
            inspected(case.problem(), Precision::F32, tuning, |gpu| gpu.slabs.len());
        let mut simulation = finished(&case, Precision::F32, solver);
        (simulation.snapshot().unwrap(), simulation.solver.state().unwrap(), slabs)
    });
    assert!(snapshot_distance(&whole.0, &reference).unwrap() < 1e-4);
    assert!(whole.2 == 1 && split.2 > 1 && whole.1 == split.1);
}

#[test]
fn measurements_match_the_cpus_and_leave_the_run_alone() {
    let case = case(SIDES[1], &["grid.cells=[1100,5]", "time.end=1e-5"]);
    let mut on_gpu =
        start(&case, Precision::F32, gpu(case.problem(), Precision::F32, with(SOFTWARE)));
    let mut on_cpu = start(&case, Precision::F64, cpu(&case));
    let [found, expected] = [&mut on_gpu, &mut on_cpu].map(|simulation| {
        let totals = simulation.solver.totals().unwrap();
        let sums = totals
            .fluids
            .iter()
            .flat_map(|f| {
                [[f.mass, f.volume], [f.moment[0], f.moment[1]], [f.momentum[0], f.momentum[1]]]
            })
            .chain([totals.pressure, totals.temperature]);
        let schlieren: Vec<f64> =
            simulation.solver.schlieren().unwrap()().unwrap().into_iter().map(f64::from).collect();
        (sums.flatten().chain([totals.energy]).collect::<Vec<_>>(), schlieren)
    });
    for (found, expected) in found.0.iter().zip(&expected.0) {
        assert!((found / expected - 1.0).abs() < 1e-6, "{found} is not {expected}");
    }
    assert!(distance(&found.1, &expected.1) < 1e-4);

    // Single steps with measurements between them, against batches of many.
    while !on_gpu.is_finished() {
        on_gpu.step().unwrap();
        on_gpu.solver.totals().unwrap();
    }
    let measured = on_gpu.solver.state().unwrap();
    assert!(
        finished(&case, Precision::F32, on_gpu.solver.into_local()).solver.state().unwrap()
            == measured
    );
}

#[test]
fn rows_beyond_the_devices_buffers_are_refused() {
    let case = Case::shipped("sod").unwrap();
    let tiny = Tuning { binding_bytes: 1000, ..with(SOFTWARE) };
    let refusal = Gpu::new(&adapter(), case.problem(), Precision::F32, tiny).err().unwrap();
    assert!(refusal.to_string().contains("too long"), "{refusal}");
}
