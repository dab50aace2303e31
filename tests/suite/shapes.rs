//! Many small shapes cost only the cells that they cover.

use crate::support::*;
use shockdrop::Case;
use std::time::Instant;

const CELLS: usize = 200;

/// Circles of 13 cells each, on a lattice of `side` × `side`.
fn circles(side: usize) -> Case {
    let mut text = format!(
        "grid = {{ x = [0, {CELLS}], y = [0, {CELLS}], cells = [{CELLS}, {CELLS}] }}\ntime.end = 1\n\
         [[region]]\nfluid = 'air'\npressure = 1e5\ntemperature = 300\n"
    );
    for index in 0..side * side {
        let [x, y] = [index % side, index / side].map(|at| 5 * at + 2);
        text += &format!(
            "[[region]]\ncircle = {{ center = [{x}.5, {y}.5], radius = 2.05 }}\n\
             fluid = 'air'\npressure = 2e5\ntemperature = 300\n"
        );
    }
    Case::from_toml(&text).unwrap()
}

#[test]
fn every_one_of_many_circles_is_painted_and_they_take_little_longer_than_one() {
    let seconds = |side: usize| {
        let once = |_| {
            let (case, started) = (circles(side), Instant::now());
            CPU.start(&case);
            started.elapsed().as_secs_f64()
        };
        (0..3).map(once).fold(f64::MAX, f64::min)
    };
    // Testing each circle in each cell takes some hundred times as long.
    let ratio = seconds(40) / seconds(1);
    assert!(ratio < 40.0, "{ratio}");

    let mut simulation = CPU.start(&circles(40));
    assert_eq!(simulation.warnings(), [""; 0]);
    for (cell, pressure) in
        simulation.snapshot().unwrap().field("pressure").unwrap().iter().enumerate()
    {
        let [i, j] = [cell % CELLS, cell / CELLS].map(|at| (at % 5).abs_diff(2));
        assert_near(*pressure, if i * i + j * j <= 4 { 2e5 } else { 1e5 }, 1e-12);
    }
}
