//! The GPU against the CPU on smooth flow, on grids that fit no workgroup or vector.

use crate::support::*;
use shockdrop::Case;

fn smooth(fluids: &[&str], settings: &[&str]) -> Case {
    let count = fluids.len();
    // Waves spread evenly in phase cancel, so the fractions sum to 1.
    let share = |(k, name): (usize, &&str)| {
        format!(
            "{name} = '(1 + {}*sin(2*pi*(x - y + {k}/{count})))/{count}'",
            if count == 1 { 0.0 } else { 0.4 }
        )
    };
    let shares: Vec<_> = fluids.iter().enumerate().map(share).collect();
    let gases: String = (1..=4)
        .map(|k| format!("fluid.gas{k} = {{ gamma = 1.{k}5, cp = {k}000, q = {k}e4 }}\n"))
        .collect();
    let text = format!(
        r#"grid = {{ x = [0, 1], y = [0, 1], cells = [67, 35] }}
        time = {{ end = 1e-4 }}
        boundary = {{ left = "periodic", right = "periodic", bottom = "periodic", top = "periodic" }}
        {gases}
        [[region]]
        fluid = {{ {} }}
        pressure = "1e8*(2 + sin(2*pi*(x + y)))"
        temperature = "300 + 20*cos(2*pi*x)"
        velocity = ["60 + 30*sin(2*pi*y)", "-40 + 30*cos(2*pi*x)"]"#,
        shares.join(", ")
    );
    Case::from_toml(&text).unwrap().with(settings).unwrap()
}

/// In the best precision that the adapter has.
fn agree(case: &Case) {
    let target = best_gpu();
    if target.single() && case.toml().contains("five-equation") {
        return skip("the five-equation model, which needs f64");
    }
    let (name, difference) = largest_difference(&target.solve(case), &CPU.solve(case));
    let tolerance = target.pick(1e-11, 1e-4);
    assert!(difference <= tolerance, "{name} of {:?}: {difference:e}", case.fluids());
}

#[test]
fn one_to_eight_fluids() {
    let fluids = ["water", "air", "sf6", "helium", "gas1", "gas2", "gas3", "gas4"];
    for fluids in [&fluids[1..2], &fluids[..2], &fluids[1..4], &fluids[..4], &fluids] {
        agree(&smooth(fluids, &[]));
    }
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn two_temperatures_with_up_to_eight_fluids() {
    let fluids = ["water", "air", "sf6", "helium", "gas1", "gas2", "gas3", "gas4"];
    for count in [2, 3, 8] {
        agree(&smooth(&fluids[..count], &["scheme.model=two-temperature"]));
    }
}

#[test]
fn other_schemes_and_boundaries() {
    let variants: [&[&str]; 3] = [
        &["scheme.model=five-equation", "boundary={left='fixed',right='wall',top='fixed'}"],
        &[
            "scheme.model=four-equation",
            "time.integrator=euler",
            "boundary={bottom='wall',top='wall'}",
            "grid.cells=[531,2]",
        ],
        &[
            "scheme.limiters=off",
            "scheme.blending=false",
            "time.integrator=ssp-rk2",
            "time.dt=1e-6",
            "grid.cells=[1,131]",
        ],
    ];
    variants.into_iter().for_each(|settings| agree(&smooth(&["water", "air"], settings)));
}
