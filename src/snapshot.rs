//! A state at one time, and the fields that follow from it.

use crate::case::Case;
use crate::contour::{SURFACE, crossings, depth, polylines};
use crate::error::{Error, Result};
use crate::exact::shock::acoustic_speed;
use crate::field::{Field, TRACE};
use crate::model::fluid::{Equilibrium, MAX_FLUIDS, sound_speed_wood};
use crate::model::scheme::Scheme;
use crate::physics::measure::schlieren::marked;
use crate::physics::state::cohesion::is_held;
use crate::physics::state::conserved::{Point, density};
use crate::physics::state::mixture::{Mixture, sound_speed_frozen};
use crate::physics::state::phases::{phase_sums, phase_temperatures};
use crate::physics::state::relaxation::{Thermodynamics, sound_speed_relaxed, thermodynamics};
use crate::solver::Problem;
use crate::solver::gradient::schlieren_field;
use crate::solver::state::State;
use crate::solver::subdomain::Subdomain;
use crate::solver::view::View;
use crate::views::{self, Lookup, Seen, collected};
use std::io;
use std::ops::Range;
use std::sync::Arc;

/// The cells of a field that a writer is given at once.
const STREAMED: usize = 1 << 20;

/// A simulation's state at one time, on the host or in a run's folder. Cloning is cheap.
#[derive(Clone)]
pub struct Snapshot {
    pub(crate) case: Case,
    pub(crate) moment: Moment,
    pub(crate) source: Arc<dyn Source>,
}

/// When a state is, and how far along x its grid has travelled by then.
#[derive(Clone, Copy)]
pub(crate) struct Moment {
    pub time: f64,
    pub frame_position: f64,
}

impl Moment {
    pub fn at_start(case: &Case) -> Moment {
        Moment { time: case.start_time(), frame_position: case.frame_position() }
    }

    /// Some x of the grid, in the laboratory.
    pub fn in_laboratory(self, x: Vec<f64>) -> Vec<f64> {
        x.into_iter().map(|x| x + self.frame_position).collect()
    }
}

/// Takes values in order, some at a time.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(&[f64]) -> io::Result<()>;

/// Where a snapshot's values come from: a state in memory, a file, or the ranks.
pub(crate) trait Source: Send + Sync + std::panic::RefUnwindSafe {
    /// A field on the visible grid, with the schlieren field [`marked`] as pictures take it.
    fn values(&self, case: &Case, field: Field) -> Result<Vec<f64>>;

    /// The same cell by cell, for a field that needs no neighbours.
    fn lookup<'a>(&'a self, case: &'a Case, field: Field) -> Result<Lookup<'a>> {
        let values = self.values(case, field)?;
        Ok(Box::new(move |cell| values[cell]))
    }

    /// A stored field for a writer, which need not have it all at once.
    fn stream_field(&self, case: &Case, field: Field, sink: Sink) -> io::Result<()> {
        sink(&self.values(case, field).map_err(io::Error::other)?)
    }
}

impl Source for State {
    fn values(&self, case: &Case, field: Field) -> Result<Vec<f64>> {
        let problem = case.problem();
        Ok(of_neighbours(self, case, field)?.unwrap_or_else(|| {
            collected(visible_cells(self, problem), &of_cells(self, problem, field))
        }))
    }

    fn lookup<'a>(&'a self, case: &'a Case, field: Field) -> Result<Lookup<'a>> {
        Ok(of_cells(self, case.problem(), field))
    }

    /// On the visible ones of its rows.
    fn stream_field(&self, case: &Case, field: Field, sink: Sink) -> io::Result<()> {
        let (cells, lookup) =
            (visible_cells(self, case.problem()), of_cells(self, case.problem(), field));
        cells
            .clone()
            .step_by(STREAMED)
            .try_for_each(|first| sink(&collected(first..cells.end.min(first + STREAMED), &lookup)))
    }
}

/// The cells of the visible grid that are in a state's rows.
pub(crate) fn visible_cells(state: &State, problem: &Problem) -> Range<usize> {
    let (rows, columns) =
        (problem.grid.visible_rows(&state.rows), problem.grid.visible().row_cells());
    rows.start * columns..rows.end * columns
}

/// A field that needs no neighbours, in those cells.
pub(crate) fn of_cells<'a>(state: &'a State, problem: &'a Problem, field: Field) -> Lookup<'a> {
    let mix = problem.mixture();
    Box::new(move |visible| match problem.grid.cell_of_visible(visible) {
        cell if field == Field::Solid => problem.is_solid(cell).into(),
        cell => value_at(problem, &mix, &state.point(problem, cell), field),
    })
}

