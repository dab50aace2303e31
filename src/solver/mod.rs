//! What a back end is given, and what it must do.

pub(crate) mod boundary;
pub(crate) mod checkpoint;
mod equilibrium;
pub(crate) mod field;
pub(crate) mod frame;
pub(crate) mod ghosts;
pub(crate) mod gradient;
pub(crate) mod grid;
pub(crate) mod guarded;
pub(crate) mod layer;
pub(crate) mod line;
pub(crate) mod memory;
pub(crate) mod metric;
mod precision;
pub(crate) mod quiet;
pub(crate) mod rescaled;
pub(crate) mod resolution;
pub(crate) mod solids;
pub(crate) mod sparse;
pub(crate) mod state;
mod stepper;
mod stepping;
pub(crate) mod subdomain;
pub(crate) mod totals;
pub(crate) mod units;
pub(crate) mod view;

pub use precision::Precision;
pub(crate) use stepper::Stepper;
pub(crate) use stepping::{SAFE_CFL, Stepping};

use crate::error::{Error, Result};
use crate::model::effects::Effects;
use crate::model::fluid::{Fluid, MAX_FLUIDS, two_phases};
use crate::model::scheme::Scheme;
use crate::physics::flux::dissipation::least_kept;
use crate::physics::pair::AXES;
use crate::physics::state::conserved::Point;
use crate::physics::state::layout::Variables;
use crate::physics::state::mixture::Mixture;
use crate::physics::update::runge_kutta::Integrator;
use boundary::Surroundings;
use grid::Grid;
use layer::{Layer, PendingLayers};
use serde::{Deserialize, Serialize};
use solids::{Solids, Wall};
use state::State;
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use subdomain::Subdomain;
use totals::Totals;
use units::Units;

/// The discrete problem, apart from its state.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Problem {
    pub grid: Grid,
    /// The rows to step, if other ranks step the rest.
    pub own_rows: Option<Range<usize>>,
    /// The liquid, if there is one, comes first.
    pub fluids: Vec<Fluid>,
    pub scheme: Scheme,
    pub integrator: Integrator,
    pub stepping: Stepping,
    /// In m/s².
    pub gravity: [f64; AXES],
    pub effects: Effects,
    /// The fluid that the grid travels with.
    pub followed: Option<usize>,
    pub solids: Option<Arc<Solids>>,
    /// Whether its ghost cells change with time, by themselves or with the flow.
    pub has_timed_boundary: bool,
    /// The cells whose state is reported after every step.
    pub probes: Vec<usize>,
    /// Those whose state comes with the [`Totals`], in rising order.
    pub line_cells: Vec<usize>,
    /// Whether [`quiet`] cells are computed too.
    pub every_cell: bool,
    /// What the back end computes in. All of the above is in SI.
    pub units: Units,
}

impl Problem {
    /// This problem on a subdomain of rows, with the probes and the lines' cells that lie there.
    pub fn on_subdomain(&self, rows: Range<usize>) -> Problem {
        let within = |cell: &usize| rows.contains(&self.grid.row_of(*cell));
        let [probes, line_cells] = [&self.probes, &self.line_cells]
            .map(|cells| cells.iter().copied().filter(within).collect());
        Problem { own_rows: Some(rows), probes, line_cells, ..self.clone() }
    }

    pub fn subdomain(&self) -> Subdomain {
        Subdomain::of(self)
    }

    #[inline]
    pub fn layout(&self) -> Variables {
        Variables::new(self.fluids.len(), self.grid.components(), self.scheme)
    }

    pub fn variables(&self) -> usize {
        self.layout().count()
    }

    pub fn has_two_phases(&self) -> bool {
        two_phases(&self.fluids)
    }

    /// Of a jump in velocity at a sharp interface.
    pub fn least_kept(&self) -> f64 {
        least_kept(&self.mixture(), self.effects.surface_tension, &self.grid.per_spacing())
    }

    pub fn has_bodies(&self) -> bool {
        self.solids.is_some()
    }

    /// Whether a cell lies wholly within a body.
    pub fn is_solid(&self, cell: usize) -> bool {
        self.solids.as_ref().is_some_and(|solids| solids.is_solid(cell))
    }

