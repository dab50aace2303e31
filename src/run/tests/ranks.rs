//! Ranks write the folder that one process does.

use super::{Report, assert_same_files, run};
use crate::case::Case;
use crate::case::random::random_case;
use crate::solver::Precision;

const OUTPUT: &str = "output={every_steps=7,history_steps=3,fields=['npz','vti'],\
    images=['schlieren','vorticity',{field='pressure',scale='log',crop={y=[0.3,0.8]},outline=true,up='x'}],\
    lines=[{name='slant',from=[0.9,0.97],to=[0.13,0]}],\
    probes=[{name='high',at=[0.5,0.99]},{name='low',at=[0.5,0.01]}]}";

/// Runs a case alone, and in `legs` of so many ranks up to a step. Returns the last leg's report.
fn compare(case: &Case, precision: Precision, legs: &[(usize, u64)]) -> Report {
    let scratch = tempfile::tempdir().unwrap();
    let [alone, shared] = ["alone", "shared"].map(|name| scratch.path().join(name));
    let expected = run(case, precision, 1, &alone, legs[legs.len() - 1].1);
    let mut report: Vec<_> =
        legs.iter().map(|&(ranks, steps)| run(case, precision, ranks, &shared, steps)).collect();
    let context = format!("{legs:?} in {precision}:\n{}", case.toml());
    assert_eq!(report[legs.len() - 1].0, expected.0, "{context}");
    assert_same_files(&alone, &shared, &context);
    report.remove(legs.len() - 1)
}

#[test]
fn random_cases_give_one_folder_on_any_ranks_and_across_resumes() {
    let mut balancings = 0;
    for seed in 0..12 {
        let case = random_case(seed, ["[50,90]", "[530,45]", "[37,120]"][seed / 3 % 3])
            .with(&[OUTPUT])
            .unwrap();
        let (precision, ranks) = ([Precision::F32, Precision::F64][seed / 4 % 2], 2 + seed % 4);
        let legs =
            [[(ranks, 5), (1, 9), (7 - ranks, 16)], [(1, 0), (ranks, 1), (ranks, 16)]][seed % 2];
        let (report, sharing) = compare(&case, precision, &legs);
        assert!(report.is_ok(), "{report:?}");
        balancings += sharing.unwrap().balancings;
    }
    assert!(balancings > 5, "{balancings}");
}

#[test]
fn every_surrounding_and_model_gives_one_folder() {
    let [surroundings, real] = [
        include_str!("../../../tests/suite/surroundings.toml"),
        include_str!("../../../tests/suite/real_fluids.toml"),
    ]
    .map(|text| Case::from_toml(text).unwrap());
    let plain = random_case(0, "[20,60]");
    let below =
        "output.images=[{field='schlieren',below='vorticity'},{field='density',below='schlieren'}]";
    let cases = [
        surroundings,
        real,
        random_case(1, "[20,60]").with(&[below]).unwrap(),
        plain.with(&["scheme.model=five-equation", "scheme.limiters=full"]).unwrap(),
        plain.with(&["scheme.model=four-equation", "scheme.space=first-order"]).unwrap(),
        // Some subdomains lie wholly in the sponge layers.
        plain.with(&["grid.cells=[20,12]", "boundary={bottom='open',top='open'}", OUTPUT]).unwrap(),
    ];
    for case in cases {
        let most = case.problem().grid.axes[1].cells / 9;
        for ranks in [2, most.min(12)] {
            assert!(compare(&case, Precision::F64, &[(ranks, 8)]).0.is_ok());
        }
    }
}

#[test]
fn three_axes_give_one_folder() {
    let case = Case::from_toml(include_str!("../../../tests/suite/everything_in_3d.toml")).unwrap();
    let output = "output={every_steps=3,fields=['npz','vti'],precision='f32',\
        images=['vorticity','surface',{field='surface',through='x'},{field='schlieren',through='z'},\
        {field='schlieren',through='y'},{field='pressure',slice={x=0.4},outline=true}],\
        lines=[{name='slant',from=[0.9,0.5,0.7],to=[0.13,0,0]}],probes=[{name='far',at=[0.5,0.1,0.69]}]}";
    let case = case.with(&["grid.cells=[14,9,40]", output]).unwrap();
    let sides = "boundary={left='wall',right='open',back='periodic',front='periodic'}";
    let other = case.with(&[sides, "scheme.model=two-temperature"]).unwrap();
    assert!(compare(&case, Precision::F64, &[(2, 2), (1, 4), (4, 7)]).0.is_ok());
    assert!(compare(&other, Precision::F32, &[(3, 5)]).0.is_ok());
}