/// A field that depends on a cell's place or its neighbours, if it is one.
pub(crate) fn of_neighbours(
    source: &dyn Source,
    case: &Case,
    field: Field,
) -> Result<Option<Vec<f64>>> {
    let (problem, grid, get) = (case.problem(), &case.grid(), |field| source.values(case, field));
    Ok(Some(match field {
        Field::Schlieren if grid.dimensions < 3 => {
            let mut density = get(Field::Density)?;
            problem.blank_solids(0, &mut density, 0.0);
            let both = density.iter_mut().zip(get(Field::PartialDensity(0))?);
            both.for_each(|(density, first)| *density = marked(*density, first, *density));
            schlieren_field(grid, &Subdomain::whole(*grid), &density)
        }
        Field::Schlieren | Field::Vorticity | Field::VorticityAlong(_) => collected(
            0..grid.cells(),
            &views::lookup(problem, field, &|field| source.lookup(case, field))?,
        ),
        Field::Solid => problem.solid_field(0..grid.rows()),
        _ => return Ok(None),
    }))
}

impl Snapshot {
    pub(crate) fn of(case: &Case, moment: Moment, source: Arc<dyn Source>) -> Snapshot {
        Snapshot { case: case.clone(), moment, source }
    }

    /// The time in seconds.
    pub fn time(&self) -> f64 {
        self.moment.time
    }

    /// The number of cells along x and y; in 1D the second is 1. For a 3D grid use [`Snapshot::cells_3d`].
    pub fn cells(&self) -> [usize; 2] {
        let [nx, ny, _] = self.cells_3d();
        [nx, ny]
    }

    /// The number of cells along x, y and z; 1 along an axis that the grid lacks.
    pub fn cells_3d(&self) -> [usize; 3] {
        self.case.grid().shape()
    }

    /// The cell centres along x, in metres. With `follow` they are where the grid has come to.
    pub fn x(&self) -> Vec<f64> {
        self.moment.in_laboratory(self.case.grid().axes[0].centres())
    }

    /// The cell centres along y, in metres; in 1D a single 0.
    pub fn y(&self) -> Vec<f64> {
        self.case.grid().axes[1].centres()
    }

    /// The cell centres along z, in metres; in 1D and 2D a single 0.
    pub fn z(&self) -> Vec<f64> {
        self.case.grid().axes[2].centres()
    }

    /// The cell edges along x, in metres: one more than there are cells.
    pub fn x_edges(&self) -> Vec<f64> {
        self.moment.in_laboratory(self.case.grid().axes[0].edges())
    }

    /// The cell edges along y, in metres; in 1D −0.5 and 0.5.
    pub fn y_edges(&self) -> Vec<f64> {
        self.case.grid().axes[1].edges()
    }

    /// The cell edges along z, in metres; in 1D and 2D −0.5 and 0.5.
    pub fn z_edges(&self) -> Vec<f64> {
        self.case.grid().axes[2].edges()
    }

    pub(crate) fn edges(&self) -> [Vec<f64>; 3] {
        [self.x_edges(), self.y_edges(), self.z_edges()]
    }

    /// The names that [`Snapshot::field`] knows.
    pub fn field_names(&self) -> Vec<String> {
        let (dimensions, fluids) = (self.case.problem().grid.dimensions, self.case.fluids());
        Field::all(dimensions, fluids.len()).iter().map(|field| field.name(fluids)).collect()
    }

    /// A field in SI units, with cell (i, j) at index `j * nx + i`, and in 3D cell (i, j, k) at `(k * ny + j) * nx + i`.
    ///
    /// The names are those of `final.npz`, such as `"pressure"` and `"volume_fraction_air"`, and
    /// the others of [`Snapshot::field_names`], such as `"speed"`, `"schlieren"` and `"solid"`.
    pub fn field(&self, name: &str) -> Result<Vec<f64>> {
        let field = self.named(name)?;
        let mut values = self.values(field)?;
        if field == Field::Schlieren {
            values.iter_mut().for_each(|value| *value = value.abs());
        }
        Ok(values)
    }

    /// A field's name as an axis would have it, and its unit, which is empty for a pure number.
    pub fn field_label(&self, name: &str) -> Result<(String, &'static str)> {
        self.named(name).map(|field| (field.label(self.case.fluids()), field.unit()))
    }

    /// The liquid's surface, where its volume fraction is one half, as polylines of `[x, y]` in metres.
    /// Without a liquid it is that of the first gas.
    ///
    /// Each has the liquid on its left. It ends at a side or a body, or with its first point again. In 1D
    /// each is a single point. In 3D it is an error.
    pub fn surface(&self) -> Result<Vec<Vec<[f64; 2]>>> {
        if self.case.grid().dimensions == 3 {
            return Err(Error::input(
                "a surface in 3D is no polyline; draw the field \"surface\", or take the contour of the volume fraction at 0.5 in ParaView",
            ));
        }
        let (grid, mut fractions) = (self.case.grid(), self.values(SURFACE)?);
        self.case.problem().blank_solids(0, &mut fractions, f64::NAN);
        if grid.dimensions == 1 {
            let depths = Vec::from_iter(fractions.into_iter().map(depth));
            return Ok(crossings(&self.x(), &depths).iter().map(|&x| vec![[x, 0.0]]).collect());
        }
        let mut found = polylines(&grid, &fractions, |fraction| fraction);
        found.iter_mut().flatten().for_each(|[x, _]| *x += self.moment.frame_position);
        Ok(found)
    }

