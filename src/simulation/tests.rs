//! Random Riemann problems, of two halves, four quadrants and eight octants, must stay admissible.
//!
//! `SHOCKDROP_PROBLEMS` sets how many of each kind run on the CPU; the GPU gets a third as many.

use super::*;
use crate::field::Field;
use crate::model::fluid::has_covolume;
use crate::solver::Problem;
use crate::solver::units::Units;
use fastrand::Rng;
use options::Backend;
use rayon::prelude::*;

const STEPS: u64 = 40;
const SCHEMES: [&str; 3] =
    ["model = 'fractional'", "interface = 'sharp'", "model = 'two-temperature'"];

fn random_region(random: &mut Rng, dimensions: usize, extent: &str) -> String {
    let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64());
    let (pressure, temperature) = (between(1e2, 1e12), between(30.0, 1e5));
    // Half are fast, spread evenly, and half spread over the decades.
    let speed = if random.bool() { 3e4 * random.f64() } else { 3e4f64.powf(random.f64()) };
    let (sin, cos) = (std::f64::consts::TAU * random.f64()).sin_cos();
    let velocity = match dimensions {
        1 => vec![speed * cos.signum(), 0.0],
        2 => vec![speed * cos, speed * sin],
        _ => {
            let along_z = 2.0 * random.f64() - 1.0;
            let across = speed * (1.0 - along_z * along_z).sqrt();
            vec![across * cos, across * sin, speed * along_z]
        }
    };
    let (pure, chosen) = (random.bool(), random.usize(..3));
    let weights =
        [0, 1, 2].map(|k| if pure { f64::from(k == chosen) } else { random.f64().powi(3) });
    let [water, air, sf6] = weights.map(|weight| weight / weights.iter().sum::<f64>());
    format!(
        "[[region]]\n{extent}\nfluid = {{ water = {water:e}, air = {air:e}, sf6 = {sf6:e} }}\n\
         pressure = {pressure:e}\ntemperature = {temperature:e}\nvelocity = {velocity:?}\n"
    )
}

fn random_case(seed: u64, dimensions: usize, scheme: &str) -> Case {
    let mut random = Rng::with_seed(seed);
    let grid =
        ["x = [-1, 1]\ncells = 60", "x = [-1, 1]\ny = [-1, 1]\ncells = [24, 24]"][dimensions - 1];
    let extents = ["", "where = 'x > 0'", "where = 'y > 0'", "where = 'x > 0 && y > 0'"];
    let regions: String = extents[..2 * dimensions]
        .iter()
        .map(|extent| random_region(&mut random, dimensions, extent))
        .collect();
    // Where the proof holds, no step should fail.
    Case::from_toml(&format!(
        "[grid]\n{grid}\n[time]\nend = 1\ncfl = 0.5\n[scheme]\n{scheme}\n{regions}"
    ))
    .unwrap()
}

/// The same around an axis or a centre, with gravity along the axis, and with a body in 2D.
fn surrounded(case: &Case, seed: u64) -> Case {
    let mut random = Rng::with_seed(!seed);
    let inner = if random.bool() { 0.0 } else { 0.1 * random.f64() };
    let settings = if case.problem().grid.dimensions == 1 {
        let geometry = ["cylindrical", "spherical"][random.usize(..2)];
        let grid = format!("grid={{geometry='{geometry}',x=[{inner},2],cells=60}}");
        vec![
            grid,
            format!("region.2.where=x > {}", 0.15 + 0.3 * random.f64()),
            "boundary.right=open".into(),
        ]
    } else {
        let corners = [0; 3].map(|_| [2.0 * random.f64() - 1.0, 2.0 * random.f64()]);
        vec![
            format!("grid={{geometry='axisymmetric',x=[-1,1],y=[{inner},2],cells=[24,24]}}"),
            "region.3.where=y > 0.4".into(),
            "region.4.where=x > 0 && y > 0.4".into(),
            format!("physics.gravity=[{},0]", 100.0 * random.f64()),
            format!("body=[{{polygon={corners:?}}}]"),
        ]
    };
    case.with(&settings.iter().map(String::as_str).collect::<Vec<_>>()).unwrap()
}

