//! Where the grid is divided into subdomains.

use crate::error::{Error, Result};
use crate::solver::{Problem, quiet};
use std::ops::Range;

/// What a quiet cell costs, beside one that is computed.
const QUIET_COST: f64 = 0.02;
/// However quiet it is, no subdomain grows beyond this many even shares, or this share of the grid.
const MOST_SHARES: usize = 3;
const MOST_OF_THE_GRID: f64 = 0.75;
/// A new partition must take at least this share off the busiest rank.
const LEAST_GAIN: f64 = 0.05;

/// Each rank's rows, from the bottom up.
pub(crate) type Partition = Vec<Range<usize>>;

/// Subdomains of one size, or an error if that is less than a neighbour's halo.
pub(crate) fn even(problem: &Problem, ranks: usize) -> Result<Partition> {
    let (rows, least) = (problem.grid.rows(), quiet::step_radius(problem));
    if problem.grid.dimensions == 1 {
        return Err(Error::input(format!(
            "{ranks} ranks are more than a 1D grid can use, since each takes some of the rows; run it without mpirun"
        )));
    }
    if ranks * least > rows {
        let sponge = match rows - problem.grid.visible().rows() {
            0 => String::new(),
            count => format!(" ({count} of them in sponge layers)"),
        };
        return Err(Error::input(format!(
            "{ranks} ranks are more than a grid of {rows} rows{sponge} can use, since each needs {least}; use at most {}, or more cells along {}",
            (rows / least).max(1),
            crate::solver::grid::AXIS_NAMES[problem.grid.row_axis()]
        )));
    }
    Ok((0..ranks).map(|rank| rank * rows / ranks..(rank + 1) * rows / ranks).collect())
}

/// A partition that shares the `work` of each row better than `now` does, if there is one.
pub(super) fn better(problem: &Problem, work: &[usize], now: &Partition) -> Option<Partition> {
    let (rows, ranks, least) = (work.len(), now.len(), quiet::step_radius(problem));
    let most =
        (MOST_SHARES * rows / ranks).min((MOST_OF_THE_GRID * rows as f64) as usize).max(least);
    let floor = QUIET_COST * problem.grid.row_cells() as f64;
    let mut below = vec![0.0];
    work.iter().for_each(|&cells| below.push(below[below.len() - 1] + cells as f64 + floor));
    let busiest = |partition: &Partition| {
        partition
            .iter()
            .map(|subdomain| below[subdomain.end] - below[subdomain.start])
            .fold(0.0, f64::max)
    };
    // Each subdomain takes what a limit allows, but leaves the others a number of rows that they can hold.
    let filled = |limit: f64| {
        let subdomain = |start: &mut usize, others: usize| {
            let wanted = below.partition_point(|&sum| sum <= below[*start] + limit) - 1;
            let lowest = (*start + least).max(rows.saturating_sub(others * most));
            let end = wanted.min(*start + most).min(rows - others * least).max(lowest);
            Some(std::mem::replace(start, end)..end)
        };
        (0..ranks).rev().scan(0, subdomain).collect::<Partition>()
    };
    let (mut low, mut high) = (0.0, below[rows]);
    for _ in 0..40 {
        let middle = 0.5 * (low + high);
        *(if busiest(&filled(middle)) <= middle { &mut high } else { &mut low }) = middle;
    }
    Some(filled(high)).filter(|partition| busiest(partition) < (1.0 - LEAST_GAIN) * busiest(now))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Case;

    #[test]
    fn subdomains_follow_the_work_and_tile_the_grid() {
        let case =
            Case::shipped("bubble-collapse").unwrap().with(&["grid.cells=[100,200]"]).unwrap();
        let (problem, mut random) = (case.problem(), fastrand::Rng::with_seed(5));
        let busy_in = |rows: Range<usize>| {
            (0..200).map(|row| 100 * usize::from(rows.contains(&row))).collect::<Vec<_>>()
        };
        let halves = even(problem, 2).unwrap();
        assert_eq!(better(problem, &busy_in(0..200), &halves), None);
        // 80 busy rows and the 200 rows' floor make 84 rows of work.
        assert_eq!(better(problem, &busy_in(20..100), &halves), Some(vec![0..61, 61..200]));
        for _ in 0..500 {
            let (ranks, start) = (random.usize(2..=22), random.usize(..200));
            let work = busy_in(start..random.usize(start..=200));
            let Some(partition) = better(problem, &work, &even(problem, ranks).unwrap()) else {
                continue;
            };
            assert_eq!(
                (partition.len(), partition[0].start, partition[ranks - 1].end),
                (ranks, 0, 200)
            );
            assert!(partition.windows(2).all(|pair| pair[0].end == pair[1].start));
            assert!(
                partition
                    .iter()
                    .all(|subdomain| (9..=150.min(600 / ranks)).contains(&subdomain.len())),
                "{partition:?}"
            );
        }
    }
}