    /// Sets the solid cells to `value`, in a field on the visible rows from the `first` on.
    pub fn blank_solids<T: Copy>(&self, first: usize, field: &mut [T], value: T) {
        let (Some(solids), [x, y, _]) = (&self.solids, &self.grid.axes) else { return };
        for (row, cells) in (y.sponge[0] + first..).zip(field.chunks_mut(x.visible().len())) {
            solids.blank([x.sponge[0], row], cells, value);
        }
    }

    /// On some visible rows: 1 in the solid cells, and 0 in the others.
    pub fn solid_field(&self, rows: Range<usize>) -> Vec<f64> {
        let mut field = vec![0.0; rows.len() * self.grid.visible().row_cells()];
        self.blank_solids(rows.start, &mut field, 1.0);
        field
    }

    /// The pieces of the bodies' visible surfaces, in the order of their cells.
    pub fn walls(&self) -> &[Wall] {
        let (Some(solids), own) = (&self.solids, self.subdomain().own) else { return &[] };
        let before = |row| solids.walls.partition_point(|wall| self.grid.row_of(wall.cell) < row);
        &solids.walls[before(own.start)..before(own.end)]
    }

    /// Those whose state is read with the integrals: the walls' cells, and then the lines'.
    pub fn measured_cells(&self) -> Vec<usize> {
        self.walls().iter().map(|wall| wall.cell).chain(self.line_cells.iter().copied()).collect()
    }

    pub fn has_gravity(&self) -> bool {
        self.gravity != [0.0; AXES]
    }

    /// Whether the cells' [metric] along an axis is any but that of a plain grid.
    pub fn has_metrics_along(&self, axis: usize) -> bool {
        self.grid.radial() == Some(axis)
            || self.grid.axes[axis].sponge != [0; 2]
            || self.grid.is_stretched()
            || self.gravity[axis] != 0.0
            || self.effects.act_at_faces()
            || (self.has_bodies() && axis < self.grid.dimensions)
    }

    pub fn has_metrics(&self) -> bool {
        (0..AXES).any(|axis| self.has_metrics_along(axis))
    }

    /// Whether a face gives its two cells terms beyond the flux that both share.
    pub fn has_non_conservative_terms(&self) -> bool {
        let has_hoops = self.effects.viscosity.is_some() && self.grid.radial().is_some();
        has_hoops || self.effects.surface_tension.is_some()
    }

    /// What acts beside pressure, for people to read.
    pub fn physics(&self) -> String {
        let Effects { surface_tension, viscosity, conductivity, boiling, cohesion, .. } =
            self.effects;
        let all = [
            ("gravity", self.has_gravity()),
            ("surface tension", surface_tension.is_some()),
            ("viscosity", viscosity.is_some()),
            ("conduction", conductivity.is_some()),
            ("phase change", boiling.is_some()),
            ("tensile strength", cohesion.is_some()),
        ];
        let on: Vec<_> = all.into_iter().filter_map(|(name, on)| on.then_some(name)).collect();
        if on.is_empty() { "pressure alone".into() } else { on.join(", ") }
    }

    pub fn mixture(&self) -> Mixture<MAX_FLUIDS> {
        Mixture::new(&self.fluids, &self.effects)
    }

    pub fn point(&self, variable: impl Fn(usize) -> f64) -> Point {
        Point::from_variables(self.layout(), variable)
    }

    /// The stored variables of some cells, end to end.
    pub fn flatten(&self, points: impl IntoIterator<Item = Point>) -> Vec<f64> {
        let variables =
            |point: Point| (0..self.variables()).map(move |v| point.variable(self.layout(), v));
        points.into_iter().flat_map(variables).collect()
    }

    pub fn unflatten(&self, values: &[f64]) -> impl Iterator<Item = Point> {
        values.chunks(self.variables()).map(|cell| self.point(|variable| cell[variable]))
    }

    /// The bytes that a step reads and writes for each cell, counting what a stencil shares once.
    pub fn traffic(&self, precision: Precision) -> usize {
        // Each stage reads the base and its compensation. Between two, an increment is written and read.
        // The last writes a base and a compensation.
        let (stages, state) =
            (self.integrator.weights().len(), 1 + usize::from(precision == Precision::F32));
        ((stages + 1) * state + 2 * (stages - 1)) * self.variables() * precision.bytes()
    }

    /// Cells times Runge–Kutta stages: the work of one step.
    pub fn cell_stages(&self) -> f64 {
        (self.subdomain().cells() * self.integrator.weights().len()) as f64
    }
}