/// With one or all of the effects, from too weak to matter to so strong that they set the step.
fn real(case: &Case, seed: u64) -> Case {
    let case = if seed % 8 < 4 { case.clone() } else { surrounded(case, seed) };
    let mut random = Rng::with_seed(seed + 77);
    let mut strength = || 10f64.powf(10.0 * random.f64() - 5.0);
    let mut settings = Vec::new();
    if matches!(seed % 4, 0 | 3) {
        settings.push(format!("physics.surface_tension={}", strength()));
    }
    if matches!(seed % 4, 1 | 3) {
        settings.extend(["physics.viscosity=true".into(), "physics.conduction=true".into()]);
        settings.extend(["water", "air", "sf6"].map(|name| {
            format!("fluid.{name}={{viscosity={},conductivity={}}}", strength(), 1e3 * strength())
        }));
    }
    if seed % 4 >= 2 {
        settings.push("physics.vapour=steam".into());
    }
    case.with(&settings.iter().map(String::as_str).collect::<Vec<_>>()).unwrap()
}

/// With real water and dense gases. Half have a tensile strength, and some a vapour.
fn with_covolumes(case: &Case, seed: u64) -> Case {
    let strength = 10f64.powf(4.0 + 4.0 * Rng::with_seed(seed + 99).f64());
    let tension = format!("physics.tensile_strength={strength}");
    let mut settings = vec!["fluid={water={fit='real'},air={covolume=1e-3},sf6={covolume=5e-4}}"];
    settings.extend((seed % 2 == 1).then_some(&tension[..]));
    settings.extend((seed % 3 == 2).then_some("physics.vapour=steam"));
    case.with(&settings).unwrap()
}

/// Fluid that converges on an outflow is squeezed without end, which a covolume does not allow.
fn surrounded_with_covolumes(case: &Case, seed: u64) -> Case {
    let inner = ["boundary.left=wall", "boundary.bottom=wall"][case.problem().grid.dimensions - 1];
    with_covolumes(&surrounded(case, seed).with(&[inner]).unwrap(), seed)
}

type Variant = fn(&Case, u64) -> Case;
const PLAIN: Variant = |case, _| case.clone();

fn take_admissible_steps(simulation: &mut Simulation, context: &str) {
    let case = simulation.case.clone();
    while simulation.steps() < STEPS {
        let advanced = simulation.advance(f64::MAX, STEPS - simulation.steps());
        advanced.unwrap_or_else(|error| panic!("{context}: {error}\n{}", case.toml()));
    }
    let end = simulation.snapshot().unwrap();
    for field in Field::stored(case.problem())
        .into_iter()
        .filter(|field| !matches!(field, Field::Velocity(_) | Field::Solid))
    {
        let least = match case.problem().effects.cohesion {
            Some(cohesion) if field == Field::Pressure => -1.001 * cohesion.strength,
            _ => 0.0,
        };
        let mut values = end.values(field).unwrap().into_iter();
        let wrong = values.find(|value| !value.is_finite() || *value <= least);
        assert_eq!(wrong, None, "{context}: {field:?}\n{}", case.toml());
    }
}

/// Returns how many steps were redone, and how many were made.
fn solve_admissibly(
    backend: Backend,
    precision: Precision,
    problems: u64,
    variant: Variant,
) -> (u64, u64) {
    let choice =
        Choice::make(&Options::default().backend(backend).precision(precision), false).unwrap();
    let (mut all_steps, mut all_retried) = (0, 0);
    for (dimensions, scheme) in SCHEMES.into_iter().flat_map(|scheme| [(1, scheme), (2, scheme)]) {
        let (mut retried, mut kept) = (0, None);
        let cases = (0..).map(|seed| (seed, variant(&random_case(seed, dimensions, scheme), seed)));
        let mut refused = 0;
        // f32 refuses a start whose covolumes leave next to no room. Other problems take its place.
        let is_accepted = |(_, case): &(u64, Case)| {
            let is_refused = has_covolume(&case.problem().fluids)
                && case.initial().unwrap().require_precision(case, precision).is_err();
            refused += u64::from(is_refused);
            assert!(refused <= 10 + problems / 2, "{refused} problems were refused");
            !is_refused
        };
        for (seed, case) in cases.filter(is_accepted).take(problems as usize) {
            // One GPU back end in SI serves all, so that its shaders are compiled once.
            let units = if backend == Backend::Gpu { Units::SI } else { case.problem().units };
            let new = || choice.solver(&Problem { units, ..case.problem().clone() }).unwrap();
            let solver = kept.take().unwrap_or_else(new);
            let mut simulation = Simulation::load(&case, choice.clone(), solver, None).unwrap();
            take_admissible_steps(&mut simulation, &format!("seed {seed} in {precision}"));
            retried += simulation.retried_steps();
            kept = (backend == Backend::Gpu).then(|| simulation.solver.into_local());
        }
        println!(
            "{backend:?} {precision} {dimensions}D, {scheme}: {problems} problems and {refused} refused, {retried} of {} steps redone",
            problems * STEPS
        );
        (all_steps, all_retried) = (all_steps + problems * STEPS, all_retried + retried);
    }
    (all_retried, all_steps)
}

