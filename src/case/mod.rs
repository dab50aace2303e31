//! From a case file to a checked [`Case`], and from that to the initial state.

mod body;
mod data;
mod direction;
mod doubts;
mod effects;
mod extent;
mod fluids;
mod keys;
mod lookup;
mod numbers;
pub(crate) mod paint;
mod parcel;
pub(crate) mod plan;
mod polygon;
#[cfg(test)]
pub(crate) mod random;
mod reader;
mod region;
mod samples;
pub(crate) mod schema;
mod scheme;
mod settle;
mod setup;
pub(crate) mod shipped;
mod site;
mod start;
mod wave;

pub(crate) use data::Files;
pub(crate) use parcel::Parcel;

use crate::error::{Error, Result};
use crate::exact::shock::Shock;
use crate::model::effects::Effects;
use crate::model::fluid::Equilibrium;
use crate::physics::state::conserved::squared;
use crate::solver::Problem;
use crate::solver::grid::{Boundary, Grid};
use crate::solver::units::Units;
use crate::text::{self, quoted};
use body::Body;
use data::{Data, Origin};
use plan::Plan;
use reader::expression::Scope;
use reader::mistake::{Checked, Source};
use reader::node::{self, Node};
use reader::{decode, overrides};
use region::Region;
use samples::sample_states;
use site::Site;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

const LARGEST_FILE: usize = 1 << 20;
const MOST_REGIONS: usize = 10_000;

/// A checked case: a grid, fluids, an initial state and a time span. Cloning is cheap.
///
/// The TOML format is described in `docs/case-file.md`.
#[derive(Clone, Debug)]
pub struct Case(Arc<Content>);

#[derive(Debug)]
struct Content {
    source: Source,
    files: Files,
    title: String,
    problem: Problem,
    fluid_names: Vec<String>,
    /// For each fluid, where the case gives its `cp`.
    cp_sources: Vec<Option<fluids::CpSource>>,
    /// Whether `as_published` is given, as true or as false.
    chooses_numerics: bool,
    start: f64,
    end: f64,
    trace: f64,
    regions: Vec<Region>,
    bodies: Vec<Body>,
    /// The state of each region that has the same one everywhere.
    uniform: Vec<Option<(Equilibrium, Option<Shock>)>>,
    plan: Plan,
    warnings: Vec<String>,
}

impl Case {
    /// Reads a case from TOML text.
    pub fn from_toml(text: &str) -> Result<Case> {
        Case::from_bytes("case", text.as_bytes(), &[], Files::default())
    }

