//! Reads surface tension, viscosity, conduction and phase change from `[physics]`.

use super::fluids::Named;
use crate::case::syntax::expression::Scope;
use crate::case::syntax::mistake::{Checked, Mistake};
use crate::case::syntax::node::{Node, Table};
use crate::model::effects::{Boiling, Cohesion, Effects, Property, Rarefaction};
use crate::model::fluid::{Equilibrium, Fluid, ROOM, two_phases};
use crate::model::scheme::{Model, Scheme};
use crate::solver::Problem;
use crate::text::{number, quoted, same_name};

/// With more, the traces would swell so far that a wave loses its troughs.
const LARGEST_TRACE: f64 = 1e-6;

pub(super) fn surface_tension(
    physics: &Table,
    fluids: &[Fluid],
    scope: &Scope,
) -> Checked<Option<f64>> {
    let Some(node) = physics.get("surface_tension") else { return Ok(None) };
    let tension =
        node.number_that(scope, "from 0 to 1e12", |value| (0.0..=1e12).contains(&value))?;
    if tension > 0.0 && !two_phases(fluids) {
        return Err(node.mistake(
            "surface tension acts between a liquid and gases, and this case lacks one of them",
            "remove it, or add a region with the other",
        ));
    }
    Ok(Some(tension).filter(|&tension| tension > 0.0))
}

/// Each fluid's `property`, if the `switch` is on.
fn each(
    physics: &Table,
    named: &[Named],
    (switch, key): (&str, &str),
    property: fn(&Named) -> Option<f64>,
) -> Checked<Option<Property>> {
    let Some(node) = physics.get(switch) else { return Ok(None) };
    let remedy =
        format!("write true or false; a fluid's own `{key}` goes into its [fluid.NAME] table");
    if !node.flag().map_err(|mistake| Mistake { remedy, ..mistake })? {
        return Ok(None);
    }
    let mut values = Property::default();
    for (value, fluid) in values.iter_mut().zip(named) {
        *value = property(fluid).ok_or_else(|| {
            fluid.table.clone().unwrap_or(node.place()).mistake(
                format!("`{switch}` is on, but the fluid {} has no `{key}`", quoted(&fluid.name)),
                format!("add `{key}` to its table"),
            )
        })?;
    }
    Ok(Some(values))
}

fn require_relaxation(node: &Node, scheme: Scheme, what: &str) -> Checked<()> {
    if matches!(scheme.model, Model::Fractional | Model::TwoTemperature) {
        return Ok(());
    }
    Err(node.mistake(
        format!("{what} needs the fractional or the two-temperature model"),
        "change or remove `model` in [scheme]",
    ))
}

/// For gases as dense as air. [`cohesion`] fits it to the case, once the regions are known.
fn tensile_strength(
    node: &Node,
    named: &[Named],
    (scheme, trace): (Scheme, f64),
    (boiling, scope): (Option<Boiling>, &Scope),
) -> Checked<Cohesion> {
    let fluids: Vec<_> = named.iter().map(|named| named.fluid).collect();
    if !fluids[0].is_liquid() {
        return Err(
            node.mistake("only a liquid bears tension, and this case has none", "remove it")
        );
    }
    require_relaxation(node, scheme, "a tensile strength")?;
    if trace > LARGEST_TRACE {
        return Err(node.mistake(
            format!("a liquid with a `trace` of {} of gas bears no tension", number(trace, 3)),
            format!("remove `trace` from [scheme], or make it {LARGEST_TRACE:e} or less"),
        ));
    }
    // In twice that tension it still has a real sound speed.
    let most = 0.25 * fluids[0].p_inf;
    let rule =
        format!("positive, and at most a quarter of the liquid's p_inf: {}", number(most, 4));
    let strength = node.number_that(scope, &rule, |strength| strength > 0.0 && strength <= most)?;
    let air = named.iter().position(|fluid| same_name(&fluid.name, "air"));
    let gas = boiling.map(|boiling| boiling.vapour).or(air).unwrap_or(1);
    Ok(Cohesion::new((strength, gas), &fluids, [trace, 1.0], None))
}

/// For the units of the problem, and the coldest liquid among the `states` that it starts with.
pub(super) fn cohesion(
    Problem { fluids, effects, units, .. }: &Problem,
    states: impl Iterator<Item = Equilibrium>,
) -> Option<Cohesion> {
    let Cohesion { strength, gas, trace, .. } = effects.cohesion?;
    let liquids = states.filter(|state| state.fraction[0] > 0.5);
    let coldest =
        liquids.map(|state| state.temperature).reduce(f64::min).unwrap_or(ROOM.temperature);
    let saturated = effects.boiling.map(|boiling| boiling.saturated_density(fluids, coldest));
    Some(Cohesion::new((strength, gas), fluids, [trace, units.density], saturated))
}