/// A retry hides a failed step, so a limiter that has stopped working shows only in their number.
fn stay_admissible(backend: Backend, precision: Precision, problems: u64, variant: Variant) {
    let (retried, steps) = solve_admissibly(backend, precision, problems, variant);
    assert!(retried <= 1 + steps / 40_000, "{retried} of {steps} steps were redone in {precision}");
}

fn problems() -> u64 {
    std::env::var("SHOCKDROP_PROBLEMS").map_or(60, |count| count.parse().unwrap())
}

#[test]
fn random_problems_stay_admissible_on_the_cpu() {
    [Precision::F32, Precision::F64]
        .into_iter()
        .for_each(|precision| stay_admissible(Backend::Cpu, precision, problems(), PLAIN));
}

#[test]
fn random_problems_stay_admissible_in_random_surroundings() {
    [Precision::F32, Precision::F64]
        .into_iter()
        .for_each(|precision| stay_admissible(Backend::Cpu, precision, problems() / 3, surrounded));
}

#[test]
fn random_problems_stay_admissible_with_real_fluids() {
    [Precision::F32, Precision::F64]
        .into_iter()
        .for_each(|precision| stay_admissible(Backend::Cpu, precision, problems() / 3, real));
}

/// In a box whose sides along each axis are walls or periodic, so that nothing leaves.
fn random_octants(seed: u64) -> Case {
    let mut random = Rng::with_seed(seed);
    let octant = |number: usize| {
        let sides = [(1, "x"), (2, "y"), (4, "z")]
            .map(|(bit, axis)| format!("{axis} {} 0", if number & bit > 0 { '>' } else { '<' }));
        let extent = format!("where = '{}'", sides.join(" && "));
        random_region(&mut random, 3, if number == 0 { "" } else { &extent })
    };
    let regions: String = (0..8).map(octant).collect();
    let sides = [["left", "right"], ["bottom", "top"], ["back", "front"]].map(|[low, high]| {
        let kind = if random.bool() { "wall" } else { "periodic" };
        format!("{low} = '{kind}'\n{high} = '{kind}'\n")
    });
    let grid = "x = [-1, 1]\ny = [-1, 1]\nz = [-1, 1]\ncells = [12, 10, 8]";
    let (scheme, sides) = (SCHEMES[seed as usize % SCHEMES.len()], sides.concat());
    let text = format!(
        "[grid]\n{grid}\n[time]\nend = 1\ncfl = 0.5\n[scheme]\n{scheme}\n[boundary]\n{sides}{regions}"
    );
    Case::from_toml(&text).unwrap()
}

#[test]
fn random_octants_stay_admissible_and_keep_their_mass_and_energy() {
    for (precision, tolerance) in [(Precision::F32, 1e-6), (Precision::F64, 1e-12)] {
        let options = Options::default().backend(Backend::Cpu).precision(precision).threads(1);
        let solve = |seed: u64| {
            let case = random_octants(seed);
            let mut simulation = Simulation::new(&case, &options).unwrap();
            let amounts = |simulation: &mut Simulation| {
                let totals = simulation.solver.totals().unwrap();
                Vec::from_iter(totals.fluids.iter().map(|fluid| fluid.mass).chain([totals.energy]))
            };
            let before = amounts(&mut simulation);
            take_admissible_steps(&mut simulation, &format!("seed {seed} in {precision}"));
            let drifts = amounts(&mut simulation)
                .into_iter()
                .zip(before)
                .map(|(after, before)| (after / before - 1.0).abs());
            let drift = drifts.max_by(f64::total_cmp).unwrap();
            assert!(drift < tolerance, "seed {seed} in {precision}: {drift:e}");
            (simulation.retried_steps(), drift)
        };
        let outcomes: Vec<_> = (0..problems()).into_par_iter().map(solve).collect();
        let retried: u64 = outcomes.iter().map(|outcome| outcome.0).sum();
        let drift = outcomes.iter().map(|outcome| outcome.1).fold(0.0, f64::max);
        println!("{precision}: {retried} steps redone, and a drift of at most {drift:e}");
        assert!(retried <= 1 + problems() * STEPS / 40_000, "{retried} in {precision}");
    }
}