#[test]
fn shocks_settle_and_warnings_arise_across_subdomains() {
    let text = "grid = { x = [0, 0.1], y = [0, 1], cells = [10, 150] }
        time = { end = 1e-3 }
        physics = { gravity = [0, -9.81] }
        region = [
            { fluid = 'air', pressure = 1e5, temperature = 300 },
            { where = 'y < 0.32', fluid = 'air', pressure = 1e5, temperature = 300, shock = { mach = 2, direction = '+y', settled = true } },
            { where = 'y > 0.68', fluid = 'air', pressure = 1e5, temperature = 300, shock = { mach = 3, direction = '-y', settled = true } },
            { circle = { center = [0.05, 0.5], radius = 0.03 }, fluid = 'water', pressure = 1e5, temperature = 350 },
        ]";
    for ranks in [2, 3, 7] {
        let warnings = compare(&Case::from_toml(text).unwrap(), Precision::F64, &[(ranks, 2)])
            .0
            .unwrap()
            .concat();
        assert!(
            warnings.contains("hydrostatic") && warnings.contains("starts beside gas"),
            "{warnings}"
        );
        assert!(!warnings.contains("cannot be settled"));
    }
}

#[test]
fn each_rank_paints_from_its_own_part_of_a_file() {
    // Uneven nodes, coarser than the grid here and finer there, which end short of its top and right.
    let nodes = |count: u32| {
        Vec::from_iter((0..count).map(|at| 0.9 * (f64::from(at) / f64::from(count)).powi(2)))
    };
    let (x, y) = (nodes(23), nodes(170));
    let field = |value: fn(f64, f64) -> f64| {
        Vec::from_iter(y.iter().flat_map(|&y| x.iter().map(move |&x| value(x, y))))
    };
    let arrays = [
        ("x", vec![23], x.clone()),
        ("y", vec![170], y.clone()),
        ("volume_fraction_air", vec![], vec![1.0]),
        ("pressure", vec![170, 23], field(|x, y| 1e2 * (1.0 + x + 30.0 * y))),
        ("temperature", vec![], vec![300.0]),
        ("velocity_x", vec![170, 23], field(|x, y| 50.0 * (9.0 * y - x).sin())),
        ("velocity_y", vec![], vec![0.0]),
    ];
    let sides = [
        "boundary={left='fixed',right='fixed',bottom='fixed',top='fixed'}",
        "boundary={left='fixed',right='open',bottom='open',top='fixed'}",
    ];
    // With a side that follows the time, the ghosts are painted again and again.
    for (seed, sides) in [0, 5, 6].into_iter().flat_map(|seed| sides.map(|sides| (seed, sides))) {
        let case = random_case(seed, "[20,200]").with(&[sides]).unwrap();
        let case = case.with_state(arrays.clone()).unwrap();
        assert!(compare(&case, Precision::F64, &[(3, 3), (5, 8)]).0.is_ok());
    }
}

#[test]
fn stretched_and_travelling_grids_and_conditions_at_sides_give_one_folder() {
    let fine = ["grid.fine={x=[0.3,0.6],y=[0.2,0.5]}", "grid.growth=1.05", OUTPUT];
    let sides = "boundary={left='reservoir',right='pressure',bottom='velocity',top='pressure'}";
    let around = "boundary={left='velocity',right='reservoir',bottom='periodic',top='periodic'}";
    for (sides, precision) in [(sides, Precision::F32), (around, Precision::F64)] {
        let case = random_case(0, "[12,40]").with(&fine).unwrap().with(&[sides]).unwrap();
        assert!(compare(&case, precision, &[(2, 5), (4, 12)]).0.is_ok());
    }
    let follows = Case::from_toml(
        "grid = { x = [0, 1], y = [0, 1], cells = [20, 60], follow = 'sf6' }
        time = { end = 1 }
        boundary = { left = 'fixed' }
        region = [
            { fluid = 'air', pressure = 1e5, temperature = 300, velocity = [900, 0] },
            { circle = { center = [0.4, 0.5], radius = 0.2 }, fluid = 'sf6', pressure = 1e5, temperature = 300 },
        ]",
    );
    assert!(
        compare(&follows.unwrap().with(&[OUTPUT]).unwrap(), Precision::F32, &[(3, 30), (2, 65)])
            .0
            .is_ok()
    );
}

