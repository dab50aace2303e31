//! Reads the tables of a case file, and checks them against each other.

mod body;
mod built_in;
mod direction;
mod earlier;
mod effects;
mod equation_of_state;
mod fluids;
mod follow;
mod from;
mod grid;
mod image;
mod keys;
mod output;
mod region;
pub(crate) mod schema;
mod scheme;
mod setup;
mod shape;

pub(super) use fluids::CpSource;

use super::geometry::{Body, Location, ShapeIndex};
use super::plan::Plan;
use super::region::data::{Data, Files};
use super::region::{Region, sample_states};
use super::syntax::expression::Scope;
use super::syntax::mistake::{Checked, Place, Source};
use super::syntax::node::{self, Node};
use crate::exact::shock::Shock;
use crate::model::fluid::Equilibrium;
use crate::solver::Problem;
use crate::solver::grid::Boundary;
use crate::solver::units::Units;
use crate::text;
use std::sync::{Arc, OnceLock};

const MOST_REGIONS: usize = 10_000;

/// All that a case file says.
#[derive(Debug)]
pub(super) struct Content {
    pub source: Source,
    pub files: Files,
    pub title: String,
    pub problem: Problem,
    pub fluid_names: Vec<String>,
    /// For each fluid, where the case gives its `cp`.
    pub cp_sources: Vec<Option<fluids::CpSource>>,
    /// Whether `as_published` is given, as true or as false.
    pub chooses_numerics: bool,
    pub start: f64,
    pub end: f64,
    /// Of `follow`.
    pub follow_place: Option<Place>,
    pub trace: f64,
    pub regions: Vec<Region>,
    /// Of the regions. It is built when they are first painted.
    pub index: OnceLock<ShapeIndex>,
    pub bodies: Vec<Body>,
    /// The state of each region that has the same one everywhere.
    pub uniform: Vec<Option<(Equilibrium, Option<Shock>)>>,
    pub plan: Plan,
    pub warnings: Vec<String>,
}