/// A request for steps.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Batch {
    /// When it starts.
    pub time: f64,
    /// The size of the first step. Later ones have the size that the back end proposes.
    pub first: f64,
    /// The most steps to take. A back end may stop after any one of them.
    pub steps: u64,
    /// No later step may end beyond this much time from now.
    pub budget: f64,
    /// Whether the totals will be wanted if all the steps are taken.
    pub measure: bool,
    /// For a back end that paints: the first of the steps, counted from 1, after which an output is due, and
    /// the steps from one such to the next.
    pub outputs: Option<[u64; 2]>,
}

impl Batch {
    pub fn single(time: f64, size: f64) -> Batch {
        Batch { time, first: size, steps: 1, budget: 0.0, measure: false, outputs: None }
    }
}

/// What an output needs of a state that a batch has passed through.
pub(crate) struct Record {
    /// Those of the batch up to it.
    pub steps: usize,
    pub totals: Totals,
    /// As in the [`Outcome`], up to it.
    pub highest_pressure: f64,
    pub highest_tension: f64,
    pub layers: PendingLayers,
}

#[derive(Default)]
pub(crate) struct Outcome {
    /// The sizes of the steps that were kept.
    pub taken: Vec<f64>,
    /// Whether the step after those left an inadmissible state, and was undone.
    pub failed: bool,
    /// The cells that those steps computed, summed over them.
    pub computed: f64,
    /// In any cell, after any of those that were kept.
    pub highest_pressure: f64,
    /// The same of −p, in cells that are nearly all of the first fluid.
    pub highest_tension: f64,
    /// The probes' cells after the first step, then after the second, and so on.
    pub probed: Vec<Point>,
    /// The new state's, if they were wanted and asking for them apart would cost more.
    pub totals: Option<Totals>,
    /// One for each of the batch's outputs that those steps have reached.
    pub records: VecDeque<Record>,
}

pub(crate) const UNRELIABLE: &str =
    "a step failed, but passed when it was repeated: the device is not reliable";

/// What the current state allows of the next step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Proposal {
    pub size: f64,
    /// Its [`Problem::step_rate`].
    pub rate: f64,
}

/// How a grid is shared out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sharing {
    pub ranks: usize,
    /// The cells that the busiest rank of each step has computed, over the mean of all ranks.
    pub imbalance: f64,
    /// How often the grid was repartitioned.
    pub balancings: usize,
}

/// A field on its way from the device; calling it waits for the values.
pub(crate) type PendingField = Box<dyn FnOnce() -> Result<Vec<f32>> + Send>;

/// A back end: a [`Stepper`] that holds its state in this process. After an error of its device it
/// gives nothing but errors.
pub(crate) trait Solver: Stepper {
    /// Replaces the state with that at `time`. Call it before anything else.
    fn load(&mut self, state: &State, surroundings: &Surroundings, time: f64) -> Result<()>;
    fn state(&mut self) -> Result<State>;
    /// |∇ρ|/ρ in each visible cell of a 1D or 2D grid, [`marked`](crate::physics::measure::schlieren::marked) for pictures.
    fn schlieren(&mut self) -> Result<PendingField>;
    /// Gets ready to paint some layers. Returns how many outputs one batch may then have, up
    /// to `most`; 0 if this back end leaves pictures to the host.
    fn prepare_layers(&mut self, _layers: &[Layer], _most: usize) -> Result<usize> {
        Ok(0)
    }

    /// Those layers of the current state.
    fn paint(&mut self) -> Result<PendingLayers> {
        Err(Error::run("this back end does not paint"))
    }

    /// After a panic in a batch that began at `time`: whether it is certain that no step was kept.
    fn holds_state_at(&self, _time: f64) -> bool {
        false
    }
    /// Seconds that each kernel takes in one step, where the device can tell.
    fn profile(&mut self) -> Result<Vec<(&'static str, f64)>> {
        Ok(Vec::new())
    }
}

/// A back end's two buffers for increments, which hold them with the compensation added. A step writes
/// only these and the next base, so one that fails leaves the state whole.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Increment {
    /// In f32 the last stage leaves the next compensation here.
    Spare,
    Between,
}

impl Increment {
    /// The one that a stage reads, unless it is the first, and the one that it writes.
    pub fn of_stage(stage: usize, stages: usize) -> (Option<Increment>, Increment) {
        let written =
            |stage: usize| [Increment::Spare, Increment::Between][(stages - 1 - stage) % 2];
        (stage.checked_sub(1).map(written), written(stage))
    }
}