    /// Reads a case file in UTF-8, UTF-16 or Windows-1252.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Case> {
        Case::from_file_with(path.as_ref(), &[], Files::beside(path.as_ref()))
    }

    /// One of the cases that `shockdrop cases` lists, such as `"bubble-collapse"`.
    pub fn shipped(name: &str) -> Result<Case> {
        let (name, text) = shipped::find(name).ok_or_else(|| {
            Error::input(format!(
                "there is no shipped case {}; {}",
                quoted(name),
                shipped::suggestion(name)
            ))
        })?;
        Case::from_bytes(name, text.as_bytes(), &[], Files::default())
    }

    /// This case with settings changed as by `--set`, such as `["grid.cells=[256,160]"]`.
    pub fn with(&self, settings: &[&str]) -> Result<Case> {
        Case::from_source(self.0.source.clone(), settings, self.0.files.clone())
    }

    /// The case as TOML text, with its settings applied.
    pub fn toml(&self) -> &str {
        &self.0.source.text
    }

    /// The title, which may be empty.
    pub fn title(&self) -> &str {
        &self.0.title
    }

    /// The names of the fluids: the liquid, then the gases in alphabetical order.
    pub fn fluids(&self) -> &[String] {
        &self.0.fluid_names
    }

    /// The start time in seconds.
    pub fn start_time(&self) -> f64 {
        self.0.start
    }

    /// The end time in seconds.
    pub fn end_time(&self) -> f64 {
        self.0.end
    }

    /// What to call its runs: the stem of its file's name.
    pub(crate) fn name(&self) -> &str {
        let label = self.0.source.label.trim_end_matches(overrides::CHANGED);
        Path::new(label).file_stem().and_then(|stem| stem.to_str()).unwrap_or("case")
    }

    pub(crate) fn problem(&self) -> &Problem {
        &self.0.problem
    }

    /// The grid that outputs show.
    pub(crate) fn grid(&self) -> Grid {
        self.0.problem.grid.visible()
    }

    pub(crate) fn body_names(&self) -> impl Iterator<Item = &str> {
        self.0.bodies.iter().map(|body| body.name.as_str())
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.0.plan
    }

    /// The largest pressure, static or dynamic, of any region in the middle of the domain.
    pub(crate) fn pressure_scale(&self) -> f64 {
        let Content { problem, regions, trace, .. } = &*self.0;
        let middle = problem.grid.axes.map(|axis| 0.5 * (axis.range[0] + axis.range[1]));
        let site = Site::new(&problem.grid, middle);
        let states = regions.iter().filter_map(|region| region.state(problem, *trace, site).ok());
        states
            .map(|(state, _)| {
                state.pressure + 0.5 * state.density(&problem.fluids) * squared(state.velocity)
            })
            .fold(0.0, f64::max)
    }

    /// This case as it continues the run of `saved`. Unless it says otherwise, it keeps the paper's
    /// numerics if the run began with them.
    pub(crate) fn continuing(&self, saved: &Case) -> Result<Case> {
        let inherits = saved.problem().scheme.as_published && !self.0.chooses_numerics;
        if inherits { self.as_published() } else { Ok(self.clone()) }
    }

    pub(crate) fn as_published(&self) -> Result<Case> {
        self.with(&["scheme.as_published=true"])
    }

    /// The part in which another case differs, so that it cannot continue this one's run.
    pub(crate) fn difference(&self, other: &Case) -> Option<&'static str> {
        let (a, b) = (&*self.0, &*other.0);
        let (p, q) = (&a.problem, &b.problem);
        let parts = [
            (p.grid != q.grid, "the grid or its boundaries"),
            (p.fluids != q.fluids || a.fluid_names != b.fluid_names, "the fluids"),
            (p.scheme != q.scheme || a.trace != b.trace, "the scheme"),
            (
                p.stepping != q.stepping || p.integrator != q.integrator || a.start != b.start,
                "the start time or the step",
            ),
            (p.gravity != q.gravity || p.effects != q.effects, "the physics"),
            (self.files() != other.files(), "the arrays that a region's `from` holds now"),
            (a.regions != b.regions, "the regions"),
            (a.bodies != b.bodies, "the bodies"),
            (a.plan.content != b.plan.content, "the images, fields, probes or drag of [output]"),
        ];
        parts.into_iter().find_map(|(differs, part)| differs.then_some(part))
    }

    pub(crate) fn from_file_with(path: &Path, settings: &[&str], files: Files) -> Result<Case> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(LARGEST_FILE as u64 + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error::reading(path, cause))?;
        Case::from_bytes(&path.display().to_string(), &bytes, settings, files)
    }

    pub(crate) fn from_bytes(
        label: &str,
        bytes: &[u8],
        settings: &[&str],
        files: Files,
    ) -> Result<Case> {
        if bytes.len() > LARGEST_FILE {
            return Err(Error::input(format!(
                "{label} is larger than the limit of 1 MiB for a case file"
            )));
        }
        let (text, assumed) = decode::decode(bytes);
        let mut source =
            Source { label: text::printable(label), text: decode::tidy(&text), notes: Vec::new() };
        if assumed && decode::has_wide_text(&source.text) {
            source.notes.push(format!("{label} is not UTF-8, so it was read as Windows-1252; if its title or names look wrong, save it as UTF-8"));
        }
        Case::from_source(source, settings, files)
    }

    fn from_source(mut source: Source, settings: &[&str], files: Files) -> Result<Case> {
        if !settings.is_empty() {
            source = overrides::with_settings(source, settings)?;
        }
        let notes: String = source.notes.iter().map(|note| format!("\nnote: {note}")).collect();
        let content =
            read(&source, files).map_err(|mistake| Error::input(source.show(&mistake) + &notes))?;
        Ok(Case(Arc::new(content)))
    }
}