fn boiling(
    node: &Node,
    named: &[Named],
    (scheme, trace): (Scheme, f64),
    warnings: &mut Vec<Mistake>,
) -> Checked<Boiling> {
    let name = node.text()?.trim();
    let vapour = named.iter().position(|fluid| same_name(&fluid.name, name)).unwrap_or_default();
    let (liquid, gas) = (&named[0], &named[vapour]);
    let refuse = |cause: &str, remedy: &str| Err(node.mistake(cause, remedy));
    if gas.fluid.is_liquid() {
        return refuse("the vapour must be a gas", "name one, like \"steam\"");
    } else if !liquid.fluid.is_liquid() {
        return refuse(
            "this vapour has no liquid",
            "name the liquid in a region, with a share of 0 if need be",
        );
    }
    require_relaxation(node, scheme, "phase change")?;
    let place = gas.table.clone().unwrap_or(node.place());
    let point = gas.boiling_point.ok_or_else(|| {
        place.mistake(
            format!("the vapour {} has no `boiling_point`", quoted(name)),
            "give it one in its [fluid.NAME] table, in K at 101325 Pa",
        )
    })?;
    let latent = gas.fluid.q - liquid.fluid.q + (gas.fluid.cp - liquid.fluid.cp) * point;
    let heat = format!("a latent heat of {} J/kg at the boiling point", number(latent, 4));
    let remedy = "that is the vapour's q + cp·T less the liquid's; set `q` to suit";
    // Short of this, the saturation pressure would fall as the temperature rises.
    if latent <= 2.0 * gas.fluid.gas_constant() * point {
        return Err(place.mistake(format!("this pair has {heat}, which is too little"), remedy));
    }
    if gas.fluid == Fluid::STEAM && ![Fluid::WATER, Fluid::REAL_WATER].contains(&liquid.fluid) {
        let cause =
            format!("`steam` is fitted to the built-in water, and with this liquid has {heat}");
        warnings.push(node.mistake(cause, remedy));
    }
    let fluids: Vec<_> = named.iter().map(|named| named.fluid).collect();
    Ok(Boiling::new(&fluids, vapour, [ROOM.pressure, point], trace))
}

/// The surface tension has been read before, since the scheme must know it.
pub(super) fn read(
    physics: &Table,
    named: &[Named],
    numerics: (Scheme, f64),
    surface_tension: Option<f64>,
    scope: &Scope,
    warnings: &mut Vec<Mistake>,
) -> Checked<Effects> {
    let boiling =
        physics.get("vapour").map(|node| boiling(&node, named, numerics, warnings)).transpose()?;
    let cohesion = physics.read("tensile_strength", |node| {
        tensile_strength(&node, named, numerics, (boiling, scope))
    })?;
    // Surface tension needs every interface sharp. So do cases with one temperature that ask for that,
    // since their results must not change.
    let is_diffuse =
        surface_tension.is_none() && (numerics.0.two_temperatures() || cohesion.is_some());
    let boiling = boiling.map(|boiling| Boiling { is_diffuse, ..boiling });
    Ok(Effects {
        surface_tension,
        rarefaction: Default::default(),
        viscosity: each(physics, named, ("viscosity", "viscosity"), |fluid| fluid.viscosity)?,
        conductivity: each(physics, named, ("conduction", "conductivity"), |fluid| {
            fluid.conductivity
        })?,
        boiling,
        cohesion,
    })
}

/// From the `states` that the case starts with. In each, the lightest fluid counts as its gas.
pub(super) fn rarefaction(
    problem: &Problem,
    states: impl Iterator<Item = Equilibrium>,
) -> Rarefaction {
    let of_gas = |state: Equilibrium| {
        let each = problem.fluids.iter().enumerate();
        each.map(|(k, fluid)| fluid.density(state.pressure, state.temperature_of(k)))
            .fold(f64::MAX, f64::min)
    };
    let range = |[least, most]: [f64; 2], density: f64| [least.min(density), most.max(density)];
    let [lightest, densest] = states.map(of_gas).fold([f64::MAX, 0.0], range);
    // A gas that the case asks for keeps its coefficients, unless it stands for a vacuum.
    let reference = if densest > 0.0 { lightest.max(0.01 * densest) } else { 1.0 };
    let spacing =
        problem.grid.spacing().into_iter().take(problem.grid.dimensions).fold(0.0, f64::max);
    Rarefaction::new(reference, spacing)
}
