//! Every geometry, model, effect, body and kind of side with every other: each combination runs,
//! or is refused at its line.

mod pairs;
mod space;

use crate::support::*;
use pairs::{covering_array, pairs_of};
use rayon::prelude::*;
use shockdrop::{Backend, Case, ErrorKind, Options, Precision, Simulation, Snapshot};
use space::{Combination, STEPS, SWITCHES, TIMED};
use std::collections::{BTreeMap, BTreeSet};

/// Reports all failures at once, because what they share points to the cause.
#[track_caller]
fn assert_none(failures: &[String]) {
    let first = &failures[..failures.len().min(20)];
    assert!(failures.is_empty(), "{} failures:\n{}", failures.len(), first.join("\n"));
}

/// A field's value in each cell that is not solid.
fn in_the_fluid(end: &Snapshot, name: &str) -> Vec<Option<f64>> {
    let [values, solid] = [name, "solid"].map(|name| end.field(name).unwrap());
    values.into_iter().zip(solid).map(|(value, solid)| (solid == 0.0).then_some(value)).collect()
}

/// Whether a field is finite, and positive if it must be.
fn is_valid(end: &Snapshot, name: &str, least_pressure: f64) -> bool {
    let positive = ["density", "temperature", "volume_fraction"];
    let least = match name {
        "pressure" => least_pressure,
        _ if positive.iter().any(|part| name.contains(part)) => 0.0,
        _ => f64::MIN,
    };
    in_the_fluid(end, name).into_iter().flatten().all(|value| value.is_finite() && value > least)
}

/// Whether two fields are within a millionth, where neither has a body.
fn are_close((first, second): (&Vec<Option<f64>>, &Vec<Option<f64>>)) -> bool {
    let (a, b): (Vec<_>, Vec<_>) = first.iter().zip(second).filter_map(|(a, b)| a.zip(*b)).unzip();
    first.len() == second.len() && distance(&a, &b) < 1e-6
}

/// The final state, with every field valid.
fn run(
    combination: Combination,
    Target { backend, precision }: Target,
) -> Result<Snapshot, String> {
    let solve = || {
        let case = Case::from_toml(&combination.toml())?;
        let options = Options::default().backend(backend).precision(precision).threads(1);
        let mut simulation = Simulation::new(&case, &options)?;
        simulation.advance_to(case.end_time())?;
        let end = simulation.snapshot()?;
        Ok::<_, shockdrop::Error>((end, [simulation.steps(), simulation.retried_steps()]))
    };
    let least_pressure = if combination.value("tensile_strength") == "on" { -2.5e7 } else { 0.0 };
    let outcome = match std::panic::catch_unwind(solve) {
        Ok(Ok((end, [STEPS, 0]))) => {
            match end.field_names().iter().find(|name| !is_valid(&end, name, least_pressure)) {
                Some(name) => Err(format!("{name} is not valid")),
                None => Ok(end),
            }
        }
        Ok(Ok((_, [steps, retried]))) => Err(format!("{steps} steps, {retried} redone")),
        Ok(Err(error)) => Err(error.to_string()),
        Err(_) => Err("it panicked".into()),
    };
    outcome.map_err(|cause| format!("{combination:?}, {backend:?} in {precision}: {cause}"))
}

fn allowed() -> Vec<Combination> {
    Combination::all().filter(|each| each.is_allowed()).collect()
}

/// Whether two combinations that differ in one switch describe the same flow. Nothing moves along
/// a side in 1D, so there a wall has nothing to hold back.
fn are_equivalent(pair: [Combination; 2]) -> bool {
    !pair[0].is_2d()
        && !pair[0].is_3d()
        && pair.map(|each| each.value("side")) == ["no-slip", "wall"]
}

#[test]
fn allowed_combinations_run_on_the_cpu_and_each_switch_acts() {
    let is_quick = |each: &Combination| {
        let together = |a, b| each.value(a) == each.value(b);
        let is_few = together("viscosity", "conduction")
            && together("vapour", "covolume")
            && together("vapour", "tensile_strength");
        each.value("side") == "wall" || (each.value("fine") == "off" && (is_few || !each.is_3d()))
    };
    run_and_compare(allowed().into_iter().filter(is_quick).collect());
}

#[test]
#[ignore = "slower: ./test.sh --all runs it"]
fn allowed_combinations_run_with_a_fine_part_at_every_side_in_full() {
    run_and_compare(allowed());
}

fn run_and_compare(combinations: Vec<Combination>) {
    let fields = |end: Snapshot| ["pressure", "velocity_x"].map(|name| in_the_fluid(&end, name));
    let outcomes: Vec<_> =
        combinations.into_par_iter().map(|each| (each, run(each, CPU).map(fields))).collect();
    assert_none(&outcomes.iter().filter_map(|(_, end)| end.clone().err()).collect::<Vec<_>>());

    let ends: BTreeMap<_, _> =
        outcomes.into_iter().map(|(each, end)| (each, end.unwrap())).collect();
    let mut idle = Vec::new();
    for (&combination, end) in &ends {
        for (switch, (name, values)) in SWITCHES.into_iter().enumerate() {
            for (index, value) in values.iter().enumerate().take(combination.0[switch]) {
                let mut other = combination;
                other.0[switch] = index;
                let Some(other_end) = ends.get(&other) else { continue };
                let is_same = end.iter().zip(other_end).all(are_close);
                if is_same != are_equivalent([combination, other]) {
                    idle.push(format!("{combination:?}: the same with {name} {value}? {is_same}"));
                }
            }
        }
    }
    assert_none(&idle);
}

