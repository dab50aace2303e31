//! A covering array: a few allowed combinations that together hold every allowed pair of values.

use super::space::{Combination, SWITCHES};
use std::collections::BTreeSet;

/// The values of two switches, each as the switch's index and the value's.
pub type Pair = [(usize, usize); 2];

pub fn pairs_of(combination: Combination) -> impl Iterator<Item = Pair> {
    let switches =
        (0..SWITCHES.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    switches.map(move |pair| pair.map(|switch| (switch, combination.0[switch])))
}

/// The combinations that each row may be. A kind of side must meet each geometry that allows it and
/// each model, so it needs as many rows as the larger of those numbers: no array can be smaller.
fn candidates(allowed: &[Combination]) -> Vec<Vec<Combination>> {
    let having = |among: &[Combination], switch: &str| {
        let values: BTreeSet<_> = among.iter().map(|each| each.value(switch)).collect();
        let with =
            |value| among.iter().copied().filter(|each| each.value(switch) == value).collect();
        values.into_iter().map(with).collect::<Vec<Vec<_>>>()
    };
    let rows_of = |with_side: Vec<Combination>| {
        let mut rows = having(&with_side, "geometry");
        rows.resize(rows.len().max(having(&with_side, "model").len()), with_side);
        rows
    };
    having(allowed, "side").into_iter().flat_map(rows_of).collect()
}

/// Replaces one row after another by the best candidate, until no pair is missing.
pub fn covering_array() -> Vec<Combination> {
    let allowed: Vec<_> = Combination::all().filter(|each| each.is_allowed()).collect();
    let candidates = candidates(&allowed);
    let wanted: BTreeSet<_> = allowed.iter().copied().flat_map(pairs_of).collect();

    let mut random = fastrand::Rng::with_seed(1);
    let mut rows: Vec<_> = candidates.iter().map(|candidates| candidates[0]).collect();
    for row in (0..rows.len()).cycle().take(100 * rows.len()) {
        let others = rows.iter().enumerate().filter(|(other, _)| *other != row);
        let covered: BTreeSet<_> = others.flat_map(|(_, &other)| pairs_of(other)).collect();
        let missing: Vec<_> = wanted.difference(&covered).collect();
        let gain = |each: &Combination| {
            let holds = |pair: &Pair| pair.iter().all(|&(switch, value)| each.0[switch] == value);
            missing.iter().filter(|pair| holds(pair)).count()
        };
        // Ties are broken at random, which leads out of dead ends.
        rows[row] =
            *candidates[row].iter().max_by_key(|each| (gain(each), random.u32(..))).unwrap();
        if gain(&rows[row]) == missing.len() {
            return rows;
        }
    }
    panic!("{} rows do not cover all pairs: let the array have more", rows.len())
}