#[test]
fn each_rank_paints_its_part_of_an_earlier_run() {
    let scratch = tempfile::tempdir().unwrap();
    let earlier = scratch.path().join("earlier");
    let case = random_case(8, "[20,50]")
        .with(&["boundary={bottom='open',top='open'}", "physics.gravity=[0,-1e3]"])
        .unwrap();
    assert!(run(&case, Precision::F32, 1, &earlier, 5).0.is_ok());
    let from = format!("region=[{{from='{}'}}]", earlier.display());
    assert!(
        compare(
            &case.with(&[&from, "grid.cells=[31,77]"]).unwrap(),
            Precision::F64,
            &[(3, 2), (5, 4)]
        )
        .0
        .is_ok()
    );
}

#[test]
fn retries_and_failures_are_those_of_one_process() {
    let case =
        Case::shipped("underwater-explosion").unwrap().with(&["grid.cells=[48,60]"]).unwrap();
    let unstable = case.with(&["time.cfl=3"]).unwrap();
    let scratch = tempfile::tempdir().unwrap();
    for precision in [Precision::F32, Precision::F64] {
        assert!(compare(&unstable, precision, &[(4, 12)]).0.is_ok());
    }
    run(&unstable, Precision::F64, 4, &scratch.path().join("run"), 12).0.unwrap();
    let summary = std::fs::read_to_string(scratch.path().join("run/summary.json")).unwrap();
    assert!(!summary.contains("\"retried_steps\": 0"), "{summary}");

    let unguarded = case.with(&["scheme.limiters=off"]).unwrap();
    let error = compare(&unguarded, Precision::F64, &[(3, 2000)]).0.unwrap_err();
    assert!(error.contains("in cell (") && error.contains("last good state is saved"), "{error}");
    // Every row fails alike, also those that rank 0 has as its lower halo.
    let ring = random_case(0, "[20,60]").with(&[
        "boundary={bottom='periodic',top='periodic'}",
        "region.2.box={x=[0,0.5]}",
        "region.2.pressure=1e11",
        "scheme.limiters=off",
    ]);
    assert!(
        compare(&ring.unwrap(), Precision::F64, &[(3, 200)]).0.unwrap_err().contains(", 0) at")
    );
    let wrong = random_case(0, "[20,60]").with(&["region.1.pressure=1e5*sqrt(0.9 - y)"]).unwrap();
    assert!(compare(&wrong, Precision::F64, &[(3, 1)]).0.is_err());
}

#[test]
fn quiet_subdomains_take_more_rows() {
    let case = random_case(0, "[200,400]").with(&[
        "boundary={}",
        "region.2.circle={center=[0.5,0.25],radius=0.2}",
        "output.images=[]",
    ]);
    let sharing = compare(&case.unwrap(), Precision::F32, &[(2, 60)]).1.unwrap();
    // With even subdomains the upper one would compute next to nothing, for an imbalance near 2.
    assert!(sharing.balancings > 0 && sharing.imbalance < 1.25, "{sharing:?}");
}

#[test]
fn a_step_that_has_fallen_is_reported_as_by_one_process() {
    let text = "grid = { x = [0, 0.1], y = [0, 1], cells = [4, 40] }
        time = { end = 1, dt = 1e-2 }
        output = { images = [] }
        region = [
            { fluid = 'air', pressure = 1e5, temperature = 300 },
            { where = 'y > 0.8', fluid = 'air', pressure = 1e7, temperature = 3000 },
        ]";
    let case = Case::from_toml(text).unwrap();
    let warnings = compare(&case, Precision::F64, &[(3, 2)]).0.unwrap().concat();
    assert!(warnings.contains("limited by waves in cell (0, 3"), "{warnings}");
}