fn with_longer_steps(case: Case) -> Case {
    case.with(&["time={end=1}"]).unwrap()
}

/// In 2D a longer step may fail. Those after it keep within the proof, for longer than these problems last.
fn fail_at_most_once(backend: Backend, precision: Precision, problems: u64, variant: Variant) {
    let (retried, _) = solve_admissibly(backend, precision, problems, variant);
    let in_2d = problems * SCHEMES.len() as u64;
    assert!((1..=in_2d).contains(&retried), "{retried} steps were redone in {in_2d} problems");
}

#[test]
fn random_problems_stay_admissible_with_longer_steps() {
    let variants: [Variant; 2] = [
        |case, _| with_longer_steps(case.clone()),
        |case, seed| with_longer_steps(real(case, seed)),
    ];
    for (precision, variant) in
        [Precision::F32, Precision::F64].into_iter().flat_map(|it| variants.map(|one| (it, one)))
    {
        fail_at_most_once(Backend::Cpu, precision, problems() / 3, variant);
    }
    let dense: Variant = |case, seed| with_longer_steps(with_covolumes(case, seed));
    solve_admissibly(Backend::Cpu, Precision::F32, problems() / 3, dense);
}

/// Where streams collide, a covolume's waves outrun the |u| + c that sizes the step.
fn stay_admissible_with_covolumes(problems: u64, variant: Variant) {
    for precision in [Precision::F64, Precision::F32] {
        let (retried, steps) = solve_admissibly(Backend::Cpu, precision, problems, variant);
        assert!(retried <= steps / 100, "{retried} of {steps} steps were redone in {precision}");
    }
}

#[test]
fn random_problems_stay_admissible_with_covolumes_and_tension() {
    stay_admissible_with_covolumes(problems() / 3, with_covolumes);
}

#[test]
fn random_problems_in_random_surroundings_stay_admissible_with_covolumes() {
    stay_admissible_with_covolumes(problems() / 6, surrounded_with_covolumes);
}

#[test]
fn steps_that_are_short_enough_for_a_covolumes_waves_are_not_redone() {
    let short: Variant = |case, seed| with_covolumes(case, seed).with(&["time.cfl=0.02"]).unwrap();
    stay_admissible(Backend::Cpu, Precision::F32, 20, short);
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn random_problems_stay_admissible_on_the_gpu() {
    stay_admissible(Backend::Gpu, Precision::F32, problems() / 3, PLAIN);
    let longer: Variant = |case, _| with_longer_steps(case.clone());
    fail_at_most_once(Backend::Gpu, Precision::F32, problems() / 6, longer);
}

#[test]
#[ignore = "slower: ./test.sh --all runs it"]
fn random_problems_stay_admissible_on_the_gpu_in_full() {
    for precision in crate::gpu::tests::precisions() {
        stay_admissible(Backend::Gpu, precision, problems(), PLAIN);
    }
}

#[test]
fn a_collapsed_step_size_stops_the_run_at_the_fastest_cell() {
    let mut simulation =
        Simulation::new(&Case::shipped("sod").unwrap(), &Options::default().backend(Backend::Cpu))
            .unwrap();
    let mut state = simulation.solver.state().unwrap();
    state.values[123] = 1e-14 / state.units.density;
    simulation.solver.local().load(&state, &Default::default(), 0.0).unwrap();
    let error = simulation.step().unwrap_err().to_string();
    assert!(error.contains("collapsed") && error.contains("cell 123 at x = 0.30875 m"), "{error}");
}