    pub(crate) fn named(&self, name: &str) -> Result<Field> {
        let (dimensions, fluids) = (self.case.problem().grid.dimensions, self.case.fluids());
        Field::named(name, Field::all(dimensions, fluids.len()), fluids)
    }

    /// What a view has of a field. The `gain` is as for [`Seen::of`].
    pub(crate) fn seen(&self, wanted @ (view, field, _): (View, Field, f64)) -> Result<Vec<f64>> {
        if view == View::Whole {
            return self.values(field);
        }
        let (rows, fields) =
            (0..self.case.grid().rows(), |field| self.source.lookup(&self.case, field));
        Ok(Seen::of(self.case.problem(), wanted, rows, &fields)?.values(view))
    }

    pub(crate) fn values(&self, field: Field) -> Result<Vec<f64>> {
        self.source.values(&self.case, field)
    }

    pub(crate) fn stream_field(&self, field: Field, sink: Sink) -> io::Result<()> {
        self.source.stream_field(&self.case, field, sink)
    }
}

impl std::fmt::Debug for Snapshot {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Snapshot")
            .field("time", &self.time())
            .field("cells", &&self.cells_3d()[..self.case.grid().components()])
            .finish_non_exhaustive()
    }
}

/// Whether the liquid of a cell holds its gas, and so is as stiff as it is alone.
pub(crate) fn holds_its_gas(
    mix: &Mixture<MAX_FLUIDS>,
    mass: &[f64; MAX_FLUIDS],
    fraction: &[f64; MAX_FLUIDS],
) -> bool {
    mix.cohesion.is_some_and(|cohesion| is_held(mix, &cohesion, (mass, fraction)))
}

/// A phase's own temperature, or the mean where it is absent, held or only a trace.
pub(crate) fn phase_temperature(
    problem: &Problem,
    mix: &Mixture<MAX_FLUIDS>,
    mass: &[f64; MAX_FLUIDS],
    state: &Thermodynamics<f64, MAX_FLUIDS>,
    phase: usize,
) -> f64 {
    let apart = problem.scheme.two_temperatures() || problem.scheme.stores_fractions();
    if !apart
        || !problem.has_two_phases()
        || phase_sums(mix, &state.fraction).of_fluid(phase) < TRACE
        || holds_its_gas(mix, mass, &state.fraction)
    {
        return state.temperature;
    }
    phase_temperatures(mix, mass, &state.fraction, state.pressure).of_fluid(phase)
}

/// A field of one cell. Those that depend on its place or its neighbours are 0.
pub(crate) fn value_at(
    problem: &Problem,
    mix: &Mixture<MAX_FLUIDS>,
    w: &Point,
    field: Field,
) -> f64 {
    let rho = density(mix, &w.mass);
    let state = || thermodynamics(mix, problem.scheme, w, 0.0);
    match field {
        Field::Density => rho,
        Field::Pressure => state().pressure,
        Field::Temperature => state().temperature,
        Field::Velocity(axis) => w.momentum[axis] / rho,
        Field::Speed => w.momentum[0].hypot(w.momentum[1]).hypot(w.momentum[2]) / rho,
        Field::VolumeFraction(k) => {
            // The fractions sum to 1 only to rounding, which could put one a bit above it.
            let fraction = state().fraction;
            fraction[k] / fraction[..mix.count()].iter().sum::<f64>()
        }
        Field::PartialDensity(k) => w.mass[k],
        Field::PhaseTemperature(phase) => phase_temperature(problem, mix, &w.mass, &state(), phase),
        Field::SoundSpeed
            if mix.cohesion.is_some() && holds_its_gas(mix, &w.mass, &state().fraction) =>
        {
            value_at(problem, mix, w, Field::SoundSpeedWood)
        }
        Field::SoundSpeed if problem.scheme.two_temperatures() => {
            let Thermodynamics { fraction, pressure, .. } = state();
            let liquid = phase_temperatures(mix, &w.mass, &fraction, pressure).liquid;
            let state = Equilibrium {
                ratio: w.ratio,
                ..Equilibrium::still(&fraction[..mix.count()], pressure, liquid)
            };
            acoustic_speed(&problem.fluids, true, &state)
        }
        Field::SoundSpeed => {
            sound_speed_relaxed(mix, &w.mass, &thermodynamics(mix, Scheme::STANDARD, w, 0.0), rho)
        }
        Field::SoundSpeedFrozen => {
            let state = state();
            sound_speed_frozen(mix, (&w.mass, &state.fraction), state.pressure, rho)
        }
        Field::SoundSpeedWood => {
            let state = state();
            let is_held = holds_its_gas(mix, &w.mass, &state.fraction);
            sound_speed_wood(&problem.fluids, (&w.mass, &state.fraction), state.pressure, is_held)
        }
        Field::Mach => {
            value_at(problem, mix, w, Field::Speed) / value_at(problem, mix, w, Field::SoundSpeed)
        }
        Field::Schlieren
        | Field::Vorticity
        | Field::VorticityAlong(_)
        | Field::Solid
        | Field::Surface => 0.0,
    }
}