#[test]
fn every_other_combination_is_refused_at_its_line() {
    let failure = |combination: Combination| {
        let (text, keys) = (combination.toml(), combination.forbidden_keys());
        let Err(error) = Case::from_toml(&text) else {
            return Some(format!("{combination:?} is accepted"));
        };
        let said = error.to_string();
        let shows_line = (1..).zip(text.lines()).any(|(number, line)| {
            keys.iter().any(|key| line.starts_with(key))
                && said.contains(&format!("{number} | {line}"))
        });
        (error.kind() != ErrorKind::Input || !shows_line)
            .then(|| format!("{combination:?}: {said}"))
    };
    let refused: Vec<_> = Combination::all().filter(|each| !each.is_allowed()).collect();
    assert_none(&refused.into_par_iter().filter_map(failure).collect::<Vec<_>>());
}

/// So that a new geometry, model or kind of side cannot be left out.
#[test]
fn the_switches_have_every_word_of_the_schema() {
    let schema: serde_json::Value =
        serde_json::from_str(&WorkDir::new().expect(0, "schema")).unwrap();
    for (switch, table, key) in [
        ("geometry", "grid", "geometry"),
        ("model", "scheme", "model"),
        ("interface", "scheme", "interface"),
        ("side", "boundary", "left"),
    ] {
        let words = schema["properties"][table]["properties"][key]["enum"].as_array().unwrap();
        let words: BTreeSet<_> = words.iter().map(|word| word.as_str().unwrap()).collect();
        let values =
            allowed().into_iter().map(|each| each.value(switch)).filter(|value| *value != TIMED);
        assert_eq!(words, values.map(|value| value.split(' ').next().unwrap()).collect());
    }
    for effect in schema["properties"]["physics"]["properties"].as_object().unwrap().keys() {
        assert!(SWITCHES.iter().any(|(switch, _)| switch == effect), "{effect}");
    }
}

#[test]
fn the_covering_array_has_every_pair_that_any_allowed_combination_has() {
    let rows = covering_array();
    assert!(rows.iter().all(|row| row.is_allowed()));
    let covered: BTreeSet<_> = rows.into_iter().flat_map(pairs_of).collect();
    let all: BTreeSet<_> = Combination::all().flat_map(pairs_of).collect();
    let name = |(switch, value): (usize, usize)| {
        format!("{} {}", SWITCHES[switch].0, SWITCHES[switch].1[value])
    };
    let left_out: Vec<_> = all.difference(&covered).map(|pair| pair.map(name).join(", ")).collect();
    assert_eq!(
        left_out,
        [
            "geometry planar 1D, side axis",
            "geometry planar 2D, side axis",
            "geometry cylindrical, gravity on",
            "geometry cylindrical, side periodic",
            "geometry spherical, gravity on",
            "geometry spherical, side periodic",
            "geometry planar 3D, model five-equation",
            "geometry planar 3D, model four-equation",
            "geometry planar 3D, body on",
            "geometry planar 3D, side axis",
            "model five-equation, interface sharp",
            "model five-equation, surface_tension on",
            "model five-equation, vapour on",
            "model five-equation, tensile_strength on",
            "model four-equation, interface sharp",
            "model four-equation, surface_tension on",
            "model four-equation, vapour on",
            "model four-equation, tensile_strength on",
            "interface diffuse, surface_tension on",
            "viscosity off, side no-slip",
        ]
    );
}

/// Compares a target with the CPU in f64 on each row of the covering array.
fn every_pair_agrees(target: Target) {
    let compare = |combination: Combination| {
        let (end, reference) = (run(combination, target)?, run(combination, CPU)?);
        let (name, difference) = largest_difference(&end, &reference);
        match difference < target.pick(1e-11, 1e-4) {
            true => Ok(()),
            false => Err(format!("{combination:?}, {target:?}: {name} differs by {difference:e}")),
        }
    };
    let exists = |row: &Combination| !(target.single() && row.value("model") == "five-equation");
    let rows = covering_array().into_iter().filter(exists);
    assert_none(&rows.filter_map(|row| compare(row).err()).collect::<Vec<_>>());
}

/// Without the five-equation model, which has no f32.
#[test]
fn the_pairs_in_f32_agree_with_f64_on_the_cpu() {
    every_pair_agrees(Target { backend: Backend::Cpu, precision: Precision::F32 });
}

#[test]
#[ignore = "slow: ./test.sh --slow runs it"]
fn every_pair_on_the_gpu_agrees_with_the_cpu() {
    every_pair_agrees(best_gpu());
}