fn read(source: &Source, mut files: Files) -> Checked<Content> {
    let root = node::parse(source)?;
    let case = Node::root(&root, &source.text).table(keys::CASE)?;
    let mut doubts = Vec::new();

    let mut scope = setup::constants(&case)?;
    let grid = setup::grid(&case, &scope)?;
    scope.values.extend(
        ["dx", "dy"].map(String::from).into_iter().zip(grid.spacing()).take(grid.dimensions),
    );
    let time = setup::time(&case, &scope, &mut doubts)?;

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
    let origin = |region| Origin::read(region, &grid, &scope, &mut files, &mut doubts);
    let origins = tables.iter().enumerate().map(origin).collect::<Checked<Vec<_>>>()?;
    let named = fluids::in_use(&case, &tables, &origins, physics.get("vapour"), &scope)?;
    let fluid_names: Vec<_> = named.iter().map(|named| named.name.clone()).collect();
    let fluids: Vec<_> = named.iter().map(|named| named.fluid).collect();
    let variant = case.section("scheme", keys::SCHEME)?;
    let surface_tension = effects::surface_tension(&physics, &fluids, &scope)?;
    let capillary = surface_tension.and(physics.get("surface_tension"));
    let gravity = setup::gravity(&case, &grid, &scope)?;
    let scheme =
        scheme::read(&variant, &grid, &fluids, capillary, gravity != [0.0; 2], &mut doubts)?;
    let trace = scheme::trace(&variant, &scope)?;
    let effects = effects::read(&physics, &named, (scheme, trace), &mut doubts)?;
    let mut problem = Problem {
        units: Units::SI,
        grid,
        band: None,
        fluids,
        scheme,
        integrator: time.integrator,
        stepping: time.stepping,
        gravity,
        effects: Effects { surface_tension, ..effects },
        solids: None,
        is_driven: false,
        probes: Vec::new(),
        every_cell: false,
    };
    let mut scope_of_shapes = scope.clone();
    scope_of_shapes.coordinates = grid.dimensions;
    let bodies = body::read(&case, &scope_of_shapes)?;
    problem.solids = body::solids(&problem, &bodies, &mut doubts)?.map(Arc::new);
    let plan = plan::Reader { problem: &problem, time: &time, fluids: &fluid_names, scope: &scope }
        .plan(&case, &mut doubts)?;
    problem.probes = plan.content.probes.iter().map(|probe| probe.cell).collect();

    let scope = Scope { start: Some(time.start), ..scope_of_shapes };
    let (mut regions, mut uniform) = (Vec::new(), Vec::new());
    for (index, (table, origin)) in tables.iter().zip(origins).enumerate() {
        let data =
            origin.map(|origin| Data::new(origin, (&problem, &fluid_names), trace, &mut doubts));
        let mut region = Region::read(table, index == 0, data.transpose()?, &fluid_names, &scope)?;
        if surface_tension.is_some() && region.settled_shock().is_none() {
            region.extent.round_off(table);
        }
        let anywhere = Site::new(&grid, [0.0; 2]);
        uniform.push(
            region.is_uniform().then(|| region.state(&problem, trace, anywhere)).transpose()?,
        );
        regions.push(region);
    }
    problem.is_driven = regions.iter().any(Region::is_timed)
        && grid.axes.iter().any(|axis| axis.ends.contains(&Boundary::Fixed));
    for (index, data) in regions.iter().map(Region::data).enumerate() {
        doubts.extend(
            data.into_iter().flat_map(|data| data.doubts(&problem, index == 0, time.start)),
        );
    }
    if !scheme.as_published {
        let states = sample_states(&problem, trace, &regions);
        problem.units = Units::fitting(&problem.fluids, problem.grid.rings(), states);
    }
    doubts.extend(case.get("title").and_then(|node| node.stray_escape()));
    let shown = doubts.iter().map(|doubt| source.show(doubt));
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
        trace,
        regions,
        bodies,
        uniform,
        plan,
        warnings,
    })
}