pub(super) fn read(source: &Source, mut files: Files) -> Checked<Content> {
    let root = node::parse(source)?;
    let case = Node::root(&root, &source.text).table(keys::CASE)?;
    let mut warnings = Vec::new();

    let mut scope = setup::constants(&case)?;
    let grid = grid::read(&case, &scope, &mut warnings)?;
    setup::add_spacing(&case, &grid, &mut scope)?;

    let listed = case.need("region")?;
    let tables = listed
        .items(MOST_REGIONS)?
        .iter()
        .map(|node| node.table(keys::REGION))
        .collect::<Checked<Vec<_>>>()?;
    if tables.is_empty() {
        return Err(listed.mistake(
            "there is no region",
            "add a [[region]] with a fluid, a pressure and a temperature",
        ));
    }
    let physics = case.section("physics", keys::PHYSICS)?;
    let follow = case.need("grid")?.table(keys::GRID)?.get("follow");
    let reference =
        |region| from::read(region, (&grid, follow.is_some()), &scope, &mut files, &mut warnings);
    let references = tables.iter().enumerate().map(reference).collect::<Checked<Vec<_>>>()?;
    let resumed_at =
        references.iter().flatten().find_map(|from| from.file.remapped().and(from.file.time()));
    let time = setup::time(&case, &scope, resumed_at.unwrap_or(0.0), &mut warnings)?;
    let named = fluids::in_use(&case, &tables, &references, &physics, &scope)?;
    let fluid_names: Vec<_> = named.iter().map(|named| named.name.clone()).collect();
    let fluids: Vec<_> = named.iter().map(|named| named.fluid).collect();
    let variant = case.section("scheme", keys::SCHEME)?;
    let surface_tension = effects::surface_tension(&physics, &fluids, &scope)?;
    let capillary = surface_tension.and(physics.get("surface_tension"));
    let gravity = setup::gravity(&case, &grid, &scope)?;
    // A diffuse surface does not lie quite still, and the gas that it spreads weakens the liquid.
    let prefers_sharp = gravity != [0.0; 3] || physics.get("tensile_strength").is_some();
    let scheme = scheme::read(&variant, &grid, &fluids, capillary, prefers_sharp, &mut warnings)?;
    let trace = scheme::trace(&variant, &scope)?;
    let effects =
        effects::read(&physics, &named, (scheme, trace), surface_tension, &scope, &mut warnings)?;
    let mut problem = Problem {
        units: Units::SI,
        grid,
        own_rows: None,
        fluids,
        scheme,
        integrator: time.integrator,
        stepping: time.stepping_of(scheme, &grid, surface_tension.is_some()),
        gravity,
        effects,
        followed: follow::read(&case, (&grid, gravity), &fluid_names, &mut warnings)?,
        solids: None,
        has_timed_boundary: false,
        probes: Vec::new(),
        line_cells: Vec::new(),
        every_cell: false,
    };
    let mut scope_of_shapes = scope.clone();
    scope_of_shapes.coordinates = grid.dimensions;
    let bodies = body::read(&case, &grid, &scope_of_shapes)?;
    problem.solids = body::solids(&problem, &bodies, &mut warnings)?.map(Arc::new);
    let plan =
        output::Reader { problem: &problem, time: &time, fluids: &fluid_names, scope: &scope }
            .plan(&case, &mut warnings)?;
    problem.probes = plan.content.probes.iter().map(|probe| probe.cell).collect();
    problem.line_cells = plan.content.line_cells(&problem);

    let scope = Scope { start: Some(time.start), ..scope_of_shapes };
    let (mut regions, mut uniform) = (Vec::new(), Vec::new());
    for (index, (table, reference)) in tables.iter().zip(references).enumerate() {
        let data = reference
            .map(|reference| Data::new(reference, (&problem, &fluid_names), trace, &mut warnings));
        let mut region = region::read(table, index == 0, data.transpose()?, &named, &scope)?;
        shape::require_room_for_spheres(table, &grid)?;
        if surface_tension.is_some() && region.settled_shock().is_none() {
            shape::smooth_by_default(&mut region.extent, table);
        }
        let anywhere = Location::new(&grid, [0.0; 3]);
        uniform.push(
            region.is_uniform().then(|| region.state(&problem, trace, anywhere)).transpose()?,
        );
        regions.push(region);
    }
    problem.has_timed_boundary = (regions.iter().any(Region::is_timed)
        || grid.has_side_conditions())
        && grid.axes.iter().any(|axis| axis.ends.contains(&Boundary::Fixed));
    if !scheme.as_published {
        let states = sample_states(&problem, trace, &regions);
        let inherited = regions.iter().find_map(|region| region.data()?.file.units());
        let fitting = || Units::fitting(&problem.fluids, problem.grid.rings(), states);
        problem.units = inherited.unwrap_or_else(fitting);
    }
    problem.effects.cohesion =
        effects::cohesion(&problem, sample_states(&problem, trace, &regions));
    if problem.effects.diffuses() {
        problem.effects.rarefaction =
            effects::rarefaction(&problem, sample_states(&problem, trace, &regions));
    }
    warnings.extend(case.get("title").and_then(|node| node.stray_escape()));
    let shown = warnings.iter().map(|warning| source.show(warning));
    let warnings = source.notes.iter().cloned().chain(shown).collect();
    Ok(Content {
        source: source.clone(),
        files,
        title: text::printable(case.read("title", |node| node.text())?.unwrap_or_default()),
        problem,
        fluid_names,
        cp_sources: named.into_iter().map(|named| named.cp_source).collect(),
        chooses_numerics: variant.get("as_published").is_some(),
        start: time.start,
        end: time.end,
        follow_place: follow.map(|node| node.place()),
        trace,
        regions,
        index: OnceLock::new(),
        bodies,
        uniform,
        plan,
        warnings,
    })
}
